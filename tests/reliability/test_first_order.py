import numpy as np
import pytest
from example import FORM_BETA, INPUTS, R_S, margin
from scipy import optimize, stats

import durabilitykit as dk
from durabilitykit import chloride, lnec


def test_the_example_including_the_kink():
    result = dk.form(lnec.service_life, INPUTS, threshold=list(FORM_BETA))
    assert result.beta == pytest.approx(list(FORM_BETA.values()), abs=6e-4)
    assert result.design_point["rc65"][0] < 0.5
    assert lnec.service_life(**INPUTS | result.design_point) == pytest.approx(list(FORM_BETA), rel=1e-4)
    assert sum(a**2 for a in result.alpha.values()) == pytest.approx(1)


def test_a_dense_curve_converges_and_falls():
    result = dk.form(lnec.service_life, INPUTS, threshold=np.geomspace(0.5, 500, 150))
    assert result.converged.all() and np.all(np.diff(result.beta) < 0)


def test_a_plane_is_exact_with_signs_and_scalars():
    result = dk.form(margin, R_S)
    assert result.converged is True
    assert (result.beta, result.pf) == pytest.approx((2**0.5, 0.0786496))
    assert result.design_point == pytest.approx({"r": 3, "s": 3})
    assert result.alpha == pytest.approx({"r": 0.5**0.5, "s": -(0.5**0.5)})
    sweep = dk.form(margin, R_S, threshold=[2, 4])  # the median on the limit, then past it
    assert sweep.beta == pytest.approx([0, -(2**0.5)], abs=1e-5)
    assert sweep.alpha["r"] == pytest.approx(0.5**0.5, abs=1e-4)
    assert list(sweep.to_frame()["threshold"]) == [2, 4]


@pytest.mark.parametrize("scale", [1e-12, 1, 1e5])
@pytest.mark.parametrize("limit", [0, 0.5])
def test_scale_and_ignored_inputs_change_nothing(scale, limit):
    inputs = {
        "r": dk.Normal(4 * scale, cov=0.25),
        "s": stats.norm(2 * scale, scale),
        "idle": dk.LogNormal(1e5, cov=1),
    }
    result = dk.form(lambda r, s, idle: r - s, inputs, threshold=limit * scale)
    assert result.beta == pytest.approx((2 - limit) / 2**0.5, abs=1e-5)
    assert result.alpha["idle"] == 0


@pytest.mark.parametrize("law", [stats.gumbel_r(10, 2), stats.weibull_min(2, scale=9), stats.uniform(1, 20)])
def test_one_frozen_variable_is_exact(law):
    pf = np.array([1e-4, 0.1, 0.9])
    assert dk.form(lambda x: x, {"x": law}, threshold=law.ppf(pf)).pf == pytest.approx(pf, rel=1e-3)


def test_products_of_lognormals_match_the_closed_form():
    rng = np.random.default_rng(1)
    for _ in range(20):
        mean, cov, power = 10 ** rng.uniform(-6, 4, 4), rng.uniform(0.05, 1, 4), rng.uniform(-2, 2, 4)
        variance, beta = np.log1p(cov**2), rng.uniform(-4, 7, 5)
        limit = np.exp(power @ (np.log(mean) - variance / 2) - beta * np.sqrt(power**2 @ variance))
        inputs = {f"x{i}": dk.LogNormal(mean[i], cov=cov[i]) for i in range(4)}

        def product(power=power, **x):
            return np.prod([x[f"x{i}"] ** power[i] for i in range(4)], axis=0)

        assert dk.form(product, inputs, threshold=limit).beta == pytest.approx(beta, abs=1e-4)


def test_a_design_point_exactly_on_a_clip():
    inputs = {"r": dk.Normal(1, std=1, clip=(0, None)), "s": dk.Normal(-3, std=1)}
    result = dk.form(margin, inputs)  # r stops at u = −1, so s must rise by 3
    assert result.beta == pytest.approx(10**0.5, abs=1e-4)
    assert dk.form(lambda r: r, {"r": inputs["r"]}, threshold=0).beta == pytest.approx(1, abs=1e-3)


def test_a_life_that_jumps_to_zero_on_a_clip():
    inputs = {"cover_mm": dk.Normal(80, cov=0.1), "diffusivity_m2_s": 2e-12, "ageing": 0.5, "surface": 2}
    inputs["critical"] = dk.Normal(0.48, std=0.15, clip=(0, None))
    assert dk.form(chloride.initiation, inputs, threshold=[1, 5]).beta == pytest.approx(0.48 / 0.15)


def test_the_nearer_of_two_modes_wins_over_the_one_seen_from_the_origin():
    inputs = {"x": dk.Normal(0, std=1), "y": dk.Normal(0, std=1)}
    assert dk.form(lambda x, y: np.minimum(4 - x, 10 * (2 - y)), inputs).beta == pytest.approx(2, abs=1e-4)


def test_an_infinite_life_at_the_medians():
    fixed = {"cover_mm": 30, "diffusivity_m2_s": 1e-11, "ageing": 0.2, "critical": 0.6}
    needed = optimize.brentq(lambda s: chloride.initiation(**fixed, surface=s) - 50, 0.61, 5)
    result = dk.form(
        chloride.initiation, fixed | {"surface": dk.Normal(0.5, std=0.2, clip=(0, None))}, threshold=50
    )
    assert result.beta == pytest.approx((needed - 0.5) / 0.2, abs=1e-4)


def test_an_unreachable_limit_is_nan_at_that_point_alone():
    with pytest.warns(UserWarning, match="did not converge at 1 of 2"):
        result = dk.form(lambda x: x, {"x": dk.Beta(0.5, std=0.1, lower=0, upper=1)}, threshold=[-1, 0.5])
    assert list(result.converged) == [False, True]
    assert np.isnan([result.beta[0], result.pf[0], result.alpha["x"][0], result.design_point["x"][0]]).all()
    assert result.beta[1] == pytest.approx(0, abs=1e-6)


def test_a_trial_step_may_leave_the_models_range_but_the_answer_may_not():
    inputs = {"x": dk.Normal(1, std=0.5)}
    assert dk.form(lambda x: np.sqrt(x) - 0.1, inputs).beta == pytest.approx(1.98, abs=1e-4)
    with pytest.raises(ValueError, match="NaN"):
        dk.form(lambda x: np.sqrt(x) + 0.1, inputs)


def test_form_needs_a_random_variable():
    with pytest.raises(ValueError, match="random variable"):
        dk.form(margin, {"r": 2, "s": 1})
