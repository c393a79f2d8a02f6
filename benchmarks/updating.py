"""Effective samples a second: `update` beside emcee and OpenTURNS, in one run.

uv run --group benchmark python benchmarks/updating.py
"""

import time

import emcee
import numpy as np
import openturns as ot

import durabilitykit as dk
from durabilitykit import fib

# (median, standard deviation of the logarithm). The peers work on the normal scores u, as we do.
PRIORS = {
    "diffusivity_m2_s": (6e-12, 0.2),
    "ageing": (0.3, 0.15),
    "surface": (3.0, 0.3),
    "temperature_c": (15.0, 0.15),
    "b_e": (4800.0, 0.1),
}
DEPTHS, AGES = np.tile([5.0, 15, 25, 35, 45, 55], 3), np.repeat([10.0, 20, 30], 6)
SPREAD = np.sqrt(np.log1p(0.2**2))


def contents(u: np.ndarray) -> np.ndarray:
    """For u of shape (samples, inputs), the chloride at each reading."""
    given = {
        name: median * np.exp(spread * u[:, [i]]) for i, (name, (median, spread)) in enumerate(PRIORS.items())
    }
    return fib.chloride_concentration(depth_mm=DEPTHS, age_years=AGES, initial=0.05, **given)


NOISE = np.random.default_rng(0).normal(-(SPREAD**2) / 2, SPREAD, 18)
READINGS = contents(np.array([[0.5, -0.5, 1, 0, 0]]))[0] * np.exp(NOISE)  # synthetic


def log_posterior(u: np.ndarray) -> np.ndarray:
    errors = (np.log(READINGS / contents(u)) + SPREAD**2 / 2) / SPREAD
    return -((errors**2).sum(axis=1) + (u**2).sum(axis=1)) / 2


def ours(seed: int) -> tuple[float, float, np.ndarray]:
    """Seconds, effective samples, and the draws of u."""
    inputs = {
        name: dk.LogNormal(median * np.exp(spread**2 / 2), cov=np.sqrt(np.expm1(spread**2)))
        for name, (median, spread) in PRIORS.items()
    }
    cores = dk.measured(fib.chloride_concentration, READINGS, cov=0.2, depth_mm=DEPTHS, age_years=AGES)
    start = time.perf_counter()
    known = dk.update(inputs | {"initial": 0.05}, cores, seed=seed)
    seconds = time.perf_counter() - start
    u = [np.log(known[name].values / median) / spread for name, (median, spread) in PRIORS.items()]
    return seconds, known.effective_samples, np.transpose(u)


def worth(chains: np.ndarray) -> float:
    """Effective samples of (steps, chains, inputs), by the slowest input's autocorrelation time."""
    return chains[..., 0].size / emcee.autocorr.integrated_time(chains, tol=0).max()


def by_emcee(posterior: np.ndarray) -> tuple[float, float, np.ndarray]:
    """Vectorised, and started in the posterior, so that it pays for no burn-in."""
    sampler = emcee.EnsembleSampler(256, len(PRIORS), log_posterior, vectorize=True)
    start = time.perf_counter()
    sampler.run_mcmc(posterior[:256], 3000)
    return time.perf_counter() - start, worth(sampler.get_chain()), sampler.get_chain(flat=True)


def by_openturns(posterior: np.ndarray) -> tuple[float, float, np.ndarray]:
    """A symbolic density, and a random walk that is given the posterior's mean and covariance."""
    names = [f"u{i}" for i in range(len(PRIORS))]
    lines = [f"var x{i} := {m} * exp({s} * u{i});" for i, (m, s) in enumerate(PRIORS.values())]
    lines.append("var d := x0 * 3.15576e13 * exp(x4 * (1 / 293 - 1 / (273 + x3)));")
    terms = [f"{name}^2" for name in names]
    for depth, age, reading in zip(DEPTHS, AGES, READINGS, strict=True):
        content = f"0.05 + (x2 - 0.05) * erfc({depth} / (2 * sqrt(d * {age} * {0.0767 / age}^x1)))"
        terms.append(f"(({np.log(reading) + SPREAD**2 / 2} - log({content})) / {SPREAD})^2")
    density = ot.SymbolicFunction(names, ["y"], " ".join(lines) + f" y := -({' + '.join(terms)}) / 2;")
    step = ot.Normal([0.0] * len(names), ot.CovarianceMatrix(np.cov(posterior.T) * 2.38**2 / len(names)))
    support = ot.Interval([-10.0] * len(names), [10.0] * len(names))
    sampler = ot.RandomWalkMetropolisHastings(density, support, posterior.mean(axis=0), step)
    sampler.setBurnIn(0)
    start = time.perf_counter()
    chain = np.array(sampler.getSample(100_000))
    return time.perf_counter() - start, worth(chain[:, None]), chain


def main() -> None:
    runs = [ours(seed) for seed in range(30)]
    posterior = runs[0][2]
    seconds, reported = np.median([run[:2] for run in runs], axis=0)
    between_seeds = np.var([run[2].mean(axis=0) for run in runs], axis=0, ddof=1)
    print(
        f"Effective samples by the scatter between seeds: {1 / np.mean(between_seeds / posterior.var(0)):.0f}"
    )
    results = {"update": (seconds, reported, posterior)}
    for name, peer in {"emcee": by_emcee, "OpenTURNS": by_openturns}.items():
        results[name] = max((peer(posterior) for _ in range(2)), key=lambda run: run[1] / run[0])
    for name, (spent, effective, u) in results.items():
        ratio = reported / seconds / (effective / spent)
        print(
            f"{name:10} {spent:.2f} s, {effective:.0f} effective; ours is {ratio:.1f} times as fast; ", end=""
        )
        print("mean u", u.mean(axis=0).round(2))


if __name__ == "__main__":
    main()
