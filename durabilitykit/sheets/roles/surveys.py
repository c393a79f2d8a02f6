"""Which of a grid's tables hold the readings."""

from dataclasses import dataclass

import numpy as np

from ..files.grids import Grid
from ..request import Quantity, Request
from ..tables import blocks
from ..tables.headings import Table, columns_of
from ..vocabulary import meaning
from . import columns
from .plans import NotThere, Plan


@dataclass
class Survey:
    """A grid's plans; its other tables, with the quantities that each lacks; and the first refusal."""

    plans: list[Plan]
    others: list[tuple[Table, tuple[Quantity | str, ...]]]
    refusal: ValueError | None = None
    refused: Table | None = None

    @property
    def table(self) -> Table | None:
        return self.plans[0].table if self.plans else self.refused

    @property
    def has_numbers(self) -> bool:
        return bool(self.refusal) or any(c.has("numbers") for plan in self.plans for c in plan.readings)

    @property
    def is_firm(self) -> bool:
        return bool(self.refusal) or not all(any(_weakness(plan)) for plan in self.plans)

    @property
    def fewest_lacking(self) -> int:
        return min((len(lacking) for _, lacking in self.others), default=9)

    @property
    def unexplained(self) -> list[tuple[Table, tuple[Quantity | str, ...]]]:
        """The other tables, without those that only state settings or results."""
        return [other for other in self.others if not _states_values(other[0])]

    def insist(self, name: str, request: Request) -> None:
        """Raise the reason why there is no plan to follow, if there is none."""
        if self.refusal:
            raise self.refusal
        if self.plans:
            return
        if not self.others:
            raise ValueError(f"{name} is empty")
        table, lacking = min(self.others, key=lambda other: (len(other[1]), -len(other[0].body)))
        given = {each: request.option(f"{each}_column") for each in lacking}
        asked = (f"{each} column" + f" {column!r}" * (column is not None) for each, column in given.items())
        settle = " and ".join(f"{each}_column=" for each in lacking)
        row = table.header[-1] if table.header else table.body[0]
        raise ValueError(
            f"{name}: found no {' and no '.join(asked)}. Row {table.grid.row_numbers[row]} holds "
            f"{' | '.join(table.grid.texts(row))[:200]!r}; name or number the columns with {settle}, "
            "or give ranges with cells="
        )


def _is_list_of_settings(table: Table) -> bool:
    leads = [meaning(table.grid.texts(row)[0]) for row in table.body[:20] if table.grid.texts(row)]
    known = [said.has("summary", "qualifier", "quantity", "general") and not said.unknown for said in leads]
    return len(table.columns) == 2 and bool(known) and all(known)


def _states_values(table: Table) -> bool:
    unknown = [column for column in table.columns if column.fits("numbers, no qualifier or summary")]
    return _is_list_of_settings(table) or not unknown


def _survey_blocks(found: list[blocks.Block], request: Request) -> Survey:
    survey, is_one_of_several = Survey([], []), len(found) > 1
    for block in found:
        numbers = block.grid.row_numbers[block.body.start : block.body.stop]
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
    has_numbers = any(column.has("numbers") for column in plan.readings)
    return not plan.table.header, not has_numbers, None in plan.factors or plan.trust in ("weak", "doubtful")


def _is_clear(plan: Plan) -> bool:
    return plan.trust == "named" and not plan.readings[0].has("numbered") and not any(_weakness(plan))


def survey_of(grid: Grid, request: Request) -> Survey:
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
