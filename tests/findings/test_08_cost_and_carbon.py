import numpy as np

import durabilitykit as dk


def cheapest_cover(nb, cement, period):
    lives = nb.lives_of(cement, nb.covers)
    costs = nb.whole_life_cost(nb.covers, lives, "no coat", nb.prices | {"study_period": period})
    return nb.covers[costs.argmin()]


def test_blends_save_carbon(nb):
    """In this wall, a blended cement needs more cover, and still saves carbon."""
    assert nb.needed_mm.drop(columns="CEM I").gt(nb.needed_mm["CEM I"], axis=0).all(axis=None)
    co2 = nb.wall_co2()
    assert co2.drop(columns="CEM I").lt(co2["CEM I"], axis=0).all(axis=None)


def test_the_cheapest_cover_is_too_thick(nb):
    """In this sea, cover is so cheap beside repairs that the cheapest cover is usually too thick to
    build."""
    covers = [cheapest_cover(nb, cement, period) for cement in nb.cements.index for period in (50, 100, 150)]
    assert np.mean(np.array(covers) > nb.thickest_mm) > 0.75


def test_one_typical_life_misses_the_bill(nb):
    """Costing one typical life can miss the whole bill for repairs, which comes from the short lives."""
    lives = nb.lives_of("CEM III/B", 60)
    assert min(lives.mean(), np.median(lives)) > 150  # the study period
    assert nb.repair_cost(lives, nb.prices).mean() > 5


def test_the_winner_follows_the_exponents(nb):
    winners = [options.loc[options["cost"].idxmin(), "cement"] for options in nb.rankings.values()]
    assert winners == ["CEM III/B", "CEM II/A-V"]
    leaner = nb.all_options(nb.by_fib | {"CEM II/A-V": dk.Beta(0.5, std=0.15, lower=0, upper=1)})
    assert leaner.iloc[0]["cement"] == "CEM III/B"


def test_no_conclusion_rests_on_recoating(nb):
    for options in nb.rankings.values():
        assert set(options.loc[options["unbeaten"], "coating"]) <= {"no coat", "one coat"}
