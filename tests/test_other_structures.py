"""Notebooks 6 to 10 on invented structures unlike their examples, against plain NumPy.

Slow, so it runs on request: uv run pytest -m changed --dist=load tests/test_other_structures.py
"""

import re

import numpy as np
import pytest
from running import NO_WARNINGS, changed
from scipy import special, stats

pytestmark = [NO_WARNINGS, pytest.mark.changed]
U = np.random.default_rng(31).standard_normal((6, 300_000))
CRITICAL = 0.2 + 1.8 * stats.beta(5.309, 18.58).ppf(special.ndtr(U[3]))  # 0.6 ± 0.15, from 0.2 to 2


def lognormal(mean, cov, u):
    sigma = np.sqrt(np.log(1 + cov**2))
    return mean * np.exp(sigma * u - sigma**2 / 2)


def evenly(number, seed):
    """Normal scores in a random order, so that a small sample has the spread of its whole."""
    scores = special.ndtri((np.arange(number) + 0.5) / number)
    return np.random.default_rng(seed).permutation(scores / scores.std(ddof=1))


def written(path, lines):
    path.write_text("\n".join(lines))
    return repr(str(path))


def covers(folder, mean_mm):
    return written(folder / "covers.csv", ["Cover (mm)", *map(str, lognormal(mean_mm, 0.15, evenly(80, 0)))])


def at_sea(folder, age, mm2_year, surface, cover_mm, initial=0.0, skin_mm=0, stop=np.inf):
    """(the edits that give a notebook 40 cores of this structure, the true years left)."""
    rows = ["Core,Age (years),Depth (mm),Chloride (% of cement)"]
    for core, (first, second) in enumerate(zip(evenly(40, 1), evenly(40, 2), strict=True)):
        width, top = 2 * np.sqrt(lognormal(mm2_year, 0.7, first) * age), lognormal(surface, 0.45, second)
        for below in np.linspace(0.2, 2.2, 7) * width:
            content = initial + (top - initial) * special.erfc(below / width)
            rows.append(f"K{core},{age},{skin_mm + below:.2f},{content:.5f}")
    edits = {
        'datasets.path("examples/synthetic_cores")': written(folder / "cores.csv", rows),
        'datasets.path("examples/synthetic_cover.tsv")': covers(folder, cover_mm),
        "ageing_stops_years = np.inf": f"ageing_stops_years = float({str(stop)!r})",
        "initial = 0.01": f"initial = {initial}",
        "skip_outer_mm = 5": "skip_outer_mm = 0",
        "skin_mm = 0": f"skin_mm = {skin_mm}",
        "assumed_ageing = dk.Normal(0.3, std=0.12": "assumed_ageing = dk.Normal(0.4, std=0.01",
    }
    share = (CRITICAL - initial) / np.maximum(lognormal(surface, 0.45, U[1]) - initial, 1e-9)
    depth = np.maximum(lognormal(cover_mm, 0.15, U[0]) - skin_mm, 0)
    spread = (depth / 2 / special.erfcinv(np.clip(share, 1e-12, 1 - 1e-9))) ** 2
    ages = np.geomspace(1e-3, 1e5, 2000)
    grown = ages * (min(age, stop) / np.minimum(ages, stop)) ** 0.4  # D t, over the cores' D
    lives = np.interp(spread / lognormal(mm2_year, 0.7, U[2]), grown, ages)
    return edits, np.percentile(lives, 10) - age


STRUCTURES = {
    "young and tight": dict(age=4, mm2_year=15, surface=2.5, cover_mm=55),
    "salted, with a skin": dict(age=12, mm2_year=6, surface=3, cover_mm=70, initial=0.2, skin_mm=9),
    "ageing that stops": dict(age=10, mm2_year=4, surface=2.5, cover_mm=70, stop=15),
    "cored after the stop": dict(age=40, mm2_year=2, surface=2.5, cover_mm=70, stop=25),
    "over": dict(age=50, mm2_year=25, surface=4, cover_mm=45),
}


@pytest.mark.parametrize("case", STRUCTURES.values(), ids=STRUCTURES)
def test_a_structure_at_sea_has_one_answer_and_the_sliders_start_on_it(tmp_path, case):
    edits, truth = at_sea(tmp_path, **case)
    age, six, seven = case["age"], changed(6, edits), changed(7, edits)
    for name in ["By the cores' scatter", "With real bridges in mind"]:
        assert np.percentile(six.lives[name], 10) == pytest.approx(age + truth, rel=0.15)
    low, median, high = np.percentile(seven.left, [5, 50, 95])
    assert low < truth < high and age + median == pytest.approx(age + truth, rel=0.15)
    assert ("is over" in six.outlooks["By the cores' scatter"]) == (truth < 0)
    assert ("is over" in seven.in_words(seven.left)) == (truth < 0)
    assert six.explorer.picture.caption.startswith(f"Bare: {six.outlooks[next(iter(six.plans))]}.")


def test_notebook_7_leaves_the_teaching_quay_alone_and_takes_no_less_scatter_than_a_bridge():
    example = changed(7, {})
    wider = changed(7, {"# To use your own: my_scatter[:] = [0.4, 0.3]": "my_scatter[:] = [0.9, 0.6]"})
    assert (example.my_scatter >= example.bridges["lowest"]).all()
    assert np.median(wider.left) < np.median(example.left) and wider.remaining.equals(example.remaining)


@pytest.mark.parametrize(("age", "rate", "cover_mm"), [(20, 1.5, 30), (70, 4, 25)])
def test_a_building(tmp_path, age, rate, cover_mm):
    depths = lognormal(rate, 0.45, evenly(60, 3)) * np.sqrt(age)
    edits = {
        'datasets.path("examples/synthetic_building")': written(
            tmp_path / "depths.csv", ["Carbonation depth (mm)", *map(str, depths)]
        ),
        'datasets.path("examples/synthetic_building_cover")': covers(tmp_path, cover_mm),
        "depths_options = {}": f"depths_options = dict(exposed_since={2020 - age}, tested_on=2020)",
    }
    nb = changed(6, edits)
    end = np.percentile((lognormal(cover_mm, 0.15, U[0]) / lognormal(rate, 0.45, U[1])) ** 2, 10)
    said = nb.building_results.loc["all", "Outlook"]
    assert ("is over" in said) == (end < age)
    assert int(re.search(r"\d+", said)[0]) + age * (end > age) == pytest.approx(end, rel=0.05)
    assert nb.panels["The building"].get_xlim()[1] > max(age, end)


def test_depths_from_a_building_are_not_taken_for_a_chamber_test():
    with pytest.raises(ValueError, match="section 2"):
        changed(6, {"examples/synthetic_carbonation": "examples/synthetic_building"})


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


@pytest.mark.parametrize(("cover_mm", "bar_mm", "rc65"), [(20, 25, 40), (60, 10, 200)])
def test_the_limits_of_another_facade(cover_mm, bar_mm, rc65):
    edits = {
        '{"cover_mm": 40, "bar_mm": 16,': f'{{"cover_mm": {cover_mm}, "bar_mm": {bar_mm},',
        "dk.Normal(68,": f"dk.Normal({rc65},",
    }
    nb = changed(9, edits)
    cover, rate = lognormal(cover_mm, 0.25, U[0]), lognormal(2, 0.65, U[1])
    resistance = (rc65 * (1 + 0.3 * U[2])).clip(0)
    start = (resistance * (cover / 1000) ** 2 / (1.4e-3 * 3 * 0.77)) ** (1 / 0.96)
    to_crack = (74.5 + 7.3 * cover / bar_mm - 17.4 * lognormal(3, 0.25, U[3])).clip(0)
    attacks = [0, to_crack, 50, 500 * bar_mm * (1 - np.sqrt(0.9))]
    expected = [np.percentile(start + attack / rate, 10) for attack in attacks]
    assert list(nb.lives["Sheltered façade"].values()) == pytest.approx(expected, rel=0.02)
    assert nb.panels["Sheltered façade"].get_xlim()[1] > max(expected)


@pytest.mark.parametrize(("depth_mm", "age"), [(30, 20), (3, 70)])
def test_a_forecast_from_ones_own_depths(depth_mm, age):
    nb = changed(10, {"my_mean_mm = 12": f"my_mean_mm = {depth_mm}", "my_age = 25": f"my_age = {age}"})
    assert nb.mine["shelter", "fib"]["Mean (mm)"] == pytest.approx(depth_mm * (80 / age) ** 0.5)
    assert nb.mine["rain", "LNEC"]["Mean (mm)"] == pytest.approx(depth_mm * (80 / age) ** 0.415)


def test_each_place_of_a_building_has_its_own_answer(tmp_path):
    depths, bars = ["Location,Age (years),Carbonation depth (mm)"], ["Location,Cover (mm)"]
    for place, (rate, cover_mm) in {"wall": (1, 45), "soffit": (4.5, 30)}.items():
        depths += [f"{place},36,{6 * k}" for k in lognormal(rate, 0.4, evenly(30, 0))]
        bars += [f"{place},{cover}" for cover in lognormal(cover_mm, 0.2, evenly(40, 1))]
    edits = {
        'datasets.path("examples/synthetic_building")': written(tmp_path / "depths.csv", depths),
        'datasets.path("examples/synthetic_building_cover")': written(tmp_path / "bars.csv", bars),
    }
    end = np.percentile((lognormal(30, 0.2, U[0]) / lognormal(4.5, 0.4, U[1])) ** 2, 10)
    assert np.percentile(changed(6, edits).places["soffit"], 10) == pytest.approx(end, rel=0.05)


def test_a_late_core_neither_drops_the_others_nor_moves_today(tmp_path):
    edits, truth = at_sea(tmp_path, age=15, mm2_year=10, surface=3, cover_mm=60)
    with open(tmp_path / "cores.csv", "a") as file:
        for x in (5, 10, 15, 25):
            file.write(f"\nK90,15.1,{x},{2 * special.erfc(x / 15):.4f}\nK91,18,{x},2.4")
    with pytest.warns(UserWarning, match="could not be fitted"):
        six, seven = changed(6, edits), changed(7, edits)
    assert six.now == seven.now == 18 and "worst spot: K91" in six.structure_source
    assert np.percentile(six.lives["By the cores' scatter"], 10) == pytest.approx(15 + truth, rel=0.15)
    assert 18 + np.median(seven.left) == pytest.approx(15 + truth, rel=0.15)


def test_the_only_surveyed_place_has_its_own_answer_at_its_own_age(tmp_path):
    depths = ["Location,Age (years),Carbonation depth (mm)"]
    for place, (age, rate) in {"main": (50, 1), "annex": (16, 3)}.items():
        depths += [f"{place},{age},{np.sqrt(age) * k}" for k in lognormal(rate, 0.4, evenly(40, 0))]
    bars = ["Location,Cover (mm)", *(f"annex,{cover}" for cover in lognormal(30, 0.2, evenly(40, 1)))]
    edits = {
        'datasets.path("examples/synthetic_building")': written(tmp_path / "depths.csv", depths),
        'datasets.path("examples/synthetic_building_cover")': written(tmp_path / "bars.csv", bars),
    }
    end = np.percentile((lognormal(30, 0.2, U[0]) / lognormal(3, 0.4, U[1])) ** 2, 10)
    left = re.match(r"(\d+) years left", changed(6, edits).said["annex"])[1]
    assert int(left) == pytest.approx(end - 16, abs=2)


def test_the_exponent_is_fitted_to_the_years_before_the_stop(tmp_path):
    rows = ["Core,Age (years),Depth (mm),Chloride (% of cement)"]
    for core, age in enumerate([10, 10, 10, 50, 50, 50]):
        width = 2 * np.sqrt(30 * min(age, 25) ** -0.5 * age)
        rows += [f"K{core},{age},{x},{0.01 + 3 * special.erfc(x / width):.4f}" for x in range(6, 50, 6)]
    edits = {
        'datasets.path("examples/synthetic_cores")': written(tmp_path / "cores.csv", rows),
        "ageing_stops_years = np.inf": "ageing_stops_years = 25",
    }
    assert changed(6, edits).ageing_fit.ageing == pytest.approx(0.5, abs=0.01)
