"""Numbers as laboratories write them: decimal commas, slices, a unit behind the value."""

import re
from collections.abc import Iterable

from .sources import Cell

_NUMBER = r"[-+]?(?:\d[\d.,' ]*\d|\d[.,]?|[.,]\d+)(?:e[-+]?\d+)?"
_CELL = re.compile(rf"({_NUMBER})(?:\s*(?:-|to)\s*({_NUMBER}))?\s*([a-z]+|%)?")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")  # 1,234 may be a thousand or one


def parts(cell: str) -> tuple[str, str | None, str | None] | None:
    """(number, the end of a slice, unit) as text; None if the cell is no number."""
    match = (
        _CELL.fullmatch(re.sub("[–—−‐‑]", "-", cell.lower().removeprefix("'"))) if len(cell) < 60 else None
    )
    return (match[1], match[2], match[3]) if match else None


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The marks that some cell shows, beyond doubt, to be decimal."""
    found = (parts(cell) for cell in cells if isinstance(cell, str))
    numbers = [text for each in found if each for text in each[:2] if text and not _EITHER.fullmatch(text)]
    return {marks[-1] for text in numbers if (marks := re.findall("[.,]", text))}


def number(text: str, stated: str | None, seen: set[str]) -> float:
    """A number's value, given the decimal mark that the caller `stated` or those `seen` in the file."""
    if not stated and (doubt := _EITHER.fullmatch(text)) and seen != {doubt[1]}:
        raise ValueError('may hold a decimal or a thousands mark; settle it with decimal="," or decimal="."')
    mark = stated or ["."] + re.findall("[.,]", text)
    whole, _, fraction = text.partition(mark[-1])
    if re.fullmatch(r"[1-9]\d{0,2}([.,' ]\d{3})+", whole):
        whole = re.sub(r"\D", "", whole)
    try:
        if re.search("[.,]", whole):
            raise ValueError
        return float(f"{whole}.{fraction}" if fraction else whole)
    except ValueError:
        raise ValueError(
            f"is not a number with the decimal mark {mark[-1]!r}; correct it, or set decimal="
        ) from None
