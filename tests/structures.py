"""Synthetic standing structures whose life is known, in plain NumPy, for the tests and the benchmark."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special, stats

MM2_YEAR = 3.15576e13  # in one m²/s
_U = np.random.default_rng(31).standard_normal((4, 40_000))
CRITICAL = 0.2 + 1.8 * stats.beta(5.309, 18.58).ppf(special.ndtr(_U[3]))  # fib's 0.6 ± 0.15, from 0.2 to 2
AGEING = stats.beta(4.075, 9.508)  # fib's 0.30 ± 0.12


class Zone(NamedTuple):
    """Medians, each with the standard deviation of its logarithm.

    rate: in air, mm/√year; in salt, the diffusivity at ten years in mm²/year.
    """

    name: str
    ages: tuple[float, ...]  # of each core
    rate: tuple[float, float]
    cover_mm: tuple[float, float]
    surface: tuple[float, float] = (0, 0)  # % of cement


def drawn(law, u):
    return law[0] * np.exp(law[1] * u)


def survey(zones, rng, readings=30):
    """One for all zones, if their covers are alike."""
    if len({zone.cover_mm for zone in zones}) == 1:
        return pd.DataFrame({"cover_mm": drawn(zones[0].cover_mm, rng.standard_normal(readings)).round()})
    rows = [(drawn(z.cover_mm, u).round(), z.name) for z in zones for u in rng.standard_normal(readings // 2)]
    return pd.DataFrame(rows, columns=["cover_mm", "specimen"])


def building(zones, rng, share=0.1):
    """(depths, covers, the true life in years)."""
    rows = []
    for zone in zones:
        for age in zone.ages:
            depth = drawn(zone.rate, rng.standard_normal()) * np.sqrt(age)
            rows.append((age, depth.round(), f"{zone.name} {len(rows) + 1}"))
    lives = [(drawn(zone.cover_mm, _U[0]) / drawn(zone.rate, _U[1])) ** 2 for zone in zones]
    depths = pd.DataFrame(rows, columns=["time_years", "depth_mm", "specimen"])
    return depths, survey(zones, rng), np.quantile(lives, share)


def profile(depth, age, rate, surface, ageing, build_up=0, stop=np.inf):
    """The content above the background. A build-up adds up twenty steps of the surface content."""

    def spread(years):
        return rate * years * (10 / np.minimum(years, stop)) ** ageing

    if not build_up:
        return surface * special.erfc(depth / 2 / np.sqrt(spread(age)))
    rising = min(age, build_up)
    steps = (np.arange(20) + 0.5) / 20 * rising
    shares = [special.erfc(depth / 2 / np.sqrt(spread(age) - spread(step))) for step in steps]
    return surface * rising / build_up * np.mean(shares, axis=0)


def life_at_sea(zones, ageing, share=0.1, initial=0, skin_mm=0, **law):
    """By bisection on the share of the spots whose steel has more than its critical content."""

    def started(age):
        spots = slice(4000 if law.get("build_up") else None)
        shares = []
        for zone in zones:
            depth = np.maximum(drawn(zone.cover_mm, _U[0, spots]) - skin_mm, 0)
            rate, surface = drawn(zone.rate, _U[1, spots]), drawn(zone.surface, _U[2, spots])
            shares.append(
                initial + profile(depth, age, rate, surface - initial, ageing, **law) > CRITICAL[spots]
            )
        return np.mean(shares)

    low, high = 0.01, 1e5
    while high > 1.002 * low:
        middle = np.sqrt(low * high)
        low, high = (middle, high) if started(middle) < share else (low, middle)
    return low


def at_sea(zones, rng, ageing, share=0.1, initial=0, skin_mm=0, **law):
    """(slices with 3 % of noise, covers, the true life in years)."""
    rows = []
    for zone in zones:
        for age in zone.ages:
            rate, surface = (drawn(each, rng.standard_normal()) for each in (zone.rate, zone.surface))
            reach = 2 * np.sqrt(zone.rate[0] * age * (10 / age) ** ageing)
            below = (reach * np.array([0.08, 0.22, 0.4, 0.6, 0.85, 1.15, 1.5, 2])).round(1)
            contents = initial + profile(below, age, rate, surface - initial, ageing, **law)
            contents *= 1 + 0.03 * rng.standard_normal(len(below))
            name = f"{zone.name} {len(rows) // len(below) + 1}"
            rows += [(skin_mm + x, c.round(4), age, name) for x, c in zip(below, contents, strict=True)]
    cores = pd.DataFrame(rows, columns=["depth_mm", "chloride", "age_years", "specimen"])
    return cores, survey(zones, rng), life_at_sea(zones, ageing, share, initial, skin_mm, **law)
