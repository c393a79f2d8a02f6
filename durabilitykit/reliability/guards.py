"""Slips in a model of one's own that would otherwise give a plausible wrong number."""

from __future__ import annotations

import re
import warnings
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Floats

if TYPE_CHECKING:
    from .problem import Problem

ELEMENT_WISE = (
    "Each input is an array of samples, and the model must treat them one by one: write (a + b) / 2 for "
    "np.mean([a, b]), np.maximum(a, b) for max(a, b) or np.max([a, b]), np.minimum(a, b) for min, "
    "np.where(a > b, x, y) for if and else, np.sqrt for math.sqrt, and a = a * b for a *= b"
)
_WRITTEN_FOR_ONE_NUMBER = re.compile(
    "truth value of an array|arrays? can be converted to|inhomogeneous shape|non-broadcastable output"
    "|doesn't define __round__|unhashable type: 'numpy|with a sequence|Cannot cast ufunc"
)
_NAMES_A_LIFE = re.compile("life|initiation|propagation|years|time", re.IGNORECASE)


class SlipInModel(ValueError):
    """A fault of the model's code, which no other draw of its inputs would avoid."""


def explain(error: Exception) -> None:
    """Raise a clearer error, if this one shows that the model was written for single numbers."""
    if _WRITTEN_FOR_ONE_NUMBER.search(str(error)):
        cause = str(error).split(". ")[0]
        raise SlipInModel(f"the model cannot take arrays ({cause}). {ELEMENT_WISE}") from error


def _same(a: Floats, b: Floats) -> bool:
    """To the tolerance of a solver that stops when all of its samples have converged."""
    return bool(
        np.all((a == b) | (np.abs(a - b) <= 1e-6 * np.minimum(np.abs(a), np.abs(b)) + 1e-12 * _size(a)))
    )


def _size(outputs: Floats) -> float:
    return float(np.abs(outputs[np.isfinite(outputs)]).max(initial=0))


def _mixes_samples(problem: Problem, reach: float) -> bool:
    """Change every other sample, and see whether the rest notice."""
    first = np.random.default_rng(0).uniform(-0.5, 0.5, (len(problem.names), 1, 12))
    second = first.copy()
    second[..., 1::2] = reach * np.sign(first[..., 1::2])
    second[..., 1], second[..., 3] = reach, -reach
    outputs = problem(first)
    mixes = not _same(outputs[:, ::2], problem(second)[:, ::2])
    if not mixes and problem.cases > 1:  # np.max of a swept input would mix the cases
        alone = [problem(first, [case])[0] for case in (0, problem.cases - 1)]
        mixes = not _same(outputs[[0, -1]], np.array(alone))
        mixes = mixes and _same(outputs, problem(first[..., ::-1])[:, ::-1])  # unless it seeds its own noise
    return mixes and _same(outputs, problem(first))  # noise of its own differs at each call


def check_element_wise(problem: Problem) -> None:
    for reach in (2.2, 0.8) if problem.names else ():
        try:
            with np.errstate(all="ignore"):
                mixes = _mixes_samples(problem, reach)
        except SlipInModel:
            raise
        except ValueError:  # a trial left the model's range, which is for the method to meet or not
            continue
        if mixes:
            raise SlipInModel(f"the model's result for one sample depends on the others. {ELEMENT_WISE}")
        return


def _far_outputs(problem: Problem, u: Floats) -> Floats:
    """The lowest output over all cases at each point u (variables, points); NaN where the model refuses."""
    try:
        with np.errstate(all="ignore"):
            return problem(u[:, None]).min(axis=0)
    except ValueError:
        if u.shape[1] == 1:
            return np.array([np.nan])
        return np.concatenate([_far_outputs(problem, part) for part in np.array_split(u, 2, axis=1)])


def _is_never_negative(problem: Problem) -> bool:
    """Far out along each input, and towards the corners where several do their worst."""
    size = len(problem.names)
    axes = np.hstack([np.eye(size), -np.eye(size)])
    along = _far_outputs(problem, 3 * axes)
    if not (along >= 0).all():  # where the model refuses so near, nothing is known
        return False
    worst = np.where(along[:size] < along[size:], 1.0, -1.0)[:, None]
    corners = np.hstack([worst, axes, np.random.default_rng(0).choice([-1.0, 1.0], (size, 8))])
    far = _far_outputs(problem, np.hstack([reach * corners for reach in (4, 8)] + [20 * worst]))
    return not (far < 0).any()


def threshold_or_zero(problem: Problem, threshold: ArrayLike | None) -> ArrayLike:
    """Zero suits a margin. Warn if the model looks like a life, which is hardly ever zero or less."""
    if threshold is not None:
        return threshold
    name = getattr(problem.model, "__name__", "")
    is_called_a_life = _NAMES_A_LIFE.search(name) and not re.search("margin|limit", name)
    if problem.names and problem.at_medians.min() >= 0 and (is_called_a_life or _is_never_negative(problem)):
        warnings.warn(
            "no threshold was given, so failure is a result of 0 or less, but the model looks like a life "
            "and no margin. Give the target life, as in threshold=50; or threshold=0 if that is meant",
            stacklevel=3,
        )
    return 0


def hint_at_empirical(sweeps: dict[str, np.ndarray]) -> None:
    """A long list in no order is likelier a set of measurements than values to try one by one."""
    long = {name: values for name, values in sweeps.items() if values.ndim == 1 and len(values) >= 20}
    for name, values in long.items() if len(long) == 1 else ():
        if values.dtype.kind in "fiu" and 0.2 < np.mean(np.diff(values.astype(float)) < 0) < 0.8:
            warnings.warn(
                f"{name} holds {len(values)} values in no order, and each will be a case of its own. If they "
                "are measurements of one quantity, pass Empirical(values); if they are cases, sort them",
                stacklevel=4,
            )
