"""Rows that hold a mean, an SD or the like. A word proposes that, and the row's numbers or place decide."""

import re
from collections.abc import Iterator

import numpy as np

from ..arithmetic import STATISTICS, could_be, is_statistic
from ..files.cells import BLANK, NUMBER, TEXT
from ..files.grids import letters
from ..tables import signs
from ..tables.column import indices
from ..vocabulary import meaning
from .plans import Plan, no_rows, without

_MOST_CLOSING = 8  # rows of statistics at a table's end
_TRIED = 12  # rows with one label whose numbers are checked
_LONG = 100_000  # rows: a meter's log, in which a stray row or two change nothing


def _is_proposed(text: str, letter: str) -> bool:
    """Like "Mean of core A" or "Nominal depth"; but "Mean sea level" and "SD1" are names.

    A formula that was never calculated is a summary only of cells in its own column, which has this letter.
    """
    said = meaning(text)
    on_this_sheet = re.sub(r"![\w:]+", "", text.replace("$", ""))
    if text.startswith("=") and not re.search(rf"\b{letter}0", on_this_sheet):
        return False
    if said.has("summary") and not re.fullmatch(r"[A-Za-z]+[-_ ]?0", text):
        return said.only_identifiers and not said.has("other", "extent")
    return signs.is_setting(said) and said.has("qualifier")


def _proposals(plan: Plan, rows: np.ndarray) -> list[tuple[str, np.ndarray, int]]:
    """Each label with a summary's word, whatever its digits, with its rows and column; from the top."""
    grid, first, last = plan.grid, plan.readings[0].index, plan.readings[-1].index
    leading = [column.index for column in plan.table.columns if column.index < first]
    is_open = np.ones(len(rows), dtype=bool)
    found = []
    for column in plan.table.columns:
        has_text = is_open & grid.is_text(rows, column.index)
        # A remark may say "minimum" of a true reading, or a summary stand beside it.
        if column.index > last and not column.has("label"):
            has_text &= (grid.kinds[rows][:, leading] == BLANK).all(axis=1)
            has_text &= (grid.kinds[rows, column.index + 1 : column.index + 2] != NUMBER).all(axis=1)
        if column.has("remark") and not (column.index > last and leading):
            continue
        where, shapes = signs.shapes(grid, grid.codes[rows[has_text], column.index])
        at = np.flatnonzero(has_text)
        for index in np.flatnonzero([_is_proposed(shape, letters(column.number)) for shape in shapes]):
            found.append((shapes[index], rows[at[where == index]], column.index))
            is_open[at[where == index]] = False
    return sorted(found, key=lambda proposal: proposal[1][0])


def _runs(row: int, plain: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The last run of rows above this one, and all of them; for a row on top, those below it."""
    is_on_top = row <= plain[0]
    summed = plain[:_LONG] if is_on_top else plain[plain < row][-_LONG:]
    runs = np.split(summed, np.flatnonzero(np.diff(summed) > 1) + 1)
    return runs[0] if is_on_top else runs[-1], summed


def _groups(plan: Plan, row: int, plain: np.ndarray) -> Iterator[np.ndarray]:
    """The rows that this one may sum up: all above it, the last run of them, or those named as it is.

    If it has a key, only those that share it.
    """
    grid = plan.grid
    words = f" {' '.join(grid.texts(row))} "
    for rows in _runs(row, plain):
        for key in plan.keys:
            if grid.is_number(row, key.index):
                rows = rows[grid.codes[rows, key.index] == grid.codes[row, key.index]]
        yield rows
        for label in plan.labels if len(rows) < 5000 else ():
            yield rows[[f" {grid.text(each, label.index)} " in words for each in rows]]


def _cells(plan: Plan, row: int, group: np.ndarray) -> list[tuple[float, np.ndarray]]:
    """Each of the row's readings, with the group's in the same column."""
    grid = plan.grid
    filled = [column.index for column in plan.readings if grid.is_number(row, column.index)]
    return [(grid.rough([row], index)[0], grid.rough(group, index)) for index in filled]


def _sums_up(plan: Plan, row: int, plain: np.ndarray, claims: frozenset[str] = STATISTICS) -> bool:
    """Whether each of its readings is a statistic of its own column, or of all the columns."""
    for group in _groups(plan, row, plain):
        whole = np.concatenate([plan.grid.rough(group, column.index) for column in plan.readings])
        pairs = _cells(plan, row, group)
        if pairs and all(
            is_statistic(value, own, claims) or is_statistic(value, whole, claims) for value, own in pairs
        ):
            return True
    return False


def _sums_up_a_series(plan: Plan, row: int, plain: np.ndarray, claims: frozenset[str]) -> bool:
    """Whether its key is no place or time, but the same statistic of the keys. A total's may be any."""
    grid, key = plan.grid, plan.keys[0].index
    for rows in _runs(row, plain):
        pairs, keys = _cells(plan, row, rows), grid.rough(rows, key)
        if "total" not in claims:
            pairs.append((grid.rough([row], key)[0], keys))
        if pairs and len(set(keys)) > 1 and all(is_statistic(*pair, claims) for pair in pairs):
            return True
    return False


def _verdict(
    plan: Plan, label: str, own: np.ndarray, column: int, plain: np.ndarray, summaries: np.ndarray
) -> str:
    """What the rows with one label are: a "summary", "unproven" or a "reading". The first test that holds."""
    grid = plan.grid
    said = meaning(label)
    tried = own[:_TRIED]
    claims = said.tags & STATISTICS or frozenset(["other"])
    statistics = said.tags & {*STATISTICS, "nominal", "fractile"}
    is_a_formula = len(statistics) > 1 or re.search("0[.,]0", label)  # "Mean - 1.64 s", its digits set to 0
    has_a_name = said.plainly_has("specimen", "place") or re.search(r"\b[A-Z]{2,3}\b", label)
    could_be_a_name = (has_a_name and not is_a_formula) or np.any(np.diff(own) == 1)
    if said.has("spread") and not could_be_a_name:
        claims |= {"wide spread"}
    has_key = (grid.kinds[own][:, indices(plan.keys)] == NUMBER).all(axis=1)
    if plan.keys and has_key.any() and label.startswith("="):
        return "reading"
    if plan.keys and has_key.all():
        if np.mean([_sums_up_a_series(plan, row, plain, claims) for row in tried]) > 0.5:
            return "summary"
        keys = grid.codes[:, plan.keys[0].index]
        if said.has("total") and (len(own) > 1 or keys[own[0]] in keys[plain]):  # total, as against free
            return "reading"
    if np.mean([_sums_up(plan, row, plain, claims) for row in tried]) > 0.5:
        return "summary"
    has_reading = NUMBER in grid.kinds[own[0], indices(plan.readings)]
    if not has_key.any() or not has_reading:  # it could be no reading
        return "summary"
    if own[0] - 1 in summaries and (not could_be_a_name or (len(own) == 1 and own[0] > plain[-1])):
        return "summary"
    if could_be_a_name:
        return "reading"
    _, shapes = signs.shapes(grid, grid.codes[plain, column])
    others_are_numbered = all("0" in shape for shape in shapes if shape)
    if others_are_numbered or is_a_formula or signs.names_quantity(said):
        return "summary"
    pairs = (pair for row in tried for pair in _cells(plan, row, plain[:_LONG]))
    if not all(could_be(value, numbers, claims - {"wide spread"}) for value, numbers in pairs):
        return "reading"
    return "summary" if grid.follows_gap(own[0]) else "unproven"


def by_words(plan: Plan, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows that are summaries; and those that are called so, and could be, but do not add up."""
    proposals = _proposals(plan, rows)
    plain = without(rows, *(own for _, own, _ in proposals))
    if not len(plain):  # a table of means, perhaps with their SDs; or else of names
        means = [own for label, own, _ in proposals if meaning(label).has("mean")]
        summaries = without(rows, *means) if means and plan.keys else no_rows()
        return summaries, no_rows()
    sorted_rows = {"reading": plain, "summary": no_rows(), "unproven": no_rows()}
    for proposal in proposals:
        verdict = _verdict(plan, *proposal, sorted_rows["reading"], sorted_rows["summary"])
        sorted_rows[verdict] = np.union1d(sorted_rows[verdict], proposal[1])
    return sorted_rows["summary"], sorted_rows["unproven"]


def _odd_labels(plan: Plan, rows: np.ndarray) -> np.ndarray | None:
    """The rows with words, or at the end nothing, where the others are numbered; None if none are."""
    grid = plan.grid
    odd = []
    for column in plan.spare + plan.labels:
        if column.index > plan.readings[0].index or (column.said.tags and not column.has("label")):
            continue
        codes = grid.codes[rows, column.index]
        where, shapes = signs.shapes(grid, codes)
        digits = np.array(["0" in shape and shape.count(" ") < 3 for shape in shapes], dtype=bool)[where]
        if len(rows) < 4 or not digits[:2].all() or digits.mean() < 0.5:
            continue
        closing = np.arange(len(rows)) > np.flatnonzero(digits)[-1]
        unbroken = codes[~closing].all()
        # Names that repeat may change their style.
        if column not in plan.labels or (unbroken and len(np.unique(codes)) > len(rows) / 2):
            odd.append(~digits & ((codes > 0) | (closing & unbroken)))
    return rows[np.any(odd, axis=0)][-200:] if odd else None


def _is_labelled_like(plan: Plan, row: int, above: np.ndarray) -> bool:
    """Whether it goes on with the names and the numbering of the rows above, as a reading would."""
    grid, columns = plan.grid, indices(plan.labels + plan.spare)
    kinds = grid.kinds[row, columns]
    is_known = (kinds != TEXT) | (grid.codes[above][:, columns] == grid.codes[row, columns]).any(axis=0)
    return bool(kinds.any() and (kinds == grid.kinds[above[-1], columns]).all() and is_known.all())


def _closing(plan: Plan, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """In a list without labels: last rows that open with the mean or the SD of those above."""
    grid, first = plan.grid, plan.readings[0].index
    for end in range(max(3, len(rows) - _MOST_CLOSING), len(rows)):
        above, closing = rows[:end], rows[end:]
        opens = _sums_up(plan, closing[0], above, frozenset(["mean", "spread"]))
        if not opens or not all(_sums_up(plan, row, above) for row in closing):
            continue
        earlier, values = grid.rough(above, first), grid.rough(closing, first)
        is_too_small = np.any(values < 0.5 * np.fmin.reduce(earlier))  # an SD or a count
        stands_out = is_too_small or grid.follows_gap(closing[0]) or len(plan.readings) > 2
        if stands_out and not _is_labelled_like(plan, closing[0], above):
            return closing, no_rows()
        # One in ten meets a rounded mean by chance.
        if stands_out or values[0] % 1 or np.isclose(earlier.mean(), values[0]):
            return no_rows(), closing
    return no_rows(), no_rows()


def _ends_in_its_sum(numbers: np.ndarray) -> bool:
    return bool(np.isclose(numbers[:-1].sum(), numbers[-1]))


def by_numbers(plan: Plan, rows: np.ndarray, known: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of rows that no known word marks: those to leave out as summaries, and those that are only odd."""
    grid = plan.grid
    if (odd := _odd_labels(plan, rows)) is not None:
        plain = without(rows, odd)
        summaries = set(known)
        for row in odd:
            if row - 1 in summaries or _sums_up(plan, row, plain):
                summaries.add(row)
        found = np.isin(odd, list(summaries))
        return odd[found], odd[~found]
    if plan.keys:  # results under the table, such as a fitted slope, have a label and no key
        keyed = rows[grid.is_number(rows, plan.keys[0].index)]
        below = rows[rows > keyed.max(initial=-1)]
        is_apart = len(keyed) and len(below) and grid.follows_gap(below[0])
        results = below if is_apart and grid.is_text(below, 0).all() else no_rows()
        columns = indices(plan.keys[:1] + plan.readings)
        is_a_total = 3 < len(keyed) < _LONG and all(_ends_in_its_sum(grid.rough(keyed, i)) for i in columns)
        return results, keyed[-1:] if is_a_total else no_rows()
    if len(known) and 0 < len(after := rows[rows > known[-1]]) < 3:
        return no_rows(), after
    return _closing(plan, rows) if len(rows) < _LONG else (no_rows(), no_rows())
