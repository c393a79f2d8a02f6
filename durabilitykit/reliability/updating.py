"""Bayesian updating: the inputs, given what an inspection found."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from .. import _html
from .._checks import Floats
from . import draws
from .correlation import pairs_in
from .evidence import Bound, Evidence, Readings
from .particles import Cloud, Updated
from .problem import Inputs, Problem, count
from .scipy_laws import as_variable
from .tempering import Swarm, temper
from .variables import Variable

Finding = tuple[Evidence, Problem]
_SURPRISE = 1e-3


class Posterior(dict[str, Any]):
    """The dict of inputs that `update` returns. `effective_samples` is what its particles are worth."""

    effective_samples: float

    def to_frame(self) -> pd.DataFrame:
        """The mean and standard deviation of each updated input, before and after."""
        rows = {}
        for name, variable in self.items():
            if isinstance(variable, Updated):
                before = variable.prior_draws()
                rows[name] = [before.mean(), before.std(), variable.mean, variable.std]
        return pd.DataFrame(rows, index=["mean before", "std before", "mean after", "std after"]).T

    def _repr_html_(self) -> str:
        note = f"Effective sample size: {self.effective_samples:,.0f}."
        return _html.table(self.to_frame().map("{:.3g}".format), [note])


def _before_any_update(inputs: Inputs) -> tuple[dict[str, Any], list[Finding]]:
    """The first priors, and the findings that have gone into the inputs since."""
    priors, findings = dict(inputs), []
    updated = {name: value for name, value in inputs.items() if isinstance(value, Updated)}
    for cloud in dict.fromkeys(variable.cloud for variable in updated.values()):
        intact = [k for k, v in updated.items() if v.cloud is cloud and v.name == k and not v.is_moved]
        if len(intact) < len(cloud.priors):
            changed = ", ".join(name for name in cloud.priors if name not in intact)
            raise ValueError(
                f"{changed} changed after an earlier update; change the first inputs instead, "
                "and give all the evidence in one call"
            )
        priors |= cloud.priors
        findings += cloud.findings
    return priors, findings


def _informed(priors: Inputs, findings: list[Finding]) -> dict[str, Variable]:
    """The random inputs that the evidence touches, itself or through a chain of correlations."""
    variables = {k: v for k, value in sorted(priors.items()) if (v := as_variable(value)) is not None}
    names = {name for _, problem in findings for name in problem.names}
    pairs = pairs_in(variables)
    for _ in pairs:
        names |= {name for pair in pairs if names.intersection(pair) for name in pair}
    return {name: variable for name, variable in variables.items() if name in names}


def _judge(findings: list[Finding], values: dict[str, Floats], samples: int) -> tuple[Floats, Floats]:
    misfit, violation = np.zeros(samples), np.zeros(samples)
    for evidence, problem in findings:
        step = max(256, draws.BATCH // problem.cases)
        for start in range(0, samples, step):
            part = slice(start, min(start + step, samples))
            given = {name: values[name][:, part].copy() for name in problem.names}
            outputs = problem.given(given, slice(None), part.stop - start)
            if isinstance(evidence, Readings):
                misfit[part] += evidence.misfit(outputs)
            elif isinstance(evidence, Bound):
                violation[part] += evidence.violation(outputs)
    return misfit, violation


def _conflicts(swarm: Swarm, findings: list[Finding]) -> bool:
    """Whether such evidence, or so large a shift of the inputs, would come once in a thousand times."""
    facts = sum(len(e.values) if isinstance(e, Readings) else 1 for e, _ in findings)
    # For a linear model with normal inputs, this is the χ² of the readings about the prior's prediction.
    surprise = np.mean((swarm.u**2).sum(axis=0) + swarm.misfit) - len(swarm.u)
    shift = np.sum(swarm.u.mean(axis=1) ** 2)
    return bool(
        surprise > special.chdtri(facts, _SURPRISE) or shift > special.chdtri(len(swarm.u), _SURPRISE)
    )


def update(inputs: Inputs, *evidence: Evidence, samples: int = 10_000, seed: draws.Seed = 0) -> Posterior:
    """The inputs given the evidence from `measured`, `survived` and `failed`.

    Each evidence's model receives those inputs that its signature names. The random ones among them,
    and any correlated with those, become `samples` joint draws; the rest stay as they are.
    The result is a dict, for `sample`, `monte_carlo`, `design_life`, `required_value`, `display.sweep` or
    a later `update`. It has `effective_samples`, and `display.plot` draws it against the prior.
    A run of over five seconds shows its progress.
    """
    from tqdm import tqdm

    if not isinstance(inputs, Mapping) or not evidence or not all(isinstance(e, Evidence) for e in evidence):
        raise ValueError("give the inputs as a dict, then evidence from measured, survived or failed")
    if (samples := count("samples", samples)) < 100:
        raise ValueError(f"samples = {samples} is too few; updating needs 100, and thousands to be useful")
    priors, findings = _before_any_update(inputs)
    findings += [(one, one.problem(priors)) for one in evidence]
    readings = [one for one, _ in findings if isinstance(one, Readings)]
    if len(set(readings)) < len(readings):
        raise ValueError("the same readings were given twice, here or in an earlier update")
    variables = _informed(priors, findings)
    joint = Problem(lambda **values: sum(values.values()), variables, checked=True)
    if joint.swept:
        raise ValueError(f"update takes one case at a time, but {', '.join(joint.swept)} is an array")

    with tqdm(desc="Updating", unit=" samples", unit_scale=True, delay=5, leave=False) as bar:

        def judge(u: Floats) -> tuple[Floats, Floats]:
            bar.update(samples)
            return _judge(findings, joint.values(u[:, None], slice(None)), samples)

        swarm = Swarm(judge, len(variables), samples, np.random.default_rng(draws.entropy(seed)))
        temper(swarm)

    cloud = Cloud(swarm.effective_samples(), variables, findings)
    if _conflicts(swarm, findings):
        warnings.warn(
            "the evidence conflicts with the prior, or with itself: chance would give it less than once in "
            "1,000 times. Check its units and its error, and whether the inputs are wide enough",
            stacklevel=2,
        )
    if cloud.effective_samples < max(50, samples / 50):
        warnings.warn(
            f"the particles have collapsed: {samples} are worth {cloud.effective_samples:.0f} independent "
            "ones. Raise samples, and compare two seeds",
            stacklevel=2,
        )
    values = joint.values(swarm.rng.permutation(swarm.u, axis=1)[:, None], slice(None))
    known = Posterior(priors | {name: Updated(name, values[name][0], cloud) for name in variables})
    known.effective_samples = cloud.effective_samples
    return known
