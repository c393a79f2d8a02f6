import numpy as np
import pytest
from scipy import special


def lognormal(rng, mean, cov, size):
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
    tenth = start + 377 / lognormal(rng, rate_mean, rate_cov, size)  # a pit of 3.77 mm takes 20.1 mm²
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
