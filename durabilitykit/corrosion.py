"""What a bar loses once it has started to rust.

An *attack* is the mean depth of steel lost, and so a loss of radius. The formulas are second-hand: they come
from open programs and texts, and from Marques, Chastre and Nunes (2013), not from the original papers.
A lost section is no check of a structure's strength. Every numeric argument may be an array.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Values
from ._labels import by_place

__all__ = ["attack_at_cracking_um", "attack_um", "section_loss"]

_UM_YEAR_PER_UA_CM2 = 11.6  # Faraday's law, for iron that gives up two electrons
# The regressions: attack in µm = constant + by_cover · c/φ − by_strength · f
_CONSTANT = {"lnec": 74.5, "rodriguez": 83.8, "alonso": 7.53}
_BY_COVER = {"lnec": 7.3, "rodriguez": 7.4, "alonso": 9.32}
_BY_STRENGTH = {"lnec": 17.4, "rodriguez": 22.6, "alonso": 0.0}


@by_place
def attack_um(*, icorr: ArrayLike, years: ArrayLike) -> Values:
    """The loss of radius in µm at a constant current, by Faraday's law.

    icorr: corrosion current density, 0 to 1000 µA/cm². Each takes 11.6 µm a year; LNEC E465 uses 11.5.
    years: the time since corrosion started, years.

    Returns the attack in µm. The diameter loses twice as much.
    """
    current = check.within("icorr", icorr, 0, 1000, "µA/cm²")
    return _UM_YEAR_PER_UA_CM2 * current * check.within("years", years, unit="years")


@by_place
def attack_at_cracking_um(
    *, cover_mm: ArrayLike, bar_mm: ArrayLike, tensile_mpa: ArrayLike, formula: str = "lnec"
) -> Values:
    """The loss of radius in µm at which the cover first cracks, by one of three regressions.

    cover_mm: the cover c, mm.
    bar_mm: the bar's diameter φ, 1 to 100 mm.
    tensile_mpa: the splitting strength f of the concrete, 0 to 20 MPa.
    formula: one of these.
        "lnec": 74.5 + 7.3 c/φ − 17.4 f, from LNEC E465 (Eq. 6 of Marques, Chastre and Nunes 2013).
        "rodriguez": 83.8 + 7.4 c/φ − 22.6 f, from Rodríguez et al. (1996); we found one source for it.
        "alonso": 7.53 + 9.32 c/φ, from Alonso et al. (1998); it does not use the strength.

    Returns the attack in µm. The first two turn negative for thin, very strong cover; it is then zero.
    """
    constant = check.lookup("formula", formula, _CONSTANT)
    by_cover = check.lookup("formula", formula, _BY_COVER)
    by_strength = check.lookup("formula", formula, _BY_STRENGTH)
    bar = check.within("bar_mm", bar_mm, 1, 100, "mm")
    tensile = check.within("tensile_mpa", tensile_mpa, 0, 20, "MPa")
    return np.maximum(constant + by_cover / bar * check.cover(cover_mm) - by_strength * tensile, 0.0)


@by_place
def section_loss(
    *, bar_mm: ArrayLike, attack_um: ArrayLike, pitting_factor: ArrayLike | None = None
) -> Values:
    """The share of a bar's area that is lost, evenly or in one pit.

    bar_mm: the bar's first diameter, 1 to 100 mm.
    attack_um: the mean loss of radius, µm.
    pitting_factor: the pit's depth over the mean attack, 1 or more; usually 4 to 10. None is even loss.
        The pit is that of Val and Melchers (1997): a circle centred on the bar's surface. It alone is
        counted, so a shallow one takes less than even loss does; for a worst section, take the larger.

    Returns the share, from 0 to 1. Past the whole bar, it is 1.
    """
    bar = check.within("bar_mm", bar_mm, 1, 100, "mm")
    attack_mm = check.within("attack_um", attack_um, unit="µm", endless=True) / 1000
    if pitting_factor is None:
        radius_left = np.maximum(1 - 2 * attack_mm / bar, 0.0)  # as a share of the first radius
        return 1 - radius_left**2
    factor = check.within(
        "pitting_factor", pitting_factor, 1, hint="no pit is shallower than the mean attack"
    )
    depth = np.minimum(factor * attack_mm / bar, 1.0)  # as a share of the diameter
    # The overlap of two circles: a sector of each, less the kite between their centres and crossings.
    # In this form it holds on both sides of depth = 1/√2, where the published one has two branches.
    sector_of_pit = depth**2 * np.arccos(depth)
    sector_of_bar = np.arcsin(depth) / 2
    kite = depth * np.sqrt(1 - depth**2) / 2
    return np.clip((sector_of_pit + sector_of_bar - kite) / (np.pi / 4), 0.0, 1.0)
