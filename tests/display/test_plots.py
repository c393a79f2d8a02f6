import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from example import R_S, margin
from scipy import stats

import durabilitykit as dk
from durabilitykit import display, lab


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


@pytest.mark.parametrize("variable", [dk.Normal(3, std=2), stats.norm(3, 2)])
def test_a_variable_is_drawn_as_its_density(variable):
    x, y = display.plot(variable).axes[0].lines[0].get_data()
    assert y == pytest.approx(stats.norm.pdf(x, 3, 2), rel=1e-4)


def test_the_share_held_at_a_clip_is_named():
    assert "16 % held at 0" in legend(display.plot(dk.Normal(1, std=1, clip=(0, None))))


def test_inputs_get_a_panel_each():
    assert [ax.get_xlabel() for ax in display.plot(R_S | {"fixed": "XC4"}).axes] == ["r", "s"]


@pytest.mark.parametrize("method", [dk.form, dk.monte_carlo])
@pytest.mark.parametrize("turned", [False, True])
def test_each_case_of_a_sweep_is_a_named_curve(method, turned):
    means, thresholds = np.array([[4], [5]]), np.array([[2.0, 0, 1]])
    means, thresholds = (means.T, thresholds.T) if turned else (means, thresholds)
    figure = display.plot(method(margin, R_S | {"r": dk.Normal(means, std=1)}, threshold=thresholds))
    assert legend(figure) == ["r = 4", "r = 5"]
    x, beta = figure.axes[0].lines[1].get_data()
    assert list(x) == [0, 1, 2] and beta == pytest.approx((3 - x) / 2**0.5, abs=0.01)


def test_names_are_in_words_with_the_units_that_they_give():
    def model(cover_mm, rc65, n, k_t, gap_mm):
        return cover_mm + 0 * (rc65 + n + k_t + gap_mm)

    inputs = {"cover_mm": dk.Normal([[30], [40]], std=5), "rc65": [[60], [90]], "n": 1, "k_t": 1, "gap_mm": 1}
    figure = display.plot(dk.form(model, inputs, threshold=[1, 2]))
    assert legend(figure)[0] == "Cover = 30 mm, Carbonation resistance = 60 kg·year/m⁵"
    names = {"gap_mm": "Gap (mm)", "n": "n", "b_c": "b_c", "surface": "Surface content", "My_mix": "My_mix"}
    names["load_kn_m2"] = "load_kn_m2"
    figure = display.plot({name: dk.Normal(1, std=1) for name in names})
    assert [ax.get_xlabel() for ax in figure.axes] == list(names.values())


@pytest.mark.parametrize(
    "what",
    [
        {"r": R_S["r"]},
        dk.form(margin, R_S),
        {"$a$": dk.form(margin, R_S, threshold=[0, 1])},
        np.geomspace(1, 1000, 50),
    ],
)
def test_a_readers_own_panel_gets_the_same_drawing(what):
    figure, (other, ax) = plt.subplots(1, 2)
    assert display.plot(what, ax=ax, title="Mine") is figure and plt.get_fignums() == [figure.number]
    assert not other.has_data() and not figure.legends and figure.get_layout_engine() is None
    alone = pickle.loads(pickle.dumps(display.plot(what)))
    assert (ax.get_xlabel(), ax.get_xlim()) == (alone.axes[0].get_xlabel(), alone.axes[0].get_xlim())
    assert bool(ax.get_legend()) == bool(alone.legends) and ax.get_title() == "Mine"
    display.finish(figure)
    assert not figure.legends


def test_a_panel_that_is_in_use_keeps_what_its_reader_gave_it():
    _, (ax, other) = plt.subplots(1, 2)
    for panel in (ax, other):
        panel.plot([40], [0], label="$x_1$")
        panel.set_xlabel("Idade")
    own = other.legend(title="Mine")
    for panel in (ax, other):
        for std in (10, 3):
            display.plot(dk.Normal(40, std=std), ax=panel)
        assert panel.get_xlabel() == "Idade" and panel.get_ylim()[1] > stats.norm.pdf(0, 0, 3)
    entries = [(text.get_text(), text.get_parse_math()) for text in ax.get_legend().get_texts()]
    assert entries == [("$x_1$", True), ("mean", False)] and other.get_legend() is own


def test_two_samples_are_not_drawn_over_each_other_with_different_bins():
    _, ax = plt.subplots()
    display.plot(np.geomspace(1, 1000, 50), ax=ax)
    with pytest.raises(ValueError, match="one dict"):
        display.plot(np.arange(40.0, 60), ax=ax)


@pytest.mark.parametrize("what", [R_S, lab.fit_carbonation(time_years=[1, 4], depth_mm=[3, 6])])
def test_one_panel_is_refused_for_what_takes_two(what):
    _, ax = plt.subplots()
    with pytest.raises(ValueError, match="takes 2 panels"):
        display.plot(what, ax=ax)
    assert not ax.has_data()


def test_factors_and_indices_are_bars():
    first_order = dk.form(margin, R_S)
    for what in (first_order, first_order.alpha):
        widths = [bar.get_width() for bar in display.plot(what).axes[0].patches]
        assert sorted(widths) == pytest.approx([-(0.5**0.5), 0.5**0.5], abs=1e-4)
    bars = display.plot(dk.sobol(margin, R_S)).axes[0].patches
    assert [bar.get_width() for bar in bars] == pytest.approx([0.5] * 4, abs=0.01)


def test_a_sample_says_what_fails_and_what_is_off_the_axis():
    lives = np.concatenate([np.arange(1.0, 81), [np.inf] * 20])
    assert legend(display.plot(lives, threshold=50))[0] == "50 % fail, 20 % off the axis"


@pytest.mark.parametrize(
    ("what", "message"),
    [
        ("text", "cannot draw a str"),
        ({}, "empty"),
        (dk.monte_carlo(margin, R_S, samples=10), "many thresholds"),
    ],
)
def test_what_cannot_be_drawn_is_refused(what, message):
    with pytest.raises(ValueError, match=message):
        display.plot(what)
    assert plt.get_fignums() == []


def test_results_are_tables():
    curve = dk.monte_carlo(
        lambda r, s, mix: r - s, R_S | {"mix": ["<b>"]}, threshold=np.arange(-50, 50), samples=1000
    )
    page = curve._repr_html_()
    assert page.count("<tr>") == 21 and "20 of 100 rows" in page and "&gt; 2.68" in page and "<b>" not in page
    assert ">1.414<" in dk.form(margin, R_S)._repr_html_() and ">-0.71<" in dk.form(margin, R_S)._repr_html_()
    assert ">3<" in lab.fit_carbonation(time_years=[1, 4], depth_mm=[3, 6])._repr_html_()


@pytest.mark.parametrize("digits", [0, 9])
def test_many_measurements_are_a_histogram(digits):
    values = np.random.default_rng(0).normal(50, 12, 2000).round(digits)
    (ax,) = display.plot(dk.Empirical(values)).axes
    density, edges, _ = ax.patches[0].get_data()
    assert density == pytest.approx(np.histogram(values, edges, density=True)[0])
    assert ax.get_legend_handles_labels()[1] == ["mean"] and 15 < len(density) <= 42
