"""The fit of the ageing exponent."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy  # loads scipy.stats, which is slow to import, on first use
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._labels import by_place
from ...reliability.variables import Normal
from .base import Fit, Points, pair
from .tables import fit_each, without_problems


@dataclass(frozen=True)
class AgeingFit(Fit):
    """The exponent n of D ∝ t^−n, and its standard error."""

    ageing: float
    ageing_se: float

    def _estimates(self) -> dict[str, tuple[float, float]]:
        return {"Ageing exponent (–)": (self.ageing, self.ageing_se)}

    def inputs(self) -> dict[str, Any]:
        """The `ageing` input of `chloride.initiation`, with the fit's uncertainty as its scatter."""
        return {"ageing": Normal(self.ageing, std=self.ageing_se, clip=(0, 1))}


@by_place
def fit_ageing(
    profiles: pd.DataFrame | None = None,
    /,
    *,
    age_years: ArrayLike | None = None,
    diffusivity_m2_s: ArrayLike | None = None,
) -> Any:
    """The ageing exponent, from a straight line through log D against log t.

    profiles: a table of fitted chloride profiles, in place of the columns.
    age_years: the age of each core, years.
    diffusivity_m2_s: the apparent diffusivity of each, m²/s.

    Returns a fit with `ageing`, its standard error `ageing_se`, and `inputs()`. Given `profiles`, it returns
    a table with one row, "all", as cores taken at different ages are seldom the same specimen;
    `.attrs["fits"]` holds the fit.
    """
    if profiles is not None:
        fitted = without_problems(profiles)
        return fit_each(
            fit_ageing, fitted, {"age_years": age_years, "diffusivity_m2_s": diffusivity_m2_s}, []
        )
    ages = check.within("age_years", age_years, unit="years", above=True)
    values = check.within("diffusivity_m2_s", check.diffusivity(diffusivity_m2_s), above=True)
    ages, values = pair("age_years", ages, "diffusivity_m2_s", values)
    if len(ages) < 3 or len(set(ages)) < 2:
        raise ValueError(
            "too few points: the exponent and its error need 3 diffusivities, from 2 ages or more"
        )
    line = scipy.stats.linregress(np.log(ages), np.log(values * 1e12))
    if not 0 < -line.slope < 1:
        raise ValueError(
            f"the fitted ageing exponent, {-line.slope:.2f} ± {line.stderr:.2f}, is outside (0, 1)"
        )
    span = np.linspace(ages.min(), ages.max(), 100)
    fitted, curve = (np.exp(line.intercept) * at**line.slope for at in (ages, span))
    axes = {"xlabel": "Age (years)", "ylabel": "Diffusivity (10⁻¹² m²/s)"}
    points = Points(ages, values * 1e12, fitted, ages > 0, (span, curve), axes)
    return AgeingFit(float(-line.slope), float(line.stderr), _points=points)
