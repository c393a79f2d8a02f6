"""What the readers look for, as data: each quantity's unit, and the headings that may stand for it.

The words in the rules are kinds and names from sheets/vocabulary.csv, or traits of a column's cells;
sheets/tables/column.py lists those, and says how a rule reads. Any other word fails on import. The first
preference that some column meets chooses the column.
"""

from dataclasses import replace

from ..sheets import Preference, Quantity
from .units import chloride_unit

_LENGTHS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}
_TIMES = {"days": 4 / 1461, "hours": 1 / 8766, "weeks": 28 / 1461, "months": 1 / 12, "years": 1.0}
_DEEPEST_MM = 5000

_NOT_MEASURED = "nominal or background or rate or remark or count or fractile"
_SOMETHING_ELSE = "fitted or other or extent or thickness or foreign unit"
_NO_READING = ("dates", _NOT_MEASURED, "start, no amount", "spread, no mean")
_A_TIME = "time unit or time or age or date, no length unit or amount"


def _unless_named(name: str) -> tuple[str, ...]:
    """What rules a column of readings out, unless its heading names the quantity."""
    rules = ("no numbers", "index, no unit", f"{_SOMETHING_ELSE} or derived")
    return tuple(f"{rule}, no {name}" for rule in rules)


def _reading(name: str, *implied: Preference) -> tuple[Preference, ...]:
    return (
        Preference("its name", f"{name}, numbers, no {_SOMETHING_ELSE} or derived"),
        Preference("its name, as a thickness or a level", f"{name}, numbers, no fitted or other or derived"),
        *(each._replace(rule=f"{each.rule}, numbers, no fitted or other or derived") for each in implied),
        Preference("its minimum, say, or a fit of it", f"{name}, numbers", "doubtful"),
        Preference("its name over text, to be refused cell by cell", name, "weak"),
    )


_A_LENGTH = (
    Preference("a face or a mean, in a length", "mean or replicate, length unit", "likely"),
    Preference("any length but a position", "length unit, no slice or edge or symbol", "doubtful"),
)

CHLORIDE = Quantity(
    "chloride",
    "chloride",
    "content",
    _reading(
        "chloride",
        Preference("a result, or C", "result or measured or content symbol", "likely"),
        Preference("a share of cement or concrete", "content, basis", "likely"),
        Preference("a share of something", "content", "doubtful"),
    ),
    never=(
        *_NO_READING,
        *_unless_named("chloride"),
        "length unit, no content or amount or numbered",
        "logged, no chloride",
        "age or time, no amount or chloride",
        "label, no unknown words or content or chloride",  # "Reading no."
    ),
    unit_of=chloride_unit,
)

CARBONATION_DEPTH = Quantity(
    "depth",
    "depth_mm",
    "length",
    _reading(
        "depth",
        Preference(
            "the front, a result, or x", "carbonation or result or measured or depth symbol", "likely"
        ),
        *_A_LENGTH,
        Preference("the front's maximum, say", "carbonation", "doubtful"),
    ),
    units=_LENGTHS,
    never=(
        *_NO_READING,
        *_unless_named("depth or carbonation"),
        _A_TIME,
        "chloride or root or cover",
        "content, no length unit",
        "counter, no length unit or unknown words or depth",
    ),
    beside="length unit, cover or chloride",
    title="carbonation",
    usual_unit="mm",
    greatest=_DEEPEST_MM,
)

COVER = Quantity(
    "cover",
    "cover_mm",
    "length",
    _reading(
        "cover",
        Preference("a depth, a result, or c", "depth or result or measured or content symbol", "likely"),
        *_A_LENGTH,
    ),
    units=_LENGTHS,
    never=(
        *_NO_READING,
        *_unless_named("cover"),
        _A_TIME,
        "chloride or root or carbonation",
        "content, no length unit",
        "counter, no length unit or unknown words or cover",
    ),
    beside="carbonation or slice or edge or depth symbol or chloride",
    greatest=_DEEPEST_MM,
    codes=(0, 999, 9999),
)

SLICE_DEPTH = Quantity(
    "depth",
    "depth_mm",
    "length",
    (
        Preference("a depth", f"depth, numbers, no {_NOT_MEASURED} or {_SOMETHING_ELSE} or spread"),
        Preference("a nominal depth, say", "depth, numbers, no other"),
        Preference("a slice or x, in a length", "slice or depth symbol, length unit, no depth", "likely"),
        Preference("an end or the middle", "edge, no unknown words or depth or slice", "likely"),
        Preference(
            "a start or an end, in a length", "start or end, length unit, no unknown words or depth", "likely"
        ),
        Preference("a slice or x", "slice or depth symbol, no depth", "weak"),
        Preference("any length, or a depth of something else", "length unit or depth, numbers", "doubtful"),
        Preference("a depth over text, to be refused cell by cell", "depth", "weak"),
    ),
    units=_LENGTHS,
    never=(
        "numbered or content or length amount or cover or carbonation or rate or remark",
        "time unit, no amount",
        "no depth or numbers",
        f"{_NOT_MEASURED} or {_SOMETHING_ELSE} or spread or chloride or date, no depth",
    ),
    beside="length unit, cover or carbonation or slice or edge or end or chloride",
    greatest=_DEEPEST_MM,
)

# An exposure beats a plain time, which beats an age. Dates beat whatever is weak or doubtful.
_TIME = (
    Preference("an exposure", "exposure or carbonation, time or time unit, no age"),
    Preference("a plain time", "time or time symbol, time unit, no age or unknown words", "likely"),
    Preference("a time of something", "time or time symbol, time unit, no age", "likely"),
    Preference("a unit alone", "time unit, no age or unknown words", "likely"),
    Preference("an age under exposure", "age, exposure, varies", "weak"),
    Preference("an age", "age", "weak"),
    Preference("a plain time without a unit", "time or time symbol, no unknown words", "weak"),
    Preference("a time of something without a unit", "time or time symbol", "weak"),
    Preference("an exposure without a unit", "exposure", "weak"),
    Preference("anything in a unit of time", "time unit", "doubtful"),
)

TIME = Quantity(
    "time",
    "time_years",
    "time",
    (
        *(Preference(name, f"{rule}, no root", trust) for name, rule, trust in _TIME),
        *(Preference(f"the root of {name}", rule, "weak") for name, rule, _ in _TIME),
    ),
    units=_TIMES,
    never=(
        "no numbers",
        "numbered or calendar years or time amount or length unit or date or chloride",
        "content, no time unit",
        f"{_NOT_MEASURED} or {_SOMETHING_ELSE} or preparation or summary",
        "start or built, age",
        "start or built, no exposure",
    ),
    beside="time unit, age or root",
)

AGE = replace(TIME, name="age", column="age_years", usual_unit="years")
