import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import special

import durabilitykit as dk
from durabilitykit import display, lab

DEPTHS = np.array([3.0, 9, 15, 25, 35])
TRUTH = {("A", 2): 2e-12, ("B", 8): 1e-12, ("C", 8): 1.1e-12, ("D", 8): 0.9e-12}


def profile(name, age, diffusivity):
    width = 2e3 * np.sqrt(diffusivity * age * 365.25 * 86400)
    return pd.DataFrame(
        {"depth_mm": DEPTHS, "chloride": 3 * special.erfc(DEPTHS / width), "age_years": age, "specimen": name}
    )


CORES = pd.concat([profile(*key, diffusivity) for key, diffusivity in TRUTH.items()])


def test_each_core_gets_a_row_and_a_failure_its_reason():
    flat = profile("E", 8, 1e-12).assign(chloride=1.0)
    with pytest.warns(UserWarning, match="1 of 5 could not be fitted. E, 8 y: the profile is flat"):
        table = lab.fit_chloride_profile(pd.concat([flat, CORES]))
    assert list(table["diffusivity_m2_s"][1:] * 1e12) == pytest.approx([2, 1, 1.1, 0.9], rel=1e-5)
    assert np.isnan(table.loc["E, 8 y", "surface"]) and "flat" in table.loc["E, 8 y", "problem"]

    latest = table[table["age_years"] == 8]
    assert lab.pooled_inputs(latest)["reference_age_years"] == 8
    assert len(display.fit_figure(latest).axes[1].lines) == 1 + 3
    exponent = np.log(2 / (1 * 1.1 * 0.9) ** (1 / 3)) / np.log(4)
    assert lab.fit_ageing(table).loc["all", "ageing"] == pytest.approx(exponent, rel=1e-4)


def test_an_age_is_given_once():
    one = CORES[CORES["specimen"] == "A"]
    assert lab.fit_chloride_profile(one.drop(columns="age_years"), age_years=4)[
        "diffusivity_m2_s"
    ].item() * 1e12 == pytest.approx(1)
    with pytest.raises(ValueError, match="contradicts"):
        lab.fit_chloride_profile(one, age_years=4)
    with pytest.raises(ValueError, match="pass age_years="):
        lab.fit_chloride_profile(one.drop(columns="age_years"))


@pytest.mark.filterwarnings("ignore:the readings run to 4 years")
def test_rates_and_covers_by_specimen():
    rates = lab.fit_carbonation(lab.read_carbonation("Years;Mix 1 (mm);Mix 2 (mm)\n1;2;5\n4;4;10\n"))
    assert rates["rate"].to_dict() == pytest.approx({"Mix 1": 2, "Mix 2": 5})
    with pytest.warns(UserWarning, match="a rate in air"):
        assert rates.attrs["fits"]["Mix 2"].rc65(co2_percent=5)[0] == pytest.approx(0.18 / 0.005**2)
    assert lab.fit_cover(lab.read_cover("Cover (mm)\n31\n44\n28\n35\n37\n"))["mean_mm"].to_dict() == {
        "all": 35
    }


def two_tables():
    depth = np.arange(5, 45, 5)
    return [
        lab.fit_chloride_profile(
            pd.concat(
                pd.DataFrame(
                    {"depth_mm": depth, "chloride": 3 * special.erfc(depth / reach), "specimen": name}
                )
                for name, reach in zip("AB", reaches, strict=True)
            ),
            age_years=10,
        )
        for reaches in [(20, 30), (40, 25)]
    ]


@pytest.mark.parametrize("ignore_index", [False, True])
def test_joined_tables_are_pooled_though_their_names_repeat(ignore_index):
    inputs = lab.pooled_inputs(pd.concat(two_tables(), ignore_index=ignore_index))
    draws = dk.sample(lambda **x: x["diffusivity_m2_s"], inputs, samples=2**12, quasi=True)
    reach_m = np.prod([20, 30, 40, 25]) ** 0.25 / 1000  # 2 √(D t)
    assert np.median(draws) == pytest.approx(reach_m**2 / 4 / (10 * 365.25 * 86400), rel=0.01, abs=0)


def test_a_table_of_fits_can_be_saved_as_parquet(tmp_path):
    pytest.importorskip("pyarrow")
    table = two_tables()[0]
    table.to_parquet(tmp_path / "fits.parquet")
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "fits.parquet"), table)


def test_a_table_of_fits_can_be_pickled():
    table = two_tables()[0]
    for fits in (table.attrs["fits"], pickle.loads(pickle.dumps(table)).attrs["fits"]):
        assert isinstance(fits, dict) and [fit.surface for fit in dict(fits).values()] == pytest.approx(
            [3, 3]
        )


def test_the_mix_converts_a_fit_to_per_cent_of_cement():
    """0.5 % of 2400 kg of concrete is 12 kg, or 4 % of 300 kg of cement: 8 times as high."""
    depths = np.array([5, 10, 20, 30])
    contents = 0.01 + 0.49 * special.erfc(depths / 25)
    rows = "".join(f"{depth},{content:.6f}\n" for depth, content in zip(depths, contents, strict=True))
    options = {"age_years": 10, "initial": 0.01, "cement_kg_m3": 300, "density_kg_m3": 2400}
    cores = lab.read_chloride_profile(f"Depth (mm),Chloride (% of concrete)\n{rows}")
    (fit,) = lab.fit_chloride_profile(cores, **options).itertuples()
    assert (fit.surface, fit.initial) == pytest.approx((4, 0.08), rel=1e-4)
    assert fit.diffusivity_m2_s == pytest.approx(0.025**2 / 4 / (10 * 365.25 * 86400), rel=1e-4, abs=0)
    with pytest.raises(ValueError, match="chloride_unit="):
        lab.fit_chloride_profile(lab.read_chloride_profile(f"Depth (mm),Chloride\n{rows}"), **options)
    with pytest.raises(ValueError, match="reader's frame"):
        lab.fit_chloride_profile(depth_mm=depths, chloride=contents, **options)
