"""The service life of reinforced concrete: published models, and the reliability methods to run them.

The names in `__all__`, and those in the `__all__` of each module listed there, are the public
interface. So is `display`. Each is imported when it is first used.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import chloride, climate, datasets, erc, eurocode, fib, lab, lnec
    from .reliability.correlation import correlate
    from .reliability.design import design_life, required_value
    from .reliability.evidence import failed, measured, survived
    from .reliability.first_order import form
    from .reliability.importance import importance_sampling
    from .reliability.sampling import monte_carlo, sample
    from .reliability.second_order import sorm
    from .reliability.sensitivity import sobol
    from .reliability.updating import update
    from .reliability.variables import Beta, Empirical, LogNormal, Normal

__version__ = "0.2.0"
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
    "failed",
    "fib",
    "form",
    "importance_sampling",
    "lab",
    "lnec",
    "measured",
    "monte_carlo",
    "required_value",
    "sample",
    "sobol",
    "sorm",
    "survived",
    "update",
]
_METHODS = {
    "correlation": ["correlate"],
    "design": ["design_life", "required_value"],
    "evidence": ["failed", "measured", "survived"],
    "first_order": ["form"],
    "importance": ["importance_sampling"],
    "sampling": ["monte_carlo", "sample"],
    "second_order": ["sorm"],
    "sensitivity": ["sobol"],
    "updating": ["update"],
    "variables": ["Beta", "Empirical", "LogNormal", "Normal"],
}


def __getattr__(name: str) -> Any:
    for module, names in _METHODS.items():
        if name in names:
            return getattr(importlib.import_module(f".reliability.{module}", __name__), name)
    if name in __all__ or name == "display":
        return importlib.import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__", "display"]
