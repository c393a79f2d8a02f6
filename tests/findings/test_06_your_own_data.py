import numpy as np
import pytest
from scipy import special

from durabilitykit import datasets


def test_the_order_turns_round_at_sea(nb):
    """The Portland mix needs the least cover in air, and by far the most at sea."""
    for life in (50, 100):
        covers = nb.covers.xs(life, axis=1, level=1)
        is_at_sea = covers.index.str.startswith("Sea")
        assert set(covers[~is_at_sea].idxmin(axis=1)) == {"Portland"}
        worst = covers.loc["Sea, fib: worst ageing"]
        assert worst["Portland"] > 1.7 * worst.drop("Portland").max()
        assert worst["Slag"] > worst["Fly ash"]


def test_the_highest_pathway(nb):
    """If CO₂ rises as fast as in the highest pathway, a 100-year façade needs at least a quarter more
    cover."""
    assert datasets.load("climate/co2").loc[2025:2125].mean().idxmax() == nb.pathway
    covers = nb.covers.xs(100, axis=1, level=1)
    for method in nb.methods:
        assert (covers.loc[f"{method}: pathway"] > 1.25 * covers.loc[f"{method}: fixed CO₂"]).all()


def test_an_unlisted_binder(nb):
    """For 100 years at sea the clay mix needs 55 to 110 mm, depending on which known binder it ages like. Its
    tests do not say."""
    covers = nb.covers["Calcined clay", 100].filter(like="Sea, fib")
    assert list(covers) == pytest.approx([110, 55], abs=2.5)


def test_the_fits_find_the_rates_that_the_file_was_made_with(nb):
    assert [fit.rate for fit in nb.fits.values()] == pytest.approx([26, 38, 45, 42], rel=0.04)


def test_a_cover_by_plain_numpy(nb):
    rng, rate = np.random.default_rng(0), nb.fits["Slag"].rate

    def lognormal(mean, cov):
        return mean / np.hypot(1, cov) * np.exp(np.sqrt(np.log1p(cov**2)) * rng.standard_normal(200_000))

    mean = nb.covers.loc["LNEC, probability: pathway", ("Slag", 100)]
    cover, resistance = lognormal(mean, 8 / mean), lognormal(0.18e6 / rate**2, 0.3)
    rusting = 0.2 * (74.5 + 7.3 * cover / 12 - 17.4 * lognormal(3, 0.25)).clip(0) / (2.3 * lognormal(1, 0.2))
    age = 100 / lognormal(1, 0.15) - rusting
    ppm = datasets.load("climate/co2")["SSP5-8.5"]
    ppm_years = np.r_[0, np.interp(2025.5 + np.arange(300), ppm.index, ppm).cumsum()]
    co2 = 1.83e-6 * np.interp(age, np.arange(301), ppm_years) / age
    depth = np.sqrt(2e6 * co2 * 3 * 0.41 / resistance) * age**0.415
    assert np.mean(depth > cover) == pytest.approx(special.ndtr(-1.5), abs=0.004)
