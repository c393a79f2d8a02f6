"""From planned tables to one tidy frame, with a row for each reading."""

import numpy as np
import pandas as pd

from ...models._shared import DAYS_PER_YEAR
from . import accounts, cells, specimens, values
from . import rows as row_roles
from .plans import Plan, Source
from .request import COLUMNS, DIMENSIONS, Account, Request
from .rows import Rows
from .tables import Column
from .values import Converter


def _filling_rows(plan: Plan, rows: Rows, column: Column) -> np.ndarray:
    """A time is often written once for several readings; but not across specimens, and a depth never."""
    grid = plan.table.grid
    above = specimens.rows_above(grid, rows, column)
    for label in plan.labels:
        renamed = grid.codes[specimens.rows_above(grid, rows, label), label.index]
        own = grid.codes[above, label.index]
        above = np.where((own == 0) | (own == renamed), above, rows.readings)
    is_a_habit = (above != rows.readings).mean() >= 0.3 or any(
        left == column.number for _, left, _, _ in grid.merges
    )
    return above if is_a_habit and "" not in plan.request.missing else rows.readings


def _between_dates(plan: Plan, source: Source, rows: Rows, convert: Converter) -> np.ndarray:
    grid, request = plan.table.grid, plan.request
    codes = np.unique(grid.codes[rows.readings][:, [column.index for column in source.columns]])
    orders = set().union(*(cells.day_orders(grid.values[code]) for code in codes))
    day_first = request.option("day_first")
    if day_first is None and len(orders) == 1:
        day_first = orders.pop()
    days = [convert.days(_filling_rows(plan, rows, c), c.index, c.heading, day_first) for c in source.columns]
    for name, place in (("exposed_since", 0), ("tested_on", 1)):
        if len(days) == 1 and (moment := request.option(name)) is not None:
            try:
                days.insert(place, np.array(values.as_days(moment, day_first)))
            except (ValueError, TypeError):
                raise ValueError(
                    f'{name} = {moment!r} must be a year or a date, such as "2024-03-01"'
                ) from None
    years = (days[1] - days[0]) / DAYS_PER_YEAR
    if (years < 0).any():
        row, last = rows.readings[years < 0][0], source.columns[-1]
        raise convert.refuse(row, last.index, last.heading, "puts the test before the start of exposure")
    return years


def _in_headings(source: Source, quantity: str, convert: Converter) -> list[float]:
    found = []
    for column, factor in zip(source.columns, source.factors, strict=True):
        text, _ = column.said.amounts.get(DIMENSIONS[quantity], (column.tiers[-1], None))
        try:
            found.append(convert.number(text, quantity, factor))
        except ValueError as error:
            raise ValueError(f"{convert.grid.place}: the heading of {column} {error}") from None
    return found


def _key(plan: Plan, quantity: str, rows: Rows, convert: Converter) -> np.ndarray:
    """A depth, time or age, of shape (rows, 1); or (1, columns of readings) where the headings hold it."""
    source = plan.sources[quantity]
    if source.how == "dates":
        return _between_dates(plan, source, rows, convert)[:, None]
    if source.how == "headings":
        return np.array([_in_headings(source, quantity, convert)])
    parts = []
    for column, factor in zip(source.columns, source.factors, strict=True):
        at = rows.readings if quantity == "depth" else _filling_rows(plan, rows, column)
        factor = factor**0.5 if factor and source.how == "square" else factor
        parts.append(convert.column(at, column.index, column.heading, quantity, factor)[:, None])
    if source.how == "thickness":
        return parts[0] + parts[1] / 2
    return parts[0] ** 2 if source.how == "square" else np.mean(parts, axis=0)


def _numbers(plan: Plan, rows: Rows) -> dict[str, np.ndarray]:
    """Each quantity, in shapes that broadcast to (rows, columns of readings). NaN is no reading."""
    grid, quantity = plan.table.grid, plan.request.reading
    codes = grid.codes[rows.readings][:, [column.index for column in plan.readings + plan.keys]]
    convert = values.converter(grid, plan.request, codes, "ppm" in plan.readings[0].said.contents)
    found = {name: _key(plan, name, rows, convert) for name in plan.sources}
    placed = np.ones(len(rows.readings), dtype=bool)
    for key in found.values():
        placed &= ~np.isnan(key[:, 0])
    found[quantity] = np.full((len(placed), len(plan.readings)), np.nan)
    for i, (column, factor) in enumerate(zip(plan.readings, plan.factors, strict=True)):
        at = rows.readings[placed]
        found[quantity][placed, i] = convert.column(at, column.index, column.heading, quantity, factor)
    return found


def _from_titles(plan: Plan, rows: Rows, title: list[str], wants_age: bool) -> tuple[np.ndarray, np.ndarray]:
    """Each row's name and age, from the lines over its table and from those that divide its body."""
    titles = [title] + [[*title, text] for text in rows.sections.values()]
    if rows.sections and not title:  # the first section's name may stand above the header
        titles[0] = plan.table.titles[-1:]
    names, ages = zip(*(specimens.from_title(lines, wants_age) for lines in titles), strict=True)
    section = np.searchsorted(list(rows.sections), rows.readings)
    return np.array(names, dtype=object)[section], np.array(ages, dtype=float)[section]


def _names(plan: Plan, rows: Rows, titled: np.ndarray, found: dict[str, np.ndarray]) -> list[np.ndarray]:
    """The parts of each reading's name, in shapes like those of `found`."""
    grid, key = plan.table.grid, plan.request.key
    parts = [titled] if any(pd.unique(titled)) else []
    if key and not plan.in_headings(key) and plan.request.option("specimen_column") is None:
        known = parts + [specimens.names_in(grid, rows, column) for column in plan.labels]
        if "age" in found and not plan.in_headings("age"):
            known.append(found["age"][:, 0])
        specimens.add_dividing_columns(plan, rows, found[key][:, 0], known)
    parts += [specimens.names_in(grid, rows, column) for column in plan.labels]
    by_column = [np.array([plan.names], dtype=object)] if any(plan.names) else []
    return [part[:, None] for part in parts] + by_column


def _of_table(plan: Plan, title: list[str], account: Account) -> tuple[pd.DataFrame, set[str | None]]:
    """The table's readings, and the units of its chloride."""
    request, rows = plan.request, row_roles.sort(plan, account)
    if not len(rows.readings):
        return pd.DataFrame(), set()
    found = _numbers(plan, rows)
    numbers, is_chloride = found[request.reading], request.reading == "chloride"
    titled, ages = _from_titles(plan, rows, title, wants_age=is_chloride and "age" not in found)
    if not np.isnan(ages).all():
        found["age"] = ages[:, None]
    names = _names(plan, rows, titled, found)
    accounts.enter_title(plan, title)
    units = accounts.chloride_units(plan, rows.readings) if is_chloride else set()
    accounts.enter_gaps_and_codes(plan, rows.readings, numbers, account)
    accounts.enter_columns(plan, rows.readings, account)

    # Each series stays together: down its column if it has one, and otherwise row by row.
    down = not plan.in_headings(request.key) and (any(plan.names) or plan.in_headings("age"))
    kept = ~np.isnan((numbers.T if down else numbers).ravel())

    def flat(array: np.ndarray) -> np.ndarray:
        full = np.broadcast_to(array, numbers.shape)
        return (full.T if down else full).ravel()[kept]

    tidy = {COLUMNS[name]: flat(found[name]) for name in request.quantities if name in found}
    if names:
        tidy["specimen"] = specimens.joined([flat(part) for part in names])
    if request.option("censored"):
        grid = plan.table.grid
        tidy["censored"] = flat(
            values.bounds(grid, grid.codes[rows.readings][:, [c.index for c in plan.readings]])
        )
    return pd.DataFrame(tidy), units


def tidy(plans: list[Plan], request: Request, account: Account) -> pd.DataFrame:
    grid, titles = plans[0].table.grid, specimens.own_titles([plan.table.titles for plan in plans])
    parts = [_of_table(plan, title, account) for plan, title in zip(plans, titles, strict=True)]
    if not (frames := [frame for frame, _ in parts if len(frame)]):
        headings = [column.heading for column in plans[0].table.columns[:20]]
        raise ValueError(f"{grid.place} has no readings under the header {headings}")
    if len(units := set().union(*(each for _, each in parts))) > 1:
        advice = "read one at a time, with chloride_column= or cells="
        raise ValueError(f"{grid.place}: the chloride is in different units; {advice}")
    frame = pd.concat(frames, ignore_index=True) if len(frames) > 1 else frames[0]
    if "specimen" in frame:
        frame["specimen"] = frame["specimen"].fillna("")
    if "age_years" in frame and frame["age_years"].isna().any():
        advice = "give it in all, or read one at a time with cells="
        raise ValueError(f"{grid.place}: only some of its tables give an age; {advice}")
    explained = request.option("specimen_column") is not None or any(
        c.said.has("replicate") for c in plans[0].spare
    )
    if request.key and (request.option("restarts") or not explained):
        specimens.settle_restarts(frame, COLUMNS[request.key], request, grid, account)
    if request.reading == "chloride":
        frame.attrs["chloride_unit"] = units.pop()
    return frame
