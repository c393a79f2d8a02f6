"""The one way to reach the CSV files under data/ (origins and units: data/README.md)."""

from pathlib import Path
from typing import Any

import pandas as pd

from . import _files

__all__ = ["load", "path"]

# Lists of words lie beside the code that reads them.
_BESIDE_CODE = {"headings.csv": "display", "vocabulary.csv": "sheets"}


def path(name: str) -> Path:
    """Where a data file lies.

    name: such as "lnec/exposure"; ".csv" may be left out.

    Returns its path.
    """
    relative = str(name) if Path(name).suffix else f"{name}.csv"
    if relative in _BESIDE_CODE:
        return Path(__file__).resolve().parent / _BESIDE_CODE[relative] / relative
    root = _files.shipped("data")
    file = root / relative
    if not file.is_file():
        folder = file.parent if file.parent.is_dir() else root
        known = sorted(f.relative_to(root).with_suffix("").as_posix() for f in folder.rglob("*.csv"))
        raise ValueError(f"no data file {name!r}; choose from {', '.join(known)}")
    return file


def load(name: str, **options: Any) -> pd.DataFrame:
    """Read a data file, indexed by its first column.

    name: such as "lnec/exposure"; ".csv" may be left out.
    options: for `pandas.read_csv`.

    Returns a DataFrame; data/README.md has its origin and units.
    """
    return pd.read_csv(path(name), **({"index_col": 0, "encoding": "utf-8"} | options))
