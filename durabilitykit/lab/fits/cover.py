"""The fit of a cover survey."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy  # loads scipy.stats, which is slow to import, on first use
from numpy.typing import ArrayLike
from scipy import special

from ... import _checks as check
from ... import _doubts
from ...reliability.variables import LogNormal
from .base import Fit, Points
from .tables import fit_each


@dataclass(frozen=True)
class CoverFit(Fit):
    """Mean and standard deviation of the cover in mm, with their standard errors."""

    mean_mm: float
    mean_se: float
    std_mm: float
    std_se: float

    def _estimates(self) -> dict[str, tuple[float, float]]:
        return {
            "Mean cover (mm)": (self.mean_mm, self.mean_se),
            "Standard deviation (mm)": (self.std_mm, self.std_se),
        }

    def inputs(self) -> dict[str, Any]:
        """The `cover_mm` input of any model: lognormal, widened by the error of its mean."""
        return {"cover_mm": LogNormal(self.mean_mm, std=np.hypot(self.std_mm, self.mean_se))}


def _warn_of_thin_places(cover: np.ndarray, fitted: LogNormal) -> None:
    """Where far more bars lie in the fit's thinnest 2 % than chance would put there."""
    limit = float(fitted._at(special.ndtri(0.02)))
    thin = int(np.sum(cover < limit))
    if thin > 0.08 * len(cover) and special.bdtrc(thin - 1, len(cover), 0.02) < 0.001:
        _doubts.warn(
            f"{thin} of {len(cover)} covers are under {limit:.0f} mm, where the fitted lognormal has one in "
            "50. The life then comes out too long: assess the thin places by themselves"
        )


def fit_cover(readings: pd.DataFrame | None = None, /, *, cover_mm: ArrayLike | None = None) -> Any:
    """A lognormal distribution with the survey's mean and standard deviation.

    readings: a reader's frame, in place of the columns.
    cover_mm: five readings or more, mm.

    Returns a fit with `mean_mm` and `std_mm`, their standard errors `mean_se` and `std_se`, and `inputs()`.
    Given `readings`, it returns a table with a row for each specimen; `.attrs["fits"]` holds the fits by row.
    """
    if readings is not None:
        return fit_each(fit_cover, readings, {"cover_mm": cover_mm}, ["specimen"])
    cover = np.sort(check.within("cover_mm", check.cover(cover_mm), unit="mm", above=True), axis=None)
    if (count := len(cover)) < 5:
        raise ValueError(f"too few points: {count} readings, and a distribution needs at least 5")
    if np.ptp(cover) == 0:
        raise ValueError(f"every reading is {cover[0]:g} mm, so the survey shows no scatter to fit")
    mean, std = float(cover.mean()), float(cover.std(ddof=1))
    kurtosis = scipy.stats.kurtosis(cover, fisher=False)
    std_se = std / 2 * np.sqrt((kurtosis - (count - 3) / (count - 1)) / count)
    scores = special.ndtri((np.arange(count) + 0.5) / count)
    law = LogNormal(mean, std=std)
    _warn_of_thin_places(cover, law)
    fitted = law._at(scores)
    axes = {"xlabel": "Rank as a standard normal score (–)", "ylabel": "Cover (mm)"}
    points = Points(scores, cover, fitted, cover > 0, (scores, fitted), axes)
    return CoverFit(mean, float(std / np.sqrt(count)), std, float(std_se), _points=points)
