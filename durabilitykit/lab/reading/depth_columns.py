"""The column, or the two, that give the depth of a chloride reading."""

import numpy as np

from . import candidates
from .cells import NUMBER
from .plans import Plan, Source
from .tables import Column

_OR_BOTH = ", or list the two ends of a slice"


def _are_ends(start: Column, end: Column) -> bool:
    """Whether the second column's depths are where the first one's slices end."""
    if end.kind != NUMBER or len(start.sample) != len(end.sample) or not np.all(end.sample > start.sample):
        return False
    adjoining = np.isclose(end.sample[:-1], start.sample[1:])
    return end.shared or (len(adjoining) > 0 and adjoining.mean() >= 0.5)


def _lies_between(start: Column, middle: Column, end: Column) -> bool:
    if not len(start.sample) == len(middle.sample) == len(end.sample):
        return False
    return bool(np.all((start.sample < middle.sample) & (middle.sample < end.sample)))


def _is_edge(column: Column, tags: tuple[str, ...], opposite: str) -> bool:
    """Not "Depth from surface", nor "From-to"."""
    return column.said.has(*tags) and not column.said.has(opposite, "middle") and column.said.only_identifiers


def _single(plan: Plan, column: Column, is_edge: bool, rank: float, free: list[Column]) -> Source:
    """For one column of depths, whose slices may end in the next column, or have a thickness."""
    for other in free:
        unmarked = not other.said.contents and not other.said.has("chloride") and len(other.sample) > 2
        if (
            other.index == column.index + 1
            and (unmarked or other.said.has("to"))
            and _are_ends(column, other)
        ):
            return plan.source("depth", [column, other])
    is_top = _is_edge(column, ("from", "start"), "to") or 0 in column.sample[:1]
    thickness = [other for other in free if other.said.has("thickness") and other.kind == NUMBER]
    if is_top and len(thickness) == 1:
        return Source("thickness", [column, *thickness], plan.source("depth", [column, *thickness]).factors)
    if is_edge:
        plan.doubt([column], "may be one end of each slice, but is read as its middle", "depth", [column])
    elif rank == candidates.DOUBTFUL:
        plan.doubt([column], "read as the depth", "depth", [column])
    return plan.source("depth", [column])


def find(plan: Plan, free: list[Column]) -> Source | None:
    if (chosen := candidates.named(plan.table, plan.request, "depth")) is not None:
        one_name_for_two = len(chosen) > len(plan.request.listed("depth_column"))
        if not 0 < len(chosen) < 3 or (one_name_for_two and not _are_ends(*chosen)):
            raise plan.choose_one("depth", chosen, _OR_BOTH)
        return plan.source("depth", chosen)
    ranks = {column: candidates.depth_rank(plan.table, column) for column in free}
    fitting = [column for column in free if ranks[column] is not None]
    starts = [column for column in fitting if _is_edge(column, ("from", "start", "least"), "to")]
    ends = [column for column in fitting if _is_edge(column, ("to", "end", "greatest"), "from")]
    rank, found = candidates.best(
        {column: ranks[column] for column in fitting if column not in starts + ends}
    )
    found = [column for column in found if column.said.has("middle", "mean")] or found
    if len(starts) == len(ends) == 1:
        has_middle = len(found) == 1 and rank < 2.5 and _lies_between(starts[0], found[0], ends[0])
        return plan.source("depth", found if has_middle else starts + ends)
    edges = starts + ends
    if not found or (len(edges) == 1 and rank > 1):
        found = edges
    if len(found) == 1:
        return _single(plan, found[0], found == edges, rank, free)
    if len(found) == 2 and _are_ends(*found):
        return plan.source("depth", found)
    if found:
        raise plan.choose_one("depth", found, _OR_BOTH)
    return None
