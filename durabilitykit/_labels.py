"""Arrays pair by place. Where pandas labels show that the places are mixed up, they are refused."""

import functools
import inspect
import itertools
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def holds_numbers(value: Any) -> bool:
    """Whether this is a Series, and not one of names."""
    return isinstance(value, pd.Series) and pd.api.types.infer_dtype(value) not in ("string", "categorical")


def is_by_year(value: Any) -> bool:
    """Whether this is a Series of numbers by calendar year: one input, such as a pathway of CO₂."""
    return holds_numbers(value) and pd.api.types.is_numeric_dtype(value.index) and value.index.min() >= 1000


def as_array(values: Any) -> np.ndarray:
    """An array in which each dict, and each Series by calendar year, is one element."""
    if isinstance(values, list | tuple) and any(is_by_year(each) for each in values):
        return np.fromiter(values, dtype=object)
    return np.asarray(values)


def only_labelled(given: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in given.items() if isinstance(value, pd.Series | pd.DataFrame)}


def refuse_other_orders(given: Mapping[str, Any]) -> None:
    """Refuse two Series or frames with the same labels in different orders, along axes that NumPy pairs."""
    for (first, a), (second, b) in itertools.combinations(only_labelled(given).items(), 2):
        for ours, theirs in zip(a.axes[::-1], b.axes[::-1], strict=False):
            if not ours.equals(theirs) and Counter(ours) == Counter(theirs):
                place = np.flatnonzero(ours.to_numpy(object) != theirs.to_numpy(object))[0]
                raise ValueError(
                    f"{first} and {second} have the same labels in different orders, so {ours[place]} would "
                    f"be paired with {theirs[place]}. Put them in one order, as with .sort_index() on both; "
                    "or give .to_numpy(), if pairing by place is meant"
                )


def by_place(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """For a function that pairs its arrays by place: check their labels first.

    Its help then shows the arguments without their types, which are the same for nearly all.
    """
    signature = inspect.signature(function)
    # A series in these arguments is read by year, in whatever order.
    pathways = set(signature.parameters) if "year" in signature.parameters else {"scenario"}

    @functools.wraps(function)
    def checked(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        given = dict(zip(signature.parameters, args, strict=False)) | kwargs
        given = {name: value for name, value in given.items() if not (name in pathways and is_by_year(value))}
        refuse_other_orders(given)
        return function(*args, **kwargs)

    plain = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    checked.__signature__ = inspect.Signature(plain)  # type: ignore[attr-defined]
    return checked
