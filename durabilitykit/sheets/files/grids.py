"""A sheet or a text file as a rectangle of cells."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import some
from . import cells
from .cells import Cell
from .sheet import MOST_COLUMNS, Layout

Index = int | np.integer
_TOP = 400  # rows in which the first table must start
_MOST_PLACES = 20_000_000


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything. Each different cell is kept once, so a long file stays small.

    codes: for each place, its cell's index in `values`; 0 is a blank.
    roles: for each place, what it was taken for. The steps of reading fill this in.
    """

    place: str  # the file, and the sheet if there is one
    values: list[Cell]
    codes: np.ndarray
    kinds: np.ndarray
    roles: np.ndarray
    row_numbers: np.ndarray  # as an editor or a spreadsheet shows them, from 1
    column_numbers: np.ndarray
    widths: np.ndarray  # cells in each row as written, blanks included
    separator: str | None = None
    layout: Layout = field(default_factory=Layout)
    is_turned: bool = False
    units: dict[int, str] = field(default_factory=dict)  # by code, those that were taken off a content
    origin: np.ndarray | None = None  # of cells gathered from another grid: their flat indices there

    def cell(self, row: Index, column: Index) -> Cell:
        return self.values[self.codes[row, column]]

    def text(self, row: Index, column: Index) -> str:
        return cells.text_of(self.cell(row, column))

    def is_number(self, *places: Any) -> Any:
        """For a row, or for rows and columns, as NumPy indexes them."""
        return self.kinds[places] == cells.NUMBER

    def is_text(self, *places: Any) -> Any:
        return self.kinds[places] == cells.TEXT

    def texts(self, row: int) -> list[str]:
        """A row's cells, without the blanks."""
        return [cells.text_of(self.values[code]) for code in self.codes[row][self.codes[row] > 0]]

    def line(self, row: int) -> str:
        return " | ".join(self.texts(row))

    def distinct(self, codes: np.ndarray) -> tuple[np.ndarray, list[Cell]]:
        """For each code an index, and the different cells that it points into, in the order of the codes."""
        where, found = pd.factorize(codes.ravel())
        return where, [self.values[code] for code in found]

    def mark(self, role: int, *places: Any) -> None:
        """Give a role to those of these rows, or rows of a column, that have none yet."""
        before = self.roles[places]
        self.roles[places] = np.where(before, before, role)

    def rough(self, rows: Any, columns: Any) -> np.ndarray:
        """The numbers in part of one row or of one column; see `cells.rough`."""
        return np.array([cells.rough(self.values[code]) for code in self.codes[rows, columns]], dtype=float)

    def take_units_off(self, contents: dict[int, tuple[str, str]]) -> None:
        """Make numbers of these cells, given by code as (number, unit)."""
        for code, (number, unit) in contents.items():
            self.values[code], self.units[code] = number, unit
        self.kinds[np.isin(self.codes, list(contents))] = cells.NUMBER

    def follows_gap(self, row: int) -> bool:
        return row == 0 or self.row_numbers[row] > self.row_numbers[row - 1] + 1

    def turned(self, top: int, bottom: int) -> "Grid":
        """These rows as columns. It shares `roles` with this grid."""
        merges = [(left, top, right, bottom) for top, left, bottom, right in self.layout.merges]
        return replace(
            self,
            codes=self.codes[top:bottom].T,
            kinds=self.kinds[top:bottom].T,
            roles=self.roles[top:bottom].T,
            row_numbers=self.column_numbers,
            column_numbers=self.row_numbers[top:bottom],
            widths=np.full(len(self.column_numbers), bottom - top),
            separator=None,
            layout=Layout(self.layout.hidden_columns, self.layout.hidden_rows, merges),
            is_turned=True,
        )

    def name_rows(self, rows: Sequence[int] | np.ndarray) -> str:
        """As in "row 5" or "rows 5, 6", as the file has them."""
        numbers = np.unique(self.row_numbers[rows])
        plural = "s" if len(numbers) > 1 else ""
        return f"{'column' if self.is_turned else 'row'}{plural} {some(numbers)}"

    def as_argument(self, rows: Sequence[int] | np.ndarray) -> str:
        numbers = np.unique(self.row_numbers[rows])
        if len(numbers) > 20 and numbers[-1] - numbers[0] < len(numbers):
            return f"range({numbers[0]}, {numbers[-1] + 1})"
        return str(numbers[:200].tolist())


def _blank_under_merges(codes: np.ndarray, row_numbers: np.ndarray, layout: Layout) -> None:
    """A merged cell shows its first value alone. A copy of that may stay beneath it."""
    for top, left, bottom, right in layout.merges:
        start, stop = bisect_left(row_numbers, top), bisect_right(row_numbers, bottom)
        if (beneath := codes[start:stop, left - 1 : right]).size:
            shown = beneath[0, 0] if row_numbers[start] == top else 0
            beneath[beneath != shown] = 0


def build(
    place: str,
    numbered: Iterable[tuple[int, Sequence[Cell]]],
    only_top: bool = False,
    layout: Layout | None = None,
) -> Grid:
    """From rows with their numbers. The top is enough to see whether, and how, a grid holds readings."""
    layout = layout or Layout()
    flat: list[Cell] = []
    widths, numbers = array("i"), array("i")
    for number, row in numbered:
        if row.count("") < len(row):
            row = row[:2000] if only_top else row
            flat += row
            widths.append(len(row))
            numbers.append(number)
            if only_top and len(numbers) == _TOP:
                break
    raw, distinct = pd.factorize(np.array(["", *flat], dtype=object))
    del flat[:]  # the largest thing in memory
    tidy = [" ".join(cell.split()) if isinstance(cell, str) else cell for cell in distinct]
    merged, values = pd.factorize(np.array(tidy, dtype=object))
    codes = merged.astype(np.int32)[raw[1:]]
    counts = np.asarray(widths)
    filled = np.flatnonzero(codes)
    ends = np.cumsum(counts)
    rows = np.searchsorted(ends, filled, side="right")
    columns = filled - (ends - counts)[rows]
    rows, used = pd.factorize(rows)  # numbered anew, without those that hold nothing
    shape = len(used), int(columns.max(initial=-1)) + 1
    if shape[0] * shape[1] > _MOST_PLACES or shape[1] > MOST_COLUMNS:
        raise ValueError(f"{place} has {shape[0]:,} rows and {shape[1]:,} columns; is it the right file?")
    matrix = np.zeros(shape, dtype=np.int32)
    matrix[rows, columns] = codes[filled]
    row_numbers, counts = np.asarray(numbers)[used], counts[used]
    if layout.merges:
        _blank_under_merges(matrix, row_numbers, layout)
        left = matrix.any(axis=1)
        matrix, row_numbers, counts = matrix[left], row_numbers[left], counts[left]
    kinds = np.array([cells.kind(value) for value in values], dtype=np.int8)[matrix]
    column_numbers = np.arange(1, shape[1] + 1)
    roles = np.zeros_like(kinds)
    return Grid(place, list(values), matrix, kinds, roles, row_numbers, column_numbers, counts, layout=layout)


def letters(number: int) -> str:
    """A column's name in a spreadsheet: 1 is A, and 27 is AA."""
    return letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26) if number else ""


@cache
def column_number(name: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**i for i, letter in enumerate(reversed(name.upper())))
