import numpy as np
import pytest

import durabilitykit as dk
from durabilitykit import climate, datasets


def test_the_high_pathway(nb):
    """The paper's high emissions deepen the front by a quarter through their CO₂, and by a third with
    warming. It prints 58 %, which we cannot reproduce."""
    ppm = datasets.load("climate/co2").loc[2000:2099, "RCP8.5"]
    warmer = datasets.load("climate/warming").loc[2000:2099, "SSP5-8.5"]
    by_co2 = np.sqrt(np.trapezoid(ppm) / 99 / ppm[2000])
    by_warmth = np.exp(40 / 8.314e-3 * (1 / 279.5 - 1 / (279.5 + warmer.mean() - warmer[2000])) / 2)
    depths = nb.by_future["Depth (mm)"].to_numpy()
    assert depths[1:3] / depths[0] == pytest.approx([by_co2, by_co2 * by_warmth], rel=1e-3)
    assert depths[1:3] / depths[0] == pytest.approx([5 / 4, 4 / 3], abs=0.02)
    assert round(nb.record.printed("Fig. 6")["2100"]) == 58 and depths[3] / depths[0] < 1.4
    assert nb.site_c == round(nb.inferred_c, 1)


def test_the_risk_is_a_misplaced_bar(nb):
    """The risk of corrosion, which lies in misplaced bars, grows from 1 to 3 in 10,000. On a site at 20 °C it
    grows from 5 to 17."""
    for degrees, expected in {nb.site_c: [1, 3], 20: [5, 17]}.items():
        warming = climate.temperature_series(scenario="SSP5-8.5", temperature_c=degrees)
        futures = {"scenario": nb.air_of_2000, "temperature_c": degrees}, {"temperature_c": warming}
        for future, count in zip(futures, expected, strict=True):
            found = dk.form(nb.margin, nb.inputs(2099, 250) | future, threshold=0)
            assert round(1e4 * found.pf) == count
            assert found.alpha["cover_mm"] ** 2 > 0.95 and found.design_point["cover_mm"] < 20
            sampled = dk.importance_sampling(nb.margin, nb.inputs(2099, 250) | future, threshold=0)
            assert sampled.pf == pytest.approx(found.pf, rel=0.06)


def test_the_pathway_by_each_model(nb):
    """The other two models disagree widely. Going from low emissions to high deepens Yoon's front by half,
    and Silva's by a twentieth."""

    def gain(model, **given):
        low, high = (model(year=2100, scenario=scenario, **given) for scenario in ("RCP2.6", "RCP8.5"))
        return high / low - 1

    for mix in nb.printed_mixes.values():
        assert gain(climate.yoon_depth, **mix) == pytest.approx(0.5, abs=0.02)
        assert gain(climate.silva_depth, clinker_kg_m3=mix["cement_kg_m3"], strength_mpa=40) < 0.15
    for cement in (250, 300):  # the case, and the paper's concrete for this model
        assert gain(climate.silva_depth, clinker_kg_m3=cement, strength_mpa=40) == pytest.approx(
            0.05, abs=0.015
        )
