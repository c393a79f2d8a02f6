import numpy as np
import pandas as pd
import pytest
from running import NO_WARNINGS

import durabilitykit as dk
from durabilitykit import climate

MIX = {"cement_kg_m3": 400, "water_cement": 0.45}
CASE = MIX | {"year": 2099, "scenario": "RCP8.5"}
IN_2100 = dict(year=2100, scenario="RCP8.5", cement_kg_m3=300, water_cement=0.5)


def test_the_shipped_series():
    ends = [climate.co2_ppm(year=2100, scenario=s) for s in ("RCP2.6", "rcp 4.5", "RCP6", "RCP8.5")]
    assert ends == pytest.approx([420.9, 538.4, 669.7, 935.9], abs=0.051)  # Meinshausen et al. (2011)
    assert len(climate.scenarios()) == 9
    warm = climate.temperature_series(scenario="SSP5-8.5", temperature_c=15, in_year=2020)
    assert warm[2020] == pytest.approx(15) and warm.index[-1] == 2099 and 18 < warm[2099] < 19


def test_depths_printed_by_hassan():
    assert climate.yoon_depth(**CASE | {"year": 2100}) == pytest.approx(16.18, rel=0.01)
    wetter = climate.yoon_depth(**CASE | {"year": 2025, "water_cement": 0.55})
    assert wetter / climate.yoon_depth(**CASE | {"year": 2025}) == pytest.approx(1.715, abs=0.001)
    silva = climate.silva_depth(year=2025, scenario="RCP2.6", clinker_kg_m3=300, strength_mpa=[20, 60])
    assert silva == pytest.approx([22.17, 13.77], abs=0.02)


def test_stewart_integrates_the_co2_from_the_start():
    ramp, flat = {2000: 400, 2100: 800}, {2000: 600, 2100: 600}
    stewart = climate.stewart_depth(
        **MIX, year=[2000, 2001, 2100], scenario=pd.Series(ramp), temperature_c=20
    )
    yoon = climate.yoon_depth(**MIX, year=[2000, 2001, 2100], scenario=flat)
    # The integrals are 0, 402 and 60,000 ppm·years; Yoon has 600 ppm for 1, 2 and 101 years.
    assert stewart == pytest.approx(yoon * np.sqrt([0, 402 / 1200, 60_000 / 60_600]))


def test_the_temperature_factor_uses_the_running_mean():
    factor = climate.temperature_factor(year=[2000, 2020], temperature_c={2000: 20, 2020: 40})
    assert factor == pytest.approx([1, np.exp(40 / 8.314e-3 * 10 / (293 * 303))])


def test_a_later_start_shifts_the_clock():
    flat = MIX | {"scenario": {1990: 400, 2100: 400}, "temperature_c": 10}
    assert climate.stewart_depth(**flat, year=2075, start_year=2025) == pytest.approx(
        climate.stewart_depth(**flat, year=2050)
    )


def test_water_cement_is_interpolated_or_the_users_own():
    assert climate.diffusion_parameters(water_cement=0.475) == pytest.approx((0.945e-4, 0.2265))
    depths = climate.yoon_depth(**CASE | {"water_cement": 0.6}, d1_cm2_s=[1e-4, 4e-4], n_d=0.24)
    assert depths[1] == pytest.approx(2 * depths[0])


def test_series_pass_whole_through_a_reliability_method():
    inputs = CASE | {"year": [2050, 2099], "scenario": pd.Series({2000: 400, 2099: 800})}
    inputs["temperature_c"] = climate.temperature_series(scenario="SSP2-4.5", temperature_c=10)
    result = dk.form(
        lambda cover, **x: cover - climate.stewart_depth(**x), inputs | {"cover": dk.Normal(30, std=10)}
    )
    assert result.beta == pytest.approx((30 - climate.stewart_depth(**inputs)) / 10)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"year": 2151}, r"year = 2151.*\[2000, 2150\]"),
        ({"year": 50}, "calendar year"),
        ({"scenario": "RCP9"}, "scenario = 'RCP9'.*SSP2-4.5"),
        ({"temperature_c": 293}, "or kelvin"),
        ({"temperature_c": {2000: 283, 2100: 285}}, "or kelvin"),
        ({"temperature_c": {2000: 10, 2050: 11}}, "year = 2099"),
        ({"scenario": {2020: 400, 2100: 500}}, "start_year = 2000"),
        ({"scenario": {2000: 0.04, 2100: 0.05}}, "ppm"),
        ({"scenario": {2000: 400, 2100: np.nan}}, "scenario = nan"),
        ({"water_cement": 0.6}, "d1_cm2_s and n_d"),
        ({"d1_cm2_s": 0.65}, "d1_cm2_s = 0.65"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        climate.stewart_depth(**CASE | {"temperature_c": 20} | change)


@NO_WARNINGS
@pytest.mark.parametrize("per_year", [2, 12, 365])
def test_a_series_finer_than_a_year_is_used_whole(per_year):
    years = np.arange(2000, 2101, 1 / per_year)
    season = -np.cos(2 * np.pi * np.arange(len(years)) / per_year)
    fine = IN_2100 | {
        "temperature_c": pd.Series(12 + 10 * season, years),
        "scenario": pd.Series(500 + 90 * season, years),
    }
    flat = IN_2100 | {"temperature_c": 12, "scenario": {2000: 500, 2100: 500}}
    assert climate.stewart_depth(**fine) == pytest.approx(climate.stewart_depth(**flat))
    assert dk.sample(climate.stewart_depth, fine, samples=2) == pytest.approx(climate.stewart_depth(**flat))
    assert climate.co2_ppm(year=2050, scenario=fine["scenario"][::-1]) == pytest.approx(500)


@NO_WARNINGS
def test_a_year_that_is_partly_there_warns():
    monthly = pd.Series(12.0, np.linspace(2000, 2100, 1201))
    with pytest.warns(UserWarning, match="1 values for 2100, where most years have 12"):
        climate.temperature_factor(year=2100, temperature_c=monthly)


OWN = pd.Series([370, 600], [2000, 2100])


@NO_WARNINGS
@pytest.mark.parametrize(
    "pathways", [["RCP2.6", "SSP5-8.5", "RCP2.6"], ("RCP4.5", {2000: 400, 2100: 400}, OWN), [OWN, 2 * OWN]]
)
def test_a_list_of_pathways_gives_what_each_gives_alone(pathways):
    years = np.array([[2030], [2100]])
    models = {
        climate.co2_ppm: {},
        climate.yoon_depth: IN_2100,
        climate.stewart_depth: IN_2100 | {"temperature_c": 15},
        climate.silva_depth: {"clinker_kg_m3": 300, "strength_mpa": 40},
    }
    for model, given in models.items():
        alone = np.hstack([model(**given | {"year": years, "scenario": each}) for each in pathways])
        swept = given | {"year": years, "scenario": pathways}
        assert model(**swept) == pytest.approx(alone)
        assert dk.sample(model, swept, samples=2)[..., 0] == pytest.approx(alone)


@NO_WARNINGS
def test_pathways_are_swept_with_their_warming():
    names = pd.Series(["SSP1-2.6", "SSP5-8.5"], ["low", "high"])
    sites = [climate.temperature_series(scenario=name, temperature_c=15) for name in names]
    case = IN_2100 | {"year": 2099}
    depths = [
        climate.stewart_depth(**case | {"scenario": s, "temperature_c": t})
        for s, t in zip(names, sites, strict=True)
    ]
    inputs = case | {"scenario": names, "temperature_c": sites, "cover_mm": dk.Normal(30, std=5)}
    found = dk.form(lambda cover_mm, **others: cover_mm - climate.stewart_depth(**others), inputs)
    assert found.beta == pytest.approx((30 - np.array(depths)) / 5, abs=1e-4)
    assert list(found.to_frame()["scenario"]) == list(names)
    with pytest.raises(ValueError, match="'RCP9' is unknown"):
        climate.co2_ppm(year=2050, scenario=["RCP2.6", "RCP9"])
