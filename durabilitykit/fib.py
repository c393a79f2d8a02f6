"""The fib Bulletin 34 models with their usual random inputs, ready for a reliability method.

Equations and distributions come from open implementations, not from the bulletin itself.
"""

from __future__ import annotations

import copy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Floats, Values
from ._labels import by_place
from .models._shared import MM2_YEAR_PER_M2_S
from .models.fib import (
    carbonation_depth,
    carbonation_initiation,
    chloride_concentration,
    chloride_initiation,
    inverse_resistance,
)
from .reliability.variables import Beta, Normal, Variable

__all__ = [
    "carbonation_depth",
    "carbonation_initiation",
    "carbonation_inputs",
    "chloride_concentration",
    "chloride_initiation",
    "chloride_inputs",
    "inverse_resistance",
]

_AGEING = {"portland": (0.30, 0.12), "fly ash": (0.60, 0.15), "slag": (0.45, 0.20)}


class PowerLawNormal(Normal):
    """fib's R⁻¹, whose standard deviation goes with a power of its mean, wherever that is moved."""

    def __init__(self, mean: ArrayLike) -> None:
        super().__init__(
            mean, std=_std_of_resistance(check.within("inverse_resistance", mean)), clip=(0, None)
        )

    def _moved_to(self, centre: float) -> Variable:
        moved = copy.copy(self)
        moved._set(centre, _std_of_resistance(check.within("mean", centre)), None)
        return moved

    def _draws_moved_to(self, values: Floats, centre: float) -> Floats:
        stretch = _std_of_resistance(centre) / _std_of_resistance(values.mean())
        return np.maximum(centre + stretch * (values - values.mean()), 0)


def _std_of_resistance(mean: Values) -> Values:
    unit = 1e-11 * MM2_YEAR_PER_M2_S
    return 0.69 * (mean / unit) ** 0.78 * unit


@by_place
def carbonation_inputs(*, inverse_resistance: ArrayLike, **others: Any) -> dict[str, Any]:
    """Inputs for `carbonation_initiation` or `carbonation_depth`.

    inverse_resistance: the mean R⁻¹, (mm²/year)/(kg/m³); its scatter follows from it, also when a slider or
        `required_value` moves it.
    others: the model's remaining arguments, and any to be replaced. It needs `humidity_percent` (%), and
        `cover_mm` (mm) or `age_years`.

    Returns a dict with random `inverse_resistance`, `co2_kg_m3`, `k_t`, `epsilon`, `b_c` and `b_w`.
    """
    return {
        "inverse_resistance": PowerLawNormal(inverse_resistance),
        "co2_kg_m3": Normal(0.00082, std=0.0001, clip=(0, None)),
        "k_t": Normal(1.25, std=0.35, clip=(0, None)),
        "epsilon": Normal(315.5, std=48, clip=(0, None)),
        "b_c": Normal(-0.567, std=0.024, clip=(None, 0)),
        "b_w": Normal(0.446, std=0.163, clip=(0, None)),
    } | others


@by_place
def chloride_inputs(
    *, diffusivity_m2_s: ArrayLike, binder: str, splash: bool = False, **others: Any
) -> dict[str, Any]:
    """Inputs for `chloride_initiation`, with chloride in per cent of cement mass.

    diffusivity_m2_s: the mean D_RCM at 28 days, m²/s.
    binder: "portland", "fly ash" or "slag"; sets the ageing exponent.
    splash: whether there is a convection zone.
    others: the model's remaining arguments, and any to be replaced. It needs `cover_mm` (mm) and `surface` (%
        of cement).

    Returns a dict with random `diffusivity_m2_s`, `ageing`, `critical` and `b_e`, and `skin_mm`.
    """
    mean, std = _AGEING[check.choice("binder", binder, _AGEING)]
    check.diffusivity(diffusivity_m2_s)
    return {
        "diffusivity_m2_s": Normal(diffusivity_m2_s, cov=0.2, clip=(0, None)),
        "ageing": Beta(mean, std=std, lower=0, upper=1),
        "critical": Beta(0.6, std=0.15, lower=0.2, upper=2),
        "skin_mm": Beta(8.9, std=5.6, lower=0, upper=50) if splash else 0,
        "b_e": Normal(4800, std=700, clip=(0, None)),
    } | others
