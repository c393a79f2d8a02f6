"""From a source to the grid that holds its readings: the right sheet, or the right separator."""

import re
from typing import Any

import numpy as np
import pandas as pd

from .account import Account
from .files import sources, workbooks
from .files import text as text_files
from .files.grids import Grid
from .request import Request
from .roles.surveys import not_found, survey_of
from .tables.headings import Table
from .vocabulary import meaning


def _is_name_and_unit(words: list[str]) -> bool:
    """Whether two headings are one, cut at its comma: "Depth, mm"."""
    if len(words) != 2 or meaning(words[0]).has_unit:
        return False
    unit = meaning(f"({words[1]})")
    return unit.is_unit and not unit.unknown


def _is_split_well(table: Table, request: Request) -> bool:
    """Whether the separator really divides columns, and did not cut a heading or "45,5" in two."""
    grid = table.grid
    if not grid.separator:
        return True
    numbers = grid.is_number(table.rows)
    if not numbers.any():
        return False
    head = int(grid.widths[table.header].max()) if table.header else 1
    width = int(np.median(grid.widths[table.rows]))
    if grid.separator in ("aligned", "spaced"):
        return width > 1 and (head == width or (head == 1 and numbers[0, :width].all()))
    if grid.separator != ",":
        return max(head, width) > 1
    if head > 1:
        return not _is_name_and_unit(grid.texts(table.header[-1]))
    has_points = any("." in text for row in table.body for text in grid.texts(row))
    may_be_decimals = width == 2 and numbers[:, :2].all() and not has_points
    return width > 1 and (not may_be_decimals or request.option("decimal") == ".")


def _refuse_pairs(table: Table, request: Request) -> None:
    """A list like "38,42" may hold two readings a row. Hundredths scatter widely, and readings do not."""
    grid = table.grid
    pairs = [re.fullmatch(r"\d+,([1-9]\d)", grid.text(row, 0)) for row in table.body]
    if request.option("decimal") or grid.separator or not pairs or not all(pairs):
        return
    if np.std([int(pair[1]) for pair in pairs if pair]) < 15:
        raise ValueError(
            f"{grid.place}, {grid.name_rows(table.body[:1])}: {grid.text(table.body[0], 0)!r} may be one "
            'number or two; settle it with decimal="," for one, or decimal="." for two'
        )


def _separator(name: str, text: str, request: Request) -> str:
    marks = text_files.separators(text)
    if request.option("cells") is not None:
        for mark in marks:
            widths = text_files.split(name, text, mark, only_top=True).widths
            is_decimal = mark == request.option("decimal")
            if not mark or (3 * (widths > 1).sum() > len(widths) and not is_decimal):
                return mark
    surveys = []
    doubtful = None
    for mark in marks:
        survey = survey_of(text_files.split(name, text, mark, only_top=True), request)
        surveys.append(survey)
        if (table := survey.table) is None:
            continue
        if table.grid.is_turned or _is_split_well(table, request):
            if not mark and doubtful is not None and not survey.has_numbers:
                return doubtful
            _refuse_pairs(table, request)
            return mark
        if doubtful is None and len(table.columns) > 1 and mark not in ("aligned", "spaced"):
            doubtful = mark
    if doubtful is None:
        nearest = min(surveys, key=lambda survey: survey.fewest_lacking)
        raise not_found(name, nearest.others, request)
    return doubtful


def _with_readings(name: str, tops: dict[str, Grid], request: Request) -> list[str]:
    if request.option("cells") is not None:
        return [title for title, top in tops.items() if top.codes.size]
    surveys = {title: survey_of(top, request) for title, top in tops.items()}
    found = [title for title, survey in surveys.items() if survey.has_numbers]
    found = [title for title in found if surveys[title].is_firm] or found
    found = found or [title for title, survey in surveys.items() if survey.table][:1]
    if not found:
        raise not_found(name, [other for survey in surveys.values() for other in survey.others], request)
    return found


def _open_sheet(name: str, content: bytes, request: Request) -> Account:
    """With any doubts about the choice of the sheet."""
    sheets = workbooks.sheets(name, content)
    asked = request.option("sheet")
    if asked is not None and asked not in sheets:
        raise ValueError(f"{name} has no sheet={asked!r}; it has {', '.join(map(repr, sheets))}")
    tops = {}
    doubts = []
    for title in sheets if asked is None else [asked]:
        try:
            tops[title] = workbooks.as_grid(name, title, sheets[title], only_top=True)
        except ValueError as trouble:
            doubts.append(str(trouble))
    try:
        found = _with_readings(name, tops, request)
    except ValueError:
        if not doubts:
            raise
        found = []
    shown = [title for title in found if not sheets[title].is_hidden] or found
    if not shown:
        raise ValueError(doubts[0] if doubts else f"{name} is empty")
    if len(shown) > 1:
        raise ValueError(
            f"{name}: sheets {', '.join(map(repr, shown))} all hold readings; choose with sheet="
        )
    chosen = shown[0]
    for title in found:
        if sheets[title].is_hidden and asked is None:
            doubts.append(
                "it is hidden, but was read"
                if title == chosen
                else f"the hidden sheet {title!r} holds readings too"
            )
    account = Account(name, chosen, workbooks.as_grid(name, chosen, sheets[chosen]))
    for doubt in doubts:
        account._doubt(f"{doubt}; sheet={chosen!r} accepts that")
    return account


def open_grid(source: Any, request: Request) -> tuple[Account, str | None]:
    """A new account with the grid that holds the readings, and the code page if one had to be guessed."""
    if isinstance(source, pd.DataFrame | pd.Series):
        grid = text_files.from_frame(source)
        return Account(grid.place, None, grid), None
    name, content = sources.load(source)
    if workbooks.is_workbook(content):
        return _open_sheet(name, content, request), None
    if (sheet := request.option("sheet")) is not None:
        raise ValueError(f"{name} is not a workbook, so it has no sheet={sheet!r}")
    text, guessed = sources.decode(name, content, request.option("encoding"))
    grid = text_files.split(name, text, _separator(name, text, request))
    return Account(name, None, grid), guessed
