import numpy as np
import pytest
from scipy import special


def excess(covers, table):
    rounded = np.maximum(5 * np.round(covers / 5), 10)
    return (rounded - table).stack().dropna()


def test_annex_2_comes_near_table_4(nb):
    """Once a class is turned into a mean as Table 8 does it, our reading of Annex 2, rounded to 5 mm, comes
    within 5 mm of 44 of the code's 51 covers for sea water."""
    assert 4 / 10 / nb.factor * (50 / 0.3) ** 0.5 == pytest.approx(3.73, abs=0.005)  # Table 8
    divided, undivided = (excess(nb.marine_covers(nb.table_4, d), nb.table_4) for d in (nb.factor, 1))
    assert ((divided.abs() <= 5).sum(), len(divided)) == (44, 51)
    assert (undivided.abs() <= 5).sum() < 51 / 2  # so the comparison can fail


def test_the_step_does_not_serve_table_3(nb):
    """The same step takes Annex 1's Table 2.2.7 further from the code's 50-year covers for carbonation."""
    for humidity in ("LH", "HH"):
        columns = nb.at_target[["XC1", "XC2", f"XC3_{humidity}", f"XC4_{humidity}"]]
        misses = []
        for divisor in (1, nb.factor):
            covers = np.transpose([np.interp(nb.xrc / divisor, nb.xrc, columns[name]) for name in columns])
            misses.append(excess(covers, nb.for_50_years).abs())
        assert misses[1].mean() > misses[0].mean() and (misses[1] <= 5).sum() < (misses[0] <= 5).sum()


def test_the_reading_decides_the_index(nb):
    """In our model, with the annex's scatter of the ageing, most of the covers for sea water reach β = 1.5
    on one reading of a class and few do on another, and the paper does not settle which is right."""
    reach = {reading: (beta.stack().dropna() >= 1.5).mean() for reading, beta in nb.achieved.items()}
    assert reach["true fractile"] > 0.85 and reach["the mean"] < 0.25 and reach["over 1.38"] < 0.25


def test_only_the_true_fractile_is_one(nb):
    rng = np.random.default_rng(5)
    on_rate, on_ageing = rng.standard_normal((2, 40_000, 1))
    for cement, row in nb.cements.iterrows():
        n, z = row["ageing_XS2"], special.erfcinv(0.1 / row["surface_XS2"])
        limit = 2 * z * np.sqrt(nb.xrds.to_numpy() * 3.15576 * 50)  # 1e-13 m²/s is 3.156 mm²/year
        for reading, by_cement in nb.means.items():
            depth = 2 * z * np.sqrt(by_cement[cement].to_numpy() * 3.15576 * 50)
            sigma = np.sqrt(np.log(1 + (1.6878 * depth**-0.657) ** 2))
            ageing = np.clip(n * (1 + 0.3 * on_ageing), 0, 1)
            fronts = depth * np.exp(sigma * on_rate - sigma**2 / 2) * 50 ** ((n - ageing) / 2)
            past = (fronts > limit).mean(axis=0)
            assert past == pytest.approx(0.1, abs=0.008) if reading == "true fractile" else past.min() > 0.2
