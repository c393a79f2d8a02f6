"""Ageing that stops, and a surface content that builds up."""

import itertools
import tracemalloc

import numpy as np
import pytest
from scipy import integrate, optimize, sparse, special

import durabilitykit as dk
from durabilitykit import chloride

pytestmark = pytest.mark.filterwarnings("error")
CONCRETE = {"diffusivity_m2_s": 5e-12, "ageing": 0.4, "surface": 3.0}
CASE = CONCRETE | {"cover_mm": 50, "critical": 0.6}
T0, D0 = 28 / 365.25, 5e-12 * 1e6 * 365.25 * 86400  # years, mm²/year
WARM = 303 / 294 * np.exp(40 / 8.314e-3 * (1 / 294 - 1 / 303))
X = np.arange(0, 400, 0.25)


def finite_differences(diffusivity, ages, build_up=0, skin=0, sealed_at=np.inf):
    """Contents by depth and age, from 0.1 inside to 3 at the surface."""
    laplace = sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], shape=(len(X), len(X)), format="lil") / 0.25**2
    laplace[0, 1] = laplace[-1, -2] = 2 / 0.25**2
    is_held = skin >= X
    matrices = [(sparse.diags(1.0 * ~is_held) @ laplace).tocsc(), laplace.tocsc()]

    def jacobian(t, c):
        return diffusivity(t) * matrices[int(t > sealed_at)]

    def change(t, c):
        return jacobian(t, c) @ c + (is_held * 2.9 / build_up if t < build_up else 0)

    start = np.where(is_held & (build_up == 0), 3.0, 0.1)
    options = dict(jac=jacobian, rtol=1e-6, atol=1e-8, t_eval=ages)
    return integrate.solve_ivp(change, (0, ages[-1]), start, "BDF", **options).y


def slope_of_eq_5(stop, t0=T0):
    """The slope of D(t) · t."""
    at_stop = D0 * (min(t0, stop) / stop) ** 0.4
    return lambda t: 0.6 * at_stop * (stop / max(t, 1e-9)) ** 0.4 if t < stop else at_stop


@pytest.mark.parametrize(
    ("options", "instantaneous"),
    [
        ({"ageing_stops_years": 8}, slope_of_eq_5(8)),
        ({"build_up_years": 10}, slope_of_eq_5(1e9)),
        ({"ageing_stops_years": 8, "build_up_years": 30}, slope_of_eq_5(8)),
        (
            {"ageing_stops_years": 25, "build_up_years": 90, "skin_mm": 9, "temperature_c": 30},
            lambda t: WARM * slope_of_eq_5(25)(t),
        ),
        (
            {"ageing_stops_years": 3, "build_up_years": 7, "integrated": True},
            lambda t: D0 * (T0 / min(T0 + t, 3)) ** 0.4,
        ),
        (  # a core drilled after the stop
            {"ageing_stops_years": 10, "reference_age_years": 40, "diffusivity_m2_s": 5e-13},
            lambda t: slope_of_eq_5(10, t0=40)(t) / 10,
        ),
        ({"ageing_stops_years": 3, "sealed_at_years": 9}, slope_of_eq_5(3)),
        ({"ageing_stops_years": 12, "sealed_at_years": 9}, slope_of_eq_5(12)),
    ],
)
def test_against_finite_differences(options, instantaneous):
    ages, given = np.arange(0.1, 60, 0.1), CONCRETE | options | {"initial": 0.1}
    surface = {"build_up": given.get("build_up_years", 0), "skin": given.get("skin_mm", 0)}
    sealed_at = given.get("sealed_at_years", np.inf)
    contents = finite_differences(instantaneous, ages, **surface, sealed_at=sealed_at)
    ours = chloride.concentration(**given, depth_mm=X[::8, None], age_years=ages[::37])
    assert ours == pytest.approx(contents[::8, ::37], abs=4e-3)
    at_steel = contents[X == 35][0]
    critical = (0.1 + at_steel.max()) / 2
    life = chloride.initiation(**given, cover_mm=35, critical=critical)
    assert life == pytest.approx(ages[np.argmax(at_steel >= critical)], abs=0.15)


@pytest.mark.parametrize(
    ("cover_mm", "d28", "ageing", "surface", "build_up_years", "saved"),
    [(60, 1.795e-12, 0.328, 1.0, 10, 72.5), (63.5, 8.872e-12, 0.2, 0.8, 7.4, 10.2)],
)
def test_two_runs_of_life_365(cover_mm, d28, ageing, surface, build_up_years, saved):
    """Saved in the public source of its web version, markaehlen/laravel_life365. See docs/models.md."""
    life = chloride.initiation(
        cover_mm=cover_mm,
        diffusivity_m2_s=0.743 * d28,
        ageing=ageing,
        surface=surface,
        critical=0.05,
        build_up_years=build_up_years,
        ageing_stops_years=25,
        integrated=True,
    )
    assert life == pytest.approx(saved, rel=0.03)


def test_a_ramp_without_ageing_meets_its_closed_form():
    rng = np.random.default_rng(0)
    depth, age = 10 ** rng.uniform(-0.5, 2, 500), 10 ** rng.uniform(-1, 2.5, 500)

    def ramp(t):  # 4 t i²erfc
        z = depth / 2 / np.sqrt(D0 * np.maximum(t, 1e-30))
        return t * ((1 + 2 * z**2) * special.erfc(z) - 2 * z * np.exp(-(z**2)) / np.sqrt(np.pi))

    for still in ({"ageing": 0}, {"ageing_stops_years": 0}):
        ours = chloride.concentration(**CONCRETE | still, depth_mm=depth, age_years=age, build_up_years=20)
        assert ours == pytest.approx(3 * (ramp(age) - ramp(age - 20)) / 20, abs=3 * 5e-4)


def test_the_diffusivity_is_held():
    given = {"diffusivity_m2_s": 5e-12, "ageing": 0.5, "age_years": [4, 25, 100]}
    for t0, stop, factors in [(1, 25, [2, 5, 5]), (1, np.inf, [2, 5, 10]), (36, 16, [0.5, 1, 1]), (1, 0, 1)]:
        held = chloride.diffusivity(**given, reference_age_years=t0, ageing_stops_years=stop)
        assert 5e-12 / held == pytest.approx(factors)


def draws(number):
    rng = np.random.default_rng(32)
    return {
        "cover_mm": rng.uniform(2, 120, number),
        "diffusivity_m2_s": 10 ** rng.uniform(-12.5, -10.5, number),
        "ageing": rng.uniform(0, 0.9, number),
        "surface": 3,
        "initial": 0.05,
        "critical": rng.uniform(0.1, 2.9, number),
        "skin_mm": rng.uniform(0, 10, number),
        "ageing_stops_years": 10 ** rng.uniform(-1, 2, number),
    }


@pytest.mark.parametrize("integrated", [False, True])
def test_the_life_is_when_the_content_is_critical(integrated):
    case = draws(5000) | {"integrated": integrated}
    rises = np.array([[0], [0.3], [12], [150]])
    lives = chloride.initiation(**case, build_up_years=rises)
    assert (lives[0] == chloride.initiation(**case)).all() and (np.diff(lives, axis=0) > 0).all()
    assert (lives[0] <= chloride.initiation(**case | {"ageing_stops_years": None}) * (1 + 1e-9)).all()
    depth, critical = case.pop("cover_mm"), case.pop("critical")
    content = chloride.concentration(**case, depth_mm=depth, age_years=lives, build_up_years=rises)
    assert np.abs(content - critical)[lives > 0].max() < 1e-3


def test_the_defaults_written_out_change_nothing():
    case = draws(200) | {"ageing_stops_years": None}
    plain = chloride.initiation(**case)
    written = chloride.initiation(**case | {"ageing_stops_years": np.inf}, build_up_years=[0])
    assert written == pytest.approx(plain, rel=1e-12)


def test_the_limits_give_numbers():
    values = {
        "cover_mm": [0, 50],
        "diffusivity_m2_s": [0, 5e-12],
        "ageing": [0, 0.999, 1],
        "critical": [0, 0.6, 3, 4],
        "initial": [0, 0.6, 3],
        "ageing_stops_years": [0, 25, np.inf],
        "build_up_years": [0, 1e-9, 10],
    }
    case = dict(zip(values, np.array(list(itertools.product(*values.values()))).T, strict=True))
    for integrated in (False, True):
        assert (chloride.initiation(**case, surface=3, integrated=integrated) >= 0).all()
        given = {name: case[name] for name in case if name not in ("cover_mm", "critical")}
        contents = chloride.concentration(
            **given, depth_mm=case["cover_mm"], age_years=[[0], [40]], surface=3, integrated=integrated
        )
        assert ((case["initial"] <= contents) & (contents <= 3 + 1e-12)).all()
    assert chloride.initiation(**CASE, skin_mm=60, build_up_years=10) == pytest.approx(10 * 0.6 / 3)


def test_under_coats_the_stop_is_on_their_clock():
    stopped = CASE | {"ageing_stops_years": 25}
    coated = chloride.initiation(**stopped, coats_at_years={0})
    assert coated == pytest.approx((50 / 2 / special.erfcinv(0.2)) ** 2 / D0 * (25 / T0) ** 0.4 + 8.5 / 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"build_up_years": 10, "sealed_at_years": [np.inf, 20]}, "build_up_years .* sealed_at_years"),
        ({"build_up_years": [0, 10], "coats_at_years": {0}}, "build_up_years .* coats_at_years"),
        ({"build_up_years": -1}, "build_up_years = -1"),
        ({"build_up_years": np.inf}, "build_up_years = inf"),
        ({"ageing_stops_years": np.nan}, "ageing_stops_years = nan"),
    ],
)
def test_what_has_no_meaning_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        chloride.initiation(**CASE, **options)
    with pytest.raises(ValueError, match=message):
        chloride.concentration(**CONCRETE, **options, depth_mm=10, age_years=30)


def content_by_quadrature(age, stop, rise):
    def spread(t):
        return D0 * t * (T0 / min(t, stop)) ** 0.4

    def step(start):
        return special.erfc(25 / np.sqrt(spread(age) - spread(start)))

    return 3 * integrate.quad(step, 0, min(age, rise), points=[min(stop, rise / 2)])[0] / rise


@pytest.mark.parametrize(("name", "median"), [("ageing_stops_years", 25), ("build_up_years", 20)])
def test_every_method_takes_either_as_random(name, median):
    given = {"ageing_stops_years": 25, "build_up_years": 20}
    just = optimize.brentq(lambda x: content_by_quadrature(58, *(given | {name: x}).values()) - 0.6, 5, 30)
    exact = np.log(median / just) / 0.3
    random = dk.LogNormal(median * np.exp(0.3**2 / 2), cov=np.sqrt(np.expm1(0.3**2)))
    inputs = CASE | given | {name: random, "critical": dk.Normal(0.6, std=1e-4)}
    for method in (dk.monte_carlo, dk.form, dk.sorm, dk.importance_sampling):
        options = {"samples": 2**15, "quasi": True} if method is dk.monte_carlo else {}
        beta = method(chloride.initiation, inputs, threshold=58, **options).beta
        assert beta == pytest.approx(exact, abs=0.03)
    sampling = {"beta": exact, "samples": 2**12, "quasi": True}
    assert dk.design_life(chloride.initiation, inputs, **sampling) == pytest.approx(58, abs=0.2)
    needed = dk.required_value(
        chloride.initiation, inputs, "cover_mm", threshold=58, between=(30, 80), **sampling
    )
    assert needed == pytest.approx(50, abs=0.1)
    assert dk.sobol(chloride.initiation, inputs, threshold=58, samples=2**15)["total"].idxmax() == name
    failed = dk.update(inputs, dk.failed(chloride.initiation, threshold=58), samples=2000)
    below = random.mean * special.ndtr(-exact - 0.3) / special.ndtr(-exact)
    assert failed[name].mean == pytest.approx(below, rel=0.03)


def test_a_build_up_needs_no_more_memory_for_each_case():
    covers, peaks = np.linspace(20, 80, 200_000), []
    chloride.initiation(**CASE, build_up_years=10)
    for rise in (0, 10):
        tracemalloc.start()
        chloride.initiation(**CASE | {"cover_mm": covers}, build_up_years=rise)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 3 * peaks[0]
