"""Entering a table in the account: the role of each cell, the units, and doubts about single cells."""

from collections.abc import Callable

import numpy as np

from .._checks import some
from .account import Account, Role
from .files import cells
from .request import Quantity
from .roles.plans import Plan
from .tables.column import Column
from .vocabulary import Meaning, meaning

_HOW = {
    "square": ", once squared",
    "middle": ", one end of a slice",
    "thickness": ", with half of the thickness",
    "difference": ", as a difference",
    "dates": ", from dates",
}


def _unit_name(quantity: Quantity, factors: list[float | None]) -> str:
    if not factors:
        return "dates"
    return next((name for name, size in quantity.units.items() if size == factors[0]), "by cell")


def _stating_unit(plan: Plan, column: Column) -> Meaning:
    """What gives a column's unit: its heading, with the unit in its cells; or the title."""
    said, title, grid = column.said, plan.title, plan.grid
    in_cells = {grid.units[code] for code in np.unique(plan.codes([column])) if code in grid.units}
    looked_at = plan.rows if in_cells else plan.rows[: 0 if said.contents else 5]
    if any(grid.text(row, column.index).endswith("%") for row in looked_at):
        in_cells.add("%")
    if in_cells:
        said = meaning(" | ".join(column.tiers) + " " + " | ".join(sorted(in_cells)))
        if len(said.contents) > 1 or len(said.bases) > max(len(column.said.bases), 1):
            raise plan.refusal(f"{column} has cells in {some(sorted(in_cells))}; give it one unit throughout")
    stands_alone = said.has(plan.request.reading.name) or said.bases
    return title if title and not stands_alone and said.contents <= title.contents else said


def unit_of_readings(plans: list[Plan], unit_of: Callable[[Meaning], str | None]) -> str | None:
    """For readings that stay in the file's unit."""
    request = plans[0].request
    units = set()
    argument = f"{request.reading}_unit"
    given = request.option(argument)
    for plan in plans:
        for column in plan.readings if len(plan.rows) else ():
            said = _stating_unit(plan, column)
            if "foreign" in said.bases and not given:
                advice = f"convert it yourself, or state its unit with {argument}="
                plan.doubts.append(
                    ([], f"{column} is a share of something else, so its unit is unknown; {advice}")
                )
            if said.contents or (column.tiers and not column.is_shared):
                units.add(None if column.is_scaled(has_amount=column.has("amount")) else unit_of(said))
    if len(units) > 1:
        advice = f"read one at a time, with {request.reading}_column= or cells="
        raise plans[0].refusal(f"the {request.reading} is in different units; {advice}")
    stated = units.pop() if units else None
    if given and stated and given != stated:
        raise plans[0].refusal(f"{argument}={given!r} contradicts the file's {stated!r}")
    return given or stated


def enter_columns(plan: Plan, title: list[str], account: Account) -> None:
    """`title`: the lines over the table that gave it a name or an age."""
    grid, table, reading = plan.grid, plan.table, plan.request.reading
    top = min(table.header, default=0)
    for row in range(max(top - len(table.titles), 0), top):
        if grid.line(row) in title:
            grid.roles[row] = Role.SPECIMEN
    roles = dict.fromkeys(plan.readings, (Role.READING, reading.name))
    roles |= dict.fromkeys(plan.labels, (Role.SPECIMEN, "specimen"))
    for quantity, source in plan.sources.items():
        account.units.setdefault(quantity.name, _unit_name(quantity, source.factors))
        for column in source.columns:
            if source.how == "headings":
                roles[column] = Role.READING, f"{roles[column][1]}, at the {quantity} in its heading"
            else:
                roles[column] = Role.WHERE_OR_WHEN, quantity.name + _HOW.get(source.how, "")
    account.units.setdefault(reading.name, _unit_name(reading, plan.factors))
    hidden = [column for column in roles if column.number in grid.layout.hidden_columns]
    if hidden and plan.request.option("hidden") is None:
        advice = 'hidden="read" accepts that, and hidden="skip" does not'
        account._doubt(f"{some(hidden)}: hidden, but read; {advice}")
    for column in table.columns:
        role, account.columns[column.name] = roles.get(column, (Role.UNUSED, "not read"))
        grid.roles[table.header, column.index] = Role.HEADING
        grid.mark(role, plan.rows, column.index)


def enter_gaps_and_codes(plan: Plan, numbers: np.ndarray, account: Account) -> None:
    """`numbers` has a row for each of the plan's rows, and a column for each of its readings."""
    grid, request, rows = plan.grid, plan.request, plan.rows
    codes = plan.codes(plan.readings)
    # In a wide table, series of unequal length leave blanks as a matter of course.
    is_wide = not plan.are_repeats or plan.has_keyed_headings
    blank = (codes == 0).all(axis=1) if is_wide else (codes == 0).any(axis=1)
    if blank.any() and "" not in request.missing:
        where = f"{'columns' if grid.is_turned else 'rows'} {grid.row_numbers[rows[blank]][:20].tolist()}"
        account._doubt(f'no reading in {where}; missing=[""] accepts that')
    account._leave_out(grid, rows[np.isnan(numbers).all(axis=1)], "no reading")
    for i, column in enumerate(plan.readings):
        grid.roles[rows[np.isnan(numbers[:, i])], column.index] = Role.LEFT_OUT
    suspect = np.isin(numbers, request.reading.codes)
    suspect[np.isin(grid.row_numbers[rows], request.listed("keep_rows"))] = False
    if suspect.any() and "ppm" not in plan.readings[0].said.contents:
        _, distinct = grid.distinct(codes[suspect])
        texts = sorted(set(map(cells.text_of, distinct)))
        advice = f"missing={texts} leaves it out, and keep_rows={{rows}} accepts it"
        account._doubt_rows(
            grid, rows[suspect.any(axis=1)], f"{texts[0]} is read, but may be a code for no reading; {advice}"
        )
