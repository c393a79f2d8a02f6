import asyncio
import base64
import io
import pickle
import re
import sys
import warnings
from types import SimpleNamespace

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


def saved(figure, dpi):
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=dpi)
    return np.asarray(PIL.Image.open(png))


def test_a_move_makes_the_picture_that_matplotlib_would_on_the_same_axes():
    with plt.rc_context(STYLE | {"legend.frameon": True}):
        explorer = explore(lambda ax, height: ax.plot([0, 1], [0, height], label="line"))
        explorer.controls["height"].value = 4
        different = np.any(pixels(explorer) != saved(explorer.picture.figure, "figure"), axis=2)
    assert different.sum() < 30  # where the line meets a spine


def test_at_rest_it_shows_a_figure_made_in_the_ordinary_way(explorer):
    explorer.controls["height"].value = 4
    explorer._rest()
    figure, (ax,) = display.panels(PANEL)
    ax.plot([0, 1], [0, 4], label="line")
    display.finish(figure)
    assert np.array_equal(pixels(explorer), saved(figure, 2 * figure.dpi))


def test_on_a_page_the_rest_follows_the_last_move_and_becomes_the_still(explorer):
    stills = []
    explorer._stills = SimpleNamespace(show=lambda text, png: stills.append((text, png)))

    async def drag():
        for height in (2, 3, 4):
            explorer.controls["height"].value = height
        assert not stills
        await asyncio.sleep(0.7)

    asyncio.run(drag())
    ((text, png),) = stills
    assert "height 4" in text and png == explorer._image.value


def test_axes_hold_still_until_the_data_leave_them_and_reset_restores_all(explorer):
    first = pixels(explorer)
    explorer.controls["height"].value = 5
    assert explorer.figure().axes[0].get_ylim() == (0, 5)
    explorer.controls["height"].value = 8
    low, high = explorer.figure().axes[0].get_ylim()
    assert low == 0 and high > 8
    explorer.reset()
    assert explorer.settings == {"height": 1} and np.array_equal(pixels(explorer), first)


@pytest.mark.parametrize("size", [10, 16, 22])
@pytest.mark.parametrize("count", [1, 2])
def test_no_text_leaves_the_picture_in_a_lecture_hall(size, count):
    def draw(*axes, height):
        axes[0].set(ylabel="Height\n(m)", title=f"{height} m")
        for number in range(4):
            axes[0].plot([0, 1], [0, 1000 * height], label=f"Wide curve {number}")

    with plt.rc_context({"font.size": size}):
        explorer = display.explore(draw, *[PANEL] * count, height=display.Slider("Height (m)", 1, 0, 9))
    explorer.controls["height"].value = 9
    assert explorer.figure().axes[0].xaxis.label.get_fontsize() == size
    shown = pixels(explorer)
    assert shown[[0, -1]].min() == shown[:, [0, -1]].min() == 255


def test_the_figure_can_be_pickled_and_makes_room_for_a_title(explorer):
    figure = pickle.loads(pickle.dumps(explorer.figure()))
    title = figure.suptitle("Two\nlines")
    figure.draw_without_rendering()
    assert title.get_window_extent().y0 > figure.axes[0].bbox.y1


DRAWINGS = {
    "title": lambda ax, height: ax.set_title(f"{height} m"),
    "title at times": lambda ax, height: (
        ax.set_title("low" if height < 2 else "high") if height < 4 else None
    ),
    "label": lambda ax, height: ax.set_xlabel(f"{height} s"),
    "limits": lambda ax, height: ax.set_xlim(0, height),
    "ticks": lambda ax, height: ax.set_xticks([0.5], [f"tick {height}"]),
    "legend": lambda ax, height: ax.plot([0, 1], [1, 1], label=f"{height} m"),
    "colour": lambda ax, height: ax.plot([0, 1], [1, 1], color=str(height / 5), label="line"),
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


@pytest.mark.parametrize("kind", CHANGES)
def test_whatever_is_drawn_can_come_and_go_and_leaves_no_trace_at_rest(kind):
    def draw(ax, height):
        ax.plot(X, height * X, label="line")
        if height > 2:
            CHANGES[kind](ax)

    moved = explore(draw)
    first = pixels(moved)
    for height in (3, 4, 1):
        moved.controls["height"].value = height
    moved._rest()
    assert np.array_equal(pixels(moved), first)


@pytest.mark.parametrize("kind", DRAWINGS)
def test_a_picture_in_motion_shows_the_present_values_and_none_before(kind):
    def after(*heights):
        explorer = explore(lambda ax, height: DRAWINGS[kind](ax, height) and None)
        for height in heights:
            explorer.controls["height"].value = height
        return pixels(explorer)

    direct = after(3)
    assert not np.array_equal(direct, after(1.5)) and np.array_equal(direct, after(4, 1.5, 3))


@pytest.mark.parametrize("panel", [PANEL, {}], ids=["with limits", "without"])
@pytest.mark.parametrize("kind", ["inverted", "log", "categories", "per cent", "slanted ticks"])
def test_a_picture_in_motion_keeps_no_scale_or_ticks_that_have_gone(kind, panel):
    def draw(ax, height):
        ax.plot(X, 2 * X)
        if height == 3:
            CHANGES[kind](ax)

    def said(explorer):
        ax = explorer.picture.axes[0]
        return ax.get_ylim(), [label.get_text() for label in ax.get_xticklabels() + ax.get_yticklabels()]

    explorer = display.explore(draw, panel, height=display.Slider("Height (m)", 1, 0, 9))
    before = said(explorer)
    explorer.controls["height"].value = 3
    assert said(explorer) != before
    explorer.controls["height"].value = 2
    assert said(explorer) == before


def test_a_depth_axis_stays_inverted():
    explorer = explore(lambda ax, height: (ax.plot([0, 1], [0, height]), ax.invert_yaxis()))
    for height in (2, 8, 3):
        explorer.controls["height"].value = height
        drawn = pixels(explorer).astype(int)
        rows, columns = np.nonzero(drawn[..., 2] - drawn[..., 0] > 60)  # the blue line
        assert np.corrcoef(rows, columns)[0, 1] > 0.9  # it falls to the right


@pytest.mark.parametrize("panel", [PANEL, {}], ids=["with limits", "without"])
def test_limits_that_draw_sets_stay(panel):
    def draw(ax, height):
        ax.plot([-50, 100], [-50, 100])
        ax.set(xlim=(0, 30), ylim=(0, height))

    explorer = display.explore(draw, panel, height=display.Slider("Height (m)", 1, 1, 9))
    for height in (1, 3, 9):
        explorer.controls["height"].value = height
        for ax in (explorer.picture.axes[0], explorer.figure().axes[0]):  # in motion, then at rest
            assert (ax.get_xlim(), ax.get_ylim()) == ((0, 30), (0, height))


def test_the_picture_is_upright_whatever_the_origin_of_images():
    def shown(origin):
        with plt.rc_context({"image.origin": origin}):
            explorer = explore(lambda ax, height: ax.plot([0, 1], [0, height]))
        at_rest = pixels(explorer)
        explorer.controls["height"].value = 4
        return at_rest, pixels(explorer)

    assert all(map(np.array_equal, shown("upper"), shown("lower")))


def test_a_pinned_curve_keeps_its_room(explorer):
    explorer.controls["height"].value = 8
    explorer.pin()
    explorer.controls["height"].value = 1
    assert explorer.figure().axes[0].get_ylim()[1] >= 8
    explorer.unpin()
    assert explorer.figure().axes[0].get_ylim() == (0, 5)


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


def test_a_colour_bar_is_neither_tabulated_nor_pinned():
    explorer = explore(DRAWINGS["colour bar"])
    explorer.pin()
    assert len(explorer.to_frame()) == 4 and not explorer.figure().axes[1].lines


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
    assert "Height (m),4\nResult,height 4" in files["settings.csv"].decode().replace("\r", "")
    explorer.controls["height"].value = 2
    assert explorer._links.value == ""


def test_an_explorer_prints_where_the_output_has_no_greek(monkeypatch):
    output = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", output)
    explore(lambda ax, height: "β = 1.5 at 20 °C")
    output.seek(0)
    assert output.read().splitlines()[-1] == r"\u03b2 = 1.5 at 20 °C"
