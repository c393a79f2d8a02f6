"""Nataf's model: the correlation of two normal scores that gives two quantities a Pearson correlation."""

from functools import cache

import numpy as np

from .._checks import Floats, Values
from .variables import Variable

_TERMS = 48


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


def expansion(name: str, variable: Variable, parameters: list[Values]) -> Floats:
    """The standardised variable in Hermite polynomials, of shape (1 or cases, terms)."""
    u, weights, hermite, _, _ = _tables()
    x = variable._from_standard(u[None], *parameters)
    x = np.where(np.ptp(x, axis=1, keepdims=True) > 0, x - (x @ weights)[:, None], 0.0)
    variance, far = x**2 @ weights, np.abs(u) > variable._far_tail
    if not np.all(x[:, far] ** 2 @ weights[far] <= variance / 2):
        raise ValueError(
            f"{name} has no variance to speak of: its tail is so long that the rarest draws make most of it. "
            "So it has no Pearson correlation; give it a distribution with a shorter tail, such as LogNormal"
        )
    std = np.sqrt(variance)[:, None]
    return np.divide(x @ hermite.T, std, out=np.zeros((len(x), _TERMS)), where=std > 0)


def of_scores(pair: tuple[str, str], wanted: float, products: Floats) -> Floats:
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
