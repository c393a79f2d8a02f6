"""Crude Monte Carlo simulation."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from tqdm import tqdm

from .._checks import Floats, Values
from .problem import BATCH, Inputs, Model, Problem, count, draw
from .results import Estimate


def _batches(problem: Problem, samples: int, seed: int | None) -> Iterator[Floats]:
    """The model's outputs, batch by batch; the draws do not depend on the size of a batch."""
    generators = problem.generators(seed)
    step = max(1, min(BATCH, 4 * BATCH // problem.cases))
    # Drawing costs as much as a model does, so one thread draws ahead. The model stays in the caller's.
    with ThreadPoolExecutor(1) as ahead:
        u = draw(generators, min(BATCH, samples))
        for done in range(BATCH, samples + BATCH, BATCH):
            following = ahead.submit(draw, generators, min(BATCH, samples - done)) if done < samples else None
            for start in range(0, u.shape[-1], step):
                yield problem(u[..., start : start + step])
            if following:
                u = following.result()


def sample(model: Model, inputs: Inputs, *, samples: int = 100_000, seed: int | None = 0) -> Floats:
    """The model's outputs for random draws of its inputs, with the samples along the last axis."""
    problem = Problem(model, inputs)
    batches = list(_batches(problem, count("samples", samples), seed))
    return np.concatenate(batches, axis=1).reshape(*problem.shape, -1)


def binomial_interval(failures: Values, samples: int) -> tuple[Values, Values]:
    """The exact (Clopper-Pearson) 95 % interval of a proportion."""
    low = special.betaincinv(failures, samples - failures + 1, 0.025)
    high = special.betaincinv(failures + 1, samples - failures, 0.975)
    return np.where(failures == 0, 0.0, low)[()], np.where(failures == samples, 1.0, high)[()]


def monte_carlo(
    model: Model,
    inputs: Inputs,
    *,
    threshold: ArrayLike = 0,
    samples: int = 1_000_000,
    seed: int | None = 0,
    progress: bool | None = None,
) -> Estimate:
    """The probability that model(**inputs) <= threshold, by counting failures.

    Array thresholds and array inputs broadcast, and all share one set of random numbers.
    Memory does not grow with `samples`. `progress` shows a bar; by default, from 2e7 samples.
    """
    problem, samples = Problem(model, inputs), count("samples", samples)
    shape, cases, thresholds = problem.points(threshold=threshold)
    by_case = np.argsort(cases, kind="stable").reshape(problem.cases, -1)
    limits = thresholds[by_case]
    counts = np.zeros(limits.shape, dtype=np.int64)
    shown = samples >= 2e7 if progress is None else progress
    with tqdm(total=samples, unit=" samples", unit_scale=True, leave=False, disable=not shown) as bar:
        for outputs in _batches(problem, samples, seed):
            if limits.shape[1] == 1:
                counts[:, 0] += np.count_nonzero(outputs <= limits, axis=1)
            else:  # one sort answers every threshold
                for case, ordered in enumerate(np.sort(outputs, axis=1)):
                    counts[case] += ordered.searchsorted(limits[case], side="right")
            bar.update(outputs.shape[1])
    failures = np.empty(shape, dtype=np.int64)
    failures.flat[by_case] = counts
    interval = binomial_interval(failures, samples)
    return Estimate(failures / samples, interval, thresholds.reshape(shape)[()], samples, problem.swept)
