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


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", [dk.form, dk.importance_sampling, dk.monte_carlo])
@pytest.mark.parametrize(
    ("law", "one_in_1000"),
    [
        (stats.truncate(stats.Normal(mu=40, sigma=15), lb=0), stats.truncnorm(-8 / 3, 99, 40, 15).ppf(0.001)),
        (stats.exp(stats.Normal()), np.exp(-3.0902)),
        (2 * abs(stats.Normal()) + 3, stats.halfnorm(3, 2).ppf(0.001)),
    ],
    ids=["truncated", "exp", "folded"],
)
def test_a_transformed_variable_of_scipys_new_kind(method, law, one_in_1000):
    options = {"samples": 2**16, "quasi": True} if method is dk.monte_carlo else {}
    assert method(lambda x: x, {"x": law}, threshold=one_in_1000, **options).beta == pytest.approx(
        3.09, abs=0.03
    )


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="SciPy has it from 1.16")
def test_a_discrete_variable_of_that_kind_is_still_known_as_one():
    inputs = {"x": dk.Normal(9, std=1), "k": stats.Binomial(n=10, p=0.3)}
    with pytest.warns(UserWarning) as caught:
        dk.form(lambda x, k: x - k, inputs)
    assert "k can take only separate values" in str(caught[0].message)
