"""The sheets of an XLSX, ODS or XLS workbook as grids, with each cell as the spreadsheet shows it."""

import io
import zipfile
from dataclasses import replace
from itertools import islice
from typing import Any

from . import appearance, grids
from .appearance import Appearance
from .cells import Cell
from .grids import Grid
from .text_grids import as_cell

_MAX_UNPACKED_BYTES = 50_000_000
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
Sheet = tuple[list[list[Any]], Appearance]


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def _zipped(content: bytes) -> dict[str, Sheet]:
    import python_calamine

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
            raise OverflowError(f"{_MAX_UNPACKED_BYTES // 10**6} MB unpacked")
        looks = (
            appearance.of_ods(archive) if "content.xml" in archive.namelist() else appearance.of_xlsx(archive)
        )
    book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {
        title: (book.get_sheet_by_name(title).to_python(skip_empty_area=False), look)
        for title, look in looks.items()
    }


def _old_excel(content: bytes) -> dict[str, Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    percent = [appearance.is_percent(book.format_map[style.format_key].format_str) for style in book.xf_list]
    found = {}
    for sheet in book.sheets():
        look = Appearance(hidden=sheet.visibility > 0)
        look.hidden_rows = {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
        look.hidden_columns = {column + 1 for column, info in sheet.colinfo_map.items() if info.hidden}
        look.merges = [(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells]
        rows = [sheet.row_values(row) for row in range(sheet.nrows)]
        for row, values in enumerate(rows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_DATE:
                    values[column] = xlrd.xldate_as_datetime(values[column], book.datemode)
                elif kind == xlrd.XL_CELL_BOOLEAN:
                    values[column] = bool(values[column])
                elif kind == xlrd.XL_CELL_ERROR:
                    values[column] = xlrd.error_text_from_code[values[column]]
                elif kind == xlrd.XL_CELL_NUMBER and percent[sheet.cell_xf_index(row, column)]:
                    look.percents.append((row + 1, column + 1))
        found[sheet.name] = rows, look
    return found


def as_grid(name: str, title: str, sheet: Sheet, most_rows: int | None = None) -> Grid:
    """With `most_rows`, only the top, which is enough to see whether the sheet holds readings."""
    values, look = sheet
    if most_rows:
        filled = (number for number, row in enumerate(values, 1) if row.count("") < len(row))
        values = values[: next(islice(filled, most_rows, None), len(values))]
    rows: list[list[Cell]] = [
        [value if type(value) in (str, float) else as_cell(value) for value in row] for row in values
    ]
    for row, column in look.percents:
        inside = row <= len(rows) and column <= len(rows[row - 1])
        if inside and isinstance(share := rows[row - 1][column - 1], float):
            rows[row - 1][column - 1] = f"{share * 100:.13g} %"
    for (row, column), text in look.texts.items():
        if len(values) < len(sheet[0]) and row > len(values):
            continue
        rows += [[] for _ in range(row - len(rows))]
        rows[row - 1] += [""] * (column - len(rows[row - 1]))
        rows[row - 1][column - 1] = text
    return replace(
        grids.from_rows(f"{name}, sheet {title!r}", rows),
        sheet=title,
        hidden=look.hidden,
        hidden_rows=frozenset(look.hidden_rows),
        hidden_columns=frozenset(look.hidden_columns),
        merges=look.merges,
    )


def sheets(name: str, content: bytes) -> dict[str, Sheet]:
    """Each sheet's stored values and its appearance, for `as_grid`."""
    try:
        return _zipped(content) if content.startswith(_ZIP) else _old_excel(content)
    except OverflowError as limit:
        raise ValueError(f"{name} is larger than the limit of {limit}; is it the right file?") from None
    except ImportError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways inside the libraries
        kind = "XLSX or ODS workbook" if content.startswith(_ZIP) else "old .xls workbook, or it is locked"
        raise ValueError(f"{name} is not a readable {kind} ({error}); save it anew") from error
