import base64
import io
import re
import sys
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import PIL.Image
import pytest

from durabilitykit import display
from durabilitykit.display.figures import STYLE

PANEL = dict(xlabel="Time (s)", ylabel="Height (m)", xlim=(0, 1), ylim=(0, 5))


def explore(draw, start=1):
    return display.explore(draw, PANEL, height=display.Slider("Height (m)", start, 0, 9))


def pixels(explorer):
    return np.asarray(PIL.Image.open(io.BytesIO(explorer._image.value)))


@pytest.fixture
def explorer():
    def draw(ax, height):
        if height == 9:
            raise ValueError("too high")
        if height == 7:
            warnings.warn("rather high", stacklevel=1)
        ax.plot([0, 1], [0, height], label="line")
        return f"height {height:g}"

    return explore(draw)


def test_the_layers_make_the_picture_that_matplotlib_would(explorer):
    explorer.controls["height"].value = 4
    figure = explorer.figure()
    figure.set_layout_engine("none")
    whole = io.BytesIO()
    with plt.rc_context(STYLE):
        figure.savefig(whole, format="png", dpi=90)
    different = np.any(pixels(explorer) != np.asarray(PIL.Image.open(whole)), axis=2)
    assert different.sum() < 30  # where the line meets a spine


def test_a_move_leaves_no_trace(explorer):
    first = pixels(explorer)
    explorer.controls["height"].value = 4
    assert not np.array_equal(pixels(explorer), first)
    explorer.controls["height"].value = 1
    assert np.array_equal(pixels(explorer), first)


def test_axes_hold_still_until_the_data_leave_them_and_reset_restores_all(explorer):
    first = pixels(explorer)
    (ax,) = explorer.picture.axes
    explorer.controls["height"].value = 5
    assert ax.get_ylim() == (0, 5)
    explorer.controls["height"].value = 8
    assert ax.get_ylim()[0] == 0 and ax.get_ylim()[1] > 8
    explorer.reset()
    assert explorer.settings == {"height": 1} and np.array_equal(pixels(explorer), first)


DRAWINGS = {
    "title": lambda ax, height: ax.set_title(f"{height} m"),
    "title at times": lambda ax, height: (
        ax.set_title("low" if height < 2 else "high") if height < 4 else None
    ),
    "label": lambda ax, height: ax.set_xlabel(f"{height} s"),
    "limits": lambda ax, height: ax.set_xlim(0, height),
    "ticks": lambda ax, height: ax.set_xticks([0.5], [f"tick {height}"]),
    "legend": lambda ax, height: ax.plot([0, 1], [1, 1], label=f"{height} m"),
    "own legend": lambda ax, height: ax.legend(ax.plot([0, 1], [1, 1]), [f"{height} m"]),
    "image": lambda ax, height: ax.imshow([[height, 2]], vmin=0, vmax=4, extent=(0, 1, 0, 5), aspect="auto"),
    "bars": lambda ax, height: ax.bar([0.5], [height], 0.2, label="bar"),
    "colour bar": lambda ax, height: ax.figure.colorbar(ax.scatter([0, 1], [1, 1], c=[0, height]), ax=ax),
    "twin": lambda ax, height: ax.twinx().plot([0, 1], [0, height]),
    "inset": lambda ax, height: ax.inset_axes((0.5, 0.5, 0.4, 0.4)).plot([0, height]),
    "figure's title": lambda ax, height: ax.figure.suptitle(f"{height} m"),
}
X = np.linspace(0.1, 1, 10)
# These are done to a plain line at some settings only, so each must both come and go.
CHANGES = {
    "inverted": lambda ax: ax.invert_yaxis(),
    "log": lambda ax: (ax.set_ylim(0.1, 9), ax.set_yscale("log")),
    "beyond the axis": lambda ax: ax.plot(X, 1234 * X),
    "autoscaled": lambda ax: ax.autoscale(),
    "categories": lambda ax: ax.bar(["north", "south"], [1, 2]),
    "lying categories": lambda ax: ax.barh(["a long name", "b"], [1, 2]),
    "dates": lambda ax: ax.plot(np.array(["1970-01-01", "1970-01-03"], "datetime64[D]"), [1, 2]),
    "boxplot": lambda ax: ax.boxplot([X, 2 * X]),
    "violins": lambda ax: ax.violinplot([X]),
    "histogram": lambda ax: ax.hist(X, label="counts"),
    "error bars": lambda ax: ax.errorbar(X, X, 0.2, label="errors"),
    "band": lambda ax: ax.fill_between(X, X, 2 * X, label="band"),
    "scatter": lambda ax: ax.scatter(X, X, c=X, label="dots"),
    "stems": lambda ax: ax.stem(X, X),
    "square image": lambda ax: ax.imshow([[1, 2]]),
    "contours": lambda ax: ax.contourf(X, X, np.outer(X, X)),
    "mesh": lambda ax: ax.pcolormesh(X, X, np.outer(X, X)),
    "pie": lambda ax: ax.pie([1, 2]),
    "pandas": lambda ax: pd.Series([1, 2], ["a", "b"]).plot.bar(ax=ax),
    "no grid": lambda ax: ax.grid(False),
    "minor ticks": lambda ax: ax.minorticks_on(),
    "tick style": lambda ax: ax.tick_params(colors="red", length=9),
    "slanted ticks": lambda ax: ax.set_xticks([0.2, 0.7], ["one", "two"], rotation=45),
    "a red tick": lambda ax: ax.get_xticklabels()[2].set_color("red"),
    "tick format": lambda ax: ax.ticklabel_format(style="sci", scilimits=(1, 1)),
    "fewer ticks": lambda ax: ax.locator_params(nbins=2),
    "per cent": lambda ax: ax.yaxis.set_major_formatter("{x} %"),
    "ticks on the right": lambda ax: ax.yaxis.tick_right(),
    "spine": lambda ax: ax.spines["left"].set_position(("data", 0.5)),
    "background": lambda ax: ax.set_facecolor("pink"),
    "no axes": lambda ax: ax.axis("off"),
    "large title": lambda ax: ax.set_title("two\nlines", fontsize=20, color="red"),
    "bold label": lambda ax: ax.set_ylabel("Height (m)", fontweight="bold"),
    "long label": lambda ax: ax.set_xlabel("two\nlines"),
    "note": lambda ax: ax.annotate("here", (0.5, 1), (0.2, 3), arrowprops={}),
    "note outside": lambda ax: ax.text(1.05, 1, "beside"),
    "thicker in the legend": lambda ax: ax.lines[0].set_linewidth(6),
    "long legend": lambda ax: [ax.plot(X, X, label=f"a curve with the number {n}") for n in range(6)],
}


@pytest.mark.parametrize("panel", [PANEL, {}], ids=["with limits", "without"])
@pytest.mark.parametrize("kind", CHANGES)
def test_no_chain_of_moves_leaves_a_trace(kind, panel):
    def draw(ax, height):
        ax.plot(X, height * X, label="line")
        if height > 2:
            CHANGES[kind](ax)

    def started_at(height):
        return display.explore(draw, panel, height=display.Slider("Height (m)", height, 0, 9))

    fresh = {height: pixels(started_at(height)) for height in (1, 3, 4)}
    moved = started_at(2)
    for height in (3, 4, 1, 3):
        moved.controls["height"].value = height
        assert np.array_equal(pixels(moved), fresh[height]), height


def test_a_depth_axis_stays_inverted_and_quick():
    explorer = explore(
        lambda ax, height: (ax.plot([0, 1], [0, height]), ax.invert_yaxis(), ax.set_title("x"))
    )
    figure = explorer.picture.figure
    for height in (2, 8, 3):
        explorer.controls["height"].value = height
        assert explorer.picture.axes[0].yaxis_inverted() and explorer.picture.figure is figure


def test_a_pinned_curve_keeps_its_room(explorer):
    explorer.controls["height"].value = 8
    explorer.pin()
    explorer.controls["height"].value = 1
    assert explorer.picture.axes[0].get_ylim()[1] >= 8
    explorer.unpin()
    assert explorer.picture.axes[0].get_ylim() == (0, 5)


@pytest.mark.parametrize("kind", DRAWINGS)
def test_whatever_is_drawn_is_as_if_the_explorer_had_started_there(kind):
    def draw(ax, height):
        DRAWINGS[kind](ax, height)

    moved = explore(draw)
    first = pixels(moved)
    moved.controls["height"].value = 3
    assert not np.array_equal(pixels(moved), first)
    assert np.array_equal(pixels(moved), pixels(explore(draw, start=3)))


def test_a_title_that_is_no_longer_set_goes():
    explorer = explore(DRAWINGS["title at times"])
    explorer.controls["height"].value = 4
    assert explorer.figure().axes[0].get_title("left") == ""


def test_pyplot_is_refused_by_name():
    with pytest.raises(ValueError, match="not plt.plot and plt.title"):
        explore(lambda ax, height: plt.title("lost"))
    assert plt.get_fignums() == []


def test_a_caption_is_text(tmp_path):
    (tmp_path / "notes.txt").write_text("the file's content")
    for caption in (str(tmp_path / "notes.txt"), "<b>$5 or $6</b>", 0):
        explorer = explore(lambda ax, height, caption=caption: caption)
        assert repr(explorer).splitlines()[-1] == str(caption)
        assert "<b>" not in explorer._caption.value and "content" not in explorer._caption.value


def test_an_error_leaves_no_old_result(explorer):
    with pytest.raises(ValueError, match="too high"):
        explorer.controls["height"].value = 9
    assert "too high" in explorer._caption.value and "height 1" not in explorer._caption.value
    assert not explorer._image.value
    with pytest.raises(ValueError, match="nothing is drawn"):
        explorer.to_frame()
    explorer.controls["height"].value = 2
    assert "too high" not in explorer._caption.value and explorer._image.value


def test_a_warning_shows_while_it_holds(explorer):
    for height, shown in [(7, True), (2, False), (7, True)]:
        explorer.controls["height"].value = height
        assert ("rather high" in explorer._caption.value) == shown


def test_pinned_curves_stay_and_are_handed_over(explorer):
    unpinned = pixels(explorer)
    explorer.pin()
    explorer.controls["height"].value = 3
    assert "Pinned at Height (m): 1. height 1" in repr(explorer)
    table = explorer.to_frame()
    assert table.groupby("state")["y"].apply(list).to_dict() == {"pinned": [0, 1], "present": [0, 3]}
    assert set(table["curve"]) == {"line"} and set(table["y quantity"]) == {"Height (m)"}
    assert [list(line.get_ydata()) for line in explorer.figure().axes[0].lines] == [[0, 3], [0, 1], []]
    explorer.unpin()
    explorer.reset()
    assert np.array_equal(pixels(explorer), unpinned)


def test_the_table_holds_bars_points_and_levels():
    def draw(ax, height):
        ax.bar([0.2, 0.6], [height, 2], 0.1, label="bars")
        ax.set_xticks([0.2, 0.6], ["north", "south"])
        ax.scatter([0.5], [4], label="_dot")
        ax.axhline(3, label="level")

    table = explore(draw).to_frame().fillna("none")
    assert sorted(table[["curve", "x", "y"]].to_numpy().tolist()) == [
        ["bars", "north", 1],
        ["bars", "south", 2],
        ["dot", 0.5, 4],
        ["level", "none", 3],
    ]


def test_the_downloads_are_of_what_is_shown_and_go_with_a_move(explorer):
    explorer.controls["height"].value = 4
    explorer._buttons["Export"].click()
    links = re.findall(r'download="(.*?)" href=".*?base64,(.*?)"', explorer._links.value)
    files = {name: base64.b64decode(content) for name, content in links}
    assert files["figure.pdf"].startswith(b"%PDF") and files["figure.png"].startswith(b"\x89PNG")
    assert list(pd.read_csv(io.BytesIO(files["curves.csv"]))["y"]) == [0, 4]
    assert "Height (m),4.0\nResult,height 4" in files["settings.csv"].decode().replace("\r", "")
    explorer.controls["height"].value = 2
    assert explorer._links.value == ""


def test_an_explorer_prints_where_the_output_has_no_greek(monkeypatch):
    output = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", output)
    explore(lambda ax, height: "β = 1.5 at 20 °C")
    output.seek(0)
    assert output.read().splitlines()[-1] == r"\u03b2 = 1.5 at 20 °C"


def test_sharpening_leaves_no_trace(explorer):
    first = pixels(explorer)
    explorer._sharpen()
    assert pixels(explorer).shape[:2] == (2 * first.shape[0], 2 * first.shape[1])
    explorer.reset()
    assert np.array_equal(pixels(explorer), first)
