"""The second-order reliability method: FORM, corrected for the curvature of the limit."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import _doubts
from .._checks import Floats, some
from . import guards
from .first_order import first_order, shaped
from .problem import Inputs, Model
from .results import SormResult
from .search import Margin

_NEAR, _FAR = 0.02, 1.0  # steps along the limit, in standard deviations
_STEP = 0.125  # of the integral over the paraboloid
_TOLERANCE = 0.1  # in β, between the corrections that those two steps give


def _curvatures(margin: Margin, u: Floats, normal: Floats, rows: np.ndarray, step: float) -> Floats:
    """The limit's main curvatures at u, positive where it bends away from the origin; NaN if unknown."""
    size = u.shape[1] - 1
    tangents = np.linalg.svd(normal[:, None]).Vh[:, 1:]
    i, j = np.triu_indices(size)
    # A unit move along each tangent, and along the diagonal of each pair of them
    moves = (tangents[:, i] + tangents[:, j]) * np.where(i == j, 0.5, 0.5**0.5)[:, None]
    points = u[:, None] + step * np.hstack([np.zeros_like(u[:, None]), moves, -moves])
    # How far the limit lies beyond each point, by one step of Newton's method along the normal
    here, ahead = np.hsplit(margin(np.hstack([points, points + 1e-4 * normal[:, None]]), rows), 2)
    heights = 1e-4 * here / (here - ahead)
    forth, back = np.hsplit(heights[:, 1:] - heights[:, :1], 2)
    bends = np.zeros((len(u), size, size))
    bends[:, i, j] = (forth + back) / step**2
    # The bend along a diagonal includes the mean of those along its two tangents.
    own = bends.diagonal(axis1=1, axis2=2).copy()
    bends[:, i, j] -= np.where(i == j, 0, (own[:, i] + own[:, j]) / 2)
    known = np.isfinite(bends).all(axis=(1, 2))
    curvatures = np.full((len(u), size), np.nan)
    curvatures[known] = np.linalg.eigvalsh(bends[known], UPLO="U")
    return curvatures


def _of_paraboloid(distance: Floats, curvatures: Floats) -> Floats:
    """The exact index of the far side of a paraboloid, by inverting its Laplace transform (as Tvedt did)."""
    # The path runs near the saddle point, and clear of the singularities at 0 and at −1 / curvature.
    sharpest = np.maximum(-curvatures.min(axis=1), 1e-9)
    real = np.minimum(np.maximum(distance, 1), 0.7 / sharpest)[:, None]
    s = real + 1j * _STEP * (np.arange(48) + 0.5)
    factors = 1 + curvatures[:, :, None] * s[:, None]
    logs = np.log(np.abs(factors).prod(axis=1)) + 1j * np.angle(factors).sum(axis=1)
    terms = np.exp(s**2 / 2 - s * distance[:, None] - logs / 2) / s
    return -special.ndtri(terms.real.sum(axis=1) * _STEP / np.pi)


def _corrected(distance: Floats, curvatures: Floats) -> Floats:
    """Hohenbichler's index for the far side of the limit, held within 0.01 of the paraboloid's own.

    His formula is asymptotic, and is far out for a sharply curved limit near the origin.
    """
    log_tail = special.log_ndtr(-distance)
    hazard = np.exp(-(distance**2) / 2 - log_tail) / np.sqrt(2 * np.pi)
    quick = -special.ndtri_exp(log_tail - np.log1p(hazard[:, None] * curvatures).sum(axis=1) / 2)
    exact = _of_paraboloid(distance, curvatures)
    return np.fmin(np.fmax(quick, exact - 0.01), exact + 0.01)  # where one is NaN, these take the other


def sorm(model: Model, inputs: Inputs, *, threshold: ArrayLike | None = None) -> SormResult:
    """The reliability index from the design point, with Hohenbichler's correction for the limit's curvature.

    The correction takes the limit for a parabola, and stays within 0.01 of that parabola's exact index. Where
    it is none, as on the kink of a clip, this warns, and `beta` is NaN at that point.

    model: a function of keyword arguments that works element by element on arrays.
    inputs: its arguments by name: numbers, random variables, or arrays to sweep.
    threshold: failure is an output at or below this, in the output's unit: the target life for a life. It is
        0 unless given, and may be an array.

    Returns a result with the corrected `beta` and `pf`, `converged`, `first_order_beta` and `to_frame()`;
    and, by input name, `design_point` (in the input's unit) and the sensitivity factor `alpha`.
    """
    problem = guards.checked(model, inputs, smooth=True)
    result, margin, u, normal = first_order(problem, guards.threshold_or_zero(problem, threshold), "sorm")
    distance = np.linalg.norm(u, axis=1)
    near, far = distance.copy(), distance.copy()
    rows = np.flatnonzero(np.isfinite(distance) & (u.shape[1] > 1))
    for _ in range(2):
        if len(rows):
            with np.errstate(all="ignore"):
                for found, step in ((near, _NEAR), (far, _FAR)):
                    curvatures = _curvatures(margin, u[rows], normal[rows], rows, step)
                    found[rows] = _corrected(distance[rows], curvatures)
        rows = rows[np.isnan(far[rows])]  # the output may jump nearby: once more, by its sign alone
        margin.across[rows] = normal[rows]
    stands = np.abs(near - far) <= _TOLERANCE
    if (failed := np.isfinite(distance) & ~stands).any():
        thresholds = some([f"{value:g}" for value in np.unique(margin.thresholds[failed])], most=10)
        _doubts.warn(
            f"the curvature correction fails at {failed.sum()} of {failed.size} points (threshold "
            f"{thresholds}): the limit is no parabola there, as on the kink of a clip. beta is NaN there: "
            "use importance_sampling"
        )
    shape = np.shape(result.beta)
    beta = np.where(stands, margin.sign * near + 0.0, np.nan)
    corrected = {"beta": shaped(beta, shape), "converged": shaped(stands, shape)}
    return SormResult(**vars(result) | corrected, first_order_beta=result.beta)
