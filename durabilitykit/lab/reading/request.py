"""What a reader is asked for, and the account that it gives of what it did."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, Literal, TypedDict

import numpy as np

from ... import _checks as check
from . import vocabulary
from .grids import Grid

Column = str | int | list[str | int] | None
COLUMNS = {
    "depth": "depth_mm",
    "time": "time_years",
    "age": "age_years",
    "cover": "cover_mm",
    "chloride": "chloride",
}
DIMENSIONS = {"depth": "length", "cover": "length", "time": "time", "age": "time"}


class Options(TypedDict, total=False):
    """What every reader also takes."""

    sheet: str  # the sheet's name, where several hold readings
    encoding: str  # of a text file, such as "cp1250"
    decimal: str  # "." or ",", where the file leaves it open
    missing: Collection[str]  # texts that stand for no reading, such as ["n.d."]
    censored: Literal["limit", "half"]  # keep "<0.01" as 0.01 or 0.005; ">80" is 80 either way
    skip_rows: Collection[int]  # row numbers, as an editor or a spreadsheet shows them
    keep_rows: Collection[int]  # rows that are readings, whatever they look like
    hidden: Literal["read", "skip"]  # a workbook's hidden rows and columns
    specimen_column: Column
    restarts: Literal["specimens", "replicates"]  # what it means where depths or times start again
    exposed_since: Any  # a year or a date, where the file has only that of each test
    tested_on: Any  # a year or a date, where the file has only that of each start
    day_first: bool  # in a date such as 01/02/2024
    cells: Mapping[str, str | list[str]]  # ranges by quantity, such as {"cover": "B2:F9"}


_CHOICES: dict[str, tuple[Any, ...]] = {
    "decimal": (".", ","),
    "censored": ("limit", "half"),
    "hidden": ("read", "skip"),
    "restarts": ("specimens", "replicates"),
    "day_first": (True, False),
}


@dataclass(frozen=True)
class Request:
    """reading: the measured quantity. key: the one that says where or when, if any."""

    reading: str
    key: str | None
    arguments: dict[str, Any]  # the options, and each quantity's `_column` and `_unit`

    def __post_init__(self) -> None:
        for name, known in _CHOICES.items():
            if self.arguments.get(name) not in (None, *known):
                raise ValueError(f"{name} = {self.arguments[name]!r} must be {known[0]!r} or {known[1]!r}")

    def option(self, name: str) -> Any:
        return self.arguments.get(name)

    def listed(self, name: str) -> list[Any]:
        """An option that may be one value or several, as a list."""
        value = self.arguments.get(name)
        return [] if value is None else [value] if isinstance(value, str | int | float) else list(value)

    @property
    def missing(self) -> set[str]:
        return {value if isinstance(value, str) else f"{value:.15g}" for value in self.listed("missing")}

    @property
    def quantities(self) -> list[str]:
        return [name for name in (self.key, self.reading) if name] + ["age"] * (self.reading == "chloride")

    @property
    def named_headings(self) -> set[str]:
        named = [each for name in self.arguments if name.endswith("_column") for each in self.listed(name)]
        return {" ".join(each.lower().split()) for each in named if isinstance(each, str)}

    def factor(self, quantity: str) -> float | None:
        """From the unit that the caller gave to millimetres or years."""
        if (word := self.option(f"{quantity}_unit")) is None or quantity not in DIMENSIONS:
            return None
        found = vocabulary.unit(str(word))
        if not found or found[0] != DIMENSIONS[quantity]:
            usual = {"length": "mm cm m in", "time": "hours days weeks months years"}[DIMENSIONS[quantity]]
            found = vocabulary.unit(check.choice(f"{quantity}_unit", word, usual.split()))
        return found[1] if found else None


class Role(IntEnum):
    """What a cell was taken for."""

    UNUSED = 0
    HEADING = 1
    READING = 2
    WHERE_OR_WHEN = 3
    SPECIMEN = 4
    LEFT_OUT = 5
    DOUBT = 6


@dataclass(repr=False)
class Account:
    """How a file was read.

    columns: what each heading was taken for. units: each quantity's, as the file or the caller gave it.
    left_out: by reason, the numbers of rows that were not read. doubts: the warnings.
    """

    source: str
    sheet: str | None
    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, list[int]] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    _grid: Grid | None = None

    def _doubt(self, grid: Grid, text: str) -> None:
        if (doubt := f"{grid.place}: {text}") not in self.doubts:
            self.doubts.append(doubt)

    def _leave_out(self, grid: Grid, rows: Any, reason: str, role: Role = Role.LEFT_OUT) -> None:
        if len(rows := np.asarray(rows, dtype=int)):
            grid.roles[rows] = np.where(grid.roles[rows] == Role.UNUSED, role, grid.roles[rows])
            if grid.is_turned:
                reason += ", once transposed"
            self.left_out[reason] = sorted({*self.left_out.get(reason, []), *grid.row_numbers[rows].tolist()})

    def _origin(self) -> str:
        return f"From {self.source}" + (f", sheet {self.sheet!r}" if self.sheet else "")

    def _notes(self) -> list[str]:
        units = "; ".join(f"{name} {unit}" for name, unit in self.units.items())
        return [f"Units: {units}."] + [
            f"Left out, {why}: rows {_some(rows)}." for why, rows in self.left_out.items()
        ]

    def __repr__(self) -> str:
        columns = [f"{heading}: {role}" for heading, role in self.columns.items()]
        doubts = [f"Doubt: {doubt}" for doubt in self.doubts]
        return "\n".join([self._origin(), _some(columns, "\n"), *self._notes(), *doubts])


def _some(entries: list[Any], between: str = ", ") -> str:
    more = [f"and {len(entries) - 20} more"] if len(entries) > 20 else []
    return between.join([*map(str, entries[:20]), *more])
