"""The search for design points: the points of the limit surface nearest to the origin of u-space.

All points of a sweep take quasi-Newton (SQP) steps together. Each answer is then challenged with
probes just inside its own distance. The few that stall or lose start again from several places,
and go to SLSQP if that fails too. Last, a limit at which the output jumps is found by its sign alone.
"""

from functools import cache

import numpy as np
from scipy import optimize

from .._checks import Floats
from .calls import SlipInModel
from .problem import Problem, squash

_STEP = 1e-6  # of the finite differences, in standard deviations
_ON_SURFACE = 1e-5  # distance from the limit surface at convergence
_STATIONARY = 1e-3  # length of the next step at convergence; the error in β is of its square
_FARTHEST = 37.0  # Φ(−37) is near the smallest float
_FRACTIONS = 0.4 ** np.arange(1, 8)  # of a step that was too long, tried in one call of the model


class Margin:
    """The margin at each point of a sweep, signed to be positive at the origin."""

    def __init__(self, problem: Problem, cases: np.ndarray, thresholds: Floats) -> None:
        self.problem, self.cases, self.thresholds = problem, cases, thresholds[:, None]
        self.sign = np.where(problem.at_medians[cases] > thresholds, 1.0, -1.0)
        self.box = problem.reach(cases).clip(-_FARTHEST, _FARTHEST)
        self.refusals: dict[int, ValueError] = {}
        # An output may jump at the limit, as a life does from finite to endless. Then it has no slope to
        # follow. For a row with a unit vector here, the margin is the distance to the limit that way.
        self.across = np.full(self.box.shape[1:], np.nan)

    def __call__(self, u: Floats, rows: np.ndarray) -> Floats:
        """Margins at u (rows, trials, variables); NaN where a trial left the model's range."""
        margins = self._of_model(u, rows)
        if (jumps := ~np.isnan(self.across[rows, 0])).any():
            margins[jumps] = self._distance(u[jumps], rows[jumps], np.sign(margins[jumps]))
        return margins

    def of_row(self, u: Floats, row: int) -> Floats:
        """One row's margins at points u of any shape, with the variables last."""
        return self(u.reshape(1, -1, u.shape[-1]), np.array([row])).reshape(u.shape[:-1])

    def _distance(self, u: Floats, rows: np.ndarray, side: Floats) -> Floats:
        """Step from u towards the limit without crossing it, by steps that halve from 2 to 1e-12."""
        distance = np.zeros(side.shape)
        for step in 2.0 ** np.arange(1, -40, -1):
            trial = distance + side * step
            there = self._of_model(u + trial[:, :, None] * self.across[rows, None], rows)
            distance = np.where(side * there > 0, trial, distance)
        return distance * np.abs(side)  # NaN stays NaN

    def _of_model(self, u: Floats, rows: np.ndarray) -> Floats:
        try:
            with np.errstate(all="ignore"):
                output = self.problem(u.transpose(2, 0, 1), self.cases[rows])
        except SlipInModel:
            raise
        except ValueError as error:
            if half := len(rows) // 2:  # halve the rows, then the trials, until the culprit is alone
                return np.vstack(
                    [self._of_model(u[part], rows[part]) for part in (slice(half), slice(half, None))]
                )
            if u.shape[1] > 1:
                return np.hstack([self._of_model(part, rows) for part in np.array_split(u, 2, axis=1)])
            self.refusals[int(rows[0])] = error
            return np.full((1, 1), np.nan)
        return self.sign[rows, None] * squash(output, self.thresholds[rows])

    def with_gradient(self, u: Floats, rows: np.ndarray) -> tuple[Floats, Floats]:
        """Margin and gradient at u (rows, variables), differenced away from any clip."""
        steps = np.where(u + _STEP > self.box[1, rows], -_STEP, _STEP)
        moves = np.eye(u.shape[1] + 1, u.shape[1], -1)  # none, then one along each axis
        g = self(u[:, None] + moves * steps[:, None], rows)
        return g[:, 0], (g[:, 1:] - g[:, :1]) / steps


def _dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...i,...i", a, b)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.einsum("pij,pj->pi", matrices, vectors)


def _nan_as_inf(values: Floats) -> Floats:
    return np.fmin(values, np.inf)


def _merit(u: Floats, g: Floats, penalty: Floats) -> Floats:
    """Low where u is near both the origin and the limit."""
    return _dot(u, u) / 2 + penalty * np.abs(g)


def _sqp_step(
    u: Floats, g: Floats, slope: Floats, inverse: Floats, room: Floats | None
) -> tuple[Floats, Floats]:
    """The step to the linearised surface that stays within `room` (low, high), and its multiplier."""
    pull, each = _times(inverse, u), np.arange(len(u))
    for _ in range(u.shape[1] + 1):
        push = _times(inverse, slope)
        multiplier = (g - _dot(slope, pull)) / _dot(slope, push)
        step = -pull - multiplier[:, None] * push
        if room is None:
            break
        excess = np.maximum(room[0] - step, step - room[1])
        if not (over := excess > 1e-9).any():
            break
        # Pin the worst offender to its bound, and let the others make up for it.
        j = excess.argmax(axis=1)
        pinned = step[each, j].clip(room[0, each, j], room[1, each, j])
        gain = np.where(over.any(axis=1)[:, None], inverse[each, j] / inverse[each, j, j][:, None], 0.0)
        pull = pull - gain * (pull[each, j] + pinned)[:, None]
        inverse = inverse - gain[:, :, None] * inverse[each, j][:, None]
    return step, multiplier


def _bfgs(inverse: Floats, s: Floats, y: Floats) -> Floats:
    """The inverse Hessians after steps s changed the gradients by y, where the curvature allows it."""
    curvature, hy = _dot(s, y), _times(inverse, y)
    rho = np.where(curvature > 0.1 * _dot(s, s), 1 / curvature, 0.0)[:, None]
    stretch = 1 + rho * _dot(y, hy)[:, None]
    partner = rho * (stretch * s / 2 - hy)
    outer = s[:, :, None] * partner[:, None]
    return inverse + outer + outer.transpose(0, 2, 1)


def _together(margin: Margin, u: Floats, rows: np.ndarray) -> Floats:
    """Minimise |u|²/2 on the surface, for all rows at once; NaN for those that do not converge."""
    found, active = np.full(u.shape, np.nan), np.arange(len(rows))
    inverse = np.tile(np.eye(u.shape[1]), (len(rows), 1, 1))  # with this, the first step is HL-RF's
    g, slope = margin.with_gradient(u, rows)
    for _ in range(50):
        room = 0.9 * (margin.box[:, rows] - u)  # near a clip by degrees: on it, the gradient may vanish
        step, multiplier = _sqp_step(u, g, slope, inverse, room)
        wild = ~(_dot(step, step) < 25)
        if wild.any():  # the bounds left no sensible step: go along the plain one as far as they allow
            plain, multiplier[wild] = _sqp_step(u[wild], g[wild], slope[wild], inverse[wild], None)
            plain *= np.minimum(1, 4 / np.linalg.norm(plain, axis=1, keepdims=True))
            step[wild] = plain.clip(*room[:, wild])
        length = _dot(step, step)
        done = (g * g < _ON_SURFACE**2 * _dot(slope, slope)) & (length < _STATIONARY**2)
        going = ~done & (length > 0)
        if not going.all():
            found[active[done]] = (u + step)[done]
            if not going.any():
                break
            state: tuple[np.ndarray, ...] = (active, rows, u, g, slope, inverse, step, multiplier)
            active, rows, u, g, slope, inverse, step, multiplier = (x[going] for x in state)

        # Take the whole step if it lowers the merit, or else the best fraction of it.
        penalty, new = 1.5 * np.abs(multiplier), u + step
        new_g, new_slope = margin.with_gradient(new, rows)
        back = ~(_merit(new, new_g, penalty) < _merit(u, g, penalty) + 1e-3)
        if back.any():
            trials = u[back, None] + _FRACTIONS[:, None] * step[back, None]
            merits = _merit(trials, margin(trials, rows[back]), penalty[back, None])
            new[back] = trials[np.arange(len(trials)), _nan_as_inf(merits).argmin(axis=1)]
            new_g[back], new_slope[back] = margin.with_gradient(new[back], rows[back])
        inverse = _bfgs(inverse, new - u, new - u + multiplier[:, None] * (new_slope - slope))
        u, g, slope = new, new_g, new_slope
    return found


@cache
def _directions(dimensions: int, scattered: int) -> Floats:
    """Unit vectors: both ways along each axis, then a fixed scatter."""
    scatter = np.random.default_rng(0).standard_normal((scattered, dimensions))
    scatter /= np.linalg.norm(scatter, axis=1, keepdims=True)
    return np.vstack([np.eye(dimensions), -np.eye(dimensions), scatter, -scatter])


def _unbeaten(margin: Margin, u: Floats, rows: np.ndarray) -> np.ndarray:
    """False where a probe, near u or in any direction, is past the limit at a shorter distance."""
    radius = np.linalg.norm(u, axis=1)[:, None, None]
    around = _directions(u.shape[1], 8)
    near = u[:, None] + 0.2 * radius * around[: 2 * u.shape[1]]
    near /= np.sqrt(np.maximum(_dot(near, near), 1e-300))[:, :, None]
    directions = np.hstack([near, np.broadcast_to(around, (len(u), *around.shape))])
    is_beaten = (margin(directions * (0.995 * radius), rows) < 0).any(axis=1)
    return ~is_beaten | (radius.ravel() < 1e-2)


def _starts(margin: Margin, row: int) -> Floats:
    """Promising points on rays from the origin: the first crossings, and the lowest margin per radius."""
    size = margin.box.shape[-1]
    radii = np.array([0.25, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 12])
    rays = (radii[:, None, None] * _directions(size, 32)).clip(*(0.99 * margin.box[:, row]))
    g = _nan_as_inf(margin.of_row(rays, row))
    crossed = rays[g <= 0]
    lowest = rays[np.arange(len(radii)), g.argmin(axis=1)]
    nearest_first = crossed[np.argsort(_dot(crossed, crossed))]
    return np.vstack([nearest_first[:4], lowest[2::2]])


def _slsqp(margin: Margin, start: Floats, row: int) -> Floats:
    """The last resort, for a limit with a corner or a plateau."""
    rows, lost = np.array([row]), np.full(len(start), np.nan)
    path = np.linspace(0, 1, 200)[:, None] * start
    start = path[np.argmax(margin.of_row(path, row) <= 0) - 1]  # just short of the limit, if crossed
    scale = np.linalg.norm(margin.with_gradient(start[None], rows)[1])
    if not scale > 0:
        return lost
    limit = {
        "type": "ineq",
        "fun": lambda u: -margin.of_row(u, row) / scale,
        "jac": lambda u: -margin.with_gradient(u[None], rows)[1][0] / scale,
    }
    result = optimize.minimize(
        lambda u: (u @ u / 2, u),
        start,
        jac=True,
        method="SLSQP",
        constraints=limit,
        bounds=optimize.Bounds(*margin.box[:, row]),
        options={"ftol": 1e-9, "maxiter": 40},
    )
    inside, outside = margin.of_row(np.outer([0.9999, 1.0001], result.x), row)
    return result.x if result.success and inside > 0 >= outside else lost


def _on_clips(margin: Margin, row: int) -> Floats:
    """Points past the limit where one variable alone stands on its clip: a life can jump to zero there."""
    ends = np.vstack([np.diag(bounds) for bounds in margin.box[:, row]])
    ends = ends[np.abs(ends).max(axis=1) < _FARTHEST]
    return ends[margin.of_row(1.000001 * ends, row) <= 0] if len(ends) else ends


def _nearest(margin: Margin, found: Floats, row: int) -> Floats:
    """The nearest of the candidates, or NaN if there is none or a probe beats it."""
    best = found[_nan_as_inf(_dot(found, found)).argmin()]
    stands = not np.isnan(best[0]) and _unbeaten(margin, best[None], np.array([row]))[0]
    return best if stands else np.full(len(best), np.nan)


def _again(margin: Margin, row: int) -> Floats:
    """One hard point, from several starts: by the usual steps first, then by SLSQP."""
    starts = _starts(margin, row)
    found = np.vstack([_together(margin, starts, np.full(len(starts), row)), _on_clips(margin, row)])
    best = _nearest(margin, found, row)
    if np.isnan(best[0]):
        best = _nearest(margin, np.array([_slsqp(margin, start, row) for start in starts[:5]]), row)
    return best


def _at_jumps(margin: Margin, rows: np.ndarray) -> Floats:
    """The design points of rows whose output has no slope at the limit; NaN where there is none."""
    starts = np.array([_starts(margin, row)[0] for row in rows])
    crossed = margin(starts[:, None], rows)[:, 0] <= 0
    found = np.full(starts.shape, np.nan)
    if crossed.any():
        starts, tried = starts[crossed], rows[crossed]
        margin.across[tried] = starts / np.linalg.norm(starts, axis=1, keepdims=True)
        ends = _together(margin, starts, tried)
        found[crossed] = [_nearest(margin, end[None], row) for end, row in zip(ends, tried, strict=True)]
    return found


def design_points(margin: Margin) -> Floats:
    """The design point of each row in u-space, or NaN where none was found."""
    rows = np.arange(len(margin.cases))
    with np.errstate(all="ignore"):
        u = _together(margin, np.zeros(margin.box.shape[1:]), rows)
        good, blocked = ~np.isnan(u[:, 0]), dict(margin.refusals)
        if good.any():
            good[good] = _unbeaten(margin, u[good], rows[good])
        for row in rows[~good]:
            u[row] = _again(margin, row)
            if np.isnan(u[row, 0]) and row in blocked:  # the direct path led out of the model's range
                raise blocked[row]
        if (lost := np.isnan(u[:, 0])).any():
            u[lost] = _at_jumps(margin, rows[lost])
    return u
