"""The first-order reliability method."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _doubts
from .._checks import Floats, Values
from . import guards
from .problem import Inputs, Model, Problem
from .results import FormResult
from .search import Margin, design_points


def _warn_of_steps(problem: Problem, method: str) -> None:
    if steps := [name for name, variable in problem.variables.items() if variable._is_discrete]:
        _doubts.warn(
            f"{method} follows slopes, but {' and '.join(steps)} can take only separate values, so beta may "
            "be far off: use monte_carlo"
        )


def shaped(flat: np.ndarray, shape: tuple[int, ...]) -> Values:
    """A value for each point, in the shape of the sweep; a plain number where there is none."""
    return flat.reshape(shape) if shape else flat.item()


def first_order(
    problem: Problem, threshold: ArrayLike, method: str
) -> tuple[FormResult, Margin, Floats, Floats]:
    """The result; and for `sorm` the margin, each design point u, and the unit normal there."""
    problem.require_random(method)
    _warn_of_steps(problem, method)
    shape, cases, thresholds = problem.points(threshold=threshold)
    margin = Margin(problem, cases, thresholds)
    u = design_points(margin)
    beta = margin.sign * np.linalg.norm(u, axis=1) + 0.0  # never −0
    lost = np.isnan(beta)
    if lost.any():
        _doubts.warn(
            f"FORM did not converge at {lost.sum()} of {lost.size} points (first at threshold "
            f"{thresholds[lost][0]:g}); beta is NaN there. The limit may be out of reach or not smooth: "
            "try monte_carlo"
        )
    with np.errstate(invalid="ignore", divide="ignore"):
        rising = 0.0 - u / beta[:, None]  # the direction in which the model's output grows
        origin = np.flatnonzero(np.abs(beta) < 1e-3)
        if len(origin):  # there u has no direction, but the slope has
            slope = margin.sign[origin, None] * margin.with_gradient(u[origin], origin)[1]
            rising[origin] = slope / np.linalg.norm(slope, axis=1, keepdims=True)
        alpha = problem.by_own_scores(rising, cases)
    values = problem.values(np.nan_to_num(u).T[:, :, None], cases)
    result = FormResult(
        beta=shaped(beta, shape),
        converged=shaped(~lost, shape),
        design_point={name: shaped(np.where(lost, np.nan, x[:, 0]), shape) for name, x in values.items()},
        alpha={name: shaped(alpha[:, i], shape) for i, name in enumerate(problem.names)},
        threshold=shaped(thresholds, shape),
        _swept=problem.swept,
    )
    return result, margin, u, -margin.sign[:, None] * rising


def form(model: Model, inputs: Inputs, *, threshold: ArrayLike | None = None) -> FormResult:
    """The reliability index of model(**inputs) <= threshold (0 unless given), from its design point.

    β is the distance, in standard normal space, to the nearest point of the limit; it is negative where the
    medians already fail. Array thresholds and inputs broadcast, and are solved together. Where the search
    does not converge it warns, and that point alone is NaN.

    model: a function of keyword arguments that works element by element on arrays.
    inputs: its arguments by name: numbers, random variables, or arrays to sweep.
    threshold: failure is an output at or below this, in the output's unit: the target life for a life. It is
        0 unless given, and may be an array.

    Returns a result with `beta`, `pf`, `converged` and `to_frame()`; and, by input name, `design_point` (in
    the input's unit) and the sensitivity factor `alpha` (positive for a resistance).
    """
    problem = guards.checked(model, inputs, smooth=True)
    return first_order(problem, guards.threshold_or_zero(problem, threshold), "form")[0]
