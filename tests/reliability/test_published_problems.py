"""Reliability benchmarks with published failure probabilities (otbenchmark 0.2.1, UQTestFuns)."""

import numpy as np
import pytest
from example import R_S, margin
from scipy import optimize

import durabilitykit as dk

PLANE = {"x1": dk.Normal(0, std=1), "x2": dk.Normal(0, std=1)}
RP8 = {f"x{i}": dk.LogNormal(120, std=12) for i in range(1, 5)}
RP8 |= {"x5": dk.LogNormal(50, std=10), "x6": dk.LogNormal(40, std=8)}
PROBLEMS = {
    "R-S": (margin, R_S, 0.0786496),
    "RP8": (lambda x1, x2, x3, x4, x5, x6: x1 + 2 * x2 + 2 * x3 + x4 - 5 * x5 - 5 * x6, RP8, 7.898e-4),
    "RP22": (lambda x1, x2: 2.5 - (x1 + x2) / 2**0.5 + 0.1 * (x1 - x2) ** 2, PLANE, 4.20731e-3),
    "RP75": (lambda x1, x2: 3 - x1 * x2, PLANE, 9.81930e-3),
    "Gayton hat": (lambda x1, x2: 0.5 * (x1 - 2) ** 2 - 1.5 * (x2 - 5) ** 3 - 3, PLANE, 2.87e-5),
}


@pytest.mark.parametrize("method", [dk.monte_carlo, dk.importance_sampling])
@pytest.mark.parametrize("name", PROBLEMS)
def test_sampling_finds_the_published_probability(name, method):
    model, inputs, pf = PROBLEMS[name]
    result = method(model, inputs)
    assert abs(result.pf - pf) < 0.9 * np.ptp(result.interval)  # 3.5 standard errors


def nearest_on_the_hat():
    def distance(x1):
        return np.hypot(x1, 5 + np.cbrt((0.5 * (x1 - 2) ** 2 - 3) / 1.5))

    return optimize.minimize_scalar(distance, bounds=(0, 2)).fun


@pytest.mark.parametrize(
    ("name", "beta"), [("R-S", 2**0.5), ("RP22", 2.5), ("RP75", 6**0.5), ("Gayton hat", nearest_on_the_hat())]
)
def test_form_finds_the_geometric_distance(name, beta):
    assert dk.form(*PROBLEMS[name][:2]).beta == pytest.approx(beta, abs=1e-4)


def test_form_is_near_on_rp8():
    assert dk.form(*PROBLEMS["RP8"][:2]).pf == pytest.approx(PROBLEMS["RP8"][2], rel=0.2)
