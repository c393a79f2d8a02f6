import pytest

from durabilitykit import eurocode as ec


def cover(name, exposure, life=50):
    return ec.minimum_cover(resistance_class=name, exposure=exposure, life_years=life)


@pytest.mark.parametrize(
    ("name", "exposure", "life", "mm"),
    [
        ("xrc4", "XC4", 100, 40),
        ("XRC 0,5", "xc1", 50, 10),
        ("XRDS 1,5", "XS2", 50, 30),
        ("XRDS10", "XD1", 100, 65),
    ],
)
def test_minimum_cover(name, exposure, life, mm):
    assert cover(name, exposure, life) == mm


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("XRDS6", "XS3"), "dash.*XRDS5"),
        (("XRC4", "XS2"), "chloride exposure"),
        (("XRDS4", "XC2"), "carbonation exposure"),
        (("XRC4", "XC2", 75), "life_years = 75"),
        (("XRC8", "XC2"), "unknown"),
        (("XRC4", "X0"), "no risk"),
    ],
)
def test_what_is_not_tabulated_says_why(arguments, message):
    with pytest.raises(ValueError, match=message):
        cover(*arguments)


@pytest.mark.parametrize("number", [2, 3, 4, 8])
def test_tables_are_monotonic_and_cannot_be_changed_from_outside(number):
    table = ec.table(number)
    assert not (table.diff() < 0).any().any()
    table.iloc[0, 0] = 999
    assert ec.table(number).iloc[0, 0] != 999


def test_2004_and_stainless():
    assert ec.minimum_cover_2004(exposure="XC3") == 25
    assert ec.minimum_cover_2004(structural_class="s6", exposure="XS3") == 55
    steel = {"exposure": "XS3", "steel_class": "ssrc 2"}
    assert ec.stainless_cover(**steel, resistance_class="XRDS2", life_years=50) == 30  # the row "≤ XRDS3"
    assert ec.stainless_cover(**steel, resistance_class="XRDS10", life_years=100, combined=True) == 80


def test_nominal_cover():
    assert ec.nominal_cover(durability_mm=30) == 40
    footing = ec.minimum_cover(resistance_class="XRC4", exposure="XC2", life_years=50)
    assert ec.nominal_cover(durability_mm=footing, bond_mm=16, deviation_mm=75) == 91
    assert (
        ec.nominal_cover(durability_mm=30, prestress_mm=10, compaction_mm=5, soil_mm=5, deviation_mm=5) == 45
    )
    assert ec.nominal_cover(durability_mm=15, bond_mm=25) == 35
    assert ec.nominal_cover(durability_mm=10, short_life_mm=5) == 20
    with pytest.raises(ValueError, match="short_life_mm = -5"):
        ec.nominal_cover(durability_mm=30, short_life_mm=-5)


def test_governing_cover():
    given = {"exposures": ["XC4", "XS1"], "life_years": 50}
    assert ec.governing_cover(resistance_classes=["XRC6", "XRDS2"], **given) == (40, "XC4")
    assert ec.governing_cover(resistance_classes=["XRDS8", "XRC2"], **given) == (45, "XS1")
    with pytest.raises(ValueError, match="needs an XRDS class"):
        ec.governing_cover(resistance_classes="XRC2", **given)


def test_classes_earned_and_allowed():
    assert [ec.carbonation_class(rate_mm_sqrt_year=rate) for rate in (2.89, 2.9)] == ["XRC4", "XRC5"]
    assert ec.chloride_class(diffusivity_m2_s=2.24e-12, ageing=0.49) == "XRDS4"
    assert ec.weakest_class(cover_mm=27, exposure="XC3", life_years=50) == "XRC5"
    assert ec.weakest_class(cover_mm=200, exposure="XS3", life_years=100) == "XRDS4"
    with pytest.raises(ValueError, match="earns no class"):
        ec.carbonation_class(rate_mm_sqrt_year=38)
    with pytest.raises(ValueError, match="no column below"):
        ec.chloride_class(diffusivity_m2_s=1e-12, ageing=0.2)
    with pytest.raises(ValueError, match="too thin"):
        ec.weakest_class(cover_mm=25, exposure="XS3", life_years=50)
