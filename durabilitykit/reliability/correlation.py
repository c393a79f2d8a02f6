"""Correlated inputs: each keeps its distribution, and their normal scores correlate."""

import copy
import itertools
import uuid
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _doubts
from .._checks import Floats, Values, number
from . import nataf
from .dependence import Joint, Link, joints_in
from .particles import Updated
from .scipy_laws import as_variable, variables_in
from .variables import Variable


@dataclass(frozen=True, eq=False)
class Correlation(Joint):
    """Of two members: between the quantities (Pearson's), or, from a fit, between their normal scores."""

    rho: float
    of_scores: bool

    def other(self, member: str) -> str:
        return self.members[1 - self.members.index(member)]

    def describe(self, member: str) -> str:
        return f", correlated {self.rho:g} with {self.other(member)}" if self.rho else ""


def _partners(variables: Mapping[str, Variable]) -> Iterator[tuple[str, Correlation, str, str | None]]:
    """(an input, one of its correlations, which member it is, the input at the other end or None)."""
    for joint, holders in joints_in(variables, Correlation):
        first, second = holders.values()
        if first and second and len(first + second) > 2:
            raise ValueError(
                f"{', '.join(first + second)} all come from one correlated pair, so who goes with whom is "
                "not clear; call correlate, or the fit's inputs(), once for each pair"
            )
        for member, names in holders.items():
            other = joint.other(member)
            for name in names:
                partner = next(iter(holders[other]), None)
                # Failing the partner itself, whatever has taken its place under its name stands for it.
                has_a_stand_in = partner is None and other in variables and other != name
                if has_a_stand_in and (name == member or not variables[other]._links):
                    partner = other
                yield name, joint, member, partner


def pairs_in(variables: Mapping[str, Variable]) -> dict[tuple[str, str], Correlation]:
    """The correlations that hold, by the inputs' present names. A partner that is a number drops out."""
    pairs: dict[tuple[str, str], Correlation] = {}
    for name, joint, _, partner in _partners(variables):
        if partner is not None:
            known = pairs.setdefault((min(name, partner), max(name, partner)), joint)
            if known.rho != joint.rho:
                raise ValueError(
                    f"{name} and {partner} were given two correlations, {known.rho:g} and {joint.rho:g}; "
                    "call correlate on the merged inputs"
                )
    return {pair: joint for pair, joint in pairs.items() if joint.rho}


def warn_of_lost_partners(variables: Mapping[str, Variable]) -> None:
    """Once an input is renamed, names no longer say what has replaced its partner."""
    for name, joint, member, partner in _partners(variables):
        if partner is None and name != member and len(variables) > 1 and (was := joint.describe(member)):
            _doubts.warn(
                f"{name} (once {member}{was}) has lost its partner, and is taken as independent. If another "
                "input stands for the partner, call correlate on the two; with 0, this warning ends"
            )


def _impossible(names: list[str], matrices: Floats) -> list[str]:
    """The fewest inputs whose correlations contradict each other."""
    for size in range(3, min(len(names), 5)):
        for chosen in map(list, itertools.combinations(range(len(names)), size)):
            if np.linalg.eigvalsh(matrices[:, chosen][:, :, chosen]).min() <= 1e-12:
                return [names[i] for i in chosen]
    return names


def mixing(
    variables: Mapping[str, Variable], parameters: Mapping[str, list[Values]]
) -> tuple[list[str], Floats]:
    """The correlated inputs, and for each case the Cholesky factor that makes their scores from u."""
    pairs = pairs_in(variables)
    if updated := [name for pair in pairs for name in pair if isinstance(variables[name], Updated)]:
        raise ValueError(f"{updated[0]} is an updated input; correlate the inputs before updating them")
    # The first score is its own u. Where that is a clipped variable's, FORM still sees the clip as a bound.
    names = sorted({name for pair in pairs for name in pair})
    names.sort(key=lambda name: not variables[name]._is_clipped)
    pearson = {name for pair, joint in pairs.items() if not joint.of_scores for name in pair}
    expansions = {name: nataf.expansion(name, variables[name], parameters[name]) for name in sorted(pearson)}
    cases = max(map(len, expansions.values()), default=1)
    matrices = np.tile(np.eye(len(names)), (cases, 1, 1))
    for (a, b), joint in pairs.items():
        scores: Values = joint.rho
        if not joint.of_scores:
            scores = nataf.of_scores((a, b), joint.rho, expansions[a] * expansions[b])
        i, j = names.index(a), names.index(b)
        matrices[:, i, j] = matrices[:, j, i] = scores
    try:
        return names, np.linalg.cholesky(matrices).astype(float)
    except np.linalg.LinAlgError:
        raise ValueError(
            f"the correlations between {', '.join(_impossible(names, matrices))} are impossible together "
            "(a pair that is not given counts as 0); weaken them, or give the missing ones"
        ) from None


def linked(inputs: Mapping[str, Any], a: str, b: str, rho: float, *, of_scores: bool) -> dict[str, Any]:
    """The inputs, with this correlation in place of any that a and b had with each other, or had lost."""
    variables = variables_in(inputs)
    outdated = [
        (name, old.key)
        for name, old, member, partner in _partners(variables)
        if {name, partner} == {a, b} or (partner is None and name != member)
    ]
    joint, changed = Correlation(uuid.uuid4().hex, (a, b), rho, of_scores), {}
    for name in (a, b):
        changed[name] = copy.copy(variables[name])
        kept = [link for link in variables[name]._links if (name, link.joint.key) not in outdated]
        changed[name]._links = (*kept, Link(joint, name))
    return {**inputs, **changed}


def in_place_of(old: Any, new: Any) -> Any:
    """The input `new`, with the correlations of `old` unless it brings links of its own."""
    before, after = as_variable(old), as_variable(new)
    if before is None or after is None or after._links:
        return new
    after = copy.copy(after)
    after._links = tuple(link for link in before._links if isinstance(link.joint, Correlation))
    return after


def correlate(inputs: Mapping[str, Any], correlations: Mapping[tuple[str, str], float]) -> dict[str, Any]:
    """The same inputs, with these Pearson correlations between the quantities themselves.

    The correlation goes with the two variables, under any name and through any copy. If `|` replaces one of
    them by another random variable, it holds for that one; if by a number, the other keeps its whole scatter.
    Replacing both ends it.

    inputs: a model's arguments by name.
    correlations: numbers inside (−1, 1), such as {("diffusivity_m2_s", "surface"): -0.5}. They add to any
        that the inputs have.

    Returns a new dict of inputs, for any reliability method.
    """
    if not isinstance(inputs, Mapping) or not isinstance(correlations, Mapping):
        raise ValueError('give the inputs as a dict, then the correlations, as in {("a", "b"): 0.5}')
    result, random = dict(inputs), variables_in(inputs)
    for pair, rho in correlations.items():
        if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
            raise ValueError(f'{pair!r} must be a pair of different names, as in {{("a", "b"): 0.5}}')
        what = f"the correlation of {pair[0]} and {pair[1]}"
        if abs(number(what, rho, -1, 1)) == 1:
            raise ValueError(f"{what} must be one number inside (-1, 1)")
        if correlations.get(pair[::-1], rho) != rho:
            raise ValueError(f"{pair[0]} and {pair[1]} were given two correlations")
        for name in pair:
            if name not in random:
                raise ValueError(f"{name!r} is not among the random inputs: {', '.join(random)}")
            if rho and not np.any(getattr(random[name], "std", 1)):
                _doubts.warn(f"{name} is constant, so its correlation has no effect")
        result = linked(result, *pair, float(rho), of_scores=False)
    variables = variables_in(result)
    correlated = {name: variables[name] for pair in pairs_in(variables) for name in pair}
    shape = np.broadcast_shapes(*(variable._shape() for variable in correlated.values()))
    mixing(correlated, parameters_by_case(correlated, shape))  # refuses an impossible set here, not later
    return result


def by_case(value: Any, shape: tuple[int, ...]) -> Values:
    """An array as a column with a row for each case of a sweep; a single value as it is."""
    array = np.asarray(value)
    return np.broadcast_to(array, shape).reshape(-1, 1) if array.ndim else array[()]


def parameters_by_case(variables: Mapping[str, Variable], shape: tuple[int, ...]) -> dict[str, list[Values]]:
    return {name: [by_case(p, shape) for p in variable._parameters()] for name, variable in variables.items()}
