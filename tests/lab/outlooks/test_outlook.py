"""The years left, against closed forms and the known lives of synthetic structures."""

import pickle

import numpy as np
import pandas as pd
import pytest
from lab_files import advice, lines
from running import NO_WARNINGS
from scipy import special, stats
from structures import MM2_YEAR, Zone, at_sea, building, life_at_sea

import durabilitykit as dk
from durabilitykit import chloride, display, lab

pytestmark = NO_WARNINGS
COVERS = [28, 31, 35, 26, 40, 33]


def depths_of(names, age=36, depths=None):
    depths = depths or range(10, 10 + len(names))
    return pd.DataFrame({"time_years": age, "depth_mm": depths, "specimen": names})


def covers_of(**places):
    rows = [(cover, name.replace("_", " ")) for name, covers in places.items() for cover in covers]
    return pd.DataFrame(rows, columns=["cover_mm", "specimen"])


def fits_of(rates, ages=20, surfaces=3.0):
    """From diffusivities in mm²/year."""
    return pd.DataFrame(
        {"diffusivity_m2_s": np.divide(rates, MM2_YEAR), "surface": surfaces, "age_years": ages}
    )


def lives(outlook):
    return np.array([outlook.interval[0], outlook.years_left, outlook.interval[1]]) + outlook.age_years


def pier(ages, seed=0, **law):
    zone = Zone("K", ages, (14, 0.5), (60, 0.13), (2.5, 0.3))
    return at_sea([zone], np.random.default_rng(seed), 0.3, **law)


@pytest.mark.parametrize("share", [0.02, 0.1, 0.5, 0.9])
def test_with_one_cover_the_interval_is_the_noncentral_t_tolerance_limit(share):
    depths = [12, 21, 15, 9, 17]
    outlook = lab.carbonation_outlook(depths_of(list("ABCDE"), depths=depths), 30, share=share)
    logs, freedom = np.log(depths), 4 + 3
    spread = np.sqrt((5 * logs.var() + 3 * 0.35**2) / freedom)
    law = stats.nct(freedom, special.ndtri(1 - share) * np.sqrt(5), logs.mean(), spread / np.sqrt(5))
    assert lives(outlook) == pytest.approx(36 * (30 / np.exp(law.ppf([0.95, 0.5, 0.05]))) ** 2, rel=0.06)
    assert outlook.probability_over == pytest.approx(law.sf(np.log(30)), abs=0.01)
    assert (outlook.started > share) == (outlook.years_left < 0)


def test_in_salt_it_agrees_with_scipys_inverse_wishart():
    rates, surfaces, rng = [9, 25, 14, 6], [2, 3.5, 3.1, 1.8], np.random.default_rng(0)
    logs = np.log([rates, surfaces])
    scale = 3 * np.cov(logs) + 3 * np.diag([0.69, 0.43]) ** 2
    ends = []
    for covariance in stats.invwishart.rvs(3 + 4 - 1, scale, 3000, random_state=rng):
        mean = rng.multivariate_normal(logs.mean(axis=1), covariance / 4)
        rate, surface = np.exp(rng.multivariate_normal(mean, covariance, 500).T)
        z = special.erfcinv(np.minimum(0.6 / surface, 1 - 1e-9))
        ends.append(np.quantile(20 * ((30 / z) ** 2 / (20 * rate)) ** (1 / 0.6), 0.1))
    outlook = lab.chloride_outlook(fits_of(rates, 20, surfaces), 60, ageing=0.4, critical=0.6)
    assert lives(outlook) == pytest.approx(np.percentile(ends, [5, 50, 95]), rel=0.2)  # both samples' tails
    assert lives(outlook)[1] == pytest.approx(np.median(ends), rel=0.04)


@pytest.mark.parametrize(
    ("law", "fitting", "options"),
    [
        ({}, {}, {}),
        ({"skin_mm": 12}, {"skin_mm": 12}, {}),
        ({"initial": 0.25}, {"initial": None}, {}),
        ({"stop": 15}, {}, {"ageing_stops_years": 15}),
    ],
)
def test_many_cores_of_two_ages_find_the_ageing_and_the_true_life(law, fitting, options):
    cores, _, truth = pier((2,) * 100 + (25,) * 100, **law)
    fits = lab.fit_chloride_profile(cores, **fitting)
    cover = dk.LogNormal(60 * np.exp(0.13**2 / 2), cov=0.1306)
    low, median, high = lives(lab.chloride_outlook(fits, cover, ageing=stats.uniform(0, 1), **options))
    assert median == pytest.approx(truth, rel=0.15) and high < 1.6 * low


def test_the_interval_holds_most_small_structures():
    held = []
    for seed in range(20):
        cores, covers, truth = pier((15,) * (2 + seed % 5), seed)
        low, _, high = lives(lab.chloride_outlook(lab.fit_chloride_profile(cores), covers))
        held.append(low < truth < high)
        wall = Zone("K", (30,) * (2 + seed % 5), (2.5, 0.35), (30, 0.2))
        depths, covers, truth = building([wall], np.random.default_rng(seed))
        low, _, high = lives(lab.carbonation_outlook(depths, covers))
        held.append(low < truth < high)
    assert np.mean(held) >= 0.8


def test_a_core_row_is_the_model_at_that_core():
    fits = fits_of([10, 30]).assign(initial=0.1, skin_mm=8)
    given = {"ageing": 0.4, "critical": 0.7, "sealed_at_years": 21}
    rows = lab.chloride_outlook(fits, 60, **given).to_frame()
    expected = chloride.initiation(
        cover_mm=60, reference_age_years=20, **given, **fits.drop(columns="age_years")
    )
    assert list(rows["kind"]) == ["whole", "core", "core"]
    assert list(rows["years_left"].iloc[1:]) == pytest.approx(expected - 20)


def test_a_rising_surface_content_warns_and_is_not_read_as_ageing():
    ratios = []
    for seed in range(7):
        cores, covers, truth = pier((3,) * 6 + (7,) * 6, seed, build_up=15)
        with pytest.warns(UserWarning, match="still building up"):
            outlook = lab.chloride_outlook(lab.fit_chloride_profile(cores), covers)
        ratios.append(lives(outlook) / truth)
    low, median, high = np.median(ratios, axis=0)
    assert low < 1 < high and 0.55 < median < 1.25 and "with the cores" not in str(outlook)
    with pytest.raises(ValueError, match="no model of a seal"):
        lab.chloride_outlook(lab.fit_chloride_profile(cores), covers, sealed_at_years=7)


def test_each_zone_has_its_own_answer_also_where_a_column_of_its_own_names_it():
    zones = [
        Zone(name, (15,) * 12, (rate, 0.5), (60, 0.13), (2.5, 0.3))
        for name, rate in [("Splash", 25), ("Upper", 5)]
    ]
    cores, covers, truth = at_sea(zones, np.random.default_rng(1), 0.3)
    outlook = lab.chloride_outlook(lab.fit_chloride_profile(cores), covers, ageing=0.3)
    assert lives(outlook)[0] < truth < lives(outlook)[2] and "worst of 2 places is Splash" in str(outlook)
    for zone in zones:
        low, _, high = lives(outlook.places[zone.name])
        assert low < life_at_sea([zone], 0.3) < high
    file = cores.set_axis(["Depth (mm)", "Chloride (% of cement)", "Age (years)", "Core"], axis=1)
    file[["Zone", "Core"]] = file["Core"].str.split(expand=True)
    apart = lab.chloride_outlook(
        lab.fit_chloride_profile(lab.read_chloride_profile(file)), covers, ageing=0.3
    )
    assert apart.places["Splash"].interval == pytest.approx(outlook.places["Splash"].interval)


@pytest.mark.parametrize(
    ("names", "surveyed", "places"),
    [
        ("K1,K2,K3,K4", "", []),
        ("A,B,C,D", "", []),
        ("Core 1,Core 2,Core 3,Core 4", "P1,P2,P3", []),
        ("K1,K1,K2,K2", "K1,K2", []),
        ("North 1,north 2,South-1,South_2", "", ["North", "South"]),
        ("North A,North B,South core 1,South K2", "NORTH,South", ["North", "South"]),
        ("North,North,South,South", "North 1,North 2,South 1,South 2", ["North", "South"]),
        ("N1,N2,S1,S2", "", ["N", "S"]),
        ("1 North,C2-North,3 South,C4-South", "N,S", ["North", "South"]),
        ("Pier 1,Pier 1,Pier 2,Pier 2", "", ["Pier 1", "Pier 2"]),
        ("Pier 1 / K1,Pier 1 / K2,Pier 10 / K1,Pier 10 / K2", "Pier 1,Pier 10", ["Pier 1", "Pier 10"]),
        ("C1,C2,C3,C4", "Column,Slab", ["Column", "Slab"]),
        ("Core II,Core III,Core VII,Core VIII", "", []),
        ("Wall 1,Wall 2,Wall 3,Wall 4", "Car park", ["Wall"]),
    ],
)
def test_a_place_is_what_the_names_share(names, surveyed, places):
    covers = covers_of(**dict.fromkeys(surveyed.split(","), COVERS))
    assert list(lab.carbonation_outlook(depths_of(names.split(",")), covers).places) == places


def test_a_cover_goes_only_with_its_own_places_rate():
    depths = depths_of(["North"] * 3 + ["South"] * 3, depths=[20, 24, 22, 8, 9, 10])
    thin, thick = [18, 20, 22, 21, 19], [40, 44, 42, 38, 45]
    together = lab.carbonation_outlook(depths, covers_of(North=thin, South=thick))
    alone = lab.carbonation_outlook(depths.head(3), thin)
    crossed = lab.carbonation_outlook(depths, covers_of(South=thin, North=thick))
    assert lives(together.places["North"])[1] == pytest.approx(lives(alone)[1], rel=0.15)
    # The south lends its scatter, but neither its rate nor its cover.
    faster = depths.assign(depth_mm=[20, 24, 22, 32, 36, 40])
    north = lab.carbonation_outlook(faster, covers_of(North=thin, South=thin)).places["North"]
    assert lives(north) == pytest.approx(lives(together.places["North"]))
    assert together.years_left < 0 < crossed.years_left
    with pytest.warns(UserWarning, match="the cores of North are left out"):
        assert "the cores of North are left out" in str(
            lab.carbonation_outlook(depths, covers_of(South=thick))
        )
    file = lines("Location,Cover (mm) / Wall,30 / Wall,35 / Slab,28 / Slab,33")
    with pytest.raises(ValueError, match="Name the places alike") as refusal:
        lab.carbonation_outlook(depths, lab.read_cover(file))
    assert lab.carbonation_outlook(depths, lab.read_cover(file, **advice(str(refusal.value))[0])).places


SIDES = [("North", [20, 24, 22], [18, 20, 22, 21]), ("South", [8, 9, 10], [40, 44, 42, 38])]


@pytest.mark.parametrize(
    ("heading", "names", "points"),
    [
        (heading, ["North", "South"], False)
        for heading in ["Place", "Face", "Façade", "Side", "Where", "Element"]
    ]
    + [("Zone", [1, 2], False), ("Location", ["North", "South"], True)]
    + [
        ("Zone", ["Z1", "Z2"], False),
        ("Location", ["Pier 1", "Pier 2"], False),
        ("Class", ["XC3", "XC4"], False),
    ],
)
def test_the_places_are_found_under_whatever_heading(heading, names, points):
    depths, slices = (
        [f"{heading},Core,Age (years),Carbonation depth (mm)"],
        [f"Core,{heading},Depth (mm),Cl (% of cement)"],
    )
    covers = [f"{'Point' if points else heading},Cover (mm)"]
    for name, (_, fronts, bars) in zip(names, SIDES, strict=True):
        depths += [f"{name},K{front},36,{front}" for front in fronts]
        slices += [f"K{k},{name},{x},{3 * special.erfc(x / k):.4f}" for k in fronts for x in (2, 6, 10, 16)]
        covers += [f"{name} {i},{bar}" if points else f"{name},{bar}" for i, bar in enumerate(bars, 1)]
    survey = lab.read_cover("\n".join(covers))
    fits = lab.fit_chloride_profile(lab.read_chloride_profile("\n".join(slices)), age_years=10)
    for method, cores in [
        (lab.carbonation_outlook, lab.read_carbonation("\n".join(depths))),
        (lab.chloride_outlook, fits),
    ]:
        north, _ = method(cores, survey).places.values()
        plain = pd.DataFrame(cores.to_dict("list")).assign(specimen=["North"] * 3 + ["South"] * 3)
        named = method(plain, covers_of(North=SIDES[0][2], South=SIDES[1][2]))
        assert lives(north) == pytest.approx(lives(named.places["North"]))


@pytest.mark.parametrize("names", [list("ABC"), ["North 1", "North 2", "North 3"]])
def test_several_depths_on_a_core_count_once(names):
    rows = [
        f"{name},36,{front + step}"
        for name, front in zip(names, [9, 14, 20], strict=True)
        for step in (-1, 1)
    ]
    depths = lab.read_carbonation("\n".join(["Core,Age (years),Carbonation depth (mm)", *rows]))
    means = depths_of(["K1", "K2", "K3"], depths=[9, 14, 20])
    assert lab.carbonation_outlook(depths, COVERS).interval == lab.carbonation_outlook(means, COVERS).interval


def test_a_few_deep_cores_among_shallow_ones_warn_and_the_advice_works():
    depths = [1] * 9 + [30, 34, 32]
    with pytest.warns(UserWarning, match="3 cores of 30 mm or more"):
        assert "two groups" in str(lab.carbonation_outlook(depths_of([""] * 12, depths=depths), 32))
    apart = lab.carbonation_outlook(depths_of(["Good"] * 9 + ["Poor"] * 3, depths=depths), 32)
    assert apart.years_left < 0


def test_a_survey_with_a_column_for_each_place():
    depths = depths_of(["North"] * 3 + ["South"] * 3, depths=[20, 24, 22, 8, 9, 10])
    wide = lab.read_cover(lines("North cover (mm),South cover (mm) / 18,40 / 20,44 / 22,42 / 21,38"))
    long = covers_of(North=SIDES[0][2], South=SIDES[1][2])
    assert lab.carbonation_outlook(depths, wide).interval == lab.carbonation_outlook(depths, long).interval
    assert "same covers serve all" in str(lab.carbonation_outlook(depths, COVERS))
    with pytest.raises(ValueError, match="Name the places alike"):
        lab.carbonation_outlook(depths, covers_of(Nord=COVERS, South=COVERS))


def test_neither_a_name_for_every_core_nor_a_very_good_core_ends_the_life():
    depths = [17, 19, 20, 21, 22, 23, 25, 18]
    plain = lives(lab.carbonation_outlook(depths_of(list("ABCDEFGH"), depths=depths), COVERS))
    names = ["Abutment", "Pier", "Deck", "Soffit", "Kerb", "Parapet", "Wing", "Stair"]
    named = lab.carbonation_outlook(depths_of(names, depths=depths), COVERS)
    assert "Wing, 25 mm" in str(named) and lives(named)[1] == pytest.approx(plain[1], rel=0.05)
    for best in (0, 1, 3):
        outlook = lab.carbonation_outlook(depths_of(list("ABCDEFGHI"), depths=[*depths, best]), COVERS)
        assert lives(outlook)[1] > 0.85 * plain[1]


def test_a_file_of_the_wrong_kind_or_in_centimetres():
    slices = lines("Core,Age (years),Depth (mm),Chloride (%) / K1,20,5,0.4 / K2,20,15,0.2 / K3,20,25,0.1")
    with pytest.raises(ValueError, match="heading of chloride, and none of carbonation"):
        lab.carbonation_outlook(lab.read_carbonation(slices), COVERS)
    with pytest.raises(ValueError, match="heading of chloride, and none of cover"):
        lab.chloride_outlook(fits_of([10]), lab.read_cover(slices))
    with pytest.warns(UserWarning, match="not in cm"):
        lab.chloride_outlook(fits_of([10]), [4.5, 5, 6])


def test_each_place_is_judged_at_its_own_age():
    depths = depths_of(["main"] * 3 + ["annex"] * 3, age=[50] * 3 + [16] * 3)
    outlook = lab.carbonation_outlook(depths, COVERS)
    assert [outlook.age_years, outlook.places["annex"].age_years] == [50, 16]


def test_a_sound_look_cuts_off_the_short_lives():
    fits = fits_of([10, 20, 15])
    before = lab.chloride_outlook(fits, [50, 55, 60, 65, 58])
    middle = lives(before)[1]
    after = lab.chloride_outlook(fits, [50, 55, 60, 65, 58], sound_at_years=middle)
    assert after.age_years == middle and after.probability_over == 0 and after.interval[0] >= 0


def test_the_answer_names_its_files_the_cores_left_out_and_what_would_narrow_it(tmp_path):
    rows = [
        f"K{core},15,{x},{3 * special.erfc(x / (25 + core)):.3f}"
        for core in range(2)
        for x in (5, 15, 25, 35)
    ]
    rows += [f"<b>K9,18,{x},2.4" for x in (5, 15, 25)]
    (tmp_path / "pier.csv").write_text("\n".join(["Core,Age (years),Depth (mm),Cl (% of cement)", *rows]))
    with pytest.warns(UserWarning, match="could not be fitted"):
        fits = lab.fit_chloride_profile(lab.read_chloride_profile(tmp_path / "pier.csv"))
    outlook = pickle.loads(pickle.dumps(lab.chloride_outlook(fits, COVERS, ageing=0.3)))
    assert outlook.age_years == 18 and "<b>K9" not in outlook._repr_html_()
    for words in ("2 cores from pier.csv", "worst spots: <b>K9", "most: more cores", "worst core is “K1"):
        assert words in str(outlook)
    many = fits_of(np.exp(np.linspace(1.5, 2.5, 60)), ages=3)
    assert "most: knowing the ageing" in str(lab.chloride_outlook(many, 70))
    assert "most: more readings of the cover" in str(lab.chloride_outlook(many, [50, 70], ageing=0.3))


def test_nothing_ever_starts_or_all_has():
    never = lab.chloride_outlook(fits_of([10] * 30, surfaces=0.1), COVERS)
    assert never.years_left == np.inf and "over 200 years left" in str(never)
    salted = lab.chloride_outlook(fits_of([10] * 3).assign(initial=1.5), COVERS)
    assert (salted.years_left, salted.probability_over, salted.started) == (-20, 1, 1)
    assert lab.carbonation_outlook(depths_of(list("ABC"), depths=[0, 0, 0]), COVERS).years_left > 200
    for outlook in (never, salted):
        assert np.isfinite(display.plot(outlook).axes[0].get_xlim()).all()


def test_the_figure_crosses_the_share_at_the_answer():
    outlook = lab.carbonation_outlook(depths_of(list("ABCD")), COVERS, share=0.2)
    ages, percent = display.plot(outlook).axes[0].lines[0].get_data()
    assert np.interp(outlook.age_years + outlook.years_left, ages, percent) == pytest.approx(20, abs=0.3)


def read_and_fit(unit, contents="0.4,0.2,0.1,0.02", **options):
    rows = [f"{x},{content}" for x, content in zip((5, 15, 25, 35), contents.split(","), strict=True)]
    frame = lab.read_chloride_profile("\n".join([f"Depth (mm),Chloride ({unit})", *rows]))
    return lab.fit_chloride_profile(frame, **{"age_years": 10} | options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: read_and_fit("% of cement", "19100,9000,3000,500"), "19100 % of cement is impossible"),
        (lambda: lab.chloride_outlook(fits_of([10], surfaces=19100), 50), "is impossible"),
        (lambda: lab.chloride_outlook(read_and_fit("% of concrete"), 50), "cement_kg_m3="),
        (lambda: lab.chloride_outlook(read_and_fit("%"), 50), "chloride_unit="),
        (lambda: lab.chloride_outlook(read_and_fit("% of cement", age_years=0.1), 50), "laboratory"),
        (lambda: lab.chloride_outlook(depths_of(["A"]), 50), "fit_chloride_profile"),
        (lambda: lab.chloride_outlook(fits_of([10]), 50, critical=600), "% of cement"),
        (lambda: lab.chloride_outlook(fits_of([10]), 50, sealed_at_years=5), "before the cores"),
        (lambda: lab.chloride_outlook(fits_of([90] * 5), 20, sound_at_years=60), "contradicts the cores"),
        (lambda: lab.carbonation_outlook(depths_of(["A"], age=0.15), 30), "chamber"),
        (lambda: lab.carbonation_outlook(depths_of(["A"], age=1985), 30), "not dates"),
        (lambda: lab.carbonation_outlook(depths_of(["A"]), 30, share=10), "a fraction"),
        (lambda: lab.carbonation_outlook(depths_of(["A"]), depths_of(["A"])), "no column cover_mm"),
        (lambda: lab.carbonation_outlook(depths_of(["A"]), []), "no covers"),
    ],
)
def test_an_impossible_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("at_sea_too", [False, True], ids=["in air", "in salt"])
def test_naming_like_places_neither_shortens_the_life_nor_loses_the_truth(at_sea_too):
    law = ((12, 0.35), (60, 0.13), (2.5, 0.25)) if at_sea_too else ((2.5, 0.3), (30, 0.15))
    zones = [Zone(name, (25,) * 3, *law) for name in ("North", "South", "East", "West")]
    ratios, held = [], []
    for seed in range(15):
        rng = np.random.default_rng(seed)
        if at_sea_too:
            slices, covers, truth = at_sea(zones, rng, 0.3)
            outlook = lab.chloride_outlook(lab.fit_chloride_profile(slices), covers, ageing=0.3)
        else:
            depths, covers, truth = building(zones, rng)
            outlook = lab.carbonation_outlook(depths, covers)
        ratios.append((25 + outlook.years_left) / truth)
        held.append(outlook.interval[0] < truth - 25 < outlook.interval[1])
    assert 0.55 < np.median(ratios) < 1.25 and sum(held) >= 12


def test_cores_that_serve_several_places_count_once():
    depths = depths_of(list("ABCD"))
    outlook = lab.carbonation_outlook(depths, covers_of(Wall=COVERS, Slab=COVERS, Beam=COVERS))
    alone = lab.carbonation_outlook(depths, COVERS)
    assert lives(outlook.places["Slab"]) == pytest.approx(lives(alone), rel=0.08)


def test_a_bad_place_with_few_cores_is_not_pooled_away():
    names = [
        f"{place} {i}" for place, count in {"North": 2, "South": 2, "East": 8}.items() for i in range(count)
    ]
    depths = depths_of(names, age=30, depths=[26, 29, 10, 12, 8, 9, 10, 11, 11, 12, 13, 15])
    outlook = lab.carbonation_outlook(depths, [24, 27, 28, 30, 30, 31, 33, 36] * 4)
    assert outlook.years_left < 5 and outlook.probability_over > 0.4
