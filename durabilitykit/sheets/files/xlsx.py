"""The sheets of an XLSX workbook. Its parts are found through their relationships."""

import io
import posixpath
import re
from collections.abc import Callable
from functools import partial
from typing import IO
from xml.etree.ElementTree import Element, iterparse, parse
from zipfile import ZipFile

from .cells import Cell
from .grids import column_number
from .sheet import MOST_CELLS, Layout, Rows, Sheet, display, put

_TRUE = ("1", "true")


def _open(archive: ZipFile, path: str) -> IO[bytes]:
    return archive.open({name.lower().replace("\\", "/"): name for name in archive.namelist()}[path.lower()])


def _links(archive: ZipFile, part: str) -> dict[str, str]:
    """The paths that a part refers to: by their id, and by the last word of their type."""
    folder, name = posixpath.split(part)
    paths = {}
    for link in parse(_open(archive, posixpath.join(folder, "_rels", f"{name}.rels"))).getroot():
        path = posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"])).lstrip("/")
        paths[link.attrib["Id"]] = paths[link.attrib["Type"].rpartition("/")[2]] = path
    return paths


def _text(element: Element) -> str:
    """Of a string, without its phonetic guide; _x000D_ is an escaped character."""
    pieces = element.findall("{*}t") + element.findall("{*}r/{*}t")
    text = "".join(piece.text or "" for piece in pieces)
    return re.sub("_x(00[0-9A-F]{2})_", lambda match: chr(int(match[1], 16)), text)


def _place(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), column_number(letters)


def _count_values(sheet: bytes) -> int:
    """By their closing tags, whatever prefix those have."""
    first = re.search(rb"</((?:\w+:)?)(?:v|is)>", sheet)
    return sum(sheet.count(b"</" + first[1] + tag) for tag in (b"v>", b"is>")) if first else 0


class _Workbook:
    """What its sheets share: strings and number formats."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        path = _links(archive, "")["officeDocument"]
        if path.endswith(".bin"):
            raise ValueError("it is a binary workbook, XLSB")
        self.root = parse(_open(archive, path))
        self.links = _links(archive, path)
        # Programs that write formulas store 0 for each, and ask the spreadsheet to calculate on opening.
        self.is_uncalculated = self._is_set("calcPr", "fullCalcOnLoad")
        self.strings = list(map(_text, self._part("sharedStrings").iterfind("{*}si")))
        styles, from_1904 = self._part("styles"), self._is_set("workbookPr", "date1904")
        codes = {each.get("numFmtId"): each.get("formatCode") for each in styles.iterfind("{*}numFmts/*")}
        self.displays: dict[str, Callable[[float], Cell]] = {}
        for index, style in enumerate(styles.iterfind("{*}cellXfs/*")):
            format_id = style.get("numFmtId", "0")
            self.displays[str(index)] = display(int(format_id), codes.get(format_id) or "", from_1904)

    def _is_set(self, tag: str, name: str) -> bool:
        return any(each.get(name) in _TRUE for each in self.root.iterfind("{*}" + tag))

    def _part(self, kind: str) -> Element:
        return parse(_open(self.archive, self.links[kind])).getroot() if kind in self.links else Element(kind)

    def _cell(self, cell: Element, space: str) -> Cell:
        kind, stored = cell.get("t", "n"), cell.findtext(space + "v")
        if kind == "inlineStr":
            return "".join(map(_text, cell.iterfind("{*}is")))
        is_empty = (not stored and kind != "str") or (stored == "0" and self.is_uncalculated)
        if is_empty and (formula := cell.findtext(space + "f")) is not None:
            return "=" + formula
        if not stored:
            return ""
        if kind == "n":
            return self.displays.get(cell.get("s", "0"), float)(float(stored))
        if kind == "b":
            return str(stored in _TRUE)
        return self.strings[int(stored)] if kind == "s" else stored

    def _row(self, row: Element, space: str) -> list[Cell]:
        cells: list[Cell] = []
        column = 0
        for cell in row:
            reference = cell.get("r")
            column = column_number(reference.rstrip("0123456789")) if reference else column + 1
            put(cells, column, self._cell(cell, space))
        return cells

    def rows(self, link: str, layout: Layout) -> Rows:
        content = _open(self.archive, self.links[link]).read()
        if _count_values(content) > MOST_CELLS:  # far quicker than parsing them
            raise OverflowError(f"{MOST_CELLS:,} cells")
        number = 0
        tags: dict[str, str] = {}
        for _, element in iterparse(io.BytesIO(content)):
            if not tags:
                space = element.tag[: element.tag.find("}") + 1]
                tags = {space + name: name for name in ("row", "col", "mergeCell")}
            if (tag := tags.get(element.tag)) is None:
                continue
            given = element.attrib
            if tag == "row":
                number = int(given.get("r", number + 1))
                if given.get("hidden") in _TRUE:
                    layout.hidden_rows.add(number)
                yield number, self._row(element, space)
            elif tag == "mergeCell":
                corners = given["ref"].split(":")
                layout.merges.append((*_place(corners[0]), *_place(corners[-1])))
            elif given.get("hidden") in _TRUE:
                layout.hidden_columns.update(range(int(given["min"]), min(int(given["max"]), 20_000) + 1))
            element.clear()


def sheets(archive: ZipFile) -> dict[str, Sheet]:
    book = _Workbook(archive)
    found = {}
    for sheet in book.root.iterfind("{*}sheets/*"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        found[sheet.attrib["name"]] = Sheet(
            sheet.get("state", "visible") != "visible", partial(book.rows, link)
        )
    return found
