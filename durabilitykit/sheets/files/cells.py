"""One cell as laboratories write it: decimal commas, slices, fractions, limits, units and dates."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from math import nan
from typing import NamedTuple

from .. import vocabulary

Cell = str | float  # a float only where a workbook or a DataFrame stores a number
BLANK, NUMBER, TEXT, DATE = range(4)

_NUMBER = r"(?:\d+ |[1-9]\d*-)?\d{1,2}/\d{1,2}|[-+]?(?:\d[\d.,' ]*\d|\d[.,]?|[.,]\d+)(?:e[-+]?\d+)?"
_UNIT = r"[^\W\d_]+\.?|%|\""
_CELL = re.compile(
    rf"([<>≤≥])?=?\s*({_NUMBER})(?:\s*(?:{vocabulary.RANGE})\s*({_NUMBER}))?\s*({_UNIT})?"
    rf"(?:\s*(?:±|\+/?-)\s*(?:{_NUMBER})\s*({_UNIT})?)?"
)
_FIRST_OF_TWO_UNITS = re.compile(rf' ?("|in|mm|cm)(?= ?(?:{vocabulary.RANGE})[\d .,/]+\1$)')  # as in 0"-1"
_CONTENT = re.compile(rf"([<>≤≥]?=?\s*(?:{_NUMBER}))\s*([^\W\d_].*|%.*)")
SIMPLE = re.compile(r"\d+(?:[.,]\d+)?").fullmatch
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")  # 1,234 may be a thousand or one
_DATE = re.compile(r"(\d{4}|\d\d?)([-/. ])(\d\d?|[A-Za-z]{3,9})\2(\d{4}|\d\d?)(?:[ T]\d\d?:\d\d.*)?")
_MONTHS = vocabulary.grammar("months")


class Written(NamedTuple):
    """The parts of "<0,5", "0-5 mm" or "6 ± 1", still as text."""

    bound: str
    first: str
    last: str | None
    unit: str | None


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def written(cell: str) -> Written | None:
    """None if the cell is no number."""
    if len(cell) >= 60:
        return None
    text = re.sub("[–—−‐‑]", "-", cell.lower().removeprefix("'"))
    text = re.sub(r"″|”|''|′′", '"', text)
    text = _FIRST_OF_TWO_UNITS.sub("", text)
    text = re.sub(
        r" ?([¼½¾⅛⅜⅝⅞])", lambda m: " " + unicodedata.normalize("NFKC", m[1]).replace("⁄", "/"), text
    )
    if not (match := _CELL.fullmatch(text.strip())):
        return None
    unit = (match[4] or match[5] or "").replace('"', "in") or None
    if unit and unit != "%" and not vocabulary.unit(unit):
        return None
    return Written((match[1] or "").replace("≤", "<").replace("≥", ">"), match[2], match[3], unit)


def split_content(cell: Cell) -> tuple[str, str] | None:
    """The number and the unit of a content, as in "6.2 lb/yd3" or "<50 ppm"; None for any other cell."""
    if not isinstance(cell, str) or len(cell) >= 60 or not (match := _CONTENT.fullmatch(cell)):
        return None
    said = vocabulary.meaning(f"({match[2]})")
    return (match[1], match[2]) if said.contents and not (said.tags or said.unknown) else None


def kind(cell: Cell) -> int:
    if not isinstance(cell, str) or SIMPLE(cell):
        return NUMBER
    if not cell:
        return BLANK
    if cell[0].isalpha():
        return TEXT
    if (date := _DATE.fullmatch(cell)) and (date[2] != " " or date[3][:3].lower() in _MONTHS):
        return DATE
    return NUMBER if written(cell) else TEXT


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The marks that some cell shows, beyond doubt, to be decimal."""
    marks: set[str] = set()
    for cell in cells:
        if not isinstance(cell, str) or not any(mark in cell for mark in {".", ","} - marks):
            continue
        parts = written(cell)
        for text in filter(None, parts[1:3] if parts else ()):
            if not _EITHER.fullmatch(text):
                marks.update(re.findall("[.,]", text)[-1:])
    return marks


def number(text: str, stated: str | None, seen: set[str]) -> float:
    """A number's value, given the decimal mark that the caller `stated` or those `seen` in the file."""
    if fraction := re.fullmatch(r"(?:(\d+)[ -])?(\d+)/([1-9]\d*)", text):
        return int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3])
    if not stated and (doubt := _EITHER.fullmatch(text)) and seen != {doubt[1]}:
        raise ValueError('may hold a decimal or a thousands mark; settle it with decimal="," or decimal="."')
    marks = re.findall("[.,]", text) or ["."]
    mark = stated or marks[-1]
    whole, _, decimals = text.partition(mark)
    if re.fullmatch(r"[1-9]\d{0,2}([.,' ]\d{3})+", whole):
        whole = re.sub(r"\D", "", whole)
    try:
        if re.search("[.,]", whole):
            raise ValueError
        return float(f"{whole}.{decimals}" if decimals else whole)
    except ValueError:
        raise ValueError(
            f"is not a number with the decimal mark {mark!r}; correct it, or set decimal="
        ) from None


def rough(cell: Cell) -> float:
    """A cell's first number, or NaN: good enough to judge a layout by, and never returned to the caller."""
    if not isinstance(cell, str):
        return cell
    if SIMPLE(cell):
        return float(cell.replace(",", "."))
    if not (parts := written(cell)):
        return nan
    try:
        value = number(parts.first, None, set(re.findall("[.,]", parts.first)))
    except ValueError:
        return nan
    return value if abs(value) < 1e100 else nan


def day_orders(cell: Cell) -> set[bool]:
    """Whether the day comes first, as far as this date shows: {True}, {False}, or nothing."""
    match = _DATE.fullmatch(text_of(cell))
    if not match or len(match[1]) == 4 or match[3].isalpha():
        return set()
    if int(match[1]) > 12 or match[2] == ".":
        return {True}
    return {False} if int(match[3]) > 12 else set()


def date(cell: Cell, day_first: bool | None) -> datetime.date:
    if not (match := _DATE.fullmatch(text_of(cell))):
        raise ValueError("is not a date; write it like 2024-03-01")
    first, middle, last = match[1], match[3].lower(), match[4]
    if len(first) == 4:
        year, month, day = first, middle, last
    elif day_first or middle.isalpha():
        year, month, day = last, middle, first
    elif day_first is None and int(first) != int(middle):
        raise ValueError(
            "may have its day or its month first; settle it with day_first=True or day_first=False"
        )
    else:
        year, month, day = last, first, middle
    try:
        full_year = int(year) if len(year) == 4 else datetime.datetime.strptime(year, "%y").year
        number = _MONTHS.index(month[:3]) % 12 + 1 if month.isalpha() else int(month)
        return datetime.date(full_year, number, int(day))
    except ValueError:
        raise ValueError("is not a date; write it like 2024-03-01") from None
