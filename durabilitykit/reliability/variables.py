"""Random variables, each given by the mean and spread of the quantity itself.

Every method works in standard normal space, so a variable is a rising map from a
standard normal u to its own values. Means and spreads may be arrays, to sweep them.
"""

from __future__ import annotations

import copy
from functools import lru_cache
from typing import Any

import numpy as np
import scipy  # loads scipy.interpolate on first use
from numpy.typing import ArrayLike
from scipy import special

from .._checks import Floats, Values, within
from .._labels import only_labelled, refuse_other_orders
from .dependence import Linked


def _brief(numbers: Values) -> str:
    return np.array2string(np.asarray(numbers), formatter={"float_kind": "{:.4g}".format}, separator=", ")


class Variable(Linked):
    """What the methods need of a random variable."""

    mean: Values
    std: Values
    _cov: Values = None  # set where the spread was given relative to the mean
    _given: dict[str, Any] = {}  # those of its parameters that came with pandas labels
    _far_tail = 4.0  # the normal score beyond which a few rare draws should not make its variance
    _is_clipped = False
    _is_discrete = False

    def _set(self, mean: ArrayLike, std: ArrayLike | None, cov: ArrayLike | None) -> None:
        if (std is None) == (cov is None):
            raise ValueError(f"{type(self).__name__} takes exactly one of std and cov")
        self._given = copy.deepcopy(only_labelled({"mean": mean, "std": std, "cov": cov}))
        refuse_other_orders(self._given)
        self.mean = within("mean", mean, -np.inf)[()]
        if cov is not None:
            self._cov = within("cov", cov, 0, 5, hint="give a fraction: 0.25 for 25 %")[()]
            std = self._cov * np.abs(self.mean)
        self.std = within("std", std)[()]

    def _moved_to(self, centre: float) -> Variable:
        """The same variable about another mean, keeping whichever of cov and std was given."""
        moved = copy.copy(self)
        moved._set(centre, self.std if self._cov is None else None, self._cov)
        return moved

    def _draws_moved_to(self, values: Floats, centre: float) -> Floats:
        """Draws of this variable given some evidence, moved as `_moved_to` would move it."""
        if self._cov is not None:
            return (values * (centre / values.mean())).clip(*self._bounds())
        return (values + (centre - values.mean())).clip(*self._bounds())

    def _quantiles(self) -> Floats:
        """Evenly spaced ones, which stand for the whole distribution."""
        u = special.ndtri((np.arange(20_000) + 0.5) / 20_000)
        return np.ravel(self._at(u))

    def _at(self, u: Floats) -> Floats:
        """Its values at standard normal u, where nothing is swept."""
        return self._from_standard(u, *self._parameters())

    def _shape(self) -> tuple[int, ...]:
        """That of the sweep that its parameters make."""
        return np.broadcast_shapes(*map(np.shape, self._parameters()))

    def _parameters(self) -> tuple[Values, ...]:
        """The numbers that `_from_standard` takes; arrays among them are swept."""
        return ()

    def _from_standard(self, u: Floats, *parameters: Values) -> Floats:
        raise NotImplementedError

    def _reach(self, *parameters: Values) -> tuple[Values, Values]:
        """The range of u over which the value still changes."""
        return -np.inf, np.inf

    def _bounds(self) -> tuple[float, float]:
        """The limits that the variable was given."""
        return -np.inf, np.inf

    def _smoothed(self) -> Variable:
        """A variable with a slope, for FORM."""
        return self

    def _describe(self, extra: str = "") -> str:
        spread = f"std={_brief(self.std)}" if self._cov is None else f"cov={_brief(self._cov)}"
        return f"{type(self).__name__}({_brief(self.mean)}, {spread}{extra}){self._correlations()}"

    def __repr__(self) -> str:
        return self._describe()


class Normal(Variable):
    """A normal variable. Give `std` or `cov` (std/|mean|).

    mean: in the unit of the argument that it stands for; an array is swept.
    std: the standard deviation, in the same unit.
    cov: instead of `std`, the standard deviation over the size of the mean: 0.25 for 25 %.
    clip: (low, high), with None for no bound. Draws are held at a bound, so that it has a probability of its
        own; mean and spread are those before clipping. To redraw instead, use scipy's `truncnorm`, whose
        bounds are in standard deviations from the mean: truncnorm((0 - mean) / std, np.inf, mean, std).
    """

    def __init__(
        self,
        mean: ArrayLike,
        *,
        std: ArrayLike | None = None,
        cov: ArrayLike | None = None,
        clip: tuple[float | None, float | None] = (None, None),
    ) -> None:
        if not isinstance(clip, tuple | list) or len(clip) != 2:
            raise ValueError(f"clip = {clip!r} must be a pair (low, high), with None for no bound")
        self.clip = tuple(clip)
        self._is_clipped = self.clip != (None, None)
        self._low = -np.inf if clip[0] is None else float(clip[0])
        self._high = np.inf if clip[1] is None else float(clip[1])
        if not self._low < self._high:
            raise ValueError(f"clip = {clip!r} must have its lower bound below its upper one")
        self._set(mean, std, cov)

    def _set(self, mean: ArrayLike, std: ArrayLike | None, cov: ArrayLike | None) -> None:
        super()._set(mean, std, cov)
        within("mean", mean, self._low, self._high, hint="clip must hold the mean")

    def _parameters(self) -> tuple[Values, ...]:
        return self.mean, self.std

    def _from_standard(self, u: Floats, *parameters: Values) -> Floats:
        mean, std = parameters
        values = mean + std * u
        return values.clip(self._low, self._high, out=values) if self._is_clipped else values

    def _reach(self, *parameters: Values) -> tuple[Values, Values]:
        mean, std = parameters
        with np.errstate(all="ignore"):
            low, high = (self._low - mean) / std, (self._high - mean) / std
        return np.fmax(low, -np.inf), np.fmin(high, np.inf)  # 0/0: a constant has no kink

    def _bounds(self) -> tuple[float, float]:
        return self._low, self._high

    def __repr__(self) -> str:
        return self._describe(f", clip={self.clip}" if self._is_clipped else "")


class LogNormal(Variable):
    """A lognormal variable. `mean`, and `std` or `cov`, are the quantity's, not its logarithm's.

    mean: in the unit of the argument that it stands for; an array is swept.
    std: the standard deviation, in the same unit.
    cov: instead of `std`, the standard deviation over the size of the mean: 0.25 for 25 %.
    """

    def __init__(
        self, mean: ArrayLike, *, std: ArrayLike | None = None, cov: ArrayLike | None = None
    ) -> None:
        self._set(mean, std, cov)

    def _set(self, mean: ArrayLike, std: ArrayLike | None, cov: ArrayLike | None) -> None:
        within("mean", mean, above=True)
        super()._set(mean, std, cov)

    def _parameters(self) -> tuple[Values, ...]:
        variance = np.log1p((self.std / self.mean) ** 2)
        return np.log(self.mean) - variance / 2, np.sqrt(variance)

    def _from_standard(self, u: Floats, *parameters: Values) -> Floats:
        mu, sigma = parameters
        return np.exp(mu + sigma * u)

    def _draws_moved_to(self, values: Floats, centre: float) -> Floats:
        if self._cov is None and values.std() > 0:  # to keep the std, stretch the logarithms
            before = LogNormal(values.mean(), std=values.std())
            stretch = before._moved_to(centre)._parameters()[1] / before._parameters()[1]
            values = (values / values.mean()) ** stretch
        return values * (centre / values.mean())


def _beta_share(u: Floats, a: Values, b: Values) -> Floats:
    upper_half = u > 0  # mirrored there, to keep the precision of the far tail
    x = special.betaincinv(np.where(upper_half, b, a), np.where(upper_half, a, b), special.ndtr(-abs(u)))
    return np.where(upper_half, 1 - x, x)


@lru_cache(maxsize=64)
def _beta_table(a: float, b: float) -> Any:
    """`_beta_share` as a monotone spline: inverting the beta function for every draw is far slower."""
    u = np.linspace(-10, 10, 4001)
    with np.errstate(over="ignore"):  # slopes in a flat tail
        return scipy.interpolate.PchipInterpolator(u, _beta_share(u, a, b))


class Beta(Variable):
    """A beta variable with this mean and standard deviation, between `lower` and `upper`.

    mean: in the unit of the argument that it stands for; an array is swept.
    std: the standard deviation, in the same unit.
    lower: the least value, in the same unit.
    upper: the greatest value, in the same unit.
    """

    def __init__(self, mean: ArrayLike, *, std: ArrayLike, lower: float, upper: float) -> None:
        self.lower = float(within("lower", lower, -np.inf))
        self.upper = float(within("upper", upper, self.lower, above=True))
        self._set(mean, std, None)

    def _set(self, mean: ArrayLike, std: ArrayLike | None, cov: ArrayLike | None) -> None:
        within("mean", mean, self.lower, self.upper)
        super()._set(mean, std, cov)
        widest = np.sqrt((self.mean - self.lower) * (self.upper - self.mean))
        if np.any((self.std <= 0) | (self.std >= widest)):
            raise ValueError(f"std = {self.std} must lie in (0, {np.min(widest):g}) for this mean and range")

    def _parameters(self) -> tuple[Values, ...]:
        share = (self.mean - self.lower) / (self.upper - self.lower)
        total = (self.mean - self.lower) * (self.upper - self.mean) / self.std**2 - 1
        return share * total, (1 - share) * total

    def _from_standard(self, u: Floats, *parameters: Values) -> Floats:
        a, b = parameters
        swept = np.ndim(a) or np.ndim(b)
        share = _beta_share(u, a, b) if swept else _beta_table(float(a), float(b))(u.clip(-10, 10))
        return self.lower + (self.upper - self.lower) * share.clip(0, 1)

    def _draws_moved_to(self, values: Floats, centre: float) -> Floats:
        """Each keeps its rank in a beta distribution of their own mean and spread."""
        before = Beta(values.mean(), std=values.std(), lower=self.lower, upper=self.upper)
        shares = (values - self.lower) / (self.upper - self.lower)
        u = special.ndtri(special.betainc(*before._parameters(), shares))
        return before._moved_to(centre)._at(u)

    def __repr__(self) -> str:
        return self._describe(f", lower={self.lower:g}, upper={self.upper:g}")


def pick(values: Floats, u: Floats) -> Floats:
    """One of `values` for each standard normal u, all equally likely."""
    places = (special.ndtr(u) * len(values)).astype(int)
    return values[np.minimum(places, len(values) - 1)]


class Empirical(Variable):
    """A measured sample as a random variable: each draw is one of `values`, all equally likely.

    It has no tail beyond the sample, so it says nothing of failures rarer than one in len(values). Moving its
    mean, as `required_value` does, shifts all values alike.

    values: two readings or more, in the unit of the argument that it stands for.
    """

    _is_discrete = True
    _interpolates = False

    def __init__(self, values: ArrayLike) -> None:
        array = np.squeeze(within("values", values, -np.inf, hint="leave out missing readings first"))
        if array.ndim != 1 or len(array) < 2:
            raise ValueError(f"values must be one list of two numbers or more, not of shape {array.shape}")
        self._values = np.sort(array)
        self.mean, self.std = self._values.mean(), self._values.std()

    def _moved_to(self, centre: float) -> Variable:
        moved = copy.copy(self)
        moved._values, moved.mean = self._values + (centre - self.mean), centre
        return moved

    def _smoothed(self) -> Variable:
        smooth = copy.copy(self)
        smooth._interpolates = True
        return smooth

    def _from_standard(self, u: Floats, *parameters: Values) -> Floats:
        if not self._interpolates:
            return pick(self._values, u)
        distinct, counts = np.unique(self._values, return_counts=True)
        middle_ranks = np.cumsum(counts) - counts / 2
        return np.interp(u, special.ndtri(middle_ranks / counts.sum()), distinct)

    def __repr__(self) -> str:
        summary = f"{len(self._values)} values, mean {self.mean:.4g}, std {self.std:.4g}"
        return f"Empirical({summary}){self._correlations()}"
