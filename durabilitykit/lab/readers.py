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

    path: a text file or a workbook (XLSX, XLS, ODS) of at most 10 MB, as a path, an open file or an upload;
        or pasted text, or a DataFrame.
    depth_column: the column of depths, by its heading or its number from 1, where the file leaves it open. A
        list gives the two ends of each slice.
    depth_unit: such as "mm" or "in", where the file states none.
    chloride_column: the column of contents, by its heading or its number from 1, where the file leaves it
        open. A list gives several.
    chloride_unit: such as "% of concrete", "% of cement" or "kg/m³", where the file states none.
    age_column: the column of ages, by its heading or its number from 1, where the file leaves it open. A list
        gives the dates at the start and at the test.
    age_unit: such as "years" or "days", where the file states none.
    options: seldom needed; a warning or an error names the one that settles it.
        sheet: a workbook's sheet, by name.
        encoding: a text file's, such as "cp1250".
        decimal: "," or ".".
        missing: texts that mean no reading, such as ["n.d."].
        censored: "limit" or "half", for a value such as <0.01.
        skip_rows, keep_rows: the numbers of rows to leave out, or to read.
        hidden: "skip" or "read", for hidden rows and columns.
        specimen_column: the column of names.
        restarts: "specimens" or "replicates", for a series that starts again under no new name.
        exposed_since, tested_on: a year or a date, where the file has only the other; or both.
        day_first: whether 01/02/2024 is in February.
        cells: ranges by quantity, such as {"depth": "B4:B9"}, in place of any heading.

    Returns a row for each reading, in mm and years. A slice such as "0-5" is taken at its middle. Chloride is
    left in the file's unit, which `.attrs["chloride_unit"]` holds if it is known. `.account` says how the
    file was read, and `display.as_read` draws that.
    """
    arguments = dict(
        options,
        depth_column=depth_column,
        chloride_column=chloride_column,
        age_column=age_column,
        depth_unit=depth_unit,
        chloride_unit=chloride_unit and known_unit(chloride_unit, "chloride_unit"),
        age_unit=age_unit,
    )
    return read(path, Request(arguments, CHLORIDE, SLICE_DEPTH, AGE))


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

    path: a text file or a workbook (XLSX, XLS, ODS) of at most 10 MB, as a path, an open file or an upload;
        or pasted text, or a DataFrame.
    time_column: the column of times, by its heading or its number from 1, where the file leaves it open. A
        list gives the dates or ages at the start and at the test.
    time_unit: such as "days" or "years", where the file states none.
    depth_column: the column of depths, by its heading or its number from 1, where the file leaves it open. A
        list gives several.
    depth_unit: such as "mm" or "in", where the file states none.
    options: seldom needed; a warning or an error names the one that settles it.
        sheet: a workbook's sheet, by name.
        encoding: a text file's, such as "cp1250".
        decimal: "," or ".".
        missing: texts that mean no reading, such as ["n.d."].
        censored: "limit" or "half", for a value such as <0.01.
        skip_rows, keep_rows: the numbers of rows to leave out, or to read.
        hidden: "skip" or "read", for hidden rows and columns.
        specimen_column: the column of names.
        restarts: "specimens" or "replicates", for a series that starts again under no new name.
        exposed_since, tested_on: a year or a date, where the file has only the other; or both.
        day_first: whether 01/02/2024 is in February.
        cells: ranges by quantity, such as {"depth": "B4:B9"}, in place of any heading.

    Returns a row for each reading, in years and mm. `.account` says how the file was read, and
    `display.as_read` draws that.
    """
    arguments = dict(
        options,
        time_column=time_column,
        depth_column=depth_column,
        time_unit=time_unit,
        depth_unit=depth_unit,
    )
    return read(path, Request(arguments, CARBONATION_DEPTH, TIME))


def read_cover(
    path: Any, *, cover_column: Column = None, cover_unit: str | None = None, **options: Unpack[Options]
) -> pd.DataFrame:
    """A cover survey: `cover_mm`, with `specimen` if the file has it.

    path: a text file or a workbook (XLSX, XLS, ODS) of at most 10 MB, as a path, an open file or an upload;
        or pasted text, or a DataFrame.
    cover_column: the column of covers, by its heading or its number from 1, where the file leaves it open. A
        list gives several.
    cover_unit: such as "mm" or "in", where the file states none.
    options: seldom needed; a warning or an error names the one that settles it.
        sheet: a workbook's sheet, by name.
        encoding: a text file's, such as "cp1250".
        decimal: "," or ".".
        missing: texts that mean no reading, such as ["n.d."].
        censored: "limit" or "half", for a value such as <0.01.
        skip_rows, keep_rows: the numbers of rows to leave out, or to read.
        hidden: "skip" or "read", for hidden rows and columns.
        specimen_column: the column of names.
        restarts: "specimens" or "replicates", for a series that starts again under no new name.
        exposed_since, tested_on: a year or a date, where the file has only the other.
        day_first: whether 01/02/2024 is in February.
        cells: ranges by quantity, such as {"cover": "B4:B9"}, in place of any heading.

    Returns a row for each reading, in mm. `.account` says how the file was read, and `display.as_read` draws
    that.
    """
    return read(path, Request(dict(options, cover_column=cover_column, cover_unit=cover_unit), COVER))
