"""What a fit to chloride profiles cannot see for itself: salt that was cast in, and several mixes."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import special

from ... import _doubts
from ..._checks import Floats, some
from .base import Points


def _is_better(simple: float, fuller: float, added: int, left: int, chance: float) -> bool:
    """The F test, on the sums of squares of a model and of one with `added` constants more."""
    if added < 1 or left < 1:
        return False
    return bool((simple - fuller) / added > special.fdtri(added, left, 1 - chance) * fuller / left)


def _level(points: Points, initial: float, least: float | None) -> float:
    """The content above `initial` at which the deep slices rest, or for which they plainly head; or NaN."""
    x, y = points.x[points.used], points.y[points.used] - initial
    depths = np.unique(x)
    if len(depths) < 4:
        return np.nan
    # For each width, the best amplitude and level are a straight line through y against the erfc.
    widths = np.geomspace(depths[1] / 3.5, depths[-1], 120)
    shapes = special.erfc(x / widths[:, None])
    centred = shapes - shapes.mean(axis=1, keepdims=True)
    amplitudes = centred @ y / np.sum(centred**2, axis=1)
    levels = y.mean() - amplitudes * shapes.mean(axis=1)
    squares = np.sum((y - levels[:, None] - amplitudes[:, None] * shapes) ** 2, axis=1)
    best = squares.argmin()
    level, amplitude = levels[best], amplitudes[best]
    is_material = amplitude > 0 and level > (least or 0.025 * amplitude)
    has_come_to_rest = amplitude * special.erfc(depths[-2] / widths[best]) < 0.3 * level
    without = np.sum((points.y - points.fitted)[points.used] ** 2)
    is_real = _is_better(without, squares[best], 1, len(x) - 3, 0.05 if has_come_to_rest else 1e-4)
    return initial + level if is_material and is_real else np.nan


def warn_of_salt_cast_in(
    profiles: Mapping[str, Points], initial: float, unit: float, least: float | None
) -> str:
    """Where deep slices level off above `initial`. Returns the warning, if there is one.

    unit: the size of one of the file's units, in that of the profiles.
    least: the smallest excess that matters; if None, a fortieth of the surface content.
    """
    levels = pd.Series({name: _level(points, initial, least) for name, points in profiles.items()}).dropna()
    if levels.empty:
        return ""
    # Salt from the mixer is in every core. Where most go far below the level, it is one core's own.
    lowest = np.array([points.y[points.used].min() for points in profiles.values()])
    if np.mean(lowest - initial > (levels.median() - initial) / 2) < 1 / 3:
        return ""
    names, level = some(list(levels.index), "; ", most=3), f"{levels.median() / unit:.3g}"
    doubt = (
        f"the deep slices of {names} level off near {level}, above initial = {initial / unit:g}, as if "
        f"chloride had been cast in. The life may then be far out: give initial={level}"
    )
    _doubts.warn(doubt)
    return doubt


def _fitted(design: Floats, values: Floats) -> tuple[np.ndarray, float, int]:
    """The constants, the sum of squares and the rank of a linear fit."""
    constants, _, rank, _ = np.linalg.lstsq(design, values, rcond=None)
    return constants, float(np.sum((values - design @ constants) ** 2)), int(rank)


def _follow_lines_of_their_own(names: pd.Series, log_age: Floats, log_diffusivity: Floats) -> bool:
    """Whether the names that were tested at several ages age differently, or mislead one common line."""
    own = pd.get_dummies(names).to_numpy(float)
    (_, pooled), one_line, _ = _fitted(np.column_stack([np.ones_like(log_age), log_age]), log_diffusivity)
    constants, parallel, rank = _fitted(np.column_stack([own, log_age]), log_diffusivity)
    _, separate, full_rank = _fitted(np.hstack([own, own * log_age[:, None]]), log_diffusivity)
    if rank <= own.shape[1] or one_line < 1e-6:  # no name has two ages, or one line is exact
        return False
    lie_apart = _is_better(one_line, parallel, rank - 2, len(names) - rank, 0.01)
    age_differently = _is_better(parallel, separate, full_rank - rank, len(names) - full_rank, 0.01)
    return age_differently or (lie_apart and abs(constants[-1] - pooled) > 0.1)


def warn_of_several_mixes(profiles: pd.DataFrame) -> None:
    """By the diffusivities alone: unlike names may as well be places of one concrete."""
    if not {"specimen", "age_years", "diffusivity_m2_s"} <= set(profiles):
        return
    names = profiles["specimen"].astype(str)
    logs = np.log(profiles[["age_years", "diffusivity_m2_s"]].to_numpy(float)).T
    if _follow_lines_of_their_own(names, *logs):
        _doubts.warn(
            f"{some(names.unique(), most=4)} look like different concretes, and one line through all of them "
            "does not give the ageing of any. Fit the rows of each by themselves. If they are one concrete, "
            'give profiles.drop(columns="specimen")'
        )
