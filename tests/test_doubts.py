"""A value that is likelier in another unit is used, with a warning that names that unit."""

import inspect

import numpy as np
import pytest
from example import AIR, MIX, PROFILE, QUICK, SEA

import durabilitykit as dk
from durabilitykit import chloride, climate, erc, eurocode, fib, lnec

pytestmark = pytest.mark.filterwarnings("error", "ignore::DeprecationWarning:(matplotlib|pyparsing).*")


LNEC = dict(cover_mm=40, rc65=68, exposure="XC4", bar_mm=8, tensile_mpa=3, icorr=1)
ERC = dict(cover_mm=40, rate=3, wetness=0, corrosion_um_year=2)


@pytest.mark.parametrize(
    ("model", "given", "name", "slip", "unit"),
    [
        (chloride.initiation, SEA, "skin_mm", 0.0089, "metres"),
        (chloride.initiation, SEA, "cover_mm", [0, 0.025, 0.05], "metres"),
        (fib.chloride_initiation, SEA, "skin_mm", 0.002, "metres"),
        (chloride.concentration, PROFILE, "depth_mm", 0.05, "metres"),
        (chloride.concentration, PROFILE, "depth_mm", np.linspace(0, 0.1, 50), "metres"),
        (erc.scatter, {"depth_mm": 30}, "depth_mm", 0.03, "metres"),
        (eurocode.nominal_cover, {"durability_mm": 30}, "deviation_mm", 0.01, "metres"),
        (fib.carbonation_depth, AIR, "inverse_resistance", 9.5, "1e-11"),
        (fib.carbonation_inputs, {"inverse_resistance": 3000}, "inverse_resistance", 9.5, "1e-11"),
        (fib.carbonation_depth, AIR, "co2_kg_m3", 0.04, "per cent"),
        (fib.carbonation_depth, AIR, "curing_days", 7 / 365, "years"),
        (climate.yoon_depth, MIX, "d1_cm2_s", 1.24e-8, "m²/s"),
        (climate.yoon_depth, MIX, "d1_cm2_s", 1.24e-2, "mm²/s"),
        (lnec.rc65_from_rate, {"rate_mm_sqrt_year": 8}, "rate_mm_sqrt_year", 106 / 365.25**0.5, "mm/√day"),
        (lnec.service_life, LNEC, "icorr", 1e-6, "A/cm²"),
        (chloride.initiation, SEA, "diffusivity_m2_s", 8e-9, "cm²/s"),
        (chloride.initiation, SEA, "temperature_c", 68, "degrees Fahrenheit"),
        (chloride.initiation, SEA, "activation_kj_mol", 0.4, "eV"),
        (fib.chloride_initiation, SEA, "b_e", 40, "kJ/mol"),
        (erc.carbonation_service_life, ERC, "corrosion_um_year", 0.005, "mm/year"),
    ],
)
def test_a_slip_of_unit_is_used_with_a_warning_that_names_it(model, given, name, slip, unit):
    model(**given)
    with pytest.warns(UserWarning, match=f"{name} = .*looks like {unit}") as caught:
        assert model(**given | {name: slip}) is not None
    assert caught[0].filename == __file__ and name in inspect.signature(model).parameters


@pytest.mark.parametrize(
    ("name", "value", "unit"), [("bar_mm", 0.016, "metres"), ("diffusivity_m2_s", 5, "1e-12")]
)
def test_a_refusal_names_the_likely_unit(name, value, unit):
    model, given = (lnec.service_life, LNEC) if name in LNEC else (chloride.initiation, SEA)
    with pytest.raises(ValueError, match=f"looks like .*{unit}"):
        model(**given | {name: value})


def test_a_method_doubts_the_users_values_and_not_its_own_draws():
    with pytest.warns(UserWarning, match="skin_mm = .* looks like metres") as caught:
        dk.monte_carlo(chloride.initiation, SEA | {"skin_mm": dk.LogNormal(0.0089, cov=0.5)}, threshold=50)
    assert len(caught) == 1
    bare = chloride.initiation(**SEA)
    thin = SEA | {"skin_mm": dk.LogNormal(5, cov=1)}
    assert dk.form(chloride.initiation, thin, threshold=0.995 * bare).design_point["skin_mm"] < 0.2


def test_a_search_may_pass_through_values_that_would_be_a_slip():
    """At a mean of 1 mm, this cover's median is 0.12."""
    inputs = SEA | {"cover_mm": dk.LogNormal(50, std=8)}
    wide, narrow = (
        dk.required_value(
            chloride.initiation, inputs, "cover_mm", beta=1.3, threshold=50, between=ends, **QUICK
        )
        for ends in [(1, 500), (30, 90)]
    )
    assert wide == pytest.approx(narrow, rel=1e-4)
