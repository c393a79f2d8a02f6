"""What a reader is asked for: quantities, declared as data, and the caller's arguments."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from typing import Any, Literal, NamedTuple, TypedDict

from .. import _checks as check
from . import vocabulary
from .tables.column import unknown_words
from .vocabulary import Meaning

Trust = Literal["named", "likely", "weak", "doubtful"]  # a doubtful column is read with a warning
SURE = ("named", "likely")  # the kinds of trust that need no other sign


class Preference(NamedTuple):
    """One way in which a heading may stand for a quantity. See `Column.fits` for the form of a rule."""

    name: str
    rule: str
    trust: Trust = "named"


@dataclass(frozen=True, eq=False)
class Quantity:
    """Something that a column may hold.

    name: as in `<name>_column=` and `<name>_unit=`, and its name in the vocabulary.
    column: its column in the frame, whose values are in the unit of size 1.
    preferences: the surest first. By default, a heading that names it.
    words, units: those that the vocabulary lacks, as in ("speed",) and {"m/s": 1, "km/h": 1 / 3.6}.
    never: rules for columns that are not it. beside: the rule for what else may stand there in its unit.
    title: a word that announces it in a title, besides its name.
    usual_unit: assumed, with a warning, where a heading has no room for a unit.
    greatest: above this a value is refused. codes: values that may mean "no reading".
    unit_of: for a quantity that stays in the file's unit, that unit's name from a heading; or None.
    """

    name: str
    column: str
    dimension: str
    preferences: tuple[Preference, ...] = ()
    words: tuple[str, ...] = ()
    units: Mapping[str, float] = field(default_factory=dict)
    never: tuple[str, ...] = ()
    beside: str = ""
    title: str = ""
    usual_unit: str = ""
    greatest: float = float("inf")
    codes: tuple[float, ...] = (999, 9999)
    unit_of: Callable[[Meaning], str | None] | None = None

    def __post_init__(self) -> None:
        own = {self.name, f"{self.dimension} unit", f"{self.dimension} amount"}
        for rule in filter(None, [*self.never, self.beside, *(each.rule for each in self.preferences)]):
            if unknown := unknown_words(rule) - own:
                raise ValueError(f"{min(unknown)!r} in the rule {rule!r} is no known word or trait")

    def __str__(self) -> str:
        return self.name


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
    specimen_column: str | int | list[str | int] | None
    restarts: Literal["specimens", "replicates"]  # what it means where depths or times come again
    exposed_since: Any  # a year or a date, where the file has only that of each test
    tested_on: Any  # a year or a date, where the file has only that of each start
    day_first: bool  # in a date such as 01/02/2024
    cells: Mapping[str, str | list[str]]  # ranges by quantity, such as {"depth": "B2:F9"}


_CHOICES: dict[str, tuple[Any, ...]] = {
    "decimal": (".", ","),
    "censored": ("limit", "half"),
    "hidden": ("read", "skip"),
    "restarts": ("specimens", "replicates"),
    "day_first": (True, False),
}


@dataclass(frozen=True)
class Request:
    """arguments: the options, and each quantity's `_column` and `_unit`.

    reading: what was measured. key: where (a length) or when (a time), if anything.
    age: a time that the file may give for each series.
    """

    arguments: dict[str, Any]
    reading: Quantity
    key: Quantity | None = None
    age: Quantity | None = None

    def __post_init__(self) -> None:
        own = [f"{quantity}_{what}" for quantity in self.quantities for what in ("column", "unit")]
        for name, value in self.arguments.items():
            if name not in (*own, *Options.__annotations__):
                raise TypeError(f"unexpected argument {name!r}")
            if (known := _CHOICES.get(name)) and value not in (None, *known):
                raise ValueError(f"{name} = {value!r} must be {known[0]!r} or {known[1]!r}")

    def option(self, name: str) -> Any:
        return self.arguments.get(name)

    def listed(self, name: str) -> list[Any]:
        """An option that may be one value or several, as a list."""
        value = self.option(name)
        if value is None:
            return []
        return [value] if isinstance(value, str | Real) else list(value)

    def names(self, quantity: Quantity | str | None) -> bool:
        """Whether the caller named its column."""
        return self.option(f"{quantity}_column") is not None

    @cached_property
    def missing(self) -> set[str]:
        return {value if isinstance(value, str) else f"{value:.15g}" for value in self.listed("missing")}

    @property
    def quantities(self) -> list[Quantity]:
        return [quantity for quantity in (self.key, self.reading, self.age) if quantity]

    @property
    def is_profile(self) -> bool:
        """Whether the readings go by depth. Each specimen then has one series, and repeats are rare."""
        return self.key is not None and self.key.dimension == "length"

    @cached_property
    def named_headings(self) -> set[str]:
        named = [each for name in self.arguments if name.endswith("_column") for each in self.listed(name)]
        return {" ".join(each.lower().split()) for each in named if isinstance(each, str)}

    @cached_property
    def _own_words(self) -> vocabulary.Words:
        words = [(word, "quantity", each.name) for each in self.quantities for word in each.words]
        for each in self.quantities:
            words += [(unit, each.dimension, str(size)) for unit, size in each.units.items()]
        return tuple(words)

    def meaning(self, heading: str) -> Meaning:
        return vocabulary.meaning(heading, self._own_words)

    def factor(self, quantity: Quantity) -> float | None:
        """The size of the unit that the caller gave."""
        if (word := self.option(f"{quantity}_unit")) is None or quantity.unit_of:
            return None
        found = vocabulary.unit(str(word), self._own_words)
        if found and found[0] == quantity.dimension:
            return found[1]
        return quantity.units[check.choice(f"{quantity}_unit", word, list(quantity.units))]
