"""Which readings belong together."""

import numpy as np
import pandas as pd

from .account import Account
from .files.cells import text_of
from .request import Request
from .roles.plans import Plan
from .tables.column import Column, lacking
from .vocabulary import meaning


def rows_above(plan: Plan, column: Column) -> np.ndarray:
    """For each reading, the row that fills this column. A blank means "as above", read or not."""
    filled = plan.grid.codes[plan.naming, column.index] > 0
    latest = np.maximum.accumulate(np.where(filled, np.arange(len(filled)), 0))
    return plan.naming[latest[np.searchsorted(plan.naming, plan.rows)]]


def names_in(plan: Plan, column: Column) -> np.ndarray:
    where, distinct = plan.grid.distinct(plan.grid.codes[rows_above(plan, column), column.index])
    return np.array(list(map(text_of, distinct)), dtype=object)[where]


def group_numbers(parts: list[np.ndarray], count: int) -> np.ndarray:
    groups = np.zeros(count, dtype=np.int64)
    for part in parts:
        where, distinct = pd.factorize(part, use_na_sentinel=False)
        groups = pd.factorize(groups * len(distinct) + where)[0]
    return groups


def joined(parts: list[np.ndarray]) -> np.ndarray:
    """As in "Mix A / core 1", from the names of a mix and of a core."""
    if len(parts) == 1:
        return parts[0]
    groups = group_numbers(parts, len(parts[0]))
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


def _divides(column: Column, request: Request, before: tuple[int, int], after: tuple[int, int]) -> bool:
    (restarts, repeats), (restarts_left, repeats_left) = before, after
    if column.has("replicate") and (column.has("numbers") or not request.is_profile):
        return False
    if column.fits("logged, numbers"):  # a setting, unless it only drifts
        return bool(column.sample.max() > 1.5 * column.sample.min())
    if column.fits("condition or preparation or exposure, no age"):
        return True
    if column.fits("numbers, no specimen or place"):
        return (
            request.is_profile and restarts > 0 and not restarts_left and not column.has(request.reading.name)
        )
    if column.has("dates") and not request.is_profile:
        return False
    return restarts_left < restarts or (repeats_left < repeats and not restarts_left)


def add_dividing_columns(plan: Plan, keys: np.ndarray, known: list[np.ndarray]) -> None:
    """Add to the plan's labels any column that tells one series from another, whatever its heading."""
    spare = lacking(plan.spare, "blank", "remark", "summary", "fitted", "nominal", "rate")
    spare.sort(key=lambda column: (column.has("numbers"), not column.has("label")))
    groups = group_numbers(known, len(keys))
    for column in spare[:40]:
        finer = group_numbers([groups, names_in(plan, column)], len(keys))
        if finer.max() == groups.max() or pd.Series(keys).groupby(finer).nunique().median() < 2:
            continue
        if _divides(column, plan.request, _clashes(keys, groups), _clashes(keys, finer)):
            groups = finer
            plan.labels.append(column)
            if column.fits("numbers, no label or preparation or time unit"):
                plan.doubt_choice(
                    [column], "read as names, since the series start again with it", "specimen", plan.labels
                )


def _age_in(title: str) -> float | None:
    """In years, from "after 10 years" or "Age (years) | 10"."""
    said = meaning(title)
    last = title.rpartition(" | ")[2]
    number, factor = said.amounts.get("time") or (last, said.factor("time"))
    try:
        return float(number.replace(",", ".")) * factor if factor and not said.has("preparation") else None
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


def settle_restarts(frame: pd.DataFrame, key: str, request: Request, account: Account) -> None:
    """Where a series starts again under one name, or under none: number the specimens, or warn."""
    rule = request.option("restarts")
    named = "specimen" in frame
    is_profile = request.is_profile
    if rule == "replicates" or (rule is None and named and not is_profile):
        return
    parts = [
        frame[name].to_numpy() for name in ("specimen", request.age and request.age.column) if name in frame
    ]
    groups = group_numbers(parts, len(frame))
    keys = frame[key].to_numpy()
    numbers = np.zeros(len(frame), dtype=int)
    for members in pd.Series(groups).groupby(groups).indices.values():
        numbers[members] = _series_numbers(keys[members]) if len(members) > 3 else 0
    if not numbers.any():
        return
    apart = rule == "specimens" or (is_profile and not named)
    if apart:
        labels = [f"series {number + 1}" for number in range(numbers.max() + 1)]
        series = np.array(labels, dtype=object)[numbers]
        frame["specimen"] = joined([frame["specimen"].to_numpy(dtype=object), series]) if named else series
    if rule is None:
        taken, other = ("specimens", "replicates") if apart else ("replicates", "specimens")
        advice = f'restarts="{taken}" accepts that, and restarts="{other}" or specimen_column= changes it'
        account._doubt(f"the {request.key}s start again with no new name, and are read as {taken}; {advice}")
