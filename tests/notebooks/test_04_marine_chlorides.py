import numpy as np
import pytest
from by_hand import U, normal
from running import NO_WARNINGS, changed
from scipy import integrate, optimize, special

from durabilitykit import chloride, fib


def test_the_design_case_falls_short(nb):
    """With Portland cement and 50 mm of cover, the structure lasts 5 years of its 50."""
    assert round(nb.life(nb.design_case)) == 5  # as printed
    assert nb.design_case["activation_kj_mol"] == round(nb.inferred_kj_mol)


def test_slag_and_cover(nb):
    """Slag cement gives about 40 years. Keeping Portland, 90 mm of cover gives 28, and one coat about 10."""
    assert 9 < nb.by_coating["one coat"] < 10 < nb.coated < 13  # by each model of a coat
    assert nb.by_cement["CEM III/B"] == pytest.approx(40, abs=1) and round(nb.by_cover["90 mm"]) == 28


def test_slag_leads_only_by_the_papers_exponents(nb):
    """Slag's lead over that cover rests on how fast concrete tightens with age, which no 28-day test
    measures. With other published values it is lost."""
    by_fib = {
        binder: {"ageing": fib.chloride_inputs(diffusivity_m2_s=1e-12, binder=binder)["ageing"]}
        for binder in ("slag", "portland")
    }
    slag = nb.design_case | nb.concretes["CEM III/B"]
    for portland in ({}, nb.concretes["CEM I"]):  # the paper has two Portland concretes
        thick = nb.design_case | portland | nb.cover(90)
        assert nb.life(slag) > nb.life(thick) > nb.life(slag | {"ageing": thick["ageing"]})
        assert nb.life(slag | by_fib["slag"]) < nb.life(thick | by_fib["portland"])


def test_what_rests_on_ageing_and_what_a_build_up_gives_back(nb):
    rng = np.random.default_rng(4)
    cover, d0, n, surface, critical = rng.normal(
        [50, 5.3, 0.6, 3.4, 0.48], [5, 0.59, 0.15, 0.34, 0.15], (200_000, 5)
    ).T
    needed = (cover / 2 / special.erfcinv(critical.clip(1e-9) / surface)) ** 2 / (d0 * 31.5576)
    by_hand = np.percentile(needed * (25 * 365.25 / 28) ** n.clip(0, 1), 10)  # for a life beyond the stop
    stopped = nb.lives_with(ageing_stops_years=25)
    assert stopped["CEM III/B"] == pytest.approx(by_hand, rel=0.02)
    assert list(stopped.index[stopped < 0.99 * nb.by_cement]) == ["CEM III/B"]
    thick = nb.life(nb.design_case | nb.cover(90) | {"ageing_stops_years": [25, np.inf]})
    leads = np.array([stopped["CEM III/B"], nb.by_cement["CEM III/B"]]) - thick
    assert leads[0] / leads[1] == pytest.approx(0.5, abs=0.07)
    without_ageing = np.percentile(needed, 10)
    assert nb.untested["CEM III/B"] == pytest.approx(1 - without_ageing / 40.5, abs=0.003)
    slowly = nb.lives_with(ageing_stops_years=25, build_up_years=10)
    assert (slowly - stopped).max() > 10


@pytest.mark.parametrize("cover_mm", [20, 50])  # one life ends under the coat, and one after it
def test_the_coat_under_which_ageing_goes_on(nb, cover_mm):
    case = dict(cover_mm=cover_mm, diffusivity_m2_s=1e-11, ageing=0.4, surface=3.4, critical=0.5)

    def let_in(age):
        return integrate.quad(lambda t: np.minimum(t / 8.5, 1) * 0.6 * t**-0.4, 0, age)[0]

    life = optimize.brentq(lambda age: let_in(age) - chloride.initiation(**case) ** 0.6, 0.1, 100)
    assert nb.life_if_ageing_goes_on(**case) == pytest.approx(life, rel=1e-5)


CITIES = '{"Bergen": 8, "Lisbon": 18, "Kuwait City": 25}'
OWN_CEMENT = 'cements.loc["Mine"] = [3e-12, 0.3e-12, 0.5, 0.08]\ncements = cements.loc[["Mine"]]  #'


@NO_WARNINGS
@pytest.mark.changed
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
