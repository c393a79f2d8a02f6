"""Constants and arithmetic that several models use."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from . import datasets
from ._checks import Values, within

DAYS_PER_YEAR = 365.25
SECONDS_PER_YEAR = DAYS_PER_YEAR * 86400
MM2_YEAR_PER_M2_S = 1e6 * SECONDS_PER_YEAR
GAS_CONSTANT_KJ = 8.314e-3  # kJ/(mol K)


@cache
def column(table: str, name: str) -> dict[str, float]:
    """One column of a class table, by class."""
    return datasets.load(table)[name].dropna().to_dict()


def time_to_reach(depth: Values, rate: Values, exponent: Values) -> Values:
    """Solve depth = rate · t^exponent for t, with the limits at zero depth, rate or exponent."""
    with np.errstate(all="ignore"):
        time = np.divide(depth, rate) ** np.divide(1.0, exponent)
    return np.fmax(time, 0.0)  # 0/0 is NaN, and means that there is no depth to cross


def time_to_corrode(loss: Values, rate: Values) -> Values:
    """loss / rate, infinite where nothing corrodes."""
    with np.errstate(all="ignore"):
        return np.fmin(np.divide(loss, rate), np.inf)  # fmin turns 0/0 into infinity


def humidity_factor(humidity_percent: Values) -> Values:
    """k_e of the fib carbonation model: 1 at 65 % relative humidity, 0 when saturated."""
    return ((1 - (humidity_percent / 100) ** 5) / (1 - 0.65**5)) ** 2.5


def wetness_exponent(driving_rain: ArrayLike, time_of_wetness: ArrayLike, b_w: ArrayLike) -> Values:
    """w of the fib carbonation model; zero where no rain reaches the surface."""
    share = within("time_of_wetness", time_of_wetness, 0, 1, hint="give a share of the year, not days")
    wetted = within("driving_rain", driving_rain, 0, 1) * share
    return np.where(wetted > 0, wetted ** within("b_w", b_w, 0, 5) / 2, 0.0)[()]
