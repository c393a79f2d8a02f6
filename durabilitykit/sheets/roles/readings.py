"""The columns that hold the readings, and their unit."""

from ..request import SURE
from ..tables.column import Column, alike, all_have, having, is_mean_of, lacking
from ..tables.headings import distinctions
from ..vocabulary import meaning
from .plans import ASIDE, Plan, candidates, first_factor, preferred

_OR_ALL = ", or list them all"


def _are_a_family(columns: list[Column]) -> bool:
    """Whether several columns hold one quantity for different specimens, ages, depths or repeats."""
    differences = [meaning(name) for name in distinctions([column.heading for column in columns])]
    if any(said.plainly_has("form", "total", "measured") for said in differences):
        return False
    if all(said.only_identifiers or said.has("label") or said.amounts for said in differences):
        return True
    return all(column.fits("shared, varies") for column in columns) and alike(columns, 5)


def _could_name_a_specimen(column: Column) -> bool:
    if column.has("index", "quantity", "time unit"):
        return False
    return column.has("unknown words") or column.fits("replicate or symbol or place, no condition or logged")


def _by_place(plan: Plan, free: list[Column]) -> tuple[list[Column], bool]:
    """Columns whose headings name only a specimen, an age or a depth; and whether that is sure."""
    request = plan.request
    plain = [column for column in lacking(having(free, "numbers"), *ASIDE, "summary") if column.tiers]
    at_values = having(plain, "numbered", "amount")
    found = at_values or list(filter(_could_name_a_specimen, plain))
    known = all_have(found, "numbered", "amount", "label")
    announced = plan.title or request.option(f"{request.reading}_unit")
    beside_a_key = request.key and (known or len(found) > 1)
    if (announced or beside_a_key) and (at_values or alike(found, 30 if known else 8)):
        return found, bool(known or plan.title)
    return [], False


def _with_unheaded(plan: Plan, found: list[Column]) -> list[Column]:
    """The readings, and the like numbers to their right that have no heading, as in a grid under a title."""
    quantity, columns = plan.request.reading, plan.table.columns
    unheaded: list[Column] = []
    for column in columns:
        if column.index == (unheaded or found)[-1].index + 1 and not column.tiers and column.has("numbers"):
            unheaded.append(column)
    if plan.request.is_profile or not unheaded:
        return found
    first = found[0]
    only_a_title = first.has("text") or (first.has("counting") and not alike([first, unheaded[0]], 1.2))
    spread = unheaded if only_a_title and len(found) == 1 else found + unheaded
    if not alike(spread, 1.8) or not all(column.fits("varies, no counting") for column in unheaded):
        return found
    *others, last = spread
    if len(first.sample) > 2 and is_mean_of(last, others):
        plan.doubt_choice([last], "not read, as it is the mean of the others", quantity, others)
        return others
    if len(unheaded) == 1 or any(column.tiers for column in columns if column not in found):
        plan.doubt_choice(unheaded, "no heading, and read as more readings", quantity, spread)
    return spread


def _without_header(plan: Plan, free: list[Column]) -> list[Column]:
    """A bare list or grid, which can hold no key."""
    quantity = plan.request.reading
    numbers = having(free, "numbers")
    found = lacking(numbers, "counting") or numbers[-1:]
    if plan.request.key or len(free) > len(numbers) + 1:
        return []
    if not alike(found, 1.8):
        raise plan.choose_one(quantity, found, _OR_ALL)
    if len(found) > 1:
        plan.doubt_choice(found, f"no heading, and read as the {quantity}", quantity, found)
    return found


def _checked(plan: Plan, found: list[Column], rivals: list[Column]) -> list[Column]:
    """The preferred columns, unless the choice is too close to call."""
    quantity = plan.request.reading
    # One of a merged set may hold mostly text, which must not go unseen.
    found = [column for column in rivals if column in found or column.fits("text, shared")]
    if len({column.unit for column in found if column.unit}) > 1:
        raise plan.choose_one(quantity, found)
    if len(found) > 1 and not _are_a_family(found):
        raise plan.choose_one(quantity, found, _OR_ALL)
    measured = [column for column in rivals if column.fits("measured, unit")]
    if measured and not having(found, "measured", "mean"):
        raise plan.choose_one(quantity, found + measured, _OR_ALL)
    if plan.trust == "doubtful" and (not plan.title or found[0].has("derived", *ASIDE)):
        plan.doubt_choice(found, f"read as the {quantity}, for want of a better column", quantity, found)
    return _with_unheaded(plan, found)


def find(plan: Plan, free: list[Column]) -> list[Column]:
    """Empty if the table has no readings. Notes in the plan how far they are to be trusted."""
    request, quantity = plan.request, plan.request.reading
    if request.names(quantity):
        chosen = plan.named(quantity)
        if plan.is_ambiguous(quantity) and lacking(chosen, "shared"):
            raise plan.choose_one(quantity, chosen, _OR_ALL)
        return chosen
    if not plan.table.header:
        plan.trust = "weak"
        return _without_header(plan, free)
    numbered = [column for column in free if column.fits("numbered, numbers")]
    if not request.key and numbered and free[0].fits(f"{quantity}, no numbered"):
        return numbered  # a grid, whose corner says what it holds
    plan.trust, found = preferred(quantity, free)
    found = lacking(found, "mean") or found  # readings beat their mean
    if plan.trust not in SURE or found[0].has("mean"):
        placed, is_sure = _by_place(plan, free)
        overlooked = [c for c in found if c not in placed and c.fits("numbers, no quantity or mean")]
        if placed and (not found or (is_sure and not overlooked)):
            if not is_sure:
                plan.doubt_choice(placed, f"read as the {quantity} of one specimen each", quantity, placed)
            plan.trust = "likely"
            plan.is_by_place = True
            return placed
    return _checked(plan, found, candidates(quantity, free)) if found else []


def factors(plan: Plan) -> list[float | None]:
    """The size of the unit of each column of readings."""
    quantity, columns = plan.request.reading, plan.readings
    if quantity.unit_of:
        return [1.0] * len(columns)
    around = [column.said for column in having(plan.table.columns[:1], quantity.name)]
    around += filter(None, [plan.title])
    around += [column.said for column in having(plan.spare, "mean")]
    stated = first_factor(around, quantity.dimension)
    if not plan.request.key and all(column.fits(f"numbered, no {quantity}") for column in columns):
        return [plan.request.factor(quantity) or stated] * len(columns)  # their own unit is the coordinates'
    found = []
    for column in columns:
        _, behind_number = column.said.amounts.get(quantity.dimension, ("", None))  # "depth_1_mm"
        found.append(plan.factor(quantity, column, columns) or behind_number or stated)
    if plan.is_by_place and quantity.usual_unit and not any(found) and not columns[0].has("units in cells"):
        return plan.assume_unit(quantity, columns)
    return found
