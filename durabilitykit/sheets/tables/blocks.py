"""Where the tables of a grid lie: their title rows, header rows and bodies."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..files.cells import BLANK, NUMBER
from ..files.grids import Grid
from ..request import Request
from .signs import Signs


@dataclass(frozen=True)
class Block:
    """Rows of `grid`, by index. A bare list of numbers has no header."""

    grid: Grid
    titles: list[str]
    header: list[int]
    body: range

    @property
    def rows(self) -> np.ndarray:
        """Those of the body."""
        return np.arange(self.body.start, self.body.stop, dtype=np.int32)


@dataclass
class _Run:
    """Neighbouring rows that are no data. `wordy`: those that could be a header, unlike "Age; 10"."""

    rows: list[int] = field(default_factory=list)
    wordy: list[int] = field(default_factory=list)
    ends_in_axis: bool = False


def _runs(signs: Signs) -> list[_Run]:
    grid = signs.grid
    words = set(np.flatnonzero(signs.numbers == 0).tolist())
    pairs = [row for row in signs.headed if signs.filled[row] == 2]
    settings = {
        row for row in pairs if signs.states_setting(row) or (grid.follows_gap(row) and row + 1 in words)
    }
    no_data = words | settings
    openers = {0, *(row + 1 for row in no_data), *filter(grid.follows_gap, signs.headed)}
    kept = np.flatnonzero(np.isin(grid.row_numbers, signs.request.listed("keep_rows")))
    openers -= no_data | {signs.end, *kept.tolist()}
    axes = set(filter(signs.is_axis, openers))
    words |= set(filter(signs.heads_despite_numbers, openers - axes))
    runs: list[_Run] = []
    for row in sorted(words | settings | axes):
        if not runs or runs[-1].rows[-1] != row - 1 or runs[-1].ends_in_axis:
            runs.append(_Run())
        runs[-1].rows.append(row)
        runs[-1].ends_in_axis = row in axes
        if row not in settings:
            runs[-1].wordy.append(row)
    return runs


def _is_next_tier(signs: Signs, row: int) -> bool:
    """Whether a row without numbers belongs to the header above it, and not to the body."""
    grid = signs.grid
    said = signs.said(row)
    if grid.follows_gap(row):
        return False
    if all(each.is_unit and not each.amounts for each in said):
        return True
    under_blanks = ((grid.kinds[row] != BLANK) & (grid.kinds[row - 1] == BLANK)).any()
    qualifiers = sum(each.plainly_has("summary", "edge", "measured", "nominal", "fitted") for each in said)
    is_indented = signs.first[row] > signs.first[row - 1]
    return signs.filled[row] > 1 and (under_blanks or qualifiers > 1 or is_indented)


def _lowest_tier(signs: Signs, run: _Run) -> int:
    last = run.wordy[-1]
    if run.ends_in_axis:
        return last
    heading = list(filter(signs.heads, run.wordy))
    wide = [row for row in heading if signs.filled[row] > 1]
    over_columns = last + 1 < signs.end and signs.filled[last + 1] > 1
    unnamed = [row for row in heading if not signs.lead(row).has("specimen", "place")]
    row = (wide if wide and over_columns else unnamed or heading or run.wordy)[-1]
    while row < last and _is_next_tier(signs, row + 1):
        row += 1
    return row


def _header(signs: Signs, run: _Run) -> list[int]:
    """Which rows of a run are a header, three at most; those before it are titles."""
    top = bottom = _lowest_tier(signs, run)
    while top - 1 in run.wordy and top > bottom - 2 and signs.adjoins(top):
        alone_in_front = (
            signs.filled[top - 1] == 1 and signs.first[top - 1] <= signs.first[top : bottom + 2].min()
        )
        if alone_in_front and (signs.filled[top] > 1 or signs.lead(top).has("quantity")):
            break
        top -= 1
    return list(range(top, bottom + 1))


def _titles(grid: Grid, above: Sequence[int]) -> list[str]:
    """The last of these lines, back to a blank row."""
    top = max(filter(grid.follows_gap, above), default=0)
    return [grid.line(row) for row in above if row >= top]


def _opens_table(signs: Signs, run: _Run, header: list[int], current: list[int]) -> bool:
    """Whether words below the header `current` start another table, and are no note or missing reading."""
    grid = signs.grid
    if not any(map(signs.heads, current)):
        return True
    if any(grid.texts(row) == grid.texts(other) for row in header for other in current):
        return True
    has_units = any(said.has_unit for row in header for said in signs.said(row))
    if signs.filled[header].max() == 1:
        return has_units and signs.filled[current[-1]] == 1
    return has_units or run.ends_in_axis or (grid.follows_gap(run.rows[0]) and signs.heads(header[-1]))


def _first_title(signs: Signs, run: _Run, top: int) -> int:
    """Where a table starts. Words before that are notes to the table above."""
    above = [row for row in run.rows if row <= top]
    if after_gaps := list(filter(signs.grid.follows_gap, above)):
        return after_gaps[0]
    has_name = len(above) > 1 and (signs.filled[top - 1] == 1 or signs.states_setting(top - 1))
    return top - 1 if has_name else top


def _turned(signs: Signs) -> list[Block]:
    blocks = []
    done = 0
    for row in signs.headed:
        if row < done or not (span := signs.turned_rows(row)):
            continue
        grid = signs.grid.turned(span.start, span.stop)
        header = [int(signs.first[row])]
        below = header[0] + 1
        if NUMBER not in grid.kinds[below] and signs.meaning(signs.grid.text(row, below)).has_unit:
            header.append(below)
        above = [each for each in range(max(done, span.start - 5), span.start) if signs.filled[each] <= 2]
        blocks.append(Block(grid, _titles(signs.grid, above), header, range(header[-1] + 1, len(grid.codes))))
        done = span.stop
    return blocks


def find(grid: Grid, request: Request) -> tuple[list[Block], list[Block]]:
    """The upright tables from top to bottom, and those that are transposed."""
    if not grid.codes.size:
        return [], []
    signs = Signs(grid, request)
    blocks = [Block(grid, [], [], range(signs.end))]
    for run in _runs(signs):
        closes_file = run.rows[-1] + 1 == signs.end and len(blocks) > 1
        if not run.wordy or closes_file:
            continue
        header = _header(signs, run)
        last = blocks[-1]
        if _opens_table(signs, run, header, last.header):
            start = _first_title(signs, run, header[0])
            blocks[-1] = replace(last, body=range(last.body.start, start))
            titles = _titles(grid, range(start, header[0]))
            blocks.append(Block(grid, titles, header, range(header[-1] + 1, signs.end)))
    return [block for block in blocks if block.header or block.body], _turned(signs)
