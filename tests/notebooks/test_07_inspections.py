import numpy as np
import pytest

import durabilitykit as dk


def test_cores_tell_more_than_covers(nb):
    """The first cores tell far more than a survey of the cover. After six cores, the survey tells more
    than further cores."""

    def width(survey):
        return nb.rehearse(nb.quays, survey, survey, 100)["Upper over lower end"]

    low, high = np.percentile(nb.quays["life"], [5, 95])
    covers = width([(np.log(nb.quays["cover_mm"].to_numpy()), 0.12 / np.sqrt(100))])
    for age in (10, 25):
        one, six = (width(nb.expected_of_cores(nb.quays, cores, age)) for cores in (1, 6))
        assert six < covers / 2 and one < covers < high / low
    assert nb.after_cores["30 covers"] < nb.after_cores["100 more cores"]


def test_scatter_stays(nb):
    """Inspections shrink our ignorance, but never the scatter over the quay."""
    gaps, slopes = [], []
    for inputs in (nb.prior, nb.at_25):
        means = nb.possible_quays(inputs, 64).drop(columns="life")
        lives = np.log(dk.sample(nb.spot_life, dict(means) | nb.scatter, samples=2**10, quasi=True))
        gaps.append(lives.mean(axis=1).std())
        slopes.append(lives.std(axis=1).mean())
    assert gaps[1] < gaps[0] / 3 and slopes[1] == pytest.approx(slopes[0], rel=0.1)


def test_cores_are_no_repeats(nb):
    """Cores from different spots are not repeats. Taken as such, they narrow the answer falsely."""
    rightly, as_repeats = nb.honesty.values()
    assert (
        rightly["Holds the truth (%)"] == pytest.approx(90, abs=4.5)
        and as_repeats["Holds the truth (%)"] < 80
    )
    assert as_repeats["Upper over lower end"] < rightly["Upper over lower end"]


def test_the_weak_spot_stands_for_the_quay(nb):
    assert nb.true_life == pytest.approx(nb.counted, rel=0.03)


def test_a_seal_at_25_years_hardly_helps(nb):
    assert list(nb.reaches_50.values()) == pytest.approx([0.05, 0.06], abs=0.006)
    means = nb.possible_quays(nb.at_25, 1024).drop(columns="life")  # and by counting, with no weak spot
    counted = dk.monte_carlo(
        nb.spot_life,
        dict(means) | nb.scatter | {"sealed_at_years": 25},
        threshold=50,
        samples=2**10,
        quasi=True,
    )
    assert np.mean(counted.pf < 0.1) == pytest.approx(0.06, abs=0.025)
