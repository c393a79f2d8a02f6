"""A figure that can be redrawn within a slider's move.

Axes, ticks and labels take most of a figure's time. Each such part is kept as a layer of pixels, and
drawn again only when something that it shows has changed. A move draws the curves on top.
"""

import struct
import zlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from . import curves
from .figures import STYLE, add_legend, add_panels, legend_entries, size_inches

Layer = tuple[Any, Sequence[Artist]]  # all that decides how some artists look, and those artists


def _png(rgba: np.ndarray) -> bytes:
    """Pixels as a PNG without row filters, which Pillow cannot turn off and which cost most of its time."""

    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    height, width, _ = rgba.shape
    rows = np.pad(rgba.reshape(height, -1), ((0, 0), (1, 0)))  # each row starts with its filter: none
    header = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        map(chunk, (header, b"IDAT" + zlib.compress(rows.data, 1), b"IEND"))
    )


def _widened(axis: Axis) -> tuple[float, float]:
    """The axis's bounds, with room for any data that have left them."""
    low, high = sorted(axis.get_view_interval())
    least, most = axis.get_data_interval()
    if axis.get_scale() == "log":
        least = axis.get_minpos()
    least, most = min(low, least), max(high, most)
    scale = axis.get_transform()
    ends = scale.transform(np.array([least, most]))
    bottom, top = scale.inverted().transform(ends + np.array([-0.2, 0.2]) * np.ptp(ends))
    return bottom if least < low else low, top if most > high else high


def _tick_labels(axis: Axis) -> list[str]:
    return axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))


def _look(handle: Any) -> list[str]:
    """What a legend shows of a line, a patch or a set of bars."""
    artist = handle[0] if isinstance(handle, tuple) and handle else handle
    getters = ("get_color", "get_facecolor", "get_linestyle", "get_marker")
    return [str(getattr(artist, name)()) for name in getters if hasattr(artist, name)]


def _lines(text: str) -> int:
    return len(text.splitlines())


class Picture:
    """Panels made from `settings`, and whatever `draw(*axes, **values)` puts in them."""

    def __init__(self, draw: Callable[..., Any], settings: tuple[dict[str, Any], ...]) -> None:
        self.draw, self.settings = draw, settings
        self.caption = ""
        self.pinned: list[curves.Curve] = []
        self.start_afresh()

    def start_afresh(self) -> None:
        count = len(self.settings)
        with mpl.rc_context(STYLE):
            self.figure = Figure(figsize=size_inches(count, count), layout="constrained")
            self.canvas = FigureCanvasAgg(self.figure)
            self.axes = add_panels(self.figure, self.settings, count)
        self._furniture = {part for ax in self.axes for part in ax.get_children()}
        self._titles = [part for ax in self.axes for part in ax.get_children() if isinstance(part, Text)]
        labels = [axis.label for ax in self.axes for axis in (ax.xaxis, ax.yaxis)]
        self._texts = {text: text.get_text() for text in self._titles + labels}
        self._legend: Legend | None = None
        self._legend_key: Any = None
        self._legend_height = 0.0
        self._room: list[float] = []
        self._kept: list[tuple[Any, Any]] = []  # each layer's key, and the pixels up to that layer

    def png(self, values: dict[str, Any]) -> bytes:
        if self._has_extras():
            self.start_afresh()
        with mpl.rc_context(STYLE):
            self._clear()
            self._call_draw(values)
            self._make_room_for_data()
            curves.draw_pinned(self.figure.axes, self.pinned)
            self._update_legend()
            if self._has_extras():
                self.canvas.draw()
            else:
                self._lay_out()
                self._draw_layers()
                for artist in sorted(self._added(), key=lambda artist: artist.zorder):
                    self.figure.draw_artist(artist)
        return _png(np.asarray(self.canvas.buffer_rgba()))

    def _has_extras(self) -> bool:
        """Whether `draw` went outside its panels, as for a colour bar: then each move takes a new figure."""
        own = {self.figure.patch, self._legend, *self.axes}
        return not own.issuperset(self.figure.get_children()) or any(ax.child_axes for ax in self.axes)

    def _added(self) -> list[Artist]:
        return [part for ax in self.axes for part in ax.get_children() if part not in self._furniture]

    def _clear(self) -> None:
        for artist in self._added():
            artist.remove()
        for text, words in self._texts.items():
            text.set_text(words)
        for ax in self.axes:
            ax.containers.clear()
            ax.dataLim = Bbox.null()
            ax.ignore_existing_data_limits = True
            ax.set_prop_cycle(STYLE["axes.prop_cycle"])

    def _call_draw(self, values: dict[str, Any]) -> None:
        before = set(plt.get_fignums())
        returned = self.draw(*self.axes, **values)
        strays = [plt.figure(number) for number in set(plt.get_fignums()) - before]
        for figure in strays:
            plt.close(figure)
        if any(figure.axes for figure in strays):
            raise ValueError(
                "draw opened a figure of its own, which cannot follow the controls; draw on the axes that "
                "it is given: ax.plot and ax.set_title, not plt.plot and plt.title"
            )
        # A lambda returns what its last plotting call made, which is no caption.
        self.caption = (
            "" if returned is None or isinstance(returned, Artist | list | tuple) else str(returned)
        )

    def _make_room_for_data(self) -> None:
        for ax, setting in zip(self.axes, self.settings, strict=True):
            ax.set_ybound(*_widened(ax.yaxis))
            if "xlim" not in setting:
                ax.set_xbound(*_widened(ax.xaxis))
            ax.set_autoscale_on(False)

    def _update_legend(self) -> None:
        key = {label: _look(handle) for label, handle in legend_entries(self.figure).items()}
        if key != self._legend_key:
            if self._legend:
                self._legend.remove()
            self._legend, self._legend_key = add_legend(self.figure), key
            self._legend_height = round(self._legend.get_window_extent().height, -1) if self._legend else 0

    def _lay_out(self) -> None:
        """Place the panels anew if the texts around them need more room than they have had."""
        room = [self._legend_height, *(_lines(text.get_text()) for text in self._texts)]
        for ax in self.axes:
            room.append(max(map(len, _tick_labels(ax.yaxis)), default=0))
            room.append(max(map(_lines, _tick_labels(ax.xaxis)), default=0))
        if not self._room or any(np.greater(room, self._room)):
            self._room = list(np.maximum(room, self._room or room))
            if engine := self.figure.get_layout_engine():
                engine.execute(self.figure)
        for ax in self.axes:
            ax.apply_aspect()

    def _layers(self) -> Iterator[Layer]:
        """From the bottom up, and with the parts that are likeliest to change last."""
        shown = [ax for ax in self.axes if ax.axison]
        places = [(ax.get_position().bounds, ax.get_facecolor()) for ax in shown]
        yield places, [self.figure.patch, *(ax.patch for ax in shown)]
        for ax in shown:
            for axis in (ax.yaxis, ax.xaxis):
                scale = axis.get_scale(), tuple(axis.get_view_interval()), tuple(axis.get_majorticklocs())
                key = scale, axis.get_label_text(), _tick_labels(axis), axis.get_tick_params()
                yield (key, axis.get_visible()), [axis]
        spines = [spine for ax in shown for spine in ax.spines.values()]
        yield [spine.get_visible() for spine in spines], spines
        yield self._legend_key, [self._legend] if self._legend else []
        yield [(title.get_text(), title.get_color()) for title in self._titles], self._titles

    def _draw_layers(self) -> None:
        layers = list(self._layers())
        same = 0
        while same < min(len(layers), len(self._kept)) and layers[same][0] == self._kept[same][0]:
            same += 1
        del self._kept[same:]
        if self._kept:
            self.canvas.restore_region(self._kept[-1][1])
        else:
            self.canvas.get_renderer().clear()
        for key, artists in layers[same:]:
            for artist in artists:
                self.figure.draw_artist(artist)
            self._kept.append((key, self.canvas.copy_from_bbox(self.figure.bbox)))
