"""Which readings belong together."""

import numpy as np
import pandas as pd

from .cells import BLANK, DATE, NUMBER, text_of
from .grids import Grid
from .plans import Plan
from .request import Account, Request
from .rows import Rows
from .tables import Column
from .vocabulary import meaning

_NO_NAMES = ("remark", "summary", "fitted", "nominal", "rate")


def rows_above(grid: Grid, rows: Rows, column: Column) -> np.ndarray:
    """For each reading, the row that fills this column. A blank means "as above", read or not."""
    filled = grid.codes[rows.naming, column.index] > 0
    latest = np.maximum.accumulate(np.where(filled, np.arange(len(filled)), 0))
    return rows.naming[latest[np.searchsorted(rows.naming, rows.readings)]]


def names_in(grid: Grid, rows: Rows, column: Column) -> np.ndarray:
    where, distinct = pd.factorize(grid.codes[rows_above(grid, rows, column), column.index])
    return np.array([text_of(grid.values[code]) for code in distinct], dtype=object)[where]


def _group_numbers(parts: list[np.ndarray], count: int) -> np.ndarray:
    groups = np.zeros(count, dtype=np.int64)
    for part in parts:
        where, distinct = pd.factorize(part, use_na_sentinel=False)
        groups = pd.factorize(groups * len(distinct) + where)[0]
    return groups


def joined(parts: list[np.ndarray]) -> np.ndarray:
    """As in "Mix A / core 1", from the names of a mix and of a core."""
    if len(parts) == 1:
        return parts[0]
    groups = _group_numbers(parts, len(parts[0]))
    firsts = np.unique(groups, return_index=True)[1]
    names = [" / ".join(filter(None, (part[first] for part in parts))) for first in firsts]
    return np.array(names, dtype=object)[groups]


def _series_numbers(keys: np.ndarray) -> np.ndarray:
    """For each depth or time, how often the series has started again; zeros if it is just shuffled."""
    steps = np.diff(keys)
    back = steps < 0 if (steps < 0).sum() <= (steps > 0).sum() else steps > 0
    numbers = np.concatenate([[0], np.cumsum(back)])
    moves = np.bincount(numbers[1:][(steps != 0) & ~back], minlength=numbers[-1] + 1)
    repeated = len(np.unique(keys)) < (steps != 0).sum() + 1
    return numbers if moves.min() >= 2 or (repeated and np.mean(moves >= 1) > 0.6) else np.zeros_like(numbers)


def _clashes(keys: np.ndarray, groups: np.ndarray) -> tuple[int, int]:
    """Within the groups: how often the keys start again, and how many are repeated."""
    series = pd.DataFrame({"group": groups, "key": keys})
    some = series[groups < 200].groupby("group")["key"]
    return sum(_series_numbers(each.to_numpy())[-1] for _, each in some), int(series.duplicated().sum())


def _divides(column: Column, is_chloride: bool, before: tuple[int, int], after: tuple[int, int]) -> bool:
    said, (restarts, repeats), (restarts_left, repeats_left) = column.said, before, after
    if said.has("replicate") and (column.kind == NUMBER or not is_chloride):
        return False
    if said.has("co2") and column.kind == NUMBER:  # not a chamber's daily log
        return bool(column.sample.max() > 1.5 * column.sample.min())
    if said.has("condition", "curing", "exposure") and not said.has("age"):
        return True
    if column.kind == NUMBER and not said.has("specimen", "place"):
        return is_chloride and restarts > 0 and not restarts_left and not said.has("chloride")
    if column.kind == DATE and not is_chloride:
        return False
    return restarts_left < restarts or (repeats_left < repeats and not restarts_left)


def add_dividing_columns(plan: Plan, rows: Rows, keys: np.ndarray, known: list[np.ndarray]) -> None:
    """Add to the plan's labels any column that tells one series from another, whatever its heading."""
    spare = [column for column in plan.spare if column.kind != BLANK and not column.said.has(*_NO_NAMES)]
    spare.sort(key=lambda column: (column.kind == NUMBER, not column.said.has("label")))
    groups = _group_numbers(known, len(keys))
    for column in spare[:40]:
        finer = _group_numbers([groups, names_in(plan.table.grid, rows, column)], len(keys))
        if finer.max() == groups.max() or pd.Series(keys).groupby(finer).nunique().median() < 2:
            continue
        if _divides(
            column, plan.request.reading == "chloride", _clashes(keys, groups), _clashes(keys, finer)
        ):
            groups = finer
            plan.labels.append(column)
            if column.kind == NUMBER and not column.said.has("label", "curing", "time unit"):
                plan.doubt(
                    [column], "read as names, since the depths start again with it", "specimen", plan.labels
                )


def _age_in(title: str) -> float | None:
    """In years, from "after 10 years" or "Age (years) | 10"."""
    said, last = meaning(title), title.rpartition(" | ")[2]
    number, factor = said.amounts.get("time") or (last, said.factor("time"))
    try:
        return float(number.replace(",", ".")) * factor if factor and not said.has("curing") else None
    except ValueError:
        return None


def from_title(lines: list[str], wants_age: bool) -> tuple[str, float | None]:
    """The name and the age that the lines over a table give it."""
    ages = {line: age for line in lines if wants_age and (age := _age_in(line)) is not None}
    naming = [
        line
        for line in lines
        if line not in ages or meaning(line).has("label") or not meaning(line).only_identifiers
    ]
    return " / ".join(naming).replace(" | ", " "), next(iter(ages.values()), None)


def own_titles(titles: list[list[str]]) -> list[list[str]]:
    """For each of several tables, the title lines that are not those of the whole file."""
    fewest = min(map(len, titles)) or 1
    common = set.intersection(*map(set, titles))
    return [[line for line in lines[-fewest:] if line not in common] for lines in titles]


def settle_restarts(frame: pd.DataFrame, key: str, request: Request, grid: Grid, account: Account) -> None:
    """Where a series starts again under one name, or under none: number the specimens, or warn."""
    rule, named, is_chloride = request.option("restarts"), "specimen" in frame, request.reading == "chloride"
    if rule == "replicates" or (rule is None and named and not is_chloride):
        return
    parts = [frame[name].to_numpy() for name in ("specimen", "age_years") if name in frame]
    groups, keys = _group_numbers(parts, len(frame)), frame[key].to_numpy()
    numbers = np.zeros(len(frame), dtype=int)
    for members in pd.Series(groups).groupby(groups).indices.values():
        numbers[members] = _series_numbers(keys[members]) if len(members) > 3 else 0
    if not numbers.any():
        return
    apart = rule == "specimens" or (is_chloride and not named)
    if apart:
        series = np.array([f"series {number + 1}" for number in range(numbers.max() + 1)], dtype=object)[
            numbers
        ]
        frame["specimen"] = joined([frame["specimen"].to_numpy(dtype=object), series] if named else [series])
    if rule is None:
        taken, other = ("specimens", "replicates") if apart else ("replicates", "specimens")
        advice = f'restarts="{taken}" accepts that, and restarts="{other}" or specimen_column= changes it'
        account._doubt(
            grid, f"the {request.key}s start again with no new name, and are read as {taken}; {advice}"
        )
