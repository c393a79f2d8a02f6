"""A block's columns, each with its heading joined across rows and merges; blocks side by side, apart."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ..files.cells import NUMBER
from ..files.grids import Grid
from ..request import Request
from ..vocabulary import meaning
from . import signs
from .blocks import Block
from .column import Column, indices

SAMPLE = 300  # rows that are looked at to judge a column


@dataclass(frozen=True)
class Table(Block):
    columns: list[Column]  # without those that are empty


def _tier(grid: Grid, row: int, spreads_over: list[bool]) -> tuple[list[str], np.ndarray]:
    """A header row with each heading repeated over the columns that it spans, and which those are."""
    texts = [grid.text(row, column) for column in range(grid.codes.shape[1])]
    shared = np.zeros(len(texts), dtype=bool)
    number = grid.row_numbers[row]
    merges = [(left, right) for top, left, _, right in grid.layout.merges if top == number and right > left]
    for left, right in merges:
        spanned = np.flatnonzero((grid.column_numbers >= left) & (grid.column_numbers <= right))
        for column in spanned.tolist():
            texts[column], shared[column] = texts[spanned[0]], True
    if merges:
        return texts, shared
    for column in range(1, len(texts)):  # saving as text loses the merges
        if spreads_over[column] and not texts[column]:
            texts[column] = texts[column - 1]
        if texts[column] and texts[column] == texts[column - 1]:
            shared[column - 1 : column + 1] = True
    return texts, shared


def _headings(block: Block, request: Request) -> tuple[list[tuple[str, ...]], np.ndarray]:
    """Each column's tiers, gathered from the bottom up, and whether it shares one with a neighbour."""
    grid = block.grid
    width = grid.codes.shape[1]
    tiers: list[tuple[str, ...]] = [()] * width
    shared = np.zeros(width, dtype=bool)
    numeric = grid.is_number(block.rows[:SAMPLE]).any(axis=0)
    for row in reversed(block.header):
        repeats = Counter(tiers)
        whole = []
        open_below = []
        for each, has_numbers in zip(tiers, numeric, strict=True):
            said = request.meaning(" | ".join(each))
            # "Beam" or "North face" over numbers names a series, whose quantity is in the row above.
            names_a_series = said.unknown or (has_numbers and said.has("place", "replicate"))
            is_label = said.has("label") and not names_a_series
            says_all = (
                said.has("specimen", "place") if is_label else said.has("quantity") and not said.amounts
            )
            whole.append(says_all and repeats[each] == 1)
            open_below.append(bool(each) and not whole[-1] and not is_label)
        texts, spans = _tier(grid, row, open_below)
        lead = next(iter(grid.texts(row)), "")
        is_a_remark = meaning(lead).has("remark") or lead.endswith(":")  # "Operator; Max"
        for column, text in enumerate(texts):
            if not text or text in tiers[column] or (is_a_remark and tiers[column]):
                continue
            qualifies = meaning(text).plainly_has("qualifier", "summary", "quantity", "general")
            if qualifies or not whole[column]:
                tiers[column] = (text, *tiers[column])
                shared[column] |= spans[column]
    return tiers, shared


def _kind(kinds: np.ndarray) -> str:
    _, numbers, texts, dates = np.bincount(kinds, minlength=4)
    if dates > max(numbers, texts):
        return "dates"
    if numbers and 3 * numbers >= texts:
        return "numbers"
    return "text" if texts else "blank"


def columns_of(block: Block, request: Request) -> Table:
    grid, rows = block.grid, block.rows
    rows = rows[~np.isin(grid.row_numbers[rows], request.listed("skip_rows"))]
    tiers, shared = _headings(block, request)
    letters = {ord(each[0].lower()[0]) for each in tiers if len("".join(each)) == 1}
    is_skipping = request.option("hidden") == "skip" and grid.origin is None
    columns = []
    for index, number in enumerate(grid.column_numbers.tolist()):
        kinds = grid.kinds[rows, index]
        heading = " ".join(tiers[index])
        if not (heading or kinds.any()) or (is_skipping and number in grid.layout.hidden_columns):
            continue
        first = rows[kinds == NUMBER][:SAMPLE]
        sample = grid.rough(first, index)
        columns.append(
            Column(
                index=index,
                number=number,
                name=f"{heading[:60]!r} (column {number})" if heading else f"column {number}",
                tiers=tiers[index],
                said=request.meaning(" | ".join(tiers[index])),
                kind=_kind(kinds),
                sample=sample[np.isfinite(sample)],
                is_shared=shared[index],
                is_numbered=NUMBER in grid.kinds[block.header[-1:], index],
                is_lettered=len(heading) == 1 and any(abs(ord(heading.lower()[0]) - n) == 1 for n in letters),
                has_units_in_cells=any(signs.has_unit(grid.cell(row, index)) for row in first[:3]),
            )
        )
    return Table(grid, block.titles, block.header, block.body, columns)


def side_by_side(table: Table, anchors: list[Column], readings: list[Column]) -> list[Table]:
    """The table cut where its columns start again at each anchor, if every piece then has a reading."""
    at = [table.columns.index(anchor) for anchor in anchors]
    if len(at) < 2:
        return [table]

    def repeated(offset: int) -> bool:
        before = [table.columns[place - offset] for place in at]
        adjoining = indices(before) == [anchor.index - offset for anchor in anchors]
        return adjoining and len({column.tiers[-1:] for column in before}) == 1

    lead = 0
    while lead < min(at[0], *(np.diff(at) - 1)) and repeated(lead + 1):
        lead += 1
    starts = [place - lead for place in at]
    pieces = [table.columns[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]
    if not all(set(piece) & set(readings) for piece in pieces):
        return [table]
    headed = [column for column in readings if column.tiers]
    own_words = dict(zip(headed, distinctions([column.heading for column in headed]), strict=True))
    tables = []
    for piece in pieces:
        over = dict.fromkeys(column.tiers[0] for column in piece if len(column.tiers) > 1)
        title = [text for text in over if meaning(text).amounts or not meaning(text).has("quantity")]
        title = title or [own_words[column] for column in piece if column in own_words][:1]
        columns = table.columns[: starts[0]] + piece  # those in front belong to every piece
        tables.append(replace(table, titles=[*table.titles, *title], columns=columns))
    return tables


def distinctions(headings: list[str]) -> list[str]:
    """What sets each heading apart from the others: "core A" of "Cl core A (%)"."""
    split = [heading.replace("_", " ").replace("(", " (").split() for heading in headings]
    common = set.intersection(*map(set, split)) if split else set()
    names = []
    for words in split:
        own = [i for i, word in enumerate(words) if word not in common]
        if own and own[0] and meaning(words[own[0] - 1]).has("specimen", "place", "replicate"):
            own.insert(0, own[0] - 1)
        names.append(" ".join(words[i] for i in own).strip(" ,;:-"))
    return names
