"""A model with its inputs, as a function of standard normal numbers."""

import contextlib
import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _doubts
from .._checks import Floats, Values, within
from .._labels import as_array, is_by_year, refuse_other_orders
from . import calls
from .calls import Model, SlipInModel
from .correlation import by_case, mixing, pairs_in, parameters_by_case
from .draws import BATCH
from .particles import leaders
from .scipy_laws import variables_in

Inputs = Mapping[str, Any]


def require_model_and_inputs(model: Model, inputs: Inputs) -> None:
    if not callable(model) or not isinstance(inputs, Mapping):
        raise ValueError("give the model as a function, then its inputs as a dict by argument name")


def _is_sweep(value: Any) -> bool:
    """Arrays and lists are swept. Sets, dicts and series indexed by calendar year reach the model whole."""
    if isinstance(value, pd.Series):
        return not is_by_year(value)
    return isinstance(value, np.ndarray | list | tuple | range | pd.Index) and as_array(value).ndim > 0


class Problem:
    """Array inputs broadcast to `shape`; each of its elements is one *case*.

    With nothing swept, a model gets flat arrays of samples. In a sweep, cases lie along the first axis
    and samples along the second.
    smooth: give measured samples a slope. yes_or_no: let the model return True and False.
    The methods get theirs from `guards.checked`, which tries the model first.
    """

    def __init__(
        self, model: Model, inputs: Inputs, *, smooth: bool = False, yes_or_no: bool = False
    ) -> None:
        require_model_and_inputs(model, inputs)
        self.model, self.inputs, self._yes_or_no = model, dict(inputs), yes_or_no
        self.variables = variables_in(inputs)
        if smooth:
            self.variables = {name: variable._smoothed() for name, variable in self.variables.items()}
        self.names = list(self.variables)
        self.arrays = {name: as_array(value) for name, value in inputs.items() if _is_sweep(value)}
        self._labelled = {name: inputs[name] for name in self.arrays}
        for name, variable in self.variables.items():
            self._labelled |= {f"the {part} of {name}": value for part, value in variable._given.items()}
        refuse_other_orders(self._labelled)
        shapes = {name: array.shape for name, array in self.arrays.items()}
        self.swept = dict(self.arrays)
        for name, variable in self.variables.items():
            if shape := variable._shape():
                shapes[name], self.swept[name] = shape, variable.mean
        self.shape = _broadcast(shapes)
        self.cases = math.prod(self.shape)
        self._fixed = {k: v for k, v in inputs.items() if k not in self.variables and k not in self.arrays}
        self._sweeps = {name: by_case(array, self.shape) for name, array in self.arrays.items()}
        self._parameters = parameters_by_case(self.variables, self.shape)
        self.leaders = leaders(self.variables)
        self.correlated: list[str] = []
        if pairs_in(self.variables):
            self.correlated, self._mixing = mixing(self.variables, self._parameters)
        self._flat = not self.shape
        self.at_medians = self._at_medians()

    def require_random(self, method: str) -> None:
        if not self.names:
            raise ValueError(f"{method} needs at least one random variable among the inputs")

    def _at_medians(self) -> Floats:
        """An error here is the inputs' own, or the model's; a later one comes from a draw in some tail."""
        medians = np.zeros((len(self.names), 1, 3))
        try:
            return self._call(medians, slice(None))[:, 0]
        except (IndexError, TypeError, ValueError):
            if self._flat:  # a model that was written for a sweep's rows, with x[0] or x.shape[1], gets one
                self._flat = False
                with contextlib.suppress(IndexError, TypeError, ValueError):
                    return self._call(medians, slice(None))[:, 0]
            raise

    def points(self, **targets: ArrayLike) -> tuple[Any, ...]:
        """Broadcast cases against targets: (shape, the case of each point, each target flattened)."""
        refuse_other_orders(self._labelled | targets)
        arrays = {name: within(name, value, -np.inf) for name, value in targets.items()}
        shape = _broadcast({"the inputs": self.shape} | {k: v.shape for k, v in arrays.items()})
        cases = np.arange(self.cases).reshape(self.shape)
        return shape, *(np.broadcast_to(array, shape).ravel() for array in (cases, *arrays.values()))

    def _case_parameters(self, name: str, cases: Any) -> list[Values]:
        return [p[cases] if p.ndim else p for p in self._parameters[name]]

    def _factors(self, cases: Any) -> Floats:
        return self._mixing[cases] if len(self._mixing) > 1 else self._mixing

    def values(self, u: Floats, cases: Any) -> dict[str, Floats]:
        """The random inputs at u, an array of shape (variables, 1 or cases, samples)."""
        scores = dict(zip(self.names, u, strict=True))
        scores |= {name: scores[leader] for name, leader in self.leaders.items()}
        if self.correlated:
            factors, own = self._factors(cases), [scores[name] for name in self.correlated]
            for i, name in enumerate(self.correlated[1:], 1):
                scores[name] = sum(factors[:, i, j, None] * own[j] for j in range(i + 1))
        return {
            name: variable._from_standard(scores[name], *self._case_parameters(name, cases))
            for name, variable in self.variables.items()
        }

    def to_scores(self) -> Floats:
        """The matrix that turns u into the inputs' own normal scores, for the first case."""
        matrix, at = np.eye(len(self.names)), [self.names.index(name) for name in self.correlated]
        if at:
            matrix[np.ix_(at, at)] = self._mixing[0]
        return matrix

    def by_own_scores(self, direction: Floats, cases: np.ndarray) -> Floats:
        """Unit slopes along u (points, variables) as unit slopes along each input's own normal score."""
        if not self.correlated:
            return direction
        slopes, at = direction.copy(), [self.names.index(name) for name in self.correlated]
        slopes[:, at] = (direction[:, None, at] @ np.linalg.inv(self._factors(cases)))[:, 0]
        return slopes / np.linalg.norm(slopes, axis=1, keepdims=True)

    def reach(self, cases: np.ndarray) -> Floats:
        """Lower and upper u beyond which a clipped variable stands still: (2, cases, variables)."""
        box = np.empty((2, len(cases), len(self.names)))
        for i, (name, variable) in enumerate(self.variables.items()):
            mixed = name in self.correlated[1:]  # its score is not its own u
            ends = (-np.inf, np.inf) if mixed else variable._reach(*self._case_parameters(name, cases))
            box[0, :, i : i + 1], box[1, :, i : i + 1] = ends
        return box

    def _output(self, arguments: dict[str, Any], shape: tuple[int, int]) -> Floats:
        output = calls.call(self.model, self._fixed, arguments)
        if not self._yes_or_no:
            calls.refuse_true_and_false(output)
        return calls.one_per_sample(output, shape, is_random=bool(self.names))

    def _call(self, u: Floats, cases: Any) -> Floats:
        return self._at(self.values(u, cases), cases, u.shape[-1])

    def given(self, values: dict[str, Floats], cases: Any, samples: int) -> Floats:
        """The model's output for these values of the random inputs. Its doubts were heard at the medians."""
        with _doubts.trial():
            return self._at(values, cases, samples)

    def _at(self, values: dict[str, Floats], cases: Any, samples: int) -> Floats:
        arguments = values | {k: v[cases].copy() for k, v in self._sweeps.items()}
        shape = (self.cases if isinstance(cases, slice) else len(cases), samples)
        if self._flat:
            flat = {name: _flattened(values, shape) for name, values in arguments.items()}
            output = self._output(flat, (1, shape[0] * samples)).reshape(shape)
        else:
            output = self._output(arguments, shape)
        if np.isnan(output.min()):
            at = tuple(np.argwhere(np.isnan(output))[0])
            where = ", ".join(f"{k} = {np.broadcast_to(v, shape)[at]}" for k, v in arguments.items())
            raise ValueError(f"the model returned NaN at {where or 'its fixed inputs'}")
        return output

    def __call__(self, u: Floats, cases: Any = slice(None)) -> Floats:
        """The model's output at u, of shape (cases, samples)."""
        try:
            return self.given(self.values(u, cases), cases, u.shape[-1])
        except SlipInModel:
            raise
        except ValueError as error:
            named = [name for name in self.names if re.search(rf"\b{re.escape(name)} = ", str(error))]
            raise ValueError(
                f"{error}. A random input ({', '.join(named or self.names)}) has drawn a value outside the "
                "model's range. Give it a distribution that cannot: LogNormal where the range is all above "
                "zero, and otherwise Beta, or Normal(..., clip=(low, high)), with both ends inside the range"
            ) from error

    def outputs(self, u: Floats, case: int) -> Floats:
        """One case's outputs for a whole sample u, evaluated batch by batch."""
        starts = range(0, u.shape[-1], BATCH)
        return np.concatenate([self(u[..., i : i + BATCH], [case])[0] for i in starts])


def squash(output: Values, threshold: Values) -> Values:
    """A finite margin with the sign of output − threshold, for root finders.

    Lives span decades and may be infinite; on this scale, logarithmic far from zero, they are tame.
    """
    scale = np.where(threshold == 0, 1.0, np.abs(threshold) / 4)
    output = np.minimum(np.maximum(output, -1e100), 1e100)
    return np.where(threshold == 0, output, np.arcsinh(output / scale) - np.arcsinh(threshold / scale))


def _flattened(values: Floats, shape: tuple[int, int]) -> Floats:
    return values.ravel() if values.shape == shape else np.broadcast_to(values, shape).flatten()


def _broadcast(shapes: dict[str, tuple[int, ...]]) -> tuple[int, ...]:
    listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        raise ValueError(
            f"shapes do not broadcast: {listed}; for a grid, add an axis with [:, None]"
        ) from None
    if 0 in shape:
        raise ValueError(f"an empty array leaves nothing to compute: {listed}")
    return shape
