import numpy as np
import pytest
from example import PROFILE, SEA
from running import NO_WARNINGS
from scipy import integrate, sparse

import durabilitykit as dk
from durabilitykit import chloride

CONCRETE = {"diffusivity_m2_s": 5e-12, "ageing": 0.4, "surface": 3.0}
CASE = CONCRETE | {"cover_mm": 50, "critical": 0.5}
T0, D0 = 28 / 365.25, 5e-12 * 1e6 * 365.25 * 86400  # years, mm²/year


def fick(diffusivity, years, depths):
    """Fick's second law by the method of lines, for a surface content of 3 over an initial 0.1."""
    x = np.linspace(0, 400, 801)
    laplace = sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], shape=(801, 801), format="lil") / 0.5**2
    laplace[0] = laplace[-1] = 0
    laplace = laplace.tocsc()
    start = np.where(x == 0, 3.0, 0.1)
    solved = integrate.solve_ivp(
        lambda t, c: diffusivity(t) * (laplace @ c), (0, years), start, "BDF",
        jac=lambda t, c: diffusivity(t) * laplace, rtol=1e-6, atol=1e-8,
    )  # fmt: skip
    return np.interp(depths, x, solved.y[:, -1])


@pytest.mark.parametrize(
    ("options", "instantaneous"),
    [
        ({"ageing": 0}, lambda t: D0),
        ({"integrated": True}, lambda t: D0 * (T0 / (T0 + t)) ** 0.4),
        ({"integrated": True, "ageing": 1}, lambda t: D0 * T0 / (T0 + t)),
        ({}, lambda t: 0.6 * D0 * (T0 / max(t, 1e-9)) ** 0.4),  # the slope of D(t) · t
        (
            {"ageing": 0, "coats_at_years": {0, 7}, "coat_life_years": 10},
            lambda t: D0 * min(1, (t - 7 * (t > 7)) / 10),
        ),
    ],
)
def test_closed_forms_solve_ficks_law(options, instantaneous):
    depths = [5, 20, 50, 80]
    closed = chloride.concentration(**CONCRETE | options, depth_mm=depths, age_years=20, initial=0.1)
    assert closed == pytest.approx(fick(instantaneous, 20, depths), abs=2e-3)


@pytest.mark.filterwarnings("ignore:coats_at_years has a coat")
@pytest.mark.parametrize("integrated", [False, True])
@pytest.mark.parametrize("coats", [(), {0}, [14, 3, 3, 5, 40]])
def test_the_critical_content_is_at_the_steel_at_initiation(integrated, coats):
    draw = np.random.default_rng(0).uniform
    given = {
        "diffusivity_m2_s": draw(1e-12, 2e-11, 99),
        "ageing": draw(0, 0.8, 99),
        "surface": draw(1, 6, 99),
    }
    given |= {"initial": 0.1, "skin_mm": draw(0, 10, 99), "temperature_c": draw(0, 35, 99)}
    given |= {"integrated": integrated, "coats_at_years": coats, "coat_life_years": draw(2, 12, 99)}
    age = chloride.initiation(**given, cover_mm=45, critical=0.5)
    assert chloride.concentration(**given, depth_mm=45, age_years=age) == pytest.approx(0.5)


def test_temperature_and_ageing():
    factor = chloride.temperature_factor(temperature_c=[21, 31], activation_kj_mol=32)
    assert factor == pytest.approx([1, 304 / 294 * np.exp(32000 / 8.314 * 10 / (294 * 304))])
    assert chloride.diffusivity(age_years=4 * T0, diffusivity_m2_s=4e-12, ageing=0.5) * 1e12 == pytest.approx(
        2
    )


@pytest.mark.parametrize("extra", [{}, {"integrated": True}, {"coats_at_years": {0, 7}}])
@pytest.mark.parametrize(
    ("change", "years"),
    [
        ({"surface": 0.5}, np.inf),
        ({"surface": 0}, np.inf),
        ({"diffusivity_m2_s": 0}, np.inf),
        ({"initial": 0.6}, 0),
        ({"initial": 0.6, "surface": 0.2}, 0),
        ({"critical": 0}, 0),
        ({"cover_mm": 0}, 0),
        ({"skin_mm": 60}, 0),
    ],
)
def test_limits(change, years, extra):
    assert chloride.initiation(**CASE | change | extra) == years


def test_an_ageing_exponent_of_one_freezes_the_front():
    assert list(chloride.initiation(**CASE | {"ageing": 1, "cover_mm": [2, 50]})) == [0, np.inf]


def test_a_schedule_passes_whole_as_a_set_and_is_never_swept():
    lives = dk.sample(chloride.initiation, CASE | {"coats_at_years": {0, 8.5}}, samples=2)
    assert lives == pytest.approx(chloride.initiation(**CASE) + 8.5)  # half of each coat's life
    with pytest.raises(ValueError, match="give a set"):
        dk.sample(chloride.initiation, CASE | {"coats_at_years": [0, 7]})


@pytest.mark.parametrize(
    "change", [{"diffusivity_m2_s": 10.5}, {"ageing": 1.2}, {"critical": -0.1}, {"temperature_c": 294}]
)
def test_bad_input_is_named(change):
    ((name, value),) = change.items()
    with pytest.raises(ValueError, match=f"{name} = {value} is outside"):
        chloride.initiation(**CASE | change)


@NO_WARNINGS
def test_integrating_from_a_late_age_warns_and_its_advice_gives_the_age():
    at_20 = 5e-12 * (28 / 365.25 / 20) ** 0.4
    late = dict(diffusivity_m2_s=at_20, ageing=0.4, reference_age_years=20)
    for model, given in {chloride.initiation: SEA, chloride.concentration: PROFILE}.items():
        with pytest.warns(UserWarning, match="not the structure's age.*chloride.diffusivity"):
            model(**given | late, integrated=True)
    young = chloride.diffusivity(age_years=28 / 365.25, **late)
    life = chloride.initiation(**SEA | {"diffusivity_m2_s": young}, integrated=True)
    assert life == pytest.approx(33.94, abs=0.01)  # ∫ D dt by hand
