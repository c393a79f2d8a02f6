import numpy as np
import pandas as pd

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
