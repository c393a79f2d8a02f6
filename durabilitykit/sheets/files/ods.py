"""The sheets of an ODS workbook."""

import re
from functools import partial
from xml.etree.ElementTree import Element, parse
from zipfile import ZipFile

from .cells import Cell
from .sheet import MOST_COLUMNS, Layout, Rows, Sheet, display, percent, put

_DEFAULT = "default-cell-style-name"
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def _attributes(element: Element) -> dict[str, str]:
    """Without their namespaces; the first of a name wins."""
    return {key.rpartition("}")[2]: value for key, value in reversed(element.attrib.items())}


def _text(element: Element) -> str:
    """A paragraph's text. An element without any, such as a tab or a line break, is a space."""
    return (element.text or "") + "".join((_text(child) or " ") + (child.tail or "") for child in element)


def _section(style: Element) -> str:
    """One section of a number format, in as much of Excel's code as `display` reads."""
    if style.tag.endswith("percentage-style"):
        return "0%"
    if style.tag.endswith("time-style"):
        parts = [part for part in style if part.tag.endswith(("hours", "minutes", "seconds"))]
        return "[h]" if len(parts) == 1 and _attributes(style).get("truncate-on-overflow") == "false" else "h"
    return "0" if any(part.tag.endswith(("number", "fraction")) for part in style) else '""'


def _formats(styles: list[Element]) -> dict[str, str]:
    """The number format of each style of cells that has one. A parent comes before its children."""
    numbers = {_attributes(style).get("name"): style for style in styles if style.tag.endswith("-style")}
    formats: dict[str, str] = {}
    for given in map(_attributes, styles):
        if (style := numbers.get(given.get("data-style-name", ""))) is not None:
            sections = []
            for case in map(_attributes, style.iterfind("{*}map")):
                condition = case["condition"].removeprefix("value()").replace("!=", "<>")
                sections.append(f"[{condition}]{_section(numbers.get(case['apply-style-name'], style))}")
            formats[given["name"]] = ";".join([*sections, _section(style)])
        elif given.get("parent-style-name") in formats:
            formats[given["name"]] = formats[given["parent-style-name"]]
    return formats


def _cell(cell: Element, given: dict[str, str], code: str) -> Cell:
    paragraphs, kind = cell.findall("{*}p"), given.get("value-type")  # not those of its comment
    shown = " ".join(map(_text, paragraphs))
    if "formula" in given and not (kind or paragraphs):  # never calculated; spelt as in Excel
        return "=" + re.sub(r"^[\w:]*=|\[\.?|]|(?<=:)\.", "", given["formula"])
    if "formula" in given and shown.startswith(("#", "Err:")):
        return shown
    if kind == "percentage":
        return percent(float(given["value"]))
    if kind in ("float", "currency"):
        return display(0, code, False)(float(given["value"]))
    if kind == "time" and "[h]" in code and (duration := _DURATION.fullmatch(given["time-value"])):
        days, hours, minutes, seconds = map(float, duration.groups("0"))
        return display(0, code, False)(days + (hours + (minutes + seconds / 60) / 60) / 24)
    return given.get("date-value", "").replace("T", " ") or given.get("string-value") or shown


def _repeats(given: dict[str, str], what: str) -> int:
    return int(given.get(f"number-{what}", 1))


def _is_hidden(given: dict[str, str]) -> bool:
    return given.get("visibility", "visible") != "visible"


def _columns(table: Element) -> list[dict[str, str]]:
    """The attributes of each."""
    columns: list[dict[str, str]] = []
    for given in map(_attributes, table.iterfind(".//{*}table-column")):
        columns += [given] * min(_repeats(given, "columns-repeated"), MOST_COLUMNS - len(columns))
    return columns


def _row(
    row: Element, columns: list[dict[str, str]], formats: dict[str, str]
) -> tuple[list[Cell], list[tuple[int, int, int]]]:
    """Its cells, and the column, height and width of each merge that starts in it."""
    cells: list[Cell] = []
    merges = []
    column, of_row = 1, _attributes(row).get(_DEFAULT)
    for cell in row:
        given = _attributes(cell)
        repeats = _repeats(given, "columns-repeated")
        if len(cell) or "value-type" in given or "formula" in given:
            values = {}  # by style, which a repeated cell may take from each of its columns
            for place in range(column, column + repeats):
                of_column = columns[place - 1].get(_DEFAULT, "") if place <= len(columns) else ""
                style = given.get("style-name") or of_row or of_column
                if style not in values:
                    values[style] = _cell(cell, given, formats.get(style, ""))
                if values[style] == "":
                    break
                put(cells, place, values[style])
        down, across = _repeats(given, "rows-spanned"), _repeats(given, "columns-spanned")
        if down * across > 1:
            merges.append((column, down, across))
        column += repeats
    return cells, merges


def _rows(table: Element, formats: dict[str, str], layout: Layout) -> Rows:
    columns = _columns(table)
    layout.hidden_columns.update(number for number, given in enumerate(columns, 1) if _is_hidden(given))
    top = 1
    for row in table.iterfind(".//{*}table-row"):
        given = _attributes(row)
        cells, merges = _row(row, columns, formats)
        numbers = range(top, top + _repeats(given, "rows-repeated"))
        for number in numbers if cells else [top]:
            layout.merges += [
                (number, left, number + down - 1, left + across - 1) for left, down, across in merges
            ]
            if _is_hidden(given):
                layout.hidden_rows.add(number)
            yield number, cells
        top = numbers.stop


def sheets(archive: ZipFile) -> dict[str, Sheet]:
    content = parse(archive.open("content.xml"))
    styles = content.findall("{*}automatic-styles/*")
    if "styles.xml" in archive.namelist():
        styles = parse(archive.open("styles.xml")).findall("{*}styles/*") + styles
    hidden_styles = {
        _attributes(style).get("name", "")
        for style in styles
        if any(_attributes(child).get("display") == "false" for child in style)
    }
    found, formats = {}, _formats(styles)
    for table in content.iterfind("{*}body/{*}spreadsheet/{*}table"):
        given = _attributes(table)
        found[given["name"]] = Sheet(given.get("style-name") in hidden_styles, partial(_rows, table, formats))
    return found
