"""Checks of input, shared by the whole package: refuse, never repair."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _doubts

Floats = NDArray[np.float64]
Values = Any  # a float for scalar inputs, otherwise an array of their broadcast shape


def floats(name: str, value: Any) -> Floats:
    try:
        if value is None:
            raise TypeError
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        random = any(hasattr(value, name) for name in ("_from_standard", "ppf", "icdf"))
        advice = "; a random variable needs a reliability method, such as monte_carlo" if random else ""
        raise ValueError(f"{name} = {value!r} is not a number or an array of numbers{advice}") from None


def within(
    name: str,
    value: Any,
    low: float = 0.0,
    high: float = np.inf,
    unit: str = "",
    *,
    above: bool = False,
    endless: bool = False,
    hint: str = "",
) -> Floats:
    """`value` as floats, all finite and in [low, high]; `above` leaves `low` out, `endless` lets inf in.

    Values that are unusual for an argument of this name get a warning of their likely unit.
    """
    array = floats(name, value)
    if array.size == 0:
        return array
    # Only the extremes are looked at, and no mask is made: this runs on every batch of a simulation.
    extremes = (array.min(), array.max()) if array.ndim else (float(array),)
    slip = _doubts.likely_unit(name, extremes[0], extremes[-1])
    for value in extremes:
        is_excluded = (above and value == low) or (abs(value) == np.inf and not endless)
        if is_excluded or not low <= value <= high:
            left = "(" if above or low == -np.inf else "["
            right = ")" if high == np.inf else "]"
            span = f"{left}{low:g}, {high:g}{right} {unit}".strip()
            advice = [f"it {slip}" if slip else "", hint]
            raise ValueError(
                "; ".join(filter(None, [f"{name} = {value:g} is outside the range {span}", *advice]))
            )
    if slip:
        _doubts.warn(f"{name} = {extremes[-1]:g} {slip}")
    return array


def number(name: str, value: Any, *limits: Any, **options: Any) -> float:
    """One number, `within` these limits."""
    array = within(name, value, *limits, **options)
    if array.ndim:
        raise ValueError(f"{name} must be one number, not an array")
    return float(array)


def sample_count(value: float, most: float = 2**30) -> int:
    """A whole, positive number; 1e6 is accepted. The default `most` takes 8 GB for each input kept."""
    if number("samples", value, 1) % 1:
        raise ValueError(f"samples = {value!r} must be one whole number")
    if value > most:
        raise ValueError(
            f"samples = {value:.3g} would take too long or too much memory; give at most {most:.3g}. "
            "For a rare failure, importance_sampling needs far fewer"
        )
    return int(value)


def some(entries: Any, between: str = ", ", most: int = 20) -> str:
    """The first few of a list, for a message."""
    more = [f"and {len(entries) - most} more"] if len(entries) > most else []
    return between.join([*map(str, entries[:most]), *more])


def refuse_slip(name: str, array: Floats, low: float, high: float, advice: str) -> Floats:
    """Refuse values that all lie where only a wrong unit would put them."""
    if not array.size or _doubts.is_a_trial():
        return array
    if low <= array.flat[0] <= high and low <= array.min() and array.max() <= high:
        raise ValueError(f"{name} = {array.flat[0]:g} {advice}")
    return array


def cover(value: ArrayLike | None, name: str = "cover_mm") -> Floats:
    array = refuse_slip(
        name, floats(name, value), 0.005, 0.2, "looks like metres; give millimetres, in [0, 5000]"
    )
    return within(name, array, 0, 5000, "mm")


def humidity(value: ArrayLike) -> Floats:
    name = "humidity_percent"
    array = within(name, value, 0, 100, "%")
    return refuse_slip(name, array, 0.01, 1, "looks like a fraction; give per cent, in [0, 100]")


def temperature(value: ArrayLike) -> Floats:
    return within("temperature_c", value, -60, 100, "°C")


def diffusivity(value: ArrayLike | None) -> Floats:
    return within("diffusivity_m2_s", value, 0, 1e-8, "m²/s", hint="a typical value is 5e-12")


def ageing_law(
    diffusivity_m2_s: ArrayLike, ageing: ArrayLike, reference_age_years: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """D0, n and t0 of D = D0 (t0/t)^n."""
    return (
        diffusivity(diffusivity_m2_s),
        within("ageing", ageing, 0, 1),
        within("reference_age_years", reference_age_years, unit="years", above=True),
    )


def _spelling(text: object) -> str:
    return re.sub(r"[\s_]", "", str(text)).upper().replace(",", ".").removesuffix(".0")


def choice(name: str, value: object, known: Any) -> str:
    """The member of `known` that `value` names, whatever its case, spaces or decimal mark."""
    if isinstance(value, str) and value in known:
        return value
    for key in known:
        if _spelling(key) == _spelling(value):
            return str(key)
    shown = str(value) if isinstance(value, str) else value
    raise ValueError(f"{name} = {shown!r} is unknown; choose from {', '.join(known)}")


def lookup(name: str, value: Any, table: Mapping[str, float]) -> Values:
    """The table's number for a class name, or for each name of an array."""
    if isinstance(value, str):
        return table[choice(name, value, table)]
    return np.vectorize(lambda key: table[choice(name, key, table)], otypes=[float])(value)
