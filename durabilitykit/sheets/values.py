"""Cells as numbers in their quantity's unit, or an error that says which cell stands in the way."""

import datetime
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..models._shared import DAYS_PER_YEAR
from . import vocabulary
from .files import cells
from .files.cells import Cell
from .files.grids import Grid
from .request import Quantity, Request
from .tables.column import Column

_INCH_MM = 25.4
_DAY_AND_MONTH = re.compile(r"\d[-. ]+[^\W\d]{3}|[^\W\d]{3}[-. ]+\d")
_MADE_A_DATE = "(a spreadsheet may have made a date of a slice); format the column as text and type it again"


class _Unreadable(ValueError):
    """A cell's fault. `skippable` if leaving its row out is a fair way round it."""

    def __init__(self, why: str, skippable: bool = False) -> None:
        super().__init__(why)
        self.skippable = skippable


@dataclass(frozen=True)
class Converter:
    grid: Grid
    request: Request
    marks: set[str]  # the decimal marks that the file uses

    def _not_a_number(self, cell: str, quantity: Quantity) -> _Unreadable:
        if cell.startswith("="):
            advice = "open the file in a spreadsheet and save it first"
            return _Unreadable(f"is not a number, but a formula that was never calculated; {advice}")
        if self._may_be_slice(quantity) and (cells.kind(cell) == cells.DATE or _DAY_AND_MONTH.search(cell)):
            return _Unreadable(f"is not a number {_MADE_A_DATE}")
        return _Unreadable("is not a number; correct it, or pass missing=", skippable=True)

    def _may_be_slice(self, quantity: Quantity) -> bool:
        return quantity is self.request.key and self.request.is_profile

    def _ends(self, cell: str, quantity: Quantity, factor: float | None) -> tuple[list[float], float | None]:
        """A text's number, or the two ends of its slice; and the factor, which its own unit overrules."""
        parts = cells.Written("", cell, None, None) if cells.SIMPLE(cell) else cells.written(cell)
        if not parts or cells.kind(cell) == cells.DATE or (parts.last and not self._may_be_slice(quantity)):
            raise self._not_a_number(cell, quantity)
        if parts.unit:
            dimension, factor = vocabulary.unit(parts.unit) or ("content", 1.0)
            if dimension != quantity.dimension:
                raise self._not_a_number(cell, quantity)
        texts = [parts.first, parts.last] if parts.last else [parts.first]
        if factor not in (_INCH_MM, None) and "/" in "".join(texts):
            raise self._not_a_number(cell, quantity)
        try:
            ends = [cells.number(text, self.request.option("decimal"), self.marks) for text in texts]
        except ValueError as error:
            raise _Unreadable(str(error)) from None
        return [self._censored(ends[0], parts.bound, quantity)] if parts.bound else ends, factor

    def number(self, cell: Cell, quantity: Quantity, factor: float | None) -> float:
        """A slice gives its middle, and a limit such as "<0.01" what `censored` says."""
        ends, factor = self._ends(cell, quantity, factor) if isinstance(cell, str) else ([cell], factor)
        usual = next(iter(quantity.units), "")
        if factor is None:
            raise _Unreadable(
                f'has no clear unit; add it to the header, or pass it, as in {quantity}_unit="{usual}"'
            )
        if not 0 <= ends[0] <= ends[-1] < np.inf:
            raise _Unreadable(
                "is negative, infinite or a slice that runs backwards; correct it", skippable=True
            )
        value = (ends[0] + ends[-1]) / 2 * factor
        if value > quantity.greatest:
            if self._may_be_slice(quantity) and 20_000 < ends[0] < 70_000:  # a date's serial number
                raise _Unreadable(f"is too deep {_MADE_A_DATE}")
            raise _Unreadable(
                f"is {value:g} {usual}, which is too large; check the unit, or correct it", skippable=True
            )
        return value

    def _censored(self, limit: float, bound: str, quantity: Quantity) -> float:
        if quantity != self.request.reading:
            raise _Unreadable("is a limit, not a number; correct it", skippable=True)
        if (rule := self.request.option("censored")) is None:
            half = ', or at half of it with censored="half"' * (bound == "<")
            raise _Unreadable(
                f'is a limit, and to drop it biases the result. Keep it with censored="limit"{half}',
                skippable=True,
            )
        return limit / 2 if rule == "half" and bound == "<" else limit

    def column(
        self, rows: np.ndarray, column: Column, quantity: Quantity, factor: float | None
    ) -> np.ndarray:
        """The numbers of these rows; NaN for a blank reading, or for a text that stands for none."""
        codes = self.grid.codes[rows, column.index]
        where, distinct = pd.factorize(codes)
        missing = self.request.missing | ({""} if quantity == self.request.reading else set())
        numbers, faults = np.full(len(distinct), np.nan), {}
        for i, code in enumerate(distinct.tolist()):
            cell = self.grid.values[code]
            if missing and cells.text_of(cell) in missing:
                continue
            try:
                numbers[i] = self.number(cell, quantity, factor)
            except _Unreadable as error:
                faults[code] = error
                if not error.skippable or len(faults) > 200:
                    break
        if faults:
            bad = rows[np.isin(codes, list(faults))]
            fault = faults[self.grid.codes[bad[0], column.index]]
            texts = [
                cells.text_of(self.grid.values[code])[:60]
                for code in faults
                if faults[code].args == fault.args
            ]
            why = str(fault).replace("missing=", f"missing={sorted(self.request.missing) + texts}")
            if fault.skippable:
                why += f", or leave it out with skip_rows={self.grid.as_argument(bad)}"
            raise self.refuse(bad[0], column, why)
        return numbers[where]

    def refuse(self, row: int, column: Column, why: str) -> ValueError:
        name = repr(column.heading) if column.tiers else f"number {column.number}"
        across = "row" if self.grid.is_turned else "column"
        place = f"{self.grid.place}, {self.grid.name_rows([row])}, {across} {name}"
        return ValueError(f"{place}: {self.grid.text(row, column.index)[:60]!r} {why}")

    def days(self, rows: np.ndarray, column: Column, day_first: bool | None) -> np.ndarray:
        """Dates or calendar years, as days from one origin."""
        where, distinct = pd.factorize(self.grid.codes[rows, column.index])
        found = np.full(len(distinct), np.nan)
        for i, code in enumerate(distinct):
            try:
                if cells.text_of(self.grid.values[code]) not in self.request.missing:
                    found[i] = as_days(self.grid.values[code], day_first)
            except ValueError as error:
                raise self.refuse(rows[where == i][0], column, str(error)) from None
        return found[where]


def bounds(grid: Grid, codes: np.ndarray) -> np.ndarray:
    """For each cell, "<", ">" or nothing."""
    where, distinct = pd.factorize(codes.ravel())
    signs = {"<": "<", "≤": "<", ">": ">", "≥": ">"}
    found = [signs.get(cells.text_of(grid.values[code])[:1], "") for code in distinct]
    return np.array(found, dtype=object)[where].reshape(codes.shape)


def as_days(moment: Any, day_first: bool | None = None) -> float:
    """A date, or a calendar year such as 1995 or 1995.5, as days since the start of 2000."""
    if not isinstance(moment, datetime.date):
        cell = moment if isinstance(moment, str) else float(moment)
        if cells.kind(cell) == cells.NUMBER and 1700 < (year := cells.rough(cell)) < 2200:
            return (year - 2000) * DAYS_PER_YEAR
        moment = cells.date(cell, day_first)
    return moment.toordinal() - datetime.date(2000, 1, 1).toordinal()


def converter(grid: Grid, request: Request, codes: np.ndarray, in_thousands: bool = False) -> Converter:
    """For cells like `codes`. `in_thousands`: they are in ppm, so "5,200" beside "0.25" is no doubt."""
    marks = cells.decimal_marks(grid.values[code] for code in pd.unique(codes.ravel()))
    if in_thousands and len(marks) == 1 and not request.option("decimal"):
        request = replace(request, arguments=request.arguments | {"decimal": min(marks)})
    return Converter(grid, request, marks or (set() if grid.separator == ";" else {"."}))
