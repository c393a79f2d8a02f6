"""Tables with headings for a reader."""

import re
from typing import Any

import pandas as pd

from .. import datasets


def in_words(table: pd.DataFrame) -> pd.DataFrame:
    """A table of the package's data with its names in words and with units: "Cover (mm)" for cover_mm.

    The words are those of display/headings.csv, so chloride contents are taken to be in per cent of cement.

    table: a DataFrame.

    Returns a copy with new headings and the same values.
    """
    known = datasets.load("headings")["heading"]

    def words(name: Any) -> Any:
        if name in known.index:
            return known[name]
        is_plain = isinstance(name, str) and re.fullmatch("[a-z_]+", name)
        return name.replace("_", " ").capitalize() if is_plain else name

    return table.rename(index=words, columns=words).rename_axis(index=words(table.index.name))
