import numpy as np
import pytest
from scipy import fft, special, stats

import durabilitykit as dk
from durabilitykit import chloride


def life(model, inputs, beta=1.2816):
    return dk.design_life(model, inputs, beta=beta, samples=2**14, quasi=True)


def left(nb, name):
    return np.percentile(nb.lives[name], 10) - nb.now


def test_the_codes_differ(nb):
    """One chamber test of the new mix calls for 31 to 40 mm of cover, depending on the code."""
    covers = nb.mix_results["Nominal cover needed (mm)"]
    assert (round(covers.min()), covers.max()) == (31, 40)


def test_the_building(nb):
    """Twelve drilled cores and a survey of the cover give the 45-year-old building about 12 more years."""
    assert (len(nb.depths), nb.ages_now["all"]) == (12, 45)
    assert nb.said["all"].startswith("12 years left")
    covers, rates = nb.bars["cover_mm"], nb.depths["depth_mm"] / np.sqrt(45)
    of_cover = np.log1p((covers.std() / covers.mean()) ** 2)
    of_rate = np.log1p((5.3 / 14.78) ** 2 * 13 / 12)  # the tower's scatter
    middle = np.log(covers.mean() / rates.mean()) + (of_rate - of_cover) / 2
    end = np.exp(2 * stats.norm.ppf(0.1, middle, np.sqrt(of_cover + of_rate)))
    assert end - 45 == pytest.approx(12, abs=1.5)


def test_the_structure_in_the_sea(nb):
    """The structure in the sea has about 40 years left by its own cores, but only about 25 if it is less
    uniform, as real bridges are."""
    assert left(nb, "By the cores' scatter") == pytest.approx(40, abs=2)
    assert left(nb, "With real bridges in mind") == pytest.approx(25, abs=1)


def test_a_barrier_must_come_early(nb):
    assert 2 < left(nb, "The same, sealed today") - left(nb, "By the cores' scatter") < 8
    bare, late, early = life(chloride.initiation, nb.structure | {"sealed_at_years": [np.inf, 40, 5]})
    assert late < bare + 1 and early > 4 * bare


def test_each_trap_changes_the_answer_several_times_over(nb):
    assert nb.carbonation.rate > 10 * nb.natural_rate
    right = life(chloride.initiation, nb.structure)
    of_concrete = nb.structure["surface"].mean * 350 / 2400
    assert life(chloride.initiation, nb.structure | {"surface": of_concrete}) > 5 * right
    assert life(chloride.initiation, nb.structure | {"reference_age_years": 28 / 365.25}) > 1000


def test_a_seal_gains_over_twice_as_much_from_the_washed_out_profile(nb):
    # By a cosine series, for a weak spot whose outer 5 mm hold what the cores' first slices do
    x = (np.arange(600) + 0.5) / 2
    waves = np.arange(300)[:, None] * np.pi / 300
    fitted = 3.4 * special.erfc(x / 2 / np.sqrt(14.2 * 20)) + 0.07
    ages = np.arange(21, 200)
    spread = 14.2 * 20 * ((ages / 20) ** 0.6 - 1)
    first = nb.cores.query("age_years == 20 and depth_mm < 5")["chloride"].mean() * 2400 / 350

    def sealed(profile):
        shares = fft.dct(profile)[:300] / 600
        shares[0] /= 2
        return shares @ (np.cos(waves * 48) * np.exp(-(waves**2) * spread))

    bare = 3.4 * special.erfc(48 / 2 / np.sqrt(14.2 * 20 + spread)) + 0.07
    ends = [ages[np.argmax(c > 0.57)] for c in (bare, sealed(fitted), sealed(np.where(x < 5, first, fitted)))]
    assert ends[0] == pytest.approx(61, abs=4) and ends[2] - ends[0] > 2 * (ends[1] - ends[0]) > 0
