"""The column, or the two, that say how deep each reading lies."""

import numpy as np

from ..request import SURE, Quantity
from ..tables.column import Column, having
from .plans import Plan, Source, candidates, preferred

_OR_BOTH = ", or list the two ends of a slice"
# Not "Depth from surface", nor "From-to".
_START = "from or start or least, no to or middle or other words"
_END = "to or end or greatest, no from or middle or other words"


def _rise(*columns: Column) -> bool:
    """Whether, row by row, each is deeper than the one before."""
    samples = [column.sample for column in columns]
    return len(set(map(len, samples))) == 1 and bool(np.all(np.diff(samples, axis=0) > 0))


def _are_ends(start: Column, end: Column) -> bool:
    """Whether the second column's depths are where the first one's slices end."""
    if not end.has("numbers") or not _rise(start, end):
        return False
    adjoining = np.isclose(end.sample[:-1], start.sample[1:])
    return end.has("shared") or (len(adjoining) > 0 and adjoining.mean() >= 0.5)


def _with_next(plan: Plan, quantity: Quantity, column: Column, free: list[Column]) -> Source | None:
    """Slices that end in the next column, or have a thickness."""
    for other in free:
        unmarked = not other.has("content", plan.request.reading.name) and len(other.sample) > 2
        if other.index == column.index + 1 and (unmarked or other.has("to")) and _are_ends(column, other):
            return plan.source(quantity, [column, other])
    thickness = [other for other in free if other.fits("thickness, numbers")]
    if len(thickness) == 1 and (column.fits(_START) or 0 in column.sample[:1]):
        return plan.source(quantity, [column, *thickness], "thickness")
    return None


def find(plan: Plan, quantity: Quantity, free: list[Column]) -> Source | None:
    if chosen := plan.named(quantity):
        if len(chosen) > 2 or (plan.is_ambiguous(quantity) and not _are_ends(*chosen)):
            raise plan.choose_one(quantity, chosen, _OR_BOTH)
        return plan.source(quantity, chosen)
    fitting = candidates(quantity, free)
    starts = [column for column in fitting if column.fits(_START)]
    ends = [column for column in fitting if column.fits(_END)]
    edges = starts + ends
    trust, found = preferred(quantity, [column for column in fitting if column not in edges])
    found = having(found, "middle", "mean") or found
    is_sure = trust in SURE
    if len(starts) == len(ends) == 1:
        has_middle = is_sure and len(found) == 1 and _rise(*starts, *found, *ends)
        return plan.source(quantity, found if has_middle else edges)
    if not found or (len(edges) == 1 and not is_sure):
        found = edges
    if len(found) > 2 or (len(found) == 2 and not _are_ends(*found)):
        raise plan.choose_one(quantity, found, _OR_BOTH)
    if len(found) == 1:
        if source := _with_next(plan, quantity, found[0], free):
            return source
        if found == edges:
            plan.doubt_choice(
                found, "may be one end of each slice, but is read as its middle", quantity, found
            )
        elif trust == "doubtful":
            plan.doubt_choice(found, f"read as the {quantity}", quantity, found)
    return plan.source(quantity, found) if found else None
