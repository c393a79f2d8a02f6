"""Bayesian updating: the inputs, given what an inspection found."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from .. import _doubts, _html
from .._checks import Floats, sample_count
from . import draws
from .correlation import pairs_in, warn_of_lost_partners
from .dependence import joints_in
from .evidence import Evidence
from .findings import Finding, before_any_update, carried_over, refuse_repeats
from .particles import Cloud, Updated
from .problem import Inputs, Problem
from .scipy_laws import as_variable, variables_in
from .tempering import Swarm, temper
from .variables import Variable

_SURPRISE = 1e-3


class Posterior(dict[str, Any]):
    """The dict of inputs that `update` returns. `effective_samples` is what its particles are worth."""

    effective_samples: float

    # A dict's own `|` would let the right side's priors wipe out what the left side has learnt.
    def __or__(self, other: Any) -> Any:
        return _merged(self, other) if isinstance(other, dict) else NotImplemented

    def __ror__(self, other: Any) -> Any:
        return _merged(other, self) if isinstance(other, dict) else NotImplemented

    def __ior__(self, other: Any) -> Any:
        merged = _merged(self, other if isinstance(other, dict) else dict(other))
        self.update(merged)
        self.effective_samples = merged.effective_samples
        return self

    def to_frame(self) -> pd.DataFrame:
        """The mean and standard deviation of each updated input, before and after."""
        rows = {}
        for name, variable in self.items():
            if isinstance(variable, Updated):
                before = variable.prior._quantiles()
                rows[name] = [before.mean(), before.std(), variable.mean, variable.std]
        return pd.DataFrame(rows, index=["mean before", "std before", "mean after", "std after"]).T

    def _repr_html_(self) -> str | None:
        if self.effective_samples == np.inf:  # every updated input has been replaced
            return None
        note = f"Effective sample size: {self.effective_samples:,.0f}."
        return _html.table(self.to_frame().map("{:.3g}".format), [note])


def _posterior(inputs: Inputs) -> Posterior:
    known = Posterior(inputs)
    clouds = joints_in(variables_in(inputs), Cloud)
    known.effective_samples = min((cloud.effective_samples for cloud, _ in clouds), default=np.inf)
    return known


def _is_same_variable(a: Any, b: Any) -> bool:
    a, b = as_variable(a), as_variable(b)
    if a is None or b is None or np.ndim(a.mean) or np.ndim(b.mean):
        return False
    return a._correlations() == b._correlations() and np.array_equal(a._quantiles(), b._quantiles())


def _would_lose_evidence(left: Inputs, right: Inputs) -> bool:
    """Whether `right` is the result of another update, and would overwrite one that knows more."""
    clouds = [cloud for cloud, _ in joints_in(variables_in(right), Cloud)]
    if not clouds or not (isinstance(right, Posterior) or set(left) <= set(right)):
        return False
    kept = [finding for cloud in clouds for finding in cloud.findings or []]
    for name, variable in left.items():
        if not isinstance(variable, Updated) or variable.cloud.key in [cloud.key for cloud in clouds]:
            continue
        if isinstance(right.get(name), Updated) or _is_same_variable(right.get(name), variable.prior):
            findings = variable.cloud.findings
            if findings is None or not all(any(map(finding.repeats, kept)) for finding in findings):
                return True
    return False


def _merged(left: Inputs, right: Inputs) -> Posterior:
    """left | right. Two updates of the same priors become one update by all their evidence."""
    if not _would_lose_evidence(left, right):
        return _posterior({**left, **right})
    (first, earlier), (second, later) = before_any_update(left), before_any_update(right)
    updated = {name: v for side in (left, right) for name, v in side.items() if isinstance(v, Updated)}
    shared = [name for name in updated if name in first and name in second]
    if differing := [name for name in shared if not _is_same_variable(first[name], second[name])]:
        raise ValueError(
            f"two updates cannot be merged, as they start from different priors for {', '.join(differing)}; "
            "give all the evidence in one call, as in update(prior, covers, cores)"
        )
    later = [finding for finding in later if not any(map(finding.repeats, earlier))]
    priors = first | second
    earlier, later = ([carried_over(finding, priors) for finding in side] for side in (earlier, later))
    refuse_repeats(earlier, later)
    return _updated(priors, earlier + later, max(len(v.values) for v in updated.values()), seed=0)


def _informed(priors: Inputs, findings: list[Finding]) -> dict[str, Variable]:
    """The random inputs that the evidence touches, itself or through a chain of correlations."""
    variables = dict(sorted(variables_in(priors).items()))
    names = {name for finding in findings for name in finding.problem.names}
    pairs = pairs_in(variables)
    for _ in pairs:
        names |= {name for pair in pairs if names.intersection(pair) for name in pair}
    return {name: variable for name, variable in variables.items() if name in names}


def _judge(findings: list[Finding], values: dict[str, Floats], samples: int) -> tuple[Floats, Floats]:
    misfit, violation = np.zeros(samples), np.zeros(samples)
    for finding in findings:
        evidence, problem = finding.evidence, finding.problem
        step = max(256, draws.BATCH // problem.cases)
        for start in range(0, samples, step):
            part = slice(start, min(start + step, samples))
            given = {name: values[name][:, part].copy() for name in problem.names}
            outputs = problem.given(given, slice(None), part.stop - start)
            misfit[part] += evidence.misfit(outputs)
            violation[part] += evidence.violation(outputs)
    return misfit, violation


def _conflicts(swarm: Swarm, findings: list[Finding]) -> bool:
    """Whether such evidence, or so large a shift of the inputs, would come once in a thousand times."""
    facts = sum(finding.says.total() for finding in findings)
    # For a linear model with normal inputs, this is the χ² of the readings about the prior's prediction.
    surprise = np.mean((swarm.u**2).sum(axis=0) + swarm.misfit) - len(swarm.u)
    shift = np.sum(swarm.u.mean(axis=1) ** 2)
    return bool(
        surprise > special.chdtri(facts, _SURPRISE) or shift > special.chdtri(len(swarm.u), _SURPRISE)
    )


def update(inputs: Inputs, *evidence: Evidence, samples: int = 10_000, seed: draws.Seed = 0) -> Posterior:
    """The inputs given the evidence from `measured`, `survived` and `failed`.

    Each evidence's model receives those inputs that its signature names. The random ones among them, and any
    correlated with those, become joint draws; the rest stay as they are. A run of over five seconds shows its
    progress.

    inputs: the prior: a dict of numbers and random variables by name, or the result of an earlier update.
    evidence: what was found, one piece or several.
    samples: the number of joint draws.
    seed: a whole number, a NumPy Generator, or None for fresh random numbers.

    Returns a dict of inputs for `sample`, `monte_carlo`, `design_life`, `required_value`, `display.sweep` or
    a later `update`. It has `effective_samples` and `to_frame()`, and `display.plot` draws it against the
    prior.
    """
    if not isinstance(inputs, Mapping) or not evidence or not all(isinstance(e, Evidence) for e in evidence):
        raise ValueError("give the inputs as a dict, then evidence from measured, survived or failed")
    if (samples := sample_count(samples)) < 100:
        raise ValueError(f"samples = {samples} is too few; updating needs 100, and thousands to be useful")
    priors, earlier = before_any_update(inputs)
    warn_of_lost_partners(variables_in(priors))
    earlier = [carried_over(finding, priors) for finding in earlier]
    new = [Finding(one, priors) for one in evidence]
    refuse_repeats(earlier, new)
    return _updated(priors, earlier + new, samples, seed)


def _updated(priors: dict[str, Any], findings: list[Finding], samples: int, seed: draws.Seed) -> Posterior:
    from tqdm import tqdm

    variables = _informed(priors, findings)
    joint = Problem(lambda **values: sum(values.values()), variables)
    if joint.swept:
        raise ValueError(f"update takes one case at a time, but {', '.join(joint.swept)} is an array")

    with tqdm(desc="Updating", unit=" samples", unit_scale=True, delay=5, leave=False) as bar:

        def judge(u: Floats) -> tuple[Floats, Floats]:
            bar.update(samples)
            return _judge(findings, joint.values(u[:, None], slice(None)), samples)

        swarm = Swarm(judge, len(variables), samples, np.random.default_rng(draws.entropy(seed)))
        temper(swarm)

    shuffled = swarm.rng.permutation(swarm.u, axis=1)
    values = joint.values(shuffled[:, None], slice(None))
    # The same names and draws get the same key, so that two runs of one update belong together.
    content = repr(list(values)).encode() + np.array(list(values.values())).tobytes()
    key = hashlib.sha256(content).hexdigest()
    cloud = Cloud(key, tuple(variables), swarm.effective_samples(), variables, findings)
    if _conflicts(swarm, findings):
        _doubts.warn(
            "the evidence conflicts with the prior, or with itself: chance would give it less than once in "
            "1,000 times. Check its units and its error, and whether the inputs are wide enough"
        )
    if cloud.effective_samples < max(50, samples / 50):
        _doubts.warn(
            f"the particles have collapsed: {samples} are worth {cloud.effective_samples:.0f} independent "
            "ones. Raise samples, and compare two seeds"
        )
    return _posterior(priors | {name: Updated(name, values[name][0], cloud) for name in variables})
