"""A sheet or a text file as a rectangle of cells."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from . import cells
from .cells import Cell

Index = int | np.integer
_MOST_PLACES = 20_000_000
_MOST_COLUMNS = 16_384  # as in a spreadsheet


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
    sheet: str | None = None
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left, bottom, right
    is_turned: bool = False

    def cell(self, row: Index, column: Index) -> Cell:
        return self.values[self.codes[row, column]]

    def text(self, row: Index, column: Index) -> str:
        return cells.text_of(self.cell(row, column))

    def texts(self, row: int) -> list[str]:
        """A row's cells, without the blanks."""
        return [cells.text_of(self.values[code]) for code in self.codes[row][self.codes[row] > 0]]

    def rough(self, rows: Sequence[int] | np.ndarray, column: int) -> np.ndarray:
        return np.array([cells.rough(self.values[code]) for code in self.codes[rows, column]], dtype=float)

    def rough_row(self, row: int, columns: np.ndarray) -> np.ndarray:
        return np.array([cells.rough(self.values[code]) for code in self.codes[row, columns]], dtype=float)

    def follows_gap(self, row: int) -> bool:
        return row == 0 or self.row_numbers[row] > self.row_numbers[row - 1] + 1

    def turned(self, top: int, bottom: int) -> "Grid":
        """These rows as columns. It shares `roles` with this grid."""
        return replace(
            self,
            codes=self.codes[top:bottom].T,
            kinds=self.kinds[top:bottom].T,
            roles=self.roles[top:bottom].T,
            row_numbers=self.column_numbers,
            column_numbers=self.row_numbers[top:bottom],
            widths=np.full(len(self.column_numbers), bottom - top),
            separator=None,
            hidden_rows=self.hidden_columns,
            hidden_columns=self.hidden_rows,
            merges=[(left, top, right, bottom) for top, left, bottom, right in self.merges],
            is_turned=True,
        )

    def name_rows(self, rows: Sequence[int] | np.ndarray) -> str:
        """As in "row 5" or "rows 5, 6", as the file has them."""
        word = ("column" if self.is_turned else "row") + "s" * (len(rows) > 1)
        listed = ", ".join(map(str, self.row_numbers[rows[:20]]))
        return f"{word} {listed}" + (f" and {len(rows) - 20} more" if len(rows) > 20 else "")

    def as_argument(self, rows: Sequence[int] | np.ndarray) -> str:
        numbers = self.row_numbers[rows]
        if len(numbers) > 20 and numbers[-1] - numbers[0] < len(numbers):
            return f"range({numbers[0]}, {numbers[-1] + 1})"
        return str(numbers[:200].tolist())


def build(place: str, flat: list[Cell], widths: Sequence[int], numbers: Sequence[int]) -> Grid:
    """From all cells in reading order, the count in each row, and each row's number."""
    raw, distinct = pd.factorize(np.array(["", *flat], dtype=object))
    del flat[:]  # the largest thing in memory
    tidy = [" ".join(cell.split()) if isinstance(cell, str) else cell for cell in distinct]
    merged, values = pd.factorize(np.array(tidy, dtype=object))
    codes, counts = merged.astype(np.int32)[raw[1:]], np.asarray(widths, dtype=np.int32)
    filled = np.flatnonzero(codes)
    ends = np.cumsum(counts)
    rows = np.searchsorted(ends, filled, side="right")
    columns = filled - (ends - counts)[rows]
    used = np.zeros(len(counts), dtype=bool)
    used[rows] = True
    shape = int(used.sum()), int(columns.max(initial=-1)) + 1
    if shape[0] * shape[1] > _MOST_PLACES or shape[1] > _MOST_COLUMNS:
        raise ValueError(f"{place} has {shape[0]:,} rows and {shape[1]:,} columns; is it the right file?")
    matrix = np.zeros(shape, dtype=np.int32)
    matrix[(np.cumsum(used) - 1)[rows], columns] = codes[filled]
    kinds = np.array([cells.kind(value) for value in values], dtype=np.int8)[matrix]
    row_numbers, column_numbers = np.asarray(numbers, dtype=np.int32)[used], np.arange(1, shape[1] + 1)
    roles = np.zeros(shape, dtype=np.int8)
    return Grid(place, list(values), matrix, kinds, roles, row_numbers, column_numbers, counts[used])


def from_rows(place: str, rows: Sequence[Sequence[Cell]]) -> Grid:
    flat = [cell for row in rows for cell in row]
    return build(place, flat, [len(row) for row in rows], range(1, len(rows) + 1))


def letters(number: int) -> str:
    """A column's name in a spreadsheet: 1 is A, and 27 is AA."""
    return letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26) if number else ""


def column_number(name: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**i for i, letter in enumerate(reversed(name.upper())))
