import numpy as np
import pytest

import durabilitykit as dk
from durabilitykit import lnec

CARBONATION = {"cover_mm": 30, "rc65": 270, "exposure": "XC4"}
PERMEABILITY = {"cover_mm": 35, "kt_m2": 0.123e-16, "cao_kg_m3": 460, "exposure": "XC3"}
STEEL = {"bar_mm": 8, "tensile_mpa": 2, "icorr": 0.1}


@pytest.mark.parametrize(
    ("cover", "rc65", "years"), [(30, 270, 389), (40, 270, 777), (30, 36, 34), (40, 16, 26)]
)
def test_marques_table_13(cover, rc65, years):
    assert lnec.carbonation_initiation(cover_mm=cover, rc65=rc65, exposure="xc 4") == pytest.approx(
        years, abs=1
    )


def test_faustino_table_7():
    assert lnec.rc65_from_rate(rate_mm_sqrt_year=[29.5, 46.2, 25.6]) == pytest.approx([207, 85, 274], abs=1)


def test_permeability_against_the_other_form_of_the_equation():
    expected = (460**1.25 * 35**2.5 / (150**2.5 * 0.725 * 0.123)) ** (1 / (2.5 * 0.48))  # Faustino Eq. 8b
    assert lnec.permeability_initiation(**PERMEABILITY) == pytest.approx(expected)


def test_propagation_is_faradays_law_on_the_cracking_loss():
    years = (74.5 + 7.3 * 35 / 8 - 17.4 * 2) / 1000 / (0.0115 * 0.1)  # Marques Eqs 5 and 6
    assert lnec.propagation(cover_mm=35, **STEEL) == pytest.approx(years)
    whole = lnec.permeability_service_life(**PERMEABILITY, **STEEL, model_factor=2)
    assert whole == pytest.approx(2 * (years + lnec.permeability_initiation(**PERMEABILITY)))


def test_partial_factor_method():
    assert lnec.partial_factor_life(initiation_years=389, propagation_years=5) == pytest.approx(174, abs=0.5)


def test_the_front_reaches_the_cover_at_initiation():
    rng = np.random.default_rng(0)
    cover, classes = rng.uniform(5, 80, 50), rng.choice(["XC1", "XC2", "XC3", "XC4"], 50)
    given = {"rc65": rng.uniform(5, 3000, 50), "exposure": classes, "k2": rng.uniform(1, 4, 50)}
    age = lnec.carbonation_initiation(cover_mm=cover, **given)
    assert lnec.carbonation_depth(age_years=age, **given) == pytest.approx(cover)
    given = {
        "kt_m2": 10 ** rng.uniform(-18, -15, 50),
        "cao_kg_m3": 400,
        "exposure": "XC1",
        "m": 0.5,
        "p": 0.4,
    }
    age = lnec.permeability_initiation(cover_mm=cover, **given)
    assert lnec.permeability_depth(age_years=age, **given) == pytest.approx(cover)


def test_limits_on_the_bounds():
    assert lnec.carbonation_initiation(**CARBONATION | {"rc65": 0}) == 0
    assert lnec.carbonation_initiation(**CARBONATION | {"cover_mm": 0}) == 0
    assert lnec.permeability_initiation(**PERMEABILITY | {"kt_m2": 0}) == np.inf
    assert lnec.propagation(cover_mm=30, **STEEL | {"icorr": 0}) == np.inf
    assert lnec.propagation(cover_mm=10, **STEEL | {"tensile_mpa": 8}) == 0
    assert lnec.service_life(**CARBONATION, **STEEL | {"icorr": 0}, model_factor=0) == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cover_mm": -1}, r"cover_mm = -1 .*\[0, 5000\] mm"),
        ({"cover_mm": 0.04}, "cover_mm = 0.04 looks like metres"),
        ({"cover_mm": [30, np.nan]}, "cover_mm = nan"),
        ({"cover_mm": "thick"}, "not a number"),
        ({"rc65": dk.Normal(1, std=1)}, "reliability method"),
        ({"exposure": "XS1"}, "exposure = 'XS1'.*XC1, XC2"),
        ({"bar_mm": 0.008}, "bar_mm = 0.008"),
        ({"tensile_mpa": 3e6}, "tensile_mpa"),
        ({"n": 0.6}, "n = 0.6"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        lnec.service_life(**CARBONATION | STEEL | change)


@pytest.mark.parametrize(
    ("change", "message"), [({"kt_m2": 0.123}, "kt_m2 = 0.123"), ({"exposure": "XC1"}, "XC3, XC4")]
)
def test_bad_permeability_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        lnec.permeability_initiation(**PERMEABILITY | change)


def test_a_curing_factor_that_lengthens_the_life_warns():
    with pytest.warns(UserWarning, match="k2 = 0.25 makes the life longer"):
        lives = lnec.carbonation_initiation(cover_mm=40, rc65=68, exposure="XC1", k2=[1, 0.25])
    assert lives[1] == pytest.approx(4 * lives[0])
