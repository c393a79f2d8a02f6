"""The life (cover/rate)² of two lognormals is lognormal, so every point has a closed form."""

import io
import pickle
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import durabilitykit as dk
from durabilitykit import display

INPUTS = {"cover": dk.LogNormal(40, cov=0.25), "rate": dk.LogNormal(4, cov=0.3)}
COVER = display.Slider("Cover (mm)", 40, 20, 80)


def life(cover, rate, factor=1):
    return factor * (cover / rate) ** 2


def law(cover, rate):
    """Mean and standard deviation of ln(life)."""
    variances = np.log1p([0.25**2, 0.3**2])
    return 2 * np.log(cover / rate) - variances[0] + variances[1], 2 * np.sqrt(variances.sum())


def design_life(cover=40, rate=4, beta=1.5):
    mean, std = law(cover, rate)
    return np.exp(mean - beta * std)


def curve(explorer, panel, name, state="present"):
    table = explorer.to_frame()
    rows = table[(table["panel"] == panel) & (table["curve"] == name) & (table["state"] == state)]
    return np.array(rows["x"].tolist()), rows["y"].to_numpy(dtype=float)


def test_both_panels_and_the_caption_meet_the_closed_form():
    rate = display.Slider("Rate", 4, 2, 6, 0.5)
    explorer = display.sweep(life, INPUTS, threshold=50, cover=COVER, rate=rate)
    explorer.controls["rate"].value = 5
    covers, lives = curve(explorer, 2, "design life")
    assert (covers[0], covers[-1]) == (20, 80)
    assert lives == pytest.approx(design_life(covers, 5), rel=0.08)
    ages, beta = curve(explorer, 1, "reliability index")
    mean, std = law(40, 5)
    assert beta[15:] == pytest.approx((mean - np.log(ages[15:])) / std, abs=0.06)
    low, high = map(float, re.search(r"interval (\S+) to (\S+)\)", explorer.picture.caption).groups())
    assert low - 0.5 <= design_life(40, 5) <= high + 0.5

    explorer.controls["along the axis"].value = "Rate"
    rates, lives = curve(explorer, 2, "design life")
    assert lives == pytest.approx(design_life(40, rates), rel=0.08)
    assert curve(explorer, 2, "present design life")[0] == [5]


def test_a_menu_of_bundles_a_default_argument_and_moving_targets():
    mixes = {"good": {"rate": dk.LogNormal(2, cov=0.3)}, "poor mix": {"rate": dk.LogNormal(6, cov=0.3)}}
    explorer = display.sweep(
        life,
        INPUTS,
        threshold=display.Slider("Target life", 50, 10, 100),
        beta=display.Slider("Target β", 1.5, 0, 2, 0.5),
        mix=display.Choice("Mix", mixes),
        factor=display.Slider("Factor", 1, 1, 3),
    )
    explorer.controls["factor"].value, explorer.controls["beta"].value = 2, 0.5
    names, lives = curve(explorer, 2, "design life")
    assert list(names) == list(mixes)
    assert lives == pytest.approx(2 * design_life(rate=np.array([2, 6]), beta=0.5), rel=0.06)


def test_a_pinned_curve_is_not_drawn_against_another_input():
    explorer = display.sweep(life, INPUTS, threshold=50, cover=COVER, rate=display.Slider("Rate", 4, 2, 60))
    explorer.pin()
    for along, pinned in [("Rate", False), ("Cover (mm)", True)]:
        explorer.controls["along the axis"].value = along
        assert any(line.get_gid() == "pinned" for line in explorer.figure().axes[1].lines) == pinned


@pytest.mark.parametrize("rate", [1.5, 4, 7, 30])
def test_the_beta_axis_fits_the_case(rate):
    explorer = display.sweep(life, INPUTS | {"rate": dk.LogNormal(rate, cov=0.3)}, threshold=50, cover=COVER)
    low, high = pickle.loads(pickle.dumps(explorer.figure())).axes[0].get_ylim()
    drawn = explorer.to_frame().query("panel == 1")["y"].astype(float)
    assert low < drawn.min() < low + 0.61 and high - 0.61 < drawn.max() < high


@pytest.mark.parametrize("cov", [0, 1e-5, 0.01, 0.05, 0.3])
@pytest.mark.parametrize("years", [0.4, 13, 90, 2500])
def test_the_captions_interval_has_two_ends_or_is_left_out(years, cov):
    inputs = {"cover": 40, "rate": 40, "factor": dk.LogNormal(years, cov=cov)}
    caption = display.sweep(life, inputs, threshold=50, cover=COVER).picture.caption.replace(",", "")
    variance = np.log1p(cov**2)
    said = float(re.search(r": (\S+) years", caption)[1])
    assert said == pytest.approx(years * np.exp(-variance / 2 - 1.5 * variance**0.5), rel=0.04)
    ends = re.search(r"interval (\S+) to (\S+)\)", caption)
    assert ends or cov <= 0.01
    assert not ends or (float(ends[1]) <= said <= float(ends[2]) and ends[1] != ends[2])


@pytest.mark.parametrize("size", [16, 20, 24])
def test_its_labels_stay_in_the_picture_in_a_lecture_hall(size):
    with plt.rc_context({"font.size": size}):
        explorer = display.sweep(life, INPUTS, threshold=50, cover=COVER)
    explorer.pin()
    shown = plt.imread(io.BytesIO(explorer._image.value))
    assert shown[[0, -1]].min() == shown[:, [0, -1]].min() == 1


def test_a_life_without_end_is_said_in_words():
    explorer = display.sweep(life, INPUTS | {"factor": np.inf}, threshold=50, cover=COVER)
    assert "unlimited" in explorer.picture.caption and "years: > 3" in explorer.picture.caption
    assert not len(curve(explorer, 1, "design life")[0])  # a pin would draw it at both ends of the axis


@pytest.mark.parametrize(
    ("inputs", "options", "message"),
    [
        (INPUTS, {}, "at least one input"),
        (INPUTS, {"cuver": COVER}, "cuver is not an input"),
        (INPUTS, {"cover": 40}, "must be a Slider"),
        (INPUTS | {"factor": [1, 2]}, {"cover": COVER}, "factor is an array"),
        (INPUTS | {"cover": stats.norm(40, 4)}, {"cover": COVER}, "cannot be moved"),
        (INPUTS, {"cover": COVER, "beta": 3.8}, "too few for beta"),
    ],
)
def test_what_cannot_be_swept_is_refused(inputs, options, message):
    with pytest.raises(ValueError, match=message):
        display.sweep(life, inputs, threshold=50, **options)
