import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
import pytest
from example import INPUTS, R_S, TRUE_BETA, margin
from scipy import stats

import durabilitykit as dk
from durabilitykit import lnec


def test_the_example_curve_holds_the_reference_within_sampling_error():
    result = dk.monte_carlo(lnec.service_life, INPUTS, threshold=list(TRUE_BETA))
    pf = stats.norm.sf(list(TRUE_BETA.values()))
    assert np.all(np.abs(result.pf - pf) < 3.5 * np.sqrt(pf / result.samples))


def test_the_interval_is_clopper_pearsons():
    result = dk.monte_carlo(margin, R_S, samples=500)
    exact = stats.binomtest(round(result.pf * 500), 500).proportion_ci()
    assert result.interval == pytest.approx((exact.low, exact.high))


def test_a_scalar_threshold_gives_scalars():
    result = dk.monte_carlo(margin, R_S, samples=1e3)
    assert all(isinstance(x, float) for x in (result.pf, result.beta, *result.interval))


def test_pf_never_falls_with_time_even_from_few_samples():
    pf = dk.monte_carlo(lnec.service_life, INPUTS, threshold=np.linspace(1, 200, 999), samples=300).pf
    assert np.all(np.diff(pf) >= 0) and pf[-1] > pf[0]


def test_a_sweep_equals_its_single_runs():
    means, shifts, limits = np.array([3.0, 4, 5]), np.array([[0.0], [1]]), np.array([1.0, -1])[:, None, None]

    def run(mean, shift, limit):
        inputs = R_S | {"r": dk.Normal(mean, std=1), "shift": shift}
        return dk.monte_carlo(lambda r, s, shift: r - s + shift, inputs, threshold=limit, samples=40_000)

    whole = run(means, shifts, limits)
    assert whole.pf.shape == (2, 2, 3)
    for i, j, k in np.ndindex(2, 2, 3):
        assert whole.pf[i, j, k] == run(means[k], shifts[j, 0], limits[i, 0, 0]).pf
    frame = whole.to_frame().set_index(["threshold", "shift", "r"])
    assert frame.loc[(-1, 0, 5), "pf"] == whole.pf[1, 0, 2]


@pytest.mark.parametrize("kind", [list, tuple, np.array, pd.Series])
def test_any_sequence_is_swept(kind):
    pf = dk.monte_carlo(margin, R_S | {"s": kind([4, 3])}, samples=50_000).pf
    assert pf == pytest.approx([0.5, stats.norm.cdf(-1)], abs=0.01)


def test_draws_depend_on_the_seed_and_name_alone():
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    alone = dk.sample(lambda r: r, {"r": R_S["r"]}, samples=70_000)
    among = dk.sample(lambda r, s: r, {"s": R_S["s"], "r": R_S["r"]}, samples=100)
    assert np.array_equal(alone[:100], among)
    assert not np.array_equal(among, dk.sample(lambda r: r, {"r": R_S["r"]}, samples=100, seed=1))
    assert np.array_equal(state, np.random.get_state()[1])  # noqa: NPY002


def test_beta_keeps_its_sign_and_is_not_a_moment_ratio():
    inputs = {"x": dk.LogNormal(1, cov=1)}  # mean/std of x − 2 would give −1
    expected = stats.norm.isf(stats.lognorm(np.log(2) ** 0.5, scale=2**-0.5).cdf(2))
    assert dk.monte_carlo(lambda x: x - 2, inputs).beta == pytest.approx(expected, abs=0.01)


def test_no_failure_and_no_survivor_give_bounds():
    result = dk.monte_carlo(margin, R_S, threshold=[-50, 50], samples=1000)
    bound = 1 - 0.025 ** (1 / 1000)
    assert list(result.pf) == [0, 1] and list(result.beta) == [np.inf, -np.inf]
    assert np.array(result.interval) == pytest.approx(np.array([[0, 1 - bound], [bound, 1]]))
    assert list(result.to_frame()["beta_text"]) == ["> 2.68", "< -2.68"]
    assert "inf" not in repr(result)


@pytest.mark.parametrize("failures", [1, 2, 9, 10, 500, 990, 991, 999])
def test_a_few_failures_or_survivors_give_a_bound_too(failures):
    lives = np.sort(dk.sample(margin, R_S, samples=1000))
    text = dk.monte_carlo(margin, R_S, threshold=lives[failures - 1], samples=1000).beta_text
    low, high = stats.binomtest(failures, 1000).proportion_ci()
    expected = f"{stats.norm.isf(failures / 1000):z.2f}"
    if failures < 10:
        expected = f"> {stats.norm.isf(high):.2f}"
    if failures > 990:
        expected = f"< {stats.norm.isf(low):.2f}"
    assert text == expected


def test_a_tie_is_a_failure():
    inputs = {"x": dk.Normal(0, std=1, clip=(0, None))}
    assert dk.monte_carlo(lambda x: x, inputs, threshold=[0, -1], samples=10**4).pf == pytest.approx(
        [0.5, 0], abs=0.02
    )


@pytest.mark.parametrize("method", [dk.sample, dk.monte_carlo, dk.importance_sampling])
def test_nan_is_never_counted_or_dropped(method):
    with pytest.raises(ValueError, match=r"NaN at x = -.*clip"):
        method(lambda x: x**0.5 - 0.5, {"x": dk.Normal(1, std=0.5)})


def test_only_a_bad_draw_points_to_clip():
    with pytest.raises(ValueError, match=r"rc65 = -.*\(rc65\).*clip"):
        dk.monte_carlo(lnec.service_life, INPUTS | {"rc65": dk.Normal(68, cov=0.3)}, threshold=50)
    with pytest.raises(ValueError, match="XC9") as error:
        dk.monte_carlo(lnec.service_life, INPUTS | {"exposure": "XC9"})
    assert "clip" not in str(error.value)


@pytest.mark.parametrize(
    ("inputs", "options", "message"),
    [
        (R_S, {"samples": 0}, "samples = 0"),
        (R_S, {"samples": 2.5}, "whole number"),
        (R_S, {"threshold": np.nan}, "threshold = nan"),
        (R_S, {"threshold": []}, "empty"),
        ({"r": [1, 2], "s": [1, 2, 3]}, {}, r"r \(2,\), s \(3,\)"),
    ],
)
def test_bad_requests_are_refused(inputs, options, message):
    with pytest.raises(ValueError, match=message):
        dk.monte_carlo(margin, inputs, **options)


def test_memory_does_not_grow_with_the_sample_and_progress_shows(capsys):
    tracemalloc.start()
    dk.monte_carlo(margin, R_S, threshold=[0, 1], samples=5_000_000, progress=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8e6  # one variable's draws alone would take 40e6 bytes
    assert "samples" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "drawn", "mended"),
    [
        ("bar_mm", dk.Normal(8, std=3), dk.Normal(8, std=3, clip=(1, 100))),
        ("bar_mm", dk.Normal(8, std=3, clip=(0, None)), dk.Beta(8, std=3, lower=1, upper=100)),
        ("n", dk.LogNormal(0.2, cov=0.5), dk.Beta(0.2, std=0.1, lower=0, upper=0.5)),
        ("rc65", stats.norm(68, 30), dk.LogNormal(68, std=30)),
    ],
)
def test_the_advice_on_a_draw_out_of_range_works_at_the_first_try(name, drawn, mended):
    with pytest.raises(ValueError, match=rf"outside the range .*\({name}\).*both ends inside the range"):
        dk.monte_carlo(lnec.service_life, INPUTS | {name: drawn}, threshold=50, samples=10**4)
    assert 0 < dk.monte_carlo(lnec.service_life, INPUTS | {name: mended}, threshold=50, samples=10**4).pf < 1


@pytest.mark.parametrize("samples", [1e12, 2**40, 10**30])
@pytest.mark.parametrize(
    "method",
    [
        dk.sample,
        dk.monte_carlo,
        dk.importance_sampling,
        dk.sobol,
        partial(dk.design_life, beta=1),
        partial(dk.required_value, name="r", beta=1, between=(1, 9)),
        lambda model, inputs, samples: dk.update(inputs, dk.survived(model, threshold=0), samples=samples),
    ],
)
def test_an_absurd_number_of_samples_is_refused_at_once(method, samples):
    with pytest.raises(ValueError, match="samples = .* too long or too much memory; give at most"):
        method(margin, R_S, samples=samples)
