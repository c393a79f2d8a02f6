"""The models behind the exposure resistance classes: the annexes of Andrade and Izquierdo (2023).

The annexes leave gaps. Where a docstring says "our reading", the choice is ours, and
05_eurocode_cover.ipynb gives the evidence for it. For the code's own covers, use `eurocode`.

The code defines a class as a 90 % fractile. Annex 1 enters its number as the mean rate, and Annex 2
does not say. Here the carbonation functions divide it by 1.38 (`class_mean`), which is our departure
from Annex 1; the chloride functions take it as the mean, which is our reading of Annex 2.

A `designation` is the number in a class name: 4 for XRC4. Carbonation exposures are "XC1", "XC2",
"XC3_LH", "XC3_HH", "XC4_LH" and "XC4_HH" (low and high humidity); chloride ones "XS1" to "XS3".
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from . import _checks as check
from . import _doubts, _shared
from ._checks import Values
from ._labels import by_place
from ._shared import MM2_YEAR_PER_M2_S, column, time_to_corrode, time_to_reach

__all__ = [
    "carbonation_cover",
    "carbonation_parameters",
    "carbonation_service_life",
    "chloride_cover",
    "chloride_ingress_rate",
    "chloride_parameters",
    "chloride_service_life",
    "class_mean",
    "design_corrosion_rate",
    "design_propagation",
    "design_value",
    "environment_factor",
    "scatter",
    "wetness_factor",
]

_CLASS_YEARS = 50  # the age at which a class is defined
_LOSS_UM = 50  # mean loss of steel at the limit state; a pit is ten times deeper
_ALLOWANCE_MM = 10
_CARBONATION_SCATTER = (1.51, 0.327)  # not printed: fitted to the XC3_LH column of Table 2.2.7
_CHLORIDE_SCATTER = (1.6878, 0.657)  # Eq. 3.2.6


def _value(table: str, name: str, exposure: Any) -> Values:
    return check.lookup("exposure", exposure, column(f"andrade2023/{table}", name))


def _corrosion_class(exposure: str) -> str:
    """The class that sets the corrosion rate in a carbonation exposure: XC3 for XC3_LH."""
    return check.choice("exposure", exposure, column("andrade2023/carbonation", "k_e")).partition("_")[0]


@by_place
def class_mean(*, designation: ArrayLike, cov: ArrayLike = 0.3) -> Values:
    """The mean of a normal quantity whose 90 % fractile is the class designation (Tables 7 and 8).

    designation: the number in a class name: 4 for XRC4.
    cov: the quantity's standard deviation over its mean; the default is inferred from those tables. With the
        annexes' wider scatter on this mean, far more than 10 % of the fronts pass the class.

    Returns the mean, in the class's unit: mm/√year for XRC, and 1e-13 m²/s for XRDS.
    """
    fractile = check.within("designation", designation, 0, 100, above=True)
    return fractile / (1 + special.ndtri(0.9) * check.within("cov", cov, 0, 5))


def environment_factor(*, humidity_percent: ArrayLike) -> Values:
    """k_e, which is 1 at 65 % relative humidity (Eq. 2.2.7).

    humidity_percent: relative humidity, %.

    Returns the factor, without a unit.
    """
    return _shared.humidity_factor(check.humidity(humidity_percent))


@by_place
def wetness_factor(*, driving_rain: ArrayLike, time_of_wetness: ArrayLike, b_w: ArrayLike = 0.446) -> Values:
    """The exponent w, by which rain slows the front (Eq. 2.2.6).

    driving_rain: probability that rain reaches the surface, 0 to 1; 0 when sheltered.
    time_of_wetness: share of the year's days with 2.5 mm of rain or more, 0 to 1.
    b_w: exponent of the weather function.

    Returns w, from 0 without rain to 0.5.
    """
    return _shared.wetness_exponent(driving_rain, time_of_wetness, b_w)


def scatter(*, depth_mm: ArrayLike, law: tuple[float, float] = _CHLORIDE_SCATTER) -> Values:
    """The CoV of an ingress rate, factor · depth^−exponent; the default `law` is Eq. 3.2.6.

    depth_mm: the mean depth of the front after 50 years, mm. That is our reading.
    law: (factor, exponent).

    Returns the standard deviation over the mean.
    """
    factor, exponent = check.within("law", law)
    return factor * check.within("depth_mm", depth_mm, unit="mm", above=True) ** -exponent


@by_place
def design_value(*, mean: ArrayLike, cov: ArrayLike, alpha: ArrayLike, beta: ArrayLike) -> Values:
    """mean · exp(−α β CoV) (Eq. 2.2.17); α is positive for a resistance, negative for an action.

    mean: the quantity's mean, in any unit.
    cov: its standard deviation over its mean.
    alpha: its sensitivity factor, −1 to 1.
    beta: the target reliability index.

    Returns the design value, in the unit of `mean`.
    """
    shift = check.within("alpha", alpha, -1, 1) * check.within("beta", beta, -10, 10)
    return check.within("mean", mean) * np.exp(-shift * check.within("cov", cov))


@by_place
def design_corrosion_rate(*, exposure: str, beta: ArrayLike = 1.5, alpha: ArrayLike | None = None) -> Values:
    """Design corrosion rate in µm/year, for "XC1" to "XC4" and "XS1" to "XS3" (Tables 2.2.4, 3.2.5).

    exposure: "XC1" to "XC4", or "XS1" to "XS3".
    beta: the target reliability index.
    alpha: the sensitivity factor, −1 to 1; by default the value that gives the printed rate, which for XC2
        and XS1 is not the text's.

    Returns the rate in µm/year.
    """
    mean, cov, usual = (_value("corrosion", name, exposure) for name in ("rate_um_year", "cov", "alpha"))
    return design_value(mean=mean, cov=cov, alpha=usual if alpha is None else alpha, beta=beta)


@by_place
def design_propagation(*, exposure: str, beta: ArrayLike = 1.5, alpha: ArrayLike | None = None) -> Values:
    """Years to lose 50 µm at the design corrosion rate (Eq. 2.2.14).

    exposure: "XC1" to "XC4", or "XS1" to "XS3".
    beta: the target reliability index.
    alpha: the sensitivity factor, −1 to 1; by default the value that gives the printed rate, which for XC2
        and XS1 is not the text's.

    Returns the period in years.
    """
    return _LOSS_UM / design_corrosion_rate(exposure=exposure, beta=beta, alpha=alpha)


@by_place
def carbonation_parameters(
    *,
    designation: ArrayLike,
    exposure: str,
    k_e: ArrayLike | None = None,
    scatter_law: tuple[float, float] = _CARBONATION_SCATTER,
) -> dict[str, tuple[Values, Values]]:
    """(mean, CoV) of each argument of `carbonation_service_life` but the cover.

    Annex 1 has designation · √k_e as the mean rate. We depart from it by dividing the class by 1.38, which
    fits the XC3_LH column of Table 2.2.7 better; the default scatter law was fitted with that departure.

    designation: the number in a class name: 4 for XRC4.
    exposure: "XC1", "XC2", "XC3_LH", "XC3_HH", "XC4_LH" or "XC4_HH" (low and high humidity).
    k_e: humidity factor; by default from Table 2.2.2.
    scatter_law: (factor, exponent) of the rate's CoV, factor · depth^−exponent. The paper shows it only as a
        picture; the default is our calibration.

    Returns a dict of (mean, CoV) for `rate` (mm in the first year), `wetness` and `corrosion_um_year`
    (µm/year).
    """
    corrosion = _corrosion_class(exposure)
    usual, wetness, wetness_cov = (_value("carbonation", name, exposure) for name in ("k_e", "w", "w_cov"))
    k_e = check.within("k_e", usual if k_e is None else k_e, 0, 2, above=True)
    rate = class_mean(designation=designation) * np.sqrt(k_e)
    return {
        "rate": (rate, scatter(depth_mm=rate * _CLASS_YEARS ** (0.5 - wetness), law=scatter_law)),
        "wetness": (wetness, wetness_cov),
        "corrosion_um_year": (
            _value("corrosion", "rate_um_year", corrosion),
            _value("corrosion", "cov", corrosion),
        ),
    }


@by_place
def carbonation_service_life(
    *, cover_mm: ArrayLike, rate: ArrayLike, wetness: ArrayLike, corrosion_um_year: ArrayLike
) -> Values:
    """Years until 50 µm of steel is lost (Eqs 2.2.1, 2.2.5, 2.2.8).

    cover_mm: the cover to the steel, mm.
    rate: the depth of the front after one year, mm.
    wetness: the exponent w, 0 to 0.5; the front grows with t^(0.5 − w).
    corrosion_um_year: the corrosion rate, µm/year.

    Returns the age in years.
    """
    exponent = 0.5 - check.within("wetness", wetness, 0, 0.5)
    start = time_to_reach(check.cover(cover_mm), check.within("rate", rate, unit="mm"), exponent)
    return start + time_to_corrode(_LOSS_UM, check.within("corrosion_um_year", corrosion_um_year))


def _design(parameter: tuple[Values, Values], table: str, name: str, beta: ArrayLike) -> Values:
    alpha = column("andrade2023/sensitivity", table)[name]
    return design_value(mean=parameter[0], cov=parameter[1], alpha=alpha, beta=beta)


@by_place
def carbonation_cover(
    *,
    designation: ArrayLike,
    exposure: str,
    life_years: ArrayLike = 50,
    beta: ArrayLike = 1.5,
    cover_cov: ArrayLike = 0.3,
    k_e: ArrayLike | None = None,
    scatter_law: tuple[float, float] = _CARBONATION_SCATTER,
) -> Values:
    """c_min,dur in mm by the design-value method, unrounded and never below zero (Table 2.2.7).

    This is our reading, which divides the class by 1.38 where Annex 1 takes it as the mean rate. It follows
    that table in XC2 and XC3, but not in XC1 or XC4, where it warns.

    designation: the number in a class name: 4 for XRC4.
    exposure: "XC1", "XC2", "XC3_LH", "XC3_HH", "XC4_LH" or "XC4_HH" (low and high humidity).
    life_years: the target life, years.
    beta: the target reliability index.
    cover_cov: the cover's standard deviation over its mean.
    k_e: humidity factor; by default from Table 2.2.2.
    scatter_law: (factor, exponent) of the rate's CoV, factor · depth^−exponent. The paper shows it only as a
        picture; the default is our calibration.

    Returns the minimum cover in mm: the mean cover less 10.
    """
    given = carbonation_parameters(
        designation=designation, exposure=exposure, k_e=k_e, scatter_law=scatter_law
    )
    if (corrosion := _corrosion_class(exposure)) in ("XC1", "XC4"):
        _doubts.warn(
            f"in {corrosion} our reading of Annex 1 misses the paper's covers, and may give far less than "
            "the code asks for. For the code's cover, use eurocode.minimum_cover"
        )
    rate, wetness = (_design(given[name], "carbonation", name, beta) for name in ("rate", "wetness"))
    corroding = design_propagation(exposure=corrosion, beta=beta)
    years = np.maximum(check.within("life_years", life_years, unit="years") - corroding, 0)
    depth = rate * years ** (0.5 - check.within("the design wetness", wetness, 0, 0.5))
    placing = _design((1, check.within("cover_cov", cover_cov, 0, 1)), "carbonation", "cover_mm", beta)
    return np.maximum(depth / placing - _ALLOWANCE_MM, 0)


@by_place
def chloride_ingress_rate(
    *,
    diffusivity_m2_s: ArrayLike,
    ageing: ArrayLike,
    surface: ArrayLike,
    critical: ArrayLike,
    initial: ArrayLike = 0,
    reference_age_years: ArrayLike = _CLASS_YEARS,
) -> Values:
    """V_Cl, the depth in mm of the critical content after one year (Eqs 3.2.3 and 3.2.4).

    diffusivity_m2_s: the apparent value at `reference_age_years`, m²/s.
    ageing: the exponent n of D = D0 (t0/t)^n, 0 to 1.
    surface: chloride content at the surface, usually in % of cement mass.
    critical: the content that starts corrosion, in the unit of `surface`.
    initial: the content of unexposed concrete, in the unit of `surface`.
    reference_age_years: in years; by default a class's 50.

    Returns the depth in mm: infinite where `initial` exceeds `critical`; otherwise zero where `surface` does
    not.
    """
    surface, initial = check.within("surface", surface), check.within("initial", initial)
    critical = check.within("critical", critical)
    d0, n, t0 = check.ageing_law(diffusivity_m2_s, ageing, reference_age_years)
    spread = d0 * MM2_YEAR_PER_M2_S * t0**n
    with np.errstate(all="ignore"):
        rate = np.fmin(
            2 * special.erfcinv((critical - initial) / (surface - initial)) * np.sqrt(spread), np.inf
        )
    return np.where(initial > critical, np.inf, np.where(surface <= critical, 0.0, rate))[()]


@by_place
def chloride_parameters(
    *, designation: ArrayLike, exposure: str, cement: str, ageing_cov: ArrayLike = 0.3
) -> dict[str, tuple[Values, Values]]:
    """(mean, CoV) of `rate`, `ageing` and `skin_mm` for `chloride_service_life` (Tables 3.2.1 to 3.2.4).

    designation: the number in a class name: 4 for XRDS4. Our reading: it is the mean diffusivity at 50 years,
        in 1e-13 m²/s.
    exposure: "XS1", "XS2" or "XS3".
    cement: "CEM I", "CEM II/A-V", "CEM III/B" or "CEM II/A-D".
    ageing_cov: the CoV of the ageing exponent: 0.3 in Table 3.2.4, but 0.2 in the text.

    Returns a dict of (mean, CoV) for `rate` (mm in the first year), `ageing` and `skin_mm` (mm).
    """
    exposure = check.choice("exposure", exposure, column("andrade2023/marine", "skin_mm"))
    surface, ageing = (
        check.lookup("cement", cement, column("andrade2023/cements", f"{name}_{exposure}"))
        for name in ("surface", "ageing")
    )
    rate = chloride_ingress_rate(
        diffusivity_m2_s=check.within("designation", designation, 0, 100, above=True) * 1e-13,
        ageing=ageing,
        surface=surface,
        critical=_value("marine", "critical", exposure),
    )
    return {
        "rate": (rate, scatter(depth_mm=rate * _CLASS_YEARS ** ((1 - ageing) / 2))),
        "ageing": (ageing, check.within("ageing_cov", ageing_cov, 0, 1)[()]),
        "skin_mm": (_value("marine", "skin_mm", exposure), 0.0),
    }


@by_place
def chloride_service_life(
    *,
    cover_mm: ArrayLike,
    rate: ArrayLike,
    ageing: ArrayLike,
    skin_mm: ArrayLike = 0,
    corrosion_um_year: ArrayLike | None = None,
) -> Values:
    """Years to depassivation (Eq. 3.2.5), plus those to lose 50 µm if `corrosion_um_year` is given.

    cover_mm: the cover to the steel, mm.
    rate: the depth of the critical content after one year, mm.
    ageing: the exponent n of D = D0 (t0/t)^n, 0 to 1.
    skin_mm: an outer zone that holds the surface content throughout, mm.
    corrosion_um_year: the corrosion rate, µm/year; None ends the life at depassivation.

    Returns the age in years.
    """
    depth = np.maximum(check.cover(cover_mm) - check.within("skin_mm", skin_mm, unit="mm"), 0)
    exponent = (1 - check.within("ageing", ageing, 0, 1)) / 2
    start = time_to_reach(depth, check.within("rate", rate, unit="mm"), exponent)
    if corrosion_um_year is None:
        return start
    return start + time_to_corrode(_LOSS_UM, check.within("corrosion_um_year", corrosion_um_year))


@by_place
def chloride_cover(
    *,
    designation: ArrayLike,
    exposure: str,
    life_years: ArrayLike = 50,
    beta: ArrayLike = 1.5,
    cover_cov: ArrayLike = 0.3,
    cement: str | None = None,
    ageing_cov: ArrayLike = 0.3,
) -> Values:
    """c_min,dur in mm by the design-value method, unrounded and never below zero (Table 3.2.7).

    In our reading the skin takes no safety factor. To come near the code's Table 4, divide the class by 1.38
    first.

    designation: the number in a class name: 4 for XRDS4. Our reading: it is the mean diffusivity at 50 years,
        in 1e-13 m²/s.
    exposure: "XS1", "XS2" or "XS3".
    life_years: the target life, years.
    beta: the target reliability index.
    cover_cov: the cover's standard deviation over its mean.
    cement: "CEM I", "CEM II/A-V", "CEM III/B" or "CEM II/A-D"; by default, the mean of their four covers.
    ageing_cov: the CoV of the ageing exponent: 0.3 in Table 3.2.4, but 0.2 in the text.

    Returns the minimum cover in mm: the mean cover less 10.
    """
    life = check.within("life_years", life_years, unit="years")
    placing = _design((1, check.within("cover_cov", cover_cov, 0, 1)), "chloride", "cover_mm", beta)
    covers = []
    for each in column("andrade2023/cements", "ageing_XS1") if cement is None else [cement]:
        given = chloride_parameters(
            designation=designation, exposure=exposure, cement=each, ageing_cov=ageing_cov
        )
        rate, ageing = (_design(given[name], "chloride", name, beta) for name in ("rate", "ageing"))
        depth = rate * life ** ((1 - check.within("the design ageing", ageing, 0, 1)) / 2)
        covers.append(depth / placing + given["skin_mm"][0])
    return np.maximum(np.mean(covers, axis=0) - _ALLOWANCE_MM, 0)
