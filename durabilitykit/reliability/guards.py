"""Slips in a model of one's own that would otherwise give a plausible wrong number."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _doubts
from .._checks import Floats
from .calls import ELEMENT_WISE, Model, SlipInModel
from .correlation import warn_of_lost_partners
from .problem import Inputs, Problem

# The package's models for which a high result is bad, and the input that each must stay below
_LIMITS = {"depth": "cover_mm", "concentration": "critical", "attack_um": "limit", "section_loss": "limit"}
_DRAWS = 48
_REACHES = (5.0, 4.0, 3.0, 1.0)  # in standard deviations; a million draws reach about five
_SHARE_OF_SPREAD = 0.03


def checked(model: Model, inputs: Inputs, **options: Any) -> Problem:
    """The problem, once its model has passed the guards. `options` are those of `Problem`."""
    problem = Problem(model, inputs, **options)
    check_element_wise(problem)
    _hint_at_empirical(problem.arrays)
    warn_of_lost_partners(problem.variables)
    return problem


def _trial_points(size: int, reach: float) -> Floats:
    """The medians, two points far from them in every input, real draws, and a long run's extremes.

    The shape is (variables, 1, points).
    """
    rng = np.random.default_rng(0)
    drawn = rng.standard_normal((size, _DRAWS)).clip(-reach, reach)
    drawn[:, 0] = 0
    drawn[:, 1] = rng.choice([-1, 1], size) * rng.uniform(1, 2, size) * min(reach / 2, 1)
    drawn[:, 2] = -drawn[:, 1]
    directions = rng.standard_normal((size, 16))
    directions /= np.linalg.norm(directions, axis=0)
    return np.hstack([drawn, reach * np.eye(size), -reach * np.eye(size), reach * directions])[:, None]


def _tolerance(outputs: Floats) -> Floats:
    """For each output, a difference that is small beside the spread, as a solver's own error is."""
    finite = outputs.clip(-1e300, 1e300)
    drawn = np.sort(finite[:, :_DRAWS], axis=1)
    lowest, low, middle, high, highest = drawn[:, [0, _DRAWS // 6, _DRAWS // 2, -_DRAWS // 6, -1]].T
    # The narrower side counts: a life's long tail would hide what happens at its short end.
    widths = np.array([middle - low, high - middle, (highest - lowest) / 4])
    spread = np.where((widths > 0) & (widths < 1e299), widths, np.inf).min(axis=0)
    spread[spread == np.inf] = 0
    scale = np.maximum(spread[:, None], np.abs(outputs - middle[:, None]))
    scale[scale >= 1e299] = 0  # an endless life has no scale
    rounding = 1e-9 * np.abs(finite)
    return _SHARE_OF_SPREAD * scale + rounding


def _differ(a: Floats, b: Floats, tolerance: Floats) -> bool:
    return not np.all((a == b) | (np.abs(a - b) <= tolerance))


def _mixes_samples(run: Callable[[Floats], Floats], points: Floats, outputs: Floats) -> bool:
    """Change the company that samples keep, but not their places, which seeded noise would notice."""
    tolerance = _tolerance(outputs)
    lowest, highest = outputs[0].argmin(), outputs[0].argmax()
    # An input that acts only through the mixing does not move the output, so its extremes alone would not do.
    for chosen in (0, 1, 2, lowest, highest):  # each among copies of itself
        alone = run(np.repeat(points[..., [chosen]], points.shape[-1], axis=-1))
        if _differ(alone[:, chosen], outputs[:, chosen], tolerance[:, chosen]):
            return True
    for chosen in (lowest, highest):  # in every other place, from the first, whose type np.vectorize takes
        crowded = points.copy()
        crowded[..., ::2] = points[..., [chosen]]
        if _differ(run(crowded)[:, 1::2], outputs[:, 1::2], tolerance[:, 1::2]):
            return True
    return False


def _mixes_cases(problem: Problem, cases: np.ndarray, points: Floats, outputs: Floats) -> bool:
    """As np.max of a swept input does."""
    if len(cases) == 1:
        return False
    tolerance = _tolerance(outputs)
    alone = np.array([problem(points, [case])[0] for case in cases[[0, -1]]])
    if not _differ(alone, outputs[[0, -1]], tolerance[[0, -1]]):
        return False
    seeds_its_own_noise = _differ(problem(points[..., ::-1], cases)[:, ::-1], outputs, tolerance)
    return not seeds_its_own_noise


def _slip(problem: Problem, reach: float) -> str | None:
    points = _trial_points(len(problem.names), reach)
    cases = np.unique(np.linspace(0, problem.cases - 1, 8).astype(int))
    run = partial(problem, cases=cases)
    outputs = run(points)
    if not _mixes_samples(run, points, outputs) and not _mixes_cases(problem, cases, points, outputs):
        return None
    if np.array_equal(run(points), outputs):
        return (
            f"the model's result for one sample depends on the others. {ELEMENT_WISE}, and give "
            "np.vectorize otypes=[float]"
        )
    first, second = run(0 * points), run(0 * points)  # it has noise of its own, which differs at each call
    if not np.ptp([first, second], axis=-1).any() and not np.array_equal(first, second):
        return "the model draws one random number for all samples; draw one for each, with size=x.shape"
    return None


def check_element_wise(problem: Problem) -> None:
    if not problem.names or getattr(problem.model, "element_wise", False) is True:
        return
    for reach in _REACHES:
        try:
            with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
                slip = _slip(problem, reach)
        except SlipInModel:
            raise
        except Exception:  # a trial left the model's range, which is for the method to meet or not
            continue
        if slip:
            raise SlipInModel(
                f"{slip}. If you know better, as where a solver's steps depend on all the samples, "
                "overrule this check: set my_model.element_wise = True on your function"
            )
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


def _packaged_name(model: Model) -> str:
    """The name of one of the package's models. That of a reader's own says nothing for certain."""
    function = getattr(model, "func", model)  # that of a partial
    return function.__name__ if str(getattr(function, "__module__", "")).startswith("durabilitykit.") else ""


def warn_if_high_is_bad(model: Model) -> bool:
    """Warn of a packaged model that gives a depth, a content or a loss, and say whether it is one."""
    name = _packaged_name(model)
    limit = next((limit for ending, limit in _LIMITS.items() if name.endswith(ending)), None)
    if not limit:
        return False
    _doubts.warn(
        f"{name} gives no life and no margin: failure is a *low* result, and here a high one is bad. For a "
        f"probability, give {limit} as an input, threshold=0, and the model "
        f"`def margin({limit}, **others): return {limit} - {name}(**others)`. "
        "For a life, use a model that gives years, such as an initiation"
    )
    return True


def threshold_or_zero(problem: Problem, threshold: ArrayLike | None) -> ArrayLike:
    """Zero suits a margin. Warn if the model looks like a life, which is hardly ever zero or less."""
    if warn_if_high_is_bad(problem.model) or threshold is not None:
        return 0 if threshold is None else threshold
    may_be_a_life = problem.names and problem.at_medians.min() >= 0
    if may_be_a_life and (_packaged_name(problem.model) or _is_never_negative(problem)):
        _doubts.warn(
            "no threshold was given, so failure is a result of 0 or less, but the model looks like a life "
            "and no margin. Give the target life, as in threshold=50; or threshold=0 if that is meant"
        )
    return 0


def _hint_at_empirical(arrays: dict[str, np.ndarray]) -> None:
    """A long list in no order is likelier a set of measurements than values to try one by one."""
    long = [name for name, values in arrays.items() if values.ndim == 1 and len(values) >= 20]
    if len(long) != 1 or arrays[long[0]].dtype.kind not in "fiu":
        return
    values = arrays[long[0]]
    share_falling = np.mean(values[1:] < values[:-1])
    if 0.2 < share_falling < 0.8:
        _doubts.warn(
            f"{long[0]} holds {len(values)} values in no order, and each will be a case of its own. If they "
            "are measurements of one quantity, pass Empirical(values); if they are cases, sort them"
        )
