import numpy as np
import pytest
from example import R_S, margin
from scipy import stats

import durabilitykit as dk

LOGNORMALS = {"r": dk.LogNormal(10, cov=0.3), "s": dk.LogNormal(3, cov=0.5)}


def exact_beta(rho, mean=10, cov=0.3):
    """ln R − ln S is normal."""
    r, s = np.log1p(cov**2), np.log1p(0.5**2)
    return (np.log(mean / 3) - r / 2 + s / 2) / np.sqrt(r + s - 2 * np.log1p(rho * cov * 0.5))


@pytest.mark.parametrize("rho", [-0.5, 0, 0.5])
def test_every_method_meets_the_closed_form(rho):
    inputs, beta = dk.correlate(LOGNORMALS, {("r", "s"): rho}), exact_beta(rho)
    for method, error in [
        (dk.form, 1e-4),
        (dk.sorm, 1e-3),
        (dk.importance_sampling, 0.01),
        (dk.monte_carlo, 0.03),
    ]:
        assert method(margin, inputs).beta == pytest.approx(beta, abs=error)
    needed = dk.required_value(margin, inputs, "r", beta=1.5, between=(3, 20), quasi=True)
    assert exact_beta(rho, needed) == pytest.approx(1.5, abs=0.003)


def test_a_sweep_of_means_has_its_own_correlation_of_scores_in_each_case():
    means = np.array([6.0, 10, 20])
    inputs = dk.correlate(LOGNORMALS, {("r", "s"): 0.5}) | {"r": dk.LogNormal(means, std=3)}
    assert dk.form(margin, inputs).beta == pytest.approx(exact_beta(0.5, means, 3 / means), abs=1e-4)
    assert dk.monte_carlo(margin, inputs).beta[0] == pytest.approx(exact_beta(0.5, 6, 0.5), abs=0.01)


def test_any_distributions_get_the_correlation_that_was_asked_for():
    laws = [dk.Normal(1, cov=1, clip=(0, None)), dk.Beta(0.3, std=0.2, lower=0, upper=1), stats.gamma(2)]
    laws += [dk.Empirical([1, 2, 2, 3, 5, 9]), dk.LogNormal(1, cov=0.6)]
    rng = np.random.default_rng(0)
    for _ in range(6):
        (i, j), rho = rng.choice(len(laws), 2), rng.uniform(-0.55, 0.8)
        inputs = dk.correlate({"a": laws[i], "b": laws[j]}, {("b", "a"): rho})
        draws = [dk.sample(f, inputs, samples=2**14, quasi=True) for f in (lambda a, b: a, lambda a, b: b)]
        assert np.corrcoef(draws)[0, 1] == pytest.approx(rho, abs=0.01)


def test_replacing_one_of_a_pair():
    inputs = dk.correlate(R_S, {("r", "s"): 0.5})
    assert dk.form(margin, inputs | {"r": dk.Normal(5, std=1)}).beta == pytest.approx(3)
    assert dk.form(margin, inputs | {"r": 5}).beta == pytest.approx(3)
    assert dk.form(margin, inputs | R_S).beta == pytest.approx(2**0.5)


def test_alpha_is_the_slope_along_each_own_score_in_any_order():
    inputs = dk.correlate({"r": dk.Normal(10, std=2), "s": dk.Normal(4, std=1)}, {("r", "s"): 0.6})
    for ordered in (inputs, dict(reversed(inputs.items()))):
        assert dk.form(margin, ordered).alpha == pytest.approx({"r": 2 / 5**0.5, "s": -1 / 5**0.5}, abs=1e-4)


def test_what_is_impossible_is_refused_by_name():
    four = {name: dk.Normal(0, std=1) for name in "abcd"}
    with pytest.raises(ValueError, match="between a, b, d are impossible"):
        dk.correlate(four, {("a", "b"): 0.9, ("b", "d"): 0.9, ("a", "d"): -0.9, ("a", "c"): 0.1})
    with pytest.raises(ValueError, match="r and s cannot be -0.95"):
        dk.correlate(LOGNORMALS, {("r", "s"): -0.95})
    with pytest.raises(ValueError, match="'k' is not among the random inputs"):
        dk.correlate(R_S | {"k": 1}, {("r", "k"): 0.5})


@pytest.mark.parametrize("constant", [dk.Normal(2, std=0), dk.Empirical([2, 2])])
def test_a_constant_stays_one_and_the_reader_is_told(constant):
    with pytest.warns(UserWarning, match="s is constant"):
        inputs = dk.correlate(R_S | {"s": constant}, {("r", "s"): 0.5})
    assert dk.sample(margin, inputs, samples=2**12, quasi=True).std() == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("law", [stats.cauchy(), stats.t(2), stats.pareto(1.5)])
def test_a_variable_with_no_variance_has_no_pearson_correlation(law):
    with pytest.raises(ValueError, match="s has no variance"):
        dk.correlate(R_S | {"s": law}, {("r", "s"): 0.1})


def test_a_long_but_finite_tail_has_one_and_a_stand_in_may_be_constant():
    for law in (stats.t(4), dk.LogNormal(1, cov=5)):
        dk.correlate(R_S | {"s": law}, {("r", "s"): 0.1})
    inputs = dk.correlate(R_S, {("r", "s"): 0.5})
    assert dk.form(margin, inputs | {"s": dk.Normal(2, std=0)}).beta == pytest.approx(2)
    with pytest.raises(ValueError, match="s has no variance"):
        dk.form(margin, inputs | {"s": stats.cauchy()})
