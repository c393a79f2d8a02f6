"""Chloride under a surface content that rises in a straight line, by Duhamel's superposition.

Each moment of the rise adds a small step at the surface, which then spreads by the error function.
A content is the share (C − C0) / (Cs − C0), and a depth is in units of 2 √(D0 t0).
"""

from collections.abc import Callable
from operator import itemgetter
from typing import Any

import numpy as np
from scipy import special

from ._ageing import Law, growth, years_of_ageing, years_to_grow
from ._checks import Floats, Values

_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(6)
_ROOTS = (_GAUSS_NODES + 1) / 2  # from 0 to 1. Squared, they crowd towards one end of a span.
_NODES, _WEIGHTS = _ROOTS[:, None] ** 2, _ROOTS * _GAUSS_WEIGHTS
_MOST_STEPS = 60  # about four are needed
_BLOCK = 2048  # cases at a time, so that the memory does not grow with the nodes


def _share(years: Floats, depth: Floats, rise: Floats, law: Law) -> Floats:
    """Two spans cover the rise so far. They meet at the kink where the ageing stops, if that is inside."""
    end, stop, now = np.minimum(years, rise), years_of_ageing(law), growth(years, law)
    middle = np.where(stop < 0.95 * end, stop, end / 2)
    total = np.zeros_like(end)
    for edge in (0, end):
        since = now - growth(edge + (middle - edge) * _NODES, law)
        steps = special.erfc(depth / np.sqrt(np.maximum(since, 1e-300)))
        total += np.abs(middle - edge) * (_WEIGHTS @ steps)
    return total / rise


def _root(rising: Callable[[Floats, Any], Floats], guess: Floats, low: Floats, high: Floats) -> Floats:
    """Secant steps, which halve the bracket if they stray. SciPy's search takes half as long again."""
    case: Any = np.arange(len(guess))
    root, value, slope = guess.copy(), rising(guess, case), np.full_like(guess, 0.5)
    for steps in range(_MOST_STEPS):
        low, high = np.where(value < 0, guess, low), np.where(value > 0, guess, high)
        better = guess - value / slope
        is_trusted = (low <= better) & (better <= high) & (steps < 12)
        root[case] = better = np.where(is_trusted, better, (low + high) / 2)
        is_open = np.abs(better - guess) > 1e-6  # the error is then far smaller
        case, guess, better, value, low, high = (x[is_open] for x in (case, guess, better, value, low, high))
        if not case.size:
            break
        at_better = rising(better, case)
        slope, guess, value = (at_better - value) / (better - guess), better, at_better
    return root


def _life(target: Floats, depth: Floats, rise: Floats, law: Law) -> Floats:
    z = special.erfcinv(target)

    def after_a_step(share: float) -> Floats:
        """ln of the life if the surface were filled at once, after this share of the rise."""
        years = years_to_grow((depth / z) ** 2 + growth(share * rise, law), law)
        return np.log(np.clip(years, np.maximum(target, share) * rise, 1e300))

    def excess(log_years: Floats, case: Any) -> Floats:
        """Nearly a straight line, which the search needs few steps for."""
        reached = _share(np.exp(log_years), depth[case], rise[case], _with_arrays(law, itemgetter(case)))
        return np.log(z[case] / special.erfcinv(np.clip(reached, 1e-300, 1 - 1e-15)))

    soonest, latest = after_a_step(0), after_a_step(1)
    years = np.exp(_root(excess, after_a_step(0.4), soonest - 0.01, latest + 0.01).clip(soonest, latest))
    return np.where(years < 1e299, years, np.inf)


def _with_arrays(law: Law, change: Callable[[Floats], Floats]) -> Law:
    """The law with `change` made to each of its arrays. Single numbers stay, which is faster."""
    changed: dict[str, Any] = {name: change(value) for name, value in law._asdict().items() if np.ndim(value)}
    return law._replace(**changed)


def _replaced(step: Values, wanted: Any, solve: Callable[..., Floats], *given: Values, law: Law) -> Floats:
    """`step`, the result without a build-up, with that of `solve` where it is `wanted`."""
    shape = np.broadcast_shapes(np.shape(step), np.shape(wanted))
    result = np.array(np.broadcast_to(step, shape), ndmin=1)

    def spread(value: Any) -> Floats:
        return np.broadcast_to(value, result.shape)

    law = _with_arrays(law, spread)
    cases = np.flatnonzero(spread(wanted))
    with np.errstate(all="ignore"):
        for start in range(0, len(cases), _BLOCK):
            block = np.unravel_index(cases[start : start + _BLOCK], result.shape)
            result[block] = solve(
                *(spread(value)[block] for value in given), _with_arrays(law, itemgetter(block))
            )
    return result.reshape(shape)


def share(step: Values, years: Values, depth: Values, rise: Floats, law: Law) -> Floats:
    """The content after `years`, where `step` is that without a build-up."""
    return _replaced(step, rise > 0, _share, years, depth, rise, law=law)


def life(step: Values, target: Values, depth: Values, rise: Floats, law: Law) -> Floats:
    """The years until the content reaches `target`, where `step` is that without a build-up."""
    wanted = (rise > 0) & (target > 0) & (target < 1) & (step < np.inf)
    return _replaced(step, wanted, _life, target, depth, rise, law=law)
