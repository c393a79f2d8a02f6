import numpy as np
import pandas as pd
import pytest
from example import QUICK
from running import NO_WARNINGS
from scipy import optimize, special

import durabilitykit as dk
from durabilitykit import chloride, lab

DEPTH = np.array([2.5, 7.5, 12.5, 17.5, 25, 35, 50])


def profile(depth, surface=3.0, d=1.0, years=10):
    return 0.1 + (surface - 0.1) * special.erfc(depth / (2 * np.sqrt(d * 31.5576 * years)))


def fit(content, **options):
    return lab.fit_chloride_profile(
        **{"depth_mm": DEPTH, "chloride": content, "age_years": 10, "initial": 0.1} | options
    )


@pytest.mark.parametrize("d", [0.05, 1, 30])
def test_an_exact_profile_is_recovered_past_a_washed_out_skin(d):
    found = fit(profile(DEPTH, d=d) * np.where(DEPTH < 5, 0.5, 1), skip_outer_mm=5)
    assert (found.diffusivity_m2_s * 1e12, found.surface) == pytest.approx((d, 3), rel=1e-5)


def test_estimates_and_errors_match_a_general_solver():
    content = profile(DEPTH) + np.random.default_rng(0).normal(0, 0.05, 7)
    best, covariance = optimize.curve_fit(profile, DEPTH, content, (3, 1))
    found = fit(content)
    assert (found.surface, found.diffusivity_m2_s * 1e12) == pytest.approx(best, rel=1e-4)
    assert (found.surface_se, found.diffusivity_se * 1e12) == pytest.approx(
        np.diag(covariance) ** 0.5, rel=1e-3
    )
    assert found.residuals == pytest.approx(content - profile(DEPTH, *best), abs=1e-4)


@pytest.mark.parametrize("ageing", [0, 0.5])
def test_a_cores_diffusivity_belongs_to_the_cores_age(ageing):
    inputs = fit(profile(DEPTH)).inputs() | {"cover_mm": 30, "critical": profile(30), "ageing": ageing}
    assert dk.sample(chloride.initiation, inputs, samples=10) == pytest.approx(10, rel=1e-4)


def test_one_cores_inputs_carry_the_fits_covariance():
    content = profile(DEPTH) + np.random.default_rng(0).normal(0, 0.05, 7)
    covariance = optimize.curve_fit(profile, DEPTH, content, (3, 1))[1]
    inputs = fit(content).inputs()
    draws = [dk.sample(lambda name=name, **x: x[name], inputs) for name in ("surface", "diffusivity_m2_s")]
    assert np.cov(draws[0], draws[1] * 1e12) == pytest.approx(covariance, rel=0.03)


def test_cores_of_two_ages_are_not_pooled():
    with pytest.raises(ValueError, match="one age"):
        lab.pooled_inputs([fit(profile(DEPTH)), fit(profile(DEPTH)), fit(profile(DEPTH), age_years=5)])


def test_ageing():
    found = lab.fit_ageing(age_years=[1, 4, 16], diffusivity_m2_s=[4e-12, 2e-12, 1e-12])
    assert found.inputs()["ageing"].mean == pytest.approx(0.5)


@pytest.mark.filterwarnings("ignore:the readings run to 4 years")
def test_carbonation_goes_through_the_origin():
    found = lab.fit_carbonation(time_years=[1, 4], depth_mm=[40, 55])
    assert (found.rate, found.rate_se) == pytest.approx((30, 5))  # residuals 10 and −5, one degree of freedom
    assert found.rc65(co2_percent=5) == pytest.approx((200, 200 / 3))
    assert found.rate_at(co2_percent=0.05, test_co2_percent=5) == pytest.approx(3)
    assert found.inputs(co2_percent=5, cov=0)["rc65"].std == pytest.approx(200 / 3)
    with pytest.raises(ValueError, match="accelerated"):
        found.rc65(co2_percent=0.04)


def test_cover():
    found = lab.fit_cover(cover_mm=np.random.default_rng(0).normal(50, 5, 10_000))
    assert (found.mean_mm, found.std_mm) == pytest.approx((50, 5), abs=0.15)
    assert (found.mean_se, found.std_se) == pytest.approx((0.05, 0.05 / 2**0.5), rel=0.05)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: fit(profile(DEPTH), skip_outer_mm=30), "too few"),
        (lambda: fit(np.ones(7)), "flat or rising"),
        (lambda: fit(profile(DEPTH)[::-1]), "flat or rising"),
        (lambda: fit([2, 1.2, 2.1, 1.1, 1.9, 1.2, 1.5]), "flat within its scatter"),
        (lambda: fit(profile(DEPTH, d=1e4)), "upper bound"),
        (lambda: fit([3] + [0.1] * 6), "lower bound"),
        (lambda: fit(profile(DEPTH), initial=5), "no chloride"),
        (lambda: fit([3, 2]), "equal length"),
        (lambda: fit([np.nan] * 7), "chloride = nan"),
        (lambda: fit(profile(DEPTH), age_years=[5, 10]), "one specimen"),
        (lambda: lab.fit_ageing(age_years=[1, 2], diffusivity_m2_s=[2e-12, 1e-12]), "too few"),
        (lambda: lab.fit_ageing(age_years=[1, 2, 3], diffusivity_m2_s=[1e-12, 2e-12, 3e-12]), "outside"),
        (lambda: lab.fit_carbonation(time_years=[0, 1], depth_mm=[0, 3]), "too few"),
        (lambda: lab.fit_carbonation(time_years=[1, 2], depth_mm=[0, 0]), "bound"),
        (lambda: lab.fit_carbonation(time_years=[1, 2, 3], depth_mm=[5, 4, 3]), "fall with time"),
        (lambda: lab.fit_cover(cover_mm=[40, 50]), "too few"),
        (lambda: lab.fit_cover(cover_mm=[40] * 9), "no scatter"),
    ],
)
def test_a_bad_fit_is_never_returned(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()


def test_chloride_units():
    mix = {"cement_kg_m3": 400, "density_kg_m3": 2400}
    assert lab.percent_of_cement(0.1, unit="% of concrete", **mix) == pytest.approx(0.6)
    assert lab.percent_of_cement(2.4, unit="kg/m³", **mix) == pytest.approx(0.6)
    with pytest.raises(ValueError, match="unit = None"):
        lab.percent_of_cement(0.1, unit=None, **mix)
    with pytest.raises(ValueError, match="cement_kg_m3"):
        lab.percent_of_cement(0.1, unit="% of concrete")


def test_the_ageing_fit_says_whether_it_used_its_prior():
    cores = {"age_years": np.exp([0, 1, 2]), "diffusivity_m2_s": 1e-11 * np.exp([0, -0.3, -0.8])}
    plain, usual = lab.fit_ageing(**cores, prior=False), lab.fit_ageing(**cores)
    # The residuals are -1/30, 2/30 and -1/30, with one degree of freedom; ln t has a sum of squares of 2.
    assert (plain.ageing, plain.ageing_se) == pytest.approx((0.4, np.sqrt(6 / 900 / 2)))
    assert usual.ageing == plain.ageing and usual.ageing_se > 3 * plain.ageing_se
    assert "prior=True" in repr(usual) and "prior=False leaves it out" in usual._repr_html_()
    table = lab.fit_ageing(pd.DataFrame(cores), prior=False)
    assert list(table.loc["all", ["ageing_se", "prior"]]) == [plain.ageing_se, False]


def test_an_immersion_test_counts_from_the_salt():
    depths, contents = (
        [0.5, 1.5, 2.5, 4, 6, 8, 10.5, 14],
        [0.831, 0.695, 0.568, 0.399, 0.229, 0.121, 0.054, 0.025],
    )
    fit = lab.fit_chloride_profile(depth_mm=depths, chloride=contents, age_years=35 / 365.25, initial=0.02)
    assert fit.diffusivity_m2_s == pytest.approx(4.26e-12, rel=0.005, abs=0)


def test_a_background_is_fitted_and_one_that_the_slices_head_for_is_not_missed():
    depths, contents = [5, 12, 20, 28, 36, 45, 55], [0.479, 0.385, 0.290, 0.214, 0.158, 0.118, 0.093]
    fit = lab.fit_chloride_profile(depth_mm=depths, chloride=contents, age_years=4, initial=None)
    assert (1e12 * fit.diffusivity_m2_s, fit.initial) == pytest.approx((2.8, 0.075), rel=0.01)
    with pytest.warns(UserWarning, match=r"give initial=0\.07"):
        lab.fit_chloride_profile(depth_mm=depths, chloride=contents, age_years=4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rule", ["limit", "half"])
def test_slices_below_the_detection_limit_are_bounds(rule):
    measured = "Depth (mm),Cl (% of concrete)\n5,0.31\n12,0.17\n20,0.06\n"
    frame = lab.read_chloride_profile(measured + "36,<0.02\n45,<0.02\n55,<0.02", censored=rule)
    fits = [lab.fit_chloride_profile(each, age_years=10) for each in (frame, frame.head(3))]
    assert fits[0].loc["10 y", "diffusivity_m2_s"] == fits[1].loc["10 y", "diffusivity_m2_s"]
    tight = lab.read_chloride_profile(
        measured + "22,<0.02\n45,<0.02", censored=rule
    )  # the curve passes above
    assert lab.fit_chloride_profile(tight, age_years=10).loc["10 y", "readings"] == 4
    steep = lab.read_chloride_profile(measured.replace("0.06", "<0.05") + "45,<0.05", censored=rule)
    assert lab.fit_chloride_profile(steep, age_years=10).loc["10 y", "readings"] == 3


def test_a_skin_and_a_washed_out_peak():
    depths = np.arange(2.5, 60, 5)
    contents = 2 * special.erfc(np.abs(depths - 12.5) / 25)  # it rises to 12.5 mm
    given = {"depth_mm": depths, "chloride": contents, "age_years": 10}
    fit = lab.fit_chloride_profile(**given, skin_mm=12.5)
    assert (fit.surface, fit.diffusivity_m2_s * 3.15576e13) == pytest.approx((2, 25**2 / 40))
    washed = lab.fit_chloride_profile(**given, skip_outer_mm=None)
    assert fit.inputs()["skin_mm"] == lab.pooled_inputs([fit] * 3)["skin_mm"] == 12.5
    assert len(washed.residuals) == 10 and "skin_mm" not in washed.inputs()
    with pytest.warns(UserWarning, match="skip_outer_mm=None"):
        lab.chloride_outlook(lab.fit_chloride_profile(pd.DataFrame(given)), 50)


@NO_WARNINGS
def test_a_fits_error_stays_in_proportion():
    fit = lab.fit_chloride_profile(
        depth_mm=[5, 10, 20, 30, 40], chloride=[2.6, 1.7, 1.1, 0.3, 0.2], age_years=10
    )
    sigma = np.sqrt(np.log1p((fit.diffusivity_se / fit.diffusivity_m2_s) ** 2))
    inputs = {"d": fit.inputs()["diffusivity_m2_s"]}
    search = dict(beta=2, threshold=0, between=(1e-15, 1e-12), **QUICK)
    found = dk.required_value(lambda d: 1e-13 - d, inputs, "d", **search)
    assert found * 1e13 == pytest.approx(np.exp(sigma**2 / 2 - 2 * sigma), rel=0.01)
