import numpy as np
import pytest
from by_hand import U
from running import NO_WARNINGS, ROOT, changed, run
from scipy import special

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


@NO_WARNINGS
@pytest.mark.changed
@pytest.mark.parametrize(("surface", "celsius", "repair"), [(1.5, 8, 150), (5, 30, 3000)])
def test_the_cost_of_a_slab_in_another_sea(surface, celsius, repair):
    edits = {
        '{"surface": 3.4, "temperature_c": 21}': str({"surface": surface, "temperature_c": celsius}),
        '# To use your own: prices["repair"] = 600': f'prices["repair"] = {repair}',
    }
    nb = changed(8, edits)
    row, t0 = nb.cements.loc["CEM I"], 28 / 365.25
    warmth = np.exp(34 / 8.314e-3 * (1 / 294.15 - 1 / (273.15 + celsius)))
    warmth *= (273.15 + celsius) / 294.15  # Ferreira's law has this factor too
    mm2_year = (row["diffusivity_m2_s"] + row["diffusivity_std"] * U[1]).clip(1e-15) * 3.15576e13 * warmth
    share = (0.48 + 0.15 * U[2]).clip(1e-9) / (surface * (1 + 0.1 * U[3]))
    spread = (60 * (1 + 0.1 * U[0]) / 2 / special.erfcinv(share.clip(max=0.999))) ** 2
    lives = t0 * (spread / mm2_year / t0) ** (1 / (1 - (row["ageing"] + row["ageing_std"] * U[4])))
    ages = lives.clip(max=200) + 6 + 10 * np.arange(15)[:, None]
    bill = np.sum(repair / 10 * (ages < 150) / 1.02**ages, axis=0).mean()
    assert nb.bills["CEM I"]["Repairs, over all lives ($/m²)"] == pytest.approx(bill, rel=0.03)
    assert nb.panels["fib's exponents"].get_ylim()[1] > nb.rankings["fib's exponents"]["cost"].max()


@NO_WARNINGS
@pytest.mark.changed
@pytest.mark.parametrize("has_binder", [True, False])
def test_a_cement_and_a_mix_of_ones_own(has_binder):
    edits = {
        line: line[2:] for line in ['# cements.loc["Mine"]', '# shares.loc["My mix"]', '# rc65["My mix"]']
    }
    if has_binder:
        edits['# shares.loc["Mine"]'] = 'shares.loc["Mine"]'
    nb = changed(8, edits | {'chosen = "CEM II/A-V"': 'chosen = "Mine"'})
    assert "Mine" in nb.bills and "Mine" in nb.indices.index
    assert ("Mine" in set(nb.rankings["fib's exponents"]["cement"])) == has_binder
    per_m3 = 360 * (nb.co2_per_kg["clinker"] + nb.co2_per_kg["slag"]) / 2
    thickness = 0.15 + nb.needed_mm.loc[28, "My mix"] / 500
    assert nb.wall_co2().loc[28, "My mix"] == pytest.approx(thickness * per_m3)


@NO_WARNINGS
def test_the_books_of_cost_and_carbon():
    names = run(ROOT / "notebooks" / "08_cost_and_carbon.ipynb")[0]
    rng = np.random.default_rng(0)
    for life in [0, 4, 143.9, 144, np.inf, *rng.uniform(0, 160, 30)]:
        for rate in (0, 0.03):
            ages = [life + 6 + 10 * k for k in range(20)]
            one_by_one = sum(40 / (1 + rate) ** age for age in ages if age < 150)
            prices = names["prices"] | {"discount_rate": rate}
            assert names["repair_cost"](life, prices) == pytest.approx(one_by_one)
    cover = names["needed_mm"].loc[28, "CEM I"]
    assert names["wall_co2"]().loc[28, "CEM I"] == pytest.approx((0.15 + cover / 500) * 360 * 0.95 * 0.8)
    for options in names["rankings"].values():
        for row in options.itertuples():
            beaten = ((options["cost"] < row.cost) & (options["co2"] < row.co2)).any()
            assert row.unbeaten != beaten
