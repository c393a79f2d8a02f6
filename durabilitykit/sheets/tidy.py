"""Step 4: from plans to one frame, with a row for each reading; and what was done, into the account.

    Depth (cm) | Core A | Core B          depth_mm  value  specimen
    0-1        | 0,5    | 0,8       ->    5.0       0.5    Core A
                                          5.0       0.8    Core B

values.py turns cells into numbers, and specimens.py says which readings belong together.
"""

from typing import Literal

import numpy as np
import pandas as pd

from .._shared import DAYS_PER_YEAR
from . import entries, specimens, values
from .account import Account
from .files import cells
from .request import Quantity
from .roles import rows
from .roles.plans import Plan, Source
from .tables.column import Column, having
from .values import Converter

_MOST_LABELLED = 20_000  # rows
_WEIGHTS = {"middle": (0.5, 0.5), "thickness": (1, 0.5), "difference": (-1, 1)}


def _filling_rows(plan: Plan, column: Column) -> np.ndarray:
    """A time is often written once for several readings; but not across specimens, and a depth never."""
    grid = plan.grid
    above = specimens.rows_above(plan, column)
    for label in plan.labels:
        renamed = grid.codes[specimens.rows_above(plan, label), label.index]
        own = grid.codes[above, label.index]
        above = np.where((own == 0) | (own == renamed), above, plan.rows)
    is_merged = any(left == column.number for _, left, _, _ in grid.layout.merges)
    is_a_habit = is_merged or (above != plan.rows).mean() >= 0.3
    return above if is_a_habit and "" not in plan.request.missing else plan.rows


def _between_dates(plan: Plan, columns: list[Column], convert: Converter) -> np.ndarray:
    _, dates = plan.grid.distinct(plan.codes(columns))
    orders = set().union(*map(cells.day_orders, dates))
    day_first = plan.request.option("day_first")
    if day_first is None and len(orders) == 1:
        day_first = orders.pop()
    days = [convert.days(_filling_rows(plan, column), column, day_first) for column in columns]
    for name, place in (("exposed_since", 0), ("tested_on", 1)):
        if len(days) < 2 and (moment := plan.request.option(name)) is not None:
            try:
                days.insert(place, np.array(values.as_days(moment, day_first)))
            except (ValueError, TypeError):
                raise ValueError(
                    f'{name} = {moment!r} must be a year or a date, such as "2024-03-01"'
                ) from None
    if not columns and days[1] < days[0]:
        raise ValueError(f"tested_on = {moment!r} lies before exposed_since")
    return np.zeros(len(plan.rows)) + (days[1] - days[0]) / DAYS_PER_YEAR


def _in_headings(source: Source, quantity: Quantity, convert: Converter) -> list[float]:
    found = []
    for column, factor in zip(source.columns, source.factors, strict=True):
        text, _ = column.said.amounts.get(quantity.dimension, (column.tiers[-1], None))
        try:
            found.append(convert.number(text, quantity, factor))
        except ValueError as error:
            raise ValueError(f"{convert.grid.place}: the heading of {column} {error}") from None
    return found


def _key(plan: Plan, quantity: Quantity, convert: Converter) -> np.ndarray:
    """A depth, time or age, of shape (rows, 1); or (1, columns of readings) where the headings hold it."""
    source = plan.sources[quantity]
    if source.how == "headings":
        return np.array([_in_headings(source, quantity, convert)])
    if source.how == "dates":
        found = _between_dates(plan, source.columns, convert)
    else:
        parts = []
        for column, factor in zip(source.columns, source.factors, strict=True):
            at = _filling_rows(plan, column) if quantity.dimension == "time" else plan.rows
            factor = factor**0.5 if factor and source.how == "square" else factor
            parts.append(convert.numbers(at, column, quantity, factor))
        found = parts[0] ** 2 if source.how == "square" else np.dot(_WEIGHTS.get(source.how, [1]), parts)
    if (found < 0).any():
        raise convert.refuse(
            plan.rows[found < 0][0], source.columns[-1], "puts the test before the start of exposure"
        )
    return found[:, None]


def _numbers(plan: Plan) -> dict[Quantity, np.ndarray]:
    """Each quantity, in shapes that broadcast to (rows, columns of readings). NaN is no reading."""
    convert = Converter(plan)
    reading = plan.request.reading
    keys = {quantity: _key(plan, quantity, convert) for quantity in plan.sources}
    placed = np.ones(len(plan.rows), dtype=bool)
    for key in keys.values():
        placed &= ~np.isnan(key[:, 0])
    numbers = np.full((len(placed), len(plan.readings)), np.nan)
    for i, column in enumerate(plan.readings):
        numbers[placed, i] = convert.numbers(plan.rows[placed], column, reading, plan.factors[i])
    return {**keys, reading: numbers}


def _from_titles(plan: Plan, title: list[str], wants_age: bool) -> tuple[np.ndarray, np.ndarray]:
    """Each row's name and age, from the lines over its table and from those that divide its body."""
    titles = [title] + [[*title, text] for text in plan.sections.values()]
    if plan.sections and not title:  # the first section's name may stand above the header
        titles[0] = plan.table.titles[-1:]
    names, ages = zip(*(specimens.from_title(lines, wants_age) for lines in titles), strict=True)
    section = np.searchsorted(list(plan.sections), plan.rows)
    return np.array(names, dtype=object)[section], np.array(ages, dtype=float)[section]


def _names(plan: Plan, titled: np.ndarray, found: dict[Quantity, np.ndarray]) -> list[np.ndarray]:
    """The parts of each reading's name, in shapes like those of `found`."""
    request = plan.request

    def by_row(quantity: Quantity | None) -> list[np.ndarray]:
        return [found[quantity][:, 0]] if quantity in found and not plan.in_headings(quantity) else []

    keys, ages = by_row(request.key), by_row(request.age)
    parts = [titled] if any(pd.unique(titled)) else []
    if keys and not request.names("specimen"):
        labelled = [specimens.names_in(plan, column) for column in plan.labels]
        specimens.add_dividing_columns(plan, keys[0], parts + ages + labelled)
    parts += [specimens.names_in(plan, column) for column in plan.labels]
    if request.key:
        plan.points = specimens.group_numbers(parts + ages + keys, len(titled))
    by_column = [] if plan.are_repeats else [np.array([plan.names], dtype=object)]
    return [part[:, None] for part in parts] + by_column


def _of_table(plan: Plan, title: list[str], account: Account) -> pd.DataFrame:
    request = plan.request
    rows.sort(plan, account)
    if not len(plan.rows):
        return pd.DataFrame()
    found = _numbers(plan)
    numbers = found[request.reading]
    titled, ages = _from_titles(plan, title, wants_age=bool(request.age) and request.age not in found)
    if request.age and not np.isnan(ages).all():
        found[request.age] = ages[:, None]
    names = _names(plan, titled, found)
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
    if len(numbers) < _MOST_LABELLED and not request.names("specimen"):
        for column in plan.labels + plan.spare:
            if column.fits("text or label or unknown words, no unit or quantity or remark or summary"):
                account._labels[column.heading] = flat(specimens.names_in(plan, column)[:, None])
        if len(plan.names) > 1:
            account._labels[""] = flat(np.array([plan.names], dtype=object))
    if request.option("censored"):
        tidy["censored"] = flat(values.bounds(plan))
    return pd.DataFrame(tidy)


def frame_of(plans: list[Plan], account: Account) -> pd.DataFrame:
    first = plans[0]
    request = first.request
    titles = specimens.own_titles([plan.table.titles for plan in plans])
    parts = [_of_table(plan, title, account) for plan, title in zip(plans, titles, strict=True)]
    if not (frames := list(filter(len, parts))):
        raise first.refusal(f"no readings under the header {[c.heading for c in first.table.columns[:20]]}")
    frame = pd.concat(frames, ignore_index=True)
    if len(frames) > 1:  # they would be those of one table alone
        account._labels.clear()
    if "specimen" in frame:
        frame["specimen"] = frame["specimen"].fillna("")
    if frame.isna().any(axis=None):
        raise first.refusal(
            "only some of its tables give an age; give it in all, or read one at a time with cells="
        )
    explained = request.names("specimen") or having(first.spare, "replicate")
    if request.key and (request.option("restarts") or not explained):
        specimens.settle_restarts(frame, request.key.column, request, account)
    if request.reading.unit_of:
        unit = entries.unit_of_readings(plans, request.reading.unit_of)
        frame.attrs[f"{request.reading}_unit"] = unit
        account.units[request.reading.name] = unit or "not stated"
    return frame
