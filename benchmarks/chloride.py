"""What a build-up of the surface content costs, beside the closed form in the same run.

uv run python benchmarks/chloride.py
"""

import timeit
import tracemalloc
from typing import Any

import numpy as np

import durabilitykit as dk
from durabilitykit import chloride

INPUTS = {
    "cover_mm": dk.Normal(50, cov=0.1),
    "diffusivity_m2_s": dk.Normal(5e-12, cov=0.1),
    "ageing": dk.Normal(0.4, std=0.07, clip=(0, 1)),
    "surface": dk.Normal(3, cov=0.1),
    "critical": dk.Normal(0.6, std=0.1, clip=(0, None)),
}
RNG = np.random.default_rng(0)
DRAWS = {name: RNG.normal(each.mean, each.std, 2**17) for name, each in INPUTS.items()}


def seconds(repeat: int, **options: Any) -> float:
    return min(timeit.repeat(lambda: chloride.initiation(**DRAWS, **options), number=1, repeat=repeat))


if __name__ == "__main__":
    for integrated in (False, True):
        for stop in (None, 25):
            options = {"integrated": integrated, "ageing_stops_years": stop}
            closed = seconds(20, **options)
            ratios = [round(seconds(3, **options, build_up_years=rise) / closed) for rise in (10, 30, 100)]
            print(f"{options}: closed form {closed * 1e3:.0f} ms; over 10, 30 and 100 years, {ratios} times")
    for samples in (10**6, 4 * 10**6):
        tracemalloc.start()
        dk.monte_carlo(chloride.initiation, INPUTS | {"build_up_years": 10}, threshold=50, samples=samples)
        print(f"{samples:.0e} samples: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB at the peak")
        tracemalloc.stop()
