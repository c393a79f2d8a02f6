import numpy as np
import pytest
from lab_files import upload
from running import NO_WARNINGS, ROOT, changed, run
from scipy import special

from durabilitykit import datasets
from durabilitykit.display import uploads


def test_the_order_turns_round_at_sea(nb):
    """The Portland mix needs the least cover in air, and by far the most at sea."""
    for life in (50, 100):
        covers = nb.covers.xs(life, axis=1, level=1)
        is_at_sea = covers.index.str.startswith("Sea")
        assert set(covers[~is_at_sea].idxmin(axis=1)) == {"Portland"}
        worst = covers.loc["Sea, fib: worst ageing"]
        assert worst["Portland"] > 1.7 * worst.drop("Portland").max()
        assert worst["Slag"] > worst["Fly ash"]


def test_the_highest_pathway(nb):
    """If CO₂ rises as fast as in the highest pathway, a 100-year façade needs at least a quarter more
    cover."""
    assert datasets.load("climate/co2").loc[2025:2125].mean().idxmax() == nb.pathway
    covers = nb.covers.xs(100, axis=1, level=1)
    for method in nb.methods:
        assert (covers.loc[f"{method}: pathway"] > 1.25 * covers.loc[f"{method}: fixed CO₂"]).all()


def test_an_unlisted_binder(nb):
    """For 100 years at sea the clay mix needs 55 to 110 mm, depending on which known binder it ages like. Its
    tests do not say."""
    covers = nb.covers["Calcined clay", 100].filter(like="Sea, fib")
    assert list(covers) == pytest.approx([110, 55], abs=2.5)


def test_the_fits_find_the_rates_that_the_file_was_made_with(nb):
    assert [fit.rate for fit in nb.fits.values()] == pytest.approx([26, 38, 45, 42], rel=0.04)


def test_a_cover_by_plain_numpy(nb):
    rng, rate = np.random.default_rng(0), nb.fits["Slag"].rate

    def lognormal(mean, cov):
        return mean / np.hypot(1, cov) * np.exp(np.sqrt(np.log1p(cov**2)) * rng.standard_normal(200_000))

    mean = nb.covers.loc["LNEC, probability: pathway", ("Slag", 100)]
    cover, resistance = lognormal(mean, 8 / mean), lognormal(0.18e6 / rate**2, 0.3)
    rusting = 0.2 * (74.5 + 7.3 * cover / 12 - 17.4 * lognormal(3, 0.25)).clip(0) / (2.3 * lognormal(1, 0.2))
    age = 100 / lognormal(1, 0.15) - rusting
    ppm = datasets.load("climate/co2")["SSP5-8.5"]
    ppm_years = np.r_[0, np.interp(2025.5 + np.arange(300), ppm.index, ppm).cumsum()]
    co2 = 1.83e-6 * np.interp(age, np.arange(301), ppm_years) / age
    depth = np.sqrt(2e6 * co2 * 3 * 0.41 / resistance) * age**0.415
    assert np.mean(depth > cover) == pytest.approx(special.ndtr(-1.5), abs=0.004)


@NO_WARNINGS
@pytest.mark.changed
def test_depths_from_a_building_are_not_taken_for_a_chamber_test():
    with pytest.raises(ValueError, match="notebook 11"):
        changed(6, {"examples/synthetic_mixes": "examples/synthetic_building"})


def own_data():
    return run(ROOT / "notebooks" / "06_your_own_data.ipynb")[0]


@NO_WARNINGS
def test_the_mixes_are_saved_once(tmp_path):
    edits = {"folder, overwrite = None,": f"folder, overwrite = {str(tmp_path)!r},"}
    changed(6, edits)
    assert {file.suffix for file in tmp_path.iterdir()} == {".csv", ".png", ".pdf"}
    with pytest.raises(FileExistsError):
        changed(6, edits)


@NO_WARNINGS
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


@NO_WARNINGS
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


@NO_WARNINGS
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


@NO_WARNINGS
def test_mixes_with_no_chamber_test_and_a_measured_ageing():
    edits = {
        'datasets.path("examples/synthetic_mixes")': "None",
        "own_ageing = {}": 'own_ageing = {"Calcined clay": dk.Normal(0.5, std=0.08, clip=(0, 1))}',
    }
    clay = changed(6, edits).covers["Calcined clay", 100]
    assert 55 < clay["Sea, fib: best ageing"] == clay["Sea, fib: worst ageing"] < 110


@NO_WARNINGS
def test_a_class_in_small_letters_and_a_mix_named_by_a_number():
    edits = {'sea_class = "XS3"': 'sea_class = "xs 3"', 'exposure = "XC4"': 'exposure = "xc4"'}
    edits['"Calcined clay": cell'] = "7: cell"
    covers, usual = changed(6, edits).covers, own_data()["covers"]
    assert covers["Slag"].equals(usual["Slag"])
    assert covers.loc["Sea, fib: worst ageing", "7"].equals(
        usual.loc["Sea, fib: worst ageing", "Calcined clay"]
    )
