import numpy as np
import pytest
from example import INPUTS, R_S, TRUE_BETA, margin
from scipy import integrate, stats

import durabilitykit as dk
from durabilitykit import lnec

PLANE = {"x": dk.Normal(0, std=1), "y": dk.Normal(0, std=1)}


def test_the_example_within_two_hundredths():
    result = dk.importance_sampling(lnec.service_life, INPUTS, threshold=list(TRUE_BETA))
    assert result.beta == pytest.approx(list(TRUE_BETA.values()), abs=0.02)


def coverage(model, inputs, threshold, truth, runs=200):
    hits = 0
    for seed in range(runs):
        low, high = dk.importance_sampling(
            model, inputs, threshold=threshold, samples=4000, seed=seed
        ).interval
        hits += (low <= truth) & (truth <= high)
    return np.asarray(hits) / runs


def test_the_interval_covers_on_a_curved_limit():
    truth = integrate.quad(lambda y: stats.norm.pdf(y) * stats.norm.sf(4 - 0.1 * y**2), -10, 10)[0]
    assert 0.90 <= coverage(lambda x, y: 4 - x - 0.1 * y**2, PLANE, 0, truth) < 1  # 0.95 ± 3 standard errors


def test_the_interval_covers_on_the_example():
    lives = [3, 10, 50]
    share = coverage(lnec.service_life, INPUTS, lives, stats.norm.sf([TRUE_BETA[t] for t in lives]))
    assert np.all((share >= 0.90) & (share < 1))


def test_rare_failure_and_rare_survival():
    result = dk.importance_sampling(margin, R_S, threshold=2 + 2**0.5 * np.array([-7, 5]))
    assert result.beta == pytest.approx([7, -5], abs=0.01)


def test_pf_never_falls_with_the_threshold():
    result = dk.importance_sampling(margin, R_S, threshold=np.linspace(1.99, 2.01, 21), samples=2000)
    assert np.all(np.diff(result.pf) >= 0)


def test_few_heavy_weights_warn():
    with pytest.warns(UserWarning, match="cannot be trusted"):  # four design points, and few samples
        dk.importance_sampling(lambda x, y: 12 - np.abs(x * y), PLANE, samples=500)


def test_no_failure_gives_a_bound_and_a_warning():
    with pytest.warns(UserWarning, match="cannot be trusted"):
        result = dk.importance_sampling(lambda x, y: 1 + x**2 + y**2, PLANE, threshold=0)
    assert result.pf == 0 and result.beta == np.inf and 0 < result.interval[1] < 0.01
