"""The last resort for any layout: the caller says which cells hold what."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from . import values
from .accounts import unit_name
from .cells import text_of
from .grids import Grid, column_number
from .request import COLUMNS, Account, Request, Role

Area = tuple[np.ndarray, np.ndarray]  # row and column indices; -1 where the grid holds nothing


def _area(grid: Grid, text: str) -> Area:
    match = re.fullmatch(r"([A-Z]{1,3})(\d+)(?::([A-Z]{1,3})(\d+))?", re.sub(r"[\s$]", "", str(text).upper()))
    if not match:
        raise ValueError(f'{text!r} in cells= is not a range such as "B2:D9"')
    top, bottom = sorted([int(match[2]), int(match[4] or match[2])])
    left, right = sorted([column_number(match[1]), column_number(match[3] or match[1])])
    if top > grid.row_numbers[-1] or left > len(grid.column_numbers):
        raise ValueError(f"{grid.place}: {text!r} in cells= lies outside what is filled in")
    numbers = np.arange(top, min(bottom, grid.row_numbers[-1]) + 1)
    rows = np.searchsorted(grid.row_numbers, numbers)
    columns = np.arange(left - 1, min(right, len(grid.column_numbers)))
    return np.where(grid.row_numbers[rows] == numbers, rows, -1), columns


def _part(grid: Grid, texts: dict[str, str], request: Request, account: Account) -> pd.DataFrame:
    areas = {name: _area(grid, text) for name, text in texts.items()}
    codes = {
        name: np.where(rows[:, None] < 0, 0, grid.codes[np.ix_(rows, columns)])
        for name, (rows, columns) in areas.items()
    }
    numeric = np.concatenate([each.ravel() for name, each in codes.items() if name != "specimen"])
    convert, found = values.converter(grid, request, numeric), {}
    for name, (rows, columns) in areas.items():
        role = {request.reading: Role.READING, "specimen": Role.SPECIMEN}.get(name, Role.WHERE_OR_WHEN)
        grid.roles[np.ix_(rows[rows >= 0], columns)] = role
        account.columns[texts[name]] = name
        if name == "specimen":
            names = pd.Series([text_of(grid.values[code]) or None for code in codes[name].ravel()])
            found[name] = names.ffill().fillna("").to_numpy(dtype=object).reshape(codes[name].shape)
            continue
        factor = 1.0 if name == "chloride" else request.factor(name)
        if name != "chloride":
            account.units[name] = unit_name(name, factor)
        found[name] = np.full(codes[name].shape, np.nan)
        for i, column in enumerate(columns):
            filled = (codes[name][:, i] > 0) & ~np.isin(grid.row_numbers[rows], request.listed("skip_rows"))
            found[name][filled, i] = convert.column(rows[filled], column, "", name, factor)
    numbers = found[request.reading]
    for name, each in found.items():
        if name == "depth" == request.key and each.shape == (len(numbers), 2) != numbers.shape:
            each = each.mean(axis=1, keepdims=True)  # from and to
        try:
            found[name] = np.broadcast_to(
                each.T if each.T.shape == numbers.shape != each.shape else each, numbers.shape
            )
        except ValueError:
            raise ValueError(
                f"{texts[name]!r} in cells= must be one cell, "
                f"or as tall or as wide as {texts[request.reading]!r}"
            ) from None
    tidy = {
        COLUMNS.get(name, name): found[name].ravel()
        for name in (*request.quantities, "specimen")
        if name in found
    }
    if request.option("censored"):
        tidy["censored"] = values.bounds(grid, codes[request.reading]).ravel()
    frame = pd.DataFrame(tidy)[~np.isnan(numbers.ravel())]
    if frame.isna().any(axis=None):
        lacking = " or ".join(frame.columns[frame.isna().any()])
        raise ValueError(f"{grid.place}: a reading in {texts[request.reading]!r} has no {lacking}")
    return frame


def read(grid: Grid, request: Request, account: Account) -> pd.DataFrame:
    given, known = request.option("cells"), [*request.quantities, "specimen"]
    needed = [name for name in request.quantities if name != "age"]
    if not isinstance(given, Mapping) or not set(needed) <= set(given) <= set(known):
        raise ValueError(
            f"cells = {given!r} must be a dict with a range for {' and '.join(needed)}; "
            f"it may have {', '.join(known)}"
        )
    lists = {name: [text] if isinstance(text, str) else list(text) for name, text in given.items()}
    count = len(lists[request.reading])
    if any(len(texts) not in (1, count) for texts in lists.values()):
        raise ValueError(
            f"each list in cells= must have one range, or as many as that of the {request.reading}"
        )
    parts = [{name: texts[i % len(texts)] for name, texts in lists.items()} for i in range(count)]
    frame = pd.concat([_part(grid, part, request, account) for part in parts], ignore_index=True)
    if frame.empty:
        raise ValueError(f"{grid.place} has no readings in {given[request.reading]!r}")
    return frame
