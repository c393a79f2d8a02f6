import numpy as np
import pandas as pd
import pytest
from by_hand import SHARE, U, by_chamber, lognormal, normal, until_a_crack
from running import NO_WARNINGS, changed
from scipy import special

import durabilitykit as dk
from durabilitykit import lnec


def passing(row):
    return list(row.index[row])


def test_only_portland_passes_at_28_days(nb):
    """Tested at 28 days, only the Portland concrete reaches its 50 years. The best blend gets 23."""
    for lives in (nb.design[50], nb.factored["XC4 humid, target 50"], nb.factored["XC4 dry, target 50"]):
        assert passing(lives >= 50) == ["CEM I"]
    assert round(nb.design[50].drop("CEM I").max()) == 23  # Table 15


def test_two_blends_pass_after_long_curing(nb):
    """Kept wet for nearly six months before the test, two of the three blends pass, one of them
    narrowly."""
    assert 1.5 < nb.beta[50].loc[180, "CEM II/B-L"] < 1.7
    printed = nb.rc65.loc[180].drop("CEM I")
    from_rates = 2 * 0.09 / (nb.rates.loc[180].drop("CEM I") / 1000) ** 2  # Eq. 3
    assert passing(nb.beta[50].loc[180].drop("CEM I") >= 1.5) == ["CEM II/B-L", "CEM I + FA"]
    for resistance in (printed, from_rates):
        held_at_zero = nb.inputs(resistance) | {"rc65": dk.Normal(resistance, cov=0.3, clip=(0, None))}
        beta = dk.monte_carlo(lnec.service_life, held_at_zero, threshold=50).beta
        assert passing(pd.Series(beta, resistance.index) >= 1.5) == ["CEM II/B-L", "CEM I + FA"]


def test_high_indices_follow_the_tail(nb):
    """The paper's smallest risks, a few in 10,000, say more about the assumed shape of the scatter than
    about the concrete."""
    high = nb.tails[nb.tails.min(axis=1) > 3]
    assert len(high) == 3
    assert np.ptp(high.to_numpy(), axis=1).min() > 2 * np.ptp(high.to_numpy(), axis=0).max()


LOAD_1 = 'rc65 = datasets.load("marques2013/table12_rc65")  # ages'


@NO_WARNINGS
@pytest.mark.changed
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
