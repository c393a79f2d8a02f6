import numpy as np
import pytest
from example import INPUTS, R_S, TRUE_BETA, margin
from scipy import integrate, stats

import durabilitykit as dk
from durabilitykit import fib, lnec

NORMALS = {name: dk.Normal(0, std=1) for name in "abc"}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("angle", [0, 0.7])
def test_a_paraboloid_gives_hohenbichlers_value_however_it_is_turned(sign, angle):
    def model(a, b, c):
        x, y = np.cos(angle) * a + np.sin(angle) * b, np.cos(angle) * b - np.sin(angle) * a
        return sign * (3 - c + (-0.1 * x**2 + 0.3 * y**2) / 2)

    found = dk.sorm(model, NORMALS)
    assert (found.beta, found.first_order_beta) == pytest.approx((sign * 3.04354, sign * 3), abs=2e-4)


def test_a_flat_limit_needs_no_correction():
    assert dk.sorm(margin, R_S, threshold=[0, 2, 4]).beta == pytest.approx([2**0.5, 0, -(2**0.5)], abs=1e-4)
    assert dk.sorm(margin, R_S | {"s": 2}).beta == pytest.approx(2)


def test_a_curve_is_corrected_except_on_the_kink():
    with pytest.warns(UserWarning, match=r"fails at 2 of 6 points \(threshold 3, 5\)"):
        found = dk.sorm(lnec.service_life, INPUTS, threshold=list(TRUE_BETA))
    assert np.isnan(found.beta[:2]).all() and not found.converged[:2].any()
    assert found.beta[2:] == pytest.approx(list(TRUE_BETA.values())[2:], abs=0.03)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_sum_of_lognormals_on_both_sides_of_its_median(sign):
    def total(**terms):
        return sign * sum(terms.values())

    inputs, limits = (
        {f"x{i}": dk.LogNormal(1, cov=0.6) for i in range(10)},
        sign * np.array([7, 8.5, 9, 10, 16]),
    )
    counted = dk.monte_carlo(total, inputs, threshold=limits, samples=2**18, quasi=True).beta
    assert counted[2] == pytest.approx(sign * 0.46, abs=0.01)
    assert dk.sorm(total, inputs, threshold=limits).beta == pytest.approx(counted, abs=0.05)


@pytest.mark.parametrize("seed", range(10))
def test_any_paraboloid_comes_within_a_hundredth(seed):
    distance, bend = np.random.default_rng(seed).uniform([-1.5, -0.5], [1.5, 0.5])

    def failing(squares):
        return stats.chi2.pdf(squares, 2) * stats.norm.sf(distance + bend * squares / 2)

    found = dk.sorm(lambda a, b, c: distance - c + bend * (a**2 + b**2) / 2, NORMALS)
    assert found.beta == pytest.approx(stats.norm.isf(integrate.quad(failing, 0, 80)[0]), abs=0.0105)


def test_the_index_of_fibs_carbonation_falls_with_age():
    site = {"humidity_percent": 75, "curing_days": 3, "driving_rain": 0.1, "time_of_wetness": 0.2}
    inputs = fib.carbonation_inputs(inverse_resistance=8000, cover_mm=dk.LogNormal(25, std=8), **site)
    assert (np.diff(dk.sorm(fib.carbonation_initiation, inputs, threshold=range(60, 200, 5)).beta) < 0).all()
