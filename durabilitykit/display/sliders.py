"""Sliders that redraw a figure at once, and leave a picture in the saved notebook.

Drawing axes, ticks and labels takes most of a figure's time. They are drawn once and kept as
pixels; a move draws only the curves on top of them.
"""

import struct
import weakref
import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets
import matplotlib as mpl
import numpy as np
from IPython.display import Image, Pretty, display
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from .figures import STYLE, add_legend, add_panels, size_inches

_OPEN: weakref.WeakSet["_Explorer"] = weakref.WeakSet()  # for the tests and the benchmark


@dataclass(frozen=True)
class Slider:
    """A number from `low` to `high`. Put its unit in `label`."""

    label: str
    value: float
    low: float
    high: float
    step: float = 1

    def __post_init__(self) -> None:
        if not (self.low <= self.value <= self.high and self.step > 0):
            raise ValueError(f"{self} needs low <= value <= high, and a positive step")

    def _widget(self) -> Any:
        decimals = len(np.format_float_positional(self.step).partition(".")[2])
        return widgets.FloatSlider(
            self.value, min=self.low, max=self.high, step=self.step, readout_format=f".{decimals}f"
        )


@dataclass(frozen=True)
class Choice:
    """One of `options`; the first unless `value` says otherwise."""

    label: str
    options: Iterable[Any]
    value: Any = None

    def _widget(self) -> Any:
        options = list(self.options)
        return widgets.Dropdown(options=options, value=options[0] if self.value is None else self.value)


def _drawn(ax: Axes) -> list[Artist]:
    return sorted([*ax.collections, *ax.patches, *ax.lines, *ax.texts], key=lambda artist: artist.zorder)


def _widen(ax: Axes) -> bool:
    """Make room for curves that have left the panel, above or below; say whether any had."""
    low, high = ax.get_ylim()
    upright = ax.get_xaxis_transform()  # that of axvline, whose y is not data
    data = [np.asarray(line.get_xydata())[:, 1] for line in ax.lines if line.get_transform() is not upright]
    y = np.concatenate([[low, high], *data])
    y = y[np.isfinite(y) & ((y > 0) | (ax.get_yscale() != "log"))]
    if y.min() >= low and y.max() <= high:
        return False
    scale = ax.yaxis.get_transform()
    ends = scale.transform(np.array([y.min(), y.max()]))
    bottom, top = scale.inverted().transform(ends + np.array([-0.2, 0.2]) * np.ptp(ends))
    ax.set_ylim(bottom if y.min() < low else low, top if y.max() > high else high)
    return True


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


class _Picture:
    """A figure whose frame is kept as pixels, under whatever `draw` adds."""

    def __init__(self, draw: Callable[..., str | None], settings: tuple[dict[str, Any], ...]) -> None:
        self.draw, self.settings = draw, settings
        self.frame: Any = None
        self.caption = ""
        with mpl.rc_context(STYLE):
            self.figure = Figure(figsize=size_inches(len(settings), len(settings)), layout="constrained")
            self.canvas = FigureCanvasAgg(self.figure)
            self.axes = add_panels(self.figure, settings, len(settings))

    def png(self, values: dict[str, Any]) -> bytes:
        for ax in self.axes:
            for artist in _drawn(ax):
                artist.remove()
            ax.set_prop_cycle(STYLE["axes.prop_cycle"])
        self.caption = self.draw(*self.axes, **values) or ""
        moving = [artist for ax in self.axes for artist in _drawn(ax)]
        if any([_widen(ax) for ax in self.axes]) or self.frame is None:
            self._draw_frame(moving)
        self.canvas.restore_region(self.frame)
        for artist in moving:
            self.figure.draw_artist(artist)
        return _png(np.asarray(self.canvas.buffer_rgba()))

    def _draw_frame(self, moving: list[Artist]) -> None:
        with mpl.rc_context(STYLE):
            if not self.figure.legends:
                add_legend(self.figure)
            for artist in moving:
                artist.set_visible(False)
            self.canvas.draw()
        self.frame = self.canvas.copy_from_bbox(self.figure.bbox)
        for ax in self.axes:
            ax.set_autoscale_on(False)
        for artist in moving:
            artist.set_visible(True)


class _Explorer(widgets.VBox):
    """The controls, and the picture that they keep up to date."""

    def __init__(self, picture: _Picture, declared: dict[str, Slider | Choice]) -> None:
        self.picture, self.controls = picture, {name: d._widget() for name, d in declared.items()}
        longest = max(len(d.label) for d in declared.values())
        for name, control in self.controls.items():
            control.description = declared[name].label
            control.style.description_width = f"{longest + 2}ch"
            control.layout.width = f"calc({longest + 2}ch + 220px)"
            control.observe(self.redraw, names="value")
        self.problem = widgets.Label(layout={"display": "none"}, style={"text_color": "#D55E00"})
        super().__init__(
            [widgets.Box(list(self.controls.values()), layout={"flex_flow": "row wrap"}), self.problem]
        )
        self.outputs: list[Any] = []  # the display handles of the caption and the picture

    def values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def image(self) -> Image:
        # A stated size holds the picture's place while the browser decodes the next one.
        width, height = self.picture.canvas.get_width_height()
        alt = "A figure that follows the controls above it"
        return Image(self.picture.png(self.values()), format="png", width=width, height=height, alt=alt)

    def redraw(self, _: Any = None) -> None:
        try:
            image = self.image()
        except Exception as error:  # Jupyter hides a callback's error, and the old picture would mislead
            self.problem.value, self.problem.layout.display = f"Not redrawn: {error}", None
            raise
        self.problem.layout.display = "none"
        for output, content in zip(self.outputs, (Pretty(self.picture.caption), image), strict=False):
            output.update(content)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        # ipywidgets would cut the text short
        return super()._repr_mimebundle_(**options) | {"text/plain": repr(self)}

    def __repr__(self) -> str:
        settings = (f"  {c.description}: {c.value if isinstance(c.value, str) else format(c.value, 'g')}"
                    for c in self.controls.values())  # fmt: skip
        return "\n".join(["Run the notebook to move these controls:", *settings])


def explore(
    draw: Callable[..., str | None], /, *settings: dict[str, Any], **controls: Slider | Choice
) -> None:
    """Show controls over a figure, and call `draw(*axes, **values)` at each move.

    settings: a dict of `Axes.set` options for each panel. Give `xlim` and `ylim`: they hold still,
        except that a y-axis widens when a curve leaves it.
    draw: adds curves with ordinary matplotlib calls, and may return a one-line caption.
        The legend is made once, from the labels of the first call.
    """
    if not settings or not controls:
        raise ValueError("explore needs at least one dict of panel settings and one Slider or Choice")
    explorer = _Explorer(_Picture(draw, settings), controls)
    image = explorer.image()
    _OPEN.add(explorer)
    display(explorer)
    handles = [display(x, display_id=True) for x in (Pretty(explorer.picture.caption), image)]
    explorer.outputs = list(filter(None, handles))  # outside Jupyter there are none
