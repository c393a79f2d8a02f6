import io

import numpy as np
import PIL.Image
import pytest

from durabilitykit import display
from durabilitykit.display import sliders


@pytest.fixture
def explorer():
    def draw(ax, height):
        if height == 9:
            raise ValueError("too high")
        ax.plot([0, 1], [0, height], label="line")
        return f"height {height}"

    sliders._OPEN.clear()
    display.explore(draw, dict(xlim=(0, 1), ylim=(0, 5)), height=display.Slider("Height (m)", 1, 0, 9))
    return next(iter(sliders._OPEN))


def test_the_png_holds_the_drawn_pixels(explorer):
    decoded = PIL.Image.open(io.BytesIO(explorer.image().data))
    assert np.array_equal(decoded, explorer.picture.canvas.buffer_rgba())


def test_a_move_leaves_no_trace(explorer):
    first = explorer.image().data
    explorer.controls["height"].value = 4
    assert explorer.image().data != first
    explorer.controls["height"].value = 1
    assert explorer.image().data == first


def test_axes_hold_still_until_the_data_leaves_them(explorer):
    (ax,) = explorer.picture.axes
    explorer.controls["height"].value = 5
    assert ax.get_ylim() == (0, 5)
    explorer.controls["height"].value = 8
    assert ax.get_ylim()[0] == 0 and ax.get_ylim()[1] > 8


def test_an_error_is_shown_and_raised(explorer):
    with pytest.raises(ValueError, match="too high"):
        explorer.controls["height"].value = 9
    assert "too high" in explorer.problem.value and explorer.problem.layout.display is None
