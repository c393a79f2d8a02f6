import numpy as np
import pytest
from by_hand import SHARE, U, by_chamber, lognormal, normal, until_a_crack
from running import NO_WARNINGS, changed

from durabilitykit import lnec


def test_the_quick_test_promises_more(nb):
    """For four of the five, the meter promises 1.5 to 2.3 times the chamber's life under shelter, and more
    still in the rain."""
    four = nb.ratio.drop("IV/A-V")
    assert list(four["XC3"].agg(["min", "max"]).round(1)) == [1.5, 2.3] and (four["XC4"] > four["XC3"]).all()


def test_the_one_agreement_is_the_tabulated_lime(nb):
    """For the fifth, made with fly ash, the tests agree within 10 %. That comes from a table of cement
    chemistry, not from the measurement."""
    assert (abs(nb.ratio.loc["IV/A-V"] - 1) < 0.1).all()
    assert nb.ratio_with_same_lime["IV/A-V"] > nb.ratio["XC3"].drop("IV/A-V").min()


def test_no_one_constant_serves(nb):
    """The meter's model has one constant for calibration, and no single value of it makes the tests agree for
    all five."""
    for exposure in nb.exposures:
        for a in range(150, 311, 20):
            inputs = nb.meter_inputs(exposure, nb.tests) | {"a": a}
            ratio = nb.design_life(lnec.permeability_service_life, inputs) / nb.by_chamber[exposure]
            assert np.abs(np.log(ratio)).max() > np.log(1.25)


@NO_WARNINGS
@pytest.mark.changed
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
