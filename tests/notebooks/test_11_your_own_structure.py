import numpy as np
import pytest
from running import NO_WARNINGS, changed
from scipy import special
from structures import Zone, at_sea, building, life_at_sea


def test_the_building(nb):
    """Twelve cores give a 45-year-old building about 10 more years. Its life may be over already, or last
    another 30."""
    outlook = nb.building
    assert (len(nb.depths), outlook.age_years, round(outlook.years_left)) == (12, 45, 10)
    assert outlook.probability_over > 0.2 and outlook.interval[1] > 30
    variances = np.log1p(np.array([6 / 32, 0.35]) ** 2)  # what the files were made with
    middle = np.log(32 / 2.4) - (variances[0] - variances[1]) / 2
    truth = np.exp(2 * (middle + special.ndtri(0.1) * np.sqrt(variances.sum()))) - 45
    assert truth == pytest.approx(25, abs=2) and outlook.interval[0] < truth < outlook.interval[1]


def test_the_pier(nb):
    """Ten cores give a 20-year-old pier about 20 more years, and anything from 2 to about 50 fits them."""
    outlook = nb.in_salt
    assert (len(nb.fits), outlook.age_years, round(outlook.years_left, -1)) == (10, 20, 20)
    assert outlook.interval == pytest.approx((2, 50), rel=0.1, abs=0.5)
    pier = Zone("", (), (0.45 * 31.56 * 2**0.4 / 1.011, 0.149), (59.5, 0.133), (3.43 / 1.007, 0.12))
    truth = life_at_sea([pier], ageing=0.4, initial=0.069) - 20
    assert truth == pytest.approx(40, abs=2) and outlook.interval[0] < truth < outlook.interval[1]


def test_the_exercises(nb):
    assert round(nb.outlook_of(nb.fits, sealed_at_years=20).years_left - nb.in_salt.years_left) == 1
    cores = nb.in_salt.to_frame().query("kind == 'core'")
    assert (cores["years_left"] > nb.in_salt.years_left).all()
    few = nb.lab.carbonation_outlook(nb.depths.head(3), nb.bars)
    widths = [np.divide(*np.add(each.interval, 45)[::-1]) for each in (few, nb.building)]
    assert widths[0] > 2 * widths[1]


def with_files(folder, examples, frames, edits=None):
    """Notebook 11, with frames written as a laboratory would in place of these examples."""
    headings = {"depth_mm": "Depth (mm)", "chloride": "Chloride (% of cement)", "cover_mm": "Cover (mm)"}
    headings |= {"age_years": "Age (years)", "time_years": "Age (years)", "specimen": "Location"}
    edits = dict(edits or {})
    for example, frame in zip(examples, frames, strict=True):
        frame.rename(columns=headings).to_csv(folder / f"my_{example}", index=False)
        edits[f'datasets.path("examples/{example}")'] = repr(str(folder / f"my_{example}"))
    return changed(11, edits)


@NO_WARNINGS
@pytest.mark.changed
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


@NO_WARNINGS
@pytest.mark.changed
def test_a_washed_out_profile_is_not_read_as_a_skin_but_that_is_shown(tmp_path):
    zones = [Zone("K", (12,) * 30, (14, 0.4), (60, 0.13), (2.5, 0.3))]
    cores, covers, truth = at_sea(zones, np.random.default_rng(0), 0.3)
    cores.loc[cores["depth_mm"] < 7, "chloride"] *= 0.4
    nb = with_files(tmp_path, ["synthetic_cores", "synthetic_cover.tsv"], [cores, covers])
    assert nb.chosen == 0 and nb.in_salt.interval[0] < truth - 12 < nb.in_salt.interval[1]
    assert nb.outlooks[nb.peak_mm].years_left > 1.3 * nb.in_salt.years_left


@NO_WARNINGS
@pytest.mark.changed
def test_each_side_of_a_building(tmp_path):
    sides = [
        Zone("Soffit", (36,) * 30, (4.5, 0.35), (30, 0.15)),
        Zone("Wall", (36,) * 30, (1, 0.35), (45, 0.15)),
    ]
    *frames, truth = building(sides, np.random.default_rng(0))
    nb = with_files(tmp_path, ["synthetic_building", "synthetic_building_cover"], frames)
    assert 36 + nb.building.years_left == pytest.approx(truth, rel=0.3)
    assert "worst of 2 places is Soffit: the life ended" in str(nb.building)


@NO_WARNINGS
def test_a_file_with_one_bare_core_can_be_swapped_in(tmp_path):
    (tmp_path / "core.csv").write_text("Depth (mm);Cl\n7;2,4\n12;1,9\n20;1,0\n30;0,45\n45;0,1\n")
    edits = {
        'datasets.path("examples/synthetic_cores")': repr(str(tmp_path / "core.csv")),
        "cores_options = dict()": 'cores_options = dict(chloride_unit="% of cement")',
        "age_years = None": "age_years = 15",
        "sound_at_years = None": "sound_at_years = 20",
    }
    with pytest.warns(UserWarning, match="still the example"):
        outlook = changed(11, edits).in_salt
    assert outlook.age_years == 20 and outlook.interval[0] >= 0


def test_ones_own_depths_under_the_examples_covers_warn(tmp_path):
    (tmp_path / "mine.csv").write_text("Age (years),Carbonation depth (mm)\n30,12\n30,15\n30,18\n")
    edits = {'datasets.path("examples/synthetic_building")': repr(str(tmp_path / "mine.csv"))}
    with pytest.warns(UserWarning, match="still the example"):
        changed(11, edits)
