"""Structures that fit a few readings, and the spots of each. Arrays are of shape (structures, spots)."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from ... import _checks as check
from ..._checks import Floats
from ...reliability import draws
from ...reliability.scipy_laws import as_variable
from ...reliability.variables import Variable

STRUCTURES = 1024
THICKEST_COVER_MM = 1000
PRIOR_CORES = 3  # the weight of what real structures show, against the cores' own scatter
_MOST_BORROWED = 12  # the greatest weight of what a structure's other places show
_USUAL_COVER_SPREAD, _FIRM_SURVEY = 0.2, 5  # of ln cover; and the readings that need no help from it


def checked_share(share: float) -> float:
    return check.number("share", share, 0.01, 0.99, hint="give a fraction: 0.1 for a tenth of the steel")


def one_input(name: str, value: Any, low: float, high: float, hint: str = "") -> Variable | float:
    """A number, or one random variable whose mean lies in these limits."""
    variable = as_variable(value)
    mean = check.number(name, value if variable is None else variable.mean, low, high, hint=hint)
    return mean if variable is None else variable


def at(value: Variable | float, scores: Floats) -> Floats:
    """Its values at these standard normal scores."""
    if isinstance(value, Variable):
        return np.reshape(value._at(scores.ravel()), scores.shape)
    return np.full(scores.shape, value)


@lru_cache(maxsize=4)
def _spot_scores(spots: int) -> Floats:
    return draws.whole(list("abcd"), STRUCTURES * spots, 1, quasi=True).reshape(4, STRUCTURES, spots)


def spot_scores(share: float) -> Floats:
    """Four evenly spread normal scores for each spot; a dozen spots or more lie on either side of `share`."""
    return _spot_scores(2 ** max(7, int(np.ceil(np.log2(12 / min(share, 1 - share))))))


class Ignorance:
    """Evenly spread normal scores, one to a structure for each thing that is not known.

    sources: by the measurement that would tell more, the scores that stand for it.
    """

    def __init__(self, places: int) -> None:
        names = [f"{number:05}" for number in range(9 + 7 * places)]
        self._unused = list(draws.whole(names, STRUCTURES, 0, quasi=True).reshape(-1, STRUCTURES, 1))
        self._taken: dict[tuple[str, Any], list[Floats]] = {}
        self.sources: dict[str, list[Floats]] = {}

    def take(self, count: int, remedy: str, of: Any = None) -> list[Floats]:
        """Places that share their readings, which `of` identifies, share these scores too."""
        if (remedy, of) not in self._taken:
            self._taken[remedy, of] = [self._unused.pop(0) for _ in range(count)]
            self.sources.setdefault(remedy, []).extend(self._taken[remedy, of])
        return self._taken[remedy, of]

    def of_cores(self, spreads: int, means: int, remedy: str, others: list) -> list[Floats]:
        """For a place. With any `others` it shares the doubt about its spreads, and half that of its means.

        With doubts all their own, some place would be drawn bad in nearly every structure.
        """
        shared = self.take(spreads + means, remedy)
        if not others:
            return shared
        own = self.take(means, remedy, of=len(self._taken))
        return [*shared[:spreads], *(np.add(shared[spreads:], own) / np.sqrt(2))]


def _chi(freedom: float, scores: Floats) -> Floats:
    return np.sqrt(special.chdtri(freedom, special.ndtr(scores)))


def prior(groups: list[Floats], own: Floats, usual: Any) -> tuple[Any, int]:
    """What a place's scatter is before its `own` logarithms are seen, and the cores that this counts as.

    It is the `usual` spread; with that within the `groups` of other cores, where it is no less than its own.
    """
    freedom = sum(len(logs) - 1 for logs in groups)
    squares = sum(len(logs) * logs.var(axis=0) for logs in groups)
    variance = np.maximum(squares / max(freedom, 1), own.var(axis=0, ddof=min(1, len(own) - 1)))
    borrowed = min(freedom, _MOST_BORROWED)
    return np.sqrt(np.average([usual**2, variance], 0, [PRIOR_CORES, borrowed])), PRIOR_CORES + borrowed


def lognormal(logs: Floats, usual: float, weight: float, unknown: list[Floats], spots: Floats) -> Floats:
    """A quantity with these logarithms for readings. A `usual` spread counts as `weight` readings more."""
    squares = np.sum((logs - logs.mean()) ** 2) + weight * usual**2
    spread = np.sqrt(squares) / _chi(len(logs) - 1 + weight, unknown[0])
    return np.exp(logs.mean() + spread * (unknown[1] / np.sqrt(len(logs)) + spots))


def cover(covers: Floats | Variable, ignorance: Ignorance, spots: Floats) -> Floats:
    """In mm."""
    if isinstance(covers, Variable):
        return at(covers, spots).clip(0, THICKEST_COVER_MM)
    if not covers.ndim:
        return at(float(covers), spots)
    unknown = ignorance.take(2, "more readings of the cover", id(covers))
    weight = max(_FIRM_SURVEY - len(covers), 0)
    return lognormal(np.log(covers), _USUAL_COVER_SPREAD, weight, unknown, spots).clip(max=THICKEST_COVER_MM)


def scale(logs: Floats, usual: Floats, weight: int) -> Floats:
    """The posterior's 2 × 2 scale matrices, for logarithms of shape (structures, cores, 2)."""
    centred = logs - logs.mean(axis=1, keepdims=True)
    return centred.mT @ centred + weight * np.diag(usual**2)


def two_lognormals(logs: Floats, usual: Floats, weight: int, unknown: list[Floats], spots: Floats) -> Floats:
    """Two correlated quantities, with a flat prior on their mean and an inverse-Wishart one on the rest."""
    cores = logs.shape[1]
    freedom = weight + cores - 1  # the mean takes one
    bartlett = np.zeros((len(logs), 2, 2))  # times its transpose, it is a standard Wishart matrix
    bartlett[:, 0, :1] = _chi(freedom, unknown[0])
    bartlett[:, 1, 1:] = _chi(freedom - 1, unknown[1])
    bartlett[:, 1, :1] = unknown[2]
    root = np.linalg.cholesky(scale(logs, usual, weight)) @ np.linalg.inv(bartlett).mT  # of the covariance
    scores = np.array(unknown[3:]) / np.sqrt(cores) + spots
    return np.exp(logs.mean(axis=1)[..., None] + root @ scores.swapaxes(0, 1)).swapaxes(0, 1)
