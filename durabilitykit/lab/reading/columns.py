"""A role for every column of a table."""

from . import candidates, depth_columns, name_columns, reading_columns, tables, time_columns
from .cells import NUMBER
from .plans import NotThere, Plan, Source, listed
from .request import DIMENSIONS, Request
from .tables import Column, Table
from .vocabulary import meaning

# What else a column in the same unit may be, by reading and by the quantity that it resembles.
_KNOWN = {
    ("cover", "cover"): ("carbonation", "slice", "edge", "depth symbol", "chloride"),
    ("depth", "depth"): ("cover", "chloride"),
    ("chloride", "depth"): ("cover", "carbonation", "slice", "edge", "end", "chloride"),
    ("depth", "time"): ("age", "root"),
    ("chloride", "age"): ("age", "root"),
}


def _from_headings(plan: Plan, quantity: str) -> Source | None:
    """Where each column of readings is one age or one depth."""
    dimension, columns = DIMENSIONS[quantity], plan.readings
    if any(column.said.has("curing") for column in columns):
        return None
    if all(dimension in column.said.amounts for column in columns):
        return Source("headings", columns, [column.said.amounts[dimension][1] for column in columns])
    if not all(column.is_numbered for column in columns):
        return None
    around = [column.said for column in columns]
    if quantity != "age":
        around += map(meaning, reversed(plan.table.titles))
    stated = [said.factor(dimension) for said in around if said.units[dimension]]
    factor = plan.request.factor(quantity) or next(iter(stated), None)
    just_numbered = [column.tiers[-1] for column in columns[:2]] == ["1", "2"]
    if factor is None and (quantity == "age" or just_numbered):
        return None
    return Source("headings", columns, [factor] * len(columns))


def _in_the_same_unit(plan: Plan, name: str, used: Column, column: Column) -> bool:
    if name == "chloride":
        return bool(column.said.contents & used.said.contents) and column.said.bases <= used.said.bases
    shared = column.said.units[DIMENSIONS[name]] & used.said.units[DIMENSIONS[name]]
    known = column.said.has(*_KNOWN[plan.request.reading, name]) or candidates.holds_years(column)
    return bool(shared) and not known


def _doubt_the_unread(plan: Plan) -> None:
    """Every column of numbers that was not read must be known for something else."""
    quantity = plan.request.reading
    doubted = {column for columns, _ in plan.doubts for column in columns}
    unread = [c for c in plan.spare if c.kind == NUMBER and not c.is_index and c not in doubted]
    unread = [c for c in unread if not c.said.has(*candidates.ELSE, "summary", "curing", "start", "co2")]
    if quantity == "cover":  # a grid's coordinates
        first = plan.readings[0].index if plan.readings[0].is_numbered else 0
        unread = [column for column in unread if not column.counts and column.index >= first]
    wanted = {
        name: source.columns for name, source in plan.sources.items() if source.how in ("values", "square")
    }
    for name, used in (wanted | {quantity: plan.readings}).items():
        if plan.request.option(f"{name}_column") is not None:
            continue
        rivals = [column for column in unread if _in_the_same_unit(plan, name, used[0], column)]
        if rivals and not candidates.is_mean_of(used[0], rivals):
            plan.doubt(rivals, f"in the unit of the {name}, but not read", name, used)
        unheaded = [c for c in unread if not c.tiers and not _stands_by_a_summary(plan, c)]
        # One more series, under a heading that does not say so?
        beside = [c for c in unread if c.index == used[-1].index + 1 and c.tiers and not c.said.has_unit]
        beside = [c for c in beside if not c.said.has("quantity") and candidates.alike([used[-1], c], 1.8)]
        if name == quantity and beside and len(beside[0].sample) > 1 and beside[0].varies:
            plan.doubt(beside, f"looks like more of the {name}, but is not read", name, used)
        if name == quantity and unheaded and plan.table.header:
            plan.doubt(unheaded, "numbers with no heading, which are not read", name, used)


def _stands_by_a_summary(plan: Plan, column: Column) -> bool:
    grid = plan.table.grid
    rows = [row for row in plan.table.body[: tables.SAMPLE] if grid.kinds[row, column.index] == NUMBER]
    return column.index > 0 and all(meaning(grid.text(row, column.index - 1)).has("summary") for row in rows)


def _find_keys(plan: Plan) -> None:
    request = plan.request
    reserved = [
        c for name in (request.reading, "specimen") for c in candidates.named(plan.table, request, name) or []
    ]
    for name in request.quantities:
        free = [column for column in plan.spare if column not in reserved]
        if name != request.reading:
            found = depth_columns.find(plan, free) if name == "depth" else time_columns.find(plan, name, free)
            plan.sources |= {name: found} if found else {}


def _plan(table: Table, request: Request) -> Plan:
    plan, problem = Plan(table, request), None
    try:
        _find_keys(plan)
    except ValueError as error:  # it matters only if the table has readings
        problem = error
    names = candidates.named(table, request, "specimen") or []
    plan.rank, plan.readings = reading_columns.find(plan, [c for c in plan.spare if c not in names])
    if not plan.readings:
        lacks_key = request.key and request.key not in plan.sources and not problem
        raise NotThere(*([request.key] if lacks_key else []), request.reading)
    if problem:
        raise problem
    for name in request.quantities:
        if name != request.reading and name not in plan.sources and (source := _from_headings(plan, name)):
            plan.sources[name] = source
    if request.key and request.key not in plan.sources:
        if request.key == "time":
            time_columns.ask_for_dates(plan, "time", plan.spare)
        raise NotThere(request.key)
    if set(plan.readings) & set(plan.keys):
        arguments = " and ".join(f"{name}_column=" for name in request.quantities)
        raise ValueError(
            f"{table.grid.place}: {listed(plan.readings)} cannot hold two quantities; check {arguments}"
        )
    plan.labels, plan.names = name_columns.labels(plan), name_columns.of_readings(plan)
    plan.factors = reading_columns.factors(plan)
    _doubt_the_unread(plan)
    return plan


def assign(table: Table, request: Request) -> list[Plan]:
    """A plan for the table, or for each of the tables that stand side by side in it. Raises NotThere."""
    if any(request.option(f"{name}_column") is not None for name in (request.key, request.reading)):
        return [_plan(table, request)]
    readings = [c for c in table.columns if candidates.reading_rank(table, c, request.reading) is not None]
    if request.key:
        rank = candidates.depth_rank if request.key == "depth" else candidates.time_rank
        ranks = {column: rank(table, column) for column in table.columns if not column.said.has("to", "end")}
        anchors = candidates.best(ranks)[1]
    else:
        labels = [column for column in table.columns if column.said.has("label") and column not in readings]
        anchors = [column for column in labels if column.tiers[-1] == labels[0].tiers[-1]]
    return [_plan(piece, request) for piece in tables.side_by_side(table, anchors, readings)]
