import numpy as np

from durabilitykit import lnec


def test_the_quick_test_promises_more(nb):
    """They do not: the quick test promises 1.1 to 2.3 times the life under shelter, and 1.1 to 4.8 times in
    the rain, if one printed corrosion current is a misprint."""
    assert nb.ratio.agg(["min", "max"]).round(1).to_dict("list") == {"XC3": [1.1, 2.3], "XC4": [1.1, 4.8]}


def test_the_tabulated_lime_matters_nearly_as_much(nb):
    """Across the five concretes, the lime content that it takes from a table moves its answer nearly as
    much as the permeability that is measured, mostly through the one fly ash cement."""

    def log_range(exposure, kt, lime):
        years = lnec.permeability_initiation(cover_mm=35, kt_m2=kt, cao_kg_m3=lime, exposure=exposure)
        return np.ptp(np.log(years))

    for exposure in nb.exposures:
        kt, lime = nb.tests["kt_m2"], nb.calcium_oxide.loc[nb.tests["cement"], exposure]
        by_lime = log_range(exposure, kt.mean(), lime)
        assert 0.8 < by_lime / log_range(exposure, kt, lime.mean()) < 1
        assert log_range(exposure, kt.mean(), lime.drop("CEM IV")) < by_lime / 2


def test_no_one_constant_serves(nb):
    """No single value of its calibration constant reconciles all five."""
    for exposure in nb.exposures:
        for a in range(150, 311, 20):
            inputs = nb.meter_inputs(exposure, nb.tests) | {"a": a}
            ratio = (
                nb.design_life(lnec.permeability_service_life, inputs) / nb.design[exposure, "carbonation"]
            )
            assert np.abs(np.log(ratio)).max() > np.log(1.25)
