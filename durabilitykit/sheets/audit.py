"""Step 5: the frame against the grid. What is unaccounted for becomes a doubt; no word is read here.

    Depth | NE  | SE  | SW       The words claim that SE is a standard error. It is as large as NE and SW,
    5     | 2.1 | 1.5 | 1.1      and not their spread: a doubt, which names the argument that reads it.

An unread number is accounted for by arithmetic, by the caller, or by a unit that nothing read has. A claim
of the words will do only where the numbers allow it, or where the column is unlike the readings.
"""

import numpy as np
import pandas as pd

from . import arithmetic
from .account import Account, Role
from .files import cells
from .files.cells import NUMBER, TEXT
from .request import Quantity
from .roles.plans import ALIKE_BY_NATURE, Plan, argument
from .roles.surveys import Survey
from .tables.column import Column, alike, indices, is_mean_of
from .tables.headings import SAMPLE


def _used(plan: Plan) -> dict[Quantity, list[Column]]:
    """The columns of each quantity, those of the readings first."""
    keys = {quantity: source.columns for quantity, source in plan.sources.items() if source.how != "headings"}
    return {plan.request.reading: plan.readings, **keys}


def _owner(plan: Plan, column: Column) -> Quantity | None:
    """The quantity that an unread column may hold more of; None if it has the unit of none."""
    used = _used(plan)
    if column.unit:
        return next((quantity for quantity, columns in used.items() if column.unit <= columns[0].unit), None)
    spanning = {
        c.index: quantity for quantity, columns in used.items() for c in columns if c.index < column.index
    }
    return spanning[max(spanning)] if spanning and not column.tiers else plan.request.reading


def _is_sibling(plan: Plan, column: Column) -> bool:
    """Whether it stands among series that only a name sets apart, and belongs to none of them."""
    words, first = set(column.heading.split()), set(plan.readings[0].heading.split())
    belongs = words > first or any(words.intersection(name.split()[-1:]) for name in plan.names)
    has_twin = any(other.heading == column.heading for other in plan.spare if other is not column)
    if belongs or has_twin or plan.in_headings(plan.request.key):
        return False
    is_parallel = column.is_shared or len(words - first) == len(first - words) == 1
    is_one_of_several = len(plan.readings) > 1 and (column.is_named or not plan.are_repeats)
    return plan.is_by_place or is_one_of_several or (is_parallel and plan.readings[0].is_named)


def _numbers_allow(plan: Plan, column: Column, pairs: list[tuple[float, np.ndarray]]) -> bool:
    """Whether it could be the statistic that is claimed, of single readings which the file does not hold."""
    claims = plan.claims.get(column, frozenset())
    if "count" in claims:
        return not np.any(column.sample % 1)
    # Repeats may each be a mean of several readings; specimens are summed up exactly.
    claims &= arithmetic.STATISTICS - {"total"} if plan.are_repeats else {"spread"}
    return not column.is_named and all(arithmetic.could_be(*pair, claims) for pair in pairs)


def _counts_rows(plan: Plan, column: Column) -> bool:
    """Whether it never changes, or goes up by one; or, in a grid, by even steps."""
    numbers = column.sample
    is_coordinate = arithmetic.counts(numbers) and not plan.request.key
    is_even = len(numbers) > 2 and (set(np.diff(numbers)) == {1} or is_coordinate)
    return is_even or (len(numbers) > 1 and not np.ptp(numbers))


def _suspicion(plan: Plan, column: Column, owner: Quantity) -> str | None:
    """Why an unread column of numbers may be needed; None if it is accounted for."""
    grid = plan.grid
    rows = plan.rows[:SAMPLE]
    claims = plan.claims.get(column)
    statistics = (claims or frozenset()) - ALIKE_BY_NATURE
    rows = rows[grid.is_number(rows, column.index)]
    readings = indices(plan.readings)
    pairs = [(cells.rough(grid.cell(row, column.index)), grid.rough(row, readings)) for row in rows]
    adds_up = all(arithmetic.is_statistic(*pair, statistics or ["mean", "spread"]) for pair in pairs)
    if adds_up or _counts_rows(plan, column):
        return None
    with_last = [column, plan.readings[-1]]
    more = f"looks like more of the {owner}, but is not read"
    is_sibling = owner is plan.request.reading and _is_sibling(plan, column)
    if is_sibling and alike(with_last, 8) and not _numbers_allow(plan, column, pairs):
        return more
    if claims == set() and owner is plan.request.reading and arithmetic.follows(pairs):
        return more
    if claims is not None:
        return None
    if column.unit:
        return f"in the unit of the {owner}, but not read"
    if not column.tiers:
        return "numbers with no heading, which are not read" if plan.table.header else None
    is_next = column.index == readings[-1] + 1
    return more if is_next and len(rows) > 1 and alike(with_last, 1.8) else None


def _unread_columns(plan: Plan) -> None:
    doubted = {column for columns, _ in plan.doubts for column in columns}
    found: dict[tuple[Quantity, str], list[Column]] = {}
    for column in plan.spare:
        owner = _owner(plan, column)
        is_open = column.kind == "numbers" and column not in doubted and not plan.request.names(owner)
        if owner and is_open and (why := _suspicion(plan, column, owner)):
            found.setdefault((owner, why), []).append(column)
    for (owner, why), columns in found.items():
        taken = _used(plan)[owner]
        if not is_mean_of(taken[0], columns):
            both = argument(owner, sorted(taken + columns, key=lambda column: column.index))
            advice = f"{argument(owner, taken)} accepts that, and {both} reads it too"
            plan.doubt(columns, why, advice)


def _frequencies(plan: Plan) -> None:
    """Are the readings classes, in rising order, with a count or a share beside each?"""
    reading = plan.request.reading
    last = plan.readings[-1]
    if plan.request.key or plan.request.names(reading):
        return
    are_classes = len(last.sample) > 2 and np.all(np.diff(last.sample) > 0)
    for column in plan.spare:
        numbers = column.sample
        could_count = not (column.unit or np.any(numbers % 1)) or abs(numbers.sum() - 100) < 1
        is_next = column.index == last.index + 1
        is_likely = are_classes and could_count and is_next and not _counts_rows(plan, column)
        if len(set(numbers)) > 1 and (is_likely or plan.claims.get(column) == {"frequency"}):
            why = "not read, but may count each value, which then needs a row for each time that it occurs"
            plan.doubt([column], why, f"{argument(reading, plan.readings)} accepts that")


def _pooled_series(plan: Plan) -> None:
    """Do readings share a specimen and a key, while a heading or an unread column tells them apart?"""
    request = plan.request
    if request.option("restarts"):
        return
    are_coordinates = not request.key and plan.readings[0].is_numbered
    if plan.are_repeats and not are_coordinates and not arithmetic.only_numbered(plan.names):
        advice = 'restarts="replicates" accepts that, and restarts="specimens" keeps them apart'
        plan.doubt(plan.readings, "read as repeats of one series", advice)
    if not request.key or request.names("specimen"):
        return
    telling = []
    most_levels = max(3, len(plan.rows) * len(plan.readings) / 2)
    for column in plan.spare:
        codes = pd.Series(plan.grid.codes[plan.rows, column.index]).replace(0, np.nan)
        if column not in plan.incidental and codes.nunique() <= most_levels:
            levels = np.unique(column.sample)
            only_counts = len(levels) > 1 and np.array_equal(levels, np.arange(len(levels)) + 1)
            if not only_counts and codes.groupby(plan.points).nunique().max() > 1:
                telling.append(column)
    if telling:
        apart = argument("specimen", plan.labels + telling)
        advice = f'restarts="replicates" accepts that, and {apart} keeps them apart'
        plan.doubt(telling, "differs between readings that are read as repeats", advice)


def _factors_in_headings(plan: Plan) -> None:
    for quantity, columns in _used(plan).items():
        scaled = [column for column in columns if column.is_scaled(plan.has_keyed_headings)]
        if scaled and not plan.request.option(f"{quantity}_unit"):
            advice = f"convert the numbers yourself, or accept them as they are by giving {quantity}_unit="
            plan.doubt(scaled, "the factor or power in its heading is not applied", advice)


def _numbers_in_headings(plan: Plan) -> None:
    """Is a number over the readings neither a depth, a time nor their numbering? It may be a reading."""
    grid = plan.grid
    is_settled = plan.request.names(plan.request.reading) or plan.request.option("restarts")
    if plan.has_keyed_headings or is_settled or any(columns == plan.readings for columns, _ in plan.doubts):
        return
    for row in plan.table.header:
        columns = [column for column in plan.readings if grid.is_number(row, column.index)]
        numbers = pd.unique(grid.rough(row, indices(columns)))
        are_coordinates = len(numbers) > 2 and arithmetic.counts(numbers - numbers[0])
        if columns and not (are_coordinates or arithmetic.is_numbering(numbers)):
            why = f"the numbers in {grid.name_rows([row])} were taken for headings, and are not read"
            accept = argument(plan.request.reading, plan.readings)
            advice = f"{accept} accepts that, and keep_rows={grid.as_argument([row])} reads them"
            plan.doubt(columns, why, advice)


def _mixed_scales(plan: Plan) -> None:
    """Beside percentages, are the bare numbers small enough to be shares, as 0.004 is beside 1.2 %?"""
    _, distinct = plan.grid.distinct(plan.codes(plan.readings)[:SAMPLE])
    signed = [cells.rough(cell) for cell in distinct if cells.text_of(cell).endswith("%")]
    bare = [cell for cell in distinct if not isinstance(cell, str) and cell]
    unit = f"{plan.request.reading}_unit"
    if signed and bare and 100 * max(bare) <= max(signed) and not plan.request.option(unit):
        why = f"some cells are percentages, and others, such as {bare[0]:g}, may be a hundred times too small"
        plan.doubt(plan.readings, why, f"give all one format, or accept them as they are by giving {unit}=")


def _unread_tables(survey: Survey, account: Account) -> None:
    first = survey.plans[0].table
    for table, lacking in survey.unexplained:
        grid = table.grid
        kinds = grid.kinds[table.rows]
        bare_numbers = (kinds[~(kinds == TEXT).any(axis=1)] == NUMBER).sum()
        # A file's opening lines often state a number or two.
        is_below = grid is first.grid and table.body.start > first.body.start
        if is_below or bare_numbers > 1 or (not lacking and len(table.body) > 3):
            advice = f"skip_rows={grid.as_argument(table.rows)} accepts that, and cells= reads any range"
            rows = table.rows[(kinds == NUMBER).any(axis=1)]
            account._leave_out(grid, rows, "another table")
            account._doubt_rows(grid, rows, f"numbers outside the readings' table, and not read; {advice}")


def _enter_doubts(plan: Plan, account: Account) -> None:
    for columns, text in plan.doubts:
        account._doubt(text)
        for column in columns:
            plan.grid.roles[plan.table.header, column.index] = Role.DOUBT
            plan.grid.mark(Role.DOUBT, plan.rows, column.index)


def check(survey: Survey, account: Account) -> None:
    """Enter every doubt in the account: the audit's own, and those of the steps before it."""
    _unread_tables(survey, account)
    for plan in survey.plans:
        if len(plan.rows):
            _frequencies(plan)
            _unread_columns(plan)
            _pooled_series(plan)
            _factors_in_headings(plan)
            _numbers_in_headings(plan)
            _mixed_scales(plan)
            _enter_doubts(plan, account)
        grid = plan.grid
        advice = "skip_rows={rows} accepts that, and keep_rows={rows} reads it"
        account._doubt_rows(grid, plan.unproven, f"left out, as it looks like a summary; {advice}")
        advice = "skip_rows={rows} leaves it out, and keep_rows={rows} accepts it"
        account._doubt_rows(grid, plan.odd, f"read, but it may be a summary and no reading; {advice}")
        if grid.origin is not None:  # show the roles in the file that the cells were gathered from
            in_file = grid.origin >= 0
            account._grid.roles.flat[grid.origin[in_file]] = grid.roles[in_file]
