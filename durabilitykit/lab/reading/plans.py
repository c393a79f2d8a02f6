"""What has been decided about a table's columns."""

from dataclasses import dataclass, field
from typing import Literal

from .request import DIMENSIONS, Request
from .tables import Column, Table


class NotThere(Exception):
    """A table lacks the quantities that are this error's arguments; another table may have them."""


@dataclass(frozen=True)
class Source:
    """Where a depth, a time or an age comes from.

    how: the "values" of one column, or their "square"; the "middle" of two ends, or of a top and a
        "thickness"; the time between two "dates", of which one may be an argument; or the "headings"
        of the readings.
    factors: to millimetres or years for each column, where the cells have no unit of their own.
    """

    how: Literal["values", "square", "middle", "thickness", "dates", "headings"]
    columns: list[Column]
    factors: list[float | None] = field(default_factory=list)


@dataclass
class Plan:
    """rank: how sure the readings are. names: the specimen that each of their columns stands for, or ""."""

    table: Table
    request: Request
    readings: list[Column] = field(default_factory=list)
    rank: float = 0
    factors: list[float | None] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    sources: dict[str, Source] = field(default_factory=dict)
    labels: list[Column] = field(default_factory=list)
    doubts: list[tuple[list[Column], str]] = field(default_factory=list)

    @property
    def keys(self) -> list[Column]:
        return [c for source in self.sources.values() if source.how != "headings" for c in source.columns]

    @property
    def spare(self) -> list[Column]:
        """The columns that have no role yet."""
        used = {*self.readings, *self.keys, *self.labels}
        return [column for column in self.table.columns if column not in used]

    def in_headings(self, quantity: str | None) -> bool:
        return quantity in self.sources and self.sources[quantity].how == "headings"

    def doubt(self, about: list[Column], what: str, quantity: str, taken: list[Column]) -> None:
        """Note a doubt, which naming the columns that were `taken` for the quantity would settle."""
        numbers = [column.number for column in taken]
        advice = f"{quantity}_column={numbers[0] if len(numbers) == 1 else numbers} accepts that"
        self.doubts.append((about, f"{listed(about)}: {what}; {advice}, or name other columns"))

    def choose_one(self, quantity: str, columns: list[Column], otherwise: str = "") -> ValueError:
        return ValueError(
            f"{self.table.grid.place}: {listed(columns)} could each be the {quantity}; "
            f"choose one with {quantity}_column={otherwise}"
        )

    def factor(self, quantity: str, column: Column, *neighbours: Column) -> float | None:
        """From a column's unit to millimetres or years: the caller's, its heading's, or its neighbours'."""
        dimension = DIMENSIONS[quantity]
        stated, given = column.said.units[dimension], self.request.factor(quantity)
        if given is None:
            with_unit = [each for each in (column, *neighbours) if each.said.units[dimension]]
            return with_unit[0].said.factor(dimension) if with_unit else None
        if stated and given not in stated:
            argument = f"{quantity}_unit={self.request.option(f'{quantity}_unit')!r}"
            raise ValueError(f"{self.table.grid.place}: {argument} contradicts column {column.heading!r}")
        return given

    def source(self, quantity: str, columns: list[Column]) -> Source:
        """One column of values, or the two ends of a slice."""
        factors = [self.factor(quantity, column, *columns) for column in columns]
        if len(columns) == 2:
            return Source("middle", columns, factors)
        return Source("square" if columns[0].said.has("root") else "values", columns, factors)


def listed(columns: list[Column]) -> str:
    more = f" and {len(columns) - 12} more" if len(columns) > 12 else ""
    return ", ".join(map(str, columns[:12])) + more
