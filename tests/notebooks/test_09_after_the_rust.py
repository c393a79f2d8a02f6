import numpy as np
import pytest
from by_hand import U, lognormal
from running import NO_WARNINGS, changed
from scipy import special


def drawn(rng, mean, cov, size):
    spread = np.sqrt(np.log(1 + cov**2))
    return mean * rng.lognormal(-(spread**2) / 2, spread, size)


def quay_by_hand(rate_mean, rate_cov, size=400_000):
    """The design lives at the start and at a tenth, with none of the package. The skin takes 10 mm."""
    rng = np.random.default_rng(9)
    cover, diffusivity = rng.normal(0.04, 0.005, size), rng.normal(5.3e-12, 0.59e-12, size) * 365.25 * 86400
    ageing, t0 = rng.normal(0.6, 0.15, size).clip(0, 0.98), 28 / 365.25
    share = rng.normal(0.48, 0.15, size).clip(1e-9) / rng.normal(3.4, 0.34, size)
    spread = (cover / (2 * special.erfcinv(share))) ** 2
    start = t0 * (spread / (diffusivity * t0)) ** (1 / (1 - ageing))
    tenth = start + 377 / drawn(rng, rate_mean, rate_cov, size)  # a pit of 3.77 mm takes 20.1 mm²
    return np.percentile(start, 10), np.percentile(tenth, 10)


def test_the_first_crack(nb):
    """The cover cracks early: by then about 1 % of a 16 mm bar's section is gone."""
    assert nb.bar == {"cover_mm": 40, "bar_mm": 16, "tensile_mpa": 3}
    attacks, losses = nb.cracking.to_numpy().T
    assert (len(attacks), round(attacks.min()), round(attacks.max())) == (3, 31, 41)
    assert losses == pytest.approx(100 * (1 - (1 - attacks / 8000) ** 2))
    assert losses == pytest.approx([1] * 3, abs=0.25)


def test_where_the_limit_decides(nb):
    """The papers' three limits give the façade anything from 16 to 40 years. At the quay, which rusts
    fast, they agree within two years."""
    facade, quay = (np.round([lives[limit] for limit in nb.limits[:3]]) for lives in nb.lives.values())
    assert (min(facade), max(facade), min(quay), max(quay)) == (16, 40, 18, 19)
    assert quay[0] == pytest.approx(quay_by_hand(70, 0.9)[0], rel=0.03)


def test_a_tenth_rests_on_the_rate(nb):
    """Every year after the start rests on the rate of rusting, which is poorly known."""
    tenth = nb.by_rate["a tenth lost"].drop("the scatter on structures", level=1)
    assert list(tenth) == pytest.approx([150, 65, 28, 84], rel=0.03)
    by_hand = [quay_by_hand(70, 0.9)[1], quay_by_hand(10.3, 2.21)[1]]
    assert list(tenth["Quay"]) == pytest.approx(by_hand, rel=0.03)


def test_the_falling_rate_meets_its_check_values(nb):
    assert nb.first_current == pytest.approx(2.356, abs=1e-3)
    assert np.interp(10, nb.since, nb.attack_by_law["falling"]) == pytest.approx(168, abs=0.5)


@NO_WARNINGS
@pytest.mark.changed
def test_a_strong_thin_cover_cracks_at_once_and_not_before():
    nb = changed(9, {'40, "bar_mm": 16, "tensile_mpa": 3}': '20, "bar_mm": 25, "tensile_mpa": 6}'})
    assert nb.to_crack_um == nb.years == nb.cracking.min(axis=None) == 0


@NO_WARNINGS
@pytest.mark.changed
@pytest.mark.parametrize(
    ("cover_mm", "bar_mm", "rc65", "exposure"),
    [(20, 25, 40, "XC3"), (60, 10, 200, "XC3"), (40, 16, 68, "XC4")],
)
def test_the_limits_of_another_facade(cover_mm, bar_mm, rc65, exposure):
    k1, n, rusting = {"XC3": (0.77, 0.02, (2, 0.65)), "XC4": (0.41, 0.085, (5, 0.9))}[exposure]
    edits = {
        'exposure = "XC3"': f'exposure = "{exposure}"',
        '{"cover_mm": 40, "bar_mm": 16,': f'{{"cover_mm": {cover_mm}, "bar_mm": {bar_mm},',
        "dk.Normal(68,": f"dk.Normal({rc65},",
    }
    nb = changed(9, edits)
    cover, rate = lognormal(cover_mm, 0.25, U[0]), lognormal(*rusting, U[1])
    resistance = (rc65 * (1 + 0.3 * U[2])).clip(0)
    start = (resistance * (cover / 1000) ** 2 / (1.4e-3 * 3 * k1)) ** (1 / (1 - 2 * n))
    to_crack = (74.5 + 7.3 * cover / bar_mm - 17.4 * lognormal(3, 0.25, U[3])).clip(0)
    attacks = [0, to_crack, 50, 500 * bar_mm * (1 - np.sqrt(0.9))]
    expected = [np.percentile(start + attack / rate, 10) for attack in attacks]
    assert list(nb.lives[f"Façade in {exposure}"].values()) == pytest.approx(expected, rel=0.02)
    assert nb.panels[f"Façade in {exposure}"].get_xlim()[1] > max(expected)
