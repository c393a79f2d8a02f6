"""A figure that can be redrawn within a slider's move.

Axes, ticks and labels take most of a figure's time. Each such part is kept as a layer of pixels, and
drawn again only when something that it shows has changed. A move draws the curves on top. The picture
never depends on the moves before it.
"""

import io
import struct
import zlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text

from . import curves, layout
from .figures import STYLE, add_legend, add_panels, fix_layout, legend_entries, size_inches
from .reuse import Panel

Layer = tuple[Any, Sequence[Artist]]  # all that decides how some artists look, and those artists


def _png(rgba: np.ndarray) -> bytes:
    """Pixels as a PNG without row filters, which Pillow cannot turn off and which cost most of its time."""

    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    height, width, _ = rgba.shape
    rows = np.pad(rgba.reshape(height, -1), ((0, 0), (1, 0)))  # each row starts with its filter: none
    header = chunk(b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0))  # 8 bits, RGBA
    pixels = chunk(b"IDAT" + zlib.compress(rows.data, 1))
    return b"\x89PNG\r\n\x1a\n" + header + pixels + chunk(b"IEND")


def _look(handle: Any) -> list[str]:
    """What a legend shows of a line, a patch or a set of bars."""
    artist = handle[0] if isinstance(handle, tuple) and handle else handle
    getters = ["get_color", "get_facecolor", "get_linestyle", "get_marker", "get_linewidth", "get_alpha"]
    getters += ["get_edgecolor", "get_markersize", "get_markerfacecolor", "get_markeredgecolor", "get_hatch"]
    if isinstance(artist, PathCollection):
        getters += ["get_sizes", "get_paths"]
    return [str(getattr(artist, name)()) for name in getters if hasattr(artist, name)]


def _words(text: Text) -> tuple[str, bool]:
    return text.get_text(), text.get_parse_math()


class Picture:
    """Panels made from `settings`, and whatever `draw(*axes, **values)` puts in them."""

    def __init__(self, draw: Callable[..., Any], settings: tuple[dict[str, Any], ...]) -> None:
        self.draw, self.settings = draw, settings
        self.caption = ""
        self.pinned: list[curves.Curve] = []
        with mpl.rc_context(STYLE):
            self._start_afresh()
            if engine := self.figure.get_layout_engine():
                engine.execute(self.figure)
            self._empty = [(ax.get_position(original=True), layout.margins(ax)) for ax in self.axes]

    def _start_afresh(self) -> None:
        count = len(self.settings)
        self.figure = Figure(figsize=size_inches(count, count), layout="constrained")
        self.canvas = FigureCanvasAgg(self.figure)
        self.axes = add_panels(self.figure, self.settings, count)
        self._panels = [Panel(ax) for ax in self.axes]
        self._legend: Legend | None = None
        self._legend_key: Any = None
        self._legend_points = 0.0
        self._legend_pixels: Any = None
        self._kept: list[tuple[Any, Any]] = []  # each layer's key, and the pixels up to that layer
        self._is_reusable = True

    def png(self, values: dict[str, Any]) -> bytes:
        with mpl.rc_context(STYLE):
            if not self._is_reusable:
                self._start_afresh()
            self._is_reusable = False  # in case `draw` fails half way
            for panel, (box, _) in zip(self._panels, self._empty, strict=True):
                panel.clear()
                layout.set_position(panel.ax, box)
            before = self._state()
            self._call_draw(values)
            is_plain = self._state() == before
            curves.draw_pinned(self.figure.axes, self.pinned)
            self._make_room_for_data()
            self._update_legend()
            if is_plain and not self._has_text_outside():
                layout.place(self.axes, self._empty, self._legend_points)
                self._draw_layers()
                self._draw_legend()
                added = [artist for panel in self._panels for artist in panel.added()]
                for artist in sorted(added, key=lambda artist: artist.zorder):
                    self.figure.draw_artist(artist)
                self._is_reusable = True
            else:  # a colour bar, a log scale, a style: matplotlib draws it all, on a figure for this move
                self.canvas.draw()
        return _png(np.asarray(self.canvas.buffer_rgba()))

    def sharp_png(self) -> bytes:
        """The last picture with twice the pixels, for a high-density screen. It is too slow for a move."""
        engine, png = self.figure.get_layout_engine(), io.BytesIO()
        fix_layout(self.figure)
        with mpl.rc_context(STYLE):
            self.figure.savefig(png, format="png", dpi=2 * self.figure.dpi, pil_kwargs={"compress_level": 1})
        self.figure.set_layout_engine(engine)
        return png.getvalue()

    def _state(self) -> list[Any]:
        """What `draw` must leave alone if the figure is to serve again."""
        figure = [self.figure.get_children(), self.figure.get_facecolor(), tuple(self.figure.bbox.size)]
        return figure + [(list(panel.ax.child_axes), *panel.state()) for panel in self._panels]

    def _has_text_outside(self) -> bool:
        """Only matplotlib's own layout makes room for that."""
        for ax in self.axes:
            for text in ax.texts:
                box = text.get_window_extent()
                if not (ax.bbox.contains(*box.min) and ax.bbox.contains(*box.max)):
                    return True
        return False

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
        self.caption = "" if isinstance(returned, Artist | list | tuple | None) else str(returned)

    def _make_room_for_data(self) -> None:
        for ax, setting in zip(self.axes, self.settings, strict=True):
            ax.set_ybound(*layout.widened(ax.yaxis))
            if "xlim" not in setting:
                ax.set_xbound(*layout.widened(ax.xaxis))
            ax.set_autoscale_on(False)

    def _update_legend(self) -> None:
        key = [(label, _look(handle)) for label, handle in legend_entries(self.figure).items()]
        if key != self._legend_key:
            if self._legend:
                self._legend.remove()
            self._legend, self._legend_key, self._legend_pixels = add_legend(self.figure), key, None
            pixels = self._legend.get_window_extent().height if self._legend else 0
            self._legend_points = 5 * np.ceil(pixels * 72 / self.figure.dpi / 5)

    def _draw_legend(self) -> None:
        """It has a strip of its own below the panels, so its pixels outlast any change to theirs."""
        if self._legend_pixels is not None:
            self.canvas.restore_region(self._legend_pixels)
        elif self._legend:
            self.figure.draw_artist(self._legend)
            self._legend_pixels = self.canvas.copy_from_bbox(self._legend.get_window_extent())

    def _layers(self) -> Iterator[Layer]:
        """From the bottom up, and with the parts that are likeliest to change last."""
        for ax in self.axes:
            ax.apply_aspect()
        shown = [ax for ax in self.axes if ax.axison]
        places = [ax.get_position().bounds for ax in self.axes]
        yield places, [self.figure.patch, *(ax.patch for ax in shown)]
        for ax in shown:
            for axis in (ax.yaxis, ax.xaxis):
                ticks = tuple(axis.get_majorticklocs()), tuple(axis.get_minorticklocs())
                minor_words = axis.get_minor_formatter().format_ticks(list(ticks[1]))
                words = layout.tick_labels(axis), minor_words, axis.get_major_formatter().get_offset()
                yield (tuple(axis.get_view_interval()), ticks, words, _words(axis.label)), [axis]
        yield None, [spine for ax in shown for spine in ax.spines.values()]
        titles = [title for panel in self._panels for title in panel.titles]
        yield list(map(_words, titles)), titles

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
