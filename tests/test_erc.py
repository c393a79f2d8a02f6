import numpy as np
import pytest

from durabilitykit import chloride, erc


@pytest.mark.parametrize(
    ("exposure", "rate", "years"),
    [
        ("XC1", 2.0, 25),
        ("XC2", 5.4, 9),
        ("XC3", 4.0, 13),
        ("XC4", 12.9, 4),
        ("XS1", 56.3, 1),
        ("XS3", 105.0, 0),
    ],
)
def test_tables_2_2_4_and_3_2_5(exposure, rate, years):
    assert erc.design_corrosion_rate(exposure=exposure) == pytest.approx(rate, abs=0.051)
    assert erc.design_propagation(exposure=exposure) == pytest.approx(years, abs=0.5)


def test_factors_and_table_7():
    assert erc.class_mean(designation=[1, 4, 7]) == pytest.approx([0.72, 2.89, 5.06], abs=0.005)
    assert erc.environment_factor(humidity_percent=[65, 100]) == pytest.approx([1, 0])
    assert erc.wetness_factor(driving_rain=[0, 1, 0.5], time_of_wetness=0.5, b_w=0.5) == pytest.approx(
        [0, 0.125**0.5, 0.25]
    )


def test_the_ingress_rate_restates_the_error_function_solution():
    given = {
        "diffusivity_m2_s": 3e-13,
        "ageing": 0.45,
        "surface": 0.35,
        "critical": 0.1,
        "reference_age_years": 50,
    }
    life = erc.chloride_service_life(
        cover_mm=60, rate=erc.chloride_ingress_rate(**given), ageing=0.45, skin_mm=10
    )
    assert life == pytest.approx(chloride.initiation(**given, cover_mm=60, skin_mm=10))


def test_service_lives_add_the_propagation():
    assert erc.carbonation_service_life(cover_mm=20, rate=4, wetness=0, corrosion_um_year=2) == pytest.approx(
        50
    )
    assert erc.chloride_service_life(cover_mm=20, rate=4, ageing=0, corrosion_um_year=10) == pytest.approx(30)


@pytest.mark.filterwarnings("ignore:in XC4 our reading")
@pytest.mark.parametrize("exposure", ["XC3_LH", "xc4_hh"])
def test_at_beta_zero_the_mean_structure_just_lasts(exposure):
    means = {
        name: mean for name, (mean, _) in erc.carbonation_parameters(designation=7, exposure=exposure).items()
    }
    cover = erc.carbonation_cover(designation=7, exposure=exposure, life_years=100, beta=0) + 10
    assert erc.carbonation_service_life(cover_mm=cover, **means) == pytest.approx(100)


def test_columns_that_were_not_calibrated_on():
    carbonation = erc.carbonation_cover(designation=[2, 4, 7], exposure="XC3_HH", beta=2)
    assert carbonation == pytest.approx([11, 27, 51], abs=1.5)  # Table 2.2.7
    assert erc.chloride_cover(designation=[1, 4, 8], exposure="XS3") == pytest.approx([42, 78, 104.5], abs=2)


def test_cover_grows_with_class_life_and_index():
    grid = np.ix_([0.5, 2, 6], [50, 100], [1, 1.5, 2.5])
    covers = erc.chloride_cover(designation=grid[0], life_years=grid[1], beta=grid[2], exposure="XS2")
    assert all(np.all(np.diff(covers, axis=axis) > 0) for axis in range(3))


def test_an_exposure_without_its_humidity_is_refused():
    with pytest.raises(ValueError, match="XC3_LH, XC3_HH"):
        erc.carbonation_cover(designation=4, exposure="XC3")


@pytest.mark.parametrize("exposure", ["XC1", "XC4_LH", "xc4_hh"])
def test_covers_that_miss_the_paper_warn(exposure):
    with pytest.warns(UserWarning, match="use eurocode.minimum_cover"):
        erc.carbonation_cover(designation=4, exposure=exposure)
