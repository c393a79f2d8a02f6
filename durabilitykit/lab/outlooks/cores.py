"""What the fitted cores of a structure say together: how it ages, and whether its salt is building up."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ... import _checks as check
from ... import _doubts, datasets
from ..._checks import Floats, some
from ...reliability.variables import Variable
from ..fits.tables import without_problems
from . import draws
from .names import with_places
from .places import labels_of

Groups = set[tuple[int, ...]]  # the rows of each place
_LONGEST_TEST_YEARS = 0.5
_MOST_SALT = 25  # % of cement: more than the pores can hold
_NEEDED = ["diffusivity_m2_s", "surface", "age_years"]


@cache
def usual_spreads() -> Floats:
    """Of ln D and ln Cs, over a typical real bridge."""
    return datasets.load("measurements/bridges")["median"].to_numpy()


def _warn_of_a_peak(fits: pd.DataFrame) -> None:
    """Where most profiles were fitted across a peak, which the error function does not have."""
    peaks = []
    for points in (fit._points for name, fit in fits.attrs.get("fits", {}).items() if name in fits.index):
        x, y = points.x[points.used], points.y[points.used]
        peaks.append(y.max() > 1.1 * y[x == x.min()].max())
    if peaks and np.mean(peaks) >= 0.5:
        _doubts.warn(
            "the profiles peak below the surface, and were fitted across that peak; give "
            "fit_chloride_profile skip_outer_mm=None, which starts each at its peak"
        )


def checked_table(fits: Any) -> pd.DataFrame:
    """The cores, with `specimen`, `initial` and `skin_mm` also where the fits had none."""
    if not isinstance(fits, pd.DataFrame) or not set(_NEEDED) <= set(fits) or without_problems(fits).empty:
        raise ValueError("fits must be the table that fit_chloride_profile makes of a frame")
    if (unit := fits.attrs.get("chloride_unit", "% of cement")) != "% of cement":
        advice = "give fit_chloride_profile cement_kg_m3= and density_kg_m3="
        if unit is None:
            advice = 'give the reader its unit, as in chloride_unit="% of cement"'
        raise ValueError(f"the fits are in {unit or 'an unknown unit'}, and not in % of cement; {advice}")
    blanks = {"specimen": "", "initial": 0.0, "skin_mm": 0.0}
    table = fits.assign(**{name: blank for name, blank in blanks.items() if name not in fits}).fillna(blanks)
    fitted = without_problems(table)
    check.within("diffusivity_m2_s", fitted["diffusivity_m2_s"], 0, 1e-8, "m²/s", above=True)
    surface = np.median(check.within("surface", fitted["surface"], above=True))
    age = check.within("age_years", table["age_years"], 0, 1000, above=True).max()
    if age < _LONGEST_TEST_YEARS:
        raise ValueError(
            f"the cores are {age:.2g} years old, like a laboratory's; an outlook needs a structure's"
        )
    if surface > _MOST_SALT:
        raise ValueError(
            f"a surface content of {surface:.3g} % of cement is impossible; check the chloride's unit"
        )
    _warn_of_a_peak(fits)
    return table


def names_of(cores: pd.DataFrame, covers: Any) -> list[str]:
    """With the place that the file gives beside a core's name, if it does."""
    names = list(cores["specimen"].astype(str))
    by_core = cores.attrs.get("labels", {})
    labels = {heading: [texts.get(name, "") for name in names] for heading, texts in by_core.items()}
    return with_places(names, labels, labels_of(covers))


def cautions(table: pd.DataFrame) -> list[str]:
    """What the fit warned of, which the answer must not lose."""
    found = [f"The fit warned that {doubt}."] if (doubt := table.attrs.get("doubt")) else []
    if "problem" in table and len(failed := table.index[table["problem"].fillna("") != ""]):
        found.append(f"Left out for want of a fit, and perhaps the worst spots: {some(failed, '; ')}.")
    return found


def rise_of_surface(cores: pd.DataFrame, groups: Groups) -> float:
    """The exponent of age with which the surface content has risen; zero if chance explains the rise."""
    logs = np.log(cores[["age_years", "surface"]].to_numpy())
    age, surface = np.vstack([logs[list(rows)] - logs[list(rows)].mean(axis=0) for rows in groups]).T
    if np.ptp(age) < 0.2:
        return 0.0
    slope = age @ surface / (age @ age)
    # The usual scatter counts as one core, or two cores would show every rise to be real.
    freedom = len(age) - len(groups)
    variance = (np.sum((surface - slope * age) ** 2) + usual_spreads()[1] ** 2) / freedom
    is_real = slope > special.stdtrit(freedom, 0.95) * np.sqrt(variance / (age @ age))
    return float(min(slope, 1)) if is_real and slope * np.ptp(age) > 0.25 else 0.0


def as_of_today(cores: pd.DataFrame, ageing: Floats, stop: float, rise: float) -> Floats:
    """ln D and ln Cs that the cores would have at the latest one's age, for each ageing exponent."""
    ages = cores["age_years"].to_numpy()
    aged = np.log(np.minimum(ages, stop) / min(ages.max(), stop))
    diffusivity = np.log(cores["diffusivity_m2_s"].to_numpy()) + ageing * aged
    surface = np.log(cores["surface"].to_numpy()) - rise * np.log(ages / ages.max())
    return np.stack(np.broadcast_arrays(diffusivity, surface), axis=-1)


def likely_ageing(
    prior: Variable, cores: pd.DataFrame, groups: Groups, stop: float, scores: Floats
) -> Floats:
    """An exponent for each structure. One that brings cores of several ages together is the likelier."""
    tried = draws.at(prior, special.ndtri((np.arange(2048) + 0.5) / 2048)[:, None]).clip(0, 1)
    log_weights = np.zeros(len(tried))
    for rows in groups:
        logs = as_of_today(cores.iloc[list(rows)], tried, stop, 0)
        scale = draws.scale(logs, usual_spreads(), draws.PRIOR_CORES)
        log_weights -= (draws.PRIOR_CORES + len(rows) - 1) / 2 * np.linalg.slogdet(scale)[1]
    shares = special.softmax(log_weights).cumsum()
    return tried[np.minimum(shares.searchsorted(special.ndtr(scores[:, 0])), len(tried) - 1)]
