"""How well a column's heading fits a quantity: its rank. Lower is surer, and None is no fit.

0 names the quantity; 1 is a general word or a symbol; 2 is implied by its place. From DOUBTFUL up,
a column is read only for want of a better one, and with a warning.
"""

import re

import numpy as np

from .cells import DATE, NUMBER
from .plans import NotThere
from .request import Request
from .tables import Column, Table
from .vocabulary import Meaning, meaning

DOUBTFUL, NO_NUMBERS = 3, 5
NEVER = ("nominal", "background", "rate", "remark", "count", "fractile")
ELSE = (*NEVER, "fitted", "other", "extent", "thickness", "foreign unit")  # unless the quantity is named


def is_derived(said: Meaning) -> bool:
    """An SD or a maximum, say; but "mean ± SD" holds the mean."""
    return said.has("least", "greatest", "median") or (said.has("spread") and not said.has("mean"))


def _has_symbol(table: Table, column: Column, symbol: str) -> bool:
    """Not where "C" or "D" is one of a row of letters."""
    own = column.heading.lower()
    if len(own) != 1:
        return column.said.has(symbol)
    neighbours = {chr(ord(own) - 1), chr(ord(own) + 1)}
    return column.said.has(symbol) and not any(other.heading.lower() in neighbours for other in table.columns)


def _of_chloride(table: Table, column: Column) -> float | None:
    said = column.said
    if said.has("chloride"):
        is_a_depth = said.units["length"] and not (said.contents or said.amounts or column.is_numbered)
        return None if is_a_depth else 0
    if said.has("co2") or (said.has("age", "time") and not said.amounts):
        return None
    if said.units["length"] and not said.contents:
        return None
    if said.has("result", "measured") or _has_symbol(table, column, "content symbol"):
        is_a_counter = said.has("label") and not said.unknown and not said.contents  # "Reading no."
        return None if is_a_counter else 1
    if said.contents:
        return 2 if said.bases - {"foreign"} else DOUBTFUL
    return None


def _of_length(table: Table, column: Column, quantity: str) -> float | None:
    """For a carbonation depth or a cover."""
    said = column.said
    is_length = said.has("length unit")
    is_time = said.has("time unit", "time", "age", "date") and not is_length and not said.amounts
    if (
        is_time
        or said.contents
        or said.has("chloride", "root", "cover" if quantity == "depth" else "carbonation")
    ):
        return None
    if said.has(quantity):
        return 0
    if said.has("counter") and not is_length and not said.unknown:  # "Reading no."
        return None
    symbol = "depth symbol" if quantity == "depth" else "content symbol"
    if said.has("carbonation", "depth", "result", "measured") or _has_symbol(table, column, symbol):
        return 1
    if is_length and said.has("mean", "replicate"):
        return 1
    is_a_position = said.has("slice", "edge", "symbol")
    return DOUBTFUL if is_length and not is_a_position else None


def reading_rank(table: Table, column: Column, quantity: str) -> float | None:
    said = column.said
    is_initial = said.has("start") and not said.amounts
    if column.kind == DATE or said.has(*NEVER) or is_initial or (said.has("spread") and is_derived(said)):
        return None
    rank = _of_chloride(table, column) if quantity == "chloride" else _of_length(table, column, quantity)
    if rank is None:
        return None
    if column.kind != NUMBER:
        return NO_NUMBERS if rank == 0 else None
    if rank and column.is_index and not said.has_unit:
        return None
    if said.has(*ELSE) or is_derived(said):
        if not said.has(quantity, "carbonation"):
            return None
        # "Cover thickness" is the cover. "Minimum cover" may be, if nothing else is.
        return DOUBTFUL + 0.5 if said.has("fitted", "other") or is_derived(said) else rank + 0.8
    return rank + 0.5 * said.has("mean")


def depth_rank(table: Table, column: Column) -> float | None:
    """For the depth of a chloride reading."""
    said = column.said
    is_time = said.has("time unit") and not said.amounts
    if column.is_numbered or is_time or said.contents or "length" in said.amounts:
        return None
    if said.has("cover", "carbonation", "rate", "remark"):
        return None
    if said.has("depth"):
        if column.kind != NUMBER:
            return NO_NUMBERS
        return DOUBTFUL if said.has("other") else 0.8 * said.has(*ELSE, "spread")
    if column.kind != NUMBER or said.has(*ELSE, "spread", "chloride", "date"):
        return None
    if said.has("slice") or _has_symbol(table, column, "depth symbol"):
        return 1 if said.has("length unit") else 2.5
    if said.has("edge") and not said.unknown:
        return 2
    if said.has("length unit"):
        return 2 if said.has("start", "end") and not said.unknown else DOUBTFUL
    return None


def holds_years(column: Column) -> bool:
    """Whether its numbers are calendar years."""
    if column.kind != NUMBER or not len(column.sample) or column.said.factor("time") not in (None, 1.0):
        return False
    about_time = column.said.has("time unit", "date", "event", "time", "age")
    return about_time and bool(np.all((column.sample > 1700) & (column.sample < 2200)))


def time_rank(table: Table, column: Column) -> float | None:
    """For a time of exposure, which beats a plain time, which beats an age. A root comes last."""
    said = column.said
    has_unit = said.has("time unit")
    if column.is_numbered or column.kind != NUMBER or holds_years(column) or "time" in said.amounts:
        return None
    if said.contents or said.has(*ELSE, "curing", "length unit", "summary", "date", "chloride"):
        return None
    if said.has("start", "built") and (said.has("age") or not said.has("exposure")):  # the age at the start
        return None
    if said.has("age"):
        rank = 1.5 if said.has("exposure") and column.varies else 2.0
    elif said.has("exposure") or (said.has("carbonation") and (has_unit or said.has("time"))):
        rank = 0 if has_unit or said.has("time") else 2.4
    elif said.has("time", "time symbol"):
        rank = (1 if has_unit else 2.2) + 0.1 * bool(said.unknown)
    elif has_unit:
        rank = DOUBTFUL if said.unknown else 1.2
    else:
        return None
    return rank + 3.5 * said.has("root")


def best(ranks: dict[Column, float | None]) -> tuple[float, list[Column]]:
    """The surest rank, and the columns that have it."""
    rank = min((each for each in ranks.values() if each is not None), default=np.inf)
    return rank, [column for column, each in ranks.items() if each == rank]


def named(table: Table, request: Request, name: str) -> list[Column] | None:
    """The columns that the caller named; None if none was. Raises NotThere if one is missing."""
    if request.option(f"{name}_column") is None:
        return None
    found = []
    for wanted in request.listed(f"{name}_column"):
        if isinstance(wanted, str):
            text = " ".join(wanted.lower().split())
            hits = [column for column in table.columns if text in column.spellings]
            hits = hits or [column for column in table.columns if text in map(str.lower, column.tiers)]
        else:
            hits = [column for column in table.columns if column.number == wanted]
        if not hits:
            raise NotThere(name)
        found += hits
    return found


def title_for(table: Table, quantity: str) -> Meaning | None:
    """The nearest title that says what the numbers are, as "Carbonation depth (mm)" does."""
    for title in reversed(table.titles):
        said = meaning(title)
        names_it = said.has(quantity) or (quantity == "depth" and said.has("carbonation"))
        has_unit = said.contents if quantity == "chloride" else said.units["length"]
        states_a_value = re.search(r"\d\s*%", title) or said.has("nominal")  # "Limit: 0.4 % of cement"
        if (names_it or (has_unit and not said.has(*ELSE))) and not states_a_value:
            return said
    return None


def alike(columns: list[Column], within: float) -> bool:
    """Whether their numbers are of one size, to a factor of `within`."""
    sizes = [np.mean(np.abs(column.sample)) for column in columns if len(column.sample)]
    return not sizes or bool(max(sizes) <= within * min(sizes))


def is_mean_of(column: Column, others: list[Column]) -> bool:
    """Row by row, to the rounding of whole numbers."""
    if len(others) < 2 or {len(other.sample) for other in others} != {len(column.sample)}:
        return False
    means = np.mean([other.sample for other in others], axis=0)
    return bool(np.all(np.abs(means - column.sample) <= np.minimum(0.5, 0.06 * means) + 1e-9))
