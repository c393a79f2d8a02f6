import numpy as np
import pytest
from scipy import special, stats

import durabilitykit as dk
from durabilitykit import display

R_S = {"r": dk.Normal(10, std=2), "s": dk.Normal(5, std=1)}
WALL = {"c": dk.LogNormal(40, cov=0.25), "k": dk.LogNormal(5, cov=0.3)}


def margin(r, s):
    return r - s


def life(c, k):
    return (c / k) ** 2


def of_r(values, std=1):
    return dk.measured(lambda r: r, values, std=std)


@pytest.fixture(scope="module")
def sound():
    return dk.update(WALL, dk.survived(life, threshold=25))


def test_normal_readings_give_the_conjugate_posterior():
    known = dk.update(R_S, of_r([8.1, 9.0, 8.4]))
    assert (known["r"].mean, known["r"].std) == pytest.approx((8.615385, 0.5547), abs=0.02)
    assert known["s"] is R_S["s"]
    assert dk.monte_carlo(margin, known, threshold=0).beta == pytest.approx(3.16156, abs=0.05)


def test_relative_readings_at_their_own_ages():
    ages, depths = np.array([4, 9, 25]), np.array([9, 11, 21])
    known = dk.update(WALL, dk.measured(lambda k, age: k * age**0.5, depths, cov=0.2, age=ages))
    prior, error = np.log1p(0.3**2), np.log1p(0.2**2)
    variance = 1 / (1 / prior + 3 / error)
    mean = variance * (
        (np.log(5) - prior / 2) / prior + np.sum(np.log(depths / ages**0.5) + error / 2) / error
    )
    assert known["k"].mean == pytest.approx(np.exp(mean + variance / 2), rel=0.005)


def test_survival_conditions_the_life_and_keeps_the_inputs_joint(sound):
    found = dk.monte_carlo(life, sound | {}, threshold=[25, 30, 50, 100], samples=2**17, quasi=True)
    assert found.pf[0] == 0
    assert found.pf[1:] == pytest.approx([0.055275, 0.287090, 0.674743], abs=0.015)
    assert dk.design_life(life, sound, beta=-special.ndtri(0.28709)) == pytest.approx(50, rel=0.04)


def test_a_failure_rarer_than_one_particle():
    with pytest.warns(UserWarning, match="conflicts"):
        known = dk.update(R_S, dk.failed(lambda r: r, threshold=0))
    assert known["r"].mean == pytest.approx(stats.truncnorm(-np.inf, -5, 10, 2).mean(), abs=0.03)


def test_readings_far_out_in_the_prior():
    with pytest.warns(UserWarning, match="conflicts"):
        known = dk.update(R_S, of_r([30]))
    assert (known["r"].mean, known["r"].std) == pytest.approx((26, 0.8**0.5), abs=0.04)


def test_evidence_reaches_a_correlated_input():
    known = dk.update(dk.correlate(R_S, {("r", "s"): 0.8}), of_r([8]))
    assert known["s"].mean == pytest.approx(5 + 0.8 * 2 / 5 * (8 - 10), abs=0.03)


def test_two_updates_are_one_and_readings_count_once():
    first = of_r([8.1, 9.0])
    known = dk.update(dk.update(R_S, first), of_r([8.4]))
    assert (known["r"].mean, known["r"].std) == pytest.approx((8.615385, 0.5547), abs=0.02)
    with pytest.raises(ValueError, match="twice"):
        dk.update(known, first)


def test_intervals_and_effective_samples_allow_for_the_particles():
    covered, errors = [], []
    for seed in range(80):
        known = dk.update({"r": R_S["r"]}, of_r([8.1, 9.0, 8.4]), samples=1000, seed=seed)
        low, high = dk.monte_carlo(lambda r: r, known, threshold=8, samples=30_000).interval
        covered.append(low <= special.ndtr((8 - 8.615385) / 0.5547) <= high)
        errors.append((known["r"].mean - 8.615385) / 0.5547 * known.effective_samples**0.5)
    assert np.mean(covered) >= 0.88
    assert 0.6 < np.sqrt(np.mean(np.square(errors))) < 1.3


def test_design_questions(sound):
    beta = -special.ndtri(0.28709)
    factor = dk.required_value(
        lambda c, k, f: f * life(c, k), sound | {"f": 1}, "f", beta=beta, threshold=100, between=(1, 4)
    )
    assert factor == pytest.approx(2, rel=0.04)
    cover = dk.required_value(life, sound, "c", beta=beta, threshold=200, between=(20, 200))
    assert cover == pytest.approx(2 * sound["c"].mean, rel=0.02)
    with pytest.warns(UserWarning, match="raise samples in update"):
        dk.design_life(life, sound, beta=3.8)


def test_pictures(sound):
    labels = display.plot(sound).axes[0].get_legend_handles_labels()[1]
    assert labels == ["prior", "posterior"]
    assert "Effective sample size" in sound._repr_html_()
    explorer = display.sweep(life, sound, threshold=50, beta=0.5619, c=display.Slider("c", 42, 20, 80))
    assert "Design life at β = 0.562" in repr(explorer)


@pytest.mark.parametrize("method", [dk.form, dk.sorm, dk.importance_sampling, dk.sobol])
def test_methods_that_need_a_density_say_so(method, sound):
    with pytest.raises(ValueError, match="cannot take updated inputs"):
        method(life, sound, threshold=50)


@pytest.mark.parametrize("values", [[22.0], [7, 13, 7, 13]])
def test_conflict_warns(values):
    with pytest.warns(UserWarning, match="conflicts"):
        dk.update(R_S, of_r(values, std=0.5))


def test_collapse_warns():
    with pytest.warns(UserWarning, match="collapsed"):
        dk.update(R_S, dk.measured(lambda r, s: r * s, [50], std=1e-4), samples=300)


@pytest.mark.parametrize(
    "attempt, words",
    [
        (
            lambda: dk.update(WALL, dk.survived(life, threshold=30), dk.failed(life, threshold=20)),
            "impossible",
        ),
        (lambda: dk.update(WALL, dk.failed(life, threshold=-1)), "impossible"),
        (lambda: dk.update(WALL, dk.measured(lambda c: -c, [3], cov=0.1)), "impossible"),
        (lambda: dk.update(WALL, of_r([1])), "cannot run"),
        (lambda: dk.update(R_S | {"s": [1, 2]}, dk.survived(margin, threshold=0)), "one case"),
        (lambda: dk.update(R_S, dk.survived(lambda r, s: r - np.mean(s), threshold=0)), "one by one"),
        (lambda: dk.update(R_S), "then evidence"),
        (lambda: dk.measured(life, [1, 2], std=1, c=[1, 2, 3]), "2 readings"),
        (lambda: dk.measured(life, [0, 2], cov=0.1), "positive"),
        (lambda: dk.measured(life, [1]), "exactly one"),
    ],
)
def test_refusals(attempt, words):
    with pytest.raises(ValueError, match=words):
        attempt()


def test_updated_inputs_are_not_changed_behind_the_evidence(sound):
    with pytest.raises(ValueError, match="c changed"):
        dk.update(sound | {"c": 40}, dk.survived(life, threshold=30))
    with pytest.raises(ValueError, match="before updating"):
        dk.correlate(sound, {("c", "k"): 0.5})
