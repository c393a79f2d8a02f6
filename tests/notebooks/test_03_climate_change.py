import numpy as np
import pandas as pd
import pytest
from by_hand import U, normal
from running import NO_WARNINGS, ROOT, changed
from scipy import special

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


PAPERS_FIRST = '0.45: {"d1_cm2_s": 0.65e-4, "n_d": 0.218}'


@NO_WARNINGS
@pytest.mark.changed
@pytest.mark.parametrize(
    "edits",
    [
        {"[250, 350, 400]  #": "[450, 500]  #", '"n_m": 0}': '"n_m": 0.12}', "51, 11.5": "60, 12"},
        {
            PAPERS_FIRST: '0.6: {"d1_cm2_s": 4e-4, "n_d": 0.25}',
            "site_c = 6.5": "site_c = 28",
            "51, 11.5": "30, 7",
        },
        {
            "[250, 350, 400]  #": "[320]  #",
            PAPERS_FIRST: '0.4: {"d1_cm2_s": 0.3e-4, "n_d": 0.2}',
            '"RCP2.6", "RCP8.5"  #': '"SSP1-2.6", "SSP3-7.0"  #',
        },
    ],
    ids=["better", "worse", "other"],
)
def test_notebook_3(edits):
    nb = changed(3, edits)
    ppm = pd.read_csv(ROOT / "data" / "climate" / "co2.csv", index_col=0).loc[2000:2100]
    ratio, cement = nb.ratios[0], min(nb.cements)
    d1, n_d = {0.45: (0.65e-4, 0.218), 0.6: (4e-4, 0.25), 0.4: (0.3e-4, 0.2)}[ratio]

    def depth(ppm_years, degrees, d1=d1, n_d=n_d, urban=1.15):
        binds = 0.75 * cement * 0.65 * (1 - np.exp(-3.38 * ratio)) * 44 / 56
        warmth = np.exp(40 / 8.314e-3 * (1 / 293 - 1 / (273 + degrees)))
        diffusivity = d1 * 3.15576e7 * 101**-n_d * warmth
        return 10 * np.sqrt(2 * diffusivity / binds * urban * ppm_years * 1.9e-6) * 101 ** -nb.site["n_m"]

    for pathway in (nb.low, nb.high):
        shown = nb.depths_2100[pathway]
        assert shown["Yoon"] == pytest.approx(depth(101 * ppm.loc[2100, pathway], 20), rel=1e-3)
        assert shown["Stewart"] == pytest.approx(depth(np.trapezoid(ppm[pathway]), nb.site_c), rel=1e-3)
    scattered = normal(d1, 0.15 / 0.65, U[0]), normal(n_d, 0.12, U[1]), normal(1.15, 0.1, U[2])
    fronts = depth(np.trapezoid(ppm[nb.high]), nb.site_c, *scattered)
    beta = -special.ndtri(special.ndtr((fronts - nb.cover_mm) / nb.cover_std_mm).mean())
    assert nb.first_order.beta[0, -1] == pytest.approx(beta, abs=0.05)  # FORM is an approximation
    assert -special.ndtri(nb.risks["The case"]) == pytest.approx(beta, abs=0.05)
    assert f"β = {nb.first_order.beta[0, -1]:.2f}" in nb.explorers[0].picture.caption
    warmer = pd.read_csv(ROOT / "data" / "climate" / "warming.csv", index_col=0).loc[2000:2099]
    own_warming = warmer[nb.high.replace("RCP8.5", "SSP5-8.5")]
    mean_c = nb.site_c + own_warming.mean() - own_warming[2000]
    cold, warmed = nb.by_future["Depth (mm)"].iloc[1:3]
    assert warmed / cold == pytest.approx(depth(1, mean_c) / depth(1, nb.site_c), rel=1e-3)
    assert nb.inferred_c == pytest.approx(6.5, abs=0.05) and nb.record.summary().notices == []
