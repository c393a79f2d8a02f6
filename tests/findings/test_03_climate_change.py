import pytest

import durabilitykit as dk
from durabilitykit import climate


def test_the_pathway_by_each_model(nb):
    """By Stewart's model, on which every risk here rests, the CO₂ of the high pathway RCP8.5 drives the
    front about a sixth deeper by 2100 than that of the low RCP2.6; over the three models the figure runs
    from about 5 % (Silva, at 300 kg/m³ of cement) to about 50 % (Yoon)."""

    def gain(model, **given):
        low, high = (model(year=2100, scenario=scenario, **given) for scenario in ("RCP2.6", "RCP8.5"))
        return high / low - 1

    for mix in nb.mixes.values():
        for degrees in (nb.inferred_c, 20):
            assert gain(climate.stewart_depth, **mix, temperature_c=degrees) == pytest.approx(
                1 / 6, abs=0.015
            )
        assert gain(climate.yoon_depth, **mix) == pytest.approx(0.5, abs=0.02)
    for strength in (20, 40, 60):
        assert gain(climate.silva_depth, clinker_kg_m3=300, strength_mpa=strength) == pytest.approx(
            0.05, abs=0.015
        )


def test_cover_outweighs_the_pathway(nb):
    """For the paper's structure corrosion stays rare by Stewart's model, and 10 mm of cover moves the risk
    far more than the pathway does."""
    for degrees in (nb.inferred_c, 20):
        given = nb.inputs(2100, nb.cements) | {"temperature_c": degrees}
        changes = [{}, {"scenario": "RCP2.6"}, {"cover_mm": dk.Normal(61, std=11.5, clip=(0, None))}]
        usual, cleaner, thicker = (
            dk.importance_sampling(nb.margin, given | c, threshold=0).pf for c in changes
        )
        assert (usual < 0.002).all() and (usual / thicker > 5 * usual / cleaner).all()


def test_the_factor_is_not_explained(nb):
    """The paper's depths by that model are about two thirds of ours at 20 °C, and its printed indices
    cannot tell why."""
    for scenario, year, item in nb.cases:
        printed = nb.record.printed(item).loc[f"{year}, {nb.deepest}", "Stewart (mm)"]
        ours = climate.stewart_depth(year=year, scenario=scenario, temperature_c=20, **nb.mixes[nb.deepest])
        assert printed / ours == pytest.approx(2 / 3, abs=0.06)
    assert len(nb.indices) == 3
    for indices in nb.indices.values():  # at -10, 20 and 35 °C
        assert indices == pytest.approx([3.47, 3.63, 3.68], abs=0.0055)
