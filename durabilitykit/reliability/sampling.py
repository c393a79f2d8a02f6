"""Crude Monte Carlo simulation."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._checks import Floats, Values, sample_count
from . import draws, guards
from .draws import BATCH, MOST_IN_BATCHES, Seed
from .particles import independent_draws
from .problem import Inputs, Model, Problem
from .results import Estimate

_COPIES = 16  # of the quasi-random points, whose scatter gives the interval


def _batches(problem: Problem, numbers: Iterator[Floats], samples: int) -> Iterator[Floats]:
    """The model's outputs, batch by batch; the draws do not depend on the size of a batch."""
    fitting = min(BATCH, 4 * BATCH // problem.cases)  # a sweep multiplies the size of a batch
    step = max(fitting - fitting % _COPIES, _COPIES)  # the copies take turns, so each batch holds whole turns
    if samples > BATCH:
        numbers = draws.drawn_ahead(numbers)
    for u in numbers:
        for start in range(0, u.shape[-1], step):
            yield problem(u[..., start : start + step])


def _with_progress(batches: Iterator[Floats], samples: int) -> Iterator[Floats]:
    from tqdm import tqdm

    with tqdm(total=samples, unit=" samples", unit_scale=True, leave=False) as bar:
        for outputs in batches:
            yield outputs
            bar.update(outputs.shape[1])


def sample(
    model: Model, inputs: Inputs, *, samples: int = 100_000, seed: Seed = 0, quasi: bool = False
) -> Floats:
    """The model's outputs for random draws of its inputs, with the samples along the last axis.

    model: a function of keyword arguments that works element by element on arrays.
    inputs: its arguments by name: numbers, random variables, or arrays to sweep.
    samples: the number of draws.
    seed: a whole number, a NumPy Generator, or None for fresh random numbers.
    quasi: spread the draws evenly, with scrambled Sobol' points. Far fewer then do; a power of two is best.

    Returns an array in the output's unit, of the shape (samples,), or (*sweep, samples).
    """
    problem, samples = guards.checked(model, inputs, yes_or_no=True), sample_count(samples)
    batches = _batches(problem, draws.batches(problem.names, samples, seed, quasi), samples)
    return np.concatenate(list(batches), axis=1).reshape(*problem.shape, -1)


def binomial_interval(failures: Values, samples: float) -> tuple[Values, Values]:
    """The exact (Clopper-Pearson) 95 % interval of a proportion."""
    low = special.betaincinv(failures, samples - failures + 1, 0.025)
    high = special.betaincinv(failures + 1, samples - failures, 0.975)
    return np.where(failures == 0, 0.0, low)[()], np.where(failures == samples, 1.0, high)[()]


def _interval_of_copies(counts: np.ndarray, samples: int) -> tuple[Values, Values]:
    """Student's 95 % interval from the failures of each copy (first axis)."""
    failures = counts.sum(axis=0)
    # Copies that all count alike still leave a count's rounding open.
    variance = counts.var(axis=0, ddof=1) + 0.25
    error = special.stdtrit(_COPIES - 1, 0.975) * np.sqrt(variance * _COPIES)
    # A few failures are far from normal; the exact interval of plain sampling then errs wide.
    few = np.minimum(failures, samples - failures) < 100
    low, high = binomial_interval(failures, samples)
    low = np.where(few, low, (failures - error) / samples)
    high = np.where(few, high, (failures + error) / samples)
    return low[()], high[()]


def _add_failures(counts: np.ndarray, outputs: Floats, limits: Floats) -> None:
    """counts: (copies, cases, thresholds). outputs: (cases, samples), which go to the copies in turn."""
    copies = len(counts)
    if left_over := outputs.shape[1] % copies:  # fill the last turn with samples that never fail
        outputs = np.pad(outputs, ((0, 0), (0, copies - left_over)), constant_values=np.inf)
    by_copy = outputs.reshape(len(outputs), -1, copies).transpose(2, 0, 1)
    if limits.shape[1] == 1:
        counts[..., 0] += np.count_nonzero(by_copy <= limits, axis=2)
        return
    ordered = np.sort(by_copy, axis=2)  # one sort answers every threshold
    for copy, case in np.ndindex(ordered.shape[:2]):
        counts[copy, case] += ordered[copy, case].searchsorted(limits[case], side="right")


def monte_carlo(
    model: Model,
    inputs: Inputs,
    *,
    threshold: ArrayLike | None = None,
    samples: int = 1_000_000,
    seed: Seed = 0,
    progress: bool | None = None,
    quasi: bool = False,
) -> Estimate:
    """The probability that model(**inputs) <= threshold (0 unless given), by counting failures.

    Array thresholds and array inputs broadcast, and all share one set of random numbers. Memory does not grow
    with `samples`.

    model: a function of keyword arguments that works element by element on arrays.
    inputs: its arguments by name: numbers, random variables, or arrays to sweep.
    threshold: failure is an output at or below this, in the output's unit: the target life for a life. It is
        0 unless given, and may be an array.
    samples: the number of draws.
    seed: a whole number, a NumPy Generator, or None for fresh random numbers.
    progress: show a bar; by default, from 2e7 samples.
    quasi: spread the draws evenly, with scrambled Sobol' points. Far fewer then do; a power of two is best.

    Returns a result with `pf`, `beta`, their 95 % bounds `interval` and `beta_interval`, `beta_text` and
    `to_frame()`. Each has the broadcast shape of the inputs and the threshold.
    """
    problem, samples = guards.checked(model, inputs), sample_count(samples, MOST_IN_BATCHES)
    shape, cases, thresholds = problem.points(threshold=guards.threshold_or_zero(problem, threshold))
    points_by_case = np.argsort(cases, kind="stable").reshape(problem.cases, -1)
    limits = thresholds[points_by_case]
    copies = _COPIES if quasi else 1
    batches = _batches(problem, draws.batches(problem.names, samples, seed, quasi, copies), samples)
    if progress or (progress is None and samples >= 2e7):
        batches = _with_progress(batches, samples)
    counts = np.zeros((copies, *limits.shape), dtype=np.int64)
    for outputs in batches:
        _add_failures(counts, outputs, limits)
    as_given = np.argsort(points_by_case.ravel())
    counts = counts.reshape(copies, -1)[:, as_given].reshape(copies, *shape)
    failures = counts.sum(axis=0)
    if problem.leaders:
        worth = independent_draws(problem.variables, samples)
        interval = binomial_interval(failures / samples * worth, worth)
    elif quasi:
        interval = _interval_of_copies(counts, samples)
    else:
        interval = binomial_interval(failures, samples)
    return Estimate(failures / samples, interval, thresholds.reshape(shape)[()], samples, problem.swept)
