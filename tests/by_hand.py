"""Random inputs in plain NumPy, for calculations that owe nothing to the package."""

import numpy as np
from scipy import special

SHARE = special.ndtr(-1.5)
U = np.random.default_rng(29).standard_normal((5, 400_000))


def normal(mean, cov, u):
    return np.maximum(mean * (1 + cov * u), 0)


def lognormal(mean, cov, u):
    sigma = np.sqrt(np.log(1 + cov**2))
    return mean * np.exp(sigma * u - sigma**2 / 2)


def by_chamber(cover, resistance, exposure):
    k1, n = {"XC3": (0.77, 0.02), "XC4": (0.41, 0.085)}[exposure]
    return (resistance * (cover / 1000) ** 2 / (1.4e-3 * 3 * k1)) ** (1 / (1 - 2 * n))


def until_a_crack(cover, current, strength):
    return (
        np.maximum(74.5 + 7.3 * cover / 8 - 17.4 * strength, 0) * 0.2 / (1.15 * 2 * np.maximum(current, 1e-9))
    )
