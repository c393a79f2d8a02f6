"""The fit of a carbonation rate."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from ... import _checks as check
from ..._checks import Floats
from ...models import lnec
from ...reliability.variables import LogNormal
from .base import Fit, Points, pair
from .tables import fit_each

_CO2_KG_M3_PER_PERCENT = 0.018  # LNEC E391's 5 % is 0.09 kg/m³
_AXES = {"xlabel": "Square root of time (√years)", "ylabel": "Carbonation depth (mm)"}


@dataclass(frozen=True)
class CarbonationFit(Fit):
    """`rate` in mm/√year, at the CO₂ of the test, and its standard error."""

    rate: float
    rate_se: float

    def _estimates(self) -> dict[str, tuple[float, float]]:
        return {"Carbonation rate (mm/√year)": (self.rate, self.rate_se)}

    def rc65(self, *, co2_percent: float) -> tuple[float, float]:
        """R_C65 in kg·year/m⁵ and its standard error, for an accelerated test at 65 % humidity."""
        hint = "R_C65 comes from an accelerated test; LNEC E391 uses 5"
        co2 = check.within("co2_percent", co2_percent, 0.5, 100, "%", hint=hint) * _CO2_KG_M3_PER_PERCENT
        value = float(lnec.rc65_from_rate(rate_mm_sqrt_year=self.rate, co2_kg_m3=co2))
        return value, 2 * value * self.rate_se / self.rate

    def rate_at(self, *, co2_percent: float, test_co2_percent: float) -> float:
        """The rate in mm/√year at another CO₂ content (air has 0.04 %), by the square-root law alone.

        From a chamber to air this errs on the unsafe side: concrete carbonates faster in air than the law
        says. LNEC E465 allows for that with k0 = 3, which is √3 on the rate.
        """
        wanted = check.within("co2_percent", co2_percent, 0.01, 100, "%")
        return float(
            self.rate * np.sqrt(wanted / check.within("test_co2_percent", test_co2_percent, 0.01, 100, "%"))
        )

    def inputs(self, *, co2_percent: float, cov: float = 0.3) -> dict[str, Any]:
        """The `rc65` input of `lnec.service_life`.

        cov: scatter within a structure, which a few specimens cannot show; the default is that of
            Marques, Chastre and Nunes (2013). The fit's own error is added to it.
        """
        value, error = self.rc65(co2_percent=co2_percent)
        return {"rc65": LogNormal(value, cov=np.hypot(check.within("cov", cov, 0, 5), error / value))}


@dataclass(frozen=True)
class CarbonationFitWithIntercept(CarbonationFit):
    """`intercept_mm` is the depth when the test began."""

    intercept_mm: float
    intercept_se: float

    def _estimates(self) -> dict[str, tuple[float, float]]:
        return super()._estimates() | {"Depth at the start (mm)": (self.intercept_mm, self.intercept_se)}


def _with_intercept(root: Floats, depth: Floats) -> CarbonationFitWithIntercept:
    design = np.column_stack([root, np.ones_like(root)])
    rate, start = np.linalg.lstsq(design, depth, rcond=None)[0]
    fitted, span = start + rate * root, np.array([0, root.max()])
    variance = np.sum((depth - fitted) ** 2) / (len(root) - 2)
    rate_se, start_se = np.sqrt(variance * np.diag(np.linalg.inv(design.T @ design)))
    points = Points(root, depth, fitted, np.full(len(root), True), (span, start + rate * span), _AXES)
    return CarbonationFitWithIntercept(*map(float, (rate, rate_se, start, start_se)), _points=points)


def _warn_if_off_origin(free: CarbonationFitWithIntercept, rate: float) -> None:
    """Where the intercept is significant at 5 %, and changes the rate by over a tenth."""
    chance = special.stdtrit(len(free.residuals) - 2, 0.975) * free.intercept_se
    if abs(free.intercept_mm) > chance and abs(rate - free.rate) > 0.1 * abs(free.rate):
        warnings.warn(
            f"the depths do not start from zero but from {free.intercept_mm:.2g} mm: intercept=True gives "
            f"a rate of {free.rate:.3g}, and this fit through the origin {rate:.3g} mm/√year",
            stacklevel=3,
        )


def fit_carbonation(
    readings: pd.DataFrame | None = None,
    /,
    *,
    time_years: ArrayLike | None = None,
    depth_mm: ArrayLike | None = None,
    intercept: bool = False,
) -> Any:
    """The rate k of depth = k √t, or of a + k √t; time counts from the start of exposure.

    readings: a reader's frame, in place of the columns. Each specimen is fitted by itself,
        and the result is a table with a row for each; `.attrs["fits"]` holds the fits by row.
    intercept: fit depth = a + k √t, for specimens that had carbonated before the test began.
    """
    if readings is not None:
        needed = {"time_years": time_years, "depth_mm": depth_mm}
        return fit_each(fit_carbonation, readings, needed, ["specimen"], intercept=intercept)
    time = check.within("time_years", time_years, 0, 5000, "years")
    time, depth = pair("time_years", time, "depth_mm", check.cover(depth_mm, "depth_mm"))
    used, root = time > 0, np.sqrt(time)
    has_a_line = len(time) > 2 and len(set(time)) > 1
    if intercept and not has_a_line:
        raise ValueError("too few points: a rate with an intercept needs 3, at two different times or more")
    if used.sum() < 2 and not intercept:
        raise ValueError(f"too few points: {used.sum()} after time zero, and a rate with an error needs 2")
    if (rate := root @ depth / time.sum()) == 0:
        raise ValueError(
            "every depth is zero, so the rate ends on its bound; expose the specimens for longer"
        )
    if len(set(time[used])) > 1 and np.polyfit(root[used], depth[used], 1)[0] <= 1e-9 * rate:
        raise ValueError("the depths are flat or fall with time, so they follow no square-root law")
    if has_a_line:
        free = _with_intercept(root, depth)
        if intercept and free.rate <= 1e-9 * rate:
            raise ValueError("the depths do not grow from their start, so they follow no square-root law")
        if intercept:
            return free
        _warn_if_off_origin(free, rate)
    error = np.sqrt(np.sum((depth - rate * root)[used] ** 2) / (used.sum() - 1) / time.sum())
    span = np.array([0, root.max()])
    points = Points(root, depth, rate * root, used, (span, rate * span), _AXES)
    return CarbonationFit(float(rate), float(error), _points=points)
