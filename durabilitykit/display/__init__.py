"""What the notebooks show: one figure style, sliders, and the published-versus-computed record."""

from .figures import COLOURS, beta_curve, finish, heat_map, panels, printed, save_figure, target, use_style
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
    "finish",
    "fit_figure",
    "heat_map",
    "panels",
    "printed",
    "save_figure",
    "target",
    "use_style",
]
