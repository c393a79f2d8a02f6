"""The fit of a carbonation rate."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special

from ... import _checks as check
from ... import _doubts, lnec
from ..._checks import Floats
from ..._labels import by_place
from ...reliability.variables import LogNormal
from .base import Fit, Points, pair
from .tables import fit_each

_CO2_KG_M3_PER_PERCENT = 0.018  # LNEC E391's 5 % is 0.09 kg/m³
_FROM_A_STRUCTURE = (
    "Depths from a structure need no conversion: the front arrives after (cover / rate)² years"
)
_AXES = {"xlabel": "Square root of time (√years)", "ylabel": "Carbonation depth (mm)"}


@dataclass(frozen=True)
class CarbonationFit(Fit):
    """`rate` in mm/√year, at the CO₂ of the test, and its standard error."""

    rate: float
    rate_se: float

    def _estimates(self) -> dict[str, tuple[float, float]]:
        return {"Carbonation rate (mm/√year)": (self.rate, self.rate_se)}

    def _doubt_conversion(self, co2_percent: float) -> None:
        """The conversions below need a chamber's k of the square-root law."""
        years = self._points.x.max() ** 2
        if years > 1.5 and co2_percent >= 0.5:
            _doubts.warn(
                f"the readings run to {years:.3g} years, which is no chamber test in {co2_percent:g} % of "
                "CO₂, so the life would come out far too long. Check the unit of time. "
                f"{_FROM_A_STRUCTURE}"
            )

    def rc65(self, *, co2_percent: float) -> tuple[float, float]:
        """R_C65 in kg·year/m⁵ and its standard error, for an accelerated test at 65 % humidity.

        co2_percent: the CO₂ of the test, % by volume; LNEC E391 uses 5.

        Returns (value, standard error), in kg·year/m⁵.
        """
        hint = f"R_C65 comes from an accelerated test, and LNEC E391 uses 5. {_FROM_A_STRUCTURE}"
        co2 = check.within("co2_percent", co2_percent, 0.5, 100, "%", hint=hint) * _CO2_KG_M3_PER_PERCENT
        self._doubt_conversion(co2_percent)
        value = float(lnec.rc65_from_rate(rate_mm_sqrt_year=self.rate, co2_kg_m3=co2))
        return value, 2 * value * self.rate_se / self.rate

    def rate_at(self, *, co2_percent: float, test_co2_percent: float) -> float:
        """The rate in mm/√year at another CO₂ content (air has 0.04 %), by the square-root law alone.

        From a chamber to air this errs on the unsafe side: concrete carbonates faster in air than the law
        says. LNEC E465 allows for that with k0 = 3, which is √3 on the rate.

        co2_percent: the CO₂ to convert to, % by volume.
        test_co2_percent: the CO₂ of the test, % by volume.

        Returns the rate in mm/√year.
        """
        wanted = check.within("co2_percent", co2_percent, 0.01, 100, "%")
        tested = check.within("test_co2_percent", test_co2_percent, 0.01, 100, "%")
        self._doubt_conversion(test_co2_percent)
        return float(self.rate * np.sqrt(wanted / tested))

    def inputs(self, *, co2_percent: float, cov: float = 0.3) -> dict[str, Any]:
        """The `rc65` input of `lnec.service_life`.

        co2_percent: the CO₂ of the test, % by volume; LNEC E391 uses 5.
        cov: scatter within a structure, which a few specimens cannot show; the default is that of Marques,
            Chastre and Nunes (2013). The fit's own error is added to it.

        Returns a dict with a lognormal `rc65`, kg·year/m⁵.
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


@dataclass(frozen=True)
class CarbonationLine(CarbonationFitWithIntercept):
    """The laboratory's regression, depth = `intercept_mm` + `rate` √t."""

    def _doubt_conversion(self, co2_percent: float) -> None:
        super()._doubt_conversion(co2_percent)
        _doubts.warn(
            "the slope from intercept=True is not the k of the square-root law. For specimens that had "
            "carbonated before the test it is too low, so the resistance and the life come out too high: "
            "fit with precarbonated=True"
        )


def _line(root: Floats, depth: Floats) -> CarbonationLine:
    design = np.column_stack([root, np.ones_like(root)])
    rate, start = np.linalg.lstsq(design, depth, rcond=None)[0]
    fitted, span = start + rate * root, np.array([0, root.max()])
    variance = np.sum((depth - fitted) ** 2) / (len(root) - 2)
    rate_se, start_se = np.sqrt(variance * np.diag(np.linalg.inv(design.T @ design)))
    points = Points(root, depth, fitted, np.full(len(root), True), (span, start + rate * span), _AXES)
    return CarbonationLine(*map(float, (rate, rate_se, start, start_se)), _points=points)


def _precarbonated(time: Floats, depth: Floats) -> CarbonationFitWithIntercept:
    """Least squares in the depth, for depth² = start² + rate² t."""

    def curve(years: Floats, rate: float, start: float) -> Floats:
        return np.sqrt(start**2 + rate**2 * years)

    guess = [np.sqrt(depth @ depth / time.sum()), depth.mean() / 2]
    found = optimize.least_squares(
        lambda p: curve(time, *p) - depth, guess, method="lm", xtol=1e-12, ftol=1e-12
    )
    rate, start = np.abs(found.x)
    fitted = curve(time, rate, start)
    # The slopes are by start², not by start: they do not vanish where there was no head start.
    slopes = np.column_stack([rate * time, np.full(len(time), 0.5)]) / np.maximum(fitted, 1e-6)[:, None]
    variance = np.sum((depth - fitted) ** 2) / (len(time) - 2)
    rate_se, square_se = np.sqrt(variance) * np.linalg.norm(np.linalg.pinv(slopes), axis=1)
    # Near zero the usual error of the start runs away, so it is capped by the root of its square's.
    start_se = min(square_se / max(2 * start, 2e-6), np.sqrt(square_se) + np.sqrt(variance))
    span = np.linspace(0, np.sqrt(time.max()), 50)
    drawn = span, curve(span**2, rate, start)
    points = Points(np.sqrt(time), depth, fitted, np.full(len(time), True), drawn, _AXES)
    return CarbonationFitWithIntercept(*map(float, (rate, rate_se, start, start_se)), _points=points)


def _warn_if_off_origin(line: CarbonationLine, rate: float) -> None:
    """Where a line's intercept is significant at 5 %, and changes the slope by over a tenth."""
    chance = special.stdtrit(len(line.residuals) - 2, 0.975) * line.intercept_se
    if abs(line.intercept_mm) <= chance or abs(rate - line.rate) <= 0.1 * abs(line.rate):
        return
    if line.intercept_mm > 0:
        doubt = (
            "do not start from zero. If the specimens had carbonated before the test, use precarbonated=True"
        )
    else:
        doubt = "start late and then grow faster than √t, so this rate may be too low; look at the residuals"
    _doubts.warn(f"the depths {doubt}")


@by_place
def fit_carbonation(
    readings: pd.DataFrame | None = None,
    /,
    *,
    time_years: ArrayLike | None = None,
    depth_mm: ArrayLike | None = None,
    intercept: bool = False,
    precarbonated: bool = False,
) -> Any:
    """The rate k of depth = k √t; time counts from the start of exposure.

    readings: a reader's frame, in place of the columns.
    time_years: the time of each reading, years.
    depth_mm: the depth of each, mm.
    intercept: fit the line depth = a + k √t, as a laboratory's report does. Its slope is not the k of the
        square-root law, so turning it into a resistance, another rate or inputs warns.
    precarbonated: fit depth² = x0² + k² t, for specimens that had carbonated to the depth x0 before the test
        began.

    Returns a fit with k as `rate` and its standard error `rate_se` in mm/√year, a or x0 as `intercept_mm`,
    and `rc65()`, `rate_at()` and `inputs()`. Given `readings`, it returns a table with a row for each
    specimen, or one row, "all", if each has one depth, as cores from a structure do;
    `.attrs["fits"]` holds the fits by row.
    """
    if intercept and precarbonated:
        raise ValueError("intercept and precarbonated are two fits; for a life, give only precarbonated=True")
    if readings is not None:
        needed = {"time_years": time_years, "depth_mm": depth_mm}
        options = {"intercept": intercept, "precarbonated": precarbonated}
        names = getattr(readings, "specimen", None)
        is_one_to_a_core = names is not None and names.is_unique
        return fit_each(
            fit_carbonation, readings, needed, [] if is_one_to_a_core else ["specimen"], **options
        )
    time = check.within("time_years", time_years, 0, 5000, "years")
    time, depth = pair("time_years", time, "depth_mm", check.cover(depth_mm, "depth_mm"))
    used, root = time > 0, np.sqrt(time)
    has_a_line = len(time) > 2 and len(set(time)) > 1
    has_a_start = intercept or precarbonated
    if has_a_start and not has_a_line:
        raise ValueError("too few points: a rate with an intercept needs 3, at two different times or more")
    if used.sum() < 2 and not has_a_start:
        raise ValueError(f"too few points: {used.sum()} after time zero, and a rate with an error needs 2")
    if (rate := root @ depth / time.sum()) == 0:
        raise ValueError(
            "every depth is zero, so the rate ends on its bound; expose the specimens for longer"
        )
    if len(set(time[used])) > 1 and np.polyfit(root[used], depth[used], 1)[0] <= 1e-9 * rate:
        raise ValueError("the depths are flat or fall with time, so they follow no square-root law")
    if has_a_line:
        line = _line(root, depth)
        if has_a_start and line.rate <= 1e-9 * rate:
            raise ValueError("the depths do not grow from their start, so they follow no square-root law")
        if has_a_start:
            return line if intercept else _precarbonated(time, depth)
        _warn_if_off_origin(line, rate)
    error = np.sqrt(np.sum((depth - rate * root)[used] ** 2) / (used.sum() - 1) / time.sum())
    span = np.array([0, root.max()])
    points = Points(root, depth, rate * root, used, (span, rate * span), _AXES)
    return CarbonationFit(float(rate), float(error), _points=points)
