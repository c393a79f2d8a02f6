"""Updated inputs: random variables that are columns of one table of equally likely particles."""

import copy
import pickle
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .._checks import Floats, Values
from .dependence import Joint, Link, joints_in
from .variables import Variable, pick

NOT_FOR_PARTICLES = (
    "this method cannot take updated inputs, which are a finite set of joint draws; "
    "use sample, monte_carlo, design_life or required_value"
)


@dataclass(frozen=True, eq=False)
class Cloud(Joint):
    """What the inputs of one update share. With the priors and findings, a later update can start afresh."""

    effective_samples: float
    priors: dict[str, Variable]
    findings: list[Any] | None

    def __getstate__(self) -> dict[str, Any]:
        """A lambda cannot be pickled. Only a later update needs it, and that will say so."""
        try:
            pickle.dumps(self.findings)
        except (pickle.PicklingError, AttributeError, TypeError):
            return vars(self) | {"findings": None}
        return vars(self)


class Updated(Variable):
    """One input given the evidence. Those of one cloud are drawn with one u, which picks a particle."""

    def __init__(self, name: str, values: Floats, cloud: Cloud) -> None:
        self.name, self.values, self.cloud, self.prior = name, values, cloud, cloud.priors[name]
        self.mean, self.std, self.is_moved = values.mean(), values.std(), False
        self._links = (Link(cloud, name),)

    def _moved_to(self, centre: float) -> Variable:
        moved = copy.copy(self)
        moved.values = self.prior._draws_moved_to(self.values, centre)
        moved.mean, moved.std, moved.is_moved = moved.values.mean(), moved.values.std(), True
        return moved

    def _smoothed(self) -> Variable:
        raise ValueError(NOT_FOR_PARTICLES)

    def _from_standard(self, u: Floats, *parameters: Values) -> Floats:
        return pick(self.values, u)

    def __repr__(self) -> str:
        return f"Updated(mean {self.mean:.4g}, std {self.std:.4g}, from {self.prior!r})"


def leaders(variables: Mapping[str, Variable]) -> dict[str, str]:
    """For each updated input, the input whose u picks the particle."""
    found: dict[str, str] = {}
    for _, holders in joints_in(variables, Cloud):
        names = [name for held in holders.values() for name in held]
        found |= dict.fromkeys(names, min(names))
    return found


def independent_draws(variables: Mapping[str, Variable], samples: int) -> float:
    """What `samples` draws are worth, where some come from a finite number of particles."""
    if not (clouds := joints_in(variables, Cloud)):
        return samples
    return 1 / (1 / samples + sum(1 / cloud.effective_samples for cloud, _ in clouds))
