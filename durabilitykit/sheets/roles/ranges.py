"""`cells=`: the named ranges are gathered into a plain table, which is then read like any other.

    depth A2:A3, readings B2:C3, names B1:C1  ->  B2 A2 B1 / C2 A2 C1 / B3 A3 B1 / C3 A3 C1

Each row of it holds one reading, with its key and its name.
"""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..files.grids import Grid, column_number, letters
from ..files.sheet import Layout
from ..request import Request
from ..tables.blocks import Block
from ..tables.headings import columns_of
from . import columns
from .plans import Plan
from .surveys import Survey


def _places(grid: Grid, text: str) -> np.ndarray:
    """A range's cells, as indices into the flattened grid; -1 in a row that holds nothing."""
    match = re.fullmatch(r"([A-Z]{1,3})(\d+)(?::([A-Z]{1,3})(\d+))?", re.sub(r"[\s$]", "", str(text).upper()))
    if not match:
        raise ValueError(f'{text!r} in cells= is not a range such as "B2:D9"')
    top, bottom = sorted([int(match[2]), int(match[4] or match[2])])
    left, right = sorted([column_number(match[1]), column_number(match[3] or match[1])])
    last = grid.row_numbers[-1]
    width = len(grid.column_numbers)
    if top > last or left > width:
        raise ValueError(f"{grid.place}: {text!r} in cells= lies outside what is filled in")
    numbers = np.arange(top, min(bottom, last) + 1)[:, None]
    rows = np.searchsorted(grid.row_numbers, numbers)
    places = rows * width + np.arange(left - 1, min(right, width))
    return np.where(grid.row_numbers[rows] == numbers, places, -1)


def _beside(grid: Grid, column: str | int, readings: str) -> str:
    """The range of a named column, in the rows of the readings."""
    if isinstance(column, str):
        codes = [code for code, cell in enumerate(grid.values) if str(cell).lower() == column.lower()]
        found = np.isin(grid.codes, codes)
        if not found.any():
            raise ValueError(f"{grid.place}: found no column {column!r}")
        column = int(found.any(axis=0).argmax()) + 1
    return re.sub("[A-Za-z]+", letters(column), readings)


def _gathered(
    grid: Grid, ranges: list[tuple[str, str]], request: Request
) -> tuple[Grid, list[tuple[str, str]]]:
    """A grid with a row for each reading, and each column's quantity and range. The readings come first."""
    codes = np.append(grid.codes, 0)
    readings = _places(grid, ranges[0][1])
    gathered = []
    for name, text in ranges:
        places = _places(grid, text)
        if name == "specimen":  # a blank means "as before"
            latest = np.maximum.accumulate(np.where(codes[places.ravel()], np.arange(places.size), 0))
            places = places.flat[latest].reshape(places.shape)
        if places.T.shape == readings.shape != places.shape:
            places = places.T
        is_a_slice = request.is_profile and name == str(request.key)
        has_two_ends = is_a_slice and places.shape == (len(readings), 2) != readings.shape
        for part in np.hsplit(places, 2 if has_two_ends else 1):
            try:
                gathered.append((name, text, np.broadcast_to(part, readings.shape)))
            except ValueError:
                raise ValueError(
                    f"{text!r} in cells= must be one cell, or as tall or as wide as {ranges[0][1]!r}"
                ) from None
    down = request.option("restarts") == "specimens"  # each column is then one series
    origin = np.column_stack([places.ravel("F" if down else "C") for *_, places in gathered])
    origin = origin[codes[origin[:, 0]] > 0]
    rows, across = np.divmod(origin[:, 0], len(grid.column_numbers))
    hidden = np.isin(across + 1, list(grid.layout.hidden_columns))
    if request.option("hidden") == "skip":
        origin, rows = origin[~hidden], rows[~hidden]
    plain = replace(
        grid,
        codes=codes[origin],
        kinds=np.append(grid.kinds, 0)[origin],
        roles=np.zeros(origin.shape, dtype=np.int8),
        row_numbers=grid.row_numbers[rows],
        column_numbers=np.arange(len(gathered)) + 1,
        layout=Layout(grid.layout.hidden_rows, {1} if hidden.any() else set()),
        origin=origin,
    )
    return plain, [(name, text) for name, text, _ in gathered]


def _plans(plain: Grid, ranges: list[tuple[str, str]], request: Request) -> list[Plan]:
    table = columns_of(Block(plain, [], [], range(len(plain.codes))), request)
    named: dict[str, list[int]] = {f"{name}_column": [] for name in (*request.quantities, "specimen")}
    for i, column in enumerate(table.columns):
        name, text = ranges[column.index]
        table.columns[i] = replace(column, name=text, tiers=(text.upper(),), said=request.meaning(name))
        named[f"{name}_column"].append(column.number)
    if not named[f"{request.reading}_column"]:
        return []
    if request.key and not named[f"{request.key}_column"]:
        raise ValueError(f"{plain.place}: the readings in {ranges[0][1]!r} have no {request.key}")
    return columns.assign(table, replace(request, arguments=request.arguments | named))


def survey_of(grid: Grid, request: Request) -> Survey:
    given = request.option("cells")
    reading = request.reading.name
    known = list(dict.fromkeys([reading, *map(str, request.quantities), "specimen"]))
    needed = {reading} if request.names(request.key) else {reading, str(request.key or reading)}
    if not isinstance(given, Mapping) or not needed <= set(given) <= set(known):
        raise ValueError(
            f"cells = {given!r} must be a dict with a range for {' and '.join(sorted(needed))}; "
            f"it may have {', '.join(known)}"
        )
    lists = {name: [text] if isinstance(text, str) else list(text) for name, text in given.items()}
    if any(len(texts) not in (1, len(lists[reading])) for texts in lists.values()):
        raise ValueError(f"each list in cells= must have one range, or as many as that of the {reading}")
    plans = []
    for i, readings in enumerate(lists[reading]):
        ranges = []
        for name in known:
            if name in lists:
                ranges.append((name, lists[name][i % len(lists[name])]))
            else:
                ranges += [(name, _beside(grid, each, readings)) for each in request.listed(f"{name}_column")]
        plans += _plans(*_gathered(grid, ranges, request), request)
    if not plans:
        raise ValueError(f"{grid.place} has no readings in {given[reading]!r}")
    return Survey(plans, [])
