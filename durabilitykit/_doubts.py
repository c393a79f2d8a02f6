"""Inputs that are possible, but far likelier a slip: they are used, with a warning."""

import contextlib
import inspect
import warnings
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

import numpy as np

_PACKAGE = str(Path(__file__).parent)
_IS_A_TRIAL = ContextVar("is_a_trial", default=False)


class Usual(NamedTuple):
    """The range in which real values lie, and the likely unit of values below and above it."""

    unit: str
    low: float
    below: str
    high: float = np.inf
    above: str = ""


_LENGTH = Usual("mm", 0.2, "metres")  # for every name that ends in _mm
_USUAL = {
    "activation_kj_mol": Usual("kJ/mol", 2, "eV", 200, "J/mol, or E/R in kelvin"),
    "b_e": Usual("kelvin, as E/R", 500, "kJ/mol", 2e4, "J/mol"),
    "corrosion_um_year": Usual("µm/year", 0.09, "mm/year"),
    "curing_days": Usual("days", 0.1, "years"),
    "d1_cm2_s": Usual("cm²/s", 1e-6, "m²/s", 6e-3, "mm²/s, or a multiple of 1e-4 cm²/s"),
    "diffusivity_m2_s": Usual("m²/s", 0, "", 2e-9, "cm²/s, mm²/year, or a multiple of 1e-12 m²/s"),
    "icorr": Usual("µA/cm²", 1e-3, "A/cm² or mA/cm²"),
    "inverse_resistance": Usual("(mm²/year)/(kg/m³)", 100, "1e-11 (m²/s)/(kg/m³), of which one is 315.6"),
    "kt_m2": Usual("m²", 0, "", 1e-12, "a multiple of 1e-16 m²"),
    "rate": Usual("mm in the first year", 0.05, "metres"),
    "rc65": Usual("kg·year/m⁵", 0.01, "(kg/m³)/(mm²/year)", 1e6, "kg·s/m⁵"),
    "temperature_c": Usual("°C", 0, "", 55, "degrees Fahrenheit, or kelvin"),
}


@contextlib.contextmanager
def trial() -> Iterator[None]:
    """Values that a method drew or tried are not the user's, so they raise no doubt."""
    token = _IS_A_TRIAL.set(True)
    try:
        yield
    finally:
        _IS_A_TRIAL.reset(token)


def is_a_trial() -> bool:
    return _IS_A_TRIAL.get()


def warn(message: str) -> None:
    """Warn at the line of the user's own code that led here."""
    if is_a_trial():
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def likely_unit(name: str, lowest: float, highest: float) -> str:
    """Advice for an argument whose values all lie outside its usual range; otherwise nothing."""
    usual = _LENGTH if name.endswith("_mm") else _USUAL.get(name)
    if usual and 0 < highest < usual.low:
        return f"looks like {usual.below}; give it in {usual.unit}"
    if usual and lowest > usual.high:
        return f"looks like {usual.above}; give it in {usual.unit}"
    return ""
