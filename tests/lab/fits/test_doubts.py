"""A structure unlike the examples gets a right answer or a warning, and an ordinary one gets no warning."""

import numpy as np
import pandas as pd
import pytest
from scipy import special

from durabilitykit import lab

pytestmark = pytest.mark.filterwarnings("error")
DEPTHS = np.array([4, 10, 17, 25, 35, 45, 60])


def cores(width_mm, level, seed, surface=3.0, unit="% of cement", number=4):
    """Noisy profiles, as a reader returns them."""
    rng = np.random.default_rng(seed)
    rows = [f"Core,Age (years),Depth (mm),Chloride ({unit})"]
    for core in range(number):
        shape = special.erfc(DEPTHS / (width_mm * rng.lognormal(0, 0.1)))
        contents = (level + (surface - level) * shape) * rng.lognormal(0, 0.04, len(DEPTHS))
        rows += [f"K{core},15,{x},{content:.4f}" for x, content in zip(DEPTHS, contents, strict=True)]
    return lab.read_chloride_profile("\n".join(rows))


def advice(readings, **options):
    with pytest.warns(UserWarning, match="level off") as caught:
        lab.fit_chloride_profile(readings, **options)
    (warning,) = caught
    return float(str(warning.message).split("initial=")[-1])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("width_mm", "level"), [(12, 0.25), (20, 0.5), (16, 1.2)])
def test_salt_cast_in_is_named_and_the_advice_silences_it(width_mm, level, seed):
    readings = cores(width_mm, level, seed)
    named = advice(readings)
    assert named == pytest.approx(level, rel=0.12)
    lab.fit_chloride_profile(readings, initial=named)


def test_the_advice_is_in_the_files_unit():
    readings = cores(15, 0.07, 0, surface=0.5, unit="% of concrete")
    assert advice(readings, cement_kg_m3=300, density_kg_m3=2350) == pytest.approx(0.07, rel=0.1)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("width_mm", [12, 30, 60, 110])
def test_a_front_that_has_passed_the_last_slice_is_no_salt(width_mm, seed):
    assert (lab.fit_chloride_profile(cores(width_mm, 0.02, seed))["problem"] == "").all()


@pytest.mark.parametrize("number", [3, 4, 6, 10])
@pytest.mark.parametrize("scatter", [0.15, 0.35, 0.7])
def test_the_exponents_interval_holds(number, scatter):
    """Also among the sets that look firmest, which are those that lie on a line by chance."""
    rng = np.random.default_rng(number)
    held, errors = [], []
    for _ in range(300):
        ages = np.resize([3, 25, 10], number)
        diffusivities = 3e-12 * ages**-0.45 * rng.lognormal(0, scatter, number)
        try:
            fit = lab.fit_ageing(age_years=ages, diffusivity_m2_s=diffusivities)
        except ValueError:
            continue
        held.append(abs(fit.ageing - 0.45) < 1.645 * fit.ageing_se)
        errors.append(fit.ageing_se)
    assert np.mean(held) > 0.86
    assert np.mean(np.array(held)[errors < np.median(errors)]) > 0.75


def test_many_cores_give_the_usual_standard_error():
    ages = np.resize([3, 25, 10], 600)
    diffusivities = 3e-12 * ages**-0.45 * np.random.default_rng(0).lognormal(0, 0.2, 600)
    fit = lab.fit_ageing(age_years=ages, diffusivity_m2_s=diffusivities)
    assert fit.ageing_se == pytest.approx(0.2 / np.log(ages).std() / np.sqrt(600), rel=0.08)


def profiles(levels):
    """{specimen: (its diffusivity at one year, its ages)}, all ageing with 0.3."""
    rng = np.random.default_rng(1)
    rows = []
    for name, (level, ages) in levels.items():
        rows += [(name, age, level * age**-0.3 * rng.lognormal(0, 0.03)) for age in ages]
    return pd.DataFrame(rows, columns=["specimen", "age_years", "diffusivity_m2_s"])


@pytest.mark.parametrize("names", [("Portland 1", "Slag 1"), ("A", "B")])
def test_two_mixes_are_not_pooled_in_silence(names):
    table = profiles({names[0]: (4e-12, [1, 2, 4]), names[1]: (1.5e-12, [4, 8, 16])})
    with pytest.warns(UserWarning, match="different concretes"):
        lab.fit_ageing(table)
    assert lab.fit_ageing(table[table["specimen"] == names[0]])["ageing"].item() == pytest.approx(
        0.3, abs=0.1
    )


@pytest.mark.parametrize("places", [["Core"], ["North", "South"]])
def test_cores_of_one_concrete_are_pooled_in_silence(places):
    names = [f"{places[number % len(places)]} {number}" for number in range(6)]
    table = profiles({name: (2e-12, [age]) for name, age in zip(names, [2, 2, 9, 9, 20, 20], strict=True)})
    assert lab.fit_ageing(table)["ageing"].item() == pytest.approx(0.3, abs=0.05)


def test_one_depth_to_a_core_gives_one_rate():
    readings = lab.read_carbonation("Core,Age (years),Depth (mm)\nN,36,12\nS,36,18\nE,36,30\n")
    table = lab.fit_carbonation(readings)
    assert table.loc["all", "rate"] == pytest.approx(20 / 6)
    assert table.loc["all", "rate_se"] == pytest.approx(np.std([2, 3, 5], ddof=1) / np.sqrt(3))


def test_two_dates_give_the_age():
    text = "Carbonation depth (mm)\n12\n20\n31\n"
    readings = lab.read_carbonation(text, exposed_since=1964, tested_on=2024)
    assert list(readings["time_years"]) == pytest.approx([60] * 3, abs=0.01)
    with pytest.raises(ValueError, match="before"):
        lab.read_carbonation(text, exposed_since=2024, tested_on=1964)


def test_years_are_no_chamber_test():
    fit = lab.fit_carbonation(time_years=[16, 25, 49], depth_mm=[40, 51, 70])
    with pytest.warns(UserWarning, match="no chamber"):
        fit.inputs(co2_percent=5)
    with pytest.warns(UserWarning, match="no chamber"):
        fit.rate_at(co2_percent=0.04, test_co2_percent=3)
    assert fit.rate_at(co2_percent=0.16, test_co2_percent=0.04) == pytest.approx(2 * fit.rate)


@pytest.mark.parametrize(("usual_mm", "thin_mm"), [(40, 15), (65, 30)])
def test_a_lognormal_does_not_hide_thin_covers(usual_mm, thin_mm):
    rng = np.random.default_rng(0)
    with pytest.warns(UserWarning, match="thin places"):
        lab.fit_cover(cover_mm=np.repeat([usual_mm, thin_mm], [51, 9]) * rng.normal(1, 0.08, 60))
    for number in np.repeat([8, 30, 100, 1000], 20):  # an ordinary survey, normal and not lognormal
        lab.fit_cover(cover_mm=usual_mm * rng.normal(1, 0.18, number))
