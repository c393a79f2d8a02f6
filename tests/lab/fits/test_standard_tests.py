import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from durabilitykit import lab

DAYS = np.array([7, 14, 28, 56, 70])
MIGRATION = dict(depth_mm=20, thickness_mm=50, voltage_v=30, hours=24, temperature_c=20)


def test_the_example_of_astm_c1556():
    content = [0.368, 0.450, 0.410, 0.326, 0.266, 0.231, 0.175, 0.183, 0.132, 0.124, 0.117, 0.080, 0.078]
    depths = [*range(1, 11), 15, 20, 25]
    fit = lab.fit_chloride_profile(
        depth_mm=depths, chloride=content, age_years=365 / 365.25, initial=0.085, skip_outer_mm=1.5
    )
    assert (fit.surface, fit.diffusivity_m2_s * 1e13) == pytest.approx((0.60484, 4.8593), rel=1e-3)


def test_nt_build_492():
    assert lab.migration_coefficient(**MIGRATION) * 1e12 == pytest.approx(9.152, abs=1e-3)
    twice = lab.migration_coefficient(**MIGRATION | {"hours": [24, 48]})
    assert twice * 1e12 == pytest.approx([9.152, 4.576], abs=1e-3)


@pytest.mark.parametrize(
    "name, value",
    [("depth_mm", 50), ("depth_mm", 0.02), ("voltage_v", 2), ("thickness_mm", 0.05), ("temperature_c", 293)],
)
@pytest.mark.filterwarnings("ignore:depth_mm = 0.02 looks like metres")
def test_a_void_migration_test_is_refused(name, value):
    with pytest.raises(ValueError, match=name):
        lab.migration_coefficient(**MIGRATION | {name: value})


def test_an_intercept_matches_linear_regression():
    years = np.r_[0, DAYS] / 365.25
    depths = 2 + 10 * np.sqrt(years) + np.random.default_rng(0).normal(0, 0.2, 6)
    line = stats.linregress(np.sqrt(years), depths)
    fit = lab.fit_carbonation(time_years=years, depth_mm=depths, intercept=True)
    assert (fit.rate, fit.rate_se) == pytest.approx((line.slope, line.stderr))
    assert (fit.intercept_mm, fit.intercept_se) == pytest.approx((line.intercept, line.intercept_stderr))


TEST_YEARS = np.array([0, 7, 14, 28, 42, 56]) / 365.25


def head_start(years, rate, start):
    return np.sqrt(start**2 + rate**2 * years)


@pytest.mark.parametrize("years", [TEST_YEARS, TEST_YEARS[1:]])
def test_a_fit_through_the_origin_warns_of_a_head_start_and_its_advice_is_right(years):
    readings = pd.DataFrame({"time_years": years, "depth_mm": head_start(years, 38.7, 5)})
    with pytest.warns(UserWarning, match="precarbonated=True"):
        lab.fit_carbonation(readings)
    row = lab.fit_carbonation(readings, precarbonated=True).iloc[0]
    assert (row["rate"], row["intercept_mm"]) == pytest.approx((38.7, 5))


def test_the_line_warns_when_it_is_turned_into_a_resistance_or_a_life():
    readings = {"time_years": TEST_YEARS, "depth_mm": head_start(TEST_YEARS, 38.7, 3)}
    with warnings.catch_warnings(action="error"):
        line = lab.fit_carbonation(**readings, intercept=True)
        right = lab.fit_carbonation(**readings, precarbonated=True)
        assert right.rc65(co2_percent=5)[0] == pytest.approx(2 * 0.09 / 0.0387**2)  # 120
    for convert in (line.rc65, line.inputs, partial(line.rate_at, test_co2_percent=5)):
        with pytest.warns(UserWarning, match="precarbonated=True"):
            convert(co2_percent=2)


@pytest.mark.parametrize("seed", range(20))
def test_a_head_start_matches_general_curve_fitting(seed):
    rng = np.random.default_rng(seed)
    years = np.repeat(TEST_YEARS[seed % 2 :], 3)
    truth = rng.uniform([15, 3], [80, 8])
    depths = head_start(years, *truth) + rng.normal(0, 0.2, len(years))
    values, covariance = optimize.curve_fit(head_start, years, depths, truth)
    fit = lab.fit_carbonation(time_years=years, depth_mm=depths, precarbonated=True)
    assert [fit.rate, fit.intercept_mm] == pytest.approx(values, rel=1e-5)
    assert [fit.rate_se, fit.intercept_se] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)


@pytest.mark.parametrize("first", [0, 1])
def test_depths_that_start_late_have_no_head_start(first):
    years = TEST_YEARS[first:]
    depths = np.maximum(40 * np.sqrt(years) - 4, 0)
    fit = lab.fit_carbonation(time_years=years, depth_mm=depths, precarbonated=True)
    assert fit.rate == pytest.approx(np.sqrt(years) @ depths / years.sum(), rel=1e-4)
    assert fit.intercept_mm < 0.01 and 0 < fit.intercept_se < 10 and 0 < fit.rate_se < 10
    with pytest.warns(UserWarning, match="start late"):
        lab.fit_carbonation(time_years=years[years > 0], depth_mm=depths[years > 0])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"intercept": True}, "needs 3"),
        ({"precarbonated": True}, "needs 3"),
        ({"intercept": True, "precarbonated": True}, "two fits"),
    ],
)
def test_a_start_needs_three_points_and_one_form(options, message):
    with pytest.raises(ValueError, match=message):
        lab.fit_carbonation(time_years=[0.1, 0.2], depth_mm=[3, 4], **options)
