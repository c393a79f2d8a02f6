"""Notebooks 6 to 11 on invented structures unlike their examples, against plain NumPy.

Slow, so it runs on request: uv run pytest -m changed --dist=load tests/test_other_structures.py
"""

import numpy as np
import pytest
from running import NO_WARNINGS, changed
from scipy import special
from structures import Zone, at_sea, building

pytestmark = [NO_WARNINGS, pytest.mark.changed]
U = np.random.default_rng(31).standard_normal((6, 300_000))


def lognormal(mean, cov, u):
    sigma = np.sqrt(np.log(1 + cov**2))
    return mean * np.exp(sigma * u - sigma**2 / 2)


def test_depths_from_a_building_are_not_taken_for_a_chamber_test():
    with pytest.raises(ValueError, match="notebook 11"):
        changed(6, {"examples/synthetic_mixes": "examples/synthetic_building"})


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


def test_a_strong_thin_cover_cracks_at_once_and_not_before():
    nb = changed(9, {'40, "bar_mm": 16, "tensile_mpa": 3}': '20, "bar_mm": 25, "tensile_mpa": 6}'})
    assert nb.to_crack_um == nb.years == nb.cracking.min(axis=None) == 0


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


@pytest.mark.parametrize(("depth_mm", "age"), [(30, 20), (3, 70)])
def test_a_forecast_from_ones_own_depths(depth_mm, age):
    nb = changed(10, {"my_mean_mm = 12": f"my_mean_mm = {depth_mm}", "my_age = 25": f"my_age = {age}"})
    assert nb.mine["shelter", "fib"]["Mean (mm)"] == pytest.approx(depth_mm * (80 / age) ** 0.5)
    assert nb.mine["rain", "LNEC"]["Mean (mm)"] == pytest.approx(depth_mm * (80 / age) ** 0.415)


def with_files(folder, examples, frames, edits=None):
    """Notebook 11, with frames written as a laboratory would in place of these examples."""
    headings = {"depth_mm": "Depth (mm)", "chloride": "Chloride (% of cement)", "cover_mm": "Cover (mm)"}
    headings |= {"age_years": "Age (years)", "time_years": "Age (years)", "specimen": "Location"}
    edits = dict(edits or {})
    for example, frame in zip(examples, frames, strict=True):
        frame.rename(columns=headings).to_csv(folder / f"my_{example}", index=False)
        edits[f'datasets.path("examples/{example}")'] = repr(str(folder / f"my_{example}"))
    return changed(11, edits)


@pytest.mark.parametrize(
    ("age", "rate", "law", "edits"),
    [
        (4, 20, {}, {}),
        (50, 40, {}, {"\nshare = 0.1": "\nshare = 0.25"}),
        (
            12,
            6,
            {"initial": 0.2, "skin_mm": 9},
            {"initial = 0.01": "initial = None ", "skin_mm = None": "skin_mm = 9"},
        ),
        (40, 4, {"stop": 25}, {"ageing_stops_years = None": "ageing_stops_years = 25"}),
    ],
    ids=["young", "over", "salted, with a skin", "cored after the stop"],
)
def test_a_structure_in_salt_has_one_answer_and_the_sliders_start_on_it(tmp_path, age, rate, law, edits):
    zones, share = [Zone("K", (age,) * 60, (rate, 0.5), (60, 0.13), (2.5, 0.3))], 0.25 if age == 50 else 0.1
    *frames, truth = at_sea(zones, np.random.default_rng(age), 0.4, share, **law)
    edits = edits | {"dk.Beta(0.3, std=0.12, lower=0, upper=1)": "0.4"}
    edits["salt_table = None"] = f"salt_table = {str(tmp_path / 'out.csv')!r}"
    nb = with_files(tmp_path, ["synthetic_cores", "synthetic_cover.tsv"], frames, edits)
    assert age + nb.in_salt.years_left == pytest.approx(truth, rel=0.3)
    assert nb.explorer.picture.caption == str(nb.in_salt).splitlines()[0]
    assert "my_synthetic_cores" in (tmp_path / "out.csv").read_text("utf-8")


def test_a_washed_out_profile_is_not_read_as_a_skin_but_that_is_shown(tmp_path):
    zones = [Zone("K", (12,) * 30, (14, 0.4), (60, 0.13), (2.5, 0.3))]
    cores, covers, truth = at_sea(zones, np.random.default_rng(0), 0.3)
    cores.loc[cores["depth_mm"] < 7, "chloride"] *= 0.4
    nb = with_files(tmp_path, ["synthetic_cores", "synthetic_cover.tsv"], [cores, covers])
    assert nb.chosen == 0 and nb.in_salt.interval[0] < truth - 12 < nb.in_salt.interval[1]
    assert nb.outlooks[nb.peak_mm].years_left > 1.3 * nb.in_salt.years_left


def test_each_side_of_a_building(tmp_path):
    sides = [
        Zone("Soffit", (36,) * 30, (4.5, 0.35), (30, 0.15)),
        Zone("Wall", (36,) * 30, (1, 0.35), (45, 0.15)),
    ]
    *frames, truth = building(sides, np.random.default_rng(0))
    nb = with_files(tmp_path, ["synthetic_building", "synthetic_building_cover"], frames)
    assert 36 + nb.building.years_left == pytest.approx(truth, rel=0.3)
    assert "worst of 2 places is Soffit: the life ended" in str(nb.building)
