"""The outlook of a structure in salt, from the fitted profiles of its cores."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ... import _checks as check
from ... import _doubts, chloride, fib
from ..._checks import Floats
from ...reliability.variables import Variable
from ..fits.tables import without_problems
from . import draws, places
from .cores import (
    as_of_today,
    cautions,
    checked_table,
    likely_ageing,
    names_of,
    rise_of_surface,
    usual_spreads,
)
from .places import in_words
from .result import FEW, Lives, Outlook, summed_up

_IN_WATER_M2_S = 2e-9  # chloride diffuses no faster through concrete
_LONGEST_BUILD_UP_YEARS = 30


def _age(name: str, value: float | None, otherwise: float, above: bool = False) -> float:
    endless = otherwise == np.inf
    return (
        otherwise if value is None else check.number(name, value, unit="years", above=above, endless=endless)
    )


def _sealing_age(sealed_at_years: float | None, cores: pd.DataFrame, rise: float) -> float | None:
    if (sealed := _age("sealed_at_years", sealed_at_years, np.inf)) == np.inf:
        return None
    if rise:
        raise ValueError("there is no model of a seal while the salt builds up; leave out sealed_at_years")
    if sealed < (cored := cores["age_years"].max()):
        raise ValueError(
            f"sealed_at_years = {sealed:g} lies before the cores at {cored:g}, fitted as unsealed"
        )
    return sealed


def _initiation(
    diffusivity: Floats, surface: Floats, cores: pd.DataFrame, given: dict[str, Any], rise: float
) -> Floats:
    """From the apparent values of profiles like those of these cores, as of the latest one.

    rise: the exponent of age with which the surface content grows, until the age `given["rises_until"]`.
    """
    age, initial = cores["age_years"].max(), cores["initial"].mean()
    given = given | {"reference_age_years": age, "initial": initial, "skin_mm": cores["skin_mm"].mean()}
    until = given.pop("rises_until", age)

    def years(diffusivity: Floats, surface: Floats) -> Floats:
        with _doubts.trial():
            bounded = np.minimum(diffusivity, _IN_WATER_M2_S)
            return chloride.initiation(diffusivity_m2_s=bounded, surface=surface, **given)

    as_it_is = years(diffusivity, surface)
    if not rise:
        return as_it_is
    # Under a surface that rises as (D t)^power, it takes more diffusivity to take up the same salt.
    power = rise / (1 - np.minimum(given["ageing"], 0.9))
    faster = 4 / np.pi * special.poch(power + 1, 0.5) ** 2
    delay = until * rise / (1 + rise)  # the mean age at which the surface's salt arrives
    return np.minimum(as_it_is, delay + years(faster * diffusivity, surface * (until / age) ** rise))


def _assumed(
    cores: pd.DataFrame, ageing: Any, exponents: Floats, critical: Any, stop: float, rise: float
) -> list[str]:
    of_ageing = f"an ageing exponent of {in_words(ageing)}"
    if isinstance(ageing, Variable) and cores["age_years"].nunique() > 1 and not rise:
        of_ageing += f" ({exponents.mean():.2f} ± {exponents.std():.2f} with the cores)"
    return [
        f"a critical content of {in_words(critical)} % of cement",
        of_ageing + (f", until the age of {stop:g}" if stop < np.inf else ""),
        f"a background of {cores['initial'].mean():.2g} % of cement",
        f"a skin of {cores['skin_mm'].max():g} mm" if cores["skin_mm"].any() else "no skin",
        "scatter like that of the cores and of real bridges",
    ]


def chloride_outlook(
    fits: Any,
    covers: Any,
    /,
    *,
    ageing: Any = None,
    critical: Any = None,
    share: float = 0.1,
    ageing_stops_years: float | None = None,
    sealed_at_years: float | None = None,
    sound_at_years: float | None = None,
) -> Outlook:
    """The years left to a standing structure until chloride starts corrosion, with their 90 % interval.

    Each place that the names show, such as "Splash" in "Splash 1", has its own concrete and covers; a survey
    without places serves all. A surface content that rises between inspections warns, and goes on rising.

    fits: the table of `fit_chloride_profile`, in % of cement, with cores of any ages.
    covers: the frame of `read_cover`, or readings in mm. One number, or a random variable, is taken as known.
    ageing: the structure's exponent n of D ∝ t^−n, as a number or as a random variable for what is known of
        it, which cores of several ages then narrow; by default fib's for Portland cement.
    critical: the content that starts corrosion, in % of cement, as a number or as a random variable for its
        scatter over the steel; by default fib's.
    share: of the steel at which corrosion has started when the life ends, 0.01 to 0.99.
    ageing_stops_years: the age from which the diffusivity stays as it is; never, unless given.
    sealed_at_years: the age from which no chloride enters, as under a perfect coating; not before the cores.
    sound_at_years: an age at which the life was seen not to be over. It counts as an inspection.

    Returns an outlook, which prints its answer: `years_left` and `interval` in years from the last
    inspection, `probability_over`, `started`, `age_years`, `places` and `to_frame()`.
    """
    usual = fib.chloride_inputs(diffusivity_m2_s=1e-12, binder="portland")
    ageing = draws.one_input("ageing", usual["ageing"] if ageing is None else ageing, 0, 1)
    critical = usual["critical"] if critical is None else critical
    critical = draws.one_input("critical", critical, 0.01, 10, "give it in % of cement")
    stop = _age("ageing_stops_years", ageing_stops_years, np.inf, above=True)
    sound = _age("sound_at_years", sound_at_years, 0)
    share, table = draws.checked_share(share), checked_table(fits)
    cores, last = without_problems(table), table["age_years"].max()
    found, doubts = places.find(names_of(cores, covers), cores["age_years"].to_numpy(), covers)
    groups = {tuple(place.rows) for place in found}  # places may share their cores
    rise = rise_of_surface(cores, groups)
    sealed = _sealing_age(sealed_at_years, cores, rise)

    ignorance, spots = draws.Ignorance(len(found)), draws.spot_scores(share)
    exponents = draws.at(ageing, np.zeros((draws.STRUCTURES, 1)))
    if isinstance(ageing, Variable):
        (scores,) = ignorance.take(1, "knowing the ageing, from cores some years apart")
        exponents = likely_ageing(ageing, cores, set() if rise else groups, stop, scores)
    drawn = {"ageing": exponents}
    of_surface = "a surface content that stays"
    if rise:
        (scores,) = ignorance.take(1, "cores again in a few years, to see whether the salt still builds up")
        latest = max(_LONGEST_BUILD_UP_YEARS, last)
        drawn["rises_until"] = last + (latest - last) * special.ndtr(scores)
        of_surface = f"a surface content that rises until an age between {last:g} and {latest:g}"
        _doubts.warn(
            "the surface content rises between the inspections, as where salt is still building up. So the "
            f"cores say nothing of the ageing, and the outlook assumes {of_surface}"
        )
    drawn["critical"] = draws.at(critical, spots[3]).clip(0)
    law = {"ageing_stops_years": ageing_stops_years, "sealed_at_years": sealed}

    by_place, by_core, today = {}, [], as_of_today(cores, exponents.mean(), stop, rise)
    for place in found:
        own = cores.iloc[place.rows]
        age = last if len(found) == 1 else own["age_years"].max()
        drawn["cover_mm"] = draws.cover(place.covers, ignorance, spots[2])
        logs = as_of_today(own, exponents, stop, rise)
        others = [today[theirs] for theirs in place.others]
        unknown = ignorance.of_cores(3, 2, "more cores, from other spots", others)
        prior = draws.prior(others, today[place.rows], usual_spreads())
        diffusivity, surface = draws.two_lognormals(logs, *prior, unknown, spots[:2])
        by_place[place.name] = Lives(_initiation(diffusivity, surface, own, drawn | law, rise), age)
        diffusivity, surface = np.exp(logs[:FEW].T)[..., None]  # each core's
        few = {name: values[:FEW] for name, values in drawn.items()}
        each = _initiation(diffusivity, surface, own, few | law, rise)
        for name, years in zip(own.index, each, strict=True):
            by_core.append((str(name), place.name, Lives(years, age)))

    assumed = [*_assumed(cores, ageing, exponents, critical, stop, rise), of_surface]
    assumed += [f"a perfect seal from the age of {sealed:g}"] if sealed else []
    assumed += [f"that the life was not over at the age of {sound:g}"] if sound else []
    source = places.source(table, "the fits given")
    notes = [f"Based on {len(cores)} cores from {source}, and {places.covers_in_words(covers)}."]
    notes.append(f"Assumed: {'; '.join(assumed)}.")
    return summed_up(by_place, by_core, share, ignorance.sources, notes, cautions(table) + doubts, sound)
