import numpy as np
import pytest
from example import INPUTS, R_S, TRUE_BETA, margin

import durabilitykit as dk
from durabilitykit import lnec

NORMALS = {name: dk.Normal(0, std=1) for name in "abc"}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("angle", [0, 0.7])
def test_a_paraboloid_gives_hohenbichlers_value_however_it_is_turned(sign, angle):
    def model(a, b, c):
        x, y = np.cos(angle) * a + np.sin(angle) * b, np.cos(angle) * b - np.sin(angle) * a
        return sign * (3 - c + (-0.1 * x**2 + 0.3 * y**2) / 2)

    found = dk.sorm(model, NORMALS)
    assert (found.beta, found.first_order_beta) == pytest.approx((sign * 3.04354, sign * 3), abs=2e-4)


def test_a_flat_limit_needs_no_correction():
    assert dk.sorm(margin, R_S, threshold=[0, 2, 4]).beta == pytest.approx([2**0.5, 0, -(2**0.5)], abs=1e-4)
    assert dk.sorm(margin, R_S | {"s": 2}).beta == pytest.approx(2)


def test_a_curve_is_corrected_except_on_the_kink():
    with pytest.warns(UserWarning, match=r"fails at 2 of 6 points \(threshold 3, 5\)"):
        found = dk.sorm(lnec.service_life, INPUTS, threshold=list(TRUE_BETA))
    assert np.isnan(found.beta[:2]).all() and not found.converged[:2].any()
    assert found.beta[2:] == pytest.approx(list(TRUE_BETA.values())[2:], abs=0.03)
