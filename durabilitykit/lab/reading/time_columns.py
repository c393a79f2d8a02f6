"""The column that gives the time of exposure, or the dates that do."""

import numpy as np

from . import candidates
from .cells import DATE, NUMBER
from .plans import Plan, Source, listed
from .tables import Column


def _is_dated(column: Column) -> bool:
    return column.kind == DATE or candidates.holds_years(column)


def _has_other_date(plan: Plan) -> bool:
    return plan.request.option("exposed_since") is not None or plan.request.option("tested_on") is not None


def _between_dates(plan: Plan, quantity: str, dated: list[Column]) -> Source | None:
    """The columns of the start and of the test; either may come from an argument instead."""
    starts = [column for column in dated if column.said.has("start", "from", "exposure")]
    starts = [column for column in starts if not column.said.has("end")]
    starts = starts or [column for column in dated if column.said.has("built")]
    ends = [c for c in dated if c not in starts and not c.said.has("built", "curing", "remark")]
    ends = [column for column in ends if column.said.has("end", "to", "replicate", "measured")] or ends
    if not _has_other_date(plan):
        return Source("dates", starts + ends) if len(starts) == len(ends) == 1 else None
    found = (starts if plan.request.option("exposed_since") is None else ends) or dated
    if len(found) > 1:
        raise plan.choose_one(quantity, found)
    return Source("dates", found)


def ask_for_dates(plan: Plan, quantity: str, columns: list[Column]) -> None:
    """Refuse, if some of these columns hold dates where a time of exposure is wanted."""
    if not (dated := list(filter(_is_dated, columns))):
        return
    if len(dated) > 1:
        advice = f"name the start and the test, as in {quantity}_column={[c.number for c in dated[:2]]}"
    elif dated[0].said.has("start", "built"):
        advice = "say when they were measured, as in tested_on=2024"
    else:
        advice = (
            "say when exposure began, as in exposed_since=1980, or if these are the starts, give tested_on="
        )
    raise ValueError(f"{plan.table.grid.place}: {listed(dated)} holds dates, not times of exposure; {advice}")


def _named(plan: Plan, quantity: str, chosen: list[Column]) -> Source:
    if all(map(_is_dated, chosen)) and len(chosen) < 3:
        if len(chosen) == 1 and not _has_other_date(plan):
            ask_for_dates(plan, quantity, chosen)
        return Source("dates", chosen)
    if len(chosen) > 1:
        raise plan.choose_one(quantity, chosen)
    return plan.source(quantity, chosen)


def _is_root_of_exposure(root: Column, age: Column) -> bool:
    """Whether the square of one column is the other, less a constant age at the start."""
    if not root.said.has("root") or not 1 < len(root.sample) == len(age.sample):
        return False
    ages = age.sample * (age.said.factor("time") or 1)
    starts = ages - root.sample**2 * (root.said.factor("time") or age.said.factor("time") or 1)
    return bool(np.ptp(starts) <= 0.03 * ages.max() and starts.mean() > 0.02 * ages.max())


def _checked(plan: Plan, quantity: str, column: Column, rank: float, rivals: list[Column]) -> Source:
    for rival in rivals:
        if _is_root_of_exposure(rival, column):
            return plan.source(quantity, [rival])
        only_rival_varies = len(rival.sample) > 1 and rival.varies and not column.varies
        if only_rival_varies and rank > 0 and not rival.said.has("root"):
            raise plan.choose_one(quantity, [column, rival])
    curing = [
        c for c in plan.table.columns if c.said.has("curing") and c.said.has("time unit") and c.kind == NUMBER
    ]
    if rank == candidates.DOUBTFUL:
        plan.doubt([column], "read as the time of exposure", quantity, [column])
    elif curing and quantity == "time" and column.said.has("age"):
        plan.doubt(
            [column], f"read as the time of exposure, but may include {listed(curing)}", quantity, [column]
        )
    source = plan.source(quantity, [column])
    if quantity == "age" and source.factors == [None] and not column.has_own_units:
        plan.doubts.append(
            ([column], f'{column} has no unit, and is read as years; age_unit="years" accepts that')
        )
        return Source("values", [column], [1.0])
    return source


def find(plan: Plan, quantity: str, free: list[Column]) -> Source | None:
    """`quantity` is "time" for carbonation, and "age" for chlorides."""
    if chosen := candidates.named(plan.table, plan.request, quantity):
        return _named(plan, quantity, chosen)
    if quantity == "age" and not plan.request.factor("age"):  # a bare "Time" or "Exposure" may be anything
        likely = [column for column in free if column.said.has("time unit", "age") or column.has_own_units]
    else:
        likely = free
    ranks = {column: candidates.time_rank(plan.table, column) for column in likely}
    rank, found = candidates.best(ranks)
    dated = list(filter(_is_dated, free))
    if dated and rank >= 1.5 and (source := _between_dates(plan, quantity, dated)):  # surer than an age
        return source
    if len(found) > 1:
        raise plan.choose_one(quantity, found)
    rivals = [column for column, each in ranks.items() if each is not None and column not in found]
    return _checked(plan, quantity, found[0], rank, rivals) if found else None
