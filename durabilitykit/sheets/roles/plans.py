"""What has been decided about a table, and the two ways to decide: a preference, or the caller's word."""

import re
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..._checks import some
from ..files.grids import Grid
from ..request import Preference, Quantity, Request, Trust
from ..tables.column import Column, indices
from ..tables.headings import Table
from ..vocabulary import Meaning

# Words that make a column something other than a plain measurement.
ASIDE = ("nominal", "background", "rate", "remark", "fitted", "other", "extent", "thickness", "foreign unit")
# Words that say why a column of something else may follow the readings closely.
ALIKE_BY_NATURE = frozenset(["fitted", "nominal", "fractile", "quantity"])
How = Literal["values", "square", "middle", "thickness", "difference", "dates", "headings"]


class NotThere(Exception):
    """A table lacks the quantities that are this error's arguments; another table may have them."""


@dataclass(frozen=True)
class Source:
    """Where a key or an age comes from.

    how: the "values" of one column, or their "square"; the "middle" of two ends, or of a top and a
        "thickness"; the "difference" of two ages; the time between two "dates", of which one may be an
        argument; or the "headings" of the readings.
    factors: the size of each column's unit, where the cells have none of their own.
    """

    how: How
    columns: list[Column]
    factors: list[float | None] = field(default_factory=list)


def no_rows() -> np.ndarray:
    return np.zeros(0, dtype=int)


def without(rows: np.ndarray, *others: np.ndarray | list[int]) -> np.ndarray:
    unwanted = np.concatenate([[], *others]).astype(int)
    return rows[~np.isin(rows, unwanted)]


@dataclass
class Plan:
    table: Table
    request: Request
    readings: list[Column] = field(default_factory=list)
    trust: Trust | None = "named"
    is_by_place: bool = False  # the readings' headings name only a specimen, an age or a depth
    factors: list[float | None] = field(default_factory=list)
    names: list[str] = field(default_factory=list)  # what sets each column of readings apart
    are_repeats: bool = True  # and not specimens
    sources: dict[Quantity, Source] = field(default_factory=dict)
    labels: list[Column] = field(default_factory=list)
    doubts: list[tuple[list[Column], str]] = field(default_factory=list)
    # The rows, once rows.py has sorted them.
    rows: np.ndarray = field(default_factory=no_rows)  # those that are read
    naming: np.ndarray = field(default_factory=no_rows)  # those whose labels count
    sections: dict[int, str] = field(default_factory=dict)  # by row, a name for all below
    unproven: np.ndarray = field(default_factory=no_rows)  # left out as summaries, without proof
    odd: np.ndarray = field(default_factory=no_rows)  # read, though unlike the others
    # For the audit: what words claim of unread columns; which of those may differ between repeats; and
    # a number for each row that was read, which readings of one specimen and key share.
    claims: dict[Column, frozenset[str]] = field(default_factory=dict)
    incidental: list[Column] = field(default_factory=list)
    points: np.ndarray = field(default_factory=no_rows)

    @property
    def grid(self) -> Grid:
        return self.table.grid

    @property
    def keys(self) -> list[Column]:
        return [c for source in self.sources.values() if source.how != "headings" for c in source.columns]

    @property
    def spare(self) -> list[Column]:
        """The columns that have no role yet."""
        used = {*self.readings, *self.keys, *self.labels}
        return [column for column in self.table.columns if column not in used]

    def in_headings(self, quantity: Quantity | None) -> bool:
        return quantity in self.sources and self.sources[quantity].how == "headings"

    @property
    def has_keyed_headings(self) -> bool:
        """Whether the headings of the readings hold their depth, time or age."""
        return any(map(self.in_headings, self.sources))

    def codes(self, columns: list[Column]) -> np.ndarray:
        """Of these columns' cells, in the rows that are read."""
        return self.grid.codes[self.rows][:, indices(columns)]

    def named(self, quantity: Quantity | str) -> list[Column]:
        """The columns that the caller named. Raises NotThere if one is missing."""
        found = []
        columns = self.table.columns
        for wanted in self.request.listed(f"{quantity}_column"):
            text = " ".join(str(wanted).lower().split())
            if isinstance(wanted, str):
                hits = [column for column in columns if text in column.spellings]
                hits = hits or [column for column in columns if text in map(str.lower, column.tiers)]
            else:
                hits = [column for column in columns if column.number == wanted]
            if not hits:
                raise NotThere(quantity)
            found += hits
        return found

    def is_ambiguous(self, quantity: Quantity) -> bool:
        """Whether a name that the caller gave fits several columns."""
        return len(self.named(quantity)) > len(self.request.listed(f"{quantity}_column"))

    @property
    def title(self) -> Meaning | None:
        """The nearest title that says what the readings are, as "Depth (mm)" does."""
        reading = self.request.reading
        for title in reversed(self.table.titles):
            said = self.request.meaning(title)
            has_unit = said.contents if reading.unit_of else said.units[reading.dimension]
            announces = said.has(reading.name, reading.title) or (has_unit and not said.has(*ASIDE, "count"))
            if announces and not (re.search(r"\d\s*%", title) or said.has("nominal")):  # "Limit: 0.4 %"
                return said
        return None

    def doubt(self, about: list[Column], what: str, advice: str) -> None:
        self.doubts.append((about, f"{some(about)}: {what}; {advice}"))

    def doubt_choice(
        self, about: list[Column], what: str, quantity: Quantity | str, taken: list[Column]
    ) -> None:
        """Note a doubt, which naming the columns that were `taken` for the quantity would settle."""
        self.doubt(about, what, f"{argument(quantity, taken)} accepts that, or name other columns")

    def assume_unit(self, quantity: Quantity, columns: list[Column]) -> list[float | None]:
        unit = quantity.usual_unit
        self.doubt(columns, f"no unit, and read as {unit}", f'{quantity}_unit="{unit}" accepts that')
        return [quantity.units[unit]] * len(columns)

    def refusal(self, text: str) -> ValueError:
        return ValueError(f"{self.grid.place}: {text}")

    def choose_one(self, quantity: Quantity, columns: list[Column], otherwise: str = "") -> ValueError:
        return self.refusal(
            f"{some(columns)} could each be the {quantity}; choose one with {quantity}_column={otherwise}"
        )

    def factor(self, quantity: Quantity, column: Column, neighbours: list[Column]) -> float | None:
        """The size of a column's unit: the caller's, its heading's, or its neighbours'."""
        dimension = quantity.dimension
        given = self.request.factor(quantity)
        if given is None:
            return first_factor([each.said for each in (column, *neighbours)], dimension)
        if (stated := column.said.units[dimension]) and given not in stated:
            unit = self.request.option(f"{quantity}_unit")
            raise self.refusal(f"{quantity}_unit={unit!r} contradicts column {column.heading!r}")
        return given

    def source(self, quantity: Quantity, columns: list[Column], of_two: How = "middle") -> Source:
        factors = [self.factor(quantity, column, columns) for column in columns]
        of_one: How = "square" if columns[0].has("root") else "values"
        return Source(of_two if len(columns) == 2 else of_one, columns, factors)


def preferred(quantity: Quantity, columns: list[Column]) -> tuple[Trust | None, list[Column]]:
    """The columns that meet the quantity's first preference that any meets, and how far to trust them."""
    allowed = [column for column in columns if not any(map(column.fits, quantity.never))]
    by_name = Preference("its name", f"{quantity}, no qualifier or summary")
    for _, rule, trust in quantity.preferences or [by_name]:
        if found := [column for column in allowed if column.fits(rule)]:
            return trust, found
    return None, []


def candidates(quantity: Quantity, columns: list[Column]) -> list[Column]:
    """The columns that meet any of its preferences."""
    return [column for column in columns if preferred(quantity, [column])[1]]


def first_factor(around: list[Meaning], dimension: str) -> float | None:
    return next((said.factor(dimension) for said in around if said.units[dimension]), None)


def argument(quantity: Quantity | str, columns: list[Column]) -> str:
    numbers = [column.number for column in columns]
    return f"{quantity}_column={numbers[0] if len(numbers) == 1 else numbers}"
