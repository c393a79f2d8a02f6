"""Work unlike the examples: the package gives the right number, or says why not."""

import functools
import inspect
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

import durabilitykit as dk
from durabilitykit import chloride, climate, corrosion, display, erc, eurocode, fib, lab, lnec

pytestmark = pytest.mark.filterwarnings("error", "ignore::DeprecationWarning:(matplotlib|pyparsing).*")
SEA = dict(cover_mm=50, diffusivity_m2_s=5e-12, ageing=0.4, surface=3, critical=0.6)
PROFILE = dict(depth_mm=30, age_years=20, diffusivity_m2_s=5e-12, ageing=0.4, surface=3)
AIR = dict(age_years=50, inverse_resistance=3000, humidity_percent=70)
MIX = dict(year=2100, scenario="RCP8.5", cement_kg_m3=300, water_cement=0.5)
QUICK = dict(samples=2**13, quasi=True)


# A scatter that follows its mean


def facade(mean):
    return fib.carbonation_inputs(inverse_resistance=mean, humidity_percent=70, cover_mm=dk.Normal(30, std=5))


@pytest.mark.parametrize("start", [500, 20_000])
def test_fibs_scatter_follows_a_search_and_a_slider(start):
    def life(mean):  # with the inputs built afresh
        return dk.design_life(fib.carbonation_initiation, facade(mean), beta=1.3, samples=2**14, quasi=True)

    right = optimize.brentq(lambda mean: life(mean) - 50, 1000, 9000, xtol=1)
    inputs = pickle.loads(pickle.dumps(facade(start)))
    search = dict(beta=1.3, threshold=50, between=(1, 30_000), samples=2**14, quasi=True)
    found = dk.required_value(fib.carbonation_initiation, inputs, "inverse_resistance", **search)
    assert found == pytest.approx(right, rel=1e-3) and found == pytest.approx(4900, rel=0.02)
    slider = display.Slider("R⁻¹", round(right), 500, 20_000)
    explorer = display.sweep(
        fib.carbonation_initiation, inputs, threshold=50, beta=1.3, inverse_resistance=slider
    )
    assert "1.3: 50 years" in explorer.picture.caption


def test_a_fits_error_stays_in_proportion():
    fit = lab.fit_chloride_profile(
        depth_mm=[5, 10, 20, 30, 40], chloride=[2.6, 1.7, 1.1, 0.3, 0.2], age_years=10
    )
    sigma = np.sqrt(np.log1p((fit.diffusivity_se / fit.diffusivity_m2_s) ** 2))
    inputs = {"d": fit.inputs()["diffusivity_m2_s"]}
    search = dict(beta=2, threshold=0, between=(1e-15, 1e-12), **QUICK)
    found = dk.required_value(lambda d: 1e-13 - d, inputs, "d", **search)
    assert found * 1e13 == pytest.approx(np.exp(sigma**2 / 2 - 2 * sigma), rel=0.01)


# Labels

D = pd.Series([2e-12, 5e-12, 9e-12], ["a", "b", "c"])
N = pd.Series([0.6, 0.4, 0.3], ["a", "b", "c"])
SORTED = N.sort_values()


@pytest.mark.parametrize(
    "call",
    [
        lambda n: chloride.initiation(**SEA | {"diffusivity_m2_s": D, "ageing": n}),
        lambda n: chloride.initiation(**SEA | {"diffusivity_m2_s": pd.DataFrame([D, D]), "ageing": n}),
        lambda n: dk.sample(chloride.initiation, SEA | {"diffusivity_m2_s": D, "ageing": n}, samples=4),
        lambda n: dk.form(lambda a, b: a - b, {"a": dk.LogNormal(N, cov=0.1), "b": dk.Normal(0.2, std=n)}),
        lambda n: dk.form(lambda a, b: a - b, {"a": stats.norm(n, 0.1), "b": N}),
        lambda n: dk.form(lambda a: a, {"a": dk.Beta(N, std=0.1, lower=0, upper=1)}, threshold=n),
        lambda n: dk.design_life(lambda a: a, {"a": dk.LogNormal(N, cov=0.1)}, beta=n, **QUICK),
        lambda n: dk.Normal(N, std=n),
        lambda n: dk.measured(chloride.concentration, N, cov=0.1, depth_mm=100 * n),
        lambda n: fib.chloride_inputs(diffusivity_m2_s=D, binder="slag", ageing=n),
        lambda n: climate.yoon_depth(**MIX | {"n_d": n, "cement_kg_m3": 1000 * N}),
        lambda n: lab.fit_ageing(age_years=30 * n, diffusivity_m2_s=1e-12 / N**0.5),
        lambda n: lab.percent_of_cement(N, unit="kg/m³", cement_kg_m3=1000 * n),
    ],
)
def test_the_same_labels_in_another_order_are_refused(call):
    call(N)
    with pytest.raises(ValueError, match="same labels in different orders.*sort_index"):
        call(SORTED)


def test_other_labels_pair_by_place():
    by_hand = 28 / 365.25 * ((50 / 2 / special.erfcinv(0.2)) ** 2 / (9 * 31.5576 * 28 / 365.25)) ** (1 / 0.7)
    for ageing in (N, N.reset_index(drop=True), N.set_axis(["c", "b", "x"])):
        lives = chloride.initiation(**SEA | {"diffusivity_m2_s": D, "ageing": ageing})
        assert lives[2] == pytest.approx(by_hand) and round(by_hand, 1) == 12.3


@pytest.mark.parametrize("module", [chloride, climate, corrosion, erc, fib, lnec, lab])
def test_every_function_of_two_arrays_looks_at_labels(module):
    for function in (getattr(module, name) for name in module.__all__):
        arrays = [name for name, kind in function.__annotations__.items() if "ArrayLike" in str(kind)]
        if len(arrays) > 1:
            with pytest.raises(ValueError, match="different orders"):
                function(**dict(zip(arrays, [N, SORTED], strict=False)))


# Series and pathways


@pytest.mark.parametrize("per_year", [2, 12, 365])
def test_a_series_finer_than_a_year_is_used_whole(per_year):
    years = np.arange(2000, 2101, 1 / per_year)
    season = -np.cos(2 * np.pi * np.arange(len(years)) / per_year)
    fine = MIX | {
        "temperature_c": pd.Series(12 + 10 * season, years),
        "scenario": pd.Series(500 + 90 * season, years),
    }
    flat = MIX | {"temperature_c": 12, "scenario": {2000: 500, 2100: 500}}
    assert climate.stewart_depth(**fine) == pytest.approx(climate.stewart_depth(**flat))
    assert dk.sample(climate.stewart_depth, fine, samples=2) == pytest.approx(climate.stewart_depth(**flat))
    assert climate.co2_ppm(year=2050, scenario=fine["scenario"][::-1]) == pytest.approx(500)


def test_a_year_that_is_partly_there_warns():
    monthly = pd.Series(12.0, np.linspace(2000, 2100, 1201))
    with pytest.warns(UserWarning, match="1 values for 2100, where most years have 12"):
        climate.temperature_factor(year=2100, temperature_c=monthly)


OWN = pd.Series([370, 600], [2000, 2100])


@pytest.mark.parametrize(
    "pathways", [["RCP2.6", "SSP5-8.5", "RCP2.6"], ("RCP4.5", {2000: 400, 2100: 400}, OWN), [OWN, 2 * OWN]]
)
def test_a_list_of_pathways_gives_what_each_gives_alone(pathways):
    years = np.array([[2030], [2100]])
    models = {
        climate.co2_ppm: {},
        climate.yoon_depth: MIX,
        climate.stewart_depth: MIX | {"temperature_c": 15},
        climate.silva_depth: {"clinker_kg_m3": 300, "strength_mpa": 40},
    }
    for model, given in models.items():
        alone = np.hstack([model(**given | {"year": years, "scenario": each}) for each in pathways])
        swept = given | {"year": years, "scenario": pathways}
        assert model(**swept) == pytest.approx(alone)
        assert dk.sample(model, swept, samples=2)[..., 0] == pytest.approx(alone)


def test_pathways_are_swept_with_their_warming():
    names = pd.Series(["SSP1-2.6", "SSP5-8.5"], ["low", "high"])
    sites = [climate.temperature_series(scenario=name, temperature_c=15) for name in names]
    case = MIX | {"year": 2099}
    depths = [
        climate.stewart_depth(**case | {"scenario": s, "temperature_c": t})
        for s, t in zip(names, sites, strict=True)
    ]
    inputs = case | {"scenario": names, "temperature_c": sites, "cover_mm": dk.Normal(30, std=5)}
    found = dk.form(lambda cover_mm, **others: cover_mm - climate.stewart_depth(**others), inputs)
    assert found.beta == pytest.approx((30 - np.array(depths)) / 5, abs=1e-4)
    assert list(found.to_frame()["scenario"]) == list(names)
    with pytest.raises(ValueError, match="'RCP9' is unknown"):
        climate.co2_ppm(year=2050, scenario=["RCP2.6", "RCP9"])


# What a result means

DEPTH = AIR | {"inverse_resistance": dk.LogNormal(3000, cov=0.3)}
SEARCH = dict(beta=1, threshold=20, between=(5, 500), **QUICK)


@pytest.mark.parametrize(
    "method",
    [
        lambda model: dk.design_life(model, DEPTH, beta=1.3, **QUICK),
        lambda model: dk.monte_carlo(model, DEPTH, threshold=30, **QUICK),
        lambda model: dk.form(model, DEPTH, threshold=30),
        lambda model: dk.sorm(model, DEPTH, threshold=20),
        lambda model: dk.importance_sampling(model, DEPTH, threshold=20),
        lambda model: dk.required_value(model, DEPTH, "age_years", **SEARCH),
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


def test_integrating_from_a_late_age_warns_and_its_advice_gives_the_age():
    at_20 = 5e-12 * (28 / 365.25 / 20) ** 0.4
    late = dict(diffusivity_m2_s=at_20, ageing=0.4, reference_age_years=20)
    for model, given in {chloride.initiation: SEA, chloride.concentration: PROFILE}.items():
        with pytest.warns(UserWarning, match="not the structure's age.*chloride.diffusivity"):
            model(**given | late, integrated=True)
    young = chloride.diffusivity(age_years=28 / 365.25, **late)
    life = chloride.initiation(**SEA | {"diffusivity_m2_s": young}, integrated=True)
    assert life == pytest.approx(33.94, abs=0.01)  # ∫ D dt by hand


# Units

LNEC = dict(cover_mm=40, rc65=68, exposure="XC4", bar_mm=8, tensile_mpa=3, icorr=1)
ERC = dict(cover_mm=40, rate=3, wetness=0, corrosion_um_year=2)


@pytest.mark.parametrize(
    ("model", "given", "name", "slip", "unit"),
    [
        (chloride.initiation, SEA, "skin_mm", 0.0089, "metres"),
        (chloride.initiation, SEA, "cover_mm", [0, 0.025, 0.05], "metres"),
        (fib.chloride_initiation, SEA, "skin_mm", 0.002, "metres"),
        (chloride.concentration, PROFILE, "depth_mm", 0.05, "metres"),
        (chloride.concentration, PROFILE, "depth_mm", np.linspace(0, 0.1, 50), "metres"),
        (erc.scatter, {"depth_mm": 30}, "depth_mm", 0.03, "metres"),
        (eurocode.nominal_cover, {"durability_mm": 30}, "deviation_mm", 0.01, "metres"),
        (fib.carbonation_depth, AIR, "inverse_resistance", 9.5, "1e-11"),
        (fib.carbonation_inputs, {"inverse_resistance": 3000}, "inverse_resistance", 9.5, "1e-11"),
        (fib.carbonation_depth, AIR, "co2_kg_m3", 0.04, "per cent"),
        (fib.carbonation_depth, AIR, "curing_days", 7 / 365, "years"),
        (climate.yoon_depth, MIX, "d1_cm2_s", 1.24e-8, "m²/s"),
        (climate.yoon_depth, MIX, "d1_cm2_s", 1.24e-2, "mm²/s"),
        (lnec.rc65_from_rate, {"rate_mm_sqrt_year": 8}, "rate_mm_sqrt_year", 106 / 365.25**0.5, "mm/√day"),
        (lnec.service_life, LNEC, "icorr", 1e-6, "A/cm²"),
        (chloride.initiation, SEA, "diffusivity_m2_s", 8e-9, "cm²/s"),
        (chloride.initiation, SEA, "temperature_c", 68, "degrees Fahrenheit"),
        (chloride.initiation, SEA, "activation_kj_mol", 0.4, "eV"),
        (fib.chloride_initiation, SEA, "b_e", 40, "kJ/mol"),
        (erc.carbonation_service_life, ERC, "corrosion_um_year", 0.005, "mm/year"),
    ],
)
def test_a_slip_of_unit_is_used_with_a_warning_that_names_it(model, given, name, slip, unit):
    model(**given)
    with pytest.warns(UserWarning, match=f"{name} = .*looks like {unit}") as caught:
        assert model(**given | {name: slip}) is not None
    assert caught[0].filename == __file__ and name in inspect.signature(model).parameters


@pytest.mark.parametrize(
    ("name", "value", "unit"), [("bar_mm", 0.016, "metres"), ("diffusivity_m2_s", 5, "1e-12")]
)
def test_a_refusal_names_the_likely_unit(name, value, unit):
    model, given = (lnec.service_life, LNEC) if name in LNEC else (chloride.initiation, SEA)
    with pytest.raises(ValueError, match=f"looks like .*{unit}"):
        model(**given | {name: value})


def test_a_method_doubts_the_users_values_and_not_its_own_draws():
    with pytest.warns(UserWarning, match="skin_mm = .* looks like metres") as caught:
        dk.monte_carlo(chloride.initiation, SEA | {"skin_mm": dk.LogNormal(0.0089, cov=0.5)}, threshold=50)
    assert len(caught) == 1
    bare = chloride.initiation(**SEA)
    thin = SEA | {"skin_mm": dk.LogNormal(5, cov=1)}
    assert dk.form(chloride.initiation, thin, threshold=0.995 * bare).design_point["skin_mm"] < 0.2


def test_a_search_may_pass_through_values_that_would_be_a_slip():
    """At a mean of 1 mm, this cover's median is 0.12."""
    inputs = SEA | {"cover_mm": dk.LogNormal(50, std=8)}
    wide, narrow = (
        dk.required_value(
            chloride.initiation, inputs, "cover_mm", beta=1.3, threshold=50, between=ends, **QUICK
        )
        for ends in [(1, 500), (30, 90)]
    )
    assert wide == pytest.approx(narrow, rel=1e-4)
