"""The outlook of a building, from depths of carbonation."""

from typing import Any

import numpy as np
import pandas as pd

from ... import _checks as check
from ... import _doubts
from . import draws, places
from .names import are_single_cores, with_places
from .result import FEW, Lives, Outlook, summed_up

_USUAL_SPREAD = 0.35  # of ln k, near that of the tower in data/measurements
_LONGEST_TEST_YEARS = 1.5
_FASTEST_IN_AIR = 30  # mm/√year
_GROUPS_APART = 2.5  # the factor between two rates with no other between them


def _cores(depths: Any, covers: Any) -> pd.DataFrame:
    """A row for each core, with its `rate` in mm/√year. Several depths on one core give their mean."""
    if not isinstance(depths, pd.DataFrame) or not {"time_years", "depth_mm"} <= set(depths):
        raise ValueError("depths must be a frame from read_carbonation, with time_years and depth_mm")
    if "censored" in depths and (depths["censored"] == ">").any():
        _doubts.warn("a depth that is only a lower limit is taken as exact, so the life comes out too long")
    age = check.within("time_years", depths["time_years"], 0, 1000, "years", hint="give ages, not dates")
    depth = check.cover(depths["depth_mm"], "depth_mm")
    if age.max(initial=0) <= _LONGEST_TEST_YEARS:
        raise ValueError(
            f"the depths are from within {age.max(initial=0):.2g} years, like a chamber's, and an outlook "
            "needs those of a standing structure, in natural air; fit_carbonation takes a chamber's"
        )
    places.refuse_another_kind(depths, "carbonation", "chloride")
    given = list(depths["specimen"].fillna("").astype(str)) if "specimen" in depths else [""] * len(depths)
    names = with_places(given, places.labels_of(depths), places.labels_of(covers))
    readings = pd.DataFrame({"name": names, "age": age, "depth": depth})
    readings["own"] = np.where(are_single_cores(names, places.labels_of(depths)), -1, np.arange(len(names)))
    cores = readings[age > 0].groupby(["name", "age", "own"], sort=False)["depth"].mean().reset_index()
    cores["rate"] = cores["depth"] / np.sqrt(cores["age"])
    if (usual := cores["rate"].median()) > _FASTEST_IN_AIR:
        raise ValueError(
            f"these depths mean {usual:.0f} mm/√year, as in no natural air; check their unit and age"
        )
    return cores


def _log_rates(cores: pd.DataFrame) -> np.ndarray:
    """A very shallow front would pass for a wide scatter, so it counts as half the median, or as 0.5 mm."""
    least = np.maximum(cores["rate"].median() / 2, 0.5 / np.sqrt(cores["age"]))
    return np.log(np.maximum(cores["rate"], least).to_numpy())


def _deep_group(logs: np.ndarray, depths: pd.Series) -> list[str]:
    """A caution where a few cores stand far above the rest, since one lognormal then misses them."""
    order = np.argsort(-logs)
    for count in range(2, (len(logs) + 1) // 2):
        if logs[order[count - 1]] - logs[order[count]] > np.log(_GROUPS_APART):
            return [
                f"The depths fall into two groups, so this life is too long. Give the {count} cores of "
                f"{depths.iloc[order[:count]].min():.3g} mm or more one place, and the rest another."
            ]
    return []


def carbonation_outlook(depths: pd.DataFrame, covers: Any, /, *, share: float = 0.1) -> Outlook:
    """The years left to a standing structure until carbonation reaches its steel, with their 90 % interval.

    The front goes on as k √t. Each place that the names show, such as "North" in "North 1", has its own rates
    and covers; a survey without places serves all.

    depths: the frame of `read_carbonation`, whose times are the structure's ages.
    covers: the frame of `read_cover`, or readings in mm. One number, or a random variable, is taken as known.
    share: of the steel at which corrosion has started when the life ends, 0.01 to 0.99.

    Returns an outlook, which prints its answer: `years_left` and `interval` in years from the last
    inspection, `probability_over`, `started`, `age_years`, `places` and `to_frame()`.
    """
    share, cores = draws.checked_share(share), _cores(depths, covers)
    found, cautions = places.find(list(cores["name"]), cores["age"].to_numpy(), covers)
    ignorance, spots = draws.Ignorance(len(found)), draws.spot_scores(share)
    by_place, by_core = {}, []
    for place in found:
        own = cores.iloc[place.rows]
        logs, age = _log_rates(own), own["age"].max()
        for caution in _deep_group(logs, own["depth"]):
            _doubts.warn(caution)
            cautions.append(caution)
        others = [_log_rates(cores[theirs]) for theirs in place.others]
        unknown = ignorance.of_cores(1, 1, "more depths, from other spots", others)
        rate = draws.lognormal(logs, *draws.prior(others, logs, _USUAL_SPREAD), unknown, spots[0])
        cover = draws.cover(place.covers, ignorance, spots[1])
        by_place[place.name] = Lives((cover / rate) ** 2, age)
        for core, log_rate in zip(own.itertuples(), logs, strict=True):
            name = ", ".join(filter(None, [core.name, f"{core.depth:.3g} mm at {core.age:.3g} y"]))
            by_core.append((name, place.name, Lives((cover[:FEW] / np.exp(log_rate)) ** 2, age)))
    notes = [
        f"Based on {len(cores)} depths from {places.source(depths, 'the table given')}, "
        f"and {places.covers_in_words(covers)}.",
        "Assumed: the front goes on with the root of time, in the same air; its rate scatters as the depths "
        "and a real tower's do.",
    ]
    return summed_up(by_place, by_core, share, ignorance.sources, notes, cautions)
