"""The account that a reader gives of what it did."""

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from .._checks import some
from .files.grids import Grid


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
    _grid: Grid
    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, list[int]] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    # By heading, a text for each reading, from the columns that may name its place
    _labels: dict[str, np.ndarray] = field(default_factory=dict, compare=False)

    def _doubt(self, text: str) -> None:
        if (doubt := f"{self._grid.place}: {text}") not in self.doubts:
            self.doubts.append(doubt)

    def _doubt_rows(self, grid: Grid, rows: np.ndarray, text: str) -> None:
        """`text` may hold {rows}, for their numbers as an argument."""
        if len(rows):
            self._doubt(f"{grid.name_rows(rows)}: {text.replace('{rows}', grid.as_argument(rows))}")
            grid.roles[rows] = Role.DOUBT

    def _leave_out(self, grid: Grid, rows: np.ndarray, reason: str) -> None:
        if len(rows):
            grid.mark(Role.LEFT_OUT, rows)
            if grid.is_turned:
                reason += ", once transposed"
            self.left_out[reason] = sorted({*self.left_out.get(reason, []), *grid.row_numbers[rows].tolist()})

    def _origin(self) -> str:
        return f"From {self.source}" + (f", sheet {self.sheet!r}" if self.sheet else "")

    def _notes(self) -> list[str]:
        units = "; ".join(f"{name} {unit}" for name, unit in self.units.items())
        left_out = [f"Left out, {why}: rows {some(rows)}." for why, rows in self.left_out.items()]
        return [f"Units: {units}.", *left_out]

    def __repr__(self) -> str:
        columns = [f"{heading}: {role}" for heading, role in self.columns.items()]
        doubts = [f"Doubt: {doubt}" for doubt in self.doubts]
        return "\n".join([self._origin(), some(columns, "\n"), *self._notes(), *doubts])
