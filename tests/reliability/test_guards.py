"""Slips in a first model are refused, warned of, or harmless, in every method."""

import functools
import math
import re
import threading

import numpy as np
import pandas as pd
import pytest
from example import AIR, INPUTS, PROFILE, QUICK, R_S, margin
from scipy import integrate, stats

import durabilitykit as dk
from durabilitykit import chloride, display, fib, lnec

pytestmark = pytest.mark.filterwarnings("error")
SEARCH = {"beta": 1, "between": (2, 9), "samples": 2000}
METHODS = {
    "monte_carlo": lambda *problem, **more: dk.monte_carlo(*problem, samples=2000, **more),
    "form": dk.form,
    "sorm": dk.sorm,
    "importance_sampling": lambda *problem, **more: dk.importance_sampling(*problem, samples=2000, **more),
    "required_value": lambda *problem, **more: dk.required_value(*problem, "r", **SEARCH, **more),
    "design_life": lambda *problem, **_: dk.design_life(*problem, beta=1, samples=2000),
    "sobol": lambda *problem, **_: dk.sobol(*problem, threshold=0),
}
SLIPS = {
    "mean": lambda r, s: np.mean([r, r + 1]) - s,
    "median": lambda r, s: np.median([r, r + 1]) - s,
    "median of the other": lambda r, s: r - np.median(s),
    "quantile": lambda r, s: np.quantile(r, 0.05) - s,
    "upper quartile": lambda r, s: r - np.percentile(s, 75),
    "max": lambda r, s: r - np.max([s, s / 2]),
    "min with a number": lambda r, s: np.min([r, 5]) - s,
    "sort": lambda r, s: np.sort(r) - s,
    "scalar": lambda r, s: float(np.sum(r - s)),
    "if": lambda r, s: r - s if r > 0 else -s,
    "built-in max": lambda r, s: max(r, 0) - s,
    "math": lambda r, s: math.sqrt(abs(r)) - s,
    "any, in the far tail": lambda r, s: r - s - (1 if (r < 0).any() else 0),
    "any, in a corner": lambda r, s: r - s - (1 if (r - s < -4).any() else 0),
    "all": lambda r, s: r - s if (s > 1.9).all() else r - 2 * s,
    "vectorize to integers": np.vectorize(lambda r, s: min(r - s, 1)),
    "vectorize from an integer": np.vectorize(lambda r, s: max(r - s, -2)),
    "over the length": lambda r, s: r - sum(s) / len(s),
}


@pytest.mark.parametrize("method", METHODS)
def test_what_is_not_element_wise_is_refused_with_its_mend(method):
    for model in SLIPS.values():
        with pytest.raises(ValueError, match=r"np.maximum\(a, b\) for max") as refusal:
            METHODS[method](model, R_S, threshold=0)
        assert "clip" not in str(refusal.value)
    with pytest.raises(ValueError, match="True and False"):
        METHODS[method](lambda r, s: r < s, R_S, threshold=0)


def test_a_statistic_over_any_inputs_is_refused():
    """Such inputs hardly move the output, so the points at which it is extreme are not extreme in them."""
    rng = np.random.default_rng(0)
    statistics = [
        np.median,
        np.mean,
        lambda x: np.quantile(x, 0.3),
        lambda x: stats.trim_mean(np.ravel(x), 0.3),
    ]
    for size in (2, 3, 5, 9):
        inputs = {f"x{i}": dk.Normal(6, std=1) for i in range(size)}
        for statistic in statistics * 4:
            mixed = rng.choice(list(inputs), rng.integers(1, size), replace=False)

            def model(statistic=statistic, mixed=mixed, **x):
                return statistic([x[name] for name in mixed]) - np.mean(
                    [x[k] for k in x if k not in mixed], 0
                )

            with pytest.raises(ValueError, match="depends on the others"):
                dk.form(model, inputs, threshold=-3)


def test_with_nothing_swept_a_model_gets_flat_arrays():
    def with_a_table(r, s):
        table = pd.DataFrame({"r": r, "s": s})
        return table["r"] - table["s"]

    for method in (dk.monte_carlo, dk.form, dk.sorm, dk.importance_sampling):
        assert method(with_a_table, R_S, threshold=[0, 2]).beta == pytest.approx([2**0.5, 0], abs=0.02)
    rng = np.random.default_rng(0)
    noisy = dk.monte_carlo(lambda x: x + rng.normal(0, 1, len(x)), {"x": dk.Normal(2, std=1)})
    assert noisy.pf == pytest.approx(stats.norm.sf(2**0.5), abs=0.001)


def test_a_model_that_was_written_for_rows_still_gets_them():
    for model in (lambda r, s: r[0] - s[0], lambda r, s: r - s + np.zeros(r.shape[1])):
        assert dk.monte_carlo(model, R_S, samples=2**14, quasi=True).beta == pytest.approx(2**0.5, abs=0.02)


def test_one_noise_for_all_samples_is_refused():
    rng = np.random.default_rng(0)
    with pytest.raises(ValueError, match="one random number"):
        dk.monte_carlo(lambda r, s: r - s + rng.normal(), R_S)
    with pytest.raises(ValueError, match="one random number"):
        dk.monte_carlo(lambda r, s, k: r - s + k + rng.normal(0, 1, len(r)), R_S | {"k": [0, 1]})


def by_solve_ivp(k):
    return integrate.solve_ivp(lambda t, y: -k * y, (0, 1), np.ones_like(k)).y[:, -1]


def by_steps(k):
    steps = int(200 * k.max()) + 1
    return (1 - k / steps) ** steps


def by_iteration(k):
    y = np.ones_like(k)
    while np.abs(change := (np.exp(-k) - y) / 2).max() > 1e-3:
        y = y + change
    return y


@pytest.mark.parametrize("decay", [by_solve_ivp, by_steps, by_iteration])
def test_a_solvers_own_error_is_no_slip(decay):
    found = dk.monte_carlo(
        decay, {"k": dk.Normal(1, std=0.2)}, threshold=np.exp(-1.3), samples=2**13, quasi=True
    )
    assert found.beta == pytest.approx(1.5, abs=0.05)


def test_a_refusal_says_how_to_overrule_it():
    def centred(r, s):
        return r - (s - s.mean()) - 2

    with pytest.raises(ValueError, match="element_wise = True"):
        dk.monte_carlo(centred, R_S)
    centred.element_wise = True
    assert dk.monte_carlo(centred, R_S).beta == pytest.approx(2**0.5, abs=0.01)


def test_a_reduction_over_a_sweep_is_refused():
    with pytest.raises(ValueError, match="depends on the others"):
        dk.monte_carlo(lambda r, s, k: r - s - np.max(k), R_S | {"k": [0, 1]})


@pytest.mark.parametrize("seeded", [False, True])
def test_a_model_may_draw_its_own_noise(seeded):
    rng = np.random.default_rng(1)

    def noisy(r, s, k):
        source = np.random.default_rng(1) if seeded else rng
        return r - s + source.normal(0, 2**0.5, np.broadcast(r, k).shape)

    assert dk.monte_carlo(noisy, R_S | {"k": [0, 0]}, samples=30_000).beta == pytest.approx([1, 1], abs=0.04)


@pytest.mark.parametrize("method", [dk.monte_carlo, dk.form, dk.importance_sampling])
def test_changing_an_input_in_place_harms_nothing(method):
    def model(r, s, extra, factor):
        extra -= 1
        r -= 1
        return factor * (r + extra - s)

    extra = np.array([[1.0], [2.0]])
    beta = method(model, R_S | {"extra": extra, "factor": [1, 2]}).beta
    assert beta == pytest.approx(np.array([[1, 1], [2, 2]]) / 2**0.5, abs=0.02) and extra[0] == 1


@pytest.mark.parametrize("method", list(METHODS)[:5])
def test_a_life_without_a_threshold_warns_and_a_margin_does_not(method):
    with pytest.warns(UserWarning) as caught:
        METHODS[method](
            lambda r, s: (r / s) ** 2, {"r": dk.LogNormal(4, cov=0.2), "s": dk.LogNormal(1, cov=0.2)}
        )
    assert "threshold=50" in str(caught[0].message)
    METHODS[method](margin, R_S)


def test_a_very_safe_margin_is_no_life_but_a_packaged_life_is():
    assert dk.form(margin, R_S | {"r": dk.Normal(14, std=1)}).beta == pytest.approx(12 / 2**0.5)
    with pytest.warns(UserWarning, match="looks like a life"):
        dk.monte_carlo(lnec.service_life, INPUTS, samples=100)


def test_sobol_says_when_its_indices_mean_nothing_and_its_errors_hold():
    portland = fib.chloride_inputs(diffusivity_m2_s=5e-12, binder="portland", cover_mm=50, surface=3)
    with pytest.warns(UserWarning, match="cannot be trusted.*threshold"):
        dk.sobol(fib.chloride_initiation, portland)
    with pytest.warns(UserWarning, match="cannot be trusted"):
        dk.sobol(margin, R_S, threshold=-3)
    table = dk.sobol(lambda r, s: 2 * r - s, R_S, errors=True, samples=2**10)
    for name in ("first_order", "total"):
        assert (
            np.all(np.abs(table[name] - [0.8, 0.2]) < table[f"{name}_se"])
            and table[f"{name}_se"].max() < 0.06
        )


@pytest.mark.parametrize("method", [dk.form, dk.sorm])
def test_a_discrete_input_warns(method):
    inputs = {"r": dk.Normal(8, std=1), "s": dk.Normal(2, std=1), "c": stats.bernoulli(0.05)}
    with pytest.warns(UserWarning) as caught:
        method(lambda r, s, c: r - s - 4 * c, inputs)
    assert "c can take only separate values" in str(caught[0].message)


def test_rp63_is_not_given_as_zero_in_silence():
    def rp63(x0, **others):
        return 0.1 * sum(x**2 for x in others.values()) - x0 - 4.5

    with pytest.warns(UserWarning, match="cannot be trusted"):
        found = dk.importance_sampling(rp63, {f"x{i}": dk.Normal(0, std=1) for i in range(100)})
    assert found.interval[0] <= 3.77e-4 <= found.interval[1]


def test_a_range_that_turns_is_described_as_it_is():
    inputs = {"r": 0.0, "s": dk.Normal(0, std=1)}
    with pytest.warns(UserWarning, match="at both ends, but not at"):
        assert np.isnan(dk.required_value(lambda r, s: (r - 5) ** 2 - s, inputs, "r", threshold=0, **SEARCH))


def test_scipy_distributions_stay_within_their_support():
    law = stats.truncnorm(-1 / 0.3, np.inf, loc=2087, scale=0.3 * 2087)
    variable = dk.correlate({"a": law, "b": law}, {("a", "b"): 0.1})["a"]
    assert (
        variable._from_standard(np.linspace(-12, -7, 50), *variable._parameters()).min() >= law.support()[0]
    )


def test_scipys_newer_distributions_and_a_generator_work():
    inputs = {"r": stats.Normal(mu=np.array([4.0, 5]), sigma=1), "s": stats.Normal(mu=2, sigma=1)}
    exact = np.array([2, 3]) / 2**0.5
    assert dk.form(margin, inputs).beta == pytest.approx(exact, abs=1e-4)
    runs = [dk.monte_carlo(margin, inputs, samples=100_000, seed=np.random.default_rng(3)).beta for _ in "ab"]
    assert runs[0] == pytest.approx(exact, abs=0.03) and list(runs[0]) == list(runs[1])
    with pytest.raises(ValueError, match="seed"):
        dk.sample(margin, R_S, seed="x")


def test_measurements_are_a_variable_and_a_bare_list_of_them_gets_a_hint():
    covers = np.random.default_rng(0).permutation(np.arange(21.0, 61))
    with pytest.warns(UserWarning, match="Empirical"):
        dk.monte_carlo(margin, R_S | {"r": covers}, threshold=25, samples=100)
    exact = stats.norm.cdf(27 - covers).mean()
    for method in (dk.monte_carlo, dk.importance_sampling):
        assert method(margin, R_S | {"r": dk.Empirical(covers)}, threshold=25).pf == pytest.approx(
            exact, rel=0.03
        )


@pytest.mark.parametrize("quasi", [False, True])
def test_sampling_needs_no_thread(monkeypatch, quasi):
    def refuse(self):
        raise RuntimeError("can't start new thread")

    with_thread = dk.monte_carlo(margin, R_S, samples=100_000, quasi=quasi).pf
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert dk.monte_carlo(margin, R_S, samples=100_000, quasi=quasi).pf == with_thread


DEPTH = AIR | {"inverse_resistance": dk.LogNormal(3000, cov=0.3)}
BY_AGE = dict(beta=1, threshold=20, between=(5, 500), **QUICK)


@pytest.mark.parametrize(
    "method",
    [
        lambda model: dk.design_life(model, DEPTH, beta=1.3, **QUICK),
        lambda model: dk.monte_carlo(model, DEPTH, threshold=30, **QUICK),
        lambda model: dk.form(model, DEPTH, threshold=30),
        lambda model: dk.sorm(model, DEPTH, threshold=20),
        lambda model: dk.importance_sampling(model, DEPTH, threshold=20),
        lambda model: dk.required_value(model, DEPTH, "age_years", **BY_AGE),
        lambda model: display.sweep(model, DEPTH, threshold=50, age_years=display.Slider("Age", 50, 5, 90)),
    ],
)
def test_a_depth_where_a_life_or_a_margin_belongs_warns(method):
    for model in (fib.carbonation_depth, functools.partial(fib.carbonation_depth, curing_days=3)):
        with pytest.warns(UserWarning, match=r"return cover_mm - carbonation_depth\(\*\*others\)"):
            method(model)


def test_the_margin_that_a_warning_shows_runs_and_is_quiet():
    inputs = PROFILE | {"surface": dk.Normal(3, std=0.3)}
    with pytest.warns(UserWarning) as caught:
        dk.form(chloride.concentration, inputs, threshold=0.9)
    names = {"concentration": chloride.concentration}
    exec(re.search("`(.*)`", str(caught[0].message))[1], names)
    share = chloride.concentration(**PROFILE) / 3
    assert dk.form(names["margin"], inputs | {"critical": 1.2}).beta == pytest.approx((1.2 / share - 3) / 0.3)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "name", ["cover_minus_depth", "life_with_section_loss", "spare_depth", "years_in_hand"]
)
def test_a_sample_of_depths_is_quiet_and_so_is_a_margin_of_any_name(name):
    def margin(**others):
        return 30 - fib.carbonation_depth(**others)

    margin.__name__ = name
    assert dk.form(margin, DEPTH).beta > 0
    assert dk.sample(fib.carbonation_depth, DEPTH, samples=9).min() > 0
