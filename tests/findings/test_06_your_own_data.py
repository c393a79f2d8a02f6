import numpy as np
import pytest

import durabilitykit as dk
from durabilitykit import chloride


def life(model, inputs, beta=1.2816):
    return dk.design_life(model, inputs, beta=beta, samples=2**14, quasi=True)


def test_the_codes_differ(nb):
    """The cover that one test result calls for depends on the code."""
    assert np.ptp(nb.mix_results["Nominal cover needed (mm)"].dropna()) > 5


def test_the_remaining_life_is_spread(nb):
    """Cores give a remaining life with a wide spread."""
    bare = nb.life_results.loc["bare"]
    assert bare["Years until 50 %"] > 3 * bare["Years until 5 %"]


def test_a_barrier_must_come_early(nb):
    """A barrier works only if it comes early, while the chloride is still far from the steel: on the
    example structure, with a critical content of 0.6 %, even a perfect seal at 20 years adds only about 7
    years to the 44 that are left."""
    assert nb.now == 20
    assert nb.life_results["Years until 10 %"].tolist() == pytest.approx([44, 51], abs=0.6)
    bare, late, early = life(chloride.initiation, nb.structure | {"sealed_at_years": [np.inf, 40, 5]})
    assert late < bare + 1 and early > 4 * bare


def test_the_three_traps(nb):
    """And three easy slips, marked as traps, each change the answer several times over."""
    assert nb.carbonation.rate > 10 * nb.natural_rate
    right = life(chloride.initiation, nb.structure)
    of_concrete = nb.structure["surface"].mean * 350 / 2400
    assert life(chloride.initiation, nb.structure | {"surface": of_concrete}) > 5 * right
    assert life(chloride.initiation, nb.forgetful) > 5 * right
