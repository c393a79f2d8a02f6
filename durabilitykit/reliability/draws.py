"""Standard normal numbers, plain or quasi-random, in arrays of shape (variables, 1, samples)."""

import hashlib
import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import scipy  # loads scipy.stats, which is slow to import, on first use
from scipy import special

from .._checks import Floats

Seed = int | np.random.Generator | np.random.SeedSequence | None
BATCH = 2**15  # samples per call of the model: small enough to stay in the processor's cache
MOST_IN_BATCHES = 2**34  # samples, for a method that keeps none: all that 16 quasi-random copies hold
_BITS, _LOW_BITS = 30, 16
# Φ⁻¹ at the start of each of 2¹⁴ intervals, and its slope there; NaN in the tails, where it bends
_EDGES = special.ndtri((np.arange(0, 2**_BITS + 1, 2**_LOW_BITS) + 0.5) / 2**_BITS)
_EDGES[np.abs(_EDGES) > 2.4] = np.nan
_SLOPES = np.diff(_EDGES) / 2**_LOW_BITS


def entropy(seed: Seed) -> Any:
    """A Generator is drawn from, so that it gives new numbers each time, as it would elsewhere."""
    try:
        if isinstance(seed, np.random.Generator | np.random.BitGenerator | np.random.SeedSequence):
            return np.random.default_rng(seed).integers(2**63, size=2).tolist()
        return np.random.SeedSequence(seed).entropy
    except (TypeError, ValueError):
        raise ValueError(f"seed = {seed!r} must be a whole number from 0, a Generator, or None") from None


def _plain(names: list[str], samples: int, seed: Seed) -> Iterator[Floats]:
    """One stream per input name, so that a variable's draws depend on no other input."""
    root, generators = entropy(seed), []
    for name in names:
        key = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])
        stream = np.random.SeedSequence(root, spawn_key=(key,))
        generators.append(np.random.Generator(np.random.SFC64(stream)))
    for done in range(0, samples, BATCH):
        u = np.empty((len(names), 1, min(BATCH, samples - done)))
        for row, generator in zip(u, generators, strict=True):
            generator.standard_normal(out=row[0])
        yield u


def _normal_scores(digits: np.ndarray) -> Floats:
    """Φ⁻¹ of whole numbers over 2³⁰, to 3e-6. The exact function would cost more than most models do."""
    interval = (digits >> _LOW_BITS).astype(np.intp)
    u = _SLOPES.take(interval)
    u *= digits & (2**_LOW_BITS - 1)
    u += _EDGES.take(interval)
    tails = np.isnan(u)
    u[tails] = special.ndtri((digits[tails] + 0.5) / 2**_BITS)
    return u


def _quasi(names: list[str], samples: int, seed: Seed, copies: int) -> Iterator[Floats]:
    """Scrambled Sobol' points. Sample i belongs to copy i % copies, which has a random shift of its own.

    The copies are independent given the scramble, and each is unbiased, so their scatter measures the error.
    """
    rng = np.random.default_rng(entropy(seed))
    engine = scipy.stats.qmc.Sobol(len(names), bits=_BITS, rng=rng)
    by_name = [sorted(names).index(name) for name in names]  # whatever the order of the dict
    shifts = rng.integers(2**_BITS, size=(len(names), 1, copies), dtype=np.int32)
    for done in range(0, samples, BATCH):
        wanted = min(BATCH, samples - done)
        per_copy = math.ceil(wanted / copies)
        power_of_two = 2 ** math.ceil(math.log2(per_copy))  # scipy wants one
        points = engine.random(power_of_two)
        digits = (points.T * 2**_BITS).astype(np.int32)
        shifted = digits[:, :, None] ^ shifts  # (variables, points, copies)
        in_turn = shifted[by_name].reshape(len(names), 1, -1)
        yield _normal_scores(in_turn[..., :wanted])


def batches(
    names: list[str], samples: int, seed: Seed, quasi: bool = False, copies: int = 1
) -> Iterator[Floats]:
    return _quasi(names, samples, seed, copies) if quasi and names else _plain(names, samples, seed)


def whole(names: list[str], samples: int, seed: Seed, quasi: bool = False) -> Floats:
    return np.concatenate(list(batches(names, samples, seed, quasi)), axis=-1)


def drawn_ahead(source: Iterator[Floats]) -> Iterator[Floats]:
    """Drawing costs as much as a model does, so one thread draws ahead. The model stays in the caller's."""
    u = next(source, None)
    with ThreadPoolExecutor(1) as ahead:
        while u is not None:
            try:
                following = ahead.submit(next, source, None)
            except RuntimeError:  # no thread can be started, as in a browser
                yield u
                yield from source
                return
            yield u
            u = following.result()
