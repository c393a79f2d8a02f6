import numpy as np

import durabilitykit as dk
from durabilitykit import lnec


def test_the_mean_life_misleads(nb):
    """A façade with three times the life that it needs, on average, can still miss its target."""
    assert nb.lives.mean() > 3 * 50 and nb.initiation + nb.propagation > 3 * 50
    assert nb.design_life < 50 and np.percentile(nb.lives, 6.68) < 50


def test_where_the_risk_lies(nb):
    """The risk lies where a thin cover meets a poor batch."""
    both = (nb.covers < 40) & (nb.resistances < 68)
    assert both.mean() < 0.3 and both[nb.lives <= 50].mean() > 0.75


def test_workmanship_beats_five_millimetres(nb):
    """For this façade, workmanship that cuts the scatter of the cover from 10 mm to 4 buys more years than
    5 mm more cover does."""

    def life(cover):
        return dk.design_life(
            lnec.service_life, nb.inputs | {"cover_mm": cover}, beta=1.5, samples=2**15, quasi=True
        )

    assert nb.inputs["cover_mm"].std == 10
    for thicker in (dk.LogNormal(45, cov=0.25), dk.LogNormal(45, std=10)):
        assert life(dk.LogNormal(40, std=4)) > life(thicker)
