"""Step 4: from plans to one frame, with a row for each reading; and what was done, into the account.

    Depth (cm) | Core A | Core B          depth_mm  value  specimen
    0-1        | 0,5    | 0,8       ->    5.0       0.5    Core A
                                          5.0       0.8    Core B

values.py turns cells into numbers, and specimens.py says which readings belong together.
"""

from typing import Literal

import numpy as np
import pandas as pd

from ..models._shared import DAYS_PER_YEAR
from . import entries, specimens, values
from .account import Account
from .files import cells
from .request import Quantity
from .roles import rows as row_roles
from .roles.plans import Plan, Source
from .roles.rows import Rows
from .tables.column import Column
from .values import Converter

_WEIGHTS = {"middle": (0.5, 0.5), "thickness": (1, 0.5), "difference": (-1, 1)}


def _filling_rows(plan: Plan, rows: Rows, column: Column) -> np.ndarray:
    """A time is often written once for several readings; but not across specimens, and a depth never."""
    grid = plan.table.grid
    above = specimens.rows_above(grid, rows, column)
    for label in plan.labels:
        renamed = grid.codes[specimens.rows_above(grid, rows, label), label.index]
        own = grid.codes[above, label.index]
        above = np.where((own == 0) | (own == renamed), above, rows.readings)
    is_a_habit = (above != rows.readings).mean() >= 0.3 or any(
        left == column.number for _, left, _, _ in grid.layout.merges
    )
    return above if is_a_habit and "" not in plan.request.missing else rows.readings


def _between_dates(plan: Plan, source: Source, rows: Rows, convert: Converter) -> np.ndarray:
    grid, request = plan.table.grid, plan.request
    codes = np.unique(grid.codes[rows.readings][:, [column.index for column in source.columns]])
    orders = set().union(*(cells.day_orders(grid.values[code]) for code in codes))
    day_first = request.option("day_first")
    if day_first is None and len(orders) == 1:
        day_first = orders.pop()
    days = [convert.days(_filling_rows(plan, rows, c), c, day_first) for c in source.columns]
    for name, place in (("exposed_since", 0), ("tested_on", 1)):
        if len(days) == 1 and (moment := request.option(name)) is not None:
            try:
                days.insert(place, np.array(values.as_days(moment, day_first)))
            except (ValueError, TypeError):
                raise ValueError(
                    f'{name} = {moment!r} must be a year or a date, such as "2024-03-01"'
                ) from None
    return (days[1] - days[0]) / DAYS_PER_YEAR


def _in_headings(source: Source, quantity: Quantity, convert: Converter) -> list[float]:
    found = []
    for column, factor in zip(source.columns, source.factors, strict=True):
        text, _ = column.said.amounts.get(quantity.dimension, (column.tiers[-1], None))
        try:
            found.append(convert.number(text, quantity, factor))
        except ValueError as error:
            raise ValueError(f"{convert.grid.place}: the heading of {column} {error}") from None
    return found


def _key(plan: Plan, quantity: Quantity, rows: Rows, convert: Converter) -> np.ndarray:
    """A depth, time or age, of shape (rows, 1); or (1, columns of readings) where the headings hold it."""
    source = plan.sources[quantity]
    if source.how == "headings":
        return np.array([_in_headings(source, quantity, convert)])
    if source.how == "dates":
        found = _between_dates(plan, source, rows, convert)
    else:
        parts = []
        for column, factor in zip(source.columns, source.factors, strict=True):
            at = _filling_rows(plan, rows, column) if quantity.dimension == "time" else rows.readings
            factor = factor**0.5 if factor and source.how == "square" else factor
            parts.append(convert.column(at, column, quantity, factor))
        found = parts[0] ** 2 if source.how == "square" else np.dot(_WEIGHTS.get(source.how, [1]), parts)
    if (found < 0).any():
        raise convert.refuse(
            rows.readings[found < 0][0], source.columns[-1], "puts the test before the start of exposure"
        )
    return found[:, None]


def _numbers(plan: Plan, rows: Rows) -> dict[Quantity | None, np.ndarray]:
    """Each quantity, in shapes that broadcast to (rows, columns of readings). NaN is no reading."""
    grid, quantity = plan.table.grid, plan.request.reading
    codes = grid.codes[rows.readings][:, [column.index for column in plan.readings + plan.keys]]
    convert = values.converter(grid, plan.request, codes, "ppm" in plan.readings[0].said.contents)
    found: dict[Quantity | None, np.ndarray] = {
        each: _key(plan, each, rows, convert) for each in plan.sources if each
    }
    placed = np.ones(len(rows.readings), dtype=bool)
    for key in found.values():
        placed &= ~np.isnan(key[:, 0])
    found[quantity] = np.full((len(placed), len(plan.readings)), np.nan)
    for i, (column, factor) in enumerate(zip(plan.readings, plan.factors, strict=True)):
        at = rows.readings[placed]
        found[quantity][placed, i] = convert.column(at, column, quantity, factor)
    return found


def _from_titles(plan: Plan, rows: Rows, title: list[str], wants_age: bool) -> tuple[np.ndarray, np.ndarray]:
    """Each row's name and age, from the lines over its table and from those that divide its body."""
    titles = [title] + [[*title, text] for text in rows.sections.values()]
    if rows.sections and not title:  # the first section's name may stand above the header
        titles[0] = plan.table.titles[-1:]
    names, ages = zip(*(specimens.from_title(lines, wants_age) for lines in titles), strict=True)
    section = np.searchsorted(list(rows.sections), rows.readings)
    return np.array(names, dtype=object)[section], np.array(ages, dtype=float)[section]


def _names(
    plan: Plan, rows: Rows, titled: np.ndarray, found: dict[Quantity | None, np.ndarray]
) -> list[np.ndarray]:
    """The parts of each reading's name, in shapes like those of `found`."""
    grid, key = plan.table.grid, plan.request.key
    parts = [titled] if any(pd.unique(titled)) else []
    by_row = {
        each: found[each][:, 0]
        for each in (key, plan.request.age)
        if each in found and not plan.in_headings(each)
    }
    keys = by_row.pop(key, None)
    if keys is not None and not plan.request.names("specimen"):
        known = [
            *parts,
            *by_row.values(),
            *(specimens.names_in(grid, rows, column) for column in plan.labels),
        ]
        specimens.add_dividing_columns(plan, rows, keys, known)
    parts += [specimens.names_in(grid, rows, column) for column in plan.labels]
    if key:
        plan.points = specimens.group_numbers(
            [*parts, *by_row.values(), *([] if keys is None else [keys])], len(titled)
        )
    by_column = [] if plan.are_repeats else [np.array([plan.names], dtype=object)]
    return [part[:, None] for part in parts] + by_column


def _of_table(plan: Plan, title: list[str], account: Account) -> pd.DataFrame:
    request, grid, rows = plan.request, plan.table.grid, row_roles.sort(plan, account)
    if not len(rows.readings):
        return pd.DataFrame()
    found = _numbers(plan, rows)
    numbers = found[request.reading]
    titled, ages = _from_titles(plan, rows, title, wants_age=bool(request.age) and request.age not in found)
    if not np.isnan(ages).all():
        found[request.age] = ages[:, None]
    names = _names(plan, rows, titled, found)
    entries.enter_gaps_and_codes(plan, numbers, account)
    entries.enter_columns(plan, title, account)

    # Each series stays together: down its column if it has one, and otherwise row by row.
    down = not plan.in_headings(request.key) and (not plan.are_repeats or plan.in_headings(request.age))
    order: Literal["C", "F"] = "F" if down else "C"
    kept = ~np.isnan(numbers.ravel(order))

    def flat(array: np.ndarray) -> np.ndarray:
        return np.broadcast_to(array, numbers.shape).ravel(order)[kept]

    tidy = {quantity.column: flat(found[quantity]) for quantity in request.quantities if quantity in found}
    if names:
        tidy["specimen"] = specimens.joined(list(map(flat, names)))
    if request.option("censored"):
        tidy["censored"] = flat(
            values.bounds(grid, grid.codes[rows.readings][:, [c.index for c in plan.readings]])
        )
    return pd.DataFrame(tidy)


def frame_of(plans: list[Plan], account: Account) -> pd.DataFrame:
    first, request = plans[0], plans[0].request
    titles = specimens.own_titles([plan.table.titles for plan in plans])
    parts = [_of_table(plan, title, account) for plan, title in zip(plans, titles, strict=True)]
    if not (frames := list(filter(len, parts))):
        raise first.refusal(f"no readings under the header {[c.heading for c in first.table.columns[:20]]}")
    frame = pd.concat(frames, ignore_index=True) if len(frames) > 1 else frames[0]
    if "specimen" in frame:
        frame["specimen"] = frame["specimen"].fillna("")
    if frame.isna().any(axis=None):
        raise first.refusal(
            "only some of its tables give an age; give it in all, or read one at a time with cells="
        )
    explained = request.names("specimen") or any(column.has("replicate") for column in first.spare)
    if request.key and (request.option("restarts") or not explained):
        specimens.settle_restarts(frame, request.key.column, request, account)
    if request.reading.unit_of:
        frame.attrs[f"{request.reading}_unit"] = unit = entries.unit_of_readings(
            plans, request.reading.unit_of
        )
        account.units[request.reading.name] = unit or "not stated"
    return frame
