"""Input checks shared by the models: refuse, never repair."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Values = Any  # a float for scalar inputs, otherwise an array of their broadcast shape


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
    """`value` as floats, all finite and in [low, high]; `above` leaves `low` out, `endless` lets inf in."""
    try:
        if value is None:
            raise TypeError
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        random = any(hasattr(value, name) for name in ("_from_standard", "ppf", "icdf"))
        advice = "; a random variable needs a reliability method, such as monte_carlo" if random else ""
        raise ValueError(f"{name} = {value!r} is not a number or an array of numbers{advice}") from None
    if array.size == 0:
        return array
    # Two reductions instead of masks: this runs on every batch of a simulation.
    for end in (float(array),) if array.ndim == 0 else (array.min(), array.max()):
        if not (low <= end <= high and (endless or abs(end) < np.inf)) or (above and end == low):
            left, right = "(" if above or low == -np.inf else "[", ")" if high == np.inf else "]"
            span = f"{left}{low:g}, {high:g}{right} {unit}".strip()
            raise ValueError(f"{name} = {end:g} is outside the range {span}" + (f"; {hint}" if hint else ""))
    return array


def refuse_slip(name: str, array: Floats, low: float, high: float, advice: str) -> Floats:
    """Refuse values that all lie where only a wrong unit would put them."""
    if array.size and low <= array.flat[0] <= high and low <= array.min() and array.max() <= high:
        raise ValueError(f"{name} = {array.flat[0]:g} {advice}")
    return array


def cover(value: ArrayLike | None, name: str = "cover_mm") -> Floats:
    array = within(name, value, 0, 5000, "mm")
    return refuse_slip(name, array, 0.005, 0.2, "looks like metres; give millimetres, in [0, 5000]")


def humidity(value: ArrayLike) -> Floats:
    name = "humidity_percent"
    array = within(name, value, 0, 100, "%")
    return refuse_slip(name, array, 0.01, 1, "looks like a fraction; give per cent, in [0, 100]")


def temperature(value: ArrayLike) -> Floats:
    return within("temperature_c", value, -60, 100, "°C", hint="give degrees Celsius, not kelvin")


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
