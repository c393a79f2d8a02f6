"""`lnec` and `fib` under a pathway of CO₂, against quadrature and closed forms."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, special

import durabilitykit as dk
from durabilitykit import climate, datasets, fib, lnec

CO2 = datasets.load("climate/co2")
BY_LNEC, BY_FIB = {"rc65": 68, "exposure": "XC4"}, {"inverse_resistance": 9186, "humidity_percent": 75}
HIGH = {"scenario": "RCP8.5", "start_year": 2025}


def mean_kg_m3(series, start, age):
    years = start + np.linspace(0, age, 4001)
    return 1.83e-6 * integrate.trapezoid(np.interp(years, series.index, series), years) / age


@pytest.mark.parametrize(
    ("scenario", "by_lnec", "by_fib"),
    [
        ("RCP8.5", (30.66, 47.51, 77.6), (28.71, 47.19, 80.6)),
        ("SSP1-2.6", (28.06, 37.09, 122.1), (26.28, 36.85, 119.4)),
    ],
)
def test_values_by_an_independent_quadrature(scenario, by_lnec, by_fib):
    for model, given, (*depths, life) in [(lnec, BY_LNEC, by_lnec), (fib, BY_FIB, by_fib)]:
        given = given | {"scenario": scenario, "start_year": 2025}
        assert model.carbonation_depth(age_years=[50, 100], **given) == pytest.approx(depths, abs=0.005)
        assert model.carbonation_initiation(cover_mm=40, **given) == pytest.approx(life, abs=0.05)


@pytest.mark.parametrize("scenario", climate.scenarios())
def test_any_age_start_and_rain(scenario):
    rng = np.random.default_rng(0)
    ages, starts = 10 ** rng.uniform(-1, 3.5, 40), rng.choice([1950, 1987, 2025, 2150], 40)
    given = BY_FIB | {"driving_rain": rng.uniform(0, 1, 40), "time_of_wetness": 0.3}
    means = [mean_kg_m3(CO2[scenario], *pair) for pair in zip(starts, ages, strict=True)]
    depths = fib.carbonation_depth(age_years=ages, co2_kg_m3=means, **given)
    given |= {"scenario": scenario, "start_year": starts}
    assert fib.carbonation_depth(age_years=ages, **given) == pytest.approx(depths, rel=1e-5)
    assert fib.carbonation_initiation(cover_mm=depths, **given) == pytest.approx(ages, rel=1e-4)


def test_a_level_pathway_is_the_constant_also_on_the_bounds():
    level = {"scenario": dict.fromkeys([2000, 2010], 0.7e-3 / 1.83e-6), "start_year": 2000}
    rc65, n, size = np.ix_([0, 68, 1e5], [0, 0.3, 0.5], [0, 1, 40])
    given = {"rc65": rc65, "n": n, "exposure": "XC3"}
    life = lnec.carbonation_initiation(cover_mm=size, **given)
    assert lnec.carbonation_initiation(cover_mm=size, **given, **level) == pytest.approx(life, rel=1e-6)
    depth = lnec.carbonation_depth(age_years=size, **given)
    assert lnec.carbonation_depth(age_years=size[..., 1:], **given, **level) == pytest.approx(depth[..., 1:])
    assert not lnec.carbonation_depth(age_years=0, **given, **level).any()
    assert fib.carbonation_initiation(cover_mm=9, **BY_FIB | {"humidity_percent": 100}, **HIGH) == np.inf


def test_a_front_does_not_go_back_when_a_silo_is_emptied():
    silo = pd.Series({2000: 20_000, 2020: 20_000, 2021: 400})
    ages, given = np.geomspace(1, 5000, 300), {"rc65": 300, "exposure": "XC2"}
    by_the_law = lnec.carbonation_depth(age_years=ages, **given)
    by_the_law *= np.sqrt([mean_kg_m3(silo, 2000, age) / 0.7e-3 for age in ages])
    assert np.diff(by_the_law).min() < 0
    given |= {"scenario": silo, "start_year": 2000}
    reached = np.maximum.accumulate(by_the_law)
    assert lnec.carbonation_depth(age_years=ages, **given) == pytest.approx(reached, rel=0.005)
    is_new = by_the_law > 1.001 * np.r_[0, reached[:-1]]
    lives = lnec.carbonation_initiation(cover_mm=by_the_law[is_new], **given)
    assert lives == pytest.approx(ages[is_new], rel=0.01)


def test_every_method_and_a_sweep():
    """The life passes 80 years if cover · √R passes one number, and that product is lognormal."""
    inputs = {"cover_mm": dk.LogNormal(50, cov=0.15), "rc65": dk.LogNormal(120, cov=0.3), "exposure": "XC4"}
    pathways, starts = ["SSP1-1.9", CO2["RCP8.5"]], np.array([[1990], [2025]])
    means = [[mean_kg_m3(CO2[name], start, 80) for name in ("SSP1-1.9", "RCP8.5")] for start in (1990, 2025)]
    needed = np.sqrt(2e6 * 3 * 0.41 * np.array(means)) * 80**0.415
    cover, resistance = np.log1p([0.15**2, 0.3**2])
    beta = (np.log(50 * np.sqrt(120) / needed) - cover / 2 - resistance / 4) / np.sqrt(cover + resistance / 4)
    model, inputs = lnec.carbonation_initiation, inputs | {"scenario": pathways, "start_year": starts}
    for method in (dk.form, dk.sorm, dk.importance_sampling):
        assert method(model, inputs, threshold=80).beta == pytest.approx(beta, abs=0.02)
    sampled = dk.monte_carlo(model, inputs, threshold=80, samples=2**15, quasi=True)
    assert sampled.pf == pytest.approx(special.ndtr(-beta), abs=1e-3)


def test_the_crack_follows_the_front():
    steel = {"cover_mm": 40, "bar_mm": 12, "tensile_mpa": 3, "icorr": 1}

    def short_by(age):
        return np.sqrt(2e6 * 3 * 0.41 * mean_kg_m3(CO2["RCP8.5"], 2025, age) / 68) * age**0.415 - 40

    expected = optimize.brentq(short_by, 1, 500) + lnec.propagation(**steel)
    assert lnec.service_life(**steel, **BY_LNEC, **HIGH) == pytest.approx(expected, rel=1e-5)


def test_the_inputs_leave_the_random_co2_out():
    inputs = fib.carbonation_inputs(**BY_FIB, **HIGH, cover_mm=40)
    assert "co2_kg_m3" not in inputs
    median = dk.design_life(fib.carbonation_initiation, inputs, beta=0, samples=2**12, quasi=True)
    assert median == pytest.approx(80.6, rel=0.05)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"scenario": "RCP8.5"}, "need each other"),
        ({"start_year": 2025}, "need each other"),
        (HIGH | {"co2_kg_m3": 0.00082}, "both set the CO₂"),
        (HIGH | {"start_year": 1900}, "start_year = 1900"),
        (HIGH | {"start_year": 2025.5}, "whole year"),
        (HIGH | {"scenario": CO2["RCP8.5"] * 1.83e-6}, "in ppm"),
        ({"co2_kg_m3": CO2["RCP8.5"] * 1.83e-6}, "as scenario"),
    ],
)
def test_what_is_refused(given, message):
    with pytest.raises(ValueError, match=message):
        fib.carbonation_depth(age_years=100, **BY_FIB, **given)
    with pytest.raises(ValueError, match=message):
        inputs = fib.carbonation_inputs(cover_mm=40, **BY_FIB, **given)
        dk.monte_carlo(fib.carbonation_initiation, inputs, threshold=50, samples=100)
