"""Importance sampling around the design points."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .. import _doubts
from .._checks import Floats, sample_count
from . import draws, guards
from .draws import BATCH, MOST_IN_BATCHES, Seed
from .problem import Inputs, Model, Problem
from .results import Estimate
from .sampling import binomial_interval
from .search import Margin, design_points

# Of every ten samples: six about the design point, two in a wider cloud about it, and two in a wide
# cloud about the origin, which finds failure modes that the design point does not show.
_COMPONENT = np.array([0, 1, 0, 2, 0, 0, 1, 0, 2, 0])
_SHARES = np.bincount(_COMPONENT) / len(_COMPONENT)
_AT_DESIGN_POINT = np.array([1.0, 1.0, 0.0])


def _spreads(centre: Floats) -> Floats:
    """Standard deviations of the three clouds, which must widen less in many dimensions."""
    size = len(centre)
    return np.sqrt([1.0, 1 + 4 / max(size, 4), 1 + max(float(centre @ centre), 4) / size])


def _mixture(z: Floats, first: int, centre: Floats) -> tuple[Floats, Floats]:
    """Standard normal z (variables, samples) moved into the clouds, and the weights that undo the move."""
    component = _COMPONENT[np.arange(first, first + z.shape[1]) % len(_COMPONENT)]
    spreads = _spreads(centre)
    u = z * spreads[component] + centre[:, None] * _AT_DESIGN_POINT[component]
    squared, along = np.einsum("ij,ij->j", u, u), np.einsum("i,ij->j", centre, u)
    density = np.zeros(z.shape[1])  # relative to the standard normal density
    for share, spread, shift in zip(_SHARES, spreads, _AT_DESIGN_POINT, strict=True):
        apart = squared + shift * (centre @ centre - 2 * along)
        with np.errstate(over="ignore"):
            density += share * np.exp((squared - apart / spread**2) / 2 - len(centre) * np.log(spread))
    return u, 1 / density


def _weigh(
    problem: Problem, cases: np.ndarray, thresholds: Floats, centres: Floats, batches: Iterator[Floats]
) -> Floats:
    """The weights' sum, sum of squares and maximum; of the failures and of the rest; at each point."""
    sums = np.zeros((3, 2, len(cases)))
    for number, z in enumerate(batches):
        for i, centre in enumerate(centres):
            u, weights = _mixture(z[:, 0], number * BATCH, centre)
            failed = problem(u[:, None], [cases[i]])[0] <= thresholds[i]
            for side, part in enumerate((weights[failed], weights[~failed])):
                sums[:2, side, i] += part.sum(), np.square(part).sum()
                sums[2, side, i] = part.max(initial=sums[2, side, i])
    return sums


def importance_sampling(
    model: Model, inputs: Inputs, *, threshold: ArrayLike | None = None, samples: int = 50_000, seed: Seed = 0
) -> Estimate:
    """The probability that model(**inputs) <= threshold (0 unless given), from samples near the design point.

    It resolves rare failures with few samples, and corrects FORM where the limit is curved. It warns where
    the estimate rests on a few heavy weights, or where no design point was found; then its interval cannot be
    trusted.

    model: a function of keyword arguments that works element by element on arrays.
    inputs: its arguments by name: numbers, random variables, or arrays to sweep.
    threshold: failure is an output at or below this, in the output's unit: the target life for a life. It is
        0 unless given, and may be an array.
    samples: the number of draws for each point of a sweep.
    seed: a whole number, a NumPy Generator, or None for fresh random numbers.

    Returns a result with `pf`, `beta`, their 95 % bounds `interval` and `beta_interval`, `beta_text` and
    `to_frame()`. Each has the broadcast shape of the inputs and the threshold.
    """
    problem, samples = guards.checked(model, inputs), sample_count(samples, MOST_IN_BATCHES)
    problem.require_random("importance_sampling")
    shape, cases, thresholds = problem.points(threshold=guards.threshold_or_zero(problem, threshold))
    margin = Margin(Problem(model, inputs, smooth=True), cases, thresholds)
    centres = design_points(margin)
    lost = np.isnan(centres[:, 0])
    centres[lost] = 0.0

    sums = _weigh(problem, cases, thresholds, centres, draws.batches(problem.names, samples, seed))
    # Only the rarer outcome is estimated well. The medians are no guide to which that is.
    failure_is_rarer = sums[0, 0] <= sums[0, 1]
    total, squares, heaviest = np.where(failure_is_rarer, sums[:, 0], sums[:, 1])
    doubtful = lost | (total**2 <= 100 * squares) | (heaviest > 0.05 * total)
    if doubtful.any():
        _doubts.warn(
            f"the importance weights cannot be trusted at {doubtful.sum()} of {len(cases)} points (first at "
            f"threshold {thresholds[doubtful][0]:g}): no design point was found, or a few samples carry the "
            "estimate. Raise samples, or check with monte_carlo"
        )
    rare = total / samples
    error = 1.96 * np.sqrt(np.maximum(squares / samples - rare**2, 0) / samples)
    # With no hit at all, bound the hit rate, and multiply by the largest weight that can occur.
    ceiling = np.array([_spreads(centre)[2] ** len(centre) for centre in centres]) / _SHARES[2]
    high = np.where(total > 0, rare + error, ceiling * binomial_interval(0, samples)[1])
    estimates = np.array([rare - error, rare, high]).clip(0, 1)
    estimates = np.where(failure_is_rarer, estimates, 1 - estimates[::-1])
    for case in range(problem.cases):  # each threshold has its own cloud: keep noise from lowering the curve
        trusted = np.flatnonzero((cases == case) & ~doubtful)
        order = trusted[np.argsort(thresholds[trusted])]
        estimates[:, order] = np.maximum.accumulate(estimates[:, order], axis=1)
    low, pf, high = (row.reshape(shape)[()] for row in estimates)
    return Estimate(pf, (low, high), thresholds.reshape(shape)[()], samples, problem.swept)
