"""What all fits share. Each is by least squares, and one that cannot be trusted raises ValueError."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ... import _checks as check
from ... import _html
from ..._checks import Floats


@dataclass(frozen=True)
class Points:
    """What a picture of a fit needs: the readings, which were used, and the fitted curve."""

    x: Floats
    y: Floats
    fitted: Floats
    used: np.ndarray
    curve: tuple[Floats, Floats]
    axes: dict[str, str]


@dataclass(frozen=True)
class Fit:
    _points: Points = field(repr=False, kw_only=True)

    @property
    def residuals(self) -> Floats:
        """Measured minus fitted, for the readings that were used."""
        return (self._points.y - self._points.fitted)[self._points.used]

    def _estimates(self) -> dict[str, tuple[float, float]]:
        """(value, standard error), by a name with its unit."""
        raise NotImplementedError

    def _notes(self) -> list[str]:
        """What it assumed."""
        return []

    def _repr_html_(self) -> str:
        rows = {name: [f"{value:.3g}", f"{error:.2g}"] for name, (value, error) in self._estimates().items()}
        table = pd.DataFrame(rows, index=["value", "standard error"]).T
        used = f"Fitted to {len(self.residuals)} of {len(self._points.used)} readings."
        return _html.table(table, [used, *self._notes()])


def pair(x_name: str, x: Floats, y_name: str, y: Floats) -> tuple[Floats, Floats]:
    if x.ndim != 1 or x.shape != y.shape:
        raise ValueError(f"{x_name} and {y_name} must be lists of equal length, not {x.shape} and {y.shape}")
    return x, y


def one(name: str, value: ArrayLike | None, **limits: Any) -> float:
    """A single number, or a column that repeats it."""
    values = np.unique(check.within(name, value, **limits))
    if len(values) != 1:
        raise ValueError(f"{name} holds {len(values)} different values; fit one specimen at a time")
    return float(values[0])
