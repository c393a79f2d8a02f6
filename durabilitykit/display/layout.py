"""Where an explorer's panels lie, and how far their axes reach, from the present picture alone."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.transforms import Bbox

_LINE, _CHARACTER, _GAP = 14.0, 6.4, 7.0  # points, for the style's font


def widened(axis: Axis) -> tuple[float, float]:
    """The axis's bounds, with room for any data that have left them.

    They grow by whole quarters of the axis, and so hold still through most moves.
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


def tick_labels(axis: Axis) -> list[str]:
    return list(map(str, axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))))


def _lines(*texts: str) -> int:
    return max((len(text.splitlines()) for text in texts), default=0)


def margins(ax: Axes) -> Any:
    """Roughly, the points that texts take to the left of a panel, below it and above it."""
    widest = max((len(line) for label in tick_labels(ax.yaxis) for line in label.splitlines()), default=0)
    titles = [ax.get_title(side) for side in ("left", "center", "right")]
    left = _CHARACTER * widest + _LINE * _lines(ax.get_ylabel())
    below = _LINE * (_lines(*tick_labels(ax.xaxis)) + _lines(ax.get_xlabel()))
    offsets = [axis.get_major_formatter().get_offset() for axis in (ax.xaxis, ax.yaxis)]
    if offsets[0] and not ax.get_xlabel():
        below += _LINE
    return np.array([left, below, _LINE * _lines(*titles, offsets[1])])


def place(axes: list[Axes], empty: list[tuple[Bbox, Any]], legend_points: float) -> None:
    """Shrink each panel by the room that its texts and the legend need beyond those of the empty panel.

    empty: each empty panel's position and margins. Matplotlib's own layout would cost a new figure's time.
    """
    extra = np.maximum([margins(ax) - before for ax, (_, before) in zip(axes, empty, strict=True)], 0)
    extra[:, 0] = np.maximum(extra[:, 0], _CHARACTER)  # so that a tick with one more digit moves nothing
    below = extra[:, 1].max() + (legend_points + _GAP if legend_points else 0)
    above = extra[:, 2].max() + (_GAP if extra[:, 2].any() else 0)
    width, height = 72 * np.array(axes[0].figure.bbox.size) / axes[0].figure.dpi
    for ax, (box, _), left in zip(axes, empty, extra[:, 0], strict=True):
        edges = box.x0 + left / width, box.y0 + below / height, box.x1 - _GAP / width, box.y1 - above / height
        set_position(ax, Bbox.from_extents(*edges))


def set_position(ax: Axes, box: Bbox) -> None:
    ax.set_position(box)
    ax.set_in_layout(True)  # an exported copy is still laid out by matplotlib
