import pytest

import durabilitykit as dk
from durabilitykit import climate


def test_the_high_pathway(nb):
    """Against the air of 2000, a high pathway of CO₂ deepens the front by a quarter, and doubles the risk
    of corrosion to 3 in 10,000."""
    case = nb.mix | {"year": 2100, "temperature_c": nb.site_c}
    high, unchanged = (climate.stewart_depth(**case, scenario=s) for s in ("RCP8.5", nb.air_of_2000))
    assert high / unchanged == pytest.approx(1.25, abs=0.02)
    high, unchanged = (
        dk.importance_sampling(nb.margin, nb.inputs(2100, 250) | {"scenario": s}, threshold=0).pf
        for s in ("RCP8.5", nb.air_of_2000)
    )
    assert round(1e4 * high) == 3 and high / unchanged == pytest.approx(2, abs=0.25)
    assert nb.site_c == round(nb.inferred_c, 1)


def test_the_risk_is_a_misplaced_bar(nb):
    """That risk comes from a misplaced bar, not from a deep front."""
    for degrees in (nb.site_c, 20):
        found = dk.form(nb.margin, nb.inputs(2100, nb.cements) | {"temperature_c": degrees}, threshold=0)
        assert (found.alpha["cover_mm"] ** 2 > 0.95).all() and (found.design_point["cover_mm"] < 20).all()


def test_the_pathway_by_each_model(nb):
    """The paper's two other models disagree widely on how much the pathway matters."""

    def gain(model, **given):
        low, high = (model(year=2100, scenario=scenario, **given) for scenario in ("RCP2.6", "RCP8.5"))
        return high / low - 1

    for mix in nb.printed_mixes.values():
        assert gain(climate.yoon_depth, **mix) == pytest.approx(0.5, abs=0.02)
        assert gain(climate.silva_depth, clinker_kg_m3=mix["cement_kg_m3"], strength_mpa=40) < 0.15
