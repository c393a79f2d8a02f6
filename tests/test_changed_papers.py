"""Notebooks 1 to 5 on a much better case, a much worse one, and other mixes or places.

What they show is compared with plain NumPy, written from the papers' equations. Slow, so it runs on request:
uv run pytest -m changed --dist=load tests/test_changed_papers.py
"""

import numpy as np
import pandas as pd
import pytest
from running import NO_WARNINGS, ROOT, changed
from scipy import optimize, special

pytestmark = [NO_WARNINGS, pytest.mark.changed]
U = np.random.default_rng(29).standard_normal((5, 400_000))
SHARE = special.ndtr(-1.5)


def normal(mean, cov, u):
    return np.maximum(mean * (1 + cov * u), 0)


def lognormal(mean, cov, u):
    sigma = np.sqrt(np.log(1 + cov**2))
    return mean * np.exp(sigma * u - sigma**2 / 2)


def by_chamber(cover, resistance, exposure):
    k1, n = {"XC3": (0.77, 0.02), "XC4": (0.41, 0.085)}[exposure]
    return (resistance * (cover / 1000) ** 2 / (1.4e-3 * 3 * k1)) ** (1 / (1 - 2 * n))


def until_a_crack(cover, current, strength):
    return (
        np.maximum(74.5 + 7.3 * cover / 8 - 17.4 * strength, 0) * 0.2 / (1.15 * 2 * np.maximum(current, 1e-9))
    )


LOAD_1 = 'rc65 = datasets.load("marques2013/table12_rc65")  # ages'


@pytest.mark.parametrize(
    ("edits", "exposure", "mean_cover"),
    [
        (
            {"rc65_cov = 0.30": "rc65 = 4 * rc65\nrc65_cov = 0.30", '"XC4": 40}': '"XC4": 55}'},
            "XC4",
            55,
        ),
        (
            {"rc65_cov = 0.30": "rc65 = rc65 / 5\nrc65_cov = 0.30", '"XC4": 40}': '"XC4": 22}'},
            "XC4",
            22,
        ),
        (
            {LOAD_1: 'rc65 = pd.DataFrame({"Mine": [60, 95]}, [7, 56])  #', '= "XC4"  #': '= "XC3"  #'},
            "XC3",
            35,
        ),
    ],
    ids=["better", "worse", "other"],
)
def test_notebook_1(edits, exposure, mean_cover):
    nb = changed(1, edits)
    current, region, period = {"XC3": (0.1, "XC3", 45), "XC4": (1, "XC4 humid", 5)}[exposure]
    cover = lognormal(mean_cover, 0.25, U[0])

    def lives(resistance):
        start = by_chamber(cover, np.abs(resistance * (1 + 0.3 * U[1])), exposure)
        rusting = until_a_crack(cover, normal(current, 0.2, U[2]), normal(3, 0.25, U[3]))
        return normal(1, 0.15, U[4]) * (start + rusting)

    for mix, resistances in nb.rc65.items():
        young = resistances.iloc[0]
        assert nb.design.loc[mix, 50] == pytest.approx(np.quantile(lives(young), SHARE), rel=0.015)
        factored = by_chamber(mean_cover - 10, young, exposure) / 2.3 + period
        assert nb.factored.loc[mix, f"{region}, target 50"] == pytest.approx(factored)
        for age, resistance in resistances.items():
            pf = np.mean(lives(resistance) <= 50)
            error = 5 * np.sqrt(max(pf * (1 - pf), 1e-5) / U.shape[1])
            assert special.ndtr(-nb.beta[50].loc[age, mix]) == pytest.approx(pf, abs=error)
    assert nb.panels["Fig. 8. Designed for 50 years"].get_xlim()[1] > nb.design[50].max()
    assert nb.explorer.settings["cover_mm"] == mean_cover
    if "Mine" in nb.rc65:  # Eq. 3
        slopes = [line.get_ydata()[1] / line.get_xdata()[1] for line in nb.panels["Mine"].lines]
        assert slopes == pytest.approx(1000 * np.sqrt(0.18 / np.array([60, 95])))
    assert nb.record.summary().notices
    assert nb.by_reading["sign dropped"].to_numpy() == pytest.approx([2.85, 3.37, 3.54, 3.57], abs=0.13)


@pytest.mark.parametrize(
    ("edit", "mean_covers"),
    [
        ('tests["rc65"] *= 8\ntests["kt_m2"] /= 4', (60, 40)),
        ('tests["rc65"] /= 10\ntests["kt_m2"] *= 30', (20, 40)),
        ('tests.loc["Mine"] = ["CEM IV", 40, 0.15, 0.02e-16, 0.3]\ntests = tests.loc[["Mine"]]', (35, 40)),
    ],
    ids=["better", "worse", "other"],
)
def test_notebook_2(edit, mean_covers):
    nb = changed(2, {"\na = 150": f"\n{edit}\na = 150", '"XC3": 35,': f'"XC3": {mean_covers[0]},'})
    lime = {"CEM I": (460, 485), "CEM II/A-L": (460, 485), "CEM II/B": (350, 360), "CEM IV": (230, 240)}
    for i, (exposure, m, p, current) in enumerate([("XC3", 0.725, 0.48, 0.1), ("XC4", 0.347, 0.42, 0.5)]):
        cover = lognormal(mean_covers[i], 8 / mean_covers[i], U[0])
        rusting = until_a_crack(cover, normal(current, 0.2, U[2]), normal(2, 0.2, U[3]))
        for mix, row in nb.tests.iterrows():
            start = by_chamber(cover, normal(row["rc65"], row["rc65_cov"], U[1]), exposure)
            chamber = np.quantile(start + rusting, SHARE)
            kt = np.maximum(normal(row["kt_m2"], row["kt_cov"], U[1]), 1e-30)
            reach = lime[row["cement"]][i] ** 0.5 * cover / (m * kt * 1e16) ** 0.4
            as_given, matched = (
                np.quantile((reach / a) ** (1 / p) + rusting, SHARE)
                for a in (150, nb.matching_a.loc[mix, exposure])
            )
            assert nb.by_chamber.loc[mix, exposure] == pytest.approx(chamber, rel=0.015)
            assert nb.by_meter.loc[mix, exposure] == pytest.approx(as_given, rel=0.015)
            assert matched == pytest.approx(chamber, rel=0.015)
    last = nb.panels["Fig. 3b. XC3, permeability model"].get_xlim()[1]
    assert 1 < last / max(nb.by_meter["XC3"].max(), nb.by_chamber["XC3"].max()) < 2
    assert nb.periods["at the means"].to_numpy() == pytest.approx(
        [until_a_crack(35, 0.1, 2), until_a_crack(40, 0.5, 2)]
    )


PAPERS_FIRST = '0.45: {"d1_cm2_s": 0.65e-4, "n_d": 0.218}'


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


CITIES = '{"Bergen": 8, "Lisbon": 18, "Kuwait City": 25}'
OWN_CEMENT = 'cements.loc["Mine"] = [3e-12, 0.3e-12, 0.5, 0.08]\ncements = cements.loc[["Mine"]]  #'


@pytest.mark.parametrize(
    ("edits", "diffusivity", "surface", "cover_std"),
    [
        ({": 10.5e-12": ": 2.5e-12"}, 2.5e-12, 3.4, None),
        (
            {": 3.4,": ": 7,", '_mm"], cov=0.1': '_mm"], std=12.5', CITIES: '{"Doha": 29}'},
            10.5e-12,
            7,
            12.5,
        ),
        (
            {
                CITIES: '{"Oslo": 6, "Rome": 16}',
                "[50, 60, 70, 90]": "[40, 140]",
                '# cements.loc["Mine"]': OWN_CEMENT,
            },
            10.5e-12,
            3.4,
            None,
        ),
    ],
    ids=["better", "worse", "other"],
)
def test_notebook_4(edits, diffusivity, surface, cover_std):
    nb = changed(4, edits)

    def life(cover=50, degrees=21, concrete=(diffusivity, diffusivity / 10, 0.39, 0.07)):
        d0, n = normal(concrete[0], concrete[1] / concrete[0], U[0]), concrete[2] + concrete[3] * U[1]
        cover_cov = cover_std / cover if cover_std else 0.1
        kelvin, t0 = 273 + degrees, 28 / 365.25
        d0 = d0 * 3.15576e13 * kelvin / 294 * np.exp(34 / 8.314e-3 * (1 / 294 - 1 / kelvin))
        with np.errstate(all="ignore"):
            z = special.erfcinv(normal(0.48, 0.15 / 0.48, U[2]) / normal(surface, 0.1, U[3]))
            lives = t0 * ((normal(cover, cover_cov, U[4]) / (2 * z)) ** 2 / (d0 * t0)) ** (
                1 / (1 - n.clip(0, 1))
            )
        return np.quantile(lives, 0.1, method="lower")

    assert list(nb.by_cover) == pytest.approx([life(cover) for cover in nb.covers], rel=0.02)
    assert list(nb.by_city) == pytest.approx([life(degrees=t) for t in nb.cities.values()], rel=0.02)
    for name, row in nb.cements.iterrows():
        assert nb.by_cement[name] == pytest.approx(life(concrete=list(row)), rel=0.03)
        for city, degrees in nb.cities.items():
            assert life(nb.needed.loc[city, name], degrees, list(row)) == pytest.approx(50, rel=0.05)
    assert nb.inferred_kj_mol == pytest.approx(34, abs=0.5)
    if diffusivity == 2.5e-12:
        assert nb.by_city["Bergen, 8 °C"] == pytest.approx(112, rel=0.02)
        assert nb.panels["Fig. 7. Temperature"].get_xlim()[1] > 112


@pytest.mark.parametrize(
    ("edits", "number", "minimum", "surface", "ageing", "skin"),
    [
        ({"3e-12, 0.5": "0.3e-12, 0.5", '"XS3", 50': '"XS3", 100'}, 0.5, 40, 0.35, 0.5, 10),
        (
            {"3e-12, 0.5": "3.2e-12, 0.3", '"XS3", 50': '"XD2", 50', '"cover_cov": 0.3': '"cover_cov": 0.4'},
            10,
            80,
            0.35,
            0.5,
            0,
        ),
        (
            {
                '= "CEM III/B"': '= "CEM II/A-D"',
                '"XS3", 50': '"XS1", 50',
                '"ageing_cov": 0.3': '"ageing_cov": 0.1',
                '"beta": 1.5': '"beta": 2',
            },
            4,
            30,
            0.2,
            0.65,
            0,
        ),
    ],
    ids=["better", "worse", "other"],
)
def test_notebook_5(edits, number, minimum, surface, ageing, skin):
    nb = changed(5, edits)
    assert (nb.number, nb.minimum) == (number, minimum)  # Tables 8 and 4
    beta, cover_cov, ageing_cov = nb.assumed.values()
    spread = number * 1e-13 * 3.15576e13 * 50
    depth = optimize.brentq(lambda x: surface * special.erfc(x / 2 / np.sqrt(spread)) - 0.1, 0, 500)
    rate, rate_cov = depth / 50 ** ((1 - ageing) / 2), 1.6878 * depth**-0.657
    exponent = (1 - ageing * np.exp(-0.6 * beta * ageing_cov)) / 2
    needed = rate * nb.life_years**exponent * np.exp(beta * (0.8 * rate_cov + 0.4 * cover_cov)) + skin
    assert nb.mean_cover == pytest.approx(needed, rel=1e-3)

    exponents = (1 - normal(ageing, ageing_cov, U[0]).clip(0, 1)) / 2
    fronts = skin + lognormal(rate, rate_cov, U[1]) * nb.life_years**exponents
    covers, chances = lognormal(minimum + 10, cover_cov, U[2]), nb.own["Chance of corrosion"]
    assert chances["The annex's reading"] == pytest.approx(np.mean(fronts > covers), abs=0.005)
    shrink = depth / np.quantile(lognormal(rate, rate_cov, U[1]) * 50**exponents, 0.9)
    promised = skin + shrink * (fronts - skin)
    assert chances["The class's promise"] == pytest.approx(np.mean(promised > covers), abs=0.004)
    assert nb.record.summary().notices == []


def test_notebook_5_says_where_the_code_has_no_cover():
    with pytest.raises(ValueError, match="XRDS10.*XS3"):
        changed(5, {"3e-12, 0.5": "3.2e-12, 0.3"})
