"""Design questions: how long does it last, and what does it take to last that long?"""

from __future__ import annotations

from collections import Counter
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from .. import _doubts
from .._checks import Floats, Values, sample_count, within
from . import draws, guards
from .draws import Seed
from .particles import independent_draws
from .problem import Inputs, Model, Problem, squash

_TRIED = 17  # values of a range whose ends lie on one side of the target


def fractile_ranks(beta: Floats, samples: int) -> np.ndarray:
    """The place, in a sorted sample, of the output that the share Φ(−β) does not exceed."""
    rarest = special.ndtr(-np.abs(beta).max())
    if samples * rarest < 10:
        raise ValueError(
            f"samples = {samples} is too few for beta = {np.abs(beta).max():g}: "
            f"ten failures take about {10 / max(rarest, 1e-300):.1e} samples"
        )
    return np.ceil(samples * special.ndtr(-beta)).astype(int) - 1


def _sample_for(
    problem: Problem, betas: Floats, samples: int, seed: Seed, quasi: bool
) -> tuple[np.ndarray, Floats]:
    """The rank of each β's fractile, and the standard normal numbers."""
    samples = sample_count(samples)
    worth, highest = independent_draws(problem.variables, samples), np.abs(betas).max()
    if problem.leaders and worth * special.ndtr(-highest) < 10:
        _doubts.warn(
            f"the updated inputs are worth {worth:.0f} draws, which is few for beta = {highest:g}; "
            "raise samples in update"
        )
    return fractile_ranks(betas, samples), draws.whole(problem.names, samples, seed, quasi)


def design_life(
    model: Model,
    inputs: Inputs,
    *,
    beta: ArrayLike,
    samples: int = 1_000_000,
    seed: Seed = 0,
    quasi: bool = False,
) -> Values:
    """Years until the reliability index falls to `beta`: the Φ(−β) fractile of the model's lives.

    model: a function of keyword arguments that returns a life in years, element by element.
    inputs: its arguments by name: numbers, random variables, or arrays to sweep.
    beta: the target reliability index, or an array of them.
    samples: the number of draws.
    seed: a whole number, a NumPy Generator, or None for fresh random numbers.
    quasi: spread the draws evenly, with scrambled Sobol' points. Far fewer then do; a power of two is best.

    Returns the life in years, with the broadcast shape of the inputs and `beta`.
    """
    problem = guards.checked(model, inputs)
    guards.warn_if_high_is_bad(model)
    shape, cases, betas = problem.points(beta=beta)
    ranks, u = _sample_for(problem, betas, samples, seed, quasi)
    lives = np.empty(len(cases))
    for case in range(problem.cases):
        wanted = ranks[cases == case]
        lives[cases == case] = np.partition(problem.outputs(u, case), wanted)[wanted]
    return lives.reshape(shape)[()]


def required_value(
    model: Model,
    inputs: Inputs,
    name: str,
    *,
    beta: ArrayLike,
    threshold: ArrayLike | None = None,
    between: tuple[float, float],
    samples: int = 200_000,
    seed: Seed = 0,
    quasi: bool = False,
) -> Values:
    """The value of the input `name` that just gives the index `beta` at `threshold`.

    model: a function of keyword arguments that works element by element on arrays.
    inputs: its arguments by name: numbers, random variables, or arrays to sweep.
    name: the input to solve for. For a random one the result is its mean; it keeps the `cov` or `std` that it
        was given; fib's `inverse_resistance` keeps its own law.
        An updated input moves as its prior would, and a pooled one by its median.
    beta: the target reliability index, or an array of them.
    threshold: failure is an output at or below this, in the output's unit: the target life for a life. It is
        0 unless given, and may be an array.
    between: (low, high) in that input's unit. Over this range the index must only rise or only fall.
    samples: the number of draws.
    seed: a whole number, a NumPy Generator, or None for fresh random numbers.
    quasi: spread the draws evenly, with scrambled Sobol' points. Far fewer then do; a power of two is best.

    Returns the value in that input's unit, with the broadcast shape of the inputs, `beta` and `threshold`.
    Where both ends lie on one side of the target, it warns, says what it found between them, and returns NaN
    at that point.
    """
    if name not in inputs:
        raise ValueError(f"name = {name!r} is not among the inputs: {', '.join(inputs)}")
    ends = within("between", between, -np.inf)
    if ends.shape != (2,) or ends[0] >= ends[1]:
        raise ValueError(f"between = {between!r} must be a pair (low, high), with low below high")
    problem = guards.checked(model, inputs)
    threshold = guards.threshold_or_zero(problem, threshold)
    shape, cases, betas, thresholds = problem.points(beta=beta, threshold=threshold)
    ranks, u = _sample_for(problem, betas, samples, seed, quasi)

    @cache  # the root finder asks again for both ends
    def margin(value: float, point: int) -> float:
        moved = problem.variables[name]._moved_to(value) if name in problem.variables else value
        with _doubts.trial():
            trial = Problem(model, {**inputs, name: moved})
        # Fixing a swept input can drop an axis of the sweep, which renumbers the cases.
        case = np.broadcast_to(np.arange(trial.cases).reshape(trial.shape), shape).flat[point]
        fractile = np.partition(trial.outputs(u, int(case)), ranks[point])[ranks[point]]
        return float(squash(fractile, thresholds[point]))

    found, misses = np.full(len(cases), np.nan), Counter[str]()
    span = f"from {ends[0]:g} to {ends[1]:g}"
    for point in range(len(cases)):
        side = np.sign(margin(ends[0], point))
        if side * np.sign(margin(ends[1], point)) <= 0:
            found[point] = optimize.brentq(margin, *ends, (point,), xtol=1e-12 * np.ptp(ends), rtol=1e-5)
            continue
        verb = "exceeds" if side > 0 else "falls short of"
        between_ends = np.linspace(ends[0], ends[1], _TRIED)[1:-1]
        other = next((value for value in between_ends if side * margin(value, point) <= 0), None)
        if other is None:
            misses[f"each of {_TRIED} values of {name} tried {span} {verb} the target index"] += 1
        else:
            turn = f"but not at {other:g} (search on one side of that)"
            misses[f"{name} {span} {verb} the target index at both ends, {turn}"] += 1
    for finding, number in misses.items():
        _doubts.warn(f"{finding}, at {number} of {len(cases)} points; the result is NaN there")
    return found.reshape(shape)[()]
