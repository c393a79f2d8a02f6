import numpy as np
import pytest
from scipy import special


def lognormal(rng, mean, cov, size):
    spread = np.sqrt(np.log(1 + cov**2))
    return mean * rng.lognormal(-(spread**2) / 2, spread, size)


def quay_by_hand(rate_mean, rate_cov, size=400_000):
    """The design lives at the start and at a tenth, with none of the package."""
    rng = np.random.default_rng(9)
    cover, diffusivity = rng.normal(0.05, 0.005, size), rng.normal(5.3e-12, 0.59e-12, size) * 365.25 * 86400
    ageing, t0 = rng.normal(0.6, 0.15, size).clip(0, 0.98), 28 / 365.25
    share = rng.normal(0.48, 0.15, size).clip(1e-9) / rng.normal(3.4, 0.34, size)
    spread = (cover / (2 * special.erfcinv(share))) ** 2
    start = t0 * (spread / (diffusivity * t0)) ** (1 / (1 - ageing))
    tenth = start + 377 / lognormal(rng, rate_mean, rate_cov, size)  # a pit of 3.77 mm takes 20.1 mm²
    return np.percentile(start, 10), np.percentile(tenth, 10)


def test_the_first_crack(nb):
    """For 40 mm of cover over a 16 mm bar, and a splitting strength of 3 MPa, three regressions put the
    first crack at 31 to 41 µm of radius, when about 1 % of the section is gone."""
    assert nb.bar == {"cover_mm": 40, "bar_mm": 16, "tensile_mpa": 3}
    attacks, losses = nb.cracking.to_numpy().T
    assert (len(attacks), round(attacks.min()), round(attacks.max())) == (3, 31, 41)
    assert losses == pytest.approx(100 * (1 - (1 - attacks / 8000) ** 2))
    assert losses == pytest.approx([1] * 3, abs=0.25)


def test_where_the_limit_decides(nb):
    """At the tabulated rates of corrosion, read as losses of radius, and a probability of 10 %, the choice
    of limit moves the life of our sheltered façade from 16 years to about 150, and that of our slag quay
    only from 41 to 51."""
    facade, quay = (list(lives.values()) for lives in nb.lives.values())
    assert (min(facade), max(facade)) == pytest.approx((16, 150), rel=0.04)
    assert (min(quay), max(quay)) == pytest.approx(quay_by_hand(70, 0.9), rel=0.03)
    assert (round(min(quay)), round(max(quay))) == (41, 51)


def test_both_rest_on_the_rate(nb):
    """Both rest on the rate: with the mean and scatter reported from structures, a tenth of the section is
    lost at about 65 years on the façade, and at about 130 on the quay."""
    start, *_, tenth = nb.by_rate.loc["Slag quay", "and their mean too"]
    assert (start, tenth) == pytest.approx(quay_by_hand(10.3, 2.21), rel=0.03)
    on_facade = nb.by_rate.loc[("Sheltered façade", "and their mean too"), "a tenth lost"]
    assert (on_facade, tenth) == pytest.approx((65, 130), rel=0.03)


def test_the_falling_rate_meets_its_check_values(nb):
    assert nb.first_current == pytest.approx(2.356, abs=1e-3)
    assert np.interp(10, nb.since, nb.attack_by_law["falling"]) == pytest.approx(168, abs=0.5)
