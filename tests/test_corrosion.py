import numpy as np
import pytest
from scipy import integrate

import durabilitykit as dk
from durabilitykit import corrosion, lnec

pytestmark = pytest.mark.filterwarnings("error")
BAR = {"cover_mm": 30, "bar_mm": 16, "tensile_mpa": 3}


def test_faradays_law():
    iron_cm_a_year = 1e-6 * 365.25 * 86400 / (2 * 96485) * 55.85 / 7.87
    assert corrosion.attack_um(icorr=1, years=1) == pytest.approx(1e4 * iron_cm_a_year, abs=0.05)
    attack = corrosion.attack_um(icorr=1, years=10)
    assert 12 - 2 * attack / 1000 == pytest.approx(11.77, abs=0.005)
    assert corrosion.section_loss(bar_mm=12, attack_um=attack) == pytest.approx(0.038, abs=0.0005)


@pytest.mark.parametrize(("formula", "attack"), [("lnec", 35.99), ("Rodriguez", 29.87), ("alonso", 25.01)])
def test_the_attack_at_the_first_crack(formula, attack):
    assert corrosion.attack_at_cracking_um(**BAR, formula=formula) == pytest.approx(attack, abs=0.006)
    by_strength = corrosion.attack_at_cracking_um(**BAR | {"tensile_mpa": [3, 9]}, formula=formula)
    assert by_strength == pytest.approx([attack, attack if formula == "alonso" else 0], abs=0.006)


def test_lnec_divides_that_attack_by_its_own_rate():
    """Marques, Chastre and Nunes (2013), Eqs 5 and 6."""
    assert lnec.propagation(**BAR, icorr=0.5) == pytest.approx(35.9875 / (11.5 * 0.5), rel=1e-12)


def area_by_strips(bar, pit):
    """The overlap of the bar and the pit, from their chords at each depth below the surface."""

    def chord(depth):
        return 2 * np.sqrt(max(min(depth * (bar - depth), pit**2 - depth**2), 0))

    return integrate.quad(chord, 0, pit, points=[pit**2 / bar], epsabs=0, epsrel=1e-10)[0]


@pytest.mark.parametrize(
    ("pit", "area"), [(2, 5.9493), (4, 22.4491), (8, 78.6157), (12, 149.1276), (14, 181.2047)]
)
def test_the_pit_on_both_branches(pit, area):
    loss = corrosion.section_loss(bar_mm=16, attack_um=100 * pit, pitting_factor=10)
    assert loss * np.pi * 8**2 == pytest.approx(area, abs=1e-4)


def test_random_pits_against_integration():
    rng = np.random.default_rng(0)
    for share in [1e-4, 0.707, 0.5**0.5, 0.708, 0.9999, *rng.random(30)]:
        bar, factor = rng.uniform(6, 40), rng.uniform(1, 12)
        loss = corrosion.section_loss(
            bar_mm=bar, attack_um=1000 * share * bar / factor, pitting_factor=factor
        )
        assert loss == pytest.approx(area_by_strips(bar, share * bar) / (np.pi * bar**2 / 4), rel=1e-7)


@pytest.mark.parametrize(("factor", "through_um"), [(None, 8000), (10, 1600), (1, 16000)])
def test_the_loss_rises_from_0_to_1_and_stays_there(factor, through_um):
    attacks = np.linspace(0, through_um, 500)
    losses = corrosion.section_loss(bar_mm=16, attack_um=attacks, pitting_factor=factor)
    assert losses[0] == 0 and np.all(np.diff(losses) > 0)
    past = [through_um, 1.01 * through_um, 3 * through_um, np.inf]
    assert list(corrosion.section_loss(bar_mm=16, attack_um=past, pitting_factor=factor)) == [1] * 4


def test_it_goes_into_a_reliability_method():
    """A tenth of a 16 mm bar is an attack of 8000 (1 − √0.9) µm: in 20 years, a current of 1.77."""

    def margin(icorr):
        return 0.1 - corrosion.section_loss(bar_mm=16, attack_um=corrosion.attack_um(icorr=icorr, years=20))

    current = 8000 * (1 - 0.9**0.5) / (11.6 * 20)
    found = dk.form(margin, {"icorr": dk.Normal(1, std=0.4, clip=(0, None))})
    assert found.beta == pytest.approx((current - 1) / 0.4, abs=1e-3)


@pytest.mark.parametrize(
    ("function", "arguments", "name"),
    [
        (corrosion.attack_um, {"icorr": -1, "years": 1}, "icorr"),
        (corrosion.attack_um, {"icorr": 1, "years": [1, np.nan]}, "years"),
        (corrosion.attack_at_cracking_um, BAR | {"formula": "liu"}, "lnec, rodriguez, alonso"),
        (corrosion.attack_at_cracking_um, BAR | {"cover_mm": 0.03}, "metres"),
        (corrosion.attack_at_cracking_um, BAR | {"tensile_mpa": 30}, "tensile_mpa"),
        (corrosion.section_loss, {"bar_mm": 0.016, "attack_um": 50}, "bar_mm"),
        (corrosion.section_loss, {"bar_mm": 16, "attack_um": -1}, "attack_um"),
        (corrosion.section_loss, {"bar_mm": 16, "attack_um": 50, "pitting_factor": 0.1}, "pitting_factor"),
    ],
)
def test_bad_input_is_named(function, arguments, name):
    with pytest.raises(ValueError, match=name):
        function(**arguments)
