"""A role for every column of a table."""

from ..._checks import some
from ..arithmetic import STATISTICS
from ..request import Quantity, Request
from ..tables.column import Column, having, lacking
from ..tables.headings import SAMPLE, Table, side_by_side
from . import names, readings, slices, times
from .plans import ALIKE_BY_NATURE, ASIDE, NotThere, Plan, Source, candidates, first_factor, preferred

_NO_READING = (*ASIDE, "summary", "preparation", "start", "logged", "calendar years")
_INCIDENTAL = ("replicate", "counter", "remark", "summary", "fitted", "rate", "dates")


def _from_headings(plan: Plan, quantity: Quantity) -> Source | None:
    """Where each column of readings is one age or one depth."""
    dimension = quantity.dimension
    columns = plan.readings
    is_key = quantity is plan.request.key
    if having(columns, "preparation"):
        return None
    if all(dimension in column.said.amounts for column in columns):
        return Source("headings", columns, [column.said.amounts[dimension][1] for column in columns])
    if lacking(columns, "numbered"):
        return None
    around = [column.said for column in columns]
    if is_key:
        around += map(plan.request.meaning, reversed(plan.table.titles))
    factor = plan.request.factor(quantity) or first_factor(around, dimension)
    just_numbered = [column.tiers[-1] for column in columns[:2]] == ["1", "2"]
    if factor is None and (just_numbered or not is_key):
        return None
    return Source("headings", columns, [factor] * len(columns))


def _stands_by_a_summary(plan: Plan, column: Column) -> bool:
    grid = plan.grid
    rows = [row for row in plan.table.body[:SAMPLE] if grid.is_number(row, column.index)]
    return all(plan.request.meaning(grid.text(row, column.index - 1)).has("summary") for row in rows)


def _note_claims(plan: Plan) -> None:
    """What the words say of the unread columns. The audit decides whether that will do."""
    request = plan.request
    first = plan.readings[0]
    for column in plan.spare:
        is_known = (
            column.has(*_NO_READING)
            or column.fits("quantity or general or condition or counter, no unit")
            or any(column.fits(quantity.beside) for quantity in request.quantities)
            or (first.has("numbered") and column.index < first.index)  # coordinates
            or (not column.tiers and _stands_by_a_summary(plan, column))
        )
        is_a_frequency = column.has("count") and not request.key and not first.has("summary")
        if is_known:
            claims = column.traits & (STATISTICS | ALIKE_BY_NATURE)
            plan.claims[column] = frozenset(["frequency"]) if is_a_frequency else claims
    plan.incidental = having(plan.spare, *_INCIDENTAL)


def _plan(table: Table, request: Request) -> Plan:
    plan = Plan(table, request)
    problem = None
    key = request.key
    others = [quantity for quantity in (key, request.age) if quantity]
    labels, reserved = plan.named("specimen"), plan.named(request.reading)
    try:
        for quantity in others:
            find = times.find if quantity.dimension == "time" else slices.find
            if source := find(plan, quantity, [c for c in plan.spare if c not in labels + reserved]):
                plan.sources[quantity] = source
    except ValueError as error:  # it matters only if the table has readings
        problem = error
    plan.readings = readings.find(plan, [column for column in plan.spare if column not in labels])
    if not plan.readings:
        if key and key not in plan.sources and not problem:
            raise NotThere(key, request.reading)
        raise NotThere(request.reading)
    if problem:
        raise problem
    for quantity in others:
        if quantity in plan.sources:
            continue
        if source := _from_headings(plan, quantity) or times.from_arguments(plan, quantity):
            plan.sources[quantity] = source
    if key and key not in plan.sources:
        times.ask_for_dates(plan, key, plan.spare)
        raise NotThere(key)
    if set(plan.readings) & set(plan.keys):
        arguments = " and ".join(f"{quantity}_column=" for quantity in request.quantities)
        raise plan.refusal(f"{some(plan.readings)} cannot hold two quantities; check {arguments}")
    plan.labels = labels if request.names("specimen") else names.labels(plan)
    names.name_readings(plan)
    plan.factors = readings.factors(plan)
    _note_claims(plan)
    return plan


def assign(table: Table, request: Request) -> list[Plan]:
    """A plan for the table, or for each of the tables that stand side by side in it. Raises NotThere."""
    if request.names(request.key) or request.names(request.reading):
        return [_plan(table, request)]
    found = candidates(request.reading, table.columns)
    if request.key:
        _, anchors = preferred(request.key, lacking(table.columns, "to", "end"))
    else:
        labels = [column for column in having(table.columns, "label") if column not in found]
        anchors = [column for column in labels if column.tiers[-1] == labels[0].tiers[-1]]
    return [_plan(piece, request) for piece in side_by_side(table, anchors, found)]
