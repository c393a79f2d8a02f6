"""A fit beside its residuals."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from ..lab.fitting import Fit
from .figures import COLOURS, finish, panels


def fit_figure(fits: Fit | Mapping[str, Fit], *, ylabel: str | None = None) -> Figure:
    """Readings with the fitted curve, and the residuals, for a fit from `lab` or a dict of fits by name."""
    named = dict(fits) if isinstance(fits, Mapping) else {"readings": fits}
    if not named:
        raise ValueError("there is no fit to draw")
    axes = next(iter(named.values()))._points.axes | ({"ylabel": ylabel} if ylabel else {})
    unit = "".join(axes["ylabel"].partition(" (")[1:])
    figure, (left, right) = panels(
        axes | {"title": "Readings and fit"},
        axes | {"title": "Measured minus fitted", "ylabel": f"Residual{unit}"},
    )
    left.yaxis.label.set_parse_math(False)
    right.yaxis.label.set_parse_math(False)
    right.axhline(0, color="0.25", linewidth=1)
    for i, (name, fit) in enumerate(named.items()):
        points, colour = fit._points, COLOURS[i % len(COLOURS)]
        left.plot(*points.curve, color=colour, linewidth=1.2)
        # matplotlib hides a label that starts with an underscore
        label = f" {name}" if str(name).startswith("_") else str(name)
        left.plot(points.x[points.used], points.y[points.used], "o", color=colour, label=label)
        left.plot(points.x[~points.used], points.y[~points.used], "x", color=colour)
        right.plot(points.x[points.used], fit.residuals, "o", color=colour)
    if not all(np.all(fit._points.used) for fit in named.values()):
        left.plot([], [], "x", color="0.3", label="left out of the fit")
    left.plot([], [], color="0.3", linewidth=1.2, label="fit")
    right.set_xlim(left.get_xlim())
    finish(figure)
    return figure
