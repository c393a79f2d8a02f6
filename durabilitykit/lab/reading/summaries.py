"""Rows that hold a mean, an SD or the like: known by their words, or else by their numbers."""

import re
from collections.abc import Callable

import numpy as np

from . import signs
from .cells import BLANK, NUMBER, TEXT
from .plans import Plan
from .tables import Column
from .vocabulary import meaning

_MOST_CLOSING = 8  # rows of statistics at a table's end
_LONG = 100_000  # rows: a meter's log, in which a stray row or two change nothing


def _where(plan: Plan, rows: np.ndarray, column: Column, test: Callable[[str], bool]) -> np.ndarray:
    """Which rows have a text in this column that passes `test`, with its numbers all set to 0."""
    grid, hits = plan.table.grid, np.zeros(len(rows), dtype=bool)
    texts = np.flatnonzero(grid.kinds[rows, column.index] == TEXT)
    indices, shapes = signs.shapes(grid, grid.codes[rows[texts], column.index])
    hits[texts] = np.array([test(shape) for shape in shapes], dtype=bool)[indices]
    return hits


def _is_summary(text: str) -> bool:
    """Like "Mean of core A" or "Nominal cover"; but "Mean sea level" and "SD1" are names."""
    said = meaning(text)
    if said.has("summary") and not re.fullmatch(r"[A-Za-z]+[-_ ]?0", text):
        return said.only_identifiers and not said.has("other", "extent")
    return signs.is_setting(said) and said.has("qualifier")


def by_words(plan: Plan, rows: np.ndarray) -> np.ndarray:
    grid, first, last = plan.table.grid, plan.readings[0].index, plan.readings[-1].index
    leading = [column.index for column in plan.table.columns if column.index < first]
    unlabelled = (grid.kinds[rows][:, leading] == BLANK).all(axis=1)
    placed = (grid.kinds[rows][:, [key.index for key in plan.keys]] == NUMBER).all(axis=1) & bool(plan.keys)
    found, means = np.zeros((2, len(rows)), dtype=bool)
    for column in plan.table.columns:
        if column.said.has("remark") and not (column.index > last and leading):
            continue
        marked = _where(plan, rows, column, _is_summary)
        if column.index > last:  # a remark may say "minimum" of a true reading, or a summary stand beside it
            beside = grid.kinds[rows, min(column.index + 1, grid.codes.shape[1] - 1)] == NUMBER
            marked &= unlabelled & ~beside
        total_chloride = placed & _where(plan, rows, column, lambda text: meaning(text).has("total"))
        found |= marked & ~total_chloride
        means |= _where(plan, rows, column, lambda text: meaning(text).has("mean"))
    if plan.keys and found.all():  # a table of means, perhaps with their SDs
        return rows[~means]
    return rows[found]


def _is_statistic(plan: Plan, row: int, column: Column, earlier: np.ndarray, any_kind: bool = True) -> bool:
    """Whether a cell is, to its last digit, the mean or SD of earlier rows; or with `any_kind`, the like."""
    grid = plan.table.grid
    numbers, value = grid.rough(earlier, column.index), grid.rough([row], column.index)[0]
    numbers = numbers[np.isfinite(numbers)]
    if len(numbers) < 2 or not np.isfinite(value):
        return False
    mean, spread = numbers.mean(), numbers.std(ddof=1)
    statistics = [mean, spread, numbers.std()]
    if any_kind:
        statistics += [np.median(numbers), numbers.min(), numbers.max(), numbers.sum(), len(numbers)]
        statistics += [scale * spread / (mean or 1) for scale in (1, 100)]
    decimals = len(re.split("[.,]", grid.text(row, column.index) + ".")[1])
    return bool(np.min(np.abs(np.array(statistics) - value)) <= 0.5 * 10.0**-decimals + 1e-9)


def _odd_labels(plan: Plan, rows: np.ndarray) -> np.ndarray | None:
    """Which rows have words, or at the end nothing, where the others are numbered; None if none are."""
    grid, found = plan.table.grid, []
    for column in plan.spare + plan.labels:
        if column.index > plan.readings[0].index or (column.said.tags and not column.said.has("label")):
            continue
        filled = grid.kinds[rows, column.index] != BLANK
        digits = (grid.kinds[rows, column.index] == NUMBER) | _where(
            plan, rows, column, lambda text: "0" in text
        )
        if len(rows) < 4 or not digits[:2].all() or digits.mean() < 0.5:
            continue
        closing = np.arange(len(rows)) > np.flatnonzero(digits)[-1]
        unbroken = filled[~closing].all()
        if column in plan.labels and not (
            unbroken and len(np.unique(grid.codes[rows, column.index])) > len(rows) / 2
        ):
            continue  # names, which may change their style
        found.append(~digits & (filled | (closing & unbroken)))
    return np.any(found, axis=0) if found else None


def _among_numbered(
    plan: Plan, rows: np.ndarray, odd: np.ndarray, known: np.ndarray
) -> tuple[list[int], list[int]]:
    sure: list[int] = []
    maybe: list[int] = []
    plain, breaks = rows[~odd], np.concatenate([[-1], rows[odd], known])
    for row in rows[odd][-1000:]:
        earlier = plain[plain < row]
        group = earlier[earlier > breaks[breaks < earlier[-1]].max()] if len(earlier) else earlier
        matches = any(_is_statistic(plan, row, plan.readings[0], each[-_LONG:]) for each in (group, earlier))
        (sure if matches or row - 1 in sure or row - 1 in known else maybe).append(row)
    return sure, maybe


def _closing_a_list(plan: Plan, rows: np.ndarray, known: np.ndarray) -> tuple[list[int], list[int]]:
    """Last rows that follow a summary, or equal the mean or the SD of those above."""
    grid = plan.table.grid
    if len(known) and 0 < (rows > known[-1]).sum() < 3:
        return [], rows[rows > known[-1]].tolist()

    def matches(row: int, end: int) -> bool:
        filled = [column for column in plan.readings if grid.codes[row, column.index]]
        return all(
            _is_statistic(plan, row, column, rows[:end], any_kind=row != rows[end]) for column in filled
        )

    for end in range(max(3, len(rows) - _MOST_CLOSING), len(rows)):
        if not all(matches(row, end) for row in rows[end:]):
            continue
        earlier, closing = (grid.rough(part, plan.readings[0].index) for part in (rows[:end], rows[end:]))
        is_too_small = np.any(closing < 0.5 * np.fmin.reduce(earlier))  # an SD or a count
        if is_too_small or grid.follows_gap(rows[end]) or len(plan.readings) > 2:
            return rows[end:].tolist(), []
        # One whole number in ten meets a rounded mean by chance.
        if closing[0] % 1 or np.isclose(earlier.mean(), closing[0]):
            return [], rows[end:].tolist()
    return [], []


def by_numbers(plan: Plan, rows: np.ndarray, known: np.ndarray) -> tuple[list[int], list[int]]:
    """Of rows that no known word marks: those that are surely summaries, and those that may be."""
    if (odd := _odd_labels(plan, rows)) is not None:
        if len(rows) > _LONG:
            odd[:-_MOST_CLOSING] = False
        return _among_numbered(plan, rows, odd, known)
    return ([], []) if plan.keys or not 3 < len(rows) < _LONG else _closing_a_list(plan, rows, known)
