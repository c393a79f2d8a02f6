"""Entering a table in the account: the role of each cell, the units, and doubts about the numbers."""

import numpy as np

from ..units import chloride_unit
from . import candidates, cells, vocabulary
from .plans import Plan, listed
from .request import DIMENSIONS, Account, Role

_UNITS = {"length": ("mm", "cm", "m", "in"), "time": ("hours", "days", "weeks", "months", "years")}
_HOW = {
    "values": "",
    "square": ", once squared",
    "middle": ", one end of a slice",
    "thickness": ", with half of the thickness",
    "dates": ", from dates",
}


def unit_name(quantity: str, factor: float | None) -> str:
    dimension = DIMENSIONS[quantity]
    return next(
        (word for word in _UNITS[dimension] if vocabulary.unit(word) == (dimension, factor)), "by cell"
    )


def chloride_units(plan: Plan, rows: np.ndarray) -> set[str | None]:
    """From each column's heading, or else from its cells' per cent signs or from the title."""
    grid, title = plan.table.grid, candidates.title_for(plan.table, "chloride")
    units = set()
    for column in plan.readings:
        said = column.said
        if not said.contents and any(grid.text(row, column.index).endswith("%") for row in rows[:5]):
            said = vocabulary.meaning(" | ".join(column.tiers) + " %")
        if title and not said.has("chloride") and not said.bases and said.contents <= title.contents:
            said = title
        if "foreign" in said.bases and not plan.request.option("chloride_unit"):
            advice = "convert it yourself, or state its unit with chloride_unit="
            plan.doubts.append(
                ([], f"{column} is not chloride in concrete or cement, so its unit is unknown; {advice}")
            )
        if said.contents or (column.tiers and not column.shared):
            units.add(chloride_unit(said))
    return units or {None}


def enter_title(plan: Plan, lines: list[str]) -> None:
    """Mark the lines over a table that gave it a name or an age."""
    grid, top = plan.table.grid, min(plan.table.header, default=0)
    for row in range(max(top - len(plan.table.titles), 0), top):
        if " | ".join(grid.texts(row)) in lines:
            grid.roles[row] = Role.SPECIMEN


def enter_columns(plan: Plan, rows: np.ndarray, account: Account) -> None:
    grid, table, quantity = plan.table.grid, plan.table, plan.request.reading
    grid.roles[np.ix_(table.header, [column.index for column in table.columns])] = Role.HEADING
    roles = {column: (Role.READING, quantity) for column in plan.readings}
    roles |= {column: (Role.SPECIMEN, "specimen") for column in plan.labels}
    for name, source in plan.sources.items():
        account.units.setdefault(name, unit_name(name, source.factors[0]) if source.factors else "dates")
        for column in source.columns:
            if source.how == "headings":
                roles[column] = Role.READING, f"{roles[column][1]}, at the {name} in its heading"
            else:
                roles[column] = Role.WHERE_OR_WHEN, name + _HOW[source.how]
    if quantity != "chloride":
        account.units.setdefault(quantity, unit_name(quantity, plan.factors[0]))
    hidden = [column for column in roles if column.number in grid.hidden_columns]
    if hidden and plan.request.option("hidden") is None:
        advice = 'hidden="read" accepts that, and hidden="skip" does not'
        plan.doubts.append(([], f"{listed(hidden)}: hidden, but read; {advice}"))
    doubted = {column for columns, _ in plan.doubts for column in columns}
    for column in table.columns:
        role, account.columns[str(column)] = roles.get(column, (Role.UNUSED, "not read"))
        open_rows = rows[grid.roles[rows, column.index] == Role.UNUSED]
        grid.roles[open_rows, column.index] = Role.DOUBT if column in doubted and not role else role
        if column in doubted:
            grid.roles[table.header, column.index] = Role.DOUBT
    for _, text in plan.doubts:
        account._doubt(grid, text)


def enter_gaps_and_codes(plan: Plan, rows: np.ndarray, numbers: np.ndarray, account: Account) -> None:
    """`numbers` has a row for each of `rows`, and a column for each of the plan's readings."""
    grid, request = plan.table.grid, plan.request
    codes = grid.codes[rows][:, [column.index for column in plan.readings]]
    # In a wide table, series of unequal length leave blanks as a matter of course.
    is_wide = any(plan.names) or any(map(plan.in_headings, plan.sources))
    blank = (codes == 0).all(axis=1) if is_wide else (codes == 0).any(axis=1)
    if blank.any() and "" not in request.missing:
        where = f"{'columns' if grid.is_turned else 'rows'} {grid.row_numbers[rows[blank]][:20].tolist()}"
        account._doubt(grid, f'no reading in {where}; missing=[""] accepts that')
    account._leave_out(grid, rows[np.isnan(numbers).all(axis=1)], "no reading")
    for i, column in enumerate(plan.readings):
        grid.roles[rows[np.isnan(numbers[:, i])], column.index] = Role.LEFT_OUT
    suspect = np.isin(numbers, [0, 999, 9999] if request.reading == "cover" else [999, 9999])
    suspect[np.isin(grid.row_numbers[rows], request.listed("keep_rows"))] = False
    if suspect.any() and not plan.readings[0].said.contents & {"ppm"}:
        texts = sorted({cells.text_of(grid.values[code]) for code in np.unique(codes[suspect])})
        at = rows[suspect.any(axis=1)]
        advice = f"missing={texts} leaves it out, and keep_rows={grid.as_argument(at)} accepts it"
        account._doubt(
            grid, f"{grid.name_rows(at)}: {texts[0]} is read, but may be a code for no reading; {advice}"
        )
        grid.roles[at] = Role.DOUBT
