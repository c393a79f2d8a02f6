"""Sequential Monte Carlo in standard normal space. It knows nothing of models or variables.

Bounds come in first, through ever tighter levels; then the likelihood, through ever higher powers.
After each step the particles are resampled, and moved by Crank-Nicolson proposals about their own mean and
covariance. The proposals have Student's tails: a Gaussian's starve the tail that the next step needs.
"""

from collections.abc import Callable

import numpy as np

from .._checks import Floats

Judge = Callable[[Floats], tuple[Floats, Floats]]  # u -> (χ² of the readings, violation of the bounds)
_MOST_STEPS, _MOST_MOVES, _RAREST = 150, 30, 1e-15
_FREEDOM = 4  # of the proposals
_IMPOSSIBLE = "the evidence is impossible for these inputs, or all but: {}. Check its units, or widen them"


class Swarm:
    """Particles u of shape (variables, samples), each with the first draw that it descends from."""

    def __init__(self, judge: Judge, variables: int, samples: int, rng: np.random.Generator) -> None:
        self.judge, self.rng = judge, rng
        self.u = rng.standard_normal((variables, samples))
        self.misfit, self.violation = judge(self.u)
        self.family = np.arange(samples)
        self.level, self.power, self.stride = np.inf, 0.0, 1.0

    def resample(self, weights: Floats) -> None:
        marks = (self.rng.random() + np.arange(len(weights))) / len(weights)
        total = np.cumsum(weights)
        kept = (total / total[-1]).searchsorted(marks, side="right")
        self.u, self.family = self.u[:, kept], self.family[kept]
        self.misfit, self.violation = self.misfit[kept], self.violation[kept]

    def move(self, memory: float) -> None:
        """Until the particles correlate with their starting points by less than `memory`."""
        size, samples = self.u.shape
        centre = self.u.mean(axis=1, keepdims=True)
        factor = np.linalg.cholesky(np.atleast_2d(np.cov(self.u)) + 1e-14 * np.eye(size))
        start = z = np.linalg.inv(factor) @ (self.u - centre)

        def surprise(u: Floats, z: Floats) -> Floats:
            """−2 ln of the prior's density over the proposal's."""
            return (u**2).sum(axis=0) - (size + _FREEDOM) * np.log1p((z**2).sum(axis=0) / _FREEDOM)

        for done in range(_MOST_MOVES):
            width = np.sqrt((_FREEDOM + (z**2).sum(axis=0)) / self.rng.chisquare(size + _FREEDOM, samples))
            new_z = np.sqrt(1 - self.stride**2) * z + self.stride * width * self.rng.standard_normal(z.shape)
            u = centre + factor @ new_z
            # The prior all but rules these out, and a model may not take them.
            wild = np.abs(u).max(axis=0) > max(6.0, np.abs(self.u).max() + 1)
            misfit, violation = self.judge(np.where(wild, self.u, u))
            loss = np.where(wild, np.inf, surprise(u, new_z) - surprise(self.u, z))
            if self.power:
                loss += self.power * (misfit - self.misfit)
            taken = (loss < 2 * self.rng.standard_exponential(samples)) & (violation <= self.level)
            z, self.u = np.where(taken, new_z, z), np.where(taken, u, self.u)
            self.misfit = np.where(taken, misfit, self.misfit)
            self.violation = np.where(taken, violation, self.violation)
            self.stride = min(1.0, self.stride * np.exp(2 * (taken.mean() - 0.35)))
            if done and (start * z).mean(axis=1).max() < memory:
                return

    def effective_samples(self) -> float:
        """How many independent draws would give means and spreads as precise (Chan and Lai 2013)."""
        centred = self.u - self.u.mean(axis=1, keepdims=True)
        found = [len(np.unique(self.u[0]))]
        families = len(np.unique(self.family))
        if families < 20:  # too few to measure a scatter
            return float(families)
        for x in [*centred, *centred**2]:
            x = x - x.mean()
            found.append(len(x) * (x @ x) / np.sum(np.bincount(self.family, x) ** 2))
        return float(min(found))


def _meet_bounds(swarm: Swarm) -> None:
    probability = 1.0
    while swarm.violation.any():
        closer = swarm.violation[swarm.violation < swarm.violation.max()]
        if not len(closer) or probability < _RAREST:
            raise ValueError(_IMPOSSIBLE.format("no draw survives and fails as was seen"))
        swarm.level = min(np.quantile(swarm.violation, 0.3, method="lower"), closer.max())
        kept = swarm.violation <= swarm.level
        probability *= min(kept.mean(), 0.9)  # so that a stall ends too
        swarm.resample(kept.astype(float))
        swarm.move(memory=0.2)
    swarm.level = 0.0


def _next_step(excess: Floats, most: float) -> float:
    """The largest rise in the power that leaves half of the possible particles effective."""
    excess = excess[np.isfinite(excess)]

    def enough(step: float) -> bool:
        weights = np.exp(-step * excess / 2)
        return bool(weights.sum() ** 2 >= 0.5 * len(excess) * (weights @ weights))

    if enough(most):
        return most
    low, high = np.log(most) - 80, np.log(most)
    for _ in range(12):
        middle = (low + high) / 2
        low, high = (middle, high) if enough(np.exp(middle)) else (low, middle)
    return float(np.exp(low))


def temper(swarm: Swarm) -> None:
    """Carry the swarm from the prior to the posterior."""
    _meet_bounds(swarm)
    if not swarm.misfit.any():
        return
    if not np.isfinite(swarm.misfit).any():
        raise ValueError(_IMPOSSIBLE.format("no draw can give these readings"))
    for _ in range(_MOST_STEPS):
        excess, left = swarm.misfit - swarm.misfit.min(), 1 - swarm.power
        step = _next_step(excess, left)
        swarm.power = 1.0 if step == left else swarm.power + step
        swarm.resample(np.exp(-step * excess / 2))
        swarm.move(memory=0.1 if step == left else 0.4)
        if step == left:
            return
    raise ValueError(_IMPOSSIBLE.format("the readings lie too far from every draw"))
