"""The columns, or the headings, that name the specimens."""

import re

import numpy as np

from ..arithmetic import only_numbered
from ..tables.column import Column, all_have
from ..tables.headings import distinctions
from ..vocabulary import meaning
from .plans import Plan

_PLAIN = "no blank or unknown words or unit or qualifier or quantity or general or summary"


def _groups_readings(plan: Plan, column: Column) -> bool:
    """Not if every row has a name to itself: then the column only numbers them."""
    rows = plan.table.rows
    rows = rows[plan.grid.codes[rows, plan.readings[0].index] > 0]
    names = plan.grid.codes[rows, column.index]
    return len(names) < 3 or 0 in names or len(np.unique(names)) < len(names)


def labels(plan: Plan) -> list[Column]:
    specimens = [column for column in plan.spare if column.fits(f"specimen, {_PLAIN}")]
    places = [column for column in plan.spare if column.fits(f"place, no specimen, {_PLAIN}")]
    key = plan.request.key
    if plan.in_headings(key) or (not key and len(plan.readings) > 1):  # each row is a specimen
        leading = [column for column in plan.spare if column.index < plan.readings[0].index]
        return specimens or places or [c for c in leading if c.fits("text, no remark or counter")][:1]
    for columns in (specimens, places):
        if grouping := [column for column in columns if _groups_readings(plan, column)]:
            return grouping
    # A survey may well have one reading for each member; a profile has several.
    return [] if plan.request.is_profile and len(set(plan.keys[0].sample)) > 2 else specimens or places


def _without_amounts(heading: str) -> str:
    """The heading less its age or depth: "Mix A after" of "Mix A after 28 d"."""
    amount = r"[(\[]?\d[\d.,]*(?:\s*(?:[-–]|to)\s*[\d.,]+)?[ _]*[^\W\d_]+[)\]]?|[^\W\d_]+[ _]*\d+$"

    def unless_amount(match: re.Match[str]) -> str:
        return " " if meaning(match[0]).amounts else match[0]

    words = re.sub(amount, unless_amount, heading.replace("_", " ")).split()
    return " ".join(word for word in words if not meaning(word).has("time unit") or word.isupper())


def _are_repeats(plan: Plan, coordinates: bool) -> bool:
    request = plan.request
    said = list(map(meaning, plan.names))
    if not any(plan.names):
        return True
    if all(each.has("specimen", "place") for each in said):
        return False
    if request.option("restarts") == "specimens" and not only_numbered(plan.names):
        return False
    if request.names(request.reading) and all(
        c.fits("quantity or general or symbol, no shared") for c in plan.readings
    ):
        return True
    if request.is_profile:  # two profiles taken for one would hide the worse
        return all(
            each.has("replicate", "counter") and each.unknown and each.only_identifiers for each in said
        )
    by_words = all(
        each.has("replicate", "counter", "result", "measured") or (each.has("symbol") and each.unknown)
        for each in said
    )
    numbers = all(not each.tags and all(word[0].isdigit() for word in each.unknown) for each in said)
    return by_words or numbers or coordinates


def name_readings(plan: Plan) -> None:
    """Note what sets each column of readings apart, and whether that makes them specimens."""
    columns = plan.readings
    if len(columns) == 1 or not all(column.tiers for column in columns):
        return
    numbered = all_have(columns, "numbered")
    keyed = plan.has_keyed_headings
    headings = [column.heading for column in columns]
    if keyed:
        headings = [" ".join(c.tiers[:-1]) if numbered else _without_amounts(c.heading) for c in columns]
    plan.names = distinctions(headings)
    if plan.request.is_profile and not (any(plan.names) or keyed):
        plan.names = [f"column {column.number}" for column in columns]
    plan.are_repeats = _are_repeats(plan, coordinates=numbered and not keyed)
