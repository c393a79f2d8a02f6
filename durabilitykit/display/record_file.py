"""A record's CSV file, and the faults that one's own may have."""

import re
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

STANDINGS = ("reproduced", "inferred", "calibration", "differs", "not computable")
_NEEDED = ("item", "row", "printed", "tolerance", "standing")
_OPTIONAL = ("column", "basis", "inferred", "note", "aside", "unit", "cause")


def read(file: str | PathLike[str]) -> pd.DataFrame:
    """Every column as text, but the tolerance, which is NaN where it is empty."""
    try:
        rows = pd.read_csv(file, dtype=str, keep_default_na=False, encoding="utf-8")
    except (UnicodeDecodeError, pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        raise ValueError(f"{file} must be CSV in UTF-8, with its headings first: {error}") from None
    if missing := [name for name in _NEEDED if name not in rows]:
        raise ValueError(
            f"{file} has no column {', '.join(missing)}. Its first line must name {', '.join(_NEEDED)}, "
            f"between commas, and names: {', '.join(rows)}"
        )
    rows = rows.assign(**{name: "" for name in _OPTIONAL if name not in rows})
    tolerance = pd.to_numeric(rows["tolerance"], errors="coerce")
    for row in rows[tolerance.isna() & (rows["tolerance"].str.strip() != "")].itertuples():
        if not re.fullmatch("nan", str(row.tolerance).strip(), re.IGNORECASE):
            raise ValueError(f"{name(row)}: the tolerance {row.tolerance!r} must be a number, such as 0.05")
    return rows.assign(tolerance=tolerance)


def name(row: Any) -> str:
    return f"{row.item}, {row.row} {row.column}".strip()


def span(row: Any) -> tuple[float, float]:
    """The range that a printed value stands for: "4.2", ">26", "<0.1" or "225..300"."""
    printed = row.printed.strip()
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
            f"of {row.printed}, or 0 for a bound"
        )
