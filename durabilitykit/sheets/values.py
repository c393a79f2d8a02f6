"""Cells as numbers in their quantity's unit, or an error that says which cell stands in the way."""

import datetime
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from .._shared import DAYS_PER_YEAR
from . import vocabulary
from .files import cells
from .files.cells import Cell
from .request import Quantity
from .roles.plans import Plan
from .tables.column import Column

_INCH_MM = 25.4
_DAY_AND_MONTH = re.compile(r"\d[-. ]+[^\W\d]{3}|[^\W\d]{3}[-. ]+\d")
_MADE_A_DATE = "(a spreadsheet may have made a date of a slice); format the column as text and type it again"


class _Skippable(ValueError):
    """A fault in a cell, where leaving its row out is a fair way round it."""


class Converter:
    """For the cells of one plan. marks: the decimal marks that they use. decimal: the one settled on."""

    def __init__(self, plan: Plan) -> None:
        self.grid, self.request = plan.grid, plan.request
        _, distinct = plan.grid.distinct(plan.codes(plan.readings + plan.keys))
        seen = cells.decimal_marks(distinct)
        self.marks = seen or (set() if plan.grid.separator == ";" else {"."})
        self.decimal = plan.request.option("decimal")
        if (
            "ppm" in plan.readings[0].said.contents and len(seen) == 1
        ):  # "5,200" beside "0.25" is then no doubt
            self.decimal = self.decimal or min(seen)

    def _not_a_number(self, cell: str, quantity: Quantity) -> ValueError:
        if cell.startswith("="):
            advice = "open the file in a spreadsheet and save it first"
            return ValueError(f"is not a number, but a formula that was never calculated; {advice}")
        if self._may_be_slice(quantity) and (cells.kind(cell) == cells.DATE or _DAY_AND_MONTH.search(cell)):
            return ValueError(f"is not a number {_MADE_A_DATE}")
        return _Skippable("is not a number; correct it, or pass missing=")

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
        ends = [cells.number(text, self.decimal, self.marks) for text in texts]
        if parts.bound:
            ends = [self._censored(ends[0], parts.bound, quantity)]
        return ends, factor

    def number(self, cell: Cell, quantity: Quantity, factor: float | None) -> float:
        """A slice gives its middle, and a limit such as "<0.01" what `censored` says."""
        ends, factor = self._ends(cell, quantity, factor) if isinstance(cell, str) else ([cell], factor)
        usual = next(iter(quantity.units), "")
        if factor is None:
            raise ValueError(
                f'has no clear unit; add it to the header, or pass it, as in {quantity}_unit="{usual}"'
            )
        if not 0 <= ends[0] <= ends[-1] < np.inf:
            raise _Skippable("is negative, infinite or a slice that runs backwards; correct it")
        value = (ends[0] + ends[-1]) / 2 * factor
        if value > quantity.greatest:
            if self._may_be_slice(quantity) and 20_000 < ends[0] < 70_000:  # a date's serial number
                raise ValueError(f"is too deep {_MADE_A_DATE}")
            raise _Skippable(f"is {value:g} {usual}, which is too large; check the unit, or correct it")
        return value

    def _censored(self, limit: float, bound: str, quantity: Quantity) -> float:
        if quantity != self.request.reading:
            raise _Skippable("is a limit, not a number; correct it")
        if (rule := self.request.option("censored")) is None:
            half = ', or at half of it with censored="half"' if bound == "<" else ""
            raise _Skippable(
                f'is a limit, and to drop it biases the result. Keep it with censored="limit"{half}'
            )
        return limit / 2 if rule == "half" and bound == "<" else limit

    def numbers(
        self, rows: np.ndarray, column: Column, quantity: Quantity, factor: float | None
    ) -> np.ndarray:
        """NaN for a blank reading, or for a text that stands for none."""
        missing = self.request.missing | ({""} if quantity == self.request.reading else set())
        return self._each(rows, column, missing, lambda cell: self.number(cell, quantity, factor))

    def days(self, rows: np.ndarray, column: Column, day_first: bool | None) -> np.ndarray:
        """Dates or calendar years, as days from one origin."""
        return self._each(rows, column, self.request.missing, lambda cell: as_days(cell, day_first))

    def _each(
        self, rows: np.ndarray, column: Column, missing: set[str], convert: Callable[[Cell], float]
    ) -> np.ndarray:
        """Convert each different cell once. A refusal names the first fault, and lists those like it."""
        where, distinct = self.grid.distinct(self.grid.codes[rows, column.index])
        numbers = np.full(len(distinct), np.nan)
        faults = {}
        for i, cell in enumerate(distinct):
            if missing and cells.text_of(cell) in missing:
                continue
            try:
                numbers[i] = convert(cell)
            except ValueError as error:
                faults[i] = error
                if not isinstance(error, _Skippable) or len(faults) > 200:
                    break
        if not faults:
            return numbers[where]
        bad = rows[np.isin(where, list(faults))]
        first = faults[min(faults)]
        texts = [cells.text_of(distinct[i])[:60] for i in faults if faults[i].args == first.args]
        why = str(first).replace("missing=", f"missing={sorted(self.request.missing) + texts}")
        if isinstance(first, _Skippable):
            why += f", or leave it out with skip_rows={self.grid.as_argument(bad)}"
        raise self.refuse(bad[0], column, why)

    def refuse(self, row: int, column: Column, why: str) -> ValueError:
        name = repr(column.heading) if column.tiers else f"number {column.number}"
        across = "row" if self.grid.is_turned else "column"
        place = f"{self.grid.place}, {self.grid.name_rows([row])}, {across} {name}"
        return ValueError(f"{place}: {self.grid.text(row, column.index)[:60]!r} {why}")


def bounds(plan: Plan) -> np.ndarray:
    """For each reading, "<", ">" or nothing."""
    codes = plan.codes(plan.readings)
    where, distinct = plan.grid.distinct(codes)
    signs = {"<": "<", "≤": "<", ">": ">", "≥": ">"}
    found = [signs.get(cells.text_of(cell)[:1], "") for cell in distinct]
    return np.array(found, dtype=object)[where].reshape(codes.shape)


def as_days(moment: Any, day_first: bool | None) -> float:
    """A date, or a calendar year such as 1995 or 1995.5, as days since the start of 2000."""
    if not isinstance(moment, datetime.date):
        cell = moment if isinstance(moment, str) else float(moment)
        if cells.kind(cell) == cells.NUMBER and 1700 < (year := cells.rough(cell)) < 2200:
            return (year - 2000) * DAYS_PER_YEAR
        moment = cells.date(cell, day_first)
    return moment.toordinal() - datetime.date(2000, 1, 1).toordinal()
