"""Which of a grid's tables hold the readings."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..files.cells import TEXT, split_content
from ..files.grids import Grid
from ..request import Quantity, Request
from ..tables import blocks
from ..tables.column import having, indices
from ..tables.headings import Table, columns_of
from ..vocabulary import meaning
from . import columns
from .plans import NotThere, Plan

Other = tuple[Table, tuple[Quantity | str, ...]]  # a table without a plan, and the quantities that it lacks


@dataclass
class Survey:
    """A grid's plans; its other tables; and the first refusal, with its table."""

    plans: list[Plan]
    others: list[Other]
    refusal: ValueError | None = None
    refused: Table | None = None

    @property
    def table(self) -> Table | None:
        return self.plans[0].table if self.plans else self.refused

    @property
    def has_numbers(self) -> bool:
        return bool(self.refusal) or any(having(plan.readings, "numbers") for plan in self.plans)

    @property
    def is_firm(self) -> bool:
        return bool(self.refusal) or not all(any(_weakness(plan)) for plan in self.plans)

    @property
    def fewest_lacking(self) -> int:
        return min((len(lacking) for _, lacking in self.others), default=9)

    @property
    def unexplained(self) -> list[Other]:
        """The other tables, without those that only state settings or results."""
        return [other for other in self.others if not _states_values(other[0])]


def not_found(name: str, others: list[Other], request: Request) -> ValueError:
    """Why there is no plan to follow, told of the table that came nearest."""
    if not others:
        return ValueError(f"{name} is empty")
    table, lacking = min(others, key=lambda other: (len(other[1]), -len(other[0].body)))
    asked = []
    for each in lacking:
        column = request.option(f"{each}_column")
        asked.append(f"{each} column" if column is None else f"{each} column {column!r}")
    settle = " and ".join(f"{each}_column=" for each in lacking)
    dates = ". If the file has no age, give exposed_since= and tested_on=" * ("time" in map(str, lacking))
    row = table.header[-1] if table.header else table.body[0]
    return ValueError(
        f"{name}: found no {' and no '.join(asked)}. Row {table.grid.row_numbers[row]} holds "
        f"{table.grid.line(row)[:200]!r}; name or number the columns with {settle}, "
        f"or give ranges with cells={dates}"
    )


def _is_list_of_settings(table: Table) -> bool:
    leads = [meaning(texts[0]) for texts in map(table.grid.texts, table.body[:20]) if texts]
    known = [said.plainly_has("summary", "qualifier", "quantity", "general") for said in leads]
    return len(table.columns) == 2 and bool(known) and all(known)


def _states_values(table: Table) -> bool:
    unknown = [column for column in table.columns if column.fits("numbers, no qualifier or summary")]
    return _is_list_of_settings(table) or not unknown


def _survey_blocks(found: list[blocks.Block], request: Request) -> Survey:
    survey = Survey([], [])
    is_one_of_several = len(found) > 1
    for block in found:
        numbers = block.grid.row_numbers[block.rows]
        if is_one_of_several and block.body and np.isin(numbers, request.listed("skip_rows")).all():
            continue
        table = columns_of(block, request)
        try:
            if is_one_of_several and _is_list_of_settings(table):
                raise NotThere(*filter(None, [request.key, request.reading]))
            survey.plans += columns.assign(table, request)
        except NotThere as lack:
            survey.others.append((table, lack.args))
        except ValueError as error:
            if is_one_of_several and not table.header:
                survey.others.append((table, (request.reading,)))
            elif not survey.refusal:
                survey.refusal, survey.refused = error, table
    return survey


def _weakness(plan: Plan) -> tuple[bool, bool, bool]:
    """The worst first: no header; no numbers; no unit, or a doubtful heading."""
    is_unsure = None in plan.factors or plan.trust in ("weak", "doubtful")
    return not plan.table.header, not having(plan.readings, "numbers"), is_unsure


def _is_clear(plan: Plan) -> bool:
    return plan.trust == "named" and not plan.readings[0].has("numbered") and not any(_weakness(plan))


def survey_of(grid: Grid, request: Request) -> Survey:
    return with_units_in_cells(_survey_of, grid, request)


def with_units_in_cells(find: Callable[[Grid, Request], Survey], grid: Grid, request: Request) -> Survey:
    """A cell such as "350 kg/m³" may name a mix, so it is a number only where the readings need it."""
    survey = find(grid, request)
    if not request.reading.unit_of:
        return survey
    texts = np.unique(grid.codes[grid.kinds == TEXT]).tolist()
    contents = {code: parts for code in texts if (parts := split_content(grid.values[code]))}
    read = [plan.grid.codes[plan.table.rows][:, indices(plan.readings)] for plan in survey.plans]
    has_numbers = any(having(plan.readings, "numbers") for plan in survey.plans)
    if not contents or (has_numbers and not any(np.isin(codes, list(contents)).any() for codes in read)):
        return survey
    grid.take_units_off(contents)
    return find(grid, request)


def _survey_of(grid: Grid, request: Request) -> Survey:
    survey, across = (_survey_blocks(found, request) for found in blocks.find(grid, request))
    if across.table and not any(map(_is_clear, survey.plans)):
        return across
    if not survey.table and across.fewest_lacking < survey.fewest_lacking:
        return across
    if survey.plans:  # a title with numbers below it may pass for a table, but not beside a real one
        firmest = min(map(_weakness, survey.plans))
        survey.others += [(plan.table, ()) for plan in survey.plans if _weakness(plan) != firmest]
        survey.plans = [plan for plan in survey.plans if _weakness(plan) == firmest]
    return survey
