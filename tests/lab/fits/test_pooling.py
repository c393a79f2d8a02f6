import dataclasses

import numpy as np
import pytest
from scipy import special, stats

import durabilitykit as dk
from durabilitykit import chloride, display, lab

DEPTH = np.arange(5, 45, 5)
CORE = lab.fit_chloride_profile(depth_mm=DEPTH, chloride=3 * special.erfc(DEPTH / 30), age_years=10)
REST = {"cover_mm": 50, "ageing": 0.3, "critical": 0.6}


def pooled(log_diffusivities, log_surfaces):
    pairs = zip(1e-12 * np.exp(log_diffusivities), 3 * np.exp(log_surfaces), strict=True)
    return lab.pooled_inputs([dataclasses.replace(CORE, diffusivity_m2_s=d, surface=s) for d, s in pairs])


def logs(inputs, name, samples=2**10):
    scale = {"diffusivity_m2_s": 1e-12, "surface": 3}[name]
    return np.log(dk.sample(lambda **x: x[name], inputs, samples=samples, quasi=True) / scale)


@pytest.mark.parametrize("cores", [3, 6])
@pytest.mark.parametrize("spread", [0.2, 0.8])
def test_a_band_holds_nine_in_ten_spots_of_synthetic_structures(cores, spread):
    rng, held = np.random.default_rng(0), []
    for _ in range(150):
        inputs = pooled(rng.normal(0, spread, cores), rng.normal(0, 0.3, cores))
        band = np.percentile(logs(inputs, "diffusivity_m2_s"), [5, 95])
        held.append(np.diff(special.ndtr(band / spread)))
    assert np.mean(held) == pytest.approx(0.9, abs=0.045)  # three standard errors


def test_well_inside_the_priors_limits_it_is_students_t():
    values = np.array([-0.3, -0.1, 0, 0.1, 0.2, 0.4])
    law = stats.t(5, values.mean(), values.std(ddof=1) * np.sqrt(7 / 6))
    found = logs(pooled(values, values), "diffusivity_m2_s", 2**15)
    assert np.percentile(found, [1, 50, 95]) == pytest.approx(law.ppf([0.01, 0.5, 0.95]), abs=0.01)


def test_the_correlation_is_carried_and_shrunk_where_cores_are_few():
    def carried(cores):
        x = np.linspace(-0.3, 0.3, cores)
        other = x**2 - np.mean(x**2)  # uncorrelated with x, so the cores' own correlation is 0.8
        inputs = pooled(x, 0.8 * x + 0.6 * other * x.std() / other.std())
        return stats.spearmanr(logs(inputs, "diffusivity_m2_s"), logs(inputs, "surface"))[0]

    assert 0.1 < carried(3) < 0.5
    assert carried(100) == pytest.approx(6 / np.pi * np.arcsin(0.4), abs=0.02)


@pytest.mark.parametrize("values", [[-3, 0, 3], [0, 0, 0]])
def test_wild_or_equal_cores_stay_within_the_models_range(values):
    inputs = pooled(np.array(values), np.array(values) / 3) | REST
    assert (dk.sample(chloride.initiation, inputs, samples=200_000) > 0).all()


def test_pooled_inputs_go_into_the_other_methods():
    inputs = pooled([-0.5, 0, 0.1, 0.4, -0.2], [0.1, -0.2, 0.2, 0, 0.1]) | REST
    counted = dk.monte_carlo(chloride.initiation, inputs, threshold=12, samples=2**16, quasi=True)
    assert dk.form(chloride.initiation, inputs, threshold=12).beta == pytest.approx(counted.beta, abs=0.1)
    with pytest.warns(UserWarning, match="not independent"):
        shares = dk.sobol(chloride.initiation, inputs, threshold=20)
    assert shares["total"].idxmax() == "diffusivity_m2_s"


def test_a_slider_and_a_search_move_the_typical_core():
    inputs = pooled([-0.7, 0, 0.7], [0.1, 0, -0.1]) | REST
    life = dk.design_life(chloride.initiation, inputs, beta=1, samples=2**14, quasi=True)
    assert inputs["diffusivity_m2_s"].mean > 1.5e-12  # the middle core has 1e-12
    slider = display.Slider("D (m²/s)", 1e-12, 0.5e-12, 3e-12, 0.1e-12)
    explorer = display.sweep(chloride.initiation, inputs, threshold=20, beta=1, diffusivity_m2_s=slider)
    shown = explorer.to_frame().set_index("curve").loc["present design life", "y"]
    assert shown == pytest.approx(life, rel=0.01)
    search = {"beta": 1, "threshold": life, "between": (1e-13, 1e-11), "samples": 2**14, "quasi": True}
    found = dk.required_value(chloride.initiation, inputs, "diffusivity_m2_s", **search)
    assert found == pytest.approx(1e-12, rel=0.01, abs=0)


def test_few_cores_have_no_variance_to_correlate_and_many_have():
    cover = {"cover_mm": dk.LogNormal(50, cov=0.2)}
    with pytest.raises(ValueError, match="diffusivity_m2_s has no variance"):
        dk.correlate(pooled([-0.4, 0, 0.4], [0, 0.1, 0]) | cover, {("cover_mm", "diffusivity_m2_s"): 0.05})
    many = np.linspace(-0.4, 0.4, 12)
    dk.correlate(pooled(many, many**2) | cover, {("cover_mm", "diffusivity_m2_s"): 0.3})


def test_a_fits_correlation_survives_renaming():
    inputs = pooled(np.linspace(-1, 1, 9), np.linspace(-0.3, 0.3, 9))
    renamed = {"d": inputs["diffusivity_m2_s"], "c": inputs["surface"]}
    draws = [dk.sample(model, renamed, samples=2000) for model in (lambda d, c: d, lambda d, c: c)]
    assert stats.spearmanr(*draws)[0] > 0.9
