"""What the workbook formats share: a sheet, and a number as its format shows it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache, partial

from .cells import Cell

Rows = Iterable[tuple[int, list[Cell]]]  # each with its number, from 1
_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82)}  # built in
_PERCENT_FORMATS = (9, 10, 67, 68)
MOST_COLUMNS = 16_384  # as in a spreadsheet
MOST_CELLS = 2_000_000  # in a sheet's rows, each up to its last value


@dataclass
class Layout:
    """What a sheet shows besides its cells. Rows and columns count from 1."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left, bottom, right


@dataclass(frozen=True)
class Sheet:
    """`rows` reads it only when called, and fills in the layout as it goes."""

    is_hidden: bool
    rows: Callable[[Layout], Rows]


def percent(share: float) -> str:
    return f"{share * 100:.13g} %"


def hours(days: float) -> str:
    return f"{days * 24:.13g} h"


def put(row: list[Cell], column: int, value: Cell) -> None:
    """Add a value to a row. Blanks take no room unless a value follows them."""
    if value == "":
        return
    if column > MOST_COLUMNS:
        raise OverflowError(f"{MOST_COLUMNS:,} columns")
    if column > len(row) + 1:
        row += [""] * (column - 1 - len(row))
    row.append(value)


def _applies(number: float, section: str) -> bool:
    """Whether a number meets the condition, such as [>=10], of a format's section; if it has one."""
    if not (condition := re.search(r"\[([<>=]+)(.+?)]", section)):
        return True
    limit = float(condition[2])
    return ("=" if number == limit else "<" if number < limit else ">") in condition[1]


def _with_conditions(sections: list[str]) -> list[str]:
    """The sections for numbers. Of three, those without a condition are for positive, negative, the rest."""
    sections = [section for section in sections[:3] if "@" not in section]
    implied = {2: ["[>=0]"], 3: ["[>0]", "[<0]"]}.get(len(sections), [])
    for i, condition in enumerate(implied):
        if "[" not in sections[i]:
            sections[i] = condition + sections[i]
    return sections


@cache
def display(format_id: int, code: str, from_1904: bool) -> Callable[[float], Cell]:
    """How one of Excel's number formats shows a number: as a percentage, a duration, a date, or as it is."""
    import xlrd

    def date(days: float) -> str:
        try:
            return str(xlrd.xldate_as_datetime(days, from_1904)).removesuffix(" 00:00:00")
        except OverflowError:
            return "#####"

    bare = re.sub(r'".*?"|[\\_*].', "", code)  # without what is quoted, escaped or padding
    sections = re.sub(r"\[[^<>=].*?]", "", bare).split(";")  # without colours
    choices = _with_conditions(sections)

    def by_section(number: float) -> Cell:
        """A section that shows only words, such as "trace", stands for a percentage too."""
        section = next(filter(partial(_applies, number), choices), "").rpartition("]")[2]
        is_plain = "%" not in section and re.search("(?i)[0#?]|general|standard", section)
        return number if is_plain else percent(number)

    if any("%" in section for section in sections):
        return by_section
    if not code and format_id in _PERCENT_FORMATS:
        return percent
    if re.search(r"(?i)\[(h+|m+|s+)]", bare) and ":" not in bare:  # [h]:mm may be a time of day
        return hours
    is_date = re.match("(?i)(?!standard)[^0#]*[dmyhs]", sections[0]) if code else format_id in _DATE_FORMATS
    return date if is_date else float
