"""The column that gives the time of exposure, or the dates that do."""

import numpy as np

from ..._checks import some
from ..request import SURE, Quantity
from ..tables.column import Column, having, lacking
from .plans import Plan, Source, argument, candidates, preferred


def _dated(columns: list[Column]) -> list[Column]:
    return having(columns, "dates", "calendar years")


def _dates_given(plan: Plan) -> int:
    return sum(plan.request.option(name) is not None for name in ("exposed_since", "tested_on"))


def from_arguments(plan: Plan, quantity: Quantity) -> Source | None:
    """If the caller gave both dates, they serve a file that has no time of its own."""
    return Source("dates", []) if quantity.dimension == "time" and _dates_given(plan) == 2 else None


def _between_dates(plan: Plan, quantity: Quantity, dated: list[Column]) -> Source | None:
    """The columns of the start and of the test; either may come from an argument instead."""
    starts = [column for column in dated if column.fits("start or from or exposure, no end")]
    starts = starts or having(dated, "built")
    ends = [column for column in lacking(dated, "built", "preparation", "remark") if column not in starts]
    ends = having(ends, "end", "to", "replicate", "measured") or ends
    if not _dates_given(plan):
        return Source("dates", starts + ends) if len(starts) == len(ends) == 1 else None
    found = (starts if plan.request.option("exposed_since") is None else ends) or dated
    if len(found) > 1:
        raise plan.choose_one(quantity, found)
    return Source("dates", found)


def ask_for_dates(plan: Plan, quantity: Quantity, columns: list[Column]) -> None:
    """Refuse, if some of these columns hold dates where a time of exposure is wanted."""
    if quantity.dimension != "time" or not (dated := _dated(columns)):
        return
    if len(dated) > 1:
        advice = f"name the start and the test, as in {argument(quantity, dated[:2])}"
    elif dated[0].has("start", "built"):
        advice = "say when they were measured, as in tested_on=2024"
    else:
        advice = (
            "say when exposure began, as in exposed_since=1980, or if these are the starts, give tested_on="
        )
    raise plan.refusal(f"{some(dated)} holds dates, not times of exposure; {advice}")


def _named(plan: Plan, quantity: Quantity, chosen: list[Column]) -> Source:
    if len(chosen) > 2 or (plan.is_ambiguous(quantity) and not _dated(chosen)):
        raise plan.choose_one(quantity, chosen)
    if _dated(chosen) != chosen:
        return plan.source(quantity, chosen, "difference")
    if len(chosen) == 1 and not _dates_given(plan):
        ask_for_dates(plan, quantity, chosen)
    return Source("dates", chosen)


def _is_root_of_exposure(root: Column, age: Column) -> bool:
    """Whether the square of one column is the other, less a constant age at the start."""
    if not 1 < len(root.sample) == len(age.sample):
        return False
    ages = age.sample * (age.said.factor("time") or 1)
    starts = ages - root.sample**2 * (root.said.factor("time") or age.said.factor("time") or 1)
    return bool(np.ptp(starts) <= 0.03 * ages.max() and starts.mean() > 0.02 * ages.max())


def find(plan: Plan, quantity: Quantity, free: list[Column]) -> Source | None:
    if chosen := plan.named(quantity):
        return _named(plan, quantity, chosen)
    is_key = quantity is plan.request.key
    dated = _dated(free)
    if not is_key and not plan.request.factor(quantity):  # a bare "Time" or "Exposure" may be anything
        free = having(free, "time unit", "age", "units in cells")
    trust, found = preferred(quantity, free)
    if dated and trust not in SURE and (source := _between_dates(plan, quantity, dated)):
        return source
    if len(found) > 1:
        raise plan.choose_one(quantity, found)
    if not found:
        return None
    column = found[0]
    for rival in candidates(quantity, free):
        if rival.has("root"):
            if _is_root_of_exposure(rival, column):
                return plan.source(quantity, [rival])
        elif trust != "named" and rival.has("varies") and not column.has("varies") and len(rival.sample) > 1:
            raise plan.choose_one(quantity, [column, rival])
    before = [
        other for other in free if other.fits("preparation or start, time unit, numbers, no calendar years")
    ]
    if trust == "doubtful":
        plan.doubt_choice(found, "read as the time of exposure", quantity, found)
    elif is_key and before and column.has("age"):
        both = argument(quantity, [before[0], column])
        advice = f"{argument(quantity, found)} accepts that, and {both} subtracts it"
        plan.doubt(found, f"read as the time of exposure, but may include {before[0]}", advice)
    source = plan.source(quantity, found)
    if quantity.usual_unit and source.factors == [None] and not column.has("units in cells"):
        return Source("values", found, plan.assume_unit(quantity, found))
    return source
