import numpy as np
import pytest
from example import INPUTS, R_S, TRUE_BETA, margin
from scipy import special

import durabilitykit as dk
from durabilitykit import lnec
from durabilitykit.reliability import draws


@pytest.mark.parametrize(("size", "samples"), [(1, 4096), (2, 4096), (2, 5000), (6, 8192)])
def test_the_interval_covers_and_is_narrower_than_the_plain_one(size, samples):
    inputs = {f"x{i}": dk.Normal(0, std=size**-0.5) for i in range(size)}
    limits = np.array([-3.2, -1.9, -1.3, 0.3])
    truth = special.ndtr(limits)

    def run(**options):
        return dk.monte_carlo(
            lambda **x: sum(x.values()), inputs, threshold=limits, samples=samples, **options
        )

    low, high = np.array([run(quasi=True, seed=seed).interval for seed in range(300)]).transpose(1, 0, 2)
    # Of 300 intervals that truly cover 95 %, fewer than 91 % do so once in a thousand times.
    assert np.mean((low <= truth) & (truth <= high), axis=0).min() >= 0.91
    assert np.mean(high - low, axis=0)[-1] < 0.8 * np.ptp(run().interval, axis=0)[-1]


def test_the_worked_example_and_the_design_questions():
    found = dk.monte_carlo(lnec.service_life, INPUTS, threshold=50, samples=2**17, quasi=True)
    assert found.beta == pytest.approx(TRUE_BETA[50], abs=0.005)
    assert dk.design_life(margin, R_S, beta=1, samples=2**14, quasi=True) == pytest.approx(
        2 - 2**0.5, abs=0.01
    )
    assert dk.sample(margin, R_S, samples=1001, quasi=True).shape == (1001,)


def test_neither_the_order_of_the_inputs_nor_a_sweep_changes_the_draws():
    one = dk.monte_carlo(margin, R_S, samples=50_001, quasi=True)
    swept = {"s": R_S["s"], "r": dk.Normal(np.arange(4, 11), std=1)}
    many = dk.monte_carlo(margin, swept, samples=50_001, quasi=True)
    assert (one.pf, *one.interval) == (many.pf[0], many.interval[0][0], many.interval[1][0])


def test_the_quick_normal_scores_are_scipys():
    digits = np.append(np.random.default_rng(0).integers(2**30, size=100_000), [0, 2**30 - 1])
    assert draws._normal_scores(digits) == pytest.approx(special.ndtri((digits + 0.5) / 2**30), abs=3e-6)
