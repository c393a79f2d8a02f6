"""What a workbook shows that its stored values do not: per cent signs, errors, merges and hidden parts."""

import html
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

from .grids import column_number

_MAX_CELLS = 2_000_000  # in all rows, each up to its last cell
_MAX_SPAN = 10_000_000  # of the rectangles that hold them


@dataclass
class Appearance:
    """Rows and columns count from 1. `texts` stand in for errors and for formulas never calculated."""

    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    percents: list[tuple[int, int]] = field(default_factory=list)
    texts: dict[tuple[int, int], str] = field(default_factory=dict)


def is_percent(number_format: str) -> bool:
    """Whether a format multiplies by 100. A sign that is quoted, escaped or used as padding does not."""
    return "%" in re.sub(r'".*?"|\[.*?]|[\\_*].', "", number_format)


def _check_size(cells: int, span: int) -> None:
    if cells > _MAX_CELLS or span > _MAX_SPAN:
        raise OverflowError(f"{_MAX_CELLS:,} cells")


def _place(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), column_number(letters)


def _attribute(tag: str, name: str) -> str:
    return found[1] if (found := re.search(rf"""\s{name}=["']([^"']*)""", tag)) else ""


def _percent_styles(archive: zipfile.ZipFile) -> list[str]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = {"9": "0%", "10": "0.00%"}  # built in
    formats |= {f.get("numFmtId", ""): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/*")}
    used = (formats.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/*"))
    return [str(index) for index, code in enumerate(used) if is_percent(code)]


def _of_worksheet(xml: str, percent_styles: list[str], never_calculated: bool) -> Appearance:
    """Patterns find the few cells that matter many times sooner than a parser walks them all."""
    look = Appearance()
    for tag in re.findall(r"""<(?:row|col) [^>]*hidden=["'](?:1|true)[^>]*""", xml):
        if tag.startswith("<row"):
            look.hidden_rows.add(int(_attribute(tag, "r")))
        else:
            look.hidden_columns.update(range(int(_attribute(tag, "min")), int(_attribute(tag, "max")) + 1))
    for first, last in re.findall(r"""<mergeCell ref=["'](\w+):(\w+)""", xml):
        look.merges.append((*_place(first), *_place(last)))
    if percent_styles:
        styled = rf"""<c(?= )[^>]*? s=["'](?:{"|".join(percent_styles)})["'][^>]*(?<!/)>"""
        look.percents = [_place(_attribute(tag, "r")) for tag in re.findall(styled, xml)]
    if not re.search(r"""<f[ >/]| t=["']e["']""", xml):
        return look
    special = r"""(<c [^>]*(?<!/)>)\s*(?=<f[ >/]|<v>#)(?:<f[^>]*(?:/>|>([^<]*)</f>))?\s*(?:<v>([^<]*))?"""
    for match in re.finditer(special, xml):
        tag, formula, stored = match.groups("")
        if stored.startswith("#"):
            look.texts[_place(_attribute(tag, "r"))] = html.unescape(stored)
        elif (not stored and _attribute(tag, "t") != "str") or (stored == "0" and never_calculated):
            look.texts[_place(_attribute(tag, "r"))] = "=" + html.unescape(formula)
    return look


def of_xlsx(archive: zipfile.ZipFile) -> dict[str, Appearance]:
    """By sheet. Raises OverflowError for a workbook that is too large to open."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {
        link.get("Id"): link.get("Target", "")
        for link in links
        if link.get("Type", "").endswith("/worksheet")
    }
    # Programs that write formulas store 0 for each, and ask the spreadsheet to calculate on opening.
    never_calculated = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
    styles, looks, cells, span = _percent_styles(archive), {}, 0, 0
    for sheet in book.iterfind("{*}sheets/*"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        if link not in paths:  # a chart
            continue
        xml = archive.read(posixpath.join("xl", paths[link]).lstrip("/")).decode()
        if prefix := re.search(r"<(\w+:)worksheet", xml[:2000]):
            xml = xml.replace(f"<{prefix[1]}", "<").replace(f"</{prefix[1]}", "</")
        last = {row: letters for letters, row in re.findall(r""" r=["']([A-Z]+)(\d+)[^>/]*>""", xml)}
        widths = {letters: column_number(letters) for letters in set(last.values())}
        cells += max(sum(map(widths.__getitem__, last.values())), xml.count("</c>"))
        span += max(map(int, last), default=0) * max(widths.values(), default=0)
        _check_size(cells, span)
        look = looks[sheet.get("name", "")] = _of_worksheet(xml, styles, never_calculated)
        look.hidden = sheet.get("state", "visible") != "visible"
    return looks


def _local(element: Any) -> dict[str, str]:
    """An element's attributes without their namespaces; the first of a name wins."""
    return {key.rpartition("}")[2]: value for key, value in reversed(element.items())}


def _scan_ods_row(element: Any, rows: range, look: Appearance) -> int:
    """Note what is special in a row, which may be repeated. Returns the column of its last value."""
    column, last = 1, 0
    for cell in element:
        given = _local(cell)
        columns = range(column, column + int(given.get("number-columns-repeated", 1)))
        column = columns.stop
        if "value-type" not in given and "formula" not in given:
            continue
        last = columns[-1]
        _check_size(len(rows) * last, 0)
        if "number-columns-spanned" in given or "number-rows-spanned" in given:
            bottom = rows[0] + int(given.get("number-rows-spanned", 1)) - 1
            right = columns[0] + int(given.get("number-columns-spanned", 1)) - 1
            look.merges.append((rows[0], columns[0], bottom, right))
        shown = "".join(cell.itertext()).strip() if "formula" in given else ""
        if given.get("value-type") == "percentage":
            look.percents += [(row, each) for row in rows for each in columns]
        elif shown.startswith(("#", "Err:")) or "value-type" not in given and not len(cell):
            look.texts |= {(row, each): shown or "=formula" for row in rows for each in columns}
    return last


def of_ods(archive: zipfile.ZipFile) -> dict[str, Appearance]:
    """By sheet. Raises OverflowError for a workbook that is too large to open."""
    looks: dict[str, Appearance] = {}
    hidden_styles: set[str] = set()
    look, row, column, cells, widest = Appearance(), 1, 1, 0, 0
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        tag = element.tag.rpartition("}")[2]
        if tag not in ("style", "table", "table-row", "table-column"):
            continue
        given = _local(element)
        hidden = given.get("visibility", "visible") != "visible"
        if tag == "style" and any(_local(child).get("display") == "false" for child in element):
            hidden_styles.add(given["name"])
        elif tag == "table-column":
            columns = range(column, column + int(given.get("number-columns-repeated", 1)))
            look.hidden_columns.update(columns[:20_000] if hidden else ())
            column = columns.stop
        elif tag == "table-row":
            rows = range(row, row + int(given.get("number-rows-repeated", 1)))
            if last := _scan_ods_row(element, rows, look):
                cells, widest = cells + last * len(rows), max(widest, last)
                _check_size(cells, widest * rows[-1])
                look.hidden_rows.update(rows if hidden else ())
            row = rows.stop
        elif tag == "table" and "name" in given:
            look.hidden = given.get("style-name") in hidden_styles
            looks[given["name"]] = look
            look, row, column, widest = Appearance(), 1, 1, 0
        element.clear()
    return looks
