import numpy as np
import pytest
from scipy import stats

import durabilitykit as dk


def draws(variable, samples=100_000):
    return dk.sample(lambda x: x, {"x": variable}, samples=samples)


@pytest.mark.parametrize(
    ("variable", "mean", "std"),
    [
        (dk.Normal(40, cov=0.25), 40, 10),
        (dk.Normal(-0.5, cov=0.1), -0.5, 0.05),  # a negative mean gives no negative spread
        (dk.LogNormal(40, cov=0.25), 40, 10),  # the quantity's moments, not its logarithm's
        (dk.LogNormal(5e-12, std=1e-12), 5e-12, 1e-12),
        (dk.Beta(8.9, std=5.6, lower=0, upper=50), 8.9, 5.6),
        (dk.Beta(0.6, std=0.15, lower=0.2, upper=2), 0.6, 0.15),
        (stats.uniform(7, scale=3), 8.5, 3 / 12**0.5),
    ],
)
def test_draws_have_the_stated_moments(variable, mean, std):
    x = draws(variable)
    assert x.mean() == pytest.approx(mean, abs=4 * std / len(x) ** 0.5)
    assert x.std() == pytest.approx(std, rel=0.015, abs=0)


@pytest.mark.parametrize(("a", "b"), [(0.3, 0.4), (2, 9), (1.4, 0.35), (300, 200)])
def test_beta_draws_are_scipys_quantiles(a, b):
    law = stats.beta(a, b)
    for mean in (law.mean(), [law.mean()]):  # one variable is tabulated, a sweep is not
        ours = draws(dk.Beta(mean, std=law.std(), lower=0, upper=1), 2000)
        assert ours.ravel() == pytest.approx(draws(law, 2000), abs=1e-7)


def test_clip_holds_draws_at_the_bound():
    x = draws(dk.Normal(1, std=1, clip=(0, 2)))
    assert (x.min(), x.max()) == (0, 2)
    assert np.mean(x == 0) == pytest.approx(stats.norm.cdf(-1), abs=0.005)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: dk.Normal(1), "exactly one"),
        (lambda: dk.Normal(1, std=1, cov=1), "exactly one"),
        (lambda: dk.Normal(1, std=-1), "std = -1"),
        (lambda: dk.Normal(np.nan, std=1), "mean = nan"),
        (lambda: dk.Normal(1, cov=25), "0.25 for 25 %"),
        (lambda: dk.Normal(1, std=1, clip=(2, 0)), "clip"),
        (lambda: dk.Normal(1, std=1, clip=0), "pair"),
        (lambda: dk.Normal(-1, std=1, clip=(0, None)), "clip must hold the mean"),
        (lambda: dk.LogNormal(0, cov=0.1), "mean = 0"),
        (lambda: dk.Beta(0.5, std=0.6, lower=0, upper=1), "std = 0.6"),
        (lambda: dk.Beta(2, std=0.1, lower=0, upper=1), "mean = 2"),
        (lambda: draws(stats.norm), "freeze"),
    ],
)
def test_impossible_variables_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
