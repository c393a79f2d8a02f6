"""One figure style, and the few marks that every notebook draws."""

from __future__ import annotations

import functools
import io
import math
from os import PathLike
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython import get_ipython
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from matplotlib.ticker import FuncFormatter, NullFormatter
from numpy.typing import ArrayLike

from .. import _files
from ..reliability.results import Estimate

# Okabe and Ito's colour-blind safe palette without its yellow, then two of Paul Tol's.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#332288", "#999933")
STYLE: dict[Any, Any] = {
    "axes.prop_cycle": mpl.rcsetup.cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": "medium",
    "axes.titlelocation": "left",
    "grid.color": "0.92",
    "font.size": 10,
    "text.hinting": "no_hinting",  # quicker, and the same on a high-density picture
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
    "legend.frameon": False,
    "figure.dpi": 90,
    "figure.facecolor": "white",
}
OURS = "durabilitykit"  # the gid by which a later call knows what we added
_IN_A_CELL: dict[str, Any] = dict(ha="center", va="center", fontsize=9, in_layout=False, parse_math=False)


def use_style() -> None:
    """Give every later figure the notebooks' look: colours, type and grid, and in a notebook a sharp picture.

    Dollar signs in pandas's tables also stay text. Layout and saving remain matplotlib's.

    Returns nothing.
    """
    plt.get_backend()  # choosing it first keeps a notebook's own defaults from overwriting ours later
    mpl.rcParams.update(STYLE)
    pd.set_option("display.html.use_mathjax", False)
    if shell := get_ipython():
        shell.run_line_magic("config", "InlineBackend.figure_formats = ['retina']")


def size_inches(count: int, columns: int | None = None) -> tuple[float, float]:
    columns = columns or count
    rows = math.ceil(count / columns)
    points = FontProperties(size=mpl.rcParams["axes.labelsize"]).get_size_in_points()
    taller = max(1, points / 13)  # so that a large label still fits along its axis
    return 6.6 if columns == 1 else 10.0, taller * (1.0 + 2.9 * rows)


def _plain_number(value: float, _: Any) -> str:
    return f"{value:g}".replace("e-0", "e-")


def plain_log_ticks(ax: Axes) -> None:
    """100 on a logarithmic axis, not 10²."""
    for axis in (ax.xaxis, ax.yaxis):
        if axis.get_scale() == "log":
            axis.set_major_formatter(FuncFormatter(_plain_number))
            axis.set_minor_formatter(NullFormatter())


def lay_out(figure: Figure) -> None:
    """Have matplotlib make room for all texts, each time that the figure is drawn."""
    figure.set_layout_engine("constrained", hspace=0.06, wspace=0.04)


def add_panels(
    figure: Figure, settings: tuple[dict[str, Any], ...], columns: int | None = None
) -> list[Axes]:
    lay_out(figure)
    columns = columns or len(settings)
    rows = math.ceil(len(settings) / columns)
    axes = [figure.add_subplot(rows, columns, i + 1) for i in range(len(settings))]
    for ax, setting in zip(axes, settings, strict=True):
        if len(axes) > 2:  # small panels read better with few ticks, and ticks are slow to draw
            ax.locator_params(nbins=4, min_n_ticks=4)
        ax.set(**setting)
        plain_log_ticks(ax)
    return axes


def _close_if_inline(figure: Figure, **options: Any) -> None:
    is_a_cells_value = getattr(getattr(get_ipython(), "displayhook", None), "msg", None)  # not `display`'s
    if is_a_cells_value and "inline" in plt.get_backend():
        plt.close(figure)


def shown_once(figure: Any) -> Figure:
    """Keep pyplot from showing the figure again, where it is a cell's last value."""
    figure._repr_mimebundle_ = functools.partial(_close_if_inline, figure)
    return figure


def panels(*settings: dict[str, Any], columns: int | None = None) -> tuple[Figure, list[Axes]]:
    """A figure with one panel for each dict of `Axes.set` options (xlabel, ylim, title, …).

    settings: a dict of `Axes.set` options (xlabel, ylim, title, …) for each panel.
    columns: how many panels stand side by side; by default up to three.

    Returns (the figure, a list of its panels).
    """
    columns = columns or min(len(settings), 3)
    figure = shown_once(plt.figure(figsize=size_inches(len(settings), columns)))
    return figure, add_panels(figure, settings, columns)


def legend_entries(figure: Figure) -> dict[str, Any]:
    """A handle for each label that its panel's own legend does not show."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        own = ax.get_legend()
        shown = [text.get_text() for text in own.get_texts()] if own else []
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            if label not in shown:
                entries.setdefault(label, handle)
    return entries


def add_legend(figure: Figure, columns: int | None = None) -> Legend | None:
    if not (entries := legend_entries(figure)):
        return None
    last = ("printed", "target", "pinned")
    labels = sorted(entries, key=lambda label: label.startswith(last))
    handles, tried = [entries[label] for label in labels], columns or len(labels)
    while True:
        legend = figure.legend(handles, labels, loc="outside lower center", ncols=tried)
        legend.set_gid(OURS)
        plt.setp(legend.get_texts(), parse_math=False)  # a specimen's name may hold dollar signs
        fitting = int(tried * 0.98 * figure.bbox.width / legend.get_window_extent().width)
        if columns or tried == 1 or fitting >= tried:
            return legend
        legend.remove()
        rows = math.ceil(len(labels) / max(fitting, 1))
        tried = math.ceil(len(labels) / rows)


def finish(figure: Figure, columns: int | None = None) -> None:
    """Add one legend for all panels, below them where it hides no data.

    figure: with its curves drawn and labelled.
    columns: of the legend; by default as many as fit.

    Returns nothing.
    """
    for earlier in [legend for legend in figure.legends if legend.get_gid() == OURS]:
        earlier.remove()
    legend = add_legend(figure, columns)
    if legend and not isinstance(figure.get_layout_engine(), ConstrainedLayoutEngine):
        # The reader's own figure, whose colour bars may not bear our layout
        figure.set_layout_engine("tight", rect=(0, legend.get_window_extent().y1 / figure.bbox.height, 1, 1))
    if "inline" in plt.get_backend():
        figure.stale = False  # or pyplot draws it once more, for a window that is not there


def target(ax: Axes, value: float = 1.5, label: str | None = None) -> None:
    """A target as a dashed line, named in the legend; by default a reliability index.

    ax: the panel to draw in.
    value: its height, in the unit of the y-axis.
    label: its name in the legend; by default "target β = …".

    Returns nothing.
    """
    ax.axhline(value, color="0.25", linestyle="--", linewidth=1, label=label or f"target β = {value:g}")


def printed(ax: Axes, x: ArrayLike, y: ArrayLike, colour: str = "black", label: str | None = None) -> None:
    """A paper's printed values, as open circles. All share one legend entry unless they have a `label`.

    ax: the panel to draw in.
    x: one place or several, in the unit of the x-axis.
    y: the printed values, in the unit of the y-axis.
    colour: any of matplotlib's.
    label: a legend entry of their own.

    Returns nothing.
    """
    style: dict[str, Any] = {"marker": "o", "linestyle": "", "ms": 7, "mew": 1.4, "mfc": "none"}
    ax.plot(x, y, color=colour, zorder=4, clip_on=False, **style)
    ax.plot([], [], color=colour if label else "black", label=label or "printed in the paper", **style)


def beta_curve(ax: Axes, x: ArrayLike, estimate: Estimate, at: Any = ..., **style: Any) -> None:
    """Draw β against x, from the result of a sampling method.

    Where no sample failed, or all did, β is only bounded: triangles mark the 95 % bound, and the legend says
    so.

    ax: the panel to draw in.
    x: a value for each point of the curve, such as the ages in years.
    estimate: the result.
    at: the index of one curve in a sweep.
    style: for `Axes.plot`, such as `color` and `label`.

    Returns nothing.
    """
    beta, low, high = (np.asarray(value)[at] for value in (estimate.beta, *estimate.beta_interval))
    x = np.asarray(x)
    (line,) = ax.plot(x, np.where(np.isfinite(beta), beta, np.nan), **style)
    bounds = [
        (beta == np.inf, low, "^", "_lower bound of β", "none failed: β above"),
        (beta == -np.inf, high, "v", "_upper bound of β", "all failed: β below"),
    ]
    for where, bound, marker, name, meaning in bounds:
        if where.any():
            some = np.flatnonzero(where)[:: max(1, len(x) // 25)]
            ax.plot(x[some], bound[some], marker, color=line.get_color(), markersize=4, label=name)
            ax.plot([], [], marker, color="0.3", markersize=4, label=meaning)


def heat_map(
    ax: Axes,
    table: pd.DataFrame,
    *,
    span: float,
    centre: float = 0,
    labels: ArrayLike | None = None,
    scale: str | None = "",
) -> None:
    """A table as coloured cells: orange below `centre`, purple above, saturated `span` away.

    ax: the panel to draw in.
    table: a DataFrame of numbers; NaN shows as a dash.
    span: the distance from `centre` at which the colour is full, in the table's unit.
    centre: the value that is white.
    labels: a text for each cell; by default its value as a whole number.
    scale: the label of the colour scale beside it; None leaves the scale out.

    Returns nothing.
    """
    values = table.to_numpy(dtype=float)
    low, high = centre - span, centre + span
    image = ax.imshow(values.clip(low, high), cmap="PuOr", vmin=low, vmax=high, aspect="auto")
    headings = [str(name).replace("_", " ").replace(" ", "\n", 1) for name in table]
    ax.set_xticks(range(len(headings)), headings, parse_math=False)
    ax.set_yticks(range(len(table)), [str(i) for i in table.index], parse_math=False)
    if scale is not None:
        bar = ax.figure.colorbar(image, ax=ax, extend="both", aspect=30, pad=0.02)
        bar.set_label(scale, parse_math=False)
    ax.tick_params(length=0, labelsize=9)
    ax.grid(False)
    ax.spines[:].set_visible(False)
    for (row, column), value in np.ndenumerate(values):
        text = f"{value:z.0f}" if labels is None else str(np.asarray(labels)[row, column])
        text = "–" if np.isnan(value) else text.replace("-", "−")
        colour = "white" if abs(value - centre) > 0.6 * span else "black"
        ax.text(column, row, text, color=colour, **_IN_A_CELL)


def file_content(figure: Figure, kind: str) -> bytes:
    """A figure as "png" or "pdf", as journals ask for them: 300 dpi, or with TrueType fonts."""
    content = io.BytesIO()
    with mpl.rc_context({"pdf.fonttype": 42}):
        figure.savefig(content, format=kind, dpi=300)
    return content.getvalue()


def save_figure(figure: Figure, path: str | PathLike[str], *, overwrite: bool = False) -> Path:
    """Write a figure as PNG (300 dpi) or PDF, by the ending of `path`. An existing file is refused.

    figure: any matplotlib figure.
    path: ends in .png or .pdf; missing folders are made.
    overwrite: replace an existing file, which is otherwise refused.

    Returns the path that was written.
    """
    if (kind := Path(path).suffix.lower()) not in (".png", ".pdf"):
        raise ValueError(f"path = {str(path)!r} must end in .png or .pdf")
    return _files.write(path, file_content(figure, kind[1:]), overwrite=overwrite)
