"""Global sensitivity: the share of the output's variance that each input causes."""

import numpy as np
import pandas as pd
import scipy  # loads scipy.stats, which is slow to import, on first use

from .._checks import Floats, within
from .problem import Inputs, Model, Problem, count


def sobol(
    model: Model,
    inputs: Inputs,
    *,
    threshold: float | None = None,
    samples: int = 2**15,
    seed: int | None = 0,
) -> pd.DataFrame:
    """Sobol indices by input name: `first_order` (the input alone) and `total` (with interactions).

    With `threshold`, they are the indices of failure, model(**inputs) <= threshold, instead of the
    output. Prefer that for lives, whose variance comes from a long tail that harms nobody.
    `samples` must be a power of two; the model runs samples · (random inputs + 2) times.
    """
    problem, samples = Problem(model, inputs), count("samples", samples)
    if problem.cases > 1 or (threshold is not None and within("threshold", threshold, -np.inf).ndim):
        raise ValueError("sobol takes one case at a time: no array among the inputs or as the threshold")
    if not problem.names:
        raise ValueError("sobol needs at least one random variable among the inputs")
    if samples & (samples - 1):
        raise ValueError(f"samples = {samples} must be a power of two, such as {2 ** samples.bit_length()}")

    def response(u: Floats) -> Floats:
        output = problem.outputs(u[:, None].clip(-8, 8), 0)  # a Sobol point of exactly 0 maps to −∞
        if threshold is not None:
            output = (output <= threshold).astype(float)
        elif not np.isfinite(output).all():
            raise ValueError("the model's output is infinite for some draws; give a threshold")
        if np.ptp(output) == 0:
            raise ValueError("every draw gives the same outcome, so there is no variance to share out")
        return np.stack([output, output])  # scipy squeezes a lone output with a lone input to no array

    laws = [scipy.stats.norm()] * len(problem.names)
    indices = scipy.stats.sobol_indices(func=response, n=samples, dists=laws, rng=np.random.default_rng(seed))
    columns = {"first_order": indices.first_order[0], "total": indices.total_order[0]}
    return pd.DataFrame(columns, index=problem.names)
