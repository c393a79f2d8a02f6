"""Global sensitivity: the share of the output's variance that each input causes."""

import warnings

import numpy as np
import pandas as pd
import scipy  # loads scipy.stats, which is slow to import, on first use
from scipy import special

from .._checks import Floats, within
from .correlation import without_fitted_correlations
from .draws import Seed, entropy
from .particles import NOT_FOR_PARTICLES
from .problem import Inputs, Model, Problem, count


def _outputs(problem: Problem, samples: int, seed: Seed) -> Floats:
    """For two independent samples A and B; then for A with each input in turn taken from B."""
    size = len(problem.names)
    entropy(seed)  # refuses what is no seed
    points = scipy.stats.qmc.Sobol(2 * size, bits=64, seed=np.random.default_rng(seed)).random(samples)
    a, b = np.split(special.ndtri(points.T).clip(-8, 8), 2)  # a point of exactly 0 maps to −∞
    mixed = (np.where(np.arange(size)[:, None] == i, b, a) for i in range(size))
    return np.array([problem.outputs(u[:, None], 0) for u in (a, b, *mixed)])


def _indices(outputs: Floats) -> dict[str, Floats]:
    """Saltelli's and Jansen's estimators, with the standard errors of a ratio of two means."""
    centred = outputs - outputs[:2].mean()
    a, b, mixed = centred[0], centred[1], centred[2:]
    squares, found = (a**2 + b**2) / 2, {}
    for name, terms in {"first_order": b * (mixed - a), "total": (a - mixed) ** 2 / 2}.items():
        found[name] = terms.mean(axis=1) / squares.mean()
        found[f"{name}_se"] = (
            (terms - found[name][:, None] * squares).std(axis=1) / squares.mean() / len(a) ** 0.5
        )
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

    With `threshold`, they are the indices of failure, model(**inputs) <= threshold, instead of the
    output. Prefer that for lives, whose variance comes from a long tail that harms nobody.
    `samples` must be a power of two; the model runs samples · (random inputs + 2) times.
    errors: add `first_order_se` and `total_se`. They treat the draws as independent, and so err wide.

    It warns where a few draws make the variance, so that the indices mean nothing.
    """
    problem, samples = Problem(model, inputs, yes_or_no=threshold is None), count("samples", samples)
    if problem.cases > 1 or (threshold is not None and within("threshold", threshold, -np.inf).ndim):
        raise ValueError("sobol takes one case at a time: no array among the inputs or as the threshold")
    if not problem.names:
        raise ValueError("sobol needs at least one random variable among the inputs")
    if problem.leaders:
        raise ValueError(NOT_FOR_PARTICLES)
    if linked := problem.correlated:
        problem = Problem(model, without_fitted_correlations(inputs), yes_or_no=threshold is None)
        if not problem.correlated:
            warnings.warn(
                f"sobol needs independent inputs, so it ignores the correlation that the fit gave "
                f"{' and '.join(linked)}; the factors alpha of form allow for it",
                stacklevel=2,
            )
    if problem.correlated:
        raise ValueError(
            f"sobol needs independent inputs, but {' and '.join(problem.correlated)} are correlated; "
            "use the factors alpha of form"
        )
    if samples & (samples - 1):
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
        warnings.warn(
            f"these indices cannot be trusted: a few draws make most of the variance, and a standard error "
            f"reaches {worst:.2g}; {mend}",
            stacklevel=2,
        )
    return table[["first_order", "total", *(["first_order_se", "total_se"] if errors else [])]]
