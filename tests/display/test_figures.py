import pandas as pd
import pytest
from example import R_S, margin

import durabilitykit as dk
from durabilitykit import display, lab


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
