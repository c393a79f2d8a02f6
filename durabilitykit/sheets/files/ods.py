"""The sheets of an ODS workbook."""

from functools import partial
from xml.etree.ElementTree import Element, parse
from zipfile import ZipFile

from .cells import Cell
from .sheet import Layout, Rows, Sheet, percent

_MOST_REPEATS = 20_000  # of a column: more than any sheet has


def _attributes(element: Element) -> dict[str, str]:
    """Without their namespaces; the first of a name wins."""
    return {key.rpartition("}")[2]: value for key, value in reversed(element.attrib.items())}


def _text(element: Element) -> str:
    """A paragraph's text. An element without any, such as a tab or a line break, is a space."""
    return (element.text or "") + "".join((_text(child) or " ") + (child.tail or "") for child in element)


def _cell(cell: Element, given: dict[str, str]) -> Cell:
    shown, kind = " ".join(map(_text, cell.iterfind("{*}p"))), given.get("value-type")  # not its comment
    if "formula" in given and (shown.startswith(("#", "Err:")) or not kind):
        return shown or "=formula"
    if kind in ("float", "currency", "percentage"):
        number = float(given["value"])
        return percent(number) if kind == "percentage" else number
    return given.get("date-value", "").replace("T", " ") or given.get("string-value") or shown


def _repeats(given: dict[str, str], what: str) -> int:
    return int(given.get(f"number-{what}", 1))


def _rows(table: Element, layout: Layout) -> Rows:
    hidden: list[bool] = []
    for given in map(_attributes, table.iterfind(".//{*}table-column")):
        repeats = min(_repeats(given, "columns-repeated"), _MOST_REPEATS - len(hidden))
        hidden += [given.get("visibility", "visible") != "visible"] * repeats
    layout.hidden_columns.update(number for number, is_hidden in enumerate(hidden, 1) if is_hidden)
    top = 1
    for row in table.iterfind(".//{*}table-row"):
        cells: list[Cell] = []
        width = 0  # with the blanks at the end, which are not stored
        for cell in row:
            given = _attributes(cell)
            repeats = min(_repeats(given, "columns-repeated"), _MOST_REPEATS - width)
            if (value := _cell(cell, given)) != "":
                cells += [""] * (width - len(cells)) + [value] * repeats
                down, across = _repeats(given, "rows-spanned"), _repeats(given, "columns-spanned")
                if down * across > 1:
                    layout.merges.append((top, width + 1, top + down - 1, width + across))
            width += repeats
        given = _attributes(row)
        numbers = range(top, top + _repeats(given, "rows-repeated"))
        for number in numbers if cells else ():
            if given.get("visibility", "visible") != "visible":
                layout.hidden_rows.add(number)
            yield number, cells
        top = numbers.stop


def sheets(archive: ZipFile) -> dict[str, Sheet]:
    content = parse(archive.open("content.xml"))
    found = {}
    hidden_styles = {
        _attributes(style)["name"]
        for style in content.iterfind("{*}automatic-styles/*")
        if any(_attributes(child).get("display") == "false" for child in style)
    }
    for table in content.iterfind("{*}body/{*}spreadsheet/{*}table"):
        given = _attributes(table)
        found[given["name"]] = Sheet(given.get("style-name") in hidden_styles, partial(_rows, table))
    return found
