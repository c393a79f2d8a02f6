import numpy as np
import pytest
from scipy import integrate, sparse, special

import durabilitykit as dk
from durabilitykit import chloride

pytestmark = pytest.mark.filterwarnings("error")
CONCRETE = {"diffusivity_m2_s": 5e-12, "ageing": 0.4, "surface": 3.0}
CASE = CONCRETE | {"cover_mm": 50, "critical": 0.5}
T0, D0 = 28 / 365.25, 5e-12 * 1e6 * 365.25 * 86400  # years, mm²/year
WARM = 303 / 294 * np.exp(40 / 8.314e-3 * (1 / 294 - 1 / 303))


def finite_differences(diffusivity, sealed_at, ages, skin):
    """(depths, contents by depth and age): an open surface, and then one with no flux."""
    x = np.arange(0, 400, 0.25)
    laplace = sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], shape=(len(x), len(x)), format="lil") / 0.25**2
    laplace[0, 1] = laplace[-1, -2] = 2 / 0.25**2
    held = sparse.diags((x > skin).astype(float)) @ laplace

    def solve(matrix, start, span, **options):
        matrix = matrix.tocsc()
        return integrate.solve_ivp(
            lambda t, c: diffusivity(t) * (matrix @ c), span, start, "BDF",
            jac=lambda t, c: diffusivity(t) * matrix, rtol=1e-6, atol=1e-8, **options,
        ).y  # fmt: skip

    at_sealing = solve(held, np.where(x <= skin, 3.0, 0.1), (0, sealed_at))[:, -1]
    return x, solve(laplace, at_sealing, (sealed_at, ages[-1]), t_eval=ages)


@pytest.mark.parametrize(
    ("options", "instantaneous"),
    [
        ({"ageing": 0, "diffusivity_m2_s": 1e-12}, lambda t: D0 / 5),
        ({}, lambda t: 0.6 * D0 * (T0 / max(t, 1e-9)) ** 0.4),  # the slope of D(t) · t
        ({"integrated": True}, lambda t: D0 * (T0 / (T0 + t)) ** 0.4),
        ({"temperature_c": 30, "skin_mm": 9}, lambda t: WARM * 0.6 * D0 * (T0 / max(t, 1e-9)) ** 0.4),
    ],
)
def test_the_seal_solves_ficks_law(options, instantaneous):
    ages, given = np.arange(5.1, 80, 0.1), CONCRETE | options | {"initial": 0.1, "sealed_at_years": 5}
    x, contents = finite_differences(instantaneous, 5, ages, options.get("skin_mm", 0))
    closed = chloride.concentration(**given, depth_mm=x[::20, None], age_years=ages[::50])
    assert closed == pytest.approx(contents[::20, ::50], abs=2e-3)
    at_steel = contents[x == 50][0]
    critical = (at_steel[0] + at_steel.max()) / 2
    life = chloride.initiation(**given, cover_mm=50, critical=critical)
    assert life == pytest.approx(ages[np.argmax(at_steel >= critical)], abs=0.15)


def draws(number):
    draw = np.random.default_rng(0).uniform
    return (
        {
            "diffusivity_m2_s": draw(1e-12, 1e-11, number),
            "ageing": draw(0, 0.7, number),
            "surface": draw(0.7, 5, number),
            "initial": draw(0, 0.1, number),
            "temperature_c": draw(0, 30, number),
            "skin_mm": draw(-10, 15, number).clip(0),
            "sealed_at_years": 10 ** draw(-1, 1.5, number),
        },
        draw(5, 90, number),
        draw(0.15, 1.2, number),
    )


@pytest.mark.parametrize("integrated", [False, True])
def test_the_life_is_the_first_crossing_and_never_shorter_than_bare(integrated):
    given, cover, critical = draws(400)
    given["integrated"] = integrated
    life = chloride.initiation(**given, cover_mm=cover, critical=critical)
    bare = chloride.initiation(**given | {"sealed_at_years": None}, cover_mm=cover, critical=critical)
    early = bare <= given["sealed_at_years"]
    later = ~early & (life < np.inf)
    assert min(early.sum(), later.sum(), np.isinf(life).sum()) > 40
    assert (life[early] == bare[early]).all() and (life >= bare * (1 - 1e-12)).all()
    at_life = chloride.concentration(**given, depth_mm=cover, age_years=np.where(later, life, 1))
    assert at_life[later] == pytest.approx(critical[later], rel=1e-9)
    ages = np.geomspace(0.01, 1e12, 600)[:, None]
    over = chloride.concentration(**given, depth_mm=cover, age_years=ages) > critical
    assert not (over & (ages < life)).any()


@pytest.mark.parametrize("skin", [0, 8])
def test_nothing_crosses_the_seal(skin):
    x, given = np.linspace(0, 600, 6001), CONCRETE | {"skin_mm": skin, "sealed_at_years": 10}
    contents = chloride.concentration(**given, depth_mm=x, age_years=[[10], [11], [100]])
    entered = 3 * (skin + 2 * np.sqrt(D0 * (T0 / 10) ** 0.4 * 10 / np.pi))
    assert integrate.trapezoid(contents, x) == pytest.approx([entered] * 3, rel=1e-5)


@pytest.mark.parametrize("skin", [0, 8])
def test_sealed_from_new_and_never(skin):
    case = CASE | {"skin_mm": skin}
    lives = chloride.initiation(**case, sealed_at_years=[0, np.inf])
    assert lives == pytest.approx([np.inf, chloride.initiation(**case)])
    at = CONCRETE | {"skin_mm": skin, "depth_mm": 4, "age_years": 20, "initial": 0.1}
    assert chloride.concentration(**at, sealed_at_years=[0, np.inf]).tolist() == [
        0.1,
        chloride.concentration(**at),
    ]


@pytest.mark.parametrize(
    ("change", "life"),
    [
        ({"diffusivity_m2_s": 0}, np.inf),
        ({"ageing": 1}, np.inf),
        ({"surface": 0.5}, np.inf),
        ({"initial": 0.6}, 0),
        ({"critical": 0}, 0),
        ({"cover_mm": 0}, 0),
        ({"skin_mm": 60}, 0),
    ],
)
def test_limits_under_a_seal(change, life):
    assert chloride.initiation(**CASE | change, sealed_at_years=5) == life


@pytest.mark.parametrize(
    ("concrete", "sealed_at", "years"),
    [
        (CONCRETE, 15, 50),
        (CONCRETE | {"ageing": 0}, 1.3, 50),  # the content has peaked, so the life jumps at the limit
    ],
)
def test_every_method_finds_the_index_of_a_random_cover(concrete, sealed_at, years):
    ages, covers = np.geomspace(sealed_at, years, 2000)[:, None], np.linspace(20, 80, 601)
    given = concrete | {"sealed_at_years": sealed_at}
    highest = chloride.concentration(**given, depth_mm=covers, age_years=ages).max(axis=0)
    exact = (60 - np.interp(-0.5, -highest, covers)) / 6
    inputs = given | {"cover_mm": dk.Normal(60, std=6), "critical": dk.Normal(0.5, std=1e-4)}
    for method in (dk.monte_carlo, dk.form, dk.sorm, dk.importance_sampling):
        options = {"samples": 2**15, "quasi": True} if method is dk.monte_carlo else {}
        assert method(chloride.initiation, inputs, threshold=years, **options).beta == pytest.approx(
            exact, abs=0.02
        )
    needed = dk.required_value(
        chloride.initiation,
        inputs,
        "cover_mm",
        beta=exact,
        threshold=years,
        between=(40, 80),
        samples=2**13,
        quasi=True,
    )
    assert needed == pytest.approx(60, abs=0.1)
    assert (
        dk.sobol(chloride.initiation, inputs, threshold=years, samples=2**14)["total"].idxmax() == "cover_mm"
    )
    sound = dk.update(inputs, dk.survived(chloride.initiation, threshold=years), samples=2000)
    truncated = 60 + 6 * np.exp(-(exact**2) / 2) / np.sqrt(2 * np.pi) / special.ndtr(exact)
    assert sound["cover_mm"].mean == pytest.approx(truncated, abs=0.5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sealed_at_years": 20, "coats_at_years": {0}}, "give one"),
        ({"sealed_at_years": -1}, "sealed_at_years = -1"),
        ({"sealed_at_years": np.nan}, "sealed_at_years = nan"),
        ({"sealed_at_years": {20}}, "not a number"),
    ],
)
def test_what_has_no_meaning_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        chloride.initiation(**CASE, **options)
    with pytest.raises(ValueError, match=message):
        chloride.concentration(**CONCRETE, **options, depth_mm=10, age_years=30)


def test_a_late_coat_warns_and_names_the_seal():
    for coats in ({0}, {0.5, 7}, set(range(0, 100, 10))):
        chloride.initiation(**CASE, coats_at_years=coats)
    for coats in ({20, 27}, {0, 20}):
        with pytest.warns(UserWarning, match="sealed_at_years=20"):
            chloride.initiation(**CASE, coats_at_years=coats)
        with pytest.warns(UserWarning, match="sealed_at_years=20"):
            chloride.concentration(**CONCRETE, depth_mm=10, age_years=30, coats_at_years=coats)
