"""Notebooks 6, 8 and 11 with other files, uploads and prices; test_other_structures.py has more."""

import numpy as np
import pytest
from lab_files import upload
from running import NO_WARNINGS, ROOT, changed, run

from durabilitykit.display import uploads

pytestmark = NO_WARNINGS


def own_data():
    return run(ROOT / "notebooks" / "06_your_own_data.ipynb")[0]


def test_the_mixes_are_saved_once(tmp_path):
    edits = {"folder, overwrite = None,": f"folder, overwrite = {str(tmp_path)!r},"}
    changed(6, edits)
    assert {file.suffix for file in tmp_path.iterdir()} == {".csv", ".png", ".pdf"}
    with pytest.raises(FileExistsError):
        changed(6, edits)


def test_an_upload_outlives_run_all_and_is_named(monkeypatch):
    monkeypatch.setattr(uploads, "_RECEIVED", {})
    names = own_data()
    assert "synthetic example" in names["source"]
    content = b"Time (years);Depth (mm)\n0,04;6\n0,09;9\n0,16;12\n"  # 30 mm/√year
    upload(names["chamber_file"]._button, "mine.csv", content)
    names = own_data()
    assert names["fits"]["My mix"].rate == pytest.approx(30)
    assert names["source"].startswith("From mine.csv, taken as in 5 % CO₂; the other tests are invented")
    names["chamber_file"]._forget.click()
    assert names["chamber_file"].value == names["chamber_path"]


def test_ten_sheltered_mixes_with_a_head_start(tmp_path):
    rates = {f"M{number} $^$": 20 + 4 * number for number in range(10)}
    rows = [
        f"{mix},{days},{np.sqrt(9 + rate**2 * days / 365.25):.4f}"
        for mix, rate in rates.items()
        for days in (0, 7, 14, 28, 56)
    ]
    (tmp_path / "mix.csv").write_text("\n".join(["Mix,Time (days),Depth (mm)", *rows]))
    edits = {
        'datasets.path("examples/synthetic_mixes")': repr(str(tmp_path / "mix.csv")),
        "precarbonated = False": "precarbonated = True",
        'exposure = "XC4"': 'exposure = "XC3"',
    }
    covers = changed(6, edits).covers.loc["LNEC, safety factor: fixed CO₂"]
    for mix, rate in rates.items():
        depth = rate * np.sqrt(0.7 / 90 * 3 * 0.77) * (2.3 * (100 - 90)) ** 0.48
        assert covers[mix, 100] == pytest.approx(depth + 10, rel=1e-3)


def test_specimens_are_pooled_only_by_the_column_that_is_named(tmp_path):
    rows = [
        f"{specimen},{mix},{days},{rate * np.sqrt(days / 365.25):.3f}"
        for mix, rate in {"CEM I / 0.45": 20, "CEM I / 0.60": 45, "Sealed": 0}.items()
        for specimen in "AB"
        for days in (7, 28, 56)
    ]
    (tmp_path / "mix.csv").write_text("\n".join(["Specimen,Binder,Time (days),Depth (mm)", *rows]))
    edits = {'datasets.path("examples/synthetic_mixes")': repr(str(tmp_path / "mix.csv"))}
    assert sorted(round(fit.rate) for fit in changed(6, edits).fits.values()) == [20, 20, 45, 45]
    edits["chamber_options = dict()"] = 'chamber_options = dict(specimen_column="Binder")'
    rates = {mix: round(fit.rate) for mix, fit in changed(6, edits).fits.items()}
    assert rates == {"CEM I / 0.45": 20, "CEM I / 0.60": 45}


def test_mixes_with_no_chamber_test_and_a_measured_ageing():
    edits = {
        'datasets.path("examples/synthetic_mixes")': "None",
        "own_ageing = {}": 'own_ageing = {"Calcined clay": dk.Normal(0.5, std=0.08, clip=(0, 1))}',
    }
    clay = changed(6, edits).covers["Calcined clay", 100]
    assert 55 < clay["Sea, fib: best ageing"] == clay["Sea, fib: worst ageing"] < 110


def test_a_class_in_small_letters_and_a_mix_named_by_a_number():
    edits = {'sea_class = "XS3"': 'sea_class = "xs 3"', 'exposure = "XC4"': 'exposure = "xc4"'}
    edits['"Calcined clay": cell'] = "7: cell"
    covers, usual = changed(6, edits).covers, own_data()["covers"]
    assert covers["Slag"].equals(usual["Slag"])
    assert covers.loc["Sea, fib: worst ageing", "7"].equals(
        usual.loc["Sea, fib: worst ageing", "Calcined clay"]
    )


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


def test_a_file_with_one_bare_core_can_be_swapped_in(tmp_path):
    (tmp_path / "core.csv").write_text("Depth (mm);Cl\n7;2,4\n12;1,9\n20;1,0\n30;0,45\n45;0,1\n")
    edits = {
        'datasets.path("examples/synthetic_cores")': repr(str(tmp_path / "core.csv")),
        "cores_options = dict()": 'cores_options = dict(chloride_unit="% of cement")',
        "age_years = None": "age_years = 15",
        "sound_at_years = None": "sound_at_years = 20",
    }
    outlook = changed(11, edits).in_salt
    assert outlook.age_years == 20 and outlook.interval[0] >= 0
