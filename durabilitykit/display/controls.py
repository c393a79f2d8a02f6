"""The two kinds of control that an explorer offers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets
import numpy as np


def _decimals(number: float) -> int:
    return len(np.format_float_positional(number, precision=6, fractional=False, trim="-").partition(".")[2])


@dataclass(frozen=True)
class Slider:
    """A number from `low` to `high`. Put its unit in `label`.

    label: its name, with its unit.
    value: where it starts, in that unit.
    low: its left end.
    high: its right end.
    step: the distance between its stops.
    """

    label: str
    value: float
    low: float
    high: float
    step: float = 1

    def __post_init__(self) -> None:
        if not (self.low <= self.value <= self.high and self.step > 0):
            raise ValueError(f"{self} needs low <= value <= high, and a positive step")

    def _widget(self) -> Any:
        decimals = max(_decimals(float(number)) for number in (self.step, self.low, self.value))
        largest = max(abs(self.low), abs(self.high))
        if 0 < largest < 1e-3:  # a diffusivity reads as 5.30e-12
            readout = f".{max(decimals + int(np.floor(np.log10(largest))), 0)}e"
        else:
            readout = f".{decimals}f"
        return widgets.FloatSlider(
            self.value, min=self.low, max=self.high, step=self.step, readout_format=readout
        )


@dataclass(frozen=True)
class Choice:
    """One of `options`; the first unless `value` says otherwise.

    label: its name.
    options: a list of values, or a dict of them by the name to show.
    value: the option that it starts on.
    """

    label: str
    options: Iterable[Any]
    value: Any = None

    def __post_init__(self) -> None:
        if isinstance(self.options, Iterator):  # it could be read only once
            object.__setattr__(self, "options", list(self.options))

    def _widget(self) -> Any:
        options = list(self.options)
        if not options or not (self.value is None or self.value in options):
            raise ValueError(f"{self} needs options, with its value among them")
        return widgets.Dropdown(options=options, value=options[0] if self.value is None else self.value)


def as_text(value: Any) -> str:
    """A control's value, for a reader."""
    return f"{value:g}" if isinstance(value, float) else str(value)
