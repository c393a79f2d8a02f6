"""The scatter over a structure, as far as a few cores can tell it."""

import copy
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import scipy  # loads scipy.interpolate on first use
from scipy import special

from ..._checks import Floats, Values, number
from ...reliability.correlation import linked
from ...reliability.variables import Variable
from .chloride import ProfileFit
from .tables import fits_in, without_problems

# The prior of the standard deviation of a logarithm: from 2 % to a factor of ten, even on a log scale.
_SPREADS = np.geomspace(0.02, np.log(10), 300)
_FIELDS = ("diffusivity_m2_s", "surface", "age_years", "initial")
_IN_WATER_M2_S = 2e-9  # chloride diffuses no faster through concrete


def _mirrored(positive: Floats) -> Floats:
    return np.concatenate([-positive[::-1], positive])


class NextCore(Variable):
    """The value at a spot not yet cored: lognormal, but with an uncertain median and spread.

    low, high: the limits of its draws, which move with the median. ceiling: a physical limit, which does not.
    """

    _is_clipped = True
    _far_tail = 2.75  # nearer than usual: for few cores, our own limits cut the tail off from 3 on

    def __init__(self, values: Floats, low: float, high: float, ceiling: float = np.inf) -> None:
        logs, cores = np.log(values), len(values)
        log_weights = -(cores - 1) * np.log(_SPREADS) - cores * logs.var() / (2 * _SPREADS**2)
        spreads = _SPREADS * np.sqrt(1 + 1 / cores)  # with the error of the mean
        offsets = np.geomspace(1e-3, 30, 400)
        tails = special.ndtr(-offsets[:, None] / spreads) @ special.softmax(log_weights)
        known = tails > 1e-25
        offsets, scores = offsets[known], -special.ndtri(tails[known])
        self._offset = scipy.interpolate.PchipInterpolator(_mirrored(scores), _mirrored(offsets))
        self._median = np.exp(logs.mean())
        self._low, self._high, self._ceiling = low, min(high, ceiling), ceiling
        u = np.linspace(-8, 8, 1601)
        x, weights = self._from_standard(u), special.softmax(-(u**2) / 2)
        self.mean = weights @ x
        self.std = np.sqrt(weights @ (x - self.mean) ** 2)
        self._cov = self.std / self.mean

    def _moved_to(self, centre: float) -> Variable:
        """About another median: the mean lies in the long tail, far above a typical core."""
        factor = number("median", centre, above=True) / self._median
        moved = copy.copy(self)
        moved.mean, moved.std, moved._median = factor * self.mean, factor * self.std, centre
        moved._low, moved._high = factor * self._low, min(factor * self._high, self._ceiling)
        return moved

    def _draws_moved_to(self, values: Floats, centre: float) -> Floats:
        return values * (centre / np.median(values))

    def _from_standard(self, u: Floats, *parameters: Values) -> Floats:
        offsets = self._offset(u.clip(self._offset.x[0], self._offset.x[-1]))
        return (self._median * np.exp(offsets)).clip(self._low, self._high)

    def _reach(self, *parameters: Values) -> tuple[Values, Values]:
        scores = self._offset.x
        limits = np.log(np.array([self._low, self._high]) / self._median)
        ends = np.interp(limits, self._offset(scores), scores)
        return ends[0], ends[1]


def _likely_correlation(x: Floats, y: Floats) -> float:
    """The posterior mean, from a flat prior and Jeffreys's approximate likelihood. Few pairs shrink it."""
    if min(np.ptp(x), np.ptp(y)) < 1e-6:
        return 0.0
    rho, seen, pairs = np.linspace(-0.99, 0.99, 397), np.corrcoef(x, y)[0, 1], len(x)
    log_weights = (pairs - 1) / 2 * np.log1p(-(rho**2)) - (pairs - 1.5) * np.log1p(-rho * seen)
    return float(special.softmax(log_weights) @ rho)


def pooled_inputs(fits: Iterable[ProfileFit] | pd.DataFrame) -> dict[str, Any]:
    """Inputs for `chloride.initiation` anywhere on a structure, from three or more cores of one age.

    They predict the next core, and allow for how little a few cores say of a mean, a spread and a
    correlation. The tails are long, so the median is a better typical value than `.mean`, and it is what
    `required_value` and a slider move. Draws are held within 100 times the extreme cores' diffusivity, and 10
    times their surface content.

    fits: a list of fitted profiles, or rows of tables of them, which may have been joined or saved.

    Returns a dict with random `diffusivity_m2_s` (m²/s) and `surface` (in the unit of the fits), and the
    cores' `initial`, `reference_age_years` and any `skin_mm`.
    """
    has_rows = isinstance(fits, pd.DataFrame) and set(_FIELDS) <= set(fits)
    fits = list(without_problems(fits).itertuples() if has_rows else fits_in(fits).values())
    if len(fits) < 3:
        raise ValueError(
            f"too few cores: {len(fits)}, and a scatter needs at least 3; for one, use fit.inputs()"
        )
    skins = np.nan_to_num([getattr(fit, "skin_mm", 0.0) for fit in fits])
    if len({(fit.age_years, fit.initial) for fit in fits}) > 1 or np.ptp(skins):
        raise ValueError("the fits differ in age_years or initial, or in skin_mm; pool cores of one age only")
    diffusivities = np.array([fit.diffusivity_m2_s for fit in fits])
    surfaces = np.array([fit.surface for fit in fits])
    slowest, fastest = diffusivities.min() / 100, diffusivities.max() * 100
    pooled = {
        "diffusivity_m2_s": NextCore(diffusivities, slowest, fastest, ceiling=_IN_WATER_M2_S),
        "surface": NextCore(surfaces, max(surfaces.min() / 10, fits[0].initial), surfaces.max() * 10),
        "initial": fits[0].initial,
        "reference_age_years": fits[0].age_years,
    }
    if skins[0]:
        pooled["skin_mm"] = float(skins[0])
    rho = _likely_correlation(np.log(diffusivities), np.log(surfaces))
    return linked(pooled, "diffusivity_m2_s", "surface", rho, of_scores=True)
