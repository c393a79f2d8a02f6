"""Finding the table in a file: its separator or sheet, its header row, and which column is which."""

import re
from dataclasses import dataclass, replace
from typing import Any

from . import sources
from .sources import Cell, Rows
from .units import MILLIMETRES, YEARS, factors_in

Column = str | int | list[str | int] | None
_DERIVED = re.compile(r"sqrt|√|root|\^\s*\(?(0[.,]5|1/2)|½")
_SEARCHED_ROWS = 200


@dataclass(frozen=True)
class Role:
    """A quantity to be read: the words that head its column, surest first, and what the caller said."""

    name: str  # also the stem of its arguments, as in depth_column and depth_unit
    patterns: tuple[str, ...]
    units: dict[str, float] | None = None
    column: Column = None
    unit: str | None = None

    def matches(self, header: list[str]) -> list[int]:
        if self.column is not None:
            wanted = self.column if isinstance(self.column, list | tuple) else [self.column]
            found = [[i for i, text in enumerate(header) if _names(w, i, text)] for w in wanted]
            return [i for hits in found for i in hits] if all(found) else []
        for pattern in self.patterns:
            hits = [i for i, text in enumerate(header) if self._heads(pattern, text.lower())]
            if hits:
                return hits
        return []

    def _heads(self, pattern: str, text: str) -> bool:
        if not re.search(rf"(?<![a-z])(?:{pattern})", text) or _DERIVED.search(text):
            return False
        # "Carbonation time (days)" is no depth, nor "Chloride depth (mm)" a content.
        measured = [units for units in (MILLIMETRES, YEARS) if factors_in(text, units)]
        return self.units in measured or not measured or (self.units is None and MILLIMETRES not in measured)


def _names(wanted: str | int, index: int, text: str) -> bool:
    return (
        wanted == index + 1 if isinstance(wanted, int) else " ".join(wanted.lower().split()) == text.lower()
    )


@dataclass(frozen=True)
class Table:
    place: str  # the file, and the sheet if there is one
    header: list[str]
    rows: Rows
    separator: str = ""
    guessed_encoding: str | None = None


def cell_at(cells: list[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else ""


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(re.match(r"[-+−<]?[.,]?\d", cell))


def _is_unit(cell: Cell) -> bool:
    text = text_of(cell).lower().strip("()[]. ")
    return text in MILLIMETRES or text in YEARS or bool(re.match(r"%|(wt|m)\W*%|kg/m|ppm", text))


def _find_header(place: str, rows: Rows, roles: list[Role], separator: str = "") -> Table | None:
    """The first row that names every role and has numbers beneath; or else the last that names them."""
    fallback = None
    for at, (_, cells) in enumerate(rows[:_SEARCHED_ROWS]):
        header, body = [text_of(cell) for cell in cells], rows[at + 1 :]
        if body and any(map(_is_unit, body[0][1])) and not any(map(is_numeric, body[0][1])):
            below = [text_of(cell_at(body[0][1], i)).strip("()[]") for i in range(len(header))]
            header = [f"{text} ({unit})" if unit else text for text, unit in zip(header, below, strict=True)]
            body = body[1:]
        hits = [role.matches(header) for role in roles]
        if not all(hits) or len({i for found in hits for i in found}) < len(roles):
            continue
        if all(isinstance(role.column, int) for role in roles) and any(map(is_numeric, cells)):
            continue  # columns given by number would take a row of readings for the header
        fallback = Table(place, header, body, separator)
        if body and any(is_numeric(cell_at(body[0][1], i)) for found in hits for i in found):
            break
    return fallback


def _is_split_well(table: Table) -> bool:
    """Whether the separator really divides columns, and did not cut a lone "Cover, mm" or a title in two."""
    if table.separator == " ":
        return len(table.header) > 1 and bool(table.rows) and len(table.rows[0][1]) == len(table.header)
    if table.separator == "," and len(table.header) == 2 and _is_unit(table.header[1]):
        return bool(factors_in(table.header[0], MILLIMETRES) or factors_in(table.header[0], YEARS))
    return len(table.header) > 1 or not table.separator


def _not_found(name: str, rows: Rows, roles: list[Role]) -> ValueError:
    if not rows:
        return ValueError(f"{name} is empty")
    at = next((i for i, (_, cells) in enumerate(rows) if any(map(is_numeric, cells))), 0)
    number, cells = rows[max(at - 1, 0)]
    header = [text_of(cell) for cell in cells]
    lacking = [role for role in roles if not role.matches(header)] or roles
    asked = (f"{r.name} column" + ("" if r.column is None else f" {r.column!r}") for r in lacking)
    settle = " and ".join(f"{role.name}_column=" for role in lacking)
    return ValueError(
        f"{name}: found no {' and no '.join(asked)}. Row {number} holds {' | '.join(header)[:200]!r}; "
        f"the readings need a header row, from which {settle} can choose"
    )


def find_table(source: Any, roles: list[Role], sheet: str | None, encoding: str | None) -> Table:
    name, content = sources.load(source)
    if not content.startswith(b"PK\x03\x04"):
        if sheet is not None:
            raise ValueError(f"{name} is not a workbook, so it has no sheet={sheet!r}")
        text, guessed = sources.decode(name, content, encoding)
        tried, doubtful = [], None
        for separator, rows in sources.splits(name, text):
            tried.append(rows)
            if (table := _find_header(name, rows, roles, separator)) and _is_split_well(table):
                table = replace(table, guessed_encoding=guessed)
                if separator and table.rows and any(map(is_numeric, table.rows[0][1])):
                    return table
                doubtful = doubtful or table  # perhaps only a title, split at its punctuation
        if doubtful:
            return doubtful
        raise _not_found(name, tried[0], roles)
    sheets = sources.sheets(name, content)
    if sheet is not None:
        if sheet not in sheets:
            raise ValueError(f"{name} has no sheet={sheet!r}; it has {', '.join(map(repr, sheets))}")
        sheets = {sheet: sheets[sheet]}
    found = {t: _find_header(f"{name}, sheet {t!r}", rows, roles) for t, rows in sheets.items()}
    tables = {title: table for title, table in found.items() if table}
    filled = {
        title: table
        for title, table in tables.items()
        if any(
            is_numeric(cell_at(cells, i)) for i in roles[-1].matches(table.header) for _, cells in table.rows
        )
    }
    if len(filled) > 1:
        raise ValueError(
            f"{name}: sheets {', '.join(map(repr, filled))} all hold readings; choose with sheet="
        )
    if not tables:
        raise _not_found(name, max(sheets.values(), key=len, default=[]), roles)
    return next(iter((filled or tables).values()))
