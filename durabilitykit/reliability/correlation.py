"""Correlated inputs, by Nataf's model: each keeps its distribution, and their normal scores correlate."""

import copy
import itertools
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from .._checks import Floats, Values, within
from .particles import Updated
from .scipy_laws import as_variable
from .variables import Variable

Pairs = dict[tuple[str, str], float]
_TERMS = 48


class OfScores(float):
    """A correlation that a fit found between normal scores, as between the logarithms of lognormals."""


@cache
def _tables() -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Points u with their weights and weighted Hermite polynomials; correlations r with their powers."""
    u = np.linspace(-8, 8, 1601)
    weights = np.exp(-(u**2) / 2)
    weights /= weights.sum()
    hermite = [np.ones_like(u), u]
    for k in range(1, _TERMS):
        hermite.append((u * hermite[k] - np.sqrt(k) * hermite[k - 1]) / np.sqrt(k + 1))
    r = np.linspace(-1, 1, 2001)
    return u, weights, np.array(hermite[1:]) * weights, r, r ** np.arange(1, _TERMS + 1)[:, None]


def _expansion(variable: Variable, parameters: list[Values]) -> Floats:
    """The standardised variable in Hermite polynomials, of shape (1 or cases, terms)."""
    u, weights, hermite, _, _ = _tables()
    x = variable._from_standard(u[None], *parameters)
    x = x - (x @ weights)[:, None]
    std = np.sqrt(x**2 @ weights)[:, None]
    return np.divide(x @ hermite.T, std, out=np.zeros((len(x), _TERMS)), where=std > 0)


def _of_scores(pair: tuple[str, str], wanted: float, products: Floats) -> Floats:
    """For each case, the correlation of the normal scores that gives the quantities the wanted one."""
    *_, r, powers = _tables()
    found = []
    for reached in products @ powers:  # Mehler's formula
        if not reached.any():  # one of the two is constant
            found.append(0.0)
        elif reached[0] < wanted < reached[-1]:
            found.append(np.interp(wanted, reached, r))
        else:
            raise ValueError(
                f"the correlation of {pair[0]} and {pair[1]} cannot be {wanted:g}: their distributions "
                f"allow only {reached[0]:.3f} to {reached[-1]:.3f}"
            )
    return np.array(found)


def pairs_in(variables: Mapping[str, Variable]) -> Pairs:
    """Each variable remembers its partners by name. A partner that is no longer random drops out."""
    pairs: Pairs = {}
    for name, variable in variables.items():
        for other, rho in variable._partners.items():
            pair = min(name, other), max(name, other)
            if other in variables and other != name and pairs.setdefault(pair, rho) != rho:
                raise ValueError(
                    f"{name} and {other} were given two correlations, {pairs[pair]:g} and {rho:g}; "
                    "call correlate on the merged inputs"
                )
    return {pair: rho for pair, rho in pairs.items() if rho}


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
    names = sorted(
        {name for pair in pairs for name in pair}, key=lambda name: (not variables[name]._is_clipped, name)
    )
    expansions = {name: _expansion(variables[name], parameters[name]) for name in names}
    matrices = np.tile(np.eye(len(names)), (max(map(len, expansions.values()), default=1), 1, 1))
    for (a, b), rho in pairs.items():
        i, j = names.index(a), names.index(b)
        scores = rho if isinstance(rho, OfScores) else _of_scores((a, b), rho, expansions[a] * expansions[b])
        matrices[:, i, j] = matrices[:, j, i] = scores
    try:
        return names, np.linalg.cholesky(matrices).astype(float)
    except np.linalg.LinAlgError:
        raise ValueError(
            f"the correlations between {', '.join(_impossible(names, matrices))} are impossible together "
            "(a pair that is not given counts as 0); weaken them, or give the missing ones"
        ) from None


def correlate(inputs: Mapping[str, Any], correlations: Mapping[tuple[str, str], float]) -> dict[str, Any]:
    """The same inputs, with these Pearson correlations between the quantities themselves.

    correlations: such as {("diffusivity_m2_s", "surface"): -0.5}. They add to any that the inputs have.

    The result merges with `|`. If one of a pair is replaced by another random variable, the correlation
    holds for that one; if by a number, the other keeps its whole scatter. Replacing both ends it.
    """
    if not isinstance(inputs, Mapping) or not isinstance(correlations, Mapping):
        raise ValueError('give the inputs as a dict, then the correlations, as in {("a", "b"): 0.5}')
    linked = dict(inputs)
    for pair, rho in correlations.items():
        if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
            raise ValueError(f'{pair!r} must be a pair of different names, as in {{("a", "b"): 0.5}}')
        if within(f"the correlation of {pair[0]} and {pair[1]}", rho, -1, 1).ndim or abs(rho) == 1:
            raise ValueError(f"the correlation of {pair[0]} and {pair[1]} must be one number inside (-1, 1)")
        if correlations.get(pair[::-1], rho) != rho:
            raise ValueError(f"{pair[0]} and {pair[1]} were given two correlations")
        for name, other in (pair, pair[::-1]):
            if (variable := as_variable(linked.get(name))) is None:
                random = ", ".join(key for key, value in inputs.items() if as_variable(value))
                raise ValueError(f"{name!r} is not among the random inputs: {random}")
            linked[name] = copy.copy(variable)
            linked[name]._partners = variable._partners | {other: float(rho)}
    variables = {name: value for name, value in linked.items() if isinstance(value, Variable)}
    shape = np.broadcast_shapes(
        *(np.shape(p) for v in variables.values() if v._partners for p in v._parameters())
    )
    correlated = {name: variable for name, variable in variables.items() if variable._partners}
    mixing(correlated, {name: [by_case(p, shape) for p in v._parameters()] for name, v in correlated.items()})
    return linked


def with_scores_correlated(inputs: dict[str, Any], a: str, b: str, rho: float) -> dict[str, Any]:
    """The inputs, with this correlation between the normal scores of two of them."""
    linked = dict(inputs)
    for name, other in ((a, b), (b, a)):
        linked[name] = copy.copy(inputs[name])
        linked[name]._partners = {other: OfScores(rho)}
    return linked


def without_fitted_correlations(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs, with only those correlations that `correlate` gave them."""
    plain = dict(inputs)
    for name, value in inputs.items():
        if isinstance(value, Variable):
            plain[name] = copy.copy(value)
            plain[name]._partners = {k: r for k, r in value._partners.items() if not isinstance(r, OfScores)}
    return plain


def by_case(value: Any, shape: tuple[int, ...]) -> Values:
    """An array as a column with a row for each case of a sweep; a single value as it is."""
    array = np.asarray(value)
    return np.broadcast_to(array, shape).reshape(-1, 1) if array.ndim else array[()]
