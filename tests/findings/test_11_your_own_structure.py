import numpy as np
import pytest
from scipy import special
from structures import Zone, life_at_sea


def test_the_building(nb):
    """Twelve cores give a 45-year-old building about 10 more years. Its life may be over already, or last
    another 30."""
    outlook = nb.building
    assert (len(nb.depths), outlook.age_years, round(outlook.years_left)) == (12, 45, 10)
    assert outlook.probability_over > 0.2 and outlook.interval[1] > 30
    variances = np.log1p(np.array([6 / 32, 0.35]) ** 2)  # what the files were made with
    middle = np.log(32 / 2.4) - (variances[0] - variances[1]) / 2
    truth = np.exp(2 * (middle + special.ndtri(0.1) * np.sqrt(variances.sum()))) - 45
    assert truth == pytest.approx(25, abs=2) and outlook.interval[0] < truth < outlook.interval[1]


def test_the_pier(nb):
    """Ten cores give a 20-year-old pier about 20 more years, and anything from 2 to about 50 fits them."""
    outlook = nb.in_salt
    assert (len(nb.fits), outlook.age_years, round(outlook.years_left, -1)) == (10, 20, 20)
    assert outlook.interval == pytest.approx((2, 50), rel=0.1, abs=0.5)
    pier = Zone("", (), (0.45 * 31.56 * 2**0.4 / 1.011, 0.149), (59.5, 0.133), (3.43 / 1.007, 0.12))
    truth = life_at_sea([pier], ageing=0.4, initial=0.069) - 20
    assert truth == pytest.approx(40, abs=2) and outlook.interval[0] < truth < outlook.interval[1]


def test_the_exercises(nb):
    assert round(nb.outlook_of(nb.fits, sealed_at_years=20).years_left - nb.in_salt.years_left) == 1
    cores = nb.in_salt.to_frame().query("kind == 'core'")
    assert (cores["years_left"] > nb.in_salt.years_left).all()
    few = nb.lab.carbonation_outlook(nb.depths.head(3), nb.bars)
    widths = [np.divide(*np.add(each.interval, 45)[::-1]) for each in (few, nb.building)]
    assert widths[0] > 2 * widths[1]
