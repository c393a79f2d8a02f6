"""A panel that is used again at the next move, since new axes cost more than all the rest of a move.

`Panel.clear` puts back what an explorer commonly changes: curves, limits, ticks and texts. `Panel.state`
sees any other change, whatever made it, and such a panel is not used again.
"""

import copy
from collections.abc import Iterator
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from .figures import STYLE

# Attributes that `clear` puts back, or that are matplotlib's own bookkeeping. If matplotlib renames one,
# explorers get slower, but not wrong.
_PUT_BACK = {"_text", "_parse_math", "isDefault_label", "_autoscale_on", "ignore_existing_data_limits"}
_PUT_BACK |= {"_stale", "_stale_viewlims"}
_PLAIN = frozenset({str, bool, int, float, tuple, type(None)})


def _value(value: Any) -> Any:
    """Something that compares equal for as long as the value stays as it is."""
    if type(value) in _PLAIN or isinstance(value, float):
        return value
    if isinstance(value, FontProperties):
        return hash(value)
    return repr(value) if type(value) is dict else type(value)


def _attributes(artist: Artist) -> dict[str, Any]:
    return {name: _value(value) for name, value in vars(artist).items() if name not in _PUT_BACK}


def _tick_look(label: Text) -> tuple[Any, ...]:
    placing = label.get_rotation(), label.get_horizontalalignment(), label.get_verticalalignment()
    return *placing, str(label.get_color()), hash(label.get_fontproperties()), label.get_visible()


class Panel:
    """Axes, and how they were before anything was drawn."""

    def __init__(self, ax: Axes) -> None:
        self.ax = ax
        self.axes = ax.xaxis, ax.yaxis
        self.titles = [part for part in ax.get_children() if isinstance(part, Text)]
        self._furniture = set(ax.get_children())
        self._texts = {text: text.get_text() for text in (*self.titles, ax.xaxis.label, ax.yaxis.label)}
        self._limits = ax.get_xlim(), ax.get_ylim()
        self._is_automatic = ax.get_autoscalex_on(), ax.get_autoscaley_on()
        self._tickers = [(axis.major, axis.minor) for axis in self.axes]

    def added(self) -> list[Artist]:
        return [part for part in self.ax.get_children() if part not in self._furniture]

    def clear(self) -> None:
        ax = self.ax
        for artist in self.added():
            artist.remove()
        for text, words in self._texts.items():
            text.set_text(words)
            text.set_parse_math(True)
        ax.containers.clear()
        ax.dataLim = Bbox.null()
        ax.ignore_existing_data_limits = True
        ax.set_prop_cycle(STYLE["axes.prop_cycle"])
        ax.set_xlim(self._limits[0], auto=self._is_automatic[0])
        ax.set_ylim(self._limits[1], auto=self._is_automatic[1])
        for axis, tickers in zip(self.axes, self._tickers, strict=True):
            axis.major, axis.minor = map(_copy_of_ticker, tickers)
            axis.isDefault_label = not axis.get_label_text()

    def state(self) -> Iterator[Any]:
        """All that decides the panel's look, and that `clear` does not put back."""
        yield from map(_attributes, (self.ax, *self._furniture, *self._texts))
        for axis in self.axes:
            yield {_tick_look(tick.label1) for tick in axis.majorTicks}
            yield {(str(tick.gridline.get_color()), tick.gridline.get_visible()) for tick in axis.majorTicks}


def _copy_of_ticker(ticker: Any) -> Any:
    own = copy.copy(ticker)
    own.locator, own.formatter = copy.copy(ticker.locator), copy.copy(ticker.formatter)
    return own
