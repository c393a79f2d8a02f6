"""A workbook's sheets as grids, within limits of size; or an error that says why not."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import ZipFile

from . import grids, ods, xls, xlsx
from .grids import Grid
from .sheet import MOST_CELLS, Layout, Rows, Sheet

_MAX_UNPACKED_BYTES = 50_000_000
_MOST_ROWS = 2**24  # as in the largest sheets of LibreOffice
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


@contextmanager
def _explained(name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except OverflowError as limit:
        raise ValueError(f"{name} is larger than the limit of {limit}; is it the right file?") from None
    except Exception as error:  # a damaged workbook fails in many ways
        raise ValueError(f"{name} is not a readable {kind} ({error}); save it anew, as XLSX") from error


def sheets(name: str, content: bytes) -> dict[str, Sheet]:
    if content.startswith(_OLD_EXCEL):
        with _explained(name, "old .xls workbook, or it is locked"):
            return xls.sheets(content)
    with _explained(name, "XLSX or ODS workbook"):
        archive = ZipFile(io.BytesIO(content))
        if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
            raise OverflowError(f"{_MAX_UNPACKED_BYTES // 10**6} MB unpacked")
        return (ods if "content.xml" in archive.namelist() else xlsx).sheets(archive)


def as_grid(name: str, title: str, sheet: Sheet, only_top: bool = False) -> Grid:
    place = f"{name}, sheet {title!r}"
    layout = Layout()

    def rows() -> Rows:
        count = 0
        with _explained(place, "sheet"):
            for number, cells in sheet.rows(layout):
                while cells and cells[-1] == "":
                    cells.pop()
                if (count := count + len(cells)) > MOST_CELLS:
                    raise OverflowError(f"{MOST_CELLS:,} cells")
                if cells and number > _MOST_ROWS:
                    raise OverflowError(f"{_MOST_ROWS:,} rows")
                yield number, cells

    return grids.build(place, rows(), only_top, layout)
