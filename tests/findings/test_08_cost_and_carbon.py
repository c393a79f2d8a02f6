import numpy as np
import pytest


def cheapest_cover(nb, cement, period):
    lives = nb.lives_of(cement, nb.covers)
    costs = nb.whole_life_cost(nb.covers, lives, "no coat", nb.prices | {"study_period": period})
    return nb.covers[costs.argmin()]


def test_blends_save_carbon(nb):
    """A blend still saves carbon once it has the cover that it needs, if that cover can be built."""
    co2 = nb.wall_co2()
    assert co2.drop(columns="CEM I").lt(co2["CEM I"], axis=0).all(axis=None)


def test_the_cheapest_cover_is_too_thick(nb):
    """In a warm sea and at the default prices, cover is so cheap beside repairs that the cheapest cover is
    usually too thick to build."""
    covers = [cheapest_cover(nb, cement, period) for cement in nb.cements.index for period in (50, 100, 150)]
    assert np.mean(np.array(covers) > nb.thickest_mm) > 0.75


def test_the_optimum_is_near_the_codes(nb):
    """For the fly ash cement, its β at the end of the period is 1.5 to 1.8, at or a little above the codes'
    targets."""
    assert [nb.optimum(study_period=p)[1] for p in (50, 100, 150)] == pytest.approx(
        [1.76, 1.67, 1.53], abs=0.02
    )


def test_the_winner_follows_the_exponents(nb):
    """And which cement is cheapest depends on whose ageing exponents you trust."""
    winners = [options.loc[options["cost"].idxmin(), "cement"] for options in nb.rankings.values()]
    assert winners == ["CEM III/B", "CEM II/A-V"]


def test_no_conclusion_rests_on_recoating(nb):
    for options in nb.rankings.values():
        assert set(options.loc[options["unbeaten"], "coating"]) <= {"no coat", "one coat"}
