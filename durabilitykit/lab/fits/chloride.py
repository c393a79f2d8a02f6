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
    skin_mm: float = field(default=0.0, kw_only=True)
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
        if self.skin_mm:  # or it would replace a skin of the caller's
            inputs["skin_mm"] = self.skin_mm
        return linked(inputs, "diffusivity_m2_s", "surface", self._correlation, of_scores=True)


def _with_relative_error(value: float, error: float) -> LogNormal:
    """The fit is in logarithms, so its error stays in proportion when the mean is moved."""
    if error > 5 * value:  # beyond what `cov` takes
        return LogNormal(value, std=error)
    return LogNormal(value, cov=error / value)


def _best_curve(x: Floats, y: Floats, with_level: bool) -> tuple[float, float, float]:
    """The amplitude, level and width of y = level + amplitude · erfc(x / width). No level is negative."""

    # For a given width 2√(D t) the rest is linear, which leaves a search along one line.
    def solve(log_width: float) -> tuple[float, float, Floats]:
        shape = special.erfc(x / np.exp(log_width))
        amplitude, level = np.polyfit(shape, y, 1) if with_level else (0, 0)
        if level <= 0:
            amplitude, level = shape @ y / (shape @ shape), 0
        return amplitude, level, y - level - amplitude * shape

    def misfit(log_width: float) -> float:
        return float(np.sum((solve(log_width)[2] / y.max()) ** 2))

    # At the narrow end, the second depth would see nothing; at the wide end, all depths the same.
    narrowest = max(np.unique(x)[1] / 3.5, x.min() / 2.5)
    grid = np.linspace(np.log(narrowest), np.log(20 * x.max()), 200)
    best = int(np.argmin([misfit(value) for value in grid]))
    if best == 0:
        raise ValueError("the fit ends on its lower bound: the profile is too steep for such thick slices")
    if best == len(grid) - 1:
        raise ValueError("the fit ends on its upper bound: the profile is too flat to give a diffusivity")
    found = optimize.minimize_scalar(misfit, bounds=grid[[best - 1, best + 1]], options={"xatol": 1e-10})
    amplitude, level, _ = solve(found.x)
    return float(amplitude), float(level), float(np.exp(found.x))


def _of_cement(readings: Any, unit: str | None, **mix: Any) -> tuple[pd.DataFrame, float]:
    """A reader's frame in per cent of cement, and the size of the file's `unit` in that."""
    if unit is None:
        raise ValueError(
            "converting to per cent of cement takes a reader's frame whose chloride unit is known; "
            'give the reader its unit, as in chloride_unit="% of concrete"'
        )
    converted = readings.assign(chloride=percent_of_cement(readings["chloride"], unit=unit, **mix))
    return converted, float(percent_of_cement(1, unit=unit, **mix))


def _labels_by_core(account: Any, readings: Any) -> dict[str, dict[str, str]]:
    """By heading and specimen, what the file says beside a core's slices, if it is the same for them all."""
    labels = {}
    for heading, texts in account._labels.items():
        if "specimen" in readings and len(texts) == len(readings):
            pairs = set(zip(readings["specimen"], texts, strict=True))
            if len(dict(pairs)) == len(pairs):
                labels[heading] = dict(pairs)
    return labels


@by_place
def fit_chloride_profile(
    readings: pd.DataFrame | None = None,
    /,
    *,
    depth_mm: ArrayLike | None = None,
    chloride: ArrayLike | None = None,
    age_years: ArrayLike | None = None,
    initial: float | None = 0,
    skip_outer_mm: float | None = 0,
    skin_mm: float = 0,
    cement_kg_m3: float | None = None,
    density_kg_m3: float | None = None,
) -> Any:
    """Surface content and apparent diffusivity of C = C0 + (Cs − C0) erfc(x / 2√(D t)).

    readings: a reader's frame, in place of the columns. A slice below the detection limit is only a bound.
    depth_mm: the middle of each slice, mm.
    chloride: its content, in any one unit.
    age_years: the time in salt, years: a structure's age at coring, or a test's immersion without the curing.
    initial: the content of the unexposed concrete, in the unit of the readings; None fits it to each profile.
        A warning names the value at which deep slices level off above it.
    skip_outer_mm: leave out readings shallower than this many mm, where rain has washed the profile out; None
        starts each profile at its peak. The surface content is still that at depth zero.
    skin_mm: a convection zone, mm. Diffusion starts beneath it, and the surface content is that at its foot.
    cement_kg_m3: cement content, kg/m³. If given, `readings` and `initial` are converted from the file's
        unit, and the results are in % of cement. Do not convert the frame yourself as well.
    density_kg_m3: the concrete's density, kg/m³, for converting a share of the concrete.

    Returns a fit with `diffusivity_m2_s` (m²/s, at that age) and `surface`, their standard errors
    `diffusivity_se` and `surface_se`, and `inputs()`. Given `readings`, it returns a table with a row for
    each specimen and age; `.attrs["fits"]` holds the fits by row.
    """
    account, attrs = getattr(readings, "account", None), getattr(readings, "attrs", {})
    origin = {name: attrs[name] for name in attrs if name == "chloride_unit"}
    stated, unit = attrs.get("chloride_unit"), 1.0
    # The least excess that matters: a tenth of a per cent of cement in an ordinary mix, in the file's unit
    least = stated and 0.1 / percent_of_cement(1, unit=stated, cement_kg_m3=350, density_kg_m3=2400)
    if least and readings is not None and (most := readings["chloride"].max()) > 500 * least:
        raise ValueError(f"chloride = {most:g} {stated} is impossible; check the unit in the file")
    if cement_kg_m3 is not None or density_kg_m3 is not None:
        readings, unit = _of_cement(readings, stated, cement_kg_m3=cement_kg_m3, density_kg_m3=density_kg_m3)
        origin["chloride_unit"] = "% of cement"
    options: dict[str, Any] = {
        "initial": None if initial is None else unit * one("initial", initial),
        "skip_outer_mm": None if skip_outer_mm is None else one("skip_outer_mm", skip_outer_mm),
        "skin_mm": one("skin_mm", skin_mm, unit="mm"),
    }
    if readings is None:
        result: Any = _fit_one(depth_mm, chloride, age_years, **options)
        fits = {"this profile": result}
    else:
        needed = {"depth_mm": depth_mm, "chloride": chloride, "age_years": age_years}
        if "censored" in getattr(readings, "columns", ()):
            needed["censored"] = None
        result = fit_each(_fit_one, readings, needed, ["specimen", "age_years"], **options)
        fits = result.attrs["fits"]
        if not options["skin_mm"]:
            del result["skin_mm"]
        result.attrs |= origin
        if account:
            result.attrs |= {"source": account.source, "labels": _labels_by_core(account, readings)}
    if initial is not None:
        profiles = {name: fit._points for name, fit in fits.items()}
        doubt = doubts.warn_of_salt_cast_in(profiles, options["initial"], unit, least and least * unit)
        if doubt and readings is not None:
            result.attrs["doubt"] = doubt
    return result


def _fit_one(
    depth_mm: Any,
    chloride: Any,
    age_years: Any,
    initial: float | None,
    skip_outer_mm: float | None,
    skin_mm: float,
    censored: Any = "",
) -> ProfileFit:
    depth = check.cover(depth_mm, "depth_mm")
    depth, content = pair("depth_mm", depth, "chloride", check.within("chloride", chloride))
    age = one("age_years", age_years, high=1000, unit="years", above=True)
    if skip_outer_mm is None:
        skip_outer_mm = pd.Series(content).groupby(depth).mean().idxmax()
    wanted = depth >= max(skip_outer_mm, skin_mm)
    used = wanted & (np.asarray(censored) != "<")
    # A bound counts as a reading where the curve would pass above it, or where too few others are left.
    fewest = 3 if initial is not None else 4
    for bound in np.unique(depth[wanted & ~used])[: max(fewest - len(set(depth[used])), 0)]:
        used = used | (depth == bound)
    while True:
        fit = _fit_slices(depth, content, used, age, initial, skin_mm)
        if not (passed := wanted & ~used & (fit._points.fitted > content)).any():
            return fit
        used = used | passed


def _fit_slices(
    depth: Floats, content: Floats, used: np.ndarray, age: float, given: float | None, skin: float
) -> ProfileFit:
    """`given`: the initial content, or None to fit it."""
    x, y = depth[used] - skin, content[used] - (given or 0)
    constants = 2 if given is not None else 3
    if (depths := len(set(x))) <= constants:
        raise ValueError(
            f"too few points: {depths} depths are left, and a profile needs at least {constants + 1}"
        )
    if y.max() <= 0:
        raise ValueError(f"no reading is above initial = {given or 0:g}, so no chloride has entered")
    if np.ptp(y) == 0 or np.polyfit(x, y, 1)[0] >= 0:
        raise ValueError("the profile is flat or rising; if only its outer part rises, set skip_outer_mm")

    amplitude, level, width = _best_curve(x, y, with_level=given is None)
    initial, z = level + (given or 0), x / width
    residuals = y - level - amplitude * special.erfc(z)
    noise = np.sqrt(residuals @ residuals / (len(x) - constants))
    if amplitude <= 0 or np.ptp(y - residuals) < 2 * noise:
        raise ValueError(
            "the profile is flat within its scatter; check initial, fit one specimen at a time, "
            "and leave out a washed-out outer part with skip_outer_mm"
        )
    slopes = [special.erfc(z), z * np.exp(-(z**2)) / np.sqrt(np.pi), special.erf(z)]  # by Cs, ln D and C0
    jacobian = np.column_stack(slopes[:constants])
    shape = np.linalg.inv(jacobian.T @ jacobian)  # the covariance, but for a factor
    errors = noise / amplitude * np.sqrt(np.diag(shape))
    diffusivity = float(width**2 / (4 * age) / MM2_YEAR_PER_M2_S)

    def profile(at: Floats) -> Floats:
        return initial + amplitude * special.erfc(np.maximum(at - skin, 0) / width)

    line = np.linspace(0, depth.max(), 100)
    axes = {"xlabel": "Depth (mm)", "ylabel": "Chloride (unit of the readings)"}
    return ProfileFit(
        diffusivity_m2_s=diffusivity,
        diffusivity_se=float(diffusivity * errors[1]),
        surface=float(initial + amplitude),
        surface_se=float(amplitude * errors[0]),
        age_years=age,
        initial=initial,
        skin_mm=skin,
        _correlation=float(shape[0, 1] / np.sqrt(shape[0, 0] * shape[1, 1])),
        _points=Points(depth, content, profile(depth), used, (line, profile(line)), axes),
    )
