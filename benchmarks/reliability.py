"""Time the reliability methods beside OpenTURNS and bare NumPy, in one run.

uv run --group benchmark python benchmarks/reliability.py
"""

import multiprocessing
import os
import platform
import resource
import sys
import time
import timeit
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

import durabilitykit as dk
from durabilitykit import lnec
from durabilitykit.reliability import guards
from durabilitykit.reliability.problem import Problem

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from example import INPUTS  # noqa: E402

FORMULA = (
    "max(f, 0) * ((max(r, 0) * (c / 1000)^2 / (1.4e-3 * 3 * 0.41))^(1 / 0.83)"
    " + 0.2 * max(74.5 + 7.3 * c / 8 - 17.4 * max(t, 0), 0) / (2.3 * max(i, 1e-12)))"
)
YEARS = np.arange(1, 101)
LIVES = np.arange(5, 105)


def seconds(run: Callable[[], Any], repeat: int = 9) -> float:
    return min(timeit.repeat(run, number=1, repeat=repeat))


def bare_numpy() -> np.ndarray:
    u = np.random.default_rng(0).standard_normal((5, 1_000_000))
    sigma = np.sqrt(np.log1p(0.25**2))
    c = 40 * np.exp(sigma * u[0] - sigma**2 / 2)
    r, t, i, f = (
        np.maximum(mean * (1 + cov * z), 1e-12)
        for mean, cov, z in zip((68, 3, 1, 1), (0.3, 0.25, 0.2, 0.15), u[1:], strict=True)
    )
    start = (r * (c / 1000) ** 2 / (1.4e-3 * 3 * 0.41)) ** (1 / 0.83)
    life = f * (start + 0.2 * np.maximum(74.5 + 7.3 * c / 8 - 17.4 * t, 0) / (2.3 * i))
    return np.sort(life).searchsorted(YEARS, side="right") / len(life)


def against_openturns(correlation: float = 0) -> None:
    """OpenTURNS gets a symbolic model, and the best of its thread counts, block sizes and solvers.

    correlation: between the cover and the resistance.
    """
    import openturns as ot

    ot.Log.Show(ot.Log.NONE)
    normals = [ot.Normal(68, 20.4), ot.Normal(3, 0.75), ot.Normal(1, 0.2), ot.Normal(1, 0.15)]
    marginals, inputs = [ot.LogNormalMuSigma(40, 10).getDistribution(), *normals], INPUTS
    law = ot.JointDistribution(marginals)
    print(f"With a correlation of {correlation:g}:")
    if correlation:
        scores = ot.CorrelationMatrix(5)
        scores[0, 1] = correlation * 0.25 / np.sqrt(np.log1p(0.25**2))  # of a lognormal with a normal
        law = ot.JointDistribution(marginals, ot.NormalCopula(scores))
        inputs = dk.correlate(INPUTS, {("cover_mm", "rc65"): correlation})
    model = ot.SymbolicFunction(list("crtif"), [FORMULA])
    life = ot.CompositeRandomVector(model, ot.RandomVector(law))

    def simulate(block: int) -> float:
        run = ot.ProbabilitySimulationAlgorithm(
            ot.ThresholdEvent(life, ot.Less(), 50), ot.MonteCarloExperiment()
        )
        run.setBlockSize(block)
        run.setMaximumOuterSampling(1_000_000 // block)
        run.setMaximumCoefficientOfVariation(-1)
        run.run()
        return run.getResult().getProbabilityEstimate()

    def direct() -> float:
        return model(law.getSample(1_000_000)).computeEmpiricalCDF([50])

    def first_order(solver: Any, curved: bool = False) -> list[float]:
        betas = []
        for years in LIVES:
            solver.setStartingPoint(law.getMean())
            run = (ot.SORM if curved else ot.FORM)(solver, ot.ThresholdEvent(life, ot.Less(), float(years)))
            try:
                run.run()
                result = run.getResult()
                index = "getGeneralisedReliabilityIndex" + ("Hohenbichler" if curved else "")
                betas.append(getattr(result, index)())
            except (RuntimeError, TypeError):
                betas.append(np.nan)
        return betas

    def curve() -> Any:
        return dk.monte_carlo(lnec.service_life, inputs, threshold=YEARS, samples=1_000_000)

    def ours_at_lives(curved: bool) -> Any:
        with warnings.catch_warnings(action="ignore"):  # of the kink at the shortest lives
            return (dk.sorm if curved else dk.form)(lnec.service_life, inputs, threshold=LIVES)

    def best(run: Callable[[], Any], repeat: int) -> float:
        times = []
        for threads in (1, os.cpu_count()):
            ot.TBB.SetThreadsNumber(threads)
            times.append(seconds(run, repeat))
        return min(times)

    ours = seconds(curve)
    peer = min(best(direct, 3), *(best(lambda b=b: simulate(b), 2) for b in (1000, 10_000, 100_000)))
    print(f"  1e6 samples: ours {ours * 1e3:.0f} ms for 100 years, OpenTURNS {peer * 1e3:.0f} ms for one")
    print(f"    ratio {ours / peer:.2f}; pf(50): ours {curve().pf[49]:.4f}, OpenTURNS {direct():.4f}")
    if not correlation:
        print(f"    bare NumPy {seconds(bare_numpy) * 1e3:.0f} ms; pf(50) {bare_numpy()[49]:.4f}")
    for curved in (False, True):
        ours, beta, times = seconds(lambda c=curved: ours_at_lives(c), 20), ours_at_lives(curved).beta, {}
        for solver in (ot.AbdoRackwitz(), ot.SQP(), ot.Cobyla()):
            times[best(lambda s=solver, c=curved: first_order(s, c), 1)] = solver
        agree = np.sum(np.abs(first_order(times[min(times)], curved) - beta) < 2e-3)
        name, peer = "SORM" if curved else "FORM", min(times)
        print(f"  {name}, 100 lives: ours {ours * 1e3:.1f} ms, OpenTURNS {peer * 1e3:.0f} ms")
        print(f"    {peer / ours:.0f} times faster; {agree} of our {np.isfinite(beta).sum()} agree to 0.002")


def rare_failure() -> None:
    """Give each method the samples that it needs for a 95 % interval of ±0.02 on β, at 3 years."""
    pilot = dk.importance_sampling(lnec.service_life, INPUTS, threshold=3, samples=1_000_000)
    weighted = pilot.samples * (np.ptp(pilot.beta_interval) / 2 / 0.02) ** 2
    crude = pilot.pf * (1.96 / (0.02 * stats.norm.pdf(pilot.beta))) ** 2
    times = []
    for method, samples in ((dk.importance_sampling, int(weighted)), (dk.monte_carlo, int(crude))):

        def run(method: Any = method, samples: int = samples) -> Any:
            return method(lnec.service_life, INPUTS, threshold=3, samples=samples)

        times.append(seconds(run, 5))
        result = run()
        beta = f"{result.beta:.3f} ± {np.ptp(result.beta_interval) / 2:.3f}"
        print(f"{method.__name__}: β = {beta} from {samples:,} samples in {times[-1] * 1e3:.0f} ms")
    print(f"  1/{times[1] / times[0]:.0f} of the time, the design point search included")


def quasi_random() -> None:
    """The time that plain sampling needs for an interval as narrow as that of 2¹⁸ quasi-random points."""

    def run(**options: Any) -> Any:
        return dk.monte_carlo(lnec.service_life, INPUTS, threshold=50, **options)

    widths = [np.ptp(run(samples=2**18, quasi=True, seed=seed).interval) for seed in range(40)]
    width = np.sqrt(np.mean(np.square(widths)))
    samples = int(1e6 * (np.ptp(run().interval) / width) ** 2)
    quasi, plain = (
        seconds(lambda: run(samples=2**18, quasi=True), 20),
        seconds(lambda: run(samples=samples), 5),
    )
    print(f"pf(50) ± {width / 2:.1e}: quasi {quasi * 1e3:.0f} ms, plain {plain * 1e3:.0f} ms")
    print(f"  plain takes {samples:,} samples; quasi is {plain / quasi:.1f} times sooner")


def cost_of_guards() -> None:
    problem = Problem(lnec.service_life, INPUTS)
    checks = seconds(lambda: (guards.check_element_wise(problem), guards._is_never_negative(problem)))
    whole = seconds(lambda: dk.monte_carlo(lnec.service_life, INPUTS, threshold=50))
    print(f"Guards: {checks * 1e3:.2f} ms, {checks / whole:.1%} of a default monte_carlo")


def long_run(samples: int) -> tuple[float, float]:
    start = time.perf_counter()
    dk.monte_carlo(lnec.service_life, INPUTS, threshold=YEARS, samples=samples)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return time.perf_counter() - start, peak / (1e6 if sys.platform == "darwin" else 1e3)


if __name__ == "__main__":
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for size in (10**7, 10**8):  # first, and each in a new process, so that the peak is the run's own
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            took, megabytes = pool.submit(long_run, size).result()
        print(f"{size:.0e} samples: {took:.2f} s, peak memory {megabytes:.0f} MB")
    rare_failure()
    quasi_random()
    cost_of_guards()
    against_openturns()
    against_openturns(correlation=0.4)
