import pytest

from durabilitykit import display


@pytest.mark.parametrize(
    ("numbers", "step"),
    [
        ((40, 20, 80), 1),
        ((5000, 0, 1e6), 1),
        ((0.4, 0.2, 0.7), 0.01),
        ((0.5, 0, 2), 0.1),
        ((43.7, 20, 800), 1),
        ((5e-12, 1e-12, 2e-11), 1e-13),
    ],
)
def test_the_step_suits_the_range(numbers, step):
    assert display.Slider("x", *numbers).step == step


@pytest.mark.parametrize(
    ("numbers", "shown"),
    [
        ((1.23e-17, 3e-18, 4e-17, 1e-19), ["1.22e-17", "1.23e-17", "1.24e-17"]),
        ((43.7, 20, 80), ["43.0", "43.7", "44.0"]),
        ((25, 10, 100, 10), ["20", "25", "30"]),
    ],
)
def test_what_the_browser_cannot_hold_is_a_list_of_stops(numbers, shown):
    widget = display.Slider("x", *numbers)._widget()
    start = widget.index
    assert widget.value == numbers[0] and widget._options_labels[start - 1 : start + 2] == shown
    widget.set_state({"index": start + 1})  # as the browser does
    assert widget.value == float(shown[2])
    for value in (numbers[1], numbers[2], numbers[0] * 1.001, numbers[0]):
        widget.value = value
        assert widget.value == value == widget._stops[widget.index]
