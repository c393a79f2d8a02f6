"""Text or a DataFrame as a grid."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from . import grids
from .cells import Cell
from .grids import Grid

_GAPS = {"aligned": re.compile(r"\s{2,}"), "spaced": re.compile(r"\s+(?![(\[\s]|[^(\[]*[)\]])")}
_LONGEST_SPACED_LINE = 2000


def separators(text: str) -> list[str]:
    """The ways in which the text may be divided, the least ambiguous first; last, not at all."""
    return [mark for mark in "\t;|," if mark in text] + [*_GAPS, ""]


def rows(name: str, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's number and cells."""
    lines = io.StringIO(text.rstrip("\x1a") + "\n", newline=None)
    if gap := _GAPS.get(separator):
        for number, line in enumerate(map(str.strip, lines), 1):
            yield number, gap.split(line) if len(line) < _LONGEST_SPACED_LINE else [line]
        return
    reader = csv.reader(lines, delimiter=separator or "\x1f", skipinitialspace=True)
    row: list[str] = []
    try:
        for row in reader:
            yield reader.line_num, row
    except csv.Error as error:
        raise ValueError(f"{name}, row {reader.line_num}: {error}") from None
    if row and row[-1].endswith("\n") and not text.rstrip().endswith('"'):  # it swallowed the rows below
        raise ValueError(f"{name}: a quotation mark is never closed, at {row[-1][:30]!r}")


def split(name: str, text: str, separator: str, only_top: bool = False) -> Grid:
    return replace(grids.build(name, rows(name, text, separator), only_top), separator=separator)


def _as_cell(value: Any) -> Cell:
    if isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool):
        return "" if np.isnan(value) else float(value)
    return "" if value is None or value is pd.NaT or value is pd.NA else str(value)


def from_frame(table: pd.DataFrame | pd.Series) -> Grid:
    """The frame as it would be saved: its header on top, and its index in front unless that only counts."""
    frame = pd.DataFrame(table)
    counting = frame.index.names == [None] and pd.api.types.is_integer_dtype(frame.index)
    if not counting:
        names = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    lines = [list(map(_as_cell, row)) for row in frame.itertuples(index=False, name=None)]
    if not frame.columns.equals(pd.RangeIndex(frame.shape[1])):
        tiers = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
        lines[:0] = [[_heading(name, list(tier)) for name in tier] for tier in tiers]
    return grids.build("the DataFrame", enumerate(lines, 1))


def _heading(name: Any, others: list[Any]) -> Cell:
    """Without what pandas makes up for a blank heading, or adds to a repeated one."""
    if not isinstance(name, str):
        return _as_cell(name)
    if name.startswith("Unnamed: "):
        return ""
    stem, _, count = name.rpartition(".")
    return stem if count.isdigit() and stem in others else name
