"""What an inspection found: readings of a model's output, or a bound on it."""

from __future__ import annotations

import inspect
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._checks import Floats, Values, number, within
from .._labels import refuse_other_orders
from . import guards
from .calls import takes
from .problem import Inputs, Model, Problem, squash
from .scipy_laws import as_variable


@dataclass(frozen=True, eq=False)
class Evidence:
    model: Model
    at: dict[str, Any]

    def __post_init__(self) -> None:
        if not callable(self.model):
            raise ValueError("give the model as a function; for an input itself: lambda cover_mm: cover_mm")

    def arguments(self, inputs: Inputs) -> dict[str, Any]:
        """Those inputs that the model's signature names, with the places of reading."""
        return {name: value for name, value in inputs.items() if takes(self.model, name)} | self.at

    def problem(self, inputs: Inputs) -> Problem:
        """The model with its arguments; a case for each place of reading."""
        given = self.arguments(inputs)
        name = getattr(self.model, "__name__", "the model")
        try:
            inspect.signature(self.model).bind(**given)
        except TypeError as error:
            raise ValueError(f"{name} cannot run on the inputs and the evidence: {error}") from None
        problem = Problem(self.model, given)
        if swept := [k for k in problem.swept if k not in self.at]:
            raise ValueError(f"update takes one case at a time, but {', '.join(swept)} is an array")
        if not problem.names:
            raise ValueError(f"{name} takes none of the random inputs, so its evidence cannot change them")
        guards.check_element_wise(problem)
        return problem

    def seen(self) -> list[Any]:
        """Each statement that it makes."""
        raise NotImplementedError

    def misfit(self, outputs: Floats) -> Values:
        """χ² for each sample; `outputs` has one row, or one for each reading."""
        return 0.0

    def violation(self, outputs: Floats) -> Values:
        """Zero for each sample that keeps a bound; for the others, how far they are from it."""
        return 0.0


@dataclass(frozen=True, eq=False)
class Readings(Evidence):
    values: Floats
    spread: Floats  # the standard deviation of each reading, or of its logarithm
    relative: bool

    def seen(self) -> list[Any]:
        return self.values.tolist()

    def misfit(self, outputs: Floats) -> Floats:
        values, spread = self.values[:, None], self.spread[:, None]
        with np.errstate(divide="ignore", over="ignore"):
            if self.relative:
                values, outputs = np.log(values) + spread**2 / 2, np.log(np.maximum(outputs, 0))
            errors = (outputs - values) / spread
            return np.einsum("ij,ij->j", errors, errors)


@dataclass(frozen=True, eq=False)
class Bound(Evidence):
    threshold: float
    above: bool

    def seen(self) -> list[Any]:
        return [(self.above, self.threshold)]

    def violation(self, outputs: Floats) -> Floats:
        kept = outputs[0] > self.threshold if self.above else outputs[0] <= self.threshold
        return np.where(kept, 0.0, np.abs(squash(outputs[0], self.threshold)) + 1e-300)


def _per_reading(name: str, value: Any, readings: int) -> Any:
    """One value for all readings, or an array with one for each."""
    if as_variable(value) is not None:
        raise ValueError(f"{name} is random, so it belongs among the inputs")
    if isinstance(value, np.ndarray | list | tuple | range | pd.Series | pd.Index):
        value = np.array(value)
        if value.shape not in ((), (1,), (readings,)):
            raise ValueError(f"{name} has shape {value.shape}, but there are {readings} readings")
    return value


def measured(
    model: Model,
    values: ArrayLike,
    /,
    *,
    std: ArrayLike | None = None,
    cov: ArrayLike | None = None,
    **at: Any,
) -> Evidence:
    """Evidence for `update`: readings of the model's output, with independent errors.

    model: a function of keyword arguments that predicts a reading.
    values: the readings, in the unit of its output.
    std: the standard deviation of a normal error, in that unit. For readings from different spots, it must
        include the scatter between spots.
    cov: instead of `std`, the CoV of a lognormal factor with a mean of one.
    at: the model's arguments that say where and when, such as `depth_mm`: one value, or one per reading.

    Returns the evidence.
    """
    refuse_other_orders({"values": values, "std": std, "cov": cov} | at)
    if (std is None) == (cov is None):
        raise ValueError("measured takes exactly one of std and cov")
    readings = np.array(within("values", values, -np.inf, hint="leave out missing readings first"), ndmin=1)
    if readings.ndim != 1 or not readings.size:
        raise ValueError(f"values must be one list of readings, not of shape {readings.shape}")
    if cov is None:
        spread = within("std", std, above=True)
    else:
        within("values", readings, above=True, hint="a relative error needs positive readings; give std")
        spread = np.sqrt(np.log1p(within("cov", cov, 0, 5, above=True, hint="give 0.2 for 20 %") ** 2))
    places = {name: _per_reading(name, value, len(readings)) for name, value in at.items()}
    spreads = np.broadcast_to(_per_reading("std or cov", spread, len(readings)), readings.shape)
    return Readings(model, places, readings, spreads, relative=cov is not None)


def survived(model: Model, *, threshold: float) -> Evidence:
    """Evidence for `update`: the output was above the threshold, as for a structure sound at that age.

    model: a function of keyword arguments that works element by element on arrays.
    threshold: one number in the unit of its output: for a life, the age in years at the inspection.

    Returns the evidence.
    """
    return Bound(model, {}, number("threshold", threshold, -np.inf), above=True)


def failed(model: Model, *, threshold: float) -> Evidence:
    """Evidence for `update`: the output was at or below the threshold, as for rust found by that age.

    model: a function of keyword arguments that works element by element on arrays.
    threshold: one number in the unit of its output: for a life, the age in years at the inspection.

    Returns the evidence.
    """
    return Bound(model, {}, number("threshold", threshold, -np.inf), above=False)
