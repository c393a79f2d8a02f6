"""The service life of reinforced concrete: published models, and the reliability methods to run them.

The names in `__all__`, and those in the `__all__` of each module listed there, are the public
interface. `display` is imported on request only, because it loads matplotlib and ipywidgets.
"""

from . import datasets, eurocode, fib, lab
from .models import chloride, climate, erc, lnec
from .reliability.correlation import correlate
from .reliability.design import design_life, required_value
from .reliability.first_order import form
from .reliability.importance import importance_sampling
from .reliability.sampling import monte_carlo, sample
from .reliability.second_order import sorm
from .reliability.sensitivity import sobol
from .reliability.variables import Beta, Empirical, LogNormal, Normal

__all__ = [
    "Beta",
    "Empirical",
    "LogNormal",
    "Normal",
    "chloride",
    "climate",
    "correlate",
    "datasets",
    "design_life",
    "erc",
    "eurocode",
    "fib",
    "form",
    "importance_sampling",
    "lab",
    "lnec",
    "monte_carlo",
    "required_value",
    "sample",
    "sobol",
    "sorm",
]
