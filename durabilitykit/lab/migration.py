"""The rapid chloride migration test of NT Build 492."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Values
from .._labels import by_place


@by_place
def migration_coefficient(
    *,
    depth_mm: ArrayLike,
    thickness_mm: ArrayLike,
    voltage_v: ArrayLike,
    hours: ArrayLike,
    temperature_c: ArrayLike,
) -> Values:
    """D_RCM in m²/s, the `diffusivity_m2_s` of `fib.chloride_initiation`. Immersion gives another quantity.

    depth_mm: the mean depth of the colour change, mm.
    thickness_mm: the specimen's thickness, mm.
    voltage_v: the applied voltage, V.
    hours: the length of the test, h.
    temperature_c: the anolyte's mean, °C.

    Returns the coefficient in m²/s.
    """
    depth = check.within("depth_mm", depth_mm, unit="mm", above=True)
    thickness = check.within("thickness_mm", thickness_mm, 10, 200, "mm")
    volts = check.within("voltage_v", voltage_v, 2, 100, "V", above=True) - 2  # less the electrodes' share
    time = check.within("hours", hours, 1, 1000, "hours")
    kelvin = 273 + check.within("temperature_c", temperature_c, 0, 100, "°C")
    if np.any(depth >= thickness):
        raise ValueError("depth_mm reaches thickness_mm: the chloride broke through, so the test is void")
    field = kelvin * thickness / volts
    travelled = depth - 0.0238 * np.sqrt(field * depth)
    if np.any(travelled <= 0):
        raise ValueError("depth_mm is too small for the formula; check its unit, or test for longer")
    return (0.0239e-12 * field / time * travelled)[()]
