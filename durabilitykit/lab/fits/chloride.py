"""The fit of a chloride profile."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special

from ... import _checks as check
from ..._checks import Floats
from ..._labels import by_place
from ..._shared import MM2_YEAR_PER_M2_S
from ...reliability.correlation import linked
from ...reliability.variables import LogNormal
from ..units import percent_of_cement
from . import doubts
from .base import Fit, Points, one, pair
from .tables import fit_each


@dataclass(frozen=True)
class ProfileFit(Fit):
    """`diffusivity_m2_s` is the apparent value at `age_years`, not at 28 days. `_se` is a standard error."""

    diffusivity_m2_s: float
    diffusivity_se: float
    surface: float
    surface_se: float
    age_years: float
    initial: float
    _correlation: float = field(default=0.0, repr=False, kw_only=True)  # of the two errors

    def _estimates(self) -> dict[str, tuple[float, float]]:
        return {
            f"Diffusivity at {self.age_years:g} years (m²/s)": (self.diffusivity_m2_s, self.diffusivity_se),
            "Surface content (unit of the readings)": (self.surface, self.surface_se),
        }

    def inputs(self) -> dict[str, Any]:
        """Inputs for `chloride.initiation` at this one spot, with the fit's uncertainty as their scatter.

        The two errors are correlated as in the fit: a higher surface content goes with a lower diffusivity.
        """
        inputs = {
            "diffusivity_m2_s": _with_relative_error(self.diffusivity_m2_s, self.diffusivity_se),
            "surface": _with_relative_error(self.surface, self.surface_se),
            "initial": self.initial,
            "reference_age_years": self.age_years,
        }
        return linked(inputs, "diffusivity_m2_s", "surface", self._correlation, of_scores=True)


def _with_relative_error(value: float, error: float) -> LogNormal:
    """The fit is in logarithms, so its error stays in proportion when the mean is moved."""
    if error > 5 * value:  # beyond what `cov` takes
        return LogNormal(value, std=error)
    return LogNormal(value, cov=error / value)


def _best_curve(x: Floats, y: Floats) -> tuple[float, Floats, float]:
    """The amplitude, residuals and width of y = amplitude · erfc(x / width)."""

    # For a given width 2√(D t) the best amplitude is linear, which leaves a search along one line.
    def solve(log_width: float) -> tuple[float, Floats]:
        shape = special.erfc(x / np.exp(log_width))
        amplitude = shape @ y / (shape @ shape)
        return amplitude, y - amplitude * shape

    def misfit(log_width: float) -> float:
        return float(np.sum((solve(log_width)[1] / y.max()) ** 2))

    # At the narrow end, the second depth would see nothing; at the wide end, all depths the same.
    narrowest = max(np.unique(x)[1] / 3.5, x.min() / 2.5)
    grid = np.linspace(np.log(narrowest), np.log(20 * x.max()), 200)
    best = int(np.argmin([misfit(value) for value in grid]))
    if best == 0:
        raise ValueError("the fit ends on its lower bound: the profile is too steep for such thick slices")
    if best == len(grid) - 1:
        raise ValueError("the fit ends on its upper bound: the profile is too flat to give a diffusivity")
    found = optimize.minimize_scalar(misfit, bounds=grid[[best - 1, best + 1]], options={"xatol": 1e-10})
    return *solve(found.x), float(np.exp(found.x))


def _least_that_matters(readings: Any) -> float | None:
    """A tenth of a per cent of cement in an ordinary mix, in the file's unit if that is known."""
    unit = getattr(readings, "attrs", {}).get("chloride_unit")
    return unit and 0.1 / percent_of_cement(1, unit=unit, cement_kg_m3=350, density_kg_m3=2400)


def _of_cement(readings: Any, **mix: Any) -> tuple[pd.DataFrame, float]:
    """A reader's frame in per cent of cement, and the size of the file's unit in that."""
    unit = getattr(readings, "attrs", {}).get("chloride_unit")
    if unit is None:
        raise ValueError(
            "converting to per cent of cement takes a reader's frame whose chloride unit is known; "
            'give the reader its unit, as in chloride_unit="% of concrete"'
        )
    converted = readings.assign(chloride=percent_of_cement(readings["chloride"], unit=unit, **mix))
    return converted, float(percent_of_cement(1, unit=unit, **mix))


@by_place
def fit_chloride_profile(
    readings: pd.DataFrame | None = None,
    /,
    *,
    depth_mm: ArrayLike | None = None,
    chloride: ArrayLike | None = None,
    age_years: ArrayLike | None = None,
    initial: float = 0,
    skip_outer_mm: float = 0,
    cement_kg_m3: float | None = None,
    density_kg_m3: float | None = None,
) -> Any:
    """Surface content and apparent diffusivity of C = C0 + (Cs − C0) erfc(x / 2√(D t)).

    readings: a reader's frame, in place of the columns.
    depth_mm: the middle of each slice, mm.
    chloride: its content, in any one unit.
    age_years: the age at coring, years.
    initial: the content of the unexposed concrete, in the unit of the readings. A warning names the value
        at which deep slices level off above it.
    skip_outer_mm: leave out readings shallower than this many mm, where rain has washed the profile out.
        The surface content is still that at depth zero.
    cement_kg_m3: cement content, kg/m³. If given, `readings` and `initial` are converted from the file's
        unit, and the results are in % of cement. Do not convert the frame yourself as well.
    density_kg_m3: the concrete's density, kg/m³, for converting a share of the concrete.

    Returns a fit with `diffusivity_m2_s` (m²/s, at that age) and `surface`, their standard errors
    `diffusivity_se` and `surface_se`, and `inputs()`. Given `readings`, it returns a table with a row for
    each specimen and age; `.attrs["fits"]` holds the fits by row.
    """
    unit, least = 1.0, _least_that_matters(readings)
    if cement_kg_m3 is not None or density_kg_m3 is not None:
        readings, unit = _of_cement(readings, cement_kg_m3=cement_kg_m3, density_kg_m3=density_kg_m3)
    initial = unit * one("initial", initial)
    needed = {"depth_mm": depth_mm, "chloride": chloride, "age_years": age_years}
    options = {"initial": initial, "skip_outer_mm": skip_outer_mm}
    if readings is None:
        result: Any = _fit_one(depth_mm, chloride, age_years, **options)
        fits = {"this profile": result}
    else:
        result = fit_each(_fit_one, readings, needed, ["specimen", "age_years"], **options)
        fits = result.attrs["fits"]
    profiles = {name: fit._points for name, fit in fits.items()}
    doubts.warn_of_salt_cast_in(profiles, initial, unit, least and least * unit)
    return result


def _fit_one(
    depth_mm: Any, chloride: Any, age_years: Any, initial: float, skip_outer_mm: float
) -> ProfileFit:
    depth = check.cover(depth_mm, "depth_mm")
    depth, content = pair("depth_mm", depth, "chloride", check.within("chloride", chloride))
    age = one("age_years", age_years, high=1000, unit="years", above=True)
    used = depth >= one("skip_outer_mm", skip_outer_mm)
    x, y = depth[used], content[used] - initial
    if (depths := len(set(x))) < 3:
        raise ValueError(f"too few points: {depths} depths are left, and a profile needs at least 3")
    if y.max() <= 0:
        raise ValueError(f"no reading is above initial = {initial:g}, so no chloride has entered")
    if np.ptp(y) == 0 or np.polyfit(x, y, 1)[0] >= 0:
        raise ValueError("the profile is flat or rising; if only its outer part rises, set skip_outer_mm")

    amplitude, residuals, width = _best_curve(x, y)
    noise = np.sqrt(residuals @ residuals / (len(x) - 2))
    if amplitude <= 0 or np.ptp(y - residuals) < 2 * noise:
        raise ValueError(
            "the profile is flat within its scatter; check initial, fit one specimen at a time, "
            "and leave out a washed-out outer part with skip_outer_mm"
        )
    z = x / width
    jacobian = np.column_stack([special.erfc(z), z * np.exp(-(z**2)) / np.sqrt(np.pi)])  # by ln Cs and ln D
    shape = np.linalg.inv(jacobian.T @ jacobian)  # the covariance, but for a factor
    errors = noise / amplitude * np.sqrt(np.diag(shape))
    diffusivity = float(width**2 / (4 * age) / MM2_YEAR_PER_M2_S)

    def profile(at: Floats) -> Floats:
        return initial + amplitude * special.erfc(at / width)

    line = np.linspace(0, depth.max(), 100)
    axes = {"xlabel": "Depth (mm)", "ylabel": "Chloride (unit of the readings)"}
    return ProfileFit(
        diffusivity_m2_s=diffusivity,
        diffusivity_se=float(diffusivity * errors[1]),
        surface=float(initial + amplitude),
        surface_se=float(amplitude * errors[0]),
        age_years=age,
        initial=initial,
        _correlation=float(shape[0, 1] / np.sqrt(shape[0, 0] * shape[1, 1])),
        _points=Points(depth, content, profile(depth), used, (line, profile(line)), axes),
    )
