"""A column of a table, and the traits by which rules know it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..arithmetic import counts
from ..vocabulary import Meaning, known_tags, meaning

_POWER = (
    r"(?<![\d.,])10\s*(\^|\*\*|[⁻¹²³⁴⁵⁶]|[-−]\d\s*[%)])|(\b1|[(\[])[eE][-+]?\d|(\bx|[×*·])\s*10+\b|\b1/10+\b"
)
_STEP = r"[(\[]\s*(0[.,]0*1|10+)\s*[^\d\s.,–-]"  # as in "(0.1 mm)"


def _parts(rule: str) -> list[tuple[bool, list[str]]]:
    """For each part of a rule, whether it starts with "no", and its words."""
    return [(part.startswith("no "), part.removeprefix("no ").split(" or ")) for part in rule.split(", ")]


@dataclass(frozen=True, eq=False)
class Column:
    """name: for messages. tiers: its headings from the top down. said: what they mean."""

    index: int
    number: int
    name: str
    tiers: tuple[str, ...]
    said: Meaning
    kind: str  # of most of its cells; one of `_KINDS`
    sample: np.ndarray  # its first numbers, roughly
    is_shared: bool  # one of its headings spans its neighbours too
    is_numbered: bool  # its lowest heading is a number
    is_lettered: bool  # its heading is one of a row of letters, and so no symbol
    has_units_in_cells: bool  # as in "40 mm"

    @cached_property
    def traits(self) -> frozenset[str]:
        """The kinds and names of its words, the kind of its cells, and those of `_TRAITS` that it has."""
        said = self.said
        tags = said.tags - {"depth symbol", "content symbol"} if self.is_lettered else said.tags
        found = [name for name, holds in _TRAITS.items() if holds(self)]
        return tags.union([self.kind], found, (f"{dimension} amount" for dimension in said.amounts))

    def has(self, *traits: str) -> bool:
        return not self.traits.isdisjoint(traits)

    def fits(self, rule: str) -> bool:
        """Whether each part of a rule such as "time or age, time unit, no root or fitted" holds."""
        return all(self.has(*words) != is_denied for is_denied, words in _parts(rule))

    @property
    def heading(self) -> str:
        return " ".join(self.tiers)

    @property
    def spellings(self) -> set[str]:
        """How a caller may name it: "depth mm" or "depth (mm)" where the unit has a row of its own."""
        bracketed = " ".join([*self.tiers[:1], *(f"({tier.strip('()[]')})" for tier in self.tiers[1:])])
        return {self.heading.lower(), bracketed.lower()}

    @cached_property
    def unit(self) -> frozenset[object]:
        """All that its heading says of a unit, to compare with another's."""
        said = self.said
        sizes = [(dimension, size) for dimension, found in said.units.items() for size in found]
        if self.is_numbered:  # they are those of its numbered heading
            sizes = []
        return frozenset([*sizes, *said.contents, *said.bases, *said.tags & {"foreign unit"}])

    @property
    def is_named(self) -> bool:
        """Whether its heading holds a name: any word that is no measure and no unit."""
        return self.has("unknown words", "label") or (self.is_shared and not meaning(self.tiers[-1]).tags)

    def is_scaled(self, has_amount: bool) -> bool:
        """Whether its unit has a power or a factor. With `has_amount`, "(10 years)" is an age."""
        factor = re.search(_POWER if has_amount else f"{_POWER}|{_STEP}", self.heading)
        return bool(factor) or self.said.has_power

    def __str__(self) -> str:
        return self.name


def _is_counting(column: Column) -> bool:
    return len(column.sample) > 2 and counts(column.sample)


def _holds_calendar_years(column: Column) -> bool:
    said, sample = column.said, column.sample
    in_years = said.has("time unit", "date", "event", "time", "age") and said.factor("time") in (None, 1)
    return bool(in_years and len(sample) and np.all((sample > 1700) & (sample < 2200)))


_KINDS = {"blank", "numbers", "text", "dates"}
_TRAITS: dict[str, Callable[[Column], Any]] = {
    "unit": lambda column: column.said.has_unit,
    "content": lambda column: column.said.contents,
    "basis": lambda column: column.said.bases - {"foreign"},
    "amount": lambda column: column.said.amounts,
    "unknown words": lambda column: column.said.unknown,
    "other words": lambda column: not column.said.only_identifiers,  # than the like of 3, B or II
    "derived": lambda column: column.said.has("least", "greatest", "median"),
    "shared": lambda column: column.is_shared,
    "numbered": lambda column: column.is_numbered,
    "units in cells": lambda column: column.has_units_in_cells,
    "varies": lambda column: len(column.sample) < 2 or np.ptp(column.sample),
    "counting": _is_counting,
    "index": lambda column: _is_counting(column) and column.sample[1] - column.sample[0] == 1,
    "calendar years": _holds_calendar_years,
}


def unknown_words(rule: str) -> set[str]:
    """Those that no column can have, so that "no" before one would always hold."""
    used = {word for _, words in _parts(rule) for word in words}
    return used - known_tags() - _KINDS - _TRAITS.keys()


def having(columns: list[Column], *traits: str) -> list[Column]:
    """Those with any of the traits."""
    return [column for column in columns if column.has(*traits)]


def lacking(columns: list[Column], *traits: str) -> list[Column]:
    """Those with none of the traits."""
    return [column for column in columns if not column.has(*traits)]


def all_have(columns: list[Column], *traits: str) -> bool:
    """Whether each has one of the traits."""
    return not lacking(columns, *traits)


def indices(columns: list[Column]) -> list[int]:
    return [column.index for column in columns]


def alike(columns: list[Column], within: float) -> bool:
    """Whether their numbers are of one size, to a factor of `within`."""
    sizes = [np.abs(column.sample).mean() for column in columns if len(column.sample)]
    return not sizes or max(sizes) <= within * min(sizes)


def is_mean_of(column: Column, columns: list[Column]) -> bool:
    """Row by row, to the rounding of whole numbers."""
    sample = column.sample
    others = [other.sample for other in columns]
    if len(others) < 2 or set(map(len, others)) != {len(sample)}:
        return False
    means = np.mean(others, axis=0)
    return bool(np.all(np.abs(means - sample) <= np.minimum(0.5, 0.06 * means) + 1e-9))
