"""A front that is rate · √(mean CO₂ so far) · t^exponent, and the age at which it reaches a depth.

In logarithms that is a straight line in ln t, plus a term that depends on the pathway alone. The term is
tabulated once, as short straight pieces, and on each piece the age has a closed form.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate

from . import _checks as check
from . import climate
from ._checks import Floats, Values

_KG_M3_PER_PPM = 1.83e-6  # at 20 °C
_STRIDE = 128
_PIECES = _STRIDE**2
_LOG_AGES, _STEP = np.linspace(np.log(0.01), np.log(1e6), _PIECES + 1, retstep=True)
_STRIDES = np.arange(0, _PIECES, _STRIDE)
_NEWTON_STEPS = 4


def is_asked_for(scenario: Any, start_year: Any) -> bool:
    if (scenario is None) != (start_year is None):
        raise ValueError(
            "scenario and start_year need each other: give a pathway of CO₂, such as 'SSP2-4.5', and the "
            "calendar year in which exposure starts"
        )
    return scenario is not None


@lru_cache(maxsize=64)
def _pieces(years: bytes, ppm: bytes, start_year: float) -> Floats:
    """The intercept and slope of ln √(mean CO₂ in kg/m³) against ln t, on each piece; level at both ends."""
    since_start, ages = np.frombuffer(years) - start_year, np.exp(_LOG_AGES)
    knots = np.union1d(since_start.clip(0), ages)
    so_far = integrate.cumulative_trapezoid(
        np.interp(knots, since_start, np.frombuffer(ppm)), knots, initial=0
    )
    term = np.log(_KG_M3_PER_PPM * np.interp(ages, knots, so_far) / ages) / 2
    term[0], term[-1] = term[1], term[-2]
    slope = np.diff(term) / _STEP
    return np.array([term[:-1] - slope * _LOG_AGES[:-1], slope])


def _tables(scenario: Any, start_year: Any) -> tuple[Floats, Floats, Values]:
    """The intercepts and slopes of all pathways and starts in a row, and where each case's begin."""
    given = check.within("start_year", start_year, 1000, 3000, hint="give a calendar year")
    if np.any(given % 1):
        raise ValueError("start_year must be a whole year, or an array of them")
    starts = np.unique(given)
    tables: list[Floats] = []

    def add(pathway: Any) -> Values:
        years, ppm = climate._co2(pathway)
        climate._covered("start_year", starts, years)
        number = len(tables) + np.searchsorted(starts, given)
        tables.extend(_pieces(years.tobytes(), ppm.astype(float).tobytes(), start) for start in starts)
        return number

    first = _PIECES * climate._for_each(scenario, add)
    intercept, slope = tables[0] if len(tables) == 1 else np.hstack(tables)
    return intercept, slope, first


def _piece_at(log_age: Values) -> Values:
    return np.clip(log_age * (1 / _STEP) - _LOG_AGES[0] / _STEP, 0, _PIECES - 1).astype(np.intp)


def depth(age_years: ArrayLike, rate: Values, exponent: Values, scenario: Any, start_year: Any) -> Values:
    """In mm. Where CO₂ falls so fast that the law would take the front back, it stays where it was."""
    intercept, slope, first = _tables(scenario, start_year)
    age = check.within("age_years", age_years, unit="years")

    def height(log_age: Values) -> Values:
        at = first + _piece_at(log_age)
        return intercept[at] + (slope[at] + exponent) * log_age

    log_age = np.log(np.maximum(age, 1e-300))
    highest = height(log_age)
    if np.any(exponent + slope.min() < 0):
        for earlier in _LOG_AGES[_STRIDES]:
            highest = np.maximum(highest, height(np.minimum(earlier, log_age)))
    return (np.where(age > 0, rate, 0.0) * np.exp(highest))[()]


def _first_crossing(
    target: Floats, exponent: Floats, first: Values, intercept: Floats, slope: Floats
) -> Values:
    """The piece on which the front first reaches its target: by long strides, then by single pieces."""
    found = np.zeros(len(target), np.intp)
    for steps in (_STRIDES, np.arange(_STRIDE)):
        pieces = found[:, None] + steps
        at = first[:, None] + pieces
        is_short = intercept[at] + (slope[at] + exponent[:, None]) * _LOG_AGES[pieces] < target[:, None]
        still_short = np.where(is_short.all(axis=1), len(steps), is_short.argmin(axis=1))
        found += steps[np.maximum(still_short - 1, 0)]
    return first + found


def initiation(cover_mm: Values, rate: Values, exponent: Values, scenario: Any, start_year: Any) -> Values:
    """In years: by Newton's steps, and by a search where they do not settle or there may be several roots."""
    intercept, slope, first = _tables(scenario, start_year)
    exponent = np.maximum(exponent, 1e-12)
    with np.errstate(all="ignore"):
        target = np.fmax(np.log(cover_mm / rate), -1e3)  # 0/0 means that there is no depth to cross
        log_age = np.log(100)
        for _ in range(1 + _NEWTON_STEPS):
            before, at = log_age, first + _piece_at(log_age)
            log_age = np.asarray((target - intercept.take(at)) / (exponent + slope.take(at)))
        is_open = ~(np.abs(log_age - before) < _STEP)
        if np.any(may_go_back := exponent + slope.min() < 0):
            richest = np.max(intercept + slope * np.resize(_LOG_AGES[:-1], len(slope)))
            is_open = is_open | (may_go_back & (target < richest + exponent * _LOG_AGES[-1]))
        if is_open.any():
            target, exponent, first = (
                np.broadcast_to(each, is_open.shape)[is_open] for each in (target, exponent, first)
            )
            at = _first_crossing(target, exponent, first, intercept, slope)
            log_age[is_open] = (target - intercept[at]) / (exponent + slope[at])
        return np.exp(log_age)[()]
