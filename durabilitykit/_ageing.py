"""How D t grows with the years of exposure, while the concrete tightens and after it has stopped."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ._checks import Floats, Values
from ._shared import time_to_reach


class Law(NamedTuple):
    """D = D0 (t0/t)^n until the concrete's age `stop`, and then constant. D0 holds at t0 either way."""

    n: Floats
    t0: Floats
    stop: Floats | None
    integrated: bool


def years_of_ageing(law: Law) -> Values:
    """The years of exposure until the ageing stops."""
    if law.stop is None:
        return np.inf
    return np.maximum(law.stop - law.t0, 0) if law.integrated else law.stop


def _while_ageing(years: Values, law: Law) -> Values:
    if law.integrated:  # the Box-Cox transform is ∫ s^−n ds from 1 to 1 + t/t0, with its limit at n = 1
        return special.boxcox1p(years / law.t0, 1 - law.n)
    return (years > 0) * (years / law.t0) ** (1 - law.n)


def _years_while_ageing(grown: Values, law: Law) -> Values:
    if law.integrated:
        return law.t0 * np.where(grown < np.inf, special.inv_boxcox1p(grown, 1 - law.n), np.inf)
    return law.t0 * time_to_reach(grown, 1.0, 1 - law.n)


def _factors(law: Law, stop: Floats) -> tuple[Values, Values]:
    """On the power law before the stop, and on D0 after it. Only one is not 1, as t0 lies on one side."""
    return np.minimum(stop / law.t0, 1) ** law.n, np.minimum(law.t0 / stop, 1) ** law.n


def growth(years: Values, law: Law) -> Values:
    """D t after `years` of exposure, over its value D0 t0."""
    if law.stop is None:
        return _while_ageing(years, law)
    with np.errstate(all="ignore"):
        before, after = _factors(law, law.stop)
        if not law.integrated:  # the larger of the two diffusivities is the one that holds
            return np.fmax(before * _while_ageing(years, law), after / law.t0 * years)
        until = years_of_ageing(law)
        return _while_ageing(np.minimum(years, until), law) + np.fmax(after / law.t0 * (years - until), 0)


def years_to_grow(grown: Values, law: Law) -> Values:
    """The inverse of `growth`."""
    if law.stop is None:
        return _years_while_ageing(grown, law)
    with np.errstate(all="ignore"):
        before, after = _factors(law, law.stop)
        if not law.integrated:
            return np.fmin(_years_while_ageing(grown / before, law), grown * law.t0 / after)
        until = years_of_ageing(law)
        rest = grown - _while_ageing(until, law)
        return np.where(rest > 0, until + rest * law.t0 / after, _years_while_ageing(grown, law))
