"""Global sensitivity: the share of the output's variance that each input causes."""

from __future__ import annotations

import numpy as np
import pandas as pd
import scipy  # loads scipy.stats, which is slow to import, on first use
from scipy import special

from .. import _doubts
from .._checks import Floats, sample_count, within
from . import guards
from .draws import Seed, entropy
from .particles import NOT_FOR_PARTICLES
from .problem import Inputs, Model, Problem


def _outputs(problem: Problem, samples: int, seed: Seed) -> Floats:
    """For two independent samples A and B; then for A with each input in turn taken from B; then for A
    with only what the other inputs do not say of it taken from B. Without correlation, these are one.
    """
    size = len(problem.names)
    entropy(seed)  # refuses what is no seed
    points = scipy.stats.qmc.Sobol(2 * size, bits=64, seed=np.random.default_rng(seed)).random(samples)
    a, b = np.split(special.ndtri(points.T).clip(-8, 8), 2)  # a point of exactly 0 maps to −∞

    def swapped(direction: Floats) -> Floats:
        unit = direction / np.linalg.norm(direction)
        return problem.outputs((a + np.outer(unit, unit @ (b - a)))[:, None], 0)

    to_scores = problem.to_scores()
    whole = [swapped(row) for row in to_scores]
    own = [
        swapped(column) if name in problem.correlated else outputs
        for name, column, outputs in zip(problem.names, np.linalg.inv(to_scores).T, whole, strict=True)
    ]
    return np.array([problem.outputs(a[:, None], 0), problem.outputs(b[:, None], 0), *whole, *own])


def _indices(outputs: Floats) -> dict[str, Floats]:
    """Saltelli's and Jansen's estimators, with the standard errors of a ratio of two means."""
    centred = outputs - outputs[:2].mean()
    a, b = centred[:2]
    whole, own = np.split(centred[2:], 2)
    squares = (a**2 + b**2) / 2
    variance, found = squares.mean(), {}
    for name, terms in {"first_order": b * (whole - a), "total": (a - own) ** 2 / 2}.items():
        found[name] = terms.mean(axis=1) / variance
        residuals = terms - found[name][:, None] * squares
        found[f"{name}_se"] = residuals.std(axis=1) / variance / np.sqrt(len(a))
    return found


def sobol(
    model: Model,
    inputs: Inputs,
    *,
    threshold: float | None = None,
    samples: int = 2**15,
    seed: Seed = 0,
    errors: bool = False,
) -> pd.DataFrame:
    """Sobol indices by input name: `first_order` (the input alone) and `total` (with interactions).

    It warns where a few draws make the variance, so that the indices mean nothing; and for correlated inputs,
    whose `first_order` may exceed their `total`.

    model: a function of keyword arguments that works element by element on arrays.
    inputs: its arguments by name: numbers or random variables.
    threshold: one number in the output's unit. The indices are then those of failure, an output at or below
        it. Prefer that for lives, whose variance comes from a long tail that harms nobody.
    samples: a power of two. The model runs samples · (random inputs + 2) times, and once more for each
        correlated input.
    seed: a whole number, a NumPy Generator, or None for fresh random numbers.
    errors: add `first_order_se` and `total_se`. They treat the draws as independent, and so err wide.

    Returns a table with a row for each random input, of shares of the variance from 0 to 1.
    """
    problem = guards.checked(model, inputs, yes_or_no=threshold is None)
    samples = sample_count(samples)
    if problem.cases > 1 or (threshold is not None and within("threshold", threshold, -np.inf).ndim):
        raise ValueError("sobol takes one case at a time: no array among the inputs or as the threshold")
    problem.require_random("sobol")
    if problem.leaders:
        raise ValueError(NOT_FOR_PARTICLES)
    if problem.correlated:
        _doubts.warn(
            f"{' and '.join(problem.correlated)} are not independent, so their indices are no shares of a "
            "whole: first_order includes what an input says of its partners, and total leaves that out"
        )
    if samples.bit_count() > 1:
        raise ValueError(f"samples = {samples} must be a power of two, such as {2 ** samples.bit_length()}")
    outputs = _outputs(problem, samples, seed)
    if threshold is not None:
        outputs = (outputs <= threshold).astype(float)
    elif not np.isfinite(outputs).all():
        raise ValueError("the model's output is infinite for some draws; give a threshold")
    if np.ptp(outputs[:2]) == 0:
        raise ValueError("every draw gives the same outcome, so there is no variance to share out")
    outputs /= np.abs(outputs).max()  # a life's square may overflow
    with np.errstate(all="ignore"):
        table = pd.DataFrame(_indices(outputs), index=problem.names)
        squares = (outputs - outputs[:2].mean()) ** 2
        heaviest = squares.max() / squares[:2].sum()
    worst = table.filter(like="_se").to_numpy().max()
    if not (worst < 0.1 and heaviest < max(0.02, 20 / samples)):
        mend = "give a threshold" if threshold is None else "raise samples, or use the factors alpha of form"
        _doubts.warn(
            f"these indices cannot be trusted: a few draws make most of the variance, and a standard error "
            f"reaches {worst:.2g}; {mend}"
        )
    return table[
        ["first_order", "total", "first_order_se", "total_se"] if errors else ["first_order", "total"]
    ]
