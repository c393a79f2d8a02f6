"""Which of a grid's tables hold the readings."""

from dataclasses import dataclass, replace

import numpy as np

from . import blocks, columns, tables
from .blocks import Block
from .cells import NUMBER, TEXT
from .grids import Grid
from .plans import NotThere, Plan
from .request import Account, Request, Role
from .vocabulary import meaning


@dataclass
class Survey:
    """A grid's plans; its tables that are of no use, with what each lacks; and the first refusal."""

    plans: list[Plan]
    others: list[tuple[tables.Table, tuple[str, ...]]]
    refusal: ValueError | None = None
    refused: tables.Table | None = None

    @property
    def table(self) -> tables.Table | None:
        return self.plans[0].table if self.plans else self.refused

    @property
    def has_numbers(self) -> bool:
        return bool(self.refusal) or any(c.kind == NUMBER for plan in self.plans for c in plan.readings)


def _is_list_of_settings(table: tables.Table) -> bool:
    leads = [meaning(text) for row in table.body[:20] for text in table.grid.texts(row)[:1]]
    known = [said.has("summary", "qualifier", "quantity") and not said.unknown for said in leads]
    return len(table.columns) == 2 and bool(known) and all(known)


def _survey_blocks(found: list[Block], request: Request) -> Survey:
    survey = Survey([], [])
    for block in found:
        table = tables.columns_of(block, request.listed("skip_rows"))
        if request.option("hidden") == "skip":
            table = replace(
                table, columns=[c for c in table.columns if c.number not in block.grid.hidden_columns]
            )
        skipped = (
            block.body
            and np.isin(
                block.grid.row_numbers[block.body.start : block.body.stop], request.listed("skip_rows")
            ).all()
        )
        if skipped and len(found) > 1:
            continue
        try:
            if _is_list_of_settings(table) and len(found) > 1:
                raise NotThere(request.reading)
            survey.plans += columns.assign(table, request)
        except NotThere as lack:
            survey.others.append((table, lack.args))
        except ValueError as error:
            if not table.header and len(found) > 1:
                survey.others.append((table, (request.reading,)))
            elif not survey.refusal:
                survey.refusal, survey.refused = error, table
    return survey


def weakness(plan: Plan) -> tuple[bool, bool, bool]:
    return (
        not plan.table.header,
        not any(c.kind == NUMBER for c in plan.readings),
        None in plan.factors or plan.rank >= 3,
    )


def survey_of(grid: Grid, request: Request) -> Survey:
    upright, turned = blocks.find(grid, request.named_headings)
    across = _survey_blocks(turned, request)
    survey = _survey_blocks(upright, request)
    clear = [
        plan
        for plan in survey.plans
        if plan.rank < 1 and not plan.readings[0].is_numbered and not any(weakness(plan))
    ]
    if across.table and not clear:
        return across
    if survey.plans:  # a title with numbers below it may pass for a table, but not beside a real one
        firmest = min(map(weakness, survey.plans))
        survey.others += [(plan.table, ()) for plan in survey.plans if weakness(plan) != firmest]
        survey.plans = [plan for plan in survey.plans if weakness(plan) == firmest]
    return survey


def not_found(name: str, survey: Survey, request: Request) -> ValueError:
    if not survey.others:
        return ValueError(f"{name} is empty")
    table, lacking = min(survey.others, key=lambda other: (len(other[1]), -len(other[0].body)))
    given = {each: request.option(f"{each}_column") for each in lacking}
    asked = (f"{each} column" + ("" if column is None else f" {column!r}") for each, column in given.items())
    settle = " and ".join(f"{each}_column=" for each in lacking)
    row = (table.header or table.body)[-1 if table.header else 0]
    return ValueError(
        f"{name}: found no {' and no '.join(asked)}. Row {table.grid.row_numbers[row]} holds "
        f"{' | '.join(table.grid.texts(row))[:200]!r}; name or number the columns with {settle}, "
        "or give ranges with cells="
    )


def plans(grid: Grid, request: Request, account: Account) -> list[Plan]:
    """A plan for each table of readings. Other tables of numbers are doubts, unless they are known."""
    survey = survey_of(grid, request)
    if survey.refusal:
        raise survey.refusal
    if not survey.plans:
        raise not_found(grid.place, survey, request)
    first = survey.plans[0].table
    for table, lacking in survey.others:
        rows = np.arange(table.body.start, table.body.stop)
        rows = rows[(table.grid.kinds[rows] == NUMBER).any(axis=1)]
        numeric = [column for column in table.columns if column.kind == NUMBER]
        if _is_list_of_settings(table) or all(column.said.has("qualifier", "summary") for column in numeric):
            continue
        # A file's opening lines often state a number or two.
        is_below = table.grid is first.grid and table.body.start > first.body.start
        bare_rows = ~(table.grid.kinds[rows] == TEXT).any(axis=1)
        if is_below or bare_rows.sum() > 1 or (not lacking and len(rows) > 3):
            where, skip = table.grid.name_rows(rows), table.grid.as_argument(np.array(table.body))
            advice = f"skip_rows={skip} accepts that, and cells= reads any range"
            account._doubt(grid, f"the numbers in {where} are under other headings, and not read; {advice}")
            account._leave_out(table.grid, rows, "another table", Role.DOUBT)
    return survey.plans
