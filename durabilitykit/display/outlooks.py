"""The figure of a standing structure's outlook."""

import numpy as np
from matplotlib.axes import Axes

from ..lab.outlooks.result import Outlook
from .figures import COLOURS, target


def _shares(outlook: Outlook, ages: np.ndarray) -> np.ndarray:
    """Per cent of the steel that has started at these ages: high, median and low."""
    spots = outlook._band.shape[1]
    shares = 100 * (np.arange(spots) + 0.5) / spots
    return np.array([np.interp(ages, years, shares, left=0, right=100) for years in outlook._band])


def draw(ax: Axes, outlook: Outlook) -> None:
    """The share that has started against age. Its band meets the target at the ends of the interval."""
    now, limit = outlook.age_years, 100 * outlook._share
    if ax.get_autoscalex_on():
        ax.set_xlim(0, now + np.clip(1.15 * outlook.interval[1], max(now / 4, 10), 200))
    ages = np.linspace(0, ax.get_xlim()[1], 200)
    most, median, least = _shares(outlook, ages)
    ax.fill_between(ages, least, most, color=COLOURS[0], alpha=0.18, linewidth=0, label="90 % interval")
    ax.plot(ages, median, color=COLOURS[0], linewidth=2.4, label="median")
    if len(outlook.places) > 1:
        for i, (name, place) in enumerate(outlook.places.items()):
            colour = COLOURS[1 + i % (len(COLOURS) - 1)]
            ax.plot(ages, _shares(place, ages)[1], color=colour, linewidth=1.2, label=f"at {name}")
    ax.axvline(now, color="0.25", linestyle=":", linewidth=1.2, label="last inspection")
    target(ax, limit, "the life ends")
    ax.set(xlabel="Age (years)", ylabel="Steel where corrosion has started (%)", ylim=(0, 100))
