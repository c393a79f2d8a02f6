import numpy as np
import pandas as pd

import durabilitykit as dk
from durabilitykit import lnec

TARGETS = {50: (30, 5), 100: (40, 10)}  # minimum cover, and propagation in a humid region


def passing(row):
    return list(row.index[row])


def test_only_portland_passes_at_28_days(nb):
    """With the paper's inputs, for a façade in the rain and tested at 28 days, only the Portland concrete
    reaches its target; the probabilistic method gives the best blend 23 of its 50 years."""
    for life in TARGETS:
        for lives in (
            nb.design[f"{life} y"],
            nb.factored[f"t_L, {life} y"],
            nb.factored[f"dry t_L, {life} y"],
        ):
            assert passing(lives >= life) == ["CEM I"]
    assert round(nb.design["50 y"].drop("CEM I").max()) == 23


def test_two_blends_pass_after_long_curing(nb):
    """Kept wet for nearly six months before the test, two of the three blends pass by that method, though
    in a humid region only one does by the safety factor method, and none if the resistances are recomputed
    from the printed rates."""
    resistance = nb.rc65.loc[180].drop("CEM I")
    for life, (cover, propagation) in TARGETS.items():
        held_at_zero = dk.monte_carlo(lnec.service_life, nb.inputs(resistance, life), threshold=life).beta
        for beta in (nb.beta[life].loc["180 days"].drop("CEM I"), pd.Series(held_at_zero, resistance.index)):
            assert passing(beta >= 1.5) == ["CEM II/B-L", "CEM I + FA"]
        start = (resistance * (cover / 1000) ** 2 / (1.4e-3 * 3 * 0.41)) ** (1 / (1 - 2 * 0.085))  # Eq. 4
        assert passing(start / 2.3 + propagation >= life) == ["CEM I + FA"]
        from_rates = 2 * 0.09 / (nb.rates.loc[180].drop("CEM I") / 1000) ** 2  # Eq. 3
        start *= (from_rates / resistance) ** (1 / (1 - 2 * 0.085))
        assert passing(start / 2.3 + propagation >= life) == []


def test_high_indices_follow_the_tail(nb):
    """Here, indices above 3 say more about an assumed distribution than about the concrete."""
    high = nb.tails[nb.tails.min(axis=1) > 3]
    assert len(high) == 3
    assert np.ptp(high.to_numpy(), axis=1).min() > 2 * np.ptp(high.to_numpy(), axis=0).max()
