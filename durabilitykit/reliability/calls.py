"""One call of a user's model, with the slips that show in that call alone."""

import copy
import inspect
import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Floats

Model = Callable[..., Any]
ELEMENT_WISE = (
    "Each input is an array of samples, and the model must treat them one by one: write (a + b) / 2 for "
    "np.mean([a, b]), np.maximum(a, b) for max(a, b) or np.max([a, b]), np.minimum(a, b) for min, "
    "np.where(a > b, x, y) for if and else, np.sqrt for math.sqrt, and a = a * b for a *= b"
)
_WRITTEN_FOR_ONE_NUMBER = re.compile(
    "truth value of an array|arrays? can be converted to|inhomogeneous shape|non-broadcastable output"
    "|doesn't define __round__|unhashable type: 'numpy|with a sequence|Cannot cast ufunc"
)
_CHANGEABLE = (np.ndarray, pd.Series, dict, set)


class SlipInModel(ValueError):
    """A fault of the model's code, which no other draw of its inputs would avoid."""


def takes(model: Model, name: str) -> bool:
    """Whether the model has this argument, or takes any."""
    parameters = inspect.signature(model).parameters
    return name in parameters or any(p.kind is p.VAR_KEYWORD for p in parameters.values())


def call(model: Model, fixed: dict[str, Any], varying: dict[str, Any]) -> np.ndarray:
    # Copies, since `cover -= 5` in a model would change the caller's own.
    fixed = {k: copy.copy(v) if isinstance(v, _CHANGEABLE) else v for k, v in fixed.items()}
    try:
        with np.errstate(invalid="ignore"):  # a NaN is reported later, with its inputs
            returned = model(**fixed, **varying)
    except (TypeError, ValueError) as error:
        if _WRITTEN_FOR_ONE_NUMBER.search(str(error)):
            cause = str(error).split(". ")[0]
            raise SlipInModel(f"the model cannot take arrays ({cause}). {ELEMENT_WISE}") from error
        raise
    if returned is None:
        raise SlipInModel("the model returned None; it must return a number for each sample")
    return np.asarray(returned)


def refuse_true_and_false(output: np.ndarray) -> None:
    if output.dtype == bool:
        raise SlipInModel(
            "the model returned True and False. Return a life, or a margin that is 0 or less on failure: "
            "cover - depth, not depth > cover"
        )


def one_per_sample(output: np.ndarray, shape: tuple[int, int], is_random: bool) -> Floats:
    """A model's output as floats of the shape (cases, samples)."""
    cases, samples = shape
    length = output.shape[-1] if output.ndim else 1
    if is_random and length == 1 and samples > 1:
        raise SlipInModel(f"the model returned one number for all samples. {ELEMENT_WISE}")
    if output.ndim > 2 or length not in (1, samples):
        raise SlipInModel(
            f"the model returned shape {output.shape}, not one value per sample; "
            f"pass an array to be swept as one of the inputs. {ELEMENT_WISE}"
        )
    output = np.asarray(output, dtype=float)
    return output.reshape(shape) if output.size == cases * samples else np.broadcast_to(output, shape)
