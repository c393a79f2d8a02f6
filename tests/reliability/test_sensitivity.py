import numpy as np
import pytest
from example import R_S, margin
from scipy import stats

import durabilitykit as dk


def test_ishigami():
    inputs = dict.fromkeys("xyz", stats.uniform(-np.pi, 2 * np.pi)) | {"a": 7, "b": 0.1}
    found = dk.sobol(lambda x, y, z, a, b: np.sin(x) * (1 + b * z**4) + a * np.sin(y) ** 2, inputs)
    assert found["first_order"].to_dict() == pytest.approx({"x": 0.3139, "y": 0.4424, "z": 0}, abs=0.005)
    assert found["total"].to_dict() == pytest.approx({"x": 0.5576, "y": 0.4424, "z": 0.2437}, abs=0.005)


@pytest.mark.parametrize("rho", [-0.5, 0.8])
def test_correlated_inputs_meet_the_closed_form(rho):
    """For a + b + c, where c has the spread 2 and goes with b: Var E[y | x], and E Var[y | the others]."""
    inputs = {"a": dk.Normal(0, std=1), "c": dk.Normal(0, std=2), "b": dk.Normal(0, std=1)}
    with pytest.warns(UserWarning, match="b and c are not independent"):
        found = dk.sobol(lambda a, b, c: a + b + c, dk.correlate(inputs, {("b", "c"): rho}))
    variances = [[1, 1], [(2 + rho) ** 2, 4 * (1 - rho**2)], [(1 + 2 * rho) ** 2, 1 - rho**2]]
    assert found.to_numpy() == pytest.approx(np.array(variances) / (6 + 4 * rho), abs=0.005)


def test_indices_of_failure():
    found = dk.sobol(margin, R_S, threshold=2)  # P(failure | r) is uniform: (1/12) / (1/4)
    assert found.to_numpy() == pytest.approx(np.array([[1 / 3, 2 / 3]] * 2), abs=0.01)


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (margin, {"samples": 1000}, "power of two"),
        (margin, {"threshold": [0, 1]}, "one case"),
        (margin, {"threshold": -99}, "same outcome"),
        (lambda r, s: np.where(r > 5, np.inf, s), {}, "infinite"),
    ],
)
def test_refusals(model, options, message):
    with pytest.raises(ValueError, match=message):
        dk.sobol(model, R_S, **options)
