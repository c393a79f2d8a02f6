"""The columns that hold the readings, and their unit."""

import numpy as np

from ..units import chloride_unit
from . import candidates, tables
from .candidates import DOUBTFUL, ELSE, NO_NUMBERS
from .cells import NUMBER, TEXT
from .plans import Plan
from .signs import MEASURED
from .tables import Column
from .vocabulary import meaning

_OR_ALL = ", or list them all"
_IMPLIED = 2  # the rank of columns that are readings by their place alone


def _have_one_unit(columns: list[Column], quantity: str) -> bool:
    if quantity == "chloride":
        return len({chloride_unit(c.said) or c.said.contents for c in columns if c.said.contents}) < 2
    return len({column.said.units["length"] for column in columns} - {frozenset()}) < 2


def _are_a_family(columns: list[Column]) -> bool:
    """Whether several columns hold one quantity for different specimens, ages, depths or repeats."""
    differences = [meaning(name) for name in tables.distinctions([column.heading for column in columns])]
    if any(said.has("form", "total", "measured", "chloride") and not said.unknown for said in differences):
        return False
    if all(said.only_identifiers or said.has("label") or said.amounts for said in differences):
        return True
    return all(column.shared and column.varies for column in columns) and candidates.alike(columns, 5)


def _is_at_a_value(column: Column) -> bool:
    """Whether its heading is an age or a depth, or a bare number."""
    return column.is_numbered or bool(column.said.amounts)


def _could_name_a_specimen(column: Column) -> bool:
    said = column.said
    if column.is_index or said.has(*MEASURED, "time unit"):
        return False
    return bool(said.unknown) or (
        said.has("replicate", "symbol", "place") and not said.has("condition", "co2")
    )


def _one_column_each(plan: Plan, free: list[Column]) -> list[Column]:
    """Columns whose headings name only a specimen, an age or a depth, as in "Time, CEM I, CEM II"."""
    quantity = plan.request.reading
    found = [c for c in free if c.kind == NUMBER and c.tiers and not c.said.has(*ELSE, "summary")]
    found = list(filter(_is_at_a_value, found)) or list(filter(_could_name_a_specimen, found))
    known = all(_is_at_a_value(column) or column.said.has("label") for column in found)
    announced = candidates.title_for(plan.table, quantity) or plan.request.option(f"{quantity}_unit")
    beside_a_key = plan.request.key and (known or len(found) > 1)
    if not found or not (announced or beside_a_key):
        return []
    if not _is_at_a_value(found[0]) and not candidates.alike(found, 30 if known else 8):
        return []
    if not known and not candidates.title_for(plan.table, quantity):
        plan.doubt(found, f"read as the {quantity} of one specimen each", quantity, found)
    return found


def _with_unheaded(plan: Plan, found: list[Column]) -> list[Column]:
    """The readings, and the like numbers to their right that have no heading, as in a grid under a title."""
    unheaded: list[Column] = []
    for column in plan.table.columns:
        if column.index == (unheaded or found)[-1].index + 1 and not column.tiers and column.kind == NUMBER:
            unheaded.append(column)
    if plan.request.reading == "chloride" or not unheaded:
        return found
    first = found[0]
    only_a_title = first.kind == TEXT or (first.counts and not candidates.alike([first, unheaded[0]], 1.2))
    spread = unheaded if only_a_title and len(found) == 1 else found + unheaded
    if not candidates.alike(spread, 1.8) or any(column.counts or not column.varies for column in unheaded):
        return found
    is_a_grid = len(unheaded) > 1 and all(
        column in found or not column.tiers for column in plan.table.columns
    )
    if len(first.sample) > 2 and candidates.is_mean_of(spread[-1], spread[:-1]):
        plan.doubt(
            spread[-1:], "not read, as it is the mean of the others", plan.request.reading, spread[:-1]
        )
        return spread[:-1]
    if not is_a_grid:
        plan.doubt(unheaded, "no heading, and read as more readings", plan.request.reading, spread)
    return spread


def _without_header(plan: Plan, free: list[Column]) -> list[Column]:
    """A bare list or grid of covers."""
    numbers = [column for column in free if column.kind == NUMBER]
    found = [column for column in numbers if not column.counts] or numbers[-1:]
    if plan.request.key or len(free) > len(numbers) + 1:
        return []
    if len(found) > 1:
        if not candidates.alike(found, 1.8):
            raise plan.choose_one("cover", found, _OR_ALL)
        plan.doubt(found, "no heading, and read as covers", "cover", found)
    return found


def _by_heading(plan: Plan, ranks: dict[Column, float | None]) -> list[Column]:
    quantity = plan.request.reading
    rank, found = candidates.best(ranks)
    if rank < NO_NUMBERS:  # one of a merged set may hold mostly text, which must not go unseen
        found = [c for c in ranks if c in found or (ranks[c] == NO_NUMBERS and c.kind == TEXT and c.shared)]
    if len(found) > 1 and not _have_one_unit(found, quantity):
        raise plan.choose_one(quantity, found)
    if len(found) > 1 and not _are_a_family(found):
        raise plan.choose_one(quantity, found, _OR_ALL)
    measured = [c for c in ranks if ranks[c] is not None and c.said.has("measured") and c.said.has_unit]
    if measured and not any(column.said.has("measured", "mean") for column in found):
        raise plan.choose_one(quantity, found + measured, _OR_ALL)
    announced = rank == DOUBTFUL and candidates.title_for(plan.table, quantity)
    if DOUBTFUL <= rank < NO_NUMBERS and not announced:
        plan.doubt(found, f"read as the {quantity}, for want of a better column", quantity, found)
    return _with_unheaded(plan, found)


def find(plan: Plan, free: list[Column]) -> tuple[float, list[Column]]:
    """How sure they are, and the columns; none if the table has no readings."""
    request, quantity = plan.request, plan.request.reading
    if (chosen := candidates.named(plan.table, request, quantity)) is not None:
        if len(chosen) > len(request.listed(f"{quantity}_column")) and not all(c.shared for c in chosen):
            raise plan.choose_one(quantity, chosen, _OR_ALL)
        return 0, chosen
    if not plan.table.header:
        return DOUBTFUL + 1, _without_header(plan, free)
    numbered = [column for column in free if column.is_numbered and column.kind == NUMBER]
    if quantity == "cover" and numbered and not free[0].is_numbered and free[0].said.has("cover"):
        return 0, numbered  # a grid, whose corner says what it holds
    ranks = {column: candidates.reading_rank(plan.table, column, quantity) for column in free}
    rank, found = candidates.best(ranks)
    only_a_mean = 0 < rank < DOUBTFUL and all(column.said.has("mean") for column in found)
    if rank >= DOUBTFUL or only_a_mean:
        settled = len(plan.doubts)
        each = _one_column_each(plan, free)
        is_sure = each and len(plan.doubts) == settled and (rank != DOUBTFUL or set(found) <= set(each))
        if is_sure or not found:
            return (_IMPLIED if each else np.inf), each
        del plan.doubts[settled:]
    return rank, _by_heading(plan, ranks)


def factors(plan: Plan) -> list[float | None]:
    """To millimetres, for each column of readings. A chloride content stays as it is."""
    quantity, columns = plan.request.reading, plan.readings
    if quantity == "chloride":
        return [1.0] * len(columns)
    around = [column.said for column in plan.table.columns[:1] if column.said.has(quantity)]
    around += filter(None, [candidates.title_for(plan.table, quantity)])
    around += [column.said for column in plan.spare if column.said.has("mean")]
    stated = next((said.factor("length") for said in around if said.units["length"]), None)
    over_coordinates = all(column.is_numbered and not column.said.has("cover") for column in columns)
    if quantity == "cover" and over_coordinates:  # a unit in their headings is that of the coordinates
        return [plan.request.factor("cover") or stated] * len(columns)
    found = []
    for column in columns:
        _, behind_number = column.said.amounts.get("length", ("", None))  # "cover_1_mm"
        found.append(plan.factor(quantity, column, *columns) or behind_number or stated)
    no_room_for_one = quantity == "depth" and plan.rank == _IMPLIED and not columns[0].has_own_units
    if no_room_for_one and not any(found):
        plan.doubts.append(
            ([], 'no unit is given for the depths, which are read as mm; depth_unit="mm" accepts that')
        )
        return [1.0] * len(columns)
    return found
