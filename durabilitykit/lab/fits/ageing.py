"""The fit of the ageing exponent."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy  # loads scipy.stats, which is slow to import, on first use
from numpy.typing import ArrayLike
from scipy import optimize, special

from ... import _checks as check
from ..._checks import Floats
from ..._labels import by_place
from ...reliability.variables import Normal
from . import doubts
from .base import Fit, Points, pair
from .tables import fit_each, without_problems

# The prior of the scatter of ln D between cores. Nine in ten lie from 0.16, as for specimens of one batch,
# to 1.6, a little over the worst of the bridges in data/measurements.
_USUAL_SCATTER, _DOUBT_OF_SCATTER = 0.5, 0.7


@dataclass(frozen=True)
class AgeingFit(Fit):
    """The exponent n of D ∝ t^−n, and its error. With `prior`, n ± 1.645 `ageing_se` is a 90 % interval."""

    ageing: float
    ageing_se: float
    prior: bool

    def _notes(self) -> list[str]:
        if self.prior:
            return ["The error weighs in a prior for the scatter between cores; prior=False leaves it out."]
        return ["The error is the plain regression's, which from a few cores is often too small."]

    def _estimates(self) -> dict[str, tuple[float, float]]:
        return {"Ageing exponent (–)": (self.ageing, self.ageing_se)}

    def inputs(self) -> dict[str, Any]:
        """The `ageing` input of `chloride.initiation`, with the fit's uncertainty as its scatter."""
        return {"ageing": Normal(self.ageing, std=self.ageing_se, clip=(0, 1))}


def _likely_scatter(residuals: Floats) -> float:
    """The standard deviation of ln D about the line, such that a normal 90 % interval for its slope holds.

    A few cores may lie on a line by chance, so their residuals are weighed against what real ones show.
    """
    scores = np.linspace(-8, 4, 241)
    spreads = _USUAL_SCATTER * np.exp(_DOUBT_OF_SCATTER * scores)
    log_likelihood = -(len(residuals) - 2) * np.log(spreads) - residuals @ residuals / (2 * spreads**2)
    weights = special.softmax(log_likelihood - scores**2 / 2)
    reach = optimize.brentq(lambda x: weights @ special.ndtr(-x / spreads) - 0.05, 0, 2 * spreads[-1])
    return float(reach / special.ndtri(0.95))


@by_place
def fit_ageing(
    profiles: pd.DataFrame | None = None,
    /,
    *,
    age_years: ArrayLike | None = None,
    diffusivity_m2_s: ArrayLike | None = None,
    prior: bool = True,
) -> Any:
    """The ageing exponent, from a straight line through log D against log t, for one concrete.

    profiles: a table of fitted chloride profiles, in place of the columns.
    age_years: the age of each core, years.
    diffusivity_m2_s: the apparent diffusivity of each, m²/s.
    prior: weigh the cores' scatter about the line against what real structures show. False gives the plain
        regression's standard error, which from a few cores is often too small.

    Returns a fit with `ageing`, its error `ageing_se`, `prior` and `inputs()`. Given `profiles`, it returns
    a table with one row, "all", as cores taken at different ages are seldom the same specimen;
    `.attrs["fits"]` holds the fit.
    """
    if profiles is not None:
        fitted = without_problems(profiles)
        needed = {"age_years": age_years, "diffusivity_m2_s": diffusivity_m2_s}
        table = fit_each(fit_ageing, fitted, needed, [], prior=prior)
        doubts.warn_of_several_mixes(fitted)
        return table
    ages = check.within("age_years", age_years, unit="years", above=True)
    values = check.within("diffusivity_m2_s", check.diffusivity(diffusivity_m2_s), above=True)
    ages, values = pair("age_years", ages, "diffusivity_m2_s", values)
    if len(ages) < 3 or len(set(ages)) < 2:
        raise ValueError(
            "too few points: the exponent and its error need 3 diffusivities, from 2 ages or more"
        )
    line = scipy.stats.linregress(np.log(ages), np.log(values * 1e12))
    residuals = np.log(values * 1e12) - line.intercept - line.slope * np.log(ages)
    error = line.stderr
    if prior:
        error = _likely_scatter(residuals) / np.sqrt(len(ages) * np.log(ages).var())
    if not 0 < -line.slope < 1:
        raise ValueError(f"the fitted ageing exponent, {-line.slope:.2f} ± {error:.2f}, is outside (0, 1)")
    span = np.linspace(ages.min(), ages.max(), 100)
    fitted, curve = (np.exp(line.intercept) * at**line.slope for at in (ages, span))
    axes = {"xlabel": "Age (years)", "ylabel": "Diffusivity (10⁻¹² m²/s)"}
    points = Points(ages, values * 1e12, fitted, ages > 0, (span, curve), axes)
    return AgeingFit(float(-line.slope), float(error), bool(prior), _points=points)
