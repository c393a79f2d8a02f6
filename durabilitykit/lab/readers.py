"""Readers for chloride profiles, carbonation depths and cover surveys (docs/files.md)."""

from typing import Any, Unpack

import pandas as pd

from ..sheets import Options, Request, read
from .quantities import AGE, CARBONATION_DEPTH, CHLORIDE, COVER, SLICE_DEPTH, TIME
from .units import known_unit

Column = str | int | list[str | int] | None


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
        open. A list gives several columns of readings or, for depth, the two ends of each slice;
        for a time, the dates or ages at the start and at the test.
    options: sheet, encoding, decimal, missing, censored, skip_rows, keep_rows, hidden, specimen_column,
        restarts, exposed_since, tested_on, day_first, cells. A warning or an error names the one it needs.

    A slice such as "0-5" is taken at its middle. Chloride is left in the file's unit, which
    `.attrs["chloride_unit"]` holds if it is known; see `percent_of_cement`. `.account` says how the
    file was read, and `display.as_read` draws that.
    """
    columns = {"depth_column": depth_column, "chloride_column": chloride_column, "age_column": age_column}
    chloride_unit = chloride_unit and known_unit(chloride_unit, "chloride_unit")
    units = {"depth_unit": depth_unit, "chloride_unit": chloride_unit, "age_unit": age_unit}
    return read(path, Request({**options, **columns, **units}, CHLORIDE, SLICE_DEPTH, AGE))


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
    units = {"time_unit": time_unit, "depth_unit": depth_unit}
    return read(path, Request({**options, **columns, **units}, CARBONATION_DEPTH, TIME))


def read_cover(
    path: Any, *, cover_column: Column = None, cover_unit: str | None = None, **options: Unpack[Options]
) -> pd.DataFrame:
    """A cover survey: `cover_mm`, with `specimen` if the file has it.

    Arguments as in `read_chloride_profile`.
    """
    return read(path, Request({**options, "cover_column": cover_column, "cover_unit": cover_unit}, COVER))
