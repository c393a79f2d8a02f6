"""A record's CSV file, and the faults that one's own may have."""

import itertools
import re
import unicodedata
from collections.abc import Collection, Iterator
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..sheets.files import sources, text, workbooks
from ..sheets.files.cells import decimal_marks

STANDINGS = ("reproduced", "inferred", "calibration", "differs", "not computable")
_NEEDED = ("item", "row", "printed", "tolerance", "standing")
_OPTIONAL = ("column", "basis", "inferred", "note", "aside", "unit", "cause")
_WORDS = {
    "standing": STANDINGS,
    "aside": ("repeat", "derived", "floor", "no test", "not claimed", "misprint", "fitted"),
    "cause": ("tested", "guess"),
    "unit": ("mm", "β"),
}


def label(value: Any) -> str:
    """Without the differences that cannot be seen: spaces at its ends, and how an accent is stored."""
    return unicodedata.normalize("NFC", str(value)).strip()


def _table(file: str | PathLike[str]) -> pd.DataFrame:
    """The rows below the headings, however a spreadsheet has saved them."""
    source, content = sources.load(Path(file))
    if workbooks.is_workbook(content):
        raise ValueError(f"{file} is a workbook; save it as CSV")
    decoded, _ = sources.decode(source, content, None)
    nearest: list[str] = []
    for separator in ",;\t|":
        lines = text.rows(source, decoded, separator)
        for _, cells in itertools.islice(lines, 20):
            headings = [_known(cell.strip(), _NEEDED + _OPTIONAL) for cell in cells]
            if set(_NEEDED) <= set(headings):
                return _under(headings, lines, source)
            nearest = max(nearest, headings, key=lambda each: (len(set(each) & set(_NEEDED)), len(each) > 0))
    missing = [name for name in _NEEDED if name not in nearest]
    raise ValueError(
        f"{file} has no column {', '.join(missing)}. Its headings must name {', '.join(_NEEDED)}, "
        f"and name: {', '.join(nearest)}"
    )


def _under(headings: list[str], lines: Iterator[tuple[int, list[str]]], source: str) -> pd.DataFrame:
    rows = []
    for number, cells in lines:
        cells = list(map(label, cells)) + [""] * (len(headings) - len(cells))
        if any(cells[len(headings) :]):
            raise ValueError(
                f"{source}, row {number}: more cells than headings; quote a text with a separator"
            )
        if any(cells):
            rows.append(cells[: len(headings)])
    table = pd.DataFrame(rows, columns=range(len(headings)), dtype=str)
    names = {}  # an unnamed or repeated column is kept, under the name that pandas would give it
    for i, heading in enumerate(headings):
        if heading or table[i].any():
            repeats = headings[:i].count(heading)
            names[i] = f"{heading}.{repeats}" if heading and repeats else heading or f"Unnamed: {i}"
    return table[list(names)].rename(columns=names)


def _known(word: str, known: Collection[str]) -> str:
    """One of the format's own words, in whatever capitals."""
    return word.lower() if word.lower() in known else word


def _with_decimal_points(rows: pd.DataFrame) -> pd.DataFrame:
    """The same rows, if need be with a point for each decimal comma."""
    numbers = rows.loc[rows["standing"] != "not computable", ["printed", "tolerance"]]
    ends = [end for cell in numbers.to_numpy().ravel() for end in cell.split("..")]
    marks = decimal_marks(ends)
    if "," not in marks:
        return rows
    for end in ends:
        if re.fullmatch(r"\D*[1-9]\d{0,2},\d{3}" if "." in marks else r"\D*[1-9]\d{0,2}\.\d{3}", end):
            raise ValueError(
                f"{end!r} may hold a decimal or a thousands mark; use one decimal mark throughout"
            )
    mended = rows.copy()
    mended.update(numbers.replace(",", ".", regex=True))
    if "." not in marks:  # a label such as 0.45 was a number to the spreadsheet
        mended[["row", "column"]] = rows[["row", "column"]].replace(r"^(\d+),(\d+)$", r"\1.\2", regex=True)
    return mended


def read(file: str | PathLike[str]) -> pd.DataFrame:
    """Every column as text, but the tolerance. An empty one is 0 for a bound or a range, and else NaN."""
    rows = _table(file)
    rows = rows.assign(**{name: "" for name in _OPTIONAL if name not in rows})
    for column, words in _WORDS.items():
        rows[column] = rows[column].map(partial(_known, known=words))
    rows = _with_decimal_points(rows)
    tolerance = pd.to_numeric(rows["tolerance"], errors="coerce").astype(float)
    for row in rows[tolerance.isna() & ~rows["tolerance"].str.lower().isin(["", "nan"])].itertuples():
        raise ValueError(f"{name(row)}: the tolerance {row.tolerance!r} must be a number, such as 0.05")
    is_a_bound = rows["printed"].str.contains(r"^[<>]|\.\.") & (rows["standing"] != "not computable")
    return rows.assign(tolerance=tolerance.mask(is_a_bound & tolerance.isna(), 0.0))


def name(row: Any) -> str:
    return f"{row.item}, {row.row} {row.column}".strip()


def span(row: Any) -> tuple[float, float]:
    """The range that a printed value stands for: "4.2", ">26", "<0.1" or "225..300"."""
    printed = row.printed
    try:
        if printed.startswith(">"):
            return float(printed[1:]), np.inf
        if printed.startswith("<"):
            return -np.inf, float(printed[1:])
        low, _, high = printed.partition("..")
        return float(low), float(high or low)
    except ValueError:
        raise ValueError(
            f"{name(row)}: printed = {row.printed!r} must be like 4.2, 4.74e-12, >26 or 225..300; "
            "or else its standing must be 'not computable'"
        ) from None


def require_tolerance(row: Any) -> None:
    """Without one, any value would pass. Only a calibration tests nothing anyway."""
    is_fitted = row.standing == "calibration" or row.aside == "fitted"
    if not is_fitted and not row.tolerance >= 0:
        raise ValueError(
            f"{name(row)} needs a tolerance of 0 or more: at least half a unit of the last digit "
            f"of {row.printed}"
        )
