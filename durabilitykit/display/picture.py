"""An explorer's picture: a true figure at rest, and a quick sketch on its axes while a control moves.

Axes, ticks and labels take most of a figure's time. So a move keeps their pixels unless their words or
limits have changed, and draws the new curves on top. The layout and any styling wait for the next rest.
"""

import io
from collections.abc import Callable
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from . import curves
from .figures import add_legend, add_panels, legend_entries, size_inches


def _key(handle: Any) -> list[str]:
    """What tells a legend's entries apart. A set of bars is a tuple of artists."""
    artist = handle[0] if isinstance(handle, tuple) and handle else handle
    getters = ("get_color", "get_facecolor", "get_linestyle", "get_marker")
    return [str(getattr(artist, name)()) for name in getters if hasattr(artist, name)]


class _Panel:
    """Axes, and how they were when empty. Emptying them is far quicker than making new ones."""

    def __init__(self, ax: Axes) -> None:
        self.ax, self._parts = ax, set(ax.get_children())
        titles = [part for part in self._parts if isinstance(part, Text)]
        self._texts = {text: text.get_text() for text in (*titles, ax.xaxis.label, ax.yaxis.label)}
        self._x = ax.get_xlim(), ax.get_autoscalex_on()
        self._y = ax.get_ylim(), ax.get_autoscaley_on()
        self._scales = ax.get_xscale(), ax.get_yscale()
        self._ticks = {a: (a.get_major_locator(), a.get_major_formatter()) for a in (ax.xaxis, ax.yaxis)}
        self._y_shown: tuple[float, float] | None = None

    def drawn(self) -> list[Artist]:
        return [part for part in self.ax.get_children() if part not in self._parts]

    def can_be_restored(self) -> bool:
        """Not after an inset, another scale, dates or categories."""
        ax = self.ax
        has_units = ax.xaxis.have_units() or ax.yaxis.have_units()
        return not (ax.child_axes or has_units) and (ax.get_xscale(), ax.get_yscale()) == self._scales

    def restore(self) -> None:
        ax = self.ax
        for artist in self.drawn():
            artist.remove()
        ax.containers.clear()
        ax.relim()
        ax.set_prop_cycle(None)
        ax.set_xlim(self._x[0], auto=self._x[1])
        ax.set_ylim(self._y[0], auto=self._y[1])
        for text, words in self._texts.items():
            text.set_text(words)
        for axis, (locator, formatter) in self._ticks.items():
            axis.set_major_locator(locator)
            axis.set_major_formatter(formatter)

    def make_room(self) -> None:
        """Widen the settings' y-axis for its data, until the next rest. Limits that `draw` has set stay."""
        ax, (limits, is_free) = self.ax, self._y
        ax.autoscale_view()  # for pinned curves, on axes that have no limits
        if not is_free and sorted(ax.get_ylim()) == sorted(limits):
            self._y_shown = self._y_shown or curves.widened(ax.yaxis)
            ax.set_ybound(*self._y_shown)
        ax.set_autoscale_on(False)

    def frame(self) -> list[Any]:
        """What the axes say now: their texts, limits and ticks."""
        said: list[Any] = [text.get_text() for text in self._texts]
        for axis in self._ticks:
            places = list(axis.get_majorticklocs())
            said += [list(axis.get_view_interval()), places, axis.get_major_formatter().format_ticks(places)]
        return said


class Picture:
    """Panels made from `settings`, and whatever `draw(*axes, **values)` puts in them."""

    def __init__(self, draw: Callable[..., Any], settings: tuple[dict[str, Any], ...]) -> None:
        self.draw, self.settings = draw, settings
        self.caption = ""
        self.pinned: list[curves.Curve] = []
        # Like any figure, it keeps the look of the moment when it was made.
        self._look: Any = {key: mpl.rcParams[key] for key in mpl.rcParams if key != "backend"}
        self.size_pixels = [int(mpl.rcParams["figure.dpi"] * inches) for inches in size_inches(len(settings))]
        self.release()

    def release(self) -> None:
        """Drop the figure and its pixels. The next picture starts afresh."""
        self.figure = Figure(figsize=size_inches(len(self.settings)))
        self._canvas = FigureCanvasAgg(self.figure)
        self.axes: list[Axes] = []
        self._panels: list[_Panel] = []
        self._legend: Any = None
        self._entries: list[Any] = []
        self._legend_pixels: Any = None
        self._background: Any = None
        self._frames: Any = None

    def at_rest(self, values: dict[str, Any]) -> bytes:
        """A new figure, as a PNG with twice the pixels for a high-density screen."""
        with mpl.rc_context(self._look):
            self._start_afresh(values)
            self.figure.set_dpi(2 * mpl.rcParams["figure.dpi"])
            self._canvas.draw()
            png = self._png()
            self.figure.set_dpi(mpl.rcParams["figure.dpi"])
            if self._is_plain():  # so that the next move is quick too
                self._draw_background()
        return png

    def in_motion(self, values: dict[str, Any]) -> bytes:
        """The kept axes with new curves, as a PNG."""
        with mpl.rc_context(self._look):
            if self.axes and self._is_plain():
                for panel in self._panels:
                    panel.restore()
                self._fill(values)
            if self.axes and self._is_plain():  # still, with what these values have drawn
                self._draw_on_background()
            else:
                self._start_afresh(values)
                self._canvas.draw()
            return self._png()

    def _start_afresh(self, values: dict[str, Any]) -> None:
        self.release()
        self.axes = add_panels(self.figure, self.settings)
        self._panels = [_Panel(ax) for ax in self.axes]
        self._fill(values)

    def _is_plain(self) -> bool:
        """Whether `draw` has kept inside its panels, with no colour bar, twin or title for the figure."""
        ours = {self.figure.patch, self._legend, *self.axes}
        return set(self.figure.get_children()) <= ours and all(p.can_be_restored() for p in self._panels)

    def _fill(self, values: dict[str, Any]) -> None:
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
        curves.draw_pinned(self.figure.axes, self.pinned)
        for panel in self._panels:
            panel.make_room()
        entries = [(label, _key(handle)) for label, handle in legend_entries(self.figure).items()]
        if entries != self._entries:
            if self._legend:
                self._legend.remove()
            self._legend, self._entries, self._legend_pixels = add_legend(self.figure), entries, None

    def _drawn(self) -> list[Artist]:
        return [artist for panel in self._panels for artist in panel.drawn() if artist.get_visible()]

    def _draw_background(self) -> None:
        self.figure.set_layout_engine("none")
        drawn = self._drawn() + self.figure.legends
        plt.setp(drawn, visible=False)
        self._canvas.draw()
        plt.setp(drawn, visible=True)
        self._background = self._canvas.copy_from_bbox(self.figure.bbox)
        self._frames, self._legend_pixels = [panel.frame() for panel in self._panels], None
        self._draw_legend()

    def _draw_legend(self) -> None:
        if self._legend_pixels is not None:
            self._canvas.restore_region(self._legend_pixels)
        elif self._legend:
            self.figure.draw_artist(self._legend)
            self._legend_pixels = self._canvas.copy_from_bbox(self._legend.get_window_extent().padded(2))

    def _draw_on_background(self) -> None:
        if [panel.frame() for panel in self._panels] != self._frames:
            self._draw_background()
        self._canvas.restore_region(self._background)
        self._draw_legend()
        for artist in sorted(self._drawn(), key=lambda artist: artist.zorder):
            self.figure.draw_artist(artist)

    def _png(self) -> bytes:
        png, pixels = io.BytesIO(), np.asarray(self._canvas.buffer_rgba())
        plt.imsave(png, pixels, format="png", origin="upper", pil_kwargs={"compress_level": 1})
        return png.getvalue()
