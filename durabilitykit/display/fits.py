"""A fit beside its residuals."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..lab.fits.base import Fit
from ..lab.fits.tables import fits_in
from .figures import COLOURS, finish, panels


def fit_figure(fits: Fit | Mapping[str, Fit] | pd.DataFrame, *, ylabel: str | None = None) -> Figure:
    """Readings with the fitted curve, and the residuals, for a fit, or a table or dict of fits.

    fits: from the fitting functions of `lab`.
    ylabel: the readings' name and unit, in place of the fit's own.

    Returns the figure.
    """
    named = fits_in(fits)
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
