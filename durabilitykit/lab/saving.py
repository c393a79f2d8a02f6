"""Results as CSV."""

import re
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from .. import _files

_NEGATIVE_NUMBER = re.compile(r"-[0-9]*\.?[0-9]+([eE][-+]?[0-9]+)?")


def _inert(cell: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets an apostrophe, which keeps it text."""
    looks_active = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if looks_active and not _NEGATIVE_NUMBER.fullmatch(cell) else cell


def csv_content(table: pd.DataFrame | pd.Series) -> bytes:
    safe = pd.DataFrame(table).map(_inert).rename(index=_inert, columns=_inert)
    safe = safe.rename_axis(index=_inert, columns=_inert)
    numbered = safe.index.names == [None] and safe.index.equals(pd.RangeIndex(len(safe)))
    return safe.to_csv(index=not numbered).encode("utf-8-sig")


def save_table(table: Any, path: str | PathLike[str], *, overwrite: bool = False) -> Path:
    """Write a table as CSV, in the UTF-8 that spreadsheets recognise. An existing file is refused.

    table: a DataFrame, a Series, or what has a `to_frame()`: a result, a comparison or an explorer.
    path: ends in .csv; missing folders are made.
    overwrite: replace an existing file, which is otherwise refused.

    Returns the path that was written.
    """
    if Path(path).suffix.lower() != ".csv":
        raise ValueError(f"path = {str(path)!r} must end in .csv")
    if not isinstance(table, pd.DataFrame | pd.Series) and hasattr(table, "to_frame"):
        table = table.to_frame()
    return _files.write(path, csv_content(table), overwrite=overwrite)
