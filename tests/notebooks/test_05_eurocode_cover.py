import numpy as np
import pytest
from by_hand import U, lognormal, normal
from running import NO_WARNINGS, changed
from scipy import optimize, special


def excess(covers, table):
    rounded = np.maximum(5 * np.round(covers / 5), 10)
    return (rounded - table).stack().dropna()


def test_annex_2_comes_near_table_4(nb):
    """The code asks for a minimum cover of 60 mm. The paper's calculation gives 78; retraced for slag, it
    gives 69."""
    assert (nb.minimum, nb.annex_2.loc[nb.earned, "XS3 50"]) == (60, 78)
    assert round(nb.mean_cover - 10) == 69
    assert nb.as_annex_2.loc[nb.earned, "XS3 50"] == pytest.approx(78, abs=1)
    assert 4 / 10 / nb.factor * (50 / 0.3) ** 0.5 == pytest.approx(3.73, abs=0.005)  # Table 8
    divided, undivided = (excess(nb.marine_covers(nb.table_4, d), nb.table_4) for d in (nb.factor, 1))
    assert ((divided.abs() <= 5).sum(), len(divided)) == (44, 51)
    assert (undivided.abs() <= 5).sum() < 51 / 2  # so the comparison can fail


def test_the_step_does_not_serve_table_3(nb):
    for humidity in ("LH", "HH"):
        columns = nb.at_target[["XC1", "XC2", f"XC3_{humidity}", f"XC4_{humidity}"]]
        misses = []
        for divisor in (1, nb.factor):
            covers = np.transpose([np.interp(nb.xrc / divisor, nb.xrc, columns[name]) for name in columns])
            misses.append(excess(covers, nb.for_50_years).abs())
        assert misses[1].mean() > misses[0].mean() and (misses[1] <= 5).sum() < (misses[0] <= 5).sum()


def pier(share_behind=None, pivot=1):
    """(the share of fronts behind the class's depth, the chance of corrosion), by plain NumPy.

    pivot: the age in years from which the ageing's scatter spreads the fronts.
    """
    u = np.random.default_rng(5).standard_normal((3, 400_000))
    limit = 2 * special.erfcinv(0.1 / 0.35) * np.sqrt(4 * 3.15576 * 50)  # 1e-13 m²/s is 3.156 mm²/year
    on_rate, on_cover = np.sqrt(np.log(1 + np.array([1.6878 * limit**-0.657, 0.3]) ** 2))
    ageing = np.clip(0.5 * (1 + 0.3 * u[0]), 0, 1)
    fronts = limit * np.exp(on_rate * u[1] - on_rate**2 / 2) * (50 / pivot) ** ((0.5 - ageing) / 2)
    if share_behind:
        fronts *= limit / np.quantile(fronts, share_behind)
    return np.mean(fronts <= limit), np.mean(10 + fronts > 70 * np.exp(on_cover * u[2] - on_cover**2 / 2))


def test_a_concrete_that_keeps_the_promise(nb):
    """The class limits how deep salt goes, nine times in ten. Concrete that keeps this promise reaches the
    aim with 60 mm."""
    assert tuple(nb.own.loc["The class's promise"]) == pytest.approx(pier(0.9), abs=0.003)
    assert all(pier(0.9, pivot)[1] < special.ndtr(-1.5) for pivot in (28 / 365.25, 1, 50))
    assert nb.own.loc["The test's limit", "Chance of corrosion"] > special.ndtr(-1.5)
    assert (nb.achieved["The class's promise"] >= 1.5).sum().sum() > 51 * 3 / 4
    assert 1.4 < nb.achieved["The class's promise"].loc["XRDS4", "XS3 50"] < 1.5  # with any cement


def test_the_class_as_the_average(nb):
    """The calculation seems to take that limit as the average instead. Then 60 mm miss the aim, so
    the paper alone cannot show that the code is safe."""
    behind, chance = nb.own.loc["The annex's reading"]
    assert (behind, chance) == pytest.approx(pier(), abs=0.004) and pier(pivot=50)[1] > 2 * special.ndtr(-1.5)
    assert (nb.achieved["The annex's reading"] >= 1.5).sum().sum() < 51 / 4
    misses = [(nb.marine_covers(nb.annex_2, d) - nb.annex_2).abs().mean(axis=None) for d in (1, nb.factor)]
    assert misses[0] < misses[1] / 3


def test_the_readings_draw_closer_without_the_ageings_scatter(nb):
    known = changed(5, {'"ageing_cov": 0.3': '"ageing_cov": 0'})
    gaps = [np.ptp([(table >= 1.5).sum().sum() for table in each.achieved.values()]) for each in (nb, known)]
    assert gaps[1] < gaps[0] / 2
    assert excess(known.by_divisor[1], known.table_4).mean() < 0 < excess(nb.by_divisor[1], nb.table_4).mean()


def test_the_sensitivity_factors_against_a_search_for_the_nearest_failure(nb):
    limit = 2 * special.erfcinv(0.1 / 0.35) * np.sqrt(4 * 3.15576 * 50)
    means = np.array([70, limit / 50**0.25, 70])  # the cover, the rate, and the corrosion rate
    sigmas = np.sqrt(np.log(1 + np.array([0.3, 1.6878 * limit**-0.657, 0.9]) ** 2))

    def life(u):
        cover, rate, rusting = means * np.exp(sigmas * u[:3] - sigmas**2 / 2)
        return ((cover - 10) / rate) ** (2 / (0.5 - 0.15 * u[3])) + 50 / rusting

    on_the_limit = {"type": "eq", "fun": lambda u: np.log(life(u) / 50)}
    u = optimize.minimize(lambda u: u @ u, np.zeros(4), constraints=on_the_limit).x
    shown = nb.alphas["chloride"].loc[["cover_mm", "rate", "corrosion_um_year", "ageing"], "XS3"]
    assert shown.to_numpy() == pytest.approx(-u / np.linalg.norm(u), abs=0.005)


@NO_WARNINGS
@pytest.mark.changed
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


@NO_WARNINGS
@pytest.mark.changed
def test_notebook_5_says_where_the_code_has_no_cover():
    with pytest.raises(ValueError, match="XRDS10.*XS3"):
        changed(5, {"3e-12, 0.5": "3.2e-12, 0.3"})
