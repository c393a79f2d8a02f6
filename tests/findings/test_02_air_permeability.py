import numpy as np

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
