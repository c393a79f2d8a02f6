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
from .files.cells import NUMBER, TEXT
from .files.grids import some
from .request import Quantity
from .roles.plans import Plan, argument
from .roles.surveys import Survey
from .tables.headings import SAMPLE, Column


def _used(plan: Plan) -> dict[Quantity | None, list[Column]]:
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
    """Whether it stands among series that only a name sets apart, as one more of them."""
    words = set(column.heading.split())
    others = [set(reading.heading.split()) for reading in plan.readings if reading.is_named]
    has_twin = any(other.heading == column.heading for other in plan.spare if other is not column)
    if has_twin or any(words > other for other in others) or plan.in_headings(plan.request.key):
        return False
    return plan.is_by_place or any(len(words - other) == len(other - words) == 1 for other in others)


def _suspicion(plan: Plan, column: Column, owner: Quantity) -> str | None:
    """Why an unread column of numbers may be needed; None if it is accounted for."""
    grid, rows, request, claims = plan.table.grid, plan.rows[:SAMPLE], plan.request, plan.claims.get(column)
    own, readings = grid.rough(rows, column.index), [grid.rough(rows, c.index) for c in plan.readings]
    pairs = [
        (value, row) for value, row in zip(own, np.transpose(readings), strict=True) if np.isfinite(value)
    ]
    numbers = np.array([value for value, _ in pairs])
    is_constant = len(numbers) > 1 and not np.ptp(numbers)
    counts_rows = len(numbers) > 2 and (
        set(np.diff(numbers)) == {1} or (arithmetic.counts(numbers) and not request.key)
    )
    if is_constant or all(
        arithmetic.is_statistic(value, row, claims or ["mean", "spread"]) for value, row in pairs
    ):
        return None
    are_classes = not request.key and len(rows) > 2 and np.all(np.diff(readings[0]) > 0)
    follows = column.index == plan.readings[-1].index + 1
    if claims == {"frequency"} or (
        are_classes and follows and not (claims is not None or column.unit or any(numbers % 1))
    ):
        return "not read, but may count each value, which should then have a row for each time"
    if counts_rows:
        return None
    sizes = [column.sample, plan.readings[-1].sample]
    is_allowed = claims and all(arithmetic.could_be(value, row, claims) for value, row in pairs)
    if (
        not is_allowed
        and owner is request.reading
        and _is_sibling(plan, column)
        and arithmetic.alike(sizes, 8)
    ):
        return f"looks like more of the {owner}, but is not read"
    if claims is not None:
        return None
    if column.unit:
        return f"in the unit of the {owner}, but not read"
    if not column.tiers:
        return "numbers with no heading, which are not read" if plan.table.header else None
    is_like = follows and len(numbers) > 1 and arithmetic.alike(sizes, 1.8)
    return f"looks like more of the {owner}, but is not read" if is_like else None


def _unread_columns(plan: Plan) -> None:
    doubted = {column for columns, _ in plan.doubts for column in columns}
    found: dict[tuple[Quantity, str], list[Column]] = {}
    for column in plan.spare:
        owner = _owner(plan, column)
        is_open = column.kind == NUMBER and column not in doubted and not plan.request.names(owner)
        if owner and is_open and (why := _suspicion(plan, column, owner)):
            found.setdefault((owner, why), []).append(column)
    for (owner, why), columns in found.items():
        taken = _used(plan)[owner]
        if not arithmetic.is_mean_of(taken[0].sample, [column.sample for column in columns]):
            both = argument(owner, sorted(taken + columns, key=lambda column: column.index))
            advice = f"{argument(owner, taken)} accepts that" + f", and {both} reads it too" * (
                "count" not in why
            )
            plan.doubts.append((columns, f"{some(columns)}: {why}; {advice}"))


def _pooled_series(plan: Plan) -> None:
    """Do readings share a specimen and a key, while a heading or an unread column tells them apart?"""
    request, grid = plan.request, plan.table.grid
    if request.option("restarts"):
        return
    are_coordinates = not request.key and plan.readings[0].is_numbered
    if plan.are_repeats and not are_coordinates and not arithmetic.only_numbered(plan.names):
        advice = 'restarts="replicates" accepts that, and restarts="specimens" keeps them apart'
        plan.doubts.append((plan.readings, f"{some(plan.readings)}: read as repeats of one series; {advice}"))
    if not request.key or request.names("specimen"):
        return
    telling, most_levels = [], max(3, len(plan.rows) * len(plan.readings) / 2)
    for column in plan.spare:
        cells = pd.Series(grid.codes[plan.rows, column.index]).replace(0, np.nan)
        if column not in plan.incidental and cells.nunique() <= most_levels:
            levels = np.unique(column.sample)
            only_counts = len(levels) > 1 and np.array_equal(levels, np.arange(len(levels)) + 1)
            if not only_counts and cells.groupby(plan.points).nunique().max() > 1:
                telling.append(column)
    if telling:
        apart = argument("specimen", plan.labels + telling)
        advice = f'restarts="replicates" accepts that, and {apart} keeps them apart'
        plan.doubts.append(
            (telling, f"{some(telling)}: differs between readings that are read as repeats; {advice}")
        )


def _factors_in_headings(plan: Plan) -> None:
    for quantity, columns in _used(plan).items():
        scaled = [column for column in columns if column.is_scaled(any(map(plan.in_headings, plan.sources)))]
        if scaled and not plan.request.option(f"{quantity}_unit"):
            advice = f"convert the numbers yourself, or accept them as they are by giving {quantity}_unit="
            plan.doubts.append(
                (scaled, f"{some(scaled)}: the factor in its heading is not applied; {advice}")
            )


def _unread_tables(survey: Survey, account: Account) -> None:
    first = survey.plans[0].table
    for table, lacking in survey.unexplained:
        body = np.array(table.body, dtype=int)
        kinds = table.grid.kinds[body]
        bare_numbers = (kinds[~(kinds == TEXT).any(axis=1)] == NUMBER).sum()
        # A file's opening lines often state a number or two.
        is_below = table.grid is first.grid and table.body.start > first.body.start
        if is_below or bare_numbers > 1 or (not lacking and len(body) > 3):
            advice = f"skip_rows={table.grid.as_argument(body)} accepts that, and cells= reads any range"
            rows = body[(kinds == NUMBER).any(axis=1)]
            account._leave_out(table.grid, rows, "another table")
            account._doubt_rows(
                table.grid, rows, f"numbers outside the readings' table, and not read; {advice}"
            )


def check(survey: Survey, account: Account) -> None:
    """Enter every doubt in the account: the audit's own, and those of the steps before it."""
    _unread_tables(survey, account)
    for plan in survey.plans:
        grid = plan.table.grid
        if len(plan.rows):
            _unread_columns(plan)
            _pooled_series(plan)
            _factors_in_headings(plan)
        for columns, text in plan.doubts if len(plan.rows) else ():
            account._doubt(text)
            for column in columns:
                grid.roles[plan.table.header, column.index] = Role.DOUBT
                grid.roles[plan.rows[grid.roles[plan.rows, column.index] == Role.UNUSED], column.index] = (
                    Role.DOUBT
                )
        advice = "skip_rows={rows} accepts that, and keep_rows={rows} reads it"
        account._doubt_rows(grid, plan.unproven, f"left out, as it looks like a summary; {advice}")
        advice = "skip_rows={rows} leaves it out, and keep_rows={rows} accepts it"
        account._doubt_rows(grid, plan.odd, f"read, but it may be a summary and no reading; {advice}")
        if grid.origin is not None:
            account._grid.roles.flat[grid.origin[grid.origin >= 0]] = grid.roles[grid.origin >= 0]
