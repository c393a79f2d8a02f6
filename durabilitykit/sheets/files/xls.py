"""The sheets of an old Excel workbook."""

import io
from functools import partial
from typing import Any

from .sheet import Layout, Rows, Sheet, display


def _rows(book: Any, title: str, layout: Layout) -> Rows:
    import xlrd

    sheet = book.sheet_by_name(title)
    layout.hidden_rows.update(row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden)
    layout.hidden_columns.update(column + 1 for column, info in sheet.colinfo_map.items() if info.hidden)
    layout.merges += [(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells]
    for row in range(sheet.nrows):
        cells = sheet.row_values(row)
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_BOOLEAN:
                cells[column] = str(bool(cells[column]))
            elif kind == xlrd.XL_CELL_ERROR:
                cells[column] = xlrd.error_text_from_code[cells[column]]
            elif kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                key = book.xf_list[sheet.cell_xf_index(row, column)].format_key
                shown = display(key, book.format_map[key].format_str or "", bool(book.datemode))
                cells[column] = shown(cells[column])
        yield row + 1, cells


def sheets(content: bytes) -> dict[str, Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return {sheet.name: Sheet(sheet.visibility > 0, partial(_rows, book, sheet.name)) for sheet in book}
