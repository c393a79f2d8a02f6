import numpy as np
import pytest

import durabilitykit as dk
from durabilitykit import climate, datasets


def test_the_high_pathway(nb):
    """By Stewart's model, the CO₂ deepens the front by a quarter, and with warming by a third. The paper
    prints 58 %, which we cannot reproduce."""
    ppm = datasets.load("climate/co2").loc[2000:2099, "RCP8.5"]
    warmer = datasets.load("climate/warming").loc[2000:2099, "SSP5-8.5"]
    by_co2 = np.sqrt(np.trapezoid(ppm) / 99 / ppm[2000])
    by_warmth = np.exp(40 / 8.314e-3 * (1 / 279.5 - 1 / (279.5 + warmer.mean() - warmer[2000])) / 2)
    depths = nb.by_future["Depth (mm)"].to_numpy()
    assert depths[1:3] / depths[0] == pytest.approx([by_co2, by_co2 * by_warmth], rel=1e-3)
    assert depths[1:3] / depths[0] == pytest.approx([5 / 4, 4 / 3], abs=0.02)
    assert round(nb.record.printed("Fig. 6")["2100"]) == 58
    assert nb.site_c == round(nb.inferred_c, 1)


def test_the_risk_is_a_misplaced_bar(nb):
    """Corrosion then starts at 3 spots in 10,000 instead of 1, all where a bar lies far too shallow. At 20 °C
    it is 17 instead of 5."""
    for degrees, expected in {nb.site_c: [1, 3], 20: [5, 17]}.items():
        warming = climate.temperature_series(scenario="SSP5-8.5", temperature_c=degrees)
        futures = {"scenario": nb.air_of_2000, "temperature_c": degrees}, {"temperature_c": warming}
        for future, count in zip(futures, expected, strict=True):
            found = dk.form(nb.margin, nb.inputs(2099, 250) | future, threshold=0)
            assert round(1e4 * found.pf) == count
            assert found.alpha["cover_mm"] ** 2 > 0.95 and found.design_point["cover_mm"] < 20
            sampled = dk.importance_sampling(nb.margin, nb.inputs(2099, 250) | future, threshold=0)
            assert sampled.pf == pytest.approx(found.pf, rel=0.06)


def test_the_model_matters_more(nb):
    """The model can matter more than the climate. Stewart's front reaches 11 mm, or 17 at 20 °C; Silva's, for
    a strength of 40 MPa, reaches 47."""
    ppm = datasets.load("climate/co2").loc[2100, "RCP8.5"]
    silva = 10 * (3.355 * ppm / 1e4 - 0.019 * 250 - 0.042 * 40 + 10.83)  # Eqs 7 and 8
    assert round(silva) == 47 and f"{silva:.1f} by Silva" in repr(nb.explorer)
    unchanged, _, warmed = nb.by_future["Depth (mm)"].iloc[:3]
    assert round(nb.by_future["Depth (mm)"].iloc[-1]) == 17
    assert round(warmed) == 11 and silva / nb.by_future["Depth (mm)"].max() > 2 * warmed / unchanged
