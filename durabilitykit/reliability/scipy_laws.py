"""The distributions of `scipy.stats`, in both of its styles, as random variables."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import special

from .._checks import Floats, Values
from .variables import Variable


class _Scipy(Variable):
    def __init__(self, law: Any) -> None:
        self._law = law
        self.mean = law.mean()

    def _moved_to(self, centre: float) -> Variable:
        raise ValueError("the mean of a scipy distribution cannot be moved; use Normal, LogNormal or Beta")

    def __repr__(self) -> str:
        return f"{self._law!r}{self._correlations()}"


class _Frozen(_Scipy):
    """Such as `scipy.stats.gamma(2)`."""

    def __init__(self, law: Any) -> None:
        if not hasattr(law, "dist"):
            raise ValueError(f"freeze the distribution first, as in scipy.stats.{law.name}(...)")
        super().__init__(law)
        self._is_discrete = hasattr(law.dist, "pmf")
        self._given = {f"parameter {number}": value for number, value in enumerate(law.args, 1)} | law.kwds

    def _parameters(self) -> tuple[Values, ...]:
        return *self._law.args, *self._law.kwds.values()

    def _from_standard(self, u: Floats, *parameters: Values) -> Floats:
        count = len(self._law.args)
        args = parameters[:count]
        kwds = dict(zip(self._law.kwds, parameters[count:], strict=True))
        family = self._law.dist
        tail = special.ndtr(-abs(u))  # from the nearer end, to keep its precision
        values = np.where(u > 0, family.isf(tail, *args, **kwds), family.ppf(tail, *args, **kwds))
        return values.clip(*family.support(*args, **kwds))  # rounding can put a quantile just outside


class _Instance(_Scipy):
    """Such as `scipy.stats.Normal(mu=3, sigma=1)`. Its parameters are hidden, so a sweep goes by index."""

    def __init__(self, law: Any) -> None:
        if isinstance(law, type):
            raise ValueError(f"give the distribution its parameters first, as in {law.__name__}(...)")
        super().__init__(law)
        # Only a step has the same value at two probabilities. A transformed law's `pmf` recurses for ever.
        self._is_discrete = bool(np.any(law.icdf(0.4321) == law.icdf(0.4321 + 1e-6)))

    def _parameters(self) -> tuple[Values, ...]:
        return (np.arange(np.size(self.mean)).reshape(np.shape(self.mean)),)

    def _from_standard(self, u: Floats, *parameters: Values) -> Floats:
        at = u.reshape(u.shape + (1,) * np.ndim(self.mean))
        tail = special.ndtr(-abs(at))
        values = np.where(at > 0, self._law.iccdf(tail), self._law.icdf(tail)).clip(*self._law.support())
        if not np.ndim(self.mean):
            return values
        # Every case was computed for every u. Each row keeps its own.
        of_every_case = values.reshape(*np.atleast_2d(u).shape, -1)
        own_case = np.reshape(parameters[0], (-1, 1, 1))
        return np.take_along_axis(of_every_case, own_case, axis=-1)[..., 0]


def as_variable(value: Any) -> Variable | None:
    """The random variable that an input stands for; None for a fixed input."""
    if isinstance(value, Variable):
        return value
    if hasattr(value, "ppf"):
        return _Frozen(value)
    return _Instance(value) if hasattr(value, "icdf") else None


def variables_in(inputs: Mapping[str, Any]) -> dict[str, Variable]:
    """The random ones among the inputs."""
    return {name: v for name, value in inputs.items() if (v := as_variable(value)) is not None}
