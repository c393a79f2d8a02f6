"""A role for every row of a table's body: a reading, a summary, a name for what follows, or a note."""

import re

import numpy as np

from ..account import Account, Role
from ..files.cells import BLANK, NUMBER, TEXT
from ..tables import signs
from ..tables.column import having, indices
from ..vocabulary import meaning
from . import summaries
from .plans import Plan, no_rows, without


def _starts_again(plan: Plan, before: int, after: int) -> bool:
    columns = plan.keys[:1] or having(plan.spare, "counter")[:1]
    return any(np.diff(plan.grid.rough([before, after], column.index))[0] < 0 for column in columns)


def _lone_texts(plan: Plan, rows: np.ndarray) -> tuple[dict[int, str], list[int]]:
    """Rows with just one text, outside the columns of names: names for what follows, and notes."""
    grid = plan.grid
    sections = {}
    notes = []
    kinds = grid.kinds[rows][:, indices(plan.table.columns)]
    lone = ((kinds != BLANK).sum(axis=1) == 1) & (kinds == TEXT).any(axis=1)
    for at in np.flatnonzero(lone):
        row = rows[at]
        column = plan.table.columns[int(kinds[at].argmax())]
        text = grid.text(row, column.index)
        said = meaning(text)
        leads_data = at + 1 < len(rows) and not lone[at + 1]
        is_a_dash = not re.search(r"\w", text) and column not in plan.readings
        if is_a_dash or signs.is_comment(text) or (said.has("remark") and ":" in text):
            notes.append(row)
        elif column in plan.labels:
            continue
        elif leads_data and (said.has("specimen", "place") or "time" in said.amounts):
            sections[row] = text
        elif column in plan.readings:  # it stands where a number should, and will be refused there
            continue
        elif leads_data and (at == 0 or grid.follows_gap(row) or _starts_again(plan, row - 1, row + 1)):
            sections[row] = text
        elif not (column.has("label") and re.fullmatch(r"\D{,8}\d+\D?", text)):  # not "P7", a lost reading
            notes.append(row)
    return sections, notes


def _refuse_misfits(plan: Plan, rows: np.ndarray) -> None:
    """Between commas or spaces, a decimal comma or a blank cell shifts a row's numbers into other columns."""
    grid, header = plan.grid, plan.table.header
    if grid.separator not in (",", "aligned", "spaced") or not header:
        return
    if (width := int(grid.widths[header].max())) == 1:  # a title over a grid
        return
    misfit = (grid.kinds[rows, width:] == NUMBER).any(axis=1)
    if grid.separator != ",":
        misfit |= grid.widths[rows] < width
    if not len(bad := rows[misfit]):
        return
    skip = f", or leave it out with skip_rows={grid.as_argument(bad)}" if 2 * len(bad) <= len(rows) else ""
    raise ValueError(
        f"{grid.place}, {grid.name_rows(bad[:1])}: {grid.line(bad[0])[:200]!r} does not fit the "
        f"header's {width} columns. Save the file with semicolons or tabs between the columns{skip}"
    )


def _without_hidden(plan: Plan, rows: np.ndarray, kept: np.ndarray, account: Account) -> np.ndarray:
    grid = plan.grid
    rule = plan.request.option("hidden")
    hidden = without(rows[np.isin(grid.row_numbers[rows], list(grid.layout.hidden_rows))], kept)
    if not len(hidden) or rule == "read":
        return rows
    if rule is None:
        advice = 'hidden="skip" accepts that, and hidden="read" reads them'
        account._doubt(f"hidden readings in {grid.name_rows(hidden)} are left out; {advice}")
    account._leave_out(grid, hidden, "hidden")
    return without(rows, hidden)


def sort(plan: Plan, account: Account) -> None:
    """Note the role of each row in the plan, and in the account those that are left out."""
    grid, body = plan.grid, plan.table.rows
    skipped, kept = (
        body[np.isin(grid.row_numbers[body], plan.request.listed(name))]
        for name in ("skip_rows", "keep_rows")
    )
    used = grid.kinds[:, indices(plan.readings + plan.keys)]
    plan.sections, notes = _lone_texts(plan, body)
    wordy = body[~(used[body] == NUMBER).any(axis=1) & grid.is_text(body, 0)]
    notes += [row for row in wordy if signs.is_comment(grid.text(row, 0))]
    grid.roles[list(plan.sections)] = Role.SPECIMEN
    naming = without(body, list(plan.sections), notes)
    rows = naming[(used[naming] != BLANK).any(axis=1)]

    known = unproven = no_rows()
    if grid.origin is None:  # the caller's own ranges hold no summaries
        known, unproven = (without(found, kept, skipped) for found in summaries.by_words(plan, rows))
    account._leave_out(grid, known, "a summary")
    account._leave_out(grid, skipped, "as asked")
    rows = _without_hidden(plan, without(rows, known, unproven, skipped), kept, account)
    if grid.origin is None:
        _refuse_misfits(plan, rows)
        unworded, plan.odd = (without(found, kept) for found in summaries.by_numbers(plan, rows, known))
        plan.unproven = np.union1d(unproven, unworded)
    account._leave_out(grid, plan.unproven, "like a summary")
    plan.rows = without(rows, plan.unproven)
    plan.naming = without(naming, known, plan.unproven)
