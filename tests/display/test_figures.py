import base64
import io

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import PIL.Image
import pytest
from example import R_S, margin

import durabilitykit as dk
from durabilitykit import display, lab
from durabilitykit.cli.running import execute


def test_an_unresolved_index_is_drawn_as_its_bound():
    _, (ax,) = display.panels({})
    display.beta_curve(ax, [0, 1], dk.monte_carlo(margin, R_S, threshold=[-50, 0], samples=1000))
    assert ax.lines[1].get_marker() == "^"
    assert ax.lines[1].get_ydata() == pytest.approx([2.68], abs=0.005)


@pytest.mark.parametrize(("name", "start"), [("fit.png", b"\x89PNG"), ("fit.PDF", b"%PDF")])
def test_a_fit_is_saved_once_with_its_name_as_plain_text(tmp_path, name, start):
    fit = lab.fit_carbonation(time_years=[1, 4], depth_mm=[3, 7])
    figure = display.fit_figure({r"_core $\nonsense$": fit})
    assert r"_core $\nonsense$" in figure.legends[0].get_texts()[0].get_text()
    assert display.save_figure(figure, tmp_path / name).read_bytes().startswith(start)
    with pytest.raises(FileExistsError):
        display.save_figure(figure, tmp_path / name)


def test_a_heat_map_has_a_scale_and_its_labels_stay_text():
    figure, (ax,) = display.panels({})
    table = pd.DataFrame([[1.0]], index=[r"$\bad$"], columns=[r"$\worse$"])
    display.heat_map(ax, table, span=2, labels=[[r"$5 or \$6 $\x$"]], scale="mm")
    figure.canvas.draw()
    assert figure.axes[1].get_ylim() == (-2, 2) and figure.axes[1].get_ylabel() == "mm"


@pytest.mark.parametrize("ours", [True, False])
def test_a_title_added_later_has_room_in_the_first_export(tmp_path, ours):
    figure = display.panels({})[0] if ours else plt.subplots()[0]
    figure.axes[0].plot([0, 1], label="line")
    display.finish(figure)
    figure.axes[0].set_title("One\ntwo\nthree")
    shown = np.asarray(PIL.Image.open(display.save_figure(figure, tmp_path / "first.png")))
    three_lines = 3 * 10 / 72 / figure.get_figheight()
    assert shown[0].min() == 255 and figure.axes[0].get_position().y1 < 1 - three_lines


def test_a_readers_figure_with_a_colour_bar_gets_one_legend_below_it():
    figure, ax = plt.subplots()
    figure.colorbar(ax.scatter([0, 1], [0, 1], c=[0, 1], label="dots"))
    ax.set_xlabel("Depth")
    display.finish(figure)
    display.finish(figure)
    figure.canvas.draw()
    (legend,) = figure.legends
    assert legend.get_window_extent().y1 < ax.xaxis.label.get_window_extent().y0


def test_the_style_is_only_a_look_and_each_figure_shows_once(tmp_path):
    cells = [
        "import gc, matplotlib.pyplot as plt, durabilitykit as dk\nfrom durabilitykit import display, lab\n"
        "plt.get_backend()\n"
        "state = lambda: (gc.get_threshold(), list(get_ipython().events.callbacks['post_execute']))\n"
        "before = state()\ndisplay.use_style()\nassert state() == before",
        "plt.colorbar(plt.imshow([[1, 2]]))\nplt.tight_layout()",
        "plt.plot([0, 1], label='line');",
        "plt.plot([0, 1], label='line' * 20)\nplt.legend(loc='upper left', bbox_to_anchor=(1, 1));",
        "display.plot(dk.Normal(1, std=1))",
        "display.plot(dk.Normal(1, std=1));",
        "display.plot(dk.Normal(1, std=1), ax=plt.subplots()[1])",
        "display.fit_figure(lab.fit_carbonation(time_years=[1, 4], depth_mm=[3, 7]))",
        "figure, _ = display.panels({})\nfigure",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    execute(notebook, tmp_path)
    assert [len(cell.outputs) for cell in notebook.cells[1:]] == [1] * 8
    pictures = [base64.b64decode(cell.outputs[0].data["image/png"]) for cell in notebook.cells[1:]]
    widths = [PIL.Image.open(io.BytesIO(picture)).width for picture in pictures]
    assert widths[2] > 1.5 * widths[1]  # the legend outside the axes is in the picture
