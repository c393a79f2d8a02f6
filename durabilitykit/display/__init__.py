"""What the notebooks show: one figure style, sliders, and the published-versus-computed record."""

from .controls import Choice, Slider
from .figures import COLOURS, beta_curve, finish, heat_map, panels, printed, save_figure, target, use_style
from .fits import fit_figure
from .grids import as_read
from .headings import in_words
from .plots import plot
from .record import Record
from .sliders import explore
from .sweeps import sweep
from .uploads import upload

__all__ = [
    "COLOURS",
    "Choice",
    "Record",
    "Slider",
    "as_read",
    "beta_curve",
    "explore",
    "finish",
    "fit_figure",
    "heat_map",
    "in_words",
    "panels",
    "plot",
    "printed",
    "save_figure",
    "sweep",
    "target",
    "upload",
    "use_style",
]
