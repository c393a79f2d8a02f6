"""Readers for chloride profiles, carbonation depths and cover surveys (docs/files.md)."""

import warnings
from typing import Any, Unpack

import pandas as pd

from .reading import opening, ranges, readings, surveys
from .reading.request import Column, Options, Request
from .units import known_unit


def _read(source: Any, reading: str, key: str | None, options: Options, **named: Any) -> pd.DataFrame:
    if unknown := set(options) - set(Options.__annotations__):
        raise TypeError(f"unexpected argument {unknown.pop()!r}")
    request = Request(reading, key, {**options, **named})
    grid, account, guessed = opening.open_grid(source, request)
    if given := request.option("chloride_unit"):
        account.units["chloride"] = given = known_unit(given, "chloride_unit")
    if request.option("cells") is None:
        frame = readings.tidy(surveys.plans(grid, request, account), request, account)
    else:
        frame = ranges.read(grid, request, account)
    if reading == "chloride":
        stated = frame.attrs.get("chloride_unit")
        if given and stated and given != stated:
            raise ValueError(f"{grid.place}: chloride_unit={given!r} contradicts the file's {stated!r}")
        frame.attrs["chloride_unit"] = given or stated
        account.units["chloride"] = given or stated or "not stated"
    if guessed and "specimen" in frame and not "".join(frame["specimen"].unique()).isascii():
        account._doubt(grid, f"names were read as {guessed}; encoding= settles it")
    for doubt in account.doubts:
        warnings.warn(doubt, stacklevel=3)
    # Not in attrs: it describes this frame alone, and pandas drops all attrs when it joins unlike ones.
    object.__setattr__(frame, "account", account)
    return frame


def read_chloride_profile(
    path: Any,
    *,
    depth_column: Column = None,
    depth_unit: str | None = None,
    chloride_column: Column = None,
    chloride_unit: str | None = None,
    age_column: Column = None,
    age_unit: str | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Chloride profiles: `depth_mm` and `chloride`, with `age_years` and `specimen` if the file has them.

    path: a text file or a workbook (XLSX, XLS, ODS) of at most 10 MB, as a path, an open file or an
        upload; or pasted text, or a DataFrame.
    depth_column and its like: a heading's text or a column's number (from 1), where the file leaves it
        open. A list gives several columns of readings or, for depth, the two ends of each slice.
    options: sheet, encoding, decimal, missing, censored, skip_rows, keep_rows, hidden, specimen_column,
        restarts, exposed_since, tested_on, day_first, cells. A warning or an error names the one it needs.

    A slice such as "0-5" is taken at its middle. Chloride is left in the file's unit, which
    `.attrs["chloride_unit"]` holds if it is known; see `percent_of_cement`. `.account` says how the
    file was read, and `display.as_read` draws that.
    """
    columns = {"depth_column": depth_column, "chloride_column": chloride_column, "age_column": age_column}
    units = {"depth_unit": depth_unit, "chloride_unit": chloride_unit, "age_unit": age_unit}
    return _read(path, "chloride", "depth", options, **columns, **units)


def read_carbonation(
    path: Any,
    *,
    time_column: Column = None,
    time_unit: str | None = None,
    depth_column: Column = None,
    depth_unit: str | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Carbonation readings: `time_years` of exposure and `depth_mm`, with `specimen` if the file has it.

    Arguments as in `read_chloride_profile`.
    """
    columns = {"time_column": time_column, "depth_column": depth_column}
    return _read(path, "depth", "time", options, **columns, time_unit=time_unit, depth_unit=depth_unit)


def read_cover(
    path: Any, *, cover_column: Column = None, cover_unit: str | None = None, **options: Unpack[Options]
) -> pd.DataFrame:
    """A cover survey: `cover_mm`, with `specimen` if the file has it.

    Arguments as in `read_chloride_profile`.
    """
    return _read(path, "cover", None, options, cover_column=cover_column, cover_unit=cover_unit)
