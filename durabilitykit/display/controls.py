"""The two kinds of control that an explorer offers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

_MOST_STOPS = 10_000


def _decimals(number: float) -> int:
    return len(np.format_float_positional(number, precision=6, fractional=False, trim="-").partition(".")[2])


def _usual_step(value: float, low: float, high: float) -> float:
    are_whole = all(float(number).is_integer() for number in (value, low, high))
    if are_whole or not high > low:
        return 1
    return min(1, float(f"1e{np.floor(np.log10((high - low) / 20) + 1e-9):.0f}"))


class _ListedSlider(widgets.FloatSlider):
    """A FloatSlider in Python. The browser gets a list of stops, and sends back a place in it."""

    _model_name = traitlets.Unicode("SelectionSliderModel").tag(sync=True)
    _view_name = traitlets.Unicode("SelectionSliderView").tag(sync=True)
    _options_labels = traitlets.List(traitlets.Unicode()).tag(sync=True)
    index = traitlets.Int().tag(sync=True)

    def __init__(self, value: float, **options: Any) -> None:
        self._stops: list[float] = []
        super().__init__(value, **options)
        steps = (self.max - self.min) / self.step
        stride = self.step * max(1, np.ceil(steps / _MOST_STOPS))
        grid = self.min + stride * np.arange((self.max - self.min) / stride - 1e-6)
        self._stops = [*(float(f"{stop:.12g}") for stop in grid), self.max]
        self._show_value()
        self.observe(self._show_value, names="value")
        self.observe(self._take_stop, names="index")

    def _show_value(self, change: Any = None) -> None:
        """A value between the stops becomes one."""
        others = [stop for stop in self._stops if abs(stop - self.value) > 1e-6 * self.step]
        self._stops = sorted([*others, self.value])
        with self.hold_sync():
            self._options_labels = [f"{stop:{self.readout_format}}" for stop in self._stops]
            self.index = self._stops.index(self.value)

    def _take_stop(self, change: Any) -> None:
        self.value = self._stops[self.index]


@dataclass(frozen=True)
class Slider:
    """A number from `low` to `high`. Put its unit in `label`.

    label: its name, with its unit.
    value: where it starts, in that unit.
    low: its left end.
    high: its right end.
    step: the distance between its stops. By default 1 between whole numbers; otherwise the power of ten,
        up to 1, that gives twenty stops or more. The starting value is a stop in any case.
    """

    label: str
    value: float
    low: float
    high: float
    step: float = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        if self.step is None:
            object.__setattr__(self, "step", _usual_step(self.value, self.low, self.high))
        if not (self.low <= self.value <= self.high and self.step > 0):
            raise ValueError(f"{self} needs low <= value <= high, and a positive step")

    @property
    def _start(self) -> float:
        return float(self.value)

    def _widget(self) -> Any:
        decimals = max(_decimals(float(number)) for number in (self.step, self.low, self.value))
        largest = max(abs(self.low), abs(self.high))
        if 0 < largest < 1e-3:  # a diffusivity reads as 5.30e-12
            readout = f".{max(decimals + int(np.floor(np.log10(largest))), 0)}e"
        else:
            readout = f".{decimals}f"
        steps = (self.value - self.low) / self.step
        # The browser's slider snaps to its steps from the low end, and rounds to seven decimals.
        is_exact = abs(steps - round(steps)) < 1e-6 and decimals < 7
        kind = widgets.FloatSlider if is_exact else _ListedSlider
        return kind(self.value, min=self.low, max=self.high, step=self.step, readout_format=readout)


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

    @property
    def _start(self) -> Any:
        options = list(self.options)
        if not options or not (self.value is None or self.value in options):
            raise ValueError(f"{self} needs options, with its value among them")
        return options[0] if self.value is None else self.value

    def _widget(self) -> Any:
        return widgets.Dropdown(options=list(self.options), value=self._start)


def as_text(value: Any) -> str:
    """A control's value, for a reader."""
    return f"{value:g}" if isinstance(value, float) else str(value)
