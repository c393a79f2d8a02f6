"""Updated inputs: random variables that are columns of one table of equally likely particles."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from .._checks import Floats, Values
from .variables import LogNormal, Variable, pick

NOT_FOR_PARTICLES = (
    "this method cannot take updated inputs, which are a finite set of joint draws; "
    "use sample, monte_carlo, design_life or required_value"
)


@dataclass(frozen=True, eq=False)
class Cloud:
    """What the inputs of one update share. With the priors and findings, a later update can start afresh."""

    effective_samples: float
    priors: dict[str, Variable]
    findings: list[Any]


class Updated(Variable):
    """One input given the evidence. Those of one cloud are drawn with one u, which picks a particle."""

    def __init__(self, name: str, values: Floats, cloud: Cloud) -> None:
        self.name, self.values, self.cloud, self.prior = name, values, cloud, cloud.priors[name]
        self.mean, self.std, self.is_moved = values.mean(), values.std(), False

    def _with_mean(self, mean: float) -> Variable:
        """Scaled if the prior was lognormal or had a `cov`; else shifted, within the prior's range."""
        moved = copy.copy(self)
        if self.prior._cov is not None or isinstance(self.prior, LogNormal):
            values = self.values * (mean / self.mean)
        else:
            values = self.values + (mean - self.mean)
        moved.values = values.clip(*self.prior._bounds())
        moved.mean, moved.std, moved.is_moved = mean, moved.values.std(), True
        return moved

    def prior_draws(self) -> Floats:
        """Evenly spaced quantiles of the prior."""
        u = special.ndtri((np.arange(20_000) + 0.5) / 20_000)
        return np.ravel(self.prior._from_standard(u, *self.prior._parameters()))

    def _smoothed(self) -> Variable:
        raise ValueError(NOT_FOR_PARTICLES)

    def _parameters(self) -> tuple[Values, ...]:
        return ()

    def _from_standard(self, u: Floats, *parameters: Values) -> Floats:
        return pick(self.values, u)

    def __repr__(self) -> str:
        return f"Updated(mean {self.mean:.4g}, std {self.std:.4g}, from {self.prior!r})"


def leaders(variables: Mapping[str, Variable]) -> dict[str, str]:
    """For each updated input, the input whose u picks the particle."""
    updated = {name: v.cloud for name, v in sorted(variables.items()) if isinstance(v, Updated)}
    first = {cloud: name for name, cloud in reversed(updated.items())}
    return {name: first[cloud] for name, cloud in updated.items()}


def independent_draws(variables: Mapping[str, Variable], samples: int) -> float:
    """What `samples` draws are worth, where some come from a finite number of particles."""
    clouds = {variable.cloud for variable in variables.values() if isinstance(variable, Updated)}
    if not clouds:
        return samples
    return 1 / (1 / samples + sum(1 / cloud.effective_samples for cloud in clouds))
