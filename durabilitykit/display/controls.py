"""The two kinds of control that an explorer offers."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

_MOST_STOPS = 10_000


def _usual_step(value: float, low: float, high: float) -> float:
    are_whole = all(float(number).is_integer() for number in (value, low, high))
    if are_whole or not high > low:
        return 1
    return min(1, float(f"1e{np.floor(np.log10((high - low) / 20) + 1e-9):.0f}"))


class _Track(widgets.FloatSlider):
    """A FloatSlider in Python. The browser gets a list of stops, and sends back a place in it.

    The browser's own FloatSlider would move any value to its grid, and cannot step by under 1e-7.
    """

    _model_name = traitlets.Unicode("SelectionSliderModel").tag(sync=True)
    _view_name = traitlets.Unicode("SelectionSliderView").tag(sync=True)
    _options_labels: Any = traitlets.List().tag(sync=True)
    index = traitlets.Int().tag(sync=True)

    def __init__(self, slider: "Slider") -> None:
        self._slider = slider
        # Its own readout can be typed into, to no effect. So the number stands in a box beside it.
        super().__init__(min=slider.low, max=slider.high, step=slider.step, readout=False)
        self.value = slider.value
        self._lay_stops()
        self.observe(self._lay_stops, names=["min", "max", "step"])
        self.observe(self._show_value, names="value")
        self.observe(self._take_stop, names="index")

    @traitlets.validate("value")
    def _validate_value(self, proposal: Any) -> float:
        return self._slider._handed(min(max(proposal.value, self.min), self.max))

    def _lay_stops(self, change: Any = None) -> None:
        span = self.max - self.min
        stride = self.step * max(1, np.ceil(span / self.step / _MOST_STOPS))
        grid = self.min + stride * np.arange(span / stride - 1e-6)
        self._stops = [*(float(f"{stop:.12g}") for stop in grid), self.max]
        self._show_value()

    def _show_value(self, change: Any = None) -> None:
        """A value between the stops becomes one."""
        value, near = self.value, 1e-6 * self.step
        self._stops = sorted([value, *(stop for stop in self._stops if abs(stop - value) > near)])
        with self.hold_sync():
            self._options_labels = [f"{stop:g}" for stop in self._stops]
            self.index = self._stops.index(value)

    def _take_stop(self, change: Any) -> None:
        self.value = self._stops[self.index]


@dataclass(frozen=True)
class Slider:
    """A number from `low` to `high`, to slide or to type. Put its unit in `label`.

    Where all its numbers are given as `int`, so is each whole value that it hands on.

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

    def _handed(self, value: float) -> float:
        counts = all(isinstance(number, Integral) for number in (self.value, self.low, self.high, self.step))
        return int(value) if counts and value == int(value) else float(value)

    @property
    def _start(self) -> float:
        return self.value

    def _widgets(self) -> list[Any]:
        """The control, and what stands beside it."""
        track, box = _Track(self), widgets.FloatText(step=self.step, layout={"width": "90px"})
        traitlets.dlink((track, "value"), (box, "value"))

        def take(change: Any) -> None:
            try:
                track.value = box.value
            finally:  # a number beyond an end shows as that end, also if the drawing fails
                box.value = track.value

        box.observe(take, names="value")
        return [track, box]


@dataclass(frozen=True)
class Choice:
    """One of `options`; the first unless `value` says otherwise.

    label: its name.
    options: a list of values; or of (name, value) pairs, such as a dict's `items()`, of which the menu shows
        the name and hands on the value. Of a bare dict, `sweep` hands on the value, and `explore` the name.
    value: the option that it starts on, by its name if it has one.
    """

    label: str
    options: Iterable[Any]
    value: Any = None

    def __post_init__(self) -> None:
        if isinstance(self.options, Iterator):  # it could be read only once
            object.__setattr__(self, "options", list(self.options))

    @property
    def _by_name(self) -> Mapping[Any, Any]:
        """The value behind each name; empty for a plain list."""
        if isinstance(self.options, Mapping):
            return self.options
        pairs = list(self.options)
        if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
            return {}
        if len(dict(pairs)) < len(pairs):
            raise ValueError(f"{self} has (name, value) pairs, so each name must stand once")
        return dict(pairs)

    def _handed(self, entry: Any) -> Any:
        """What `draw` gets. That of a bare dict looks the name up itself."""
        return self._by_name[entry] if self._by_name and not isinstance(self.options, Mapping) else entry

    @property
    def _entries(self) -> list[Any]:
        """What the menu shows."""
        return list(self._by_name or self.options)

    @property
    def _start(self) -> Any:
        for entry in self._entries:
            if self.value is None or self.value == entry:
                return entry
        for name, value in self._by_name.items():
            if value == self.value:
                return name
        raise ValueError(f"{self} needs options, with its value among them")

    def _widgets(self) -> list[Any]:
        entries, start = self._entries, self._start
        # A Dropdown would take tuples for pairs of its own.
        options = [(str(entry), entry) for entry in entries] if isinstance(entries[0], tuple) else entries
        menu = widgets.Dropdown(options=options, index=entries.index(start))

        def keep_none(change: Any) -> None:
            """A Dropdown takes the value None for no choice at all."""
            if menu.value is None and None in entries:
                menu.index = entries.index(None)

        menu.observe(keep_none, names="index")
        return [menu]


def refuse_fixed_values(controls: Mapping[str, Any]) -> None:
    for name, control in controls.items():
        if not isinstance(control, Slider | Choice):
            raise ValueError(f"{name} = {control!r} must be a Slider or a Choice, not a fixed value")


def as_text(value: Any) -> str:
    """A control's value, for a reader."""
    return f"{value:g}" if isinstance(value, float) else str(value)
