"""One fit for each specimen of a reader's frame, as a table."""

import dataclasses
from collections import UserDict
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ... import _doubts
from ..._checks import some
from .base import Fit


def _label(group: dict[str, Any]) -> str:
    age = [f"{group['age_years']:g} y"] if "age_years" in group else []
    return ", ".join(filter(None, [str(group.get("specimen", "")), *age])) or "all"


class _ByRow(UserDict[str, Any], dict[str, Any]):  # type: ignore[misc]
    """The fits behind a table.

    Pandas copies and compares `attrs` at each step, and `to_parquet` writes them as JSON. Fits bear none
    of that, so they are kept in `data`, and the dict that JSON sees stays empty.
    """

    def __deepcopy__(self, memo: Any) -> "_ByRow":
        return self

    def __eq__(self, other: object) -> bool:
        return self is other

    def __reduce__(self) -> tuple[Any, ...]:
        return _ByRow, (self.data,)


def _columns(readings: Any, needed: dict[str, Any]) -> pd.DataFrame:
    """The frame with each needed column; the caller may give, as an argument, one that it lacks."""
    if not isinstance(readings, pd.DataFrame):
        raise ValueError(f"give a reader's frame, or else {' and '.join(needed)} by keyword")
    for name, given in needed.items():
        if given is None and name not in readings:
            raise ValueError(f"the readings have no column {name}; pass {name}=")
        if given is not None and name in readings and not np.allclose(readings[name], given):
            raise ValueError(f"{name} = {given!r} contradicts the readings' own column; leave it out")
        readings = readings if name in readings else readings.assign(**{name: given})
    if readings.empty:
        raise ValueError("there are no readings to fit")
    return readings


def fit_each(
    fit: Callable[..., Fit], readings: Any, needed: dict[str, Any], by: list[str], **options: Any
) -> pd.DataFrame:
    """A row for each group: its keys, the fit's fields and the number of `readings` used, or a `problem`."""
    frame = _columns(readings, needed)
    by = [name for name in by if name in frame]
    groups = frame.groupby(by, sort=False, dropna=False) if by else [((), frame)]
    rows, fits = {}, _ByRow()
    for keys, part in groups:
        group = dict(zip(by, keys, strict=True))
        label = _label(group)
        while label in rows:  # ages that differ only in the seventh digit
            label += "'"
        try:
            found = fits[label] = fit(**{name: part[name] for name in needed}, **options)
        except ValueError as error:
            rows[label] = group | {"problem": str(error)}
            continue
        fields = {f.name: getattr(found, f.name) for f in dataclasses.fields(found) if f.repr}
        rows[label] = group | fields | {"readings": len(found.residuals), "problem": ""}
    failures = [f"{label}: {row['problem']}" for label, row in rows.items() if row["problem"]]
    listed = some(failures, "; ", most=3)
    if not fits:
        raise ValueError(f"nothing could be fitted. {listed}")
    if failures:
        _doubts.warn(f"{len(failures)} of {len(rows)} could not be fitted. {listed}")
    table = pd.DataFrame(list(rows.values()), index=list(rows))
    table = table[[*table.columns.drop("problem"), "problem"]]
    table.attrs["fits"] = fits
    return table


def without_problems(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["problem"].fillna("") == ""] if "problem" in table else table


def fits_in(given: Any) -> dict[str, Any]:
    """By name, the fits in a table (or in some of its rows), a dict or a list."""
    if isinstance(given, pd.DataFrame):
        fits = given.attrs.get("fits", {})
        fitted = without_problems(given).index
        if not set(fitted) <= set(fits):
            raise ValueError("give the table of fits as it was returned, or some of its rows")
        return {label: fits[label] for label in fitted}
    if isinstance(given, Mapping):
        return dict(given)
    if isinstance(given, Iterable):
        return {f"fit {number}": fit for number, fit in enumerate(given, 1)}
    return {"readings": given}
