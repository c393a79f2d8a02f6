"""Carbonation under rising CO₂ and temperature.

Equation and table numbers are those of Hassan, Amleh and Othman (2022). A `scenario` is a name
from `scenarios()`, or your own CO₂ in ppm as a dict or pandas Series by calendar year; gaps in
such a series are filled linearly, and several values in one year are averaged. A list of scenarios
is swept like any array. Exposure starts in `start_year`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import _checks as check
from . import _doubts, datasets
from ._checks import Floats, Values
from ._labels import as_array, by_place, holds_numbers
from ._shared import GAS_CONSTANT_KJ, SECONDS_PER_YEAR, column

__all__ = [
    "binding_capacity",
    "co2_ppm",
    "diffusion_parameters",
    "hydration",
    "scenarios",
    "silva_depth",
    "stewart_depth",
    "temperature_factor",
    "temperature_series",
    "yoon_depth",
]

Series: TypeAlias = Mapping[int, float] | pd.Series
Scenario: TypeAlias = str | Series | Sequence[str | Series] | np.ndarray
_KG_M3_PER_PPM = 1.9e-6


@cache
def _named(table: str) -> dict[str, tuple[Floats, Floats]]:
    frame = datasets.load(f"climate/{table}")
    return {name: (frame.index.to_numpy(float), frame[name].to_numpy()) for name in frame}


def scenarios() -> list[str]:
    """The names of the shipped CO₂ pathways: four RCPs and five SSPs.

    Returns a list of names.
    """
    return list(_named("co2"))


def _own(name: str, series: Series) -> tuple[Floats, Floats]:
    pairs = pd.Series(series if isinstance(series, pd.Series) else dict(series))
    years = check.within(f"year of {name}", pairs.index, 1000, 3000, hint="index it by calendar year")
    if len(years) < 2 or len(set(years)) < len(years):
        raise ValueError(f"{name} needs at least two years, and each year once")
    values = check.within(f"a value of {name}", pairs.to_numpy(), -np.inf)
    calendar = np.floor(years + 1e-6)  # twelfths may add up to just under a year
    if np.all(np.diff(calendar) > 0):  # nothing to average or sort, and far quicker
        return years, values
    is_shared = pd.Series(calendar).duplicated(keep=False)
    by_year = pd.Series(values).groupby(np.where(is_shared, calendar, years))
    counts, means = by_year.size(), by_year.mean()
    if len(sparse := counts[counts < 0.75 * counts.median()]):
        _doubts.warn(
            f"{name} has {sparse.iloc[0]} values for {sparse.index[0]:.0f}, where most years have "
            f"{counts.median():.0f}, so its mean may be that of a season; give whole years"
        )
    return means.index.to_numpy(), means.to_numpy()


def _is_one_series(value: Any) -> bool:
    """A Series of names, as by site, is a list of pathways."""
    return holds_numbers(value) or isinstance(value, Mapping)


def _for_each(pathways: Any, compute: Callable[[Any], Values]) -> Values:
    """`compute(pathway)` for one pathway, or broadcast over an array of them."""
    if isinstance(pathways, str) or _is_one_series(pathways):
        return compute(pathways)
    array, results = as_array(pathways), {}
    if not array.size:
        raise ValueError("an empty list of pathways leaves nothing to compute")
    keys = np.reshape([each if isinstance(each, str) else id(each) for each in array.flat], array.shape)
    for key, pathway in zip(keys.flat, array.flat, strict=True):
        if key not in results:
            results[key] = compute(pathway)
    return np.select([keys == key for key in results], list(results.values()))[()]


def _co2(scenario: Any) -> tuple[Floats, Floats]:
    if isinstance(scenario, Mapping | pd.Series):
        years, ppm = _own("scenario", scenario)
        return years, check.within("scenario", ppm, 100, 1e6, "ppm", hint="give CO₂ in ppm")
    return _named("co2")[check.choice("scenario", scenario, _named("co2"))]


def _covered(name: str, year: ArrayLike, years: Floats) -> Floats:
    return check.within(name, year, years[0], years[-1], hint="the series covers no other years")


def _age(year: ArrayLike, start_year: int, end: float = np.inf) -> Floats:
    """Years of exposure by the end of `year`: the paper's t − 1999."""
    if check.within("start_year", start_year, 1000, 3000).ndim or start_year % 1:
        raise ValueError(f"start_year = {start_year!r} must be one whole year")
    hint = "give a calendar year between start_year and the end of the data"
    return check.within("year", year, start_year, end, hint=hint) - start_year + 1


def _annual(year: ArrayLike, start_year: int, years: Floats, values: Floats) -> tuple[Floats, Floats]:
    """(the age in `year`, a series' value in each year from `start_year` on)."""
    age = _age(year, start_year, years[-1])
    _covered("start_year", start_year, years)
    return age, np.interp(np.arange(start_year, years[-1] + 1), years, values)


@by_place
def co2_ppm(*, year: ArrayLike, scenario: Scenario) -> Values:
    """Atmospheric CO₂ in ppm.

    year: a calendar year.
    scenario: a pathway such as "SSP2-4.5" or "RCP8.5", or your own CO₂ in ppm as a dict or Series by calendar
        year; or a list of either.

    Returns the concentration in ppm.
    """

    def in_that_year(pathway: Any) -> Values:
        years, ppm = _co2(pathway)
        return np.interp(_covered("year", year, years), years, ppm)

    return _for_each(scenario, in_that_year)


def temperature_series(*, scenario: str, temperature_c: float, in_year: int = 2000) -> pd.Series:
    """Annual temperature in °C, to 2099, of a site that warms as the global mean does (IPCC AR6).

    scenario: one of the five SSPs; the RCPs have no warming series here.
    temperature_c: the site's mean temperature in the year `in_year`, °C.
    in_year: a calendar year.

    Returns a Series of °C by calendar year.
    """
    years, warming = _named("warming")[check.choice("scenario", scenario, _named("warming"))]
    then = np.interp(_covered("in_year", in_year, years), years, warming)
    return pd.Series(check.temperature(temperature_c) + warming - then, index=years.astype(int))


def hydration(*, water_cement: ArrayLike) -> Values:
    """Degree of hydration of Portland cement after 400 days (Eq. 4).

    water_cement: the ratio of water to cement, by mass.

    Returns the hydrated share, 0 to 1.
    """
    return 1 - np.exp(-3.38 * check.within("water_cement", water_cement, 0.1, 1.5))


@by_place
def binding_capacity(
    *, cement_kg_m3: ArrayLike, water_cement: ArrayLike, cao_fraction: ArrayLike = 0.65
) -> Values:
    """CO₂ that a cubic metre of concrete binds, kg/m³: the `a` of Eq. 3.

    cement_kg_m3: cement content, kg/m³.
    water_cement: the ratio of water to cement, by mass.
    cao_fraction: the share of calcium oxide in the cement, 0 to 1.

    Returns kg of CO₂ per m³ of concrete.
    """
    cement = check.within("cement_kg_m3", cement_kg_m3, 10, 2000, "kg/m³")
    cao = check.within("cao_fraction", cao_fraction, 0, 1, above=True)
    return 0.75 * cement * cao * hydration(water_cement=water_cement) * 44 / 56


def diffusion_parameters(*, water_cement: ArrayLike) -> tuple[Values, Values]:
    """D1 in cm²/s and its ageing exponent n_d, interpolated linearly in Table 1.

    water_cement: the ratio of water to cement by mass, 0.45 to 0.55.

    Returns (D1 in cm²/s, n_d).
    """
    d1, n_d = column("hassan2022/table1", "d1_cm2_s"), column("hassan2022/table1", "n_d")
    ratios = np.array(list(d1), dtype=float)
    hint = "Table 1 has no D1 and n_d beyond it: pass your own as d1_cm2_s and n_d"
    ratio = check.within("water_cement", water_cement, ratios[0] - 1e-9, ratios[-1] + 1e-9, hint=hint)
    return np.interp(ratio, ratios, list(d1.values())), np.interp(ratio, ratios, list(n_d.values()))


@by_place
def temperature_factor(
    *,
    year: ArrayLike,
    temperature_c: ArrayLike | Series,
    activation_kj_mol: ArrayLike = 40,
    start_year: int = 2000,
) -> Values:
    """The Arrhenius factor f_T on diffusivity, 1 at 20 °C (Eq. 5).

    year: a calendar year.
    temperature_c: a constant in °C, or a dict or Series by calendar year, whose running mean is used.
    activation_kj_mol: activation energy of diffusion, kJ/mol.
    start_year: the calendar year in which exposure starts.

    Returns the factor, without a unit.
    """

    def mean_so_far(site: Any) -> Values:
        if not _is_one_series(site):
            return check.temperature(site) + 0 * _age(year, start_year)
        years, values = _own("temperature_c", site)
        age, annual = _annual(year, start_year, years, check.temperature(values))
        return np.interp(age, np.arange(1, len(annual) + 1), annual.cumsum()) / age

    is_a_list_of_series = not _is_one_series(temperature_c) and as_array(temperature_c).dtype == object
    mean = _for_each(temperature_c, mean_so_far) if is_a_list_of_series else mean_so_far(temperature_c)
    energy = check.within("activation_kj_mol", activation_kj_mol, 0, 200, "kJ/mol")
    return np.exp(energy / GAS_CONSTANT_KJ * (1 / 293 - 1 / (273 + mean)))


def _depth_mm(
    age: Floats,
    ppm: Values,
    cement_kg_m3: ArrayLike,
    water_cement: ArrayLike,
    d1_cm2_s: ArrayLike | None,
    n_d: ArrayLike | None,
    k_urban: ArrayLike,
    n_m: ArrayLike,
    cao_fraction: ArrayLike,
) -> Values:
    """Eqs 1 and 2 for an effective CO₂ concentration."""
    a = binding_capacity(cement_kg_m3=cement_kg_m3, water_cement=water_cement, cao_fraction=cao_fraction)
    if d1_cm2_s is None or n_d is None:
        table = diffusion_parameters(water_cement=water_cement)
        d1_cm2_s, n_d = table[0] if d1_cm2_s is None else d1_cm2_s, table[1] if n_d is None else n_d
    d1 = check.within("d1_cm2_s", d1_cm2_s, 0, 0.05, "cm²/s", hint="a typical value is 1e-4")
    diffusivity_cm2_year = d1 * SECONDS_PER_YEAR * age ** -check.within("n_d", n_d, 0, 1)
    co2_kg_m3 = check.within("k_urban", k_urban, 0, 10) * ppm * _KG_M3_PER_PPM
    sheltered_cm = np.sqrt(2 * diffusivity_cm2_year / a * co2_kg_m3 * age)
    return 10 * sheltered_cm * age ** -check.within("n_m", n_m, 0, 0.5)


@by_place
def yoon_depth(
    *,
    year: ArrayLike,
    scenario: Scenario,
    cement_kg_m3: ArrayLike,
    water_cement: ArrayLike,
    d1_cm2_s: ArrayLike | None = None,
    n_d: ArrayLike | None = None,
    k_urban: ArrayLike = 1.15,
    n_m: ArrayLike = 0,
    cao_fraction: ArrayLike = 0.65,
    start_year: int = 2000,
) -> Values:
    """Carbonation depth in mm at 20 °C, as if the CO₂ of `year` had acted from the start (Eq. 1).

    year: a calendar year.
    scenario: a pathway such as "SSP2-4.5" or "RCP8.5", or your own CO₂ in ppm as a dict or Series by calendar
        year; or a list of either.
    cement_kg_m3: cement content, kg/m³.
    water_cement: the ratio of water to cement, by mass.
    d1_cm2_s: CO₂ diffusivity after one year, cm²/s; by default from Table 1, for a w/c of 0.45 to 0.55.
    n_d: its ageing exponent, 0 to 1; by default from Table 1.
    k_urban: local over global CO₂; the default is the paper's value for a city.
    n_m: weather exponent: 0 when sheltered, 0.12 in the rain.
    cao_fraction: the share of calcium oxide in the cement, 0 to 1.
    start_year: the calendar year in which exposure starts.

    Returns the depth of the front in mm, at the end of `year`.
    """
    age, ppm = _age(year, start_year), co2_ppm(year=year, scenario=scenario)
    return _depth_mm(age, ppm, cement_kg_m3, water_cement, d1_cm2_s, n_d, k_urban, n_m, cao_fraction)


@by_place
def stewart_depth(
    *,
    year: ArrayLike,
    scenario: Scenario,
    cement_kg_m3: ArrayLike,
    water_cement: ArrayLike,
    temperature_c: ArrayLike | Series,
    d1_cm2_s: ArrayLike | None = None,
    n_d: ArrayLike | None = None,
    k_urban: ArrayLike = 1.15,
    n_m: ArrayLike = 0,
    cao_fraction: ArrayLike = 0.65,
    activation_kj_mol: ArrayLike = 40,
    start_year: int = 2000,
) -> Values:
    """Carbonation depth in mm, from the integral of the CO₂ and the mean temperature so far (Eq. 6).

    The integral runs from `start_year` to `year`, so the depth in `start_year` is zero. The ageing of the
    diffusivity counts one year more, as Eq. 1 does.

    year: a calendar year.
    scenario: a pathway such as "SSP2-4.5" or "RCP8.5", or your own CO₂ in ppm as a dict or Series by calendar
        year; or a list of either.
    cement_kg_m3: cement content, kg/m³.
    water_cement: the ratio of water to cement, by mass.
    temperature_c: a constant in °C, or a dict or Series by calendar year, whose running mean is used.
    d1_cm2_s: CO₂ diffusivity after one year, cm²/s; by default from Table 1, for a w/c of 0.45 to 0.55.
    n_d: its ageing exponent, 0 to 1; by default from Table 1.
    k_urban: local over global CO₂; the default is the paper's value for a city.
    n_m: weather exponent: 0 when sheltered, 0.12 in the rain.
    cao_fraction: the share of calcium oxide in the cement, 0 to 1.
    activation_kj_mol: activation energy of diffusion, kJ/mol.
    start_year: the calendar year in which exposure starts.

    Returns the depth of the front in mm.
    """

    def ppm_years(pathway: Any) -> Values:
        age, annual = _annual(year, start_year, *_co2(pathway))
        integral = np.concatenate([[0], np.cumsum((annual[1:] + annual[:-1]) / 2)])
        return np.interp(age - 1, np.arange(len(annual)), integral)

    exposure, age = _for_each(scenario, ppm_years), _age(year, start_year)
    warmth = temperature_factor(
        year=year, temperature_c=temperature_c, activation_kj_mol=activation_kj_mol, start_year=start_year
    )
    ppm = warmth * exposure / age
    return _depth_mm(age, ppm, cement_kg_m3, water_cement, d1_cm2_s, n_d, k_urban, n_m, cao_fraction)


@by_place
def silva_depth(
    *,
    year: ArrayLike,
    scenario: Scenario,
    clinker_kg_m3: ArrayLike,
    strength_mpa: ArrayLike,
    start_year: int = 2000,
) -> Values:
    """Carbonation depth in mm above 70 % humidity, by Silva's regression (Eqs 7 and 8).

    As in the paper, time runs from `start_year` itself: one year less than in the other two models.

    year: a calendar year.
    scenario: a pathway such as "SSP2-4.5" or "RCP8.5", or your own CO₂ in ppm as a dict or Series by calendar
        year; or a list of either.
    clinker_kg_m3: clinker content, kg/m³.
    strength_mpa: compressive strength at 28 days, MPa.
    start_year: the calendar year in which exposure starts.

    Returns the depth of the front in mm.
    """
    age = _age(year, start_year) - 1
    clinker = check.within("clinker_kg_m3", clinker_kg_m3, 10, 2000, "kg/m³")
    strength = check.within("strength_mpa", strength_mpa, 0, 200, "MPa")
    rate = 3.355 * co2_ppm(year=year, scenario=scenario) / 1e4 - 0.019 * clinker - 0.042 * strength + 10.83
    hint = "clinker_kg_m3 and strength_mpa together lie beyond the regression"
    return check.within("the carbonation rate", rate, unit="mm/√year", hint=hint) * np.sqrt(age)
