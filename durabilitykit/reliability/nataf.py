"""Nataf's model: the correlation of two normal scores that gives two quantities a Pearson correlation."""

import numpy as np
from scipy import special

from .._checks import Floats, Values
from .variables import Variable

_TERMS = 48
_DEGREES = np.arange(1, _TERMS + 1)[:, None]
_U = np.linspace(-8, 8, 1601)  # normal scores to integrate over
_WEIGHTS = special.softmax(-(_U**2) / 2)
_CORRELATIONS = np.linspace(-1, 1, 2001)  # of the scores
_HERMITE = special.eval_hermitenorm(_DEGREES, _U) / np.sqrt(special.factorial(_DEGREES))
_POWERS = _CORRELATIONS**_DEGREES


def expansion(name: str, variable: Variable, parameters: list[Values]) -> Floats:
    """The standardised variable in Hermite polynomials, of shape (1 or cases, terms)."""
    values = variable._from_standard(_U[None], *parameters)
    x = values - (values @ _WEIGHTS)[:, None]
    x[np.ptp(values, axis=1) == 0] = 0  # a constant, but for rounding
    variance = x**2 @ _WEIGHTS
    of_far_tail = x**2 @ (_WEIGHTS * (np.abs(_U) > variable._far_tail))
    if not np.all(of_far_tail <= variance / 2):
        raise ValueError(
            f"{name} has no variance to speak of: its tail is so long that the rarest draws make most of it. "
            "So it has no Pearson correlation; give it a distribution with a shorter tail, such as LogNormal"
        )
    std = np.sqrt(variance)[:, None]
    return np.divide((x * _WEIGHTS) @ _HERMITE.T, std, out=np.zeros((len(x), _TERMS)), where=std > 0)


def of_scores(pair: tuple[str, str], wanted: float, products: Floats) -> Floats:
    """For each case, the correlation of the normal scores that gives the quantities the wanted one."""
    found = []
    for reached in products @ _POWERS:  # Mehler's formula
        if not reached.any():  # one of the two is constant
            found.append(0.0)
        elif reached[0] < wanted < reached[-1]:
            found.append(np.interp(wanted, reached, _CORRELATIONS))
        else:
            raise ValueError(
                f"the correlation of {pair[0]} and {pair[1]} cannot be {wanted:g}: their distributions "
                f"allow only {reached[0]:.3f} to {reached[-1]:.3f}"
            )
    return np.array(found)
