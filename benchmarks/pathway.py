"""What a pathway of CO₂ costs in a curve from a million samples, beside a fixed CO₂ in the same run.

uv run python benchmarks/pathway.py
"""

import timeit
from functools import partial
from typing import Any

import numpy as np

import durabilitykit as dk
from durabilitykit import climate, fib, lnec

COVER = dk.LogNormal(40, std=8)
BY_LNEC = partial(dict, cover_mm=COVER, rc65=dk.LogNormal(68, cov=0.3), exposure="XC4")
STEEL = {"bar_mm": 12, "tensile_mpa": dk.LogNormal(3, cov=0.25), "icorr": dk.LogNormal(1, cov=0.2)}
BY_FIB = partial(fib.carbonation_inputs, cover_mm=COVER, inverse_resistance=9186, humidity_percent=75)
CASES = {
    "LNEC, initiation": (lnec.carbonation_initiation, BY_LNEC),
    "LNEC, service life": (lnec.service_life, partial(BY_LNEC, **STEEL)),
    "fib, sheltered": (fib.carbonation_initiation, BY_FIB),
    "fib, in the rain": (fib.carbonation_initiation, partial(BY_FIB, driving_rain=0.5, time_of_wetness=0.3)),
}


def seconds(model: Any, inputs: dict[str, Any]) -> float:
    run = partial(dk.monte_carlo, model, inputs, threshold=np.arange(1, 101))
    return min(timeit.repeat(run, number=1, repeat=5))


if __name__ == "__main__":
    for name, (model, inputs) in CASES.items():
        ratios = [
            seconds(model, inputs(scenario=scenario, start_year=2025)) / seconds(model, inputs())
            for scenario in climate.scenarios()
        ]
        print(f"| {name} | {np.median(ratios):.1f} | {max(ratios):.1f} |")
