"""What the notebooks show: one figure style, sliders, and the published-versus-computed record."""

from .figures import COLOURS, beta_curve, heat_map, legend, panels, printed, save_figure, target, use_style
from .fits import fit_figure
from .record import Record
from .sliders import Choice, Slider, explore

__all__ = [
    "COLOURS",
    "Choice",
    "Record",
    "Slider",
    "beta_curve",
    "explore",
    "fit_figure",
    "heat_map",
    "legend",
    "panels",
    "printed",
    "save_figure",
    "target",
    "use_style",
]
