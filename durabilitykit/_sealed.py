"""Chloride under a surface that nothing crosses any more.

Time enters only as the spread τ = D t in mm², which was τ0 at the sealing. A content is the share
(C − C0) / (Cs − C0). Depths count from the true surface: what the skin held spreads inwards too.

The derivation is ours. Mirrored at the surface, the profile at τ0 is P(|x| < skin + √(2 τ0) |Z|) for a
standard normal Z. Further diffusion adds a normal step to x. The sum of that step and the half-normal is
skew-normal, and its distribution function is Φ − 2 T, with Owen's T.
"""

import numpy as np
from scipy import special

from ._checks import Floats

_MOST_STEPS = 60  # Newton's method needs about five, and more only where the peak just touches the target


def share(depth: Floats, skin: Floats, sealed: Floats, spread: Floats) -> Floats:
    """The content at `depth` for τ0 = `sealed` and a later τ = `spread`."""
    width, skew = np.sqrt(2 * spread), np.sqrt(sealed / (spread - sealed))
    if not skin.any():
        return 4 * special.owens_t(depth / width, skew)
    near, far = (depth - skin) / width, (depth + skin) / width
    from_skin = special.ndtr(-near) - special.ndtr(-far)
    return from_skin + 2 * special.owens_t(near, skew) + 2 * special.owens_t(far, skew)


def _density(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)


def _rise(depth: Floats, skin: Floats, sealed: Floats, spread: Floats) -> Floats:
    """The derivative of `share` by ln τ."""
    width, skew = np.sqrt(2 * spread), np.sqrt(sealed / (spread - sealed))
    total = np.zeros_like(spread)
    for h in ((depth - skin) / width, -(depth + skin) / width):
        total += _density(h) * (h * special.ndtr(skew * h) - skew * _density(skew * h))
    return total


def needed_spread(depth: Floats, skin: Floats, sealed: Floats, bare: Floats, target: Floats) -> Floats:
    """The τ at which the content first reaches `target`; infinite if it peaks below that.

    bare: the τ that an open surface would need.
    The logarithm of the content is concave in ln τ while it rises. So Newton's steps from `bare`
    approach the first crossing from below, and pass the peak only if there is none.
    """
    arrays = np.broadcast_arrays(depth, skin, sealed, bare, target)
    depth, skin, sealed, spread, target = (array.flatten() for array in arrays)
    searching = np.flatnonzero((sealed < spread) & (spread < np.inf))
    for _ in range(_MOST_STEPS):
        case = depth[searching], skin[searching], sealed[searching], spread[searching]
        content, rise = share(*case), _rise(*case)
        step = np.where(rise > 0, np.log(target[searching] / content) * content / rise, np.inf)
        spread[searching] *= np.exp(step)
        searching = searching[(step > 1e-7) & (spread[searching] < np.inf)]  # the error is the step's square
        if not searching.size:
            break
    return spread.reshape(arrays[0].shape)
