import numpy as np
import pytest
from scipy import special


def excess(covers, table):
    rounded = np.maximum(5 * np.round(covers / 5), 10)
    return (rounded - table).stack().dropna()


def test_annex_2_comes_near_table_4(nb):
    """For concrete that just passes its test, 44 of the calculated covers round to within 5 mm of the
    code's."""
    assert 4 / 10 / nb.factor * (50 / 0.3) ** 0.5 == pytest.approx(3.73, abs=0.005)  # Table 8
    divided, undivided = (excess(nb.marine_covers(nb.table_4, d), nb.table_4) for d in (nb.factor, 1))
    assert ((divided.abs() <= 5).sum(), len(divided)) == (44, 51)
    assert (undivided.abs() <= 5).sum() < 51 / 2  # so the comparison can fail


def test_the_step_does_not_serve_table_3(nb):
    for humidity in ("LH", "HH"):
        columns = nb.at_target[["XC1", "XC2", f"XC3_{humidity}", f"XC4_{humidity}"]]
        misses = []
        for divisor in (1, nb.factor):
            covers = np.transpose([np.interp(nb.xrc / divisor, nb.xrc, columns[name]) for name in columns])
            misses.append(excess(covers, nb.for_50_years).abs())
        assert misses[1].mean() > misses[0].mean() and (misses[1] <= 5).sum() < (misses[0] <= 5).sum()


def test_most_covers_miss_the_aim(nb):
    """In a full simulation, most of the code's covers miss the aim, and so do the calculated ones."""
    for name in ("The code's covers", "The calculated covers"):
        assert len(nb.achieved[name]) == 51 and (nb.achieved[name] >= 1.5).mean() < 0.25


def test_the_scatter_of_the_ageing_decides(nb):
    """The code's shortfall rests on assumed scatters, such as in how concrete tightens with age. So no
    verdict on the code follows."""
    assert (nb.achieved["The code's, with the ageing known"] >= 1.5).mean() > 0.55


def test_the_class_over_1_38_is_no_fractile_with_the_annexs_scatter(nb):
    on_rate, on_ageing = np.random.default_rng(5).standard_normal((2, 40_000, 1))
    for _, row in nb.cements.iterrows():
        n, z = row["ageing_XS2"], special.erfcinv(0.1 / row["surface_XS2"])
        limit = 2 * z * np.sqrt(nb.xrds.to_numpy() * 3.15576 * 50)  # 1e-13 m²/s is 3.156 mm²/year
        depth = limit / np.sqrt(nb.factor)
        sigma = np.sqrt(np.log(1 + (1.6878 * depth**-0.657) ** 2))
        ageing = np.clip(n * (1 + 0.3 * on_ageing), 0, 1)
        fronts = depth * np.exp(sigma * on_rate - sigma**2 / 2) * 50 ** ((n - ageing) / 2)
        assert (fronts > limit).mean(axis=0).min() > 0.2
