import numpy as np
import pytest
from example import INPUTS, R_S, TRUE_BETA, margin

import durabilitykit as dk
from durabilitykit import lnec


def test_design_life_is_the_lognormal_fractile():
    mean, beta, sigma = np.array([50, 100]), np.array([[1.5], [-1]]), np.log(1.25) ** 0.5
    lives = dk.design_life(lambda x: x, {"x": dk.LogNormal(mean, cov=0.5)}, beta=beta)
    assert lives == pytest.approx(mean * np.exp(-beta * sigma - sigma**2 / 2), rel=0.004)


def test_design_life_of_the_example():
    assert dk.design_life(lnec.service_life, INPUTS, beta=TRUE_BETA[50]) == pytest.approx(50, abs=0.3)


def test_design_life_refuses_an_index_beyond_its_sample():
    with pytest.raises(ValueError, match="too few"):
        dk.design_life(lnec.service_life, INPUTS, beta=4, samples=1000)


def test_a_required_mean_keeps_its_std_or_its_cov():
    options = {"beta": 2, "between": (2, 20)}
    assert dk.required_value(margin, R_S, "r", **options) == pytest.approx(2 + 2 * 2**0.5, abs=0.03)
    relative = {"r": dk.Normal(4, cov=0.25), "s": 2}  # r (1 − 2 · 0.25) = 2
    assert dk.required_value(margin, relative, "r", **options) == pytest.approx(4, abs=0.04)


def test_a_fixed_tiny_action_over_a_sweep():
    inputs = {"r": dk.Normal(np.array([4e-12, 6e-12]), std=1e-12), "s": 0}
    found = dk.required_value(margin, inputs, "s", beta=np.array([[1], [2]]), between=(0, 1e-10))
    assert found * 1e12 == pytest.approx(np.array([[3, 5], [2, 4]]), abs=0.02)


def test_the_required_cover_of_the_example():
    found = dk.required_value(
        lnec.service_life, INPUTS, "cover_mm", beta=TRUE_BETA[50], threshold=50, between=(10, 100)
    )
    assert found == pytest.approx(40, abs=0.2)


@pytest.mark.parametrize(("beta", "words"), [(3, "falls short of"), (-1, "exceeds")])
def test_a_target_out_of_range_is_said_and_left_nan(beta, words):
    with pytest.warns(UserWarning, match=f"values of r tried from 3 to 5 {words}"):
        found = dk.required_value(margin, R_S, "r", beta=[1, beta], between=(3, 5))
    assert found[0] == pytest.approx(2 + 2**0.5, abs=0.02) and np.isnan(found[1])


def test_an_unknown_name_is_refused():
    with pytest.raises(ValueError, match="'q' is not among"):
        dk.required_value(margin, R_S, "q", beta=1, between=(0, 1))
