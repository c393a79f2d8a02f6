"""Carbonation service life after the Portuguese specification LNEC E465.

Equation and table numbers are those of Marques, Chastre and Nunes (2013), or of
Faustino et al. (2017) where it says so. Every numeric argument may be an array.
"""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import _checks as check
from . import _doubts, _rising_co2, datasets
from ._checks import Values
from ._labels import by_place
from ._shared import column, time_to_corrode, time_to_reach
from .climate import Scenario
from .corrosion import attack_at_cracking_um

__all__ = [
    "carbonation_depth",
    "carbonation_initiation",
    "exposure_classes",
    "partial_factor_life",
    "permeability_depth",
    "permeability_initiation",
    "permeability_service_life",
    "propagation",
    "rc65_from_rate",
    "service_life",
]

_CO2_AIR_KG_M3 = 0.7e-3
_CO2_CHAMBER_KG_M3 = 90e-3


def exposure_classes() -> pd.DataFrame:
    """k1 and n (Table 4), and m and p (Faustino Table 2), by exposure class.

    Returns a table with a row for each class; none of the four has a unit.
    """
    return datasets.load("lnec/exposure")


def _by_class(name: str, given: ArrayLike | None, exposure: str) -> Values:
    if given is None:
        return check.lookup("exposure", exposure, column("lnec/exposure", name))
    check.lookup("exposure", exposure, column("lnec/exposure", "k1"))
    return given


@by_place
def rc65_from_rate(*, rate_mm_sqrt_year: ArrayLike, co2_kg_m3: ArrayLike = _CO2_CHAMBER_KG_M3) -> Values:
    """Carbonation resistance R_C65 in kg·year/m⁵ (Eq. 3).

    rate_mm_sqrt_year: slope of depth against √time in the accelerated test, mm/√year.
    co2_kg_m3: CO₂ in the chamber, kg/m³; the default is the 5 % of LNEC E391.

    Returns the resistance in kg·year/m⁵.
    """
    rate = check.within("rate_mm_sqrt_year", rate_mm_sqrt_year, unit="mm/√year")
    co2 = check.within("co2_kg_m3", co2_kg_m3, 0, 2, "kg/m³", above=True, hint="5 % of CO₂ is 0.09 kg/m³")
    with np.errstate(divide="ignore"):
        resistance = 2 * co2 / (rate / 1000) ** 2
    if resistance.size and 5000 < resistance.min() < np.inf:  # the papers' best concrete has 2,818
        _doubts.warn(
            f"rate_mm_sqrt_year = {rate.max():g} gives a resistance of {resistance.min():,.0f}, so it "
            "looks like mm/√day or mm/√week, or a rate in air. 1 mm/√day is 19.1 mm/√year"
        )
    return resistance


def _carbonation_law(
    rc65: ArrayLike, exposure: str, k0: ArrayLike, k1: ArrayLike | None, k2: ArrayLike, n: ArrayLike | None
) -> tuple[Values, Values]:
    """Eq. 2 as depth = rate · t^exponent, in mm and years (t0 is one year)."""
    rc65 = check.within("rc65", rc65, unit="kg·year/m⁵")
    k1 = check.within("k1", _by_class("k1", k1, exposure), above=True)
    n = check.within("n", _by_class("n", n, exposure), 0, 0.5)
    k2 = check.within("k2", k2, above=True)
    if np.any(k2 < 1):
        _doubts.warn(
            f"k2 = {k2.min():g} makes the life longer than standard curing does. The papers print 0.25 for "
            "three days of curing, but poor curing shortens a life: for that, give a k2 over 1"
        )
    factors = check.within("k0", k0, above=True) * k1 * k2
    with np.errstate(divide="ignore", over="ignore"):
        return np.sqrt(2e6 * _CO2_AIR_KG_M3 * factors / np.abs(rc65)), 0.5 - n  # abs: -0.0 is zero too


def _depth(age_years: ArrayLike, rate: Values, exponent: Values) -> Values:
    with np.errstate(invalid="ignore"):  # no resistance at age zero is ∞ · 0, and no depth yet
        return np.fmax(rate * check.within("age_years", age_years, unit="years") ** exponent, 0.0)


@by_place
def carbonation_depth(
    *,
    age_years: ArrayLike,
    rc65: ArrayLike,
    exposure: str,
    k0: ArrayLike = 3.0,
    k1: ArrayLike | None = None,
    k2: ArrayLike = 1.0,
    n: ArrayLike | None = None,
    scenario: Scenario | None = None,
    start_year: ArrayLike | None = None,
) -> Values:
    """Carbonation depth in mm (Eq. 2).

    age_years: the age of the structure, years.
    rc65: carbonation resistance in the accelerated test, kg·year/m⁵.
    exposure: "XC1" to "XC4"; sets k1 and n unless they are given.
    k0: test factor, 3 for LNEC E391.
    k1: humidity factor; by default that of the exposure.
    k2: curing factor, 1 for standard curing. A value under 1 makes the life *longer*, and warns.
    n: wetting exponent, 0 to 0.5; by default that of the exposure.
    scenario: CO₂ that follows a pathway such as "SSP2-4.5", or your own ppm by calendar year, in place of a
        constant. Warming is left out.
    start_year: the calendar year in which exposure starts; only with `scenario`.

    Returns the depth of the front in mm.
    """
    rate, exponent = _carbonation_law(rc65, exposure, k0, k1, k2, n)
    if _rising_co2.is_asked_for(scenario, start_year):
        return _rising_co2.depth(age_years, rate / np.sqrt(_CO2_AIR_KG_M3), exponent, scenario, start_year)
    return _depth(age_years, rate, exponent)


@by_place
def carbonation_initiation(
    *,
    cover_mm: ArrayLike,
    rc65: ArrayLike,
    exposure: str,
    k0: ArrayLike = 3.0,
    k1: ArrayLike | None = None,
    k2: ArrayLike = 1.0,
    n: ArrayLike | None = None,
    scenario: Scenario | None = None,
    start_year: ArrayLike | None = None,
) -> Values:
    """Years until the carbonation front reaches the steel (Eq. 4).

    cover_mm: the cover to the steel, mm.
    rc65: carbonation resistance in the accelerated test, kg·year/m⁵.
    exposure: "XC1" to "XC4"; sets k1 and n unless they are given.
    k0: test factor, 3 for LNEC E391.
    k1: humidity factor; by default that of the exposure.
    k2: curing factor, 1 for standard curing. A value under 1 makes the life *longer*, and warns.
    n: wetting exponent, 0 to 0.5; by default that of the exposure.
    scenario: CO₂ that follows a pathway such as "SSP2-4.5", or your own ppm by calendar year, in place of a
        constant. Warming is left out.
    start_year: the calendar year in which exposure starts; only with `scenario`.

    Returns the age in years.
    """
    cover = check.cover(cover_mm)
    rate, exponent = _carbonation_law(rc65, exposure, k0, k1, k2, n)
    if _rising_co2.is_asked_for(scenario, start_year):
        return _rising_co2.initiation(cover, rate / np.sqrt(_CO2_AIR_KG_M3), exponent, scenario, start_year)
    return time_to_reach(cover, rate, exponent)


def _permeability_law(
    kt_m2: ArrayLike,
    cao_kg_m3: ArrayLike,
    exposure: str,
    a: ArrayLike,
    m: ArrayLike | None,
    p: ArrayLike | None,
) -> tuple[Values, Values]:
    """Faustino Eq. 4 as depth = rate · t^p, in mm and years."""
    kt = check.within("kt_m2", kt_m2, 0, 1e-12, "m²", hint="a typical value is 0.1e-16")
    b = check.within("cao_kg_m3", cao_kg_m3, 1, 5000, "kg/m³")
    m = check.within("m", _by_class("m", m, exposure), above=True)
    p = check.within("p", _by_class("p", p, exposure), 0, 1)
    return check.within("a", a, above=True) * (m * kt * 1e16) ** 0.4 / np.sqrt(b), p


@by_place
def permeability_depth(
    *,
    age_years: ArrayLike,
    kt_m2: ArrayLike,
    cao_kg_m3: ArrayLike,
    exposure: str,
    a: ArrayLike = 150,
    m: ArrayLike | None = None,
    p: ArrayLike | None = None,
) -> Values:
    """Carbonation depth in mm, from air permeability (Faustino Eq. 4).

    age_years: the age of the structure, years.
    kt_m2: Torrent air permeability K_T, m².
    cao_kg_m3: calcium oxide in the hydrated cement matrix, the paper's b, kg/m³.
    exposure: "XC3" or "XC4" set m and p; "XC1" and "XC2" need both to be given.
    a: calibration constant, 150 in LNEC E465.
    m: humidity factor on K_T; by default that of the exposure.
    p: exponent of time, 0 to 1; by default that of the exposure.

    Returns the depth of the front in mm.
    """
    return _depth(age_years, *_permeability_law(kt_m2, cao_kg_m3, exposure, a, m, p))


@by_place
def permeability_initiation(
    *,
    cover_mm: ArrayLike,
    kt_m2: ArrayLike,
    cao_kg_m3: ArrayLike,
    exposure: str,
    a: ArrayLike = 150,
    m: ArrayLike | None = None,
    p: ArrayLike | None = None,
) -> Values:
    """Years until the front reaches the steel, from air permeability (Faustino Eq. 5).

    cover_mm: the cover to the steel, mm.
    kt_m2: Torrent air permeability K_T, m².
    cao_kg_m3: calcium oxide in the hydrated cement matrix, the paper's b, kg/m³.
    exposure: "XC3" or "XC4" set m and p; "XC1" and "XC2" need both to be given.
    a: calibration constant, 150 in LNEC E465.
    m: humidity factor on K_T; by default that of the exposure.
    p: exponent of time, 0 to 1; by default that of the exposure.

    Returns the age in years.
    """
    return time_to_reach(check.cover(cover_mm), *_permeability_law(kt_m2, cao_kg_m3, exposure, a, m, p))


@by_place
def propagation(
    *, cover_mm: ArrayLike, bar_mm: ArrayLike, tensile_mpa: ArrayLike, icorr: ArrayLike, alpha: ArrayLike = 2
) -> Values:
    """Years from the onset of corrosion to the first crack (Eqs 9 and 10).

    cover_mm: the cover to the steel, mm.
    bar_mm: the bar's diameter, mm.
    tensile_mpa: splitting strength of the concrete, MPa.
    icorr: corrosion current density, µA/cm².
    alpha: 2 for uniform corrosion, 10 for pitting.

    Returns the period in years. Eq. 10 is a regression that turns negative for thin, very strong cover; the
    period is then zero.
    """
    loss_um = attack_at_cracking_um(cover_mm=cover_mm, bar_mm=bar_mm, tensile_mpa=tensile_mpa, formula="lnec")
    icorr = check.within("icorr", icorr, 0, 1000, "µA/cm²")
    return time_to_corrode(loss_um, 1.15 / 0.2 * check.within("alpha", alpha, above=True) * np.abs(icorr))


def _scaled(model_factor: ArrayLike, years: Values) -> Values:
    with np.errstate(invalid="ignore"):  # a factor of zero gives zero, even for an infinite life
        return np.fmax(check.within("model_factor", model_factor) * years, 0.0)


@by_place
def service_life(
    *,
    cover_mm: ArrayLike,
    rc65: ArrayLike,
    exposure: str,
    bar_mm: ArrayLike,
    tensile_mpa: ArrayLike,
    icorr: ArrayLike,
    model_factor: ArrayLike = 1,
    k0: ArrayLike = 3.0,
    k1: ArrayLike | None = None,
    k2: ArrayLike = 1.0,
    n: ArrayLike | None = None,
    alpha: ArrayLike = 2,
    scenario: Scenario | None = None,
    start_year: ArrayLike | None = None,
) -> Values:
    """Years to the first crack: the front reaches the steel, which then rusts (Eq. 12).

    cover_mm: the cover to the steel, mm.
    rc65: carbonation resistance in the accelerated test, kg·year/m⁵.
    exposure: "XC1" to "XC4"; sets k1 and n unless they are given.
    bar_mm: the bar's diameter, mm.
    tensile_mpa: splitting strength of the concrete, MPa.
    icorr: corrosion current density, µA/cm².
    model_factor: a factor on the whole life, for the model's own error.
    k0: test factor, 3 for LNEC E391.
    k1: humidity factor; by default that of the exposure.
    k2: curing factor, 1 for standard curing. A value under 1 makes the life *longer*, and warns.
    n: wetting exponent, 0 to 0.5; by default that of the exposure.
    alpha: 2 for uniform corrosion, 10 for pitting.
    scenario: CO₂ that follows a pathway such as "SSP2-4.5", or your own ppm by calendar year, in place of a
        constant. Warming is left out.
    start_year: the calendar year in which exposure starts; only with `scenario`.

    Returns model_factor · (initiation + propagation), in years.
    """
    start = carbonation_initiation(
        cover_mm=cover_mm,
        rc65=rc65,
        exposure=exposure,
        k0=k0,
        k1=k1,
        k2=k2,
        n=n,
        scenario=scenario,
        start_year=start_year,
    )
    crack = propagation(cover_mm=cover_mm, bar_mm=bar_mm, tensile_mpa=tensile_mpa, icorr=icorr, alpha=alpha)
    return _scaled(model_factor, start + crack)


@by_place
def permeability_service_life(
    *,
    cover_mm: ArrayLike,
    kt_m2: ArrayLike,
    cao_kg_m3: ArrayLike,
    exposure: str,
    bar_mm: ArrayLike,
    tensile_mpa: ArrayLike,
    icorr: ArrayLike,
    model_factor: ArrayLike = 1,
    a: ArrayLike = 150,
    m: ArrayLike | None = None,
    p: ArrayLike | None = None,
    alpha: ArrayLike = 2,
) -> Values:
    """Years to the first crack, from air permeability (Faustino Eq. 8b).

    cover_mm: the cover to the steel, mm.
    kt_m2: Torrent air permeability K_T, m².
    cao_kg_m3: calcium oxide in the hydrated cement matrix, the paper's b, kg/m³.
    exposure: "XC3" or "XC4" set m and p; "XC1" and "XC2" need both to be given.
    bar_mm: the bar's diameter, mm.
    tensile_mpa: splitting strength of the concrete, MPa.
    icorr: corrosion current density, µA/cm².
    model_factor: a factor on the whole life, for the model's own error.
    a: calibration constant, 150 in LNEC E465.
    m: humidity factor on K_T; by default that of the exposure.
    p: exponent of time, 0 to 1; by default that of the exposure.
    alpha: 2 for uniform corrosion, 10 for pitting.

    Returns model_factor · (initiation + propagation), in years.
    """
    start = permeability_initiation(
        cover_mm=cover_mm, kt_m2=kt_m2, cao_kg_m3=cao_kg_m3, exposure=exposure, a=a, m=m, p=p
    )
    crack = propagation(cover_mm=cover_mm, bar_mm=bar_mm, tensile_mpa=tensile_mpa, icorr=icorr, alpha=alpha)
    return _scaled(model_factor, start + crack)


@by_place
def partial_factor_life(
    *, initiation_years: ArrayLike, propagation_years: ArrayLike, reliability_class: str = "RC2"
) -> Values:
    """Design life in years by the partial safety factor method, t_i/γ + t_p (Eq. 11).

    initiation_years: t_i in years, computed with the minimum cover c_min,dur, not the nominal one.
    propagation_years: t_p in years, the fixed period of Table 7 (`datasets.load("lnec/propagation")`).
    reliability_class: "RC1", "RC2" or "RC3"; sets γ (Table 6).

    Returns the life in years.
    """
    gamma = check.lookup("reliability_class", reliability_class, column("lnec/reliability", "gamma"))
    check.within("initiation_years", np.minimum(initiation_years, 1e300), unit="years")  # infinity is valid
    return np.divide(initiation_years, gamma) + check.within("propagation_years", propagation_years)
