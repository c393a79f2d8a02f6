import numpy as np
import pytest
from running import NO_WARNINGS, NOTEBOOKS, changed, read
from scipy import stats

import durabilitykit as dk
from durabilitykit import chloride


def test_the_models_and_the_weather(nb):
    """Given the same tower and the same weather, five models of carbonation differ in depth by a factor of
    two to three."""
    factors = (nb.ranges.max() / nb.ranges.min()).round()
    assert (factors.min(), factors.max()) == (2, 3)
    four = nb.ranges.drop("Silva")
    by_shelter = (four["shelter"] / four["rain"]).round(1)
    assert (by_shelter.min(axis=None), by_shelter.max(axis=None)) == (1.6, 1.8)
    assert list(four.max() / four.min()) == pytest.approx([2] * 4, abs=0.4)


def test_the_depths_meet_a_calculation_by_hand(nb):
    # In rain, from the equations in docs/models.md
    resistance, co2 = 9.8e-11 * 365.25 * 86400, 392 * 1.9e-6  # in metres and years
    weather = (0.0767 / 42) ** ((0.146 * 0.156) ** 0.446 / 2)
    factors = ((1 - 0.756**5) / (1 - 0.65**5)) ** 2.5 * (2 / 7) ** -0.567
    binding = 0.75 * 375 * 0.65 * (1 - np.exp(-3.38 * 0.55)) * 44 / 56
    yoon = 10 * np.sqrt(2 * 2.22e-4 * 365.25 * 86400 * 42**-0.24 / binding * co2 * 42) * 42**-0.12
    expected = {
        "LNEC": 1000 * np.sqrt(1.4e-3 * 3 * 0.41 * resistance) * 42**0.415,
        "fib": 1000 * np.sqrt(2 * factors * (1.25 * resistance + 315.5e-6) * co2 * 42) * weather,
        "Yoon": yoon,
        "Stewart": yoon * np.exp(40 / 8.314e-3 * (1 / 293 - 1 / 283.1) / 2),
        "Silva": (3.355 * 0.0392 - 0.019 * 365.6 - 0.042 * 30 + 10.83) * 42**0.5,
    }
    assert {name: model(42, nb.site) for name, model in nb.models.items()} == pytest.approx(
        expected, rel=0.01
    )


def test_one_inspection(nb):
    """One inspection brings their depths at 100 years within about a quarter of each other. The years left
    until the steel rusts still differ almost threefold."""
    before, after = nb.forecasts["Before (mm)"], nb.forecasts["After (mm)"]
    assert before.max() / before.min() > 4 and after.max() / after.min() == pytest.approx(1.25, abs=0.03)
    by_time_alone = 14.78 * (100 / 42) ** nb.forecasts["Exponent of time"]
    assert list(after) == pytest.approx(list(by_time_alone), rel=0.02)
    left = nb.forecasts["Years left"]
    by_hand = 42 * (30 / 21.56) ** (1 / nb.forecasts["Exponent of time"]) - 42  # a tenth lie beyond 21.56 mm
    assert list(left) == pytest.approx(list(by_hand), rel=0.04)
    assert left.min() == pytest.approx(40, abs=1) and 2.5 < left.max() / left.min() < 3
    others = np.quantile(np.random.default_rng(0).choice(nb.measured, (2000, 50)), 0.9, axis=1)
    low, high = np.percentile(42 * (30 / others) ** 2 - 42, [5, 95])
    assert 2 < high / low < 3.5


def test_the_scatter_at_sea(nb):
    """Over all the heights of a typical bridge, the chloride's diffusivity scatters about twice as much as
    notebook 4 assumes for its Portland concrete."""

    def spread(mean, std, ageing, ageing_std):
        inputs = {"diffusivity_m2_s": dk.Normal(mean, std=std), "age_years": 10}
        inputs["ageing"] = dk.Normal(ageing, std=ageing_std, clip=(0, 1))
        return np.log(dk.sample(chloride.diffusivity, inputs)).std()

    drawn = spread(10.5e-12, 1.05e-12, 0.39, 0.07), spread(5.3e-12, 0.59e-12, 0.6, 0.15)
    assert list(nb.implied.loc[["design case", "CEM III/B"], "Together"]) == pytest.approx(drawn, rel=0.02)
    assert nb.typical["diffusivity"] / np.array(drawn) == pytest.approx([2, 1], abs=0.1)


def test_the_fifty_depths_are_those_of_the_summary_and_no_band_holds_them_but_by_chance(nb):
    assert len(nb.measured) == 50 and (nb.mean_mm, nb.std_mm) == pytest.approx((14.78, 5.3), abs=0.03)
    assert stats.binom(50, 0.9).interval(0.95) == (41, 49)
    assert nb.bands["Holds (%)"].max() < 82


def test_the_wide_band_owes_its_width_to_the_weather_exponent(nb):
    inputs = nb.scatter["fib"] | {"age": 42, "site": nb.site, "b_w": 0.446}
    assert nb.band_of(dk.sample(nb.by_fib, inputs))["Centred, holds (%)"] == pytest.approx(70, abs=1)


def test_the_wider_inputs_have_the_spread_that_they_claim(nb):
    def log_at_10(ln_diffusivity, ageing, **others):
        return ln_diffusivity - ageing * nb.log_of_age

    for name, inputs in nb.cases.items():
        if name.startswith("median bridge"):
            assert dk.sample(log_at_10, inputs).std() == pytest.approx(0.69, abs=0.01)


def test_the_measurement_is_not_shown_before_the_guess():
    cells = read(NOTEBOOKS[10]).cells
    guess = next(number for number, cell in enumerate(cells) if "Have you guessed?" in cell.source)
    assert not any("14.8" in cell.source or "mean_mm" in cell.source for cell in cells[:guess])
    assert "14.8" in cells[guess + 1].outputs[0].text


@NO_WARNINGS
@pytest.mark.changed
@pytest.mark.parametrize(("depth_mm", "age"), [(30, 20), (3, 70)])
def test_a_forecast_from_ones_own_depths(depth_mm, age):
    nb = changed(10, {"my_mean_mm = 12": f"my_mean_mm = {depth_mm}", "my_age = 25": f"my_age = {age}"})
    assert nb.mine["shelter", "fib"]["Mean (mm)"] == pytest.approx(depth_mm * (80 / age) ** 0.5)
    assert nb.mine["rain", "LNEC"]["Mean (mm)"] == pytest.approx(depth_mm * (80 / age) ** 0.415)
