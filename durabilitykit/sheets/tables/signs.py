"""Signs that a row is a header, a stated value or data, before any table is known."""

import re
from bisect import bisect_left
from functools import cached_property

import numpy as np

from ..arithmetic import counts, is_numbering
from ..files import cells
from ..files.cells import BLANK, DATE, NUMBER, TEXT
from ..files.grids import Grid
from ..request import Request
from ..vocabulary import Meaning


def shapes(grid: Grid, codes: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """For each code, the index of its text with every number as 0: a million names have few shapes."""
    where, distinct = grid.distinct(codes)
    found: dict[str, int] = {}
    digits = re.compile(r"\d+")
    indices = [found.setdefault(digits.sub("0", cells.text_of(cell)), len(found)) for cell in distinct]
    return np.array(indices, dtype=np.int32)[where], list(found)


def is_comment(text: str) -> bool:
    return text.startswith("#") and not re.fullmatch(r"#[A-ZÀ-Ý¡/0_ ]+[!?]?|#{3,}", text)


def names_quantity(said: Meaning) -> bool:
    return said.has("quantity") or said.has_unit


def is_setting(said: Meaning) -> bool:
    """Whether a first cell makes its row a stated value, as in "Age (years); 10", and no reading."""
    return said.plainly_has("nominal", "date", "quantity") or (
        said.plainly_has("qualifier") and said.has_unit
    )


def _reads_like_heading(said: Meaning) -> bool:
    return names_quantity(said) or bool(said.tags and not said.unknown)


class Signs:
    """For each row: how many cells are `filled`, how many are `numbers`, and where the `first` is."""

    def __init__(self, grid: Grid, request: Request) -> None:
        self.grid, self.request, self.meaning = grid, request, request.meaning
        self.end = len(grid.codes)
        self.filled = (grid.kinds != BLANK).sum(axis=1, dtype=np.int32)
        self.numbers = (grid.kinds == NUMBER).sum(axis=1, dtype=np.int32)
        self.first = (grid.kinds != BLANK).argmax(axis=1).astype(np.int32)
        self._last_run = range(0)

    @cached_property
    def headed(self) -> list[int]:
        """The rows with numbers whose first cell reads like a heading."""
        grid = self.grid
        rows = np.flatnonzero(self.numbers)
        rows = rows[grid.is_text(rows, self.first[rows])]
        indices, texts = shapes(grid, grid.codes[rows, self.first[rows]])
        is_heading = np.array([_reads_like_heading(self.meaning(text)) for text in texts], dtype=bool)
        return rows[is_heading[indices]].tolist()

    @cached_property
    def _headers(self) -> list[int]:
        """The rows without numbers that say what was measured."""
        rows = np.flatnonzero(self.numbers == 0).tolist()
        return [row for row in rows if any(map(self._names_a_measure, self.grid.texts(row)))]

    def _names_a_measure(self, text: str) -> bool:
        """A unit alone does not."""
        said = self.meaning(text)
        if text.lower() in self.request.named_headings or said.has("quantity", "general"):
            return True
        return said.has_unit and bool(said.unknown or not said.is_unit)

    def adjoins(self, row: int) -> bool:
        """Whether there is such a row, right under the one before."""
        return row < self.end and not self.grid.follows_gap(row)

    def lead_text(self, row: int) -> str:
        return self.grid.text(row, self.first[row])

    def lead(self, row: int) -> Meaning:
        return self.meaning(self.lead_text(row))

    def said(self, row: int) -> list[Meaning]:
        return list(map(self.meaning, self.grid.texts(row)))

    def states_setting(self, row: int) -> bool:
        return self.filled[row] == 2 and (is_setting(self.lead(row)) or self.lead_text(row).endswith(":"))

    def heads(self, row: int) -> bool:
        """Whether some cell names a quantity, or a column that the caller asked for."""
        texts = self.grid.texts(row)
        if is_comment(texts[0]) and len(texts) == 1 and row:
            return False
        return any(
            text.lower() in self.request.named_headings or names_quantity(self.meaning(text))
            for text in texts
        )

    def heads_despite_numbers(self, row: int) -> bool:
        """As in "Depth (mm); 1 year; 5 years" over a row of names, or a header with a mean beside it."""
        grid = self.grid
        if not self.adjoins(row + 1) or self.states_setting(row):
            return False
        numbers = np.flatnonzero(grid.is_number(row))
        if not self.numbers[row + 1]:
            return names_quantity(self.lead(row)) and all(has_unit(grid.cell(row, at)) for at in numbers)
        over_numbers = np.flatnonzero(grid.is_text(row) & grid.is_number(row + 1))
        return any(self.meaning(grid.text(row, at)).has("quantity") for at in over_numbers)

    def is_axis(self, row: int) -> bool:
        """Whether a row's numbers are headings: ages, depths, coordinates, or just 1, 2, 3."""
        grid = self.grid
        at = np.flatnonzero(grid.is_number(row))
        if len(at) < 2 or row + 1 == self.end or not self.numbers[row + 1]:
            return False
        if (numbers := _rising_period(grid.rough(row, at))) is None:
            return False
        if all(has_unit(grid.cell(row, c)) and not has_unit(grid.cell(row + 1, c)) for c in at):
            return True
        words = [self.meaning(grid.text(row, column)) for column in np.flatnonzero(grid.is_text(row))]
        if not all(map(_reads_like_heading, words)):
            return False
        if self._has_headings(row, at) and not any(map(names_quantity, words)):
            return False
        if self.first[row] < at[0]:
            return self._has_heading_in_corner(row, numbers)
        if self.first[row + 1] < at[0]:  # a blank corner
            spanned = row > 0 and self.heads(row - 1) and grid.kinds[row - 1, at[1]] == BLANK
            return spanned or is_numbering(numbers) or grid.is_number(row + 1, self.first[row + 1])
        headed = row > 0 and grid.is_text(row - 1, at).all()
        return len(numbers) > 2 and counts(numbers) and not headed and not counts(grid.rough(row + 1, at))

    def _has_headings(self, row: int, columns: np.ndarray) -> bool:
        """Whether the header above names each of these columns apart, so that they need no axis."""
        if not (count := bisect_left(self._headers, row)):
            return False
        names = {self.grid.text(self._headers[count - 1], column) for column in columns} - {""}
        return len(names) == len(columns) and any(map(self._names_a_measure, names))

    def _has_heading_in_corner(self, row: int, numbers: np.ndarray) -> bool:
        """A word like "Beam" may be one, but under another heading it is the first of several names."""
        said = self.lead(row)
        kinds = self.grid.kinds[:, self.first[row]]
        if kinds[row] != TEXT or said.has("summary"):
            return False
        under_a_heading = self.adjoins(row) and self.filled[row - 1] > 1 and kinds[row - 1] == TEXT
        return is_numbering(numbers) or not (said.has("place", "replicate") and under_a_heading)

    def _run_of_text(self, row: int) -> range:
        """The adjoining rows that start with text in the same column. A long table asks once for each row."""
        if row in self._last_run:
            return self._last_run
        column = self.first[row]

        def belongs(other: int) -> bool:
            is_text = self.grid.is_text(other, column)
            return self.first[other] == column and is_text and self.filled[other] > 2

        top, bottom = row, row + 1
        while self.adjoins(bottom) and belongs(bottom):
            bottom += 1
        while self.adjoins(top) and belongs(top - 1):
            top -= 1
        self._last_run = range(top, bottom)
        return self._last_run

    def turned_rows(self, row: int) -> range | None:
        """The rows of a transposed table, with headings down its first column, if this is one of them."""
        grid = self.grid
        column = self.first[row]
        said = self.lead(row)
        is_asked_for = self.lead_text(row).lower() in self.request.named_headings
        is_heading = is_asked_for or said.has("quantity", "symbol", "time unit")
        texts = self.filled[row] - self.numbers[row]
        if not is_heading or said.has("summary") or said.amounts:
            return None
        if self.numbers[row] < 2 or texts > 1 + self.numbers[row] // 2:
            return None
        run = self._run_of_text(row)
        top, bottom = run.start, run.stop
        over_numbers = self.adjoins(bottom) and grid.kinds[bottom, column] in (NUMBER, DATE)
        is_a_corner = (
            not self.request.key
            and said.has(self.request.reading.name)
            and counts(grid.rough(row, grid.is_number(row)))
        )
        # An ordinary header, over names such as "Slice 1"
        under_a_header = not self.numbers[top] and any(map(names_quantity, self.said(top)[1:]))
        return None if over_numbers or is_a_corner or under_a_header else run


def has_unit(cell: cells.Cell) -> bool:
    parts = cells.written(cell) if isinstance(cell, str) else None
    return bool(parts and parts.unit and parts.unit != "%")


def _rising_period(numbers: np.ndarray) -> np.ndarray | None:
    """The numbers if they rise; or their rising part, if it repeats, as the same ages do for each mix."""
    falls = np.flatnonzero(~(np.diff(numbers) > 0))
    period = numbers[: falls[0] + 1] if len(falls) else numbers
    return period if len(period) > 1 and np.array_equal(numbers, np.resize(period, len(numbers))) else None
