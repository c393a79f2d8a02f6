"""The numbers behind whatever is drawn in a panel: to keep as a grey reference, or to hand over."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.category import StrCategoryLocator
from matplotlib.collections import PathCollection
from matplotlib.container import BarContainer
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, ScalarFormatter

from .._checks import Floats

PINNED: dict[str, Any] = {"color": "0.74", "linewidth": 2.6, "zorder": 1.6, "gid": "pinned"}


@dataclass(frozen=True)
class Curve:
    """Points in the units of a panel's axes. A line across the whole panel has NaN along its length."""

    panel: int
    name: str
    xlabel: str
    ylabel: str
    x: Floats
    y: Floats
    style: dict[str, Any]
    categories: tuple[dict[float, str], dict[float, str]]  # of x and y, where ticks are words
    extent: Floats  # the corners of all the panel's data, which its axes must go on showing


def _points(ax: Axes) -> Iterator[tuple[Any, Any, dict[str, Any]]]:
    """(artist, its points, their style) for each line, scatter, set of bars, band and outline."""
    for line in ax.lines:
        if line.get_gid() == "pinned":
            continue
        points = np.array(line.get_xydata(), dtype=float).reshape(-1, 2)
        if line.get_transform() is ax.get_xaxis_transform():
            points = np.array([[points[0, 0], np.nan]])
        elif line.get_transform() is ax.get_yaxis_transform():
            points = np.array([[np.nan, points[0, 1]]])
        elif line.get_transform() is not ax.transData:
            continue
        style = {"linestyle": line.get_linestyle(), "marker": line.get_marker(), "ms": line.get_markersize()}
        yield line, points, style | {"drawstyle": line.get_drawstyle(), "markevery": line.get_markevery()}
    bars = [container for container in ax.containers if isinstance(container, BarContainer)]
    for container in bars:
        boxes = [bar.get_bbox() for bar in container]
        if container.orientation == "horizontal":
            ends, marker = [(box.x1, (box.y0 + box.y1) / 2) for box in boxes], "|"
        else:
            ends, marker = [((box.x0 + box.x1) / 2, box.y1) for box in boxes], "_"
        yield container, ends, {"linestyle": "", "marker": marker, "ms": 14, "mew": 2.6, "zorder": 3}
    counted = {bar for container in bars for bar in container}
    for patch in ax.patches:
        if patch not in counted and patch.get_data_transform() is ax.transData:
            outline = patch.get_patch_transform().transform(patch.get_path().vertices)
            yield patch, outline, {"linewidth": 1.2}
    for collection in ax.collections:
        if isinstance(collection, PathCollection):
            points = np.ma.filled(collection.get_offsets(), np.nan)
            yield collection, points, {"linestyle": "", "marker": "o", "zorder": 0.9}
        elif collection.get_transform() is ax.transData:
            for path in collection.get_paths():
                yield collection, path.vertices, {"linewidth": 1.2}


def _categories(axis: Axis) -> dict[float, str]:
    """The word at each tick, where the ticks were given words or the data were text."""
    if not isinstance(axis.get_major_locator(), FixedLocator | StrCategoryLocator):
        return {}
    places = list(axis.get_majorticklocs())
    words = axis.get_major_formatter().format_ticks(places)
    if isinstance(axis.get_major_formatter(), ScalarFormatter) or axis.get_scale() != "linear":
        return {}
    return {round(place, 9): word.replace("\n", " ") for place, word in zip(places, words, strict=True)}


def _name(artist: Artist, number: int) -> str:
    label = str(artist.get_label())
    automatic = not label or label.startswith(("_child", "_container", "_nolegend"))
    return f"curve {number}" if automatic else label.removeprefix("_")


def read(axes: list[Axes]) -> list[Curve]:
    """The curves of each panel. A label that starts with "_" names a curve without a legend entry."""
    curves = []
    for panel, ax in enumerate(axes):
        if ax.get_label() == "<colorbar>":
            continue
        labels = ax.get_xlabel(), ax.get_ylabel()
        categories = _categories(ax.xaxis), _categories(ax.yaxis)
        extent = ax.dataLim.get_points().copy()
        for number, (artist, points, style) in enumerate(_points(ax), 1):
            x, y = np.array(points, dtype=float).reshape(-1, 2).T
            if len(x):
                curves.append(Curve(panel, _name(artist, number), *labels, x, y, style, categories, extent))
    return curves


def draw_pinned(axes: list[Axes], curves: list[Curve]) -> None:
    """Draw in grey those curves whose panel still shows the same quantities."""
    shown = {(panel, ax.get_xlabel(), ax.get_ylabel()) for panel, ax in enumerate(axes)}
    curves = [curve for curve in curves if (curve.panel, curve.xlabel, curve.ylabel) in shown]
    for curve in curves:
        ax, x, y = axes[curve.panel], curve.x, curve.y
        style = PINNED | curve.style
        if len(x) == 1 and np.isnan(x[0]):  # a level line
            x, y = np.array([0.0, 1.0]), y.repeat(2)
            style |= {"linewidth": 1.0, "transform": ax.get_yaxis_transform()}
        elif len(x) == 1 and np.isnan(y[0]):  # an upright one
            x, y = x.repeat(2), np.array([0.0, 1.0])
            style |= {"linewidth": 1.0, "transform": ax.get_xaxis_transform()}
        ax.add_artist(Line2D(x, y, **style))
        ax.update_datalim(curve.extent)
    if curves:
        axes[0].add_artist(Line2D([], [], label="pinned", **PINNED))


def widened(axis: Axis) -> tuple[float, float]:
    """The axis's bounds, with room for any data that have left them.

    They grow by whole quarters of the axis, so that near settings share an axis.
    """
    low, high = sorted(axis.get_view_interval())
    least, most = axis.get_data_interval()
    if axis.get_scale() == "log":
        least = axis.get_minpos()
    if least >= low and most <= high:
        return low, high
    scale = axis.get_transform()
    bottom, top, least, most = scale.transform(np.array([low, high, min(low, least), max(high, most)]))
    step = (top - bottom) / 4
    below, above = step * np.ceil(np.array([bottom - least, most - top]) / step)
    new_low, new_high = scale.inverted().transform(np.array([bottom - below, top + above]))
    return new_low if below else low, new_high if above else high


def to_frame(present: list[Curve], pinned: list[Curve]) -> pd.DataFrame:
    """One row per point."""
    columns = ["state", "panel", "curve", "x quantity", "x", "y quantity", "y"]
    rows = []
    for state, curves in {"present": present, "pinned": pinned}.items():
        for curve in curves:
            x_words, y_words = curve.categories
            for x, y in zip(curve.x, curve.y, strict=True):
                point = curve.xlabel, x_words.get(round(x, 9), x), curve.ylabel, y_words.get(round(y, 9), y)
                rows.append((state, curve.panel + 1, curve.name, *point))
    return pd.DataFrame(rows, columns=columns)
