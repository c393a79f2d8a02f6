"""Keeps `durabilitykit.models.lnec` and the like importable. The models lie at the package's root."""

import sys

from . import _shared, chloride, climate, corrosion, erc, fib, lnec

for _module in (_shared, chloride, climate, corrosion, erc, fib, lnec):
    sys.modules[_module.__name__.replace(".", ".models.")] = _module
