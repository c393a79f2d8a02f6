"""The columns, or the headings, that name the specimens."""

import re

import numpy as np

from . import candidates, tables
from .cells import BLANK, TEXT
from .plans import Plan
from .tables import Column
from .vocabulary import meaning


def _groups_readings(plan: Plan, column: Column) -> bool:
    """Not if every row has a name to itself: then the column only numbers them."""
    grid, body = plan.table.grid, slice(plan.table.body.start, plan.table.body.stop)
    names = grid.codes[body, column.index][grid.kinds[body, plan.readings[0].index] != BLANK]
    return len(names) < 3 or 0 in names or len(np.unique(names)) < len(names)


def labels(plan: Plan) -> list[Column]:
    if (chosen := candidates.named(plan.table, plan.request, "specimen")) is not None:
        return chosen
    plain = [c for c in plan.spare if c.kind != BLANK and not c.said.unknown and not c.said.has_unit]
    plain = [column for column in plain if not column.said.has("qualifier", "quantity", "summary")]
    specimens = [column for column in plain if column.said.has("specimen")]
    places = [column for column in plain if column.said.has("place") and column not in specimens]
    key = plan.request.key
    if plan.in_headings(key) or (not key and len(plan.readings) > 1):  # each row is a specimen
        leading = [c for c in plan.spare if c.kind == TEXT and c.index < plan.readings[0].index]
        return specimens or places or [c for c in leading if not c.said.has("remark", "counter")][:1]
    for columns in (specimens, places):
        if grouping := [column for column in columns if _groups_readings(plan, column)]:
            return grouping
    # A survey may well have one reading for each member; a profile has several.
    is_a_profile = key == "depth" and len(set(plan.keys[0].sample)) > 2
    return [] if is_a_profile else specimens or places


def _without_amounts(heading: str) -> str:
    """The heading less its age or depth: "Mix A after" of "Mix A after 28 d"."""
    amount = r"[(\[]?\d[\d.,]*(?:\s*(?:[-–]|to)\s*[\d.,]+)?[ _]*[^\W\d_]+[)\]]?|[^\W\d_]+[ _]*\d+$"

    def unless_amount(match: re.Match[str]) -> str:
        return " " if meaning(match[0]).amounts else match[0]

    words = re.sub(amount, unless_amount, heading.replace("_", " ")).split()
    return " ".join(word for word in words if not meaning(word).has("time unit") or word.isupper())


def of_readings(plan: Plan) -> list[str]:
    """The specimen that each column of readings stands for; all blank where they are replicates."""
    columns, quantity = plan.readings, plan.request.reading
    replicates = [""] * len(columns)
    if len(columns) == 1 or not all(column.tiers for column in columns):
        return replicates
    keyed = any(plan.in_headings(name) for name in plan.sources)
    headings = [column.heading for column in columns]
    if keyed:
        numbered = all(column.is_numbered for column in columns)
        headings = [" ".join(c.tiers[:-1]) if numbered else _without_amounts(c.heading) for c in columns]
    names = tables.distinctions(headings)
    said = [meaning(name) for name in names]
    if all(each.has("specimen", "place") for each in said):
        return names
    if plan.request.option(f"{quantity}_column") is not None and all(
        c.said.has("quantity", "symbol") for c in columns
    ):
        return replicates
    if quantity == "chloride":  # two profiles taken for one would hide the worse
        if all(each.has("replicate", "counter") and each.unknown and each.only_identifiers for each in said):
            return replicates
        return names if any(names) or keyed else [f"column {column.number}" for column in columns]
    repeats = all(
        each.has("replicate", "counter", "result", "measured") or (each.has("symbol") and each.unknown)
        for each in said
    )
    numbers = all(not each.tags and all(word[0].isdigit() for word in each.unknown) for each in said)
    coordinates = not keyed and all(column.is_numbered for column in columns)
    return replicates if repeats or numbers or coordinates else names
