"""From a path or an upload to rows of cells."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import charset_normalizer

from .. import datasets

MAX_BYTES = 10_000_000
_MAX_UNPACKED_BYTES = 50_000_000
_MAX_CELLS = 2_000_000
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "utf_16_le", "utf_16_be"]

Cell = str | float  # a float only where a workbook stores a number
Rows = list[tuple[int, list[Cell]]]  # the rows that hold anything, each with its number in the file


def load(source: Any) -> tuple[str, bytes]:
    """(name, content) of a path, an open file, bytes, or an ipywidgets FileUpload or its value."""
    source = getattr(source, "value", source)
    if isinstance(source, tuple | list):
        if len(source) != 1:
            raise ValueError(f"the upload holds {len(source)} files; choose exactly one")
        source = source[0]
    if isinstance(source, str | PathLike):
        with Path(source).expanduser().open("rb") as file:
            name, content = Path(source).name, file.read(MAX_BYTES + 1)
        if Path(source).resolve().parent == datasets._shipped("data") / "examples":
            name = f"the synthetic example, {name}"
    elif isinstance(source, Mapping):
        name, content = source["name"], source["content"]
    elif isinstance(source, bytes | bytearray | memoryview):
        name, content = "the upload", bytes(source)
    elif hasattr(source, "read"):
        name, content = Path(str(getattr(source, "name", "the upload"))).name, source.read(MAX_BYTES + 1)
    else:
        raise ValueError(f"path = {source!r} is not a path, an open file or an upload")
    if len(content) > MAX_BYTES:
        raise ValueError(f"{name} is larger than the limit of {MAX_BYTES // 10**6} MB; is it the right file?")
    return name, content.encode() if isinstance(content, str) else bytes(content)


def decode(name: str, content: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the code page where one had to be guessed."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"{name} is an old .xls or a locked workbook; save it as plain .xlsx or as CSV")
    marked = "utf-16" if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = content.decode(encoding or marked).removeprefix("\ufeff")
        if "\0" not in text:
            return text, None
    except (UnicodeError, LookupError) as error:
        if encoding:
            raise ValueError(f"{name} cannot be read with encoding={encoding!r}: {error}") from None
    pages = [page for page in _CODE_PAGES if page.startswith("utf") == (b"\0" in content)]
    matches = list(charset_normalizer.from_bytes(content, cp_isolation=pages, threshold=0.5))
    # A few accents cannot tell code pages apart, so among the tidiest readings take the commonest page.
    tidiest = [m for m in matches if m.chaos <= min(m.chaos for m in matches)]
    page = next((page for page in pages if any(page in m.could_be_from_charset for m in tidiest)), "latin-1")
    if "\0" in (text := content.decode(page)):
        raise ValueError(
            f"{name} holds null bytes, so it is damaged or not text; if it is text, name its encoding="
        )
    return text, None if page.startswith("utf") else page  # numbers read alike in every code page


def _kept(rows: Any) -> Rows:
    return [(number, cells) for number, cells in rows if any(cell != "" for cell in cells)]


def splits(name: str, text: str) -> Iterator[tuple[str, Rows]]:
    """The text's rows under each separator that it may use, the least ambiguous first; last, unsplit."""
    lines = re.split(r"\r\n|\r|\n", text.rstrip("\x1a"))

    def parse(separator: str) -> Rows:
        reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
        rows = []
        try:
            for cells in reader:
                # An unclosed quote would swallow the readings below it.
                if reader.line_num == len(lines) and any(c.endswith("\n") for c in cells[-1:]):
                    raise ValueError(f"{name}: a quotation mark is never closed, at {cells[-1][:30]!r}")
                rows.append((reader.line_num, [" ".join(cell.split()) for cell in cells]))
        except csv.Error as error:
            raise ValueError(f"{name}, row {reader.line_num}: {error}") from None
        return _kept(rows)

    for separator in "\t;|,":
        if separator in text:
            yield separator, parse(separator)
    for gap in (
        r"\s{2,}",
        r"\s+(?![(\[\s]|[^(\[]*[)\]])",
    ):  # aligned columns; then any space outside brackets
        if max(map(len, lines)) < 2000:
            yield " ", _kept((n, re.split(gap, line.strip())) for n, line in enumerate(lines, 1))
    yield "", parse("\x1f")


def _cell(cell: Any, formula: Any) -> Cell:
    value = formula.value if cell.value is None else cell.value  # a formula never calculated stays text
    if isinstance(value, int | float) and not isinstance(value, bool):
        percent = "%" in re.sub(r'".*?"|\\.', "", cell.number_format)
        return f"{value * 100:.12e} %" if percent else float(value)
    return "" if value is None else " ".join(str(value).split())


def sheets(name: str, content: bytes) -> dict[str, Rows]:
    """The rows of each sheet of an XLSX workbook."""
    import openpyxl  # slow to import, and most files are text

    found: dict[str, Rows] = {}
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
                raise OverflowError(f"{_MAX_UNPACKED_BYTES // 10**6} MB unpacked")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, never about values
            books = [openpyxl.load_workbook(io.BytesIO(content), True, data_only=d) for d in (True, False)]
            size = 0
            for values, formulas in zip(*(book.worksheets for book in books), strict=True):
                values.reset_dimensions()  # some programs state a wrong extent
                formulas.reset_dimensions()
                rows = []
                for number, pair in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
                    if (size := size + len(pair[0])) > _MAX_CELLS:
                        raise OverflowError(f"{_MAX_CELLS:,} cells")
                    rows.append((number, list(map(_cell, *pair))))
                found[values.title] = _kept(rows)
    except OverflowError as limit:
        raise ValueError(f"{name} is larger than the limit of {limit}; is it the right file?") from None
    except Exception as error:  # a damaged workbook fails in many ways inside the library
        raise ValueError(f"{name} is not a readable XLSX workbook ({error}); save it anew") from error
    return found
