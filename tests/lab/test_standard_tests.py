import numpy as np
import pandas as pd
import pytest
from scipy import stats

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


def test_a_fit_through_the_origin_warns_of_a_head_start_and_its_advice_is_right():
    readings = pd.DataFrame({"time_years": DAYS / 365.25, "depth_mm": 1 + 0.5 * np.sqrt(DAYS)})
    with pytest.warns(UserWarning, match="intercept=True"):
        lab.fit_carbonation(readings)
    row = lab.fit_carbonation(readings, intercept=True).iloc[0]
    assert (row["rate"], row["intercept_mm"]) == pytest.approx((0.5 * np.sqrt(365.25), 1))


def test_an_intercept_needs_three_points():
    with pytest.raises(ValueError, match="needs 3"):
        lab.fit_carbonation(time_years=[0.1, 0.2], depth_mm=[3, 4], intercept=True)
