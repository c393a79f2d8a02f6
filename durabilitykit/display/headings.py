"""Names in words, for a reader."""

import re
from functools import cache
from typing import Any

import pandas as pd

from .. import datasets

_UNITS = {"mm": "mm", "years": "years", "days": "days", "percent": "%", "mpa": "MPa", "kg_m3": "kg/m³"}
_UNITS |= {"m2_s": "m²/s", "cm2_s": "cm²/s", "um": "µm", "um_year": "µm/year", "kj_mol": "kJ/mol"}
# A reader's own model may mean anything by another name of headings.csv, such as `n`.
_WITHOUT_ENDING = ("ageing", "critical", "icorr", "kt_m2", "rc65", "surface", "temperature_c")


@cache
def _headings() -> pd.Series:
    return datasets.load("headings")["heading"]


def argument(name: str) -> tuple[str, str]:
    """A model's argument in words, and the unit that its name gives. A symbol such as k_t stays as it is."""
    known = _headings()
    ending = next((ending for ending in _UNITS if name.endswith(f"_{ending}")), "")
    if name in known.index and (ending or name in _WITHOUT_ENDING):
        words, _, unit = known[name].removesuffix(" (% of cement)").partition(" (")  # any unit will do there
        return words, unit.removesuffix(")")
    stem = name.removesuffix(f"_{ending}")
    is_plain = re.fullmatch("[a-z]{3}[a-z_]*", stem)
    return stem.replace("_", " ").capitalize() if is_plain else stem, _UNITS.get(ending, "")


def axis_label(name: str) -> str:
    words, unit = argument(name)
    return f"{words} ({unit})" if unit else words


def in_words(table: pd.DataFrame) -> pd.DataFrame:
    """A table of the package's data with its names in words and with units: "Cover (mm)" for cover_mm.

    The words are those of display/headings.csv, so chloride contents are taken to be in per cent of cement.

    table: a DataFrame.

    Returns a copy with new headings and the same values.
    """
    known = _headings()

    def words(name: Any) -> Any:
        if name in known.index:
            return known[name]
        is_plain = isinstance(name, str) and re.fullmatch("[a-z_]+", name)
        return name.replace("_", " ").capitalize() if is_plain else name

    return table.rename(index=words, columns=words).rename_axis(index=words(table.index.name))
