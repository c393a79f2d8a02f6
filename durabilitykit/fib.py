"""The carbonation and chloride models of fib Bulletin 34, and their usual random inputs.

Equations and distributions come from open implementations, not from the bulletin itself. The equations come
first, and their defaults are the means of those inputs.
"""

from __future__ import annotations

import copy
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from . import _doubts, _rising_co2, chloride
from ._checks import Floats, Values
from ._labels import by_place, is_by_year
from ._shared import MM2_YEAR_PER_M2_S, humidity_factor, time_to_reach, wetness_exponent
from .climate import Scenario
from .reliability.variables import Beta, Normal, Variable

__all__ = [
    "carbonation_depth",
    "carbonation_initiation",
    "carbonation_inputs",
    "chloride_concentration",
    "chloride_initiation",
    "chloride_inputs",
    "inverse_resistance",
]

_T0_YEARS = 0.0767
_CO2_KG_M3 = 0.00082
_AGEING = {"portland": (0.30, 0.12), "fly ash": (0.60, 0.15), "slag": (0.45, 0.20)}


def inverse_resistance(*, accelerated_depth_mm: ArrayLike) -> Values:
    """R⁻¹ in (mm²/year)/(kg/m³), from the depth after fib's own test (28 days in 2 % CO₂).

    accelerated_depth_mm: the mean depth at the end of that test, mm.

    Returns R⁻¹ in (mm²/year)/(kg/m³).
    """
    depth_m = check.cover(accelerated_depth_mm, "accelerated_depth_mm") / 1000
    return (depth_m / 420) ** 2 * MM2_YEAR_PER_M2_S


def _carbonation_law(
    inverse_resistance: ArrayLike,
    humidity_percent: ArrayLike,
    curing_days: ArrayLike,
    driving_rain: ArrayLike,
    time_of_wetness: ArrayLike,
    k_t: ArrayLike,
    epsilon: ArrayLike,
    b_c: ArrayLike,
    b_w: ArrayLike,
) -> tuple[Values, Values]:
    """(spread, w) of depth = √(spread · CO₂ · t) · (t0/t)^w, in mm, kg/m³ and years."""
    hint = "in (mm²/year)/(kg/m³); 1e-11 (m²/s)/(kg/m³) is 315.6"
    resistance = check.floats("inverse_resistance", inverse_resistance)
    check.refuse_slip("inverse_resistance", resistance, 1e-14, 1e-8, f"is too small; give it {hint}")
    check.within("inverse_resistance", resistance, 0, 1e7, hint=hint)
    natural = check.within("k_t", k_t) * resistance + check.within("epsilon", epsilon)
    k_e = humidity_factor(check.humidity(humidity_percent))
    curing = check.within("curing_days", curing_days, unit="days", above=True)
    k_c = (curing / 7) ** check.within("b_c", b_c, -2, 0)
    return 2 * k_e * k_c * natural, wetness_exponent(driving_rain, time_of_wetness, b_w)


def _follows_a_pathway(co2_kg_m3: Any, scenario: Any, start_year: Any) -> bool:
    if not _rising_co2.is_asked_for(scenario, start_year):
        return False
    if co2_kg_m3 is not _CO2_KG_M3:  # `is`, so that the default's own value is refused if it was given
        raise ValueError(
            "scenario and co2_kg_m3 both set the CO₂, so give one of them. carbonation_inputs leaves its "
            "random co2_kg_m3 out if it gets the scenario itself"
        )
    return True


def _constant_co2(co2_kg_m3: Any) -> Floats:
    if is_by_year(co2_kg_m3) or isinstance(co2_kg_m3, Mapping):
        raise ValueError(
            "co2_kg_m3 is one constant for the whole life. Give a series by calendar year as scenario, "
            "in ppm, with start_year"
        )
    co2 = check.within("co2_kg_m3", co2_kg_m3, 0, 2, "kg/m³", hint="400 ppm is 0.00073")
    if co2.size and co2.min() > 0.01:
        _doubts.warn(f"co2_kg_m3 = {co2.min():g} looks like per cent; the air's 0.04 % is 0.00073 kg/m³")
    return co2


@by_place
def carbonation_depth(
    *,
    age_years: ArrayLike,
    inverse_resistance: ArrayLike,
    humidity_percent: ArrayLike,
    curing_days: ArrayLike = 7,
    driving_rain: ArrayLike = 0,
    time_of_wetness: ArrayLike = 0,
    co2_kg_m3: ArrayLike = _CO2_KG_M3,
    k_t: ArrayLike = 1.25,
    epsilon: ArrayLike = 315.5,
    b_c: ArrayLike = -0.567,
    b_w: ArrayLike = 0.446,
    scenario: Scenario | None = None,
    start_year: ArrayLike | None = None,
) -> Values:
    """Carbonation depth in mm.

    age_years: the age of the structure, years.
    inverse_resistance: R⁻¹ of the accelerated test, (mm²/year)/(kg/m³).
    humidity_percent: relative humidity, %.
    curing_days: the length of curing, days.
    driving_rain: probability that rain reaches the surface, 0 to 1; 0 when sheltered.
    time_of_wetness: share of the year's days with 2.5 mm of rain or more, 0 to 1.
    co2_kg_m3: CO₂ in the air, kg/m³; 400 ppm is 0.00073.
    k_t: slope of the regression from the test to natural conditions, k_t · R⁻¹ + ε.
    epsilon: that regression's ε, (mm²/year)/(kg/m³).
    b_c: exponent of the curing function.
    b_w: exponent of the weather function.
    scenario: CO₂ that follows a pathway such as "SSP2-4.5", or your own ppm by calendar year, in place of a
        constant. Warming is left out.
    start_year: the calendar year in which exposure starts; only with `scenario`.

    Returns the depth of the front in mm.
    """
    spread, w = _carbonation_law(
        inverse_resistance,
        humidity_percent,
        curing_days,
        driving_rain,
        time_of_wetness,
        k_t,
        epsilon,
        b_c,
        b_w,
    )
    if _follows_a_pathway(co2_kg_m3, scenario, start_year):
        return _rising_co2.depth(age_years, np.sqrt(spread) * _T0_YEARS**w, 0.5 - w, scenario, start_year)
    age = check.within("age_years", age_years, unit="years")
    return np.sqrt(spread * _constant_co2(co2_kg_m3)) * _T0_YEARS**w * (age > 0) * age ** (0.5 - w)


@by_place
def carbonation_initiation(
    *,
    cover_mm: ArrayLike,
    inverse_resistance: ArrayLike,
    humidity_percent: ArrayLike,
    curing_days: ArrayLike = 7,
    driving_rain: ArrayLike = 0,
    time_of_wetness: ArrayLike = 0,
    co2_kg_m3: ArrayLike = _CO2_KG_M3,
    k_t: ArrayLike = 1.25,
    epsilon: ArrayLike = 315.5,
    b_c: ArrayLike = -0.567,
    b_w: ArrayLike = 0.446,
    scenario: Scenario | None = None,
    start_year: ArrayLike | None = None,
) -> Values:
    """Years until the front reaches the steel.

    cover_mm: the cover to the steel, mm.
    inverse_resistance: R⁻¹ of the accelerated test, (mm²/year)/(kg/m³).
    humidity_percent: relative humidity, %.
    curing_days: the length of curing, days.
    driving_rain: probability that rain reaches the surface, 0 to 1; 0 when sheltered.
    time_of_wetness: share of the year's days with 2.5 mm of rain or more, 0 to 1.
    co2_kg_m3: CO₂ in the air, kg/m³; 400 ppm is 0.00073.
    k_t: slope of the regression from the test to natural conditions, k_t · R⁻¹ + ε.
    epsilon: that regression's ε, (mm²/year)/(kg/m³).
    b_c: exponent of the curing function.
    b_w: exponent of the weather function.
    scenario: CO₂ that follows a pathway such as "SSP2-4.5", or your own ppm by calendar year, in place of a
        constant. Warming is left out.
    start_year: the calendar year in which exposure starts; only with `scenario`.

    Returns the age in years; infinite where the front stands still.
    """
    spread, w = _carbonation_law(
        inverse_resistance,
        humidity_percent,
        curing_days,
        driving_rain,
        time_of_wetness,
        k_t,
        epsilon,
        b_c,
        b_w,
    )
    cover = check.cover(cover_mm)
    if _follows_a_pathway(co2_kg_m3, scenario, start_year):
        return _rising_co2.initiation(cover, np.sqrt(spread) * _T0_YEARS**w, 0.5 - w, scenario, start_year)
    return time_to_reach(cover, np.sqrt(spread * _constant_co2(co2_kg_m3)) * _T0_YEARS**w, 0.5 - w)


def _at_temperature(diffusivity_m2_s: ArrayLike, temperature_c: ArrayLike, b_e: ArrayLike) -> Values:
    coldness = 1 / 293 - 1 / (273 + check.temperature(temperature_c))
    return check.diffusivity(diffusivity_m2_s) * np.exp(check.within("b_e", b_e, 0, 2e4, "K") * coldness)


@by_place
def chloride_concentration(
    *,
    depth_mm: ArrayLike,
    age_years: ArrayLike,
    diffusivity_m2_s: ArrayLike,
    ageing: ArrayLike,
    surface: ArrayLike,
    initial: ArrayLike = 0,
    temperature_c: ArrayLike = 20,
    skin_mm: ArrayLike = 0,
    b_e: ArrayLike = 4800,
) -> Values:
    """Chloride content at a depth and age.

    depth_mm: the depth below the surface, mm.
    age_years: the age of the structure, years.
    diffusivity_m2_s: D_RCM, from the migration test at 28 days and 20 °C, m²/s.
    ageing: the exponent n of D = D0 (t0/t)^n, 0 to 1.
    surface: chloride content at the surface, usually in % of cement mass.
    initial: the content of unexposed concrete, in the unit of `surface`.
    temperature_c: the mean temperature, °C.
    skin_mm: the convection zone Δx, mm.
    b_e: the temperature coefficient, K.

    Returns the content, in the unit of `surface`.
    """
    return chloride.concentration(
        depth_mm=depth_mm,
        age_years=age_years,
        diffusivity_m2_s=_at_temperature(diffusivity_m2_s, temperature_c, b_e),
        ageing=ageing,
        surface=surface,
        initial=initial,
        skin_mm=skin_mm,
        reference_age_years=_T0_YEARS,
    )


@by_place
def chloride_initiation(
    *,
    cover_mm: ArrayLike,
    diffusivity_m2_s: ArrayLike,
    ageing: ArrayLike,
    surface: ArrayLike,
    critical: ArrayLike = 0.6,
    initial: ArrayLike = 0,
    temperature_c: ArrayLike = 20,
    skin_mm: ArrayLike = 0,
    b_e: ArrayLike = 4800,
) -> Values:
    """Years until the chloride at the steel reaches `critical`, in per cent of cement mass.

    cover_mm: the cover to the steel, mm.
    diffusivity_m2_s: D_RCM, from the migration test at 28 days and 20 °C, m²/s.
    ageing: the exponent n of D = D0 (t0/t)^n, 0 to 1.
    surface: chloride content at the surface, % of cement mass.
    critical: the content that starts corrosion, in the unit of `surface`.
    initial: the content of unexposed concrete, in the unit of `surface`.
    temperature_c: the mean temperature, °C.
    skin_mm: the convection zone Δx, mm.
    b_e: the temperature coefficient, K.

    Returns the age in years: zero where `initial` exceeds `critical`; otherwise infinite where `surface` does
    not.
    """
    return chloride.initiation(
        cover_mm=cover_mm,
        diffusivity_m2_s=_at_temperature(diffusivity_m2_s, temperature_c, b_e),
        ageing=ageing,
        surface=surface,
        critical=critical,
        initial=initial,
        skin_mm=skin_mm,
        reference_age_years=_T0_YEARS,
    )


class PowerLawNormal(Normal):
    """fib's R⁻¹, whose standard deviation goes with a power of its mean, wherever that is moved."""

    def __init__(self, mean: ArrayLike) -> None:
        super().__init__(
            mean, std=_std_of_resistance(check.within("inverse_resistance", mean)), clip=(0, None)
        )

    def _moved_to(self, centre: float) -> Variable:
        moved = copy.copy(self)
        moved._set(centre, _std_of_resistance(check.within("mean", centre)), None)
        return moved

    def _draws_moved_to(self, values: Floats, centre: float) -> Floats:
        stretch = _std_of_resistance(centre) / _std_of_resistance(values.mean())
        return np.maximum(centre + stretch * (values - values.mean()), 0)


def _std_of_resistance(mean: Values) -> Values:
    unit = 1e-11 * MM2_YEAR_PER_M2_S
    return 0.69 * (mean / unit) ** 0.78 * unit


@by_place
def carbonation_inputs(
    *,
    inverse_resistance: ArrayLike,
    scenario: Scenario | None = None,
    start_year: ArrayLike | None = None,
    **others: Any,
) -> dict[str, Any]:
    """Inputs for `carbonation_initiation` or `carbonation_depth`.

    inverse_resistance: the mean R⁻¹, (mm²/year)/(kg/m³); its scatter follows from it, also when a slider or
        `required_value` moves it.
    scenario: CO₂ that follows a pathway such as "SSP2-4.5", or your own ppm by calendar year, in place of a
        constant. Warming is left out.
    start_year: the calendar year in which exposure starts; only with `scenario`.
    others: the model's remaining arguments, and any to be replaced. It needs `humidity_percent` (%), and
        `cover_mm` (mm) or `age_years`.

    Returns a dict with random `inverse_resistance`, `k_t`, `epsilon`, `b_c` and `b_w`; and with the pathway,
    or else a random `co2_kg_m3`.
    """
    air: dict[str, Any] = {"co2_kg_m3": Normal(_CO2_KG_M3, std=0.0001, clip=(0, None))}
    if _follows_a_pathway(others.get("co2_kg_m3", _CO2_KG_M3), scenario, start_year):
        air = {"scenario": scenario, "start_year": start_year}
    return {
        "inverse_resistance": PowerLawNormal(inverse_resistance),
        **air,
        "k_t": Normal(1.25, std=0.35, clip=(0, None)),
        "epsilon": Normal(315.5, std=48, clip=(0, None)),
        "b_c": Normal(-0.567, std=0.024, clip=(None, 0)),
        "b_w": Normal(0.446, std=0.163, clip=(0, None)),
    } | others


@by_place
def chloride_inputs(
    *, diffusivity_m2_s: ArrayLike, binder: str, splash: bool = False, **others: Any
) -> dict[str, Any]:
    """Inputs for `chloride_initiation`, with chloride in per cent of cement mass.

    diffusivity_m2_s: the mean D_RCM at 28 days, m²/s.
    binder: "portland", "fly ash" or "slag"; sets the ageing exponent.
    splash: whether there is a convection zone.
    others: the model's remaining arguments, and any to be replaced. It needs `cover_mm` (mm) and `surface` (%
        of cement).

    Returns a dict with random `diffusivity_m2_s`, `ageing`, `critical` and `b_e`, and `skin_mm`.
    """
    mean, std = _AGEING[check.choice("binder", binder, _AGEING)]
    check.diffusivity(diffusivity_m2_s)
    return {
        "diffusivity_m2_s": Normal(diffusivity_m2_s, cov=0.2, clip=(0, None)),
        "ageing": Beta(mean, std=std, lower=0, upper=1),
        "critical": Beta(0.6, std=0.15, lower=0.2, upper=2),
        "skin_mm": Beta(8.9, std=5.6, lower=0, upper=50) if splash else 0,
        "b_e": Normal(4800, std=700, clip=(0, None)),
    } | others
