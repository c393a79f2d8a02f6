"""Least-squares fits of the models to measurements. A fit that cannot be trusted raises ValueError."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import scipy  # loads scipy.stats, which is slow to import, on first use
from numpy.typing import ArrayLike
from scipy import optimize, special

from .. import _checks as check
from .. import _html
from .._checks import Floats
from ..models import lnec
from ..models._shared import MM2_YEAR_PER_M2_S
from ..reliability.variables import LogNormal, Normal

_CO2_KG_M3_PER_PERCENT = 0.018  # LNEC E391's 5 % is 0.09 kg/m³


@dataclass(frozen=True)
class Points:
    """What a picture of a fit needs: the readings, which were used, and the fitted curve."""

    x: Floats
    y: Floats
    fitted: Floats
    used: np.ndarray
    curve: tuple[Floats, Floats]
    axes: dict[str, str]


@dataclass(frozen=True)
class Fit:
    _points: Points = field(repr=False, kw_only=True)

    @property
    def residuals(self) -> Floats:
        """Measured minus fitted, for the readings that were used."""
        return (self._points.y - self._points.fitted)[self._points.used]

    def _estimates(self) -> dict[str, tuple[float, float]]:
        """(value, standard error), by a name with its unit."""
        raise NotImplementedError

    def _repr_html_(self) -> str:
        rows = {name: [f"{value:.3g}", f"{error:.2g}"] for name, (value, error) in self._estimates().items()}
        table = pd.DataFrame(rows, index=["value", "standard error"]).T
        return _html.table(table, [f"Fitted to {len(self.residuals)} of {len(self._points.used)} readings."])


@dataclass(frozen=True)
class ProfileFit(Fit):
    """`diffusivity_m2_s` is the apparent value at `age_years`, not at 28 days. `_se` is a standard error."""

    diffusivity_m2_s: float
    diffusivity_se: float
    surface: float
    surface_se: float
    age_years: float
    initial: float

    def _estimates(self) -> dict[str, tuple[float, float]]:
        return {
            f"Diffusivity at {self.age_years:g} years (m²/s)": (self.diffusivity_m2_s, self.diffusivity_se),
            "Surface content (unit of the readings)": (self.surface, self.surface_se),
        }

    def inputs(self) -> dict[str, Any]:
        """Inputs for `chloride.initiation` at this one spot, with the fit's uncertainty as their scatter.

        The two errors are taken as independent. They tend to offset each other, so that errs wide.
        """
        return {
            "diffusivity_m2_s": LogNormal(self.diffusivity_m2_s, std=self.diffusivity_se),
            "surface": LogNormal(self.surface, std=self.surface_se),
            "initial": self.initial,
            "reference_age_years": self.age_years,
        }


@dataclass(frozen=True)
class AgeingFit(Fit):
    """The exponent n of D ∝ t^−n, and its standard error."""

    ageing: float
    ageing_se: float

    def _estimates(self) -> dict[str, tuple[float, float]]:
        return {"Ageing exponent (–)": (self.ageing, self.ageing_se)}

    def inputs(self) -> dict[str, Any]:
        """The `ageing` input of `chloride.initiation`, with the fit's uncertainty as its scatter."""
        return {"ageing": Normal(self.ageing, std=self.ageing_se, clip=(0, 1))}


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
        """The rate in mm/√year at another CO₂ content (air has 0.04 %), by the square-root law alone."""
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


def _pair(x_name: str, x: Floats, y_name: str, y: Floats) -> tuple[Floats, Floats]:
    if x.ndim != 1 or x.shape != y.shape:
        raise ValueError(f"{x_name} and {y_name} must be lists of equal length, not {x.shape} and {y.shape}")
    return x, y


def _one(name: str, value: ArrayLike, **limits: Any) -> float:
    """A single number, or a column that repeats it."""
    values = np.unique(check.within(name, value, **limits))
    if len(values) != 1:
        raise ValueError(f"{name} holds {len(values)} different values; fit one specimen at a time")
    return float(values[0])


def fit_chloride_profile(
    *,
    depth_mm: ArrayLike,
    chloride: ArrayLike,
    age_years: float,
    initial: float = 0,
    skip_outer_mm: float = 0,
) -> ProfileFit:
    """Surface content and apparent diffusivity of C = C0 + (Cs − C0) erfc(x / 2√(D t)).

    initial: the content of the unexposed concrete, in the unit of `chloride`.
    skip_outer_mm: leave out readings shallower than this, where rain has washed the profile out.
        The surface content is still that at depth zero.
    """
    depth, content = _pair(
        "depth_mm", check.cover(depth_mm, "depth_mm"), "chloride", check.within("chloride", chloride)
    )
    age, initial = _one("age_years", age_years, high=1000, unit="years", above=True), _one("initial", initial)
    used = depth >= _one("skip_outer_mm", skip_outer_mm)
    x, y = depth[used], content[used] - initial
    if (depths := len(set(x))) < 3:
        raise ValueError(f"too few points: {depths} depths are left, and a profile needs at least 3")
    if y.max() <= 0:
        raise ValueError(f"no reading is above initial = {initial:g}, so no chloride has entered")
    if np.ptp(y) == 0 or np.polyfit(x, y, 1)[0] >= 0:
        raise ValueError("the profile is flat or rising; if only its outer part rises, set skip_outer_mm")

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
    (amplitude, residuals), width = solve(found.x), np.exp(found.x)
    noise = np.sqrt(residuals @ residuals / (len(x) - 2))
    if amplitude <= 0 or np.ptp(y - residuals) < 2 * noise:
        raise ValueError(
            "the profile is flat within its scatter; check initial, fit one specimen at a time, "
            "and leave out a washed-out outer part with skip_outer_mm"
        )
    z = x / width
    jacobian = np.column_stack([special.erfc(z), z * np.exp(-(z**2)) / np.sqrt(np.pi)])  # by ln Cs and ln D
    errors = noise / amplitude * np.sqrt(np.diag(np.linalg.inv(jacobian.T @ jacobian)))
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
        _points=Points(depth, content, profile(depth), used, (line, profile(line)), axes),
    )


def pooled_inputs(fits: Iterable[ProfileFit]) -> dict[str, Any]:
    """Inputs for `chloride.initiation` anywhere on a structure, from three or more cores of one age.

    Their scatter is that between the cores, widened by the error of the mean.
    """
    fits = list(fits)
    if len(fits) < 3:
        raise ValueError(
            f"too few cores: {len(fits)}, and a scatter needs at least 3; for one, use fit.inputs()"
        )
    if len({(fit.age_years, fit.initial) for fit in fits}) > 1:
        raise ValueError("the fits differ in age_years or initial; pool cores of one age only")
    pooled = fits[0].inputs()
    for name in ("diffusivity_m2_s", "surface"):
        values = [getattr(fit, name) for fit in fits]
        pooled[name] = LogNormal(np.mean(values), std=np.std(values, ddof=1) * np.sqrt(1 + 1 / len(fits)))
    return pooled


def fit_ageing(*, age_years: ArrayLike, diffusivity_m2_s: ArrayLike) -> AgeingFit:
    """The ageing exponent, from a straight line through log D against log t."""
    ages = check.within("age_years", age_years, unit="years", above=True)
    values = check.within("diffusivity_m2_s", check.diffusivity(diffusivity_m2_s), above=True)
    ages, values = _pair("age_years", ages, "diffusivity_m2_s", values)
    if len(ages) < 3 or len(set(ages)) < 2:
        raise ValueError(
            "too few points: the exponent and its error need 3 diffusivities, from 2 ages or more"
        )
    line = scipy.stats.linregress(np.log(ages), np.log(values * 1e12))
    if not 0 < -line.slope < 1:
        raise ValueError(
            f"the fitted ageing exponent, {-line.slope:.2f} ± {line.stderr:.2f}, is outside (0, 1)"
        )
    span = np.linspace(ages.min(), ages.max(), 100)
    fitted, curve = (np.exp(line.intercept) * at**line.slope for at in (ages, span))
    axes = {"xlabel": "Age (years)", "ylabel": "Diffusivity (10⁻¹² m²/s)"}
    points = Points(ages, values * 1e12, fitted, ages > 0, (span, curve), axes)
    return AgeingFit(float(-line.slope), float(line.stderr), _points=points)


def fit_carbonation(*, time_years: ArrayLike, depth_mm: ArrayLike) -> CarbonationFit:
    """The rate k of depth = k √t, through the origin; time counts from the start of exposure."""
    time = check.within("time_years", time_years, 0, 5000, "years")
    time, depth = _pair("time_years", time, "depth_mm", check.cover(depth_mm, "depth_mm"))
    used, root = time > 0, np.sqrt(time)
    if used.sum() < 2:
        raise ValueError(f"too few points: {used.sum()} after time zero, and a rate with an error needs 2")
    if (rate := root @ depth / time.sum()) == 0:
        raise ValueError(
            "every depth is zero, so the rate ends on its bound; expose the specimens for longer"
        )
    if len(set(time[used])) > 1 and np.polyfit(root[used], depth[used], 1)[0] <= 1e-9 * rate:
        raise ValueError("the depths are flat or fall with time, so they follow no square-root law")
    error = np.sqrt(np.sum((depth - rate * root)[used] ** 2) / (used.sum() - 1) / time.sum())
    span = np.array([0, root.max()])
    axes = {"xlabel": "Square root of time (√years)", "ylabel": "Carbonation depth (mm)"}
    points = Points(root, depth, rate * root, used, (span, rate * span), axes)
    return CarbonationFit(float(rate), float(error), _points=points)


def fit_cover(*, cover_mm: ArrayLike) -> CoverFit:
    """A lognormal distribution with the survey's mean and standard deviation."""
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
    fitted = law._from_standard(scores, *law._parameters())
    axes = {"xlabel": "Rank as a standard normal score (–)", "ylabel": "Cover (mm)"}
    points = Points(scores, cover, fitted, cover > 0, (scores, fitted), axes)
    return CoverFit(mean, float(std / np.sqrt(count)), std, float(std_se), _points=points)
