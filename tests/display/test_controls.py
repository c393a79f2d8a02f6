import pytest

import durabilitykit as dk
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


def handed(control):
    """An explorer, and the list of all that its `draw` was given."""
    seen = []
    return display.explore(lambda ax, x: seen.append(x), {}, x=control), seen


@pytest.mark.parametrize(
    ("numbers", "following"),
    [((1.23e-17, 3e-18, 4e-17, 1e-19), 1.24e-17), ((43.7, 20, 80), 44), ((25, 10, 100, 10), 30)],
)
def test_the_browser_moves_through_a_list_of_stops(numbers, following):
    track, box = display.Slider("x", *numbers)._widgets()
    assert track.value == box.value == numbers[0]
    track.set_state({"index": track.index + 1})  # as the browser does
    assert track.value == box.value == following
    for value in (numbers[1], numbers[2], numbers[0] * 1.001, numbers[0]):
        track.value = value
        assert track.value == box.value == value == track._stops[track.index]


@pytest.mark.parametrize(("typed", "taken"), [(0.725, 0.725), (7, 1), (-3, 0.2)])
def test_a_typed_number_is_used_or_shown_as_the_nearest_end(typed, taken):
    track, box = display.Slider("x", 1, 0.2, 1, 0.05)._widgets()
    box.set_state({"value": typed})
    assert track.value == box.value == taken


def test_the_stops_follow_a_new_range():
    track, _ = display.Slider("x", 3, 1, 8)._widgets()
    track.max = 20
    track.index = len(track._options_labels) - 1
    assert track.value == 20


@pytest.mark.parametrize(
    ("numbers", "kind"),
    [((3, 1, 8, 1), int), ((3, 1, 8), int), ((3.0, 1, 8), float), ((3, 1, 8, 0.5), float)],
)
def test_a_slider_of_whole_numbers_gives_whole_numbers(numbers, kind):
    explorer, seen = handed(display.Slider("Bars", *numbers))
    explorer.controls["x"].set_state({"index": 0})
    explorer.controls["x"].value = 8.0
    explorer.reset()
    assert seen == [3, 1, 8, 3] and {type(value) for value in seen} == {kind}
    explorer.controls["x"].value = 4.5
    assert seen[-1] == 4.5


def test_a_sweep_counts_with_a_slider_of_whole_numbers():
    def life(cover, coats):
        return cover + sum(10 for _ in range(coats))

    coats = display.Slider("Coats", 1, 0, 3)
    table = display.sweep(life, {"cover": dk.Normal(40, std=0)}, threshold=50, coats=coats).to_frame()
    assert list(table.query("panel == 2 and curve == 'design life'")["y"]) == [40, 50, 60, 70]


@pytest.mark.parametrize(
    ("options", "values"),
    [
        ([68, 40], [68, 40]),
        ([("A", 68), ("B", 40)], [68, 40]),
        ({"A": 68, "B": 40}.items(), [68, 40]),
        ([("A", 68), ("bare", None)], [68, None]),
        ([68, None], [68, None]),
        ([None, 68], [None, 68]),
    ],
)
def test_a_menu_hands_the_same_to_draw_and_to_a_model(options, values):
    given = []

    def life(cover, x):
        given.append(x)
        return cover

    explorer, seen = handed(display.Choice("Mix", options))
    swept = display.sweep(
        life, {"cover": dk.Normal(40, std=4)}, threshold=50, x=display.Choice("Mix", options)
    )
    for place in (1, 0):
        for menu in (explorer.controls["x"], swept.controls["x"]):
            given.clear()
            menu.set_state({"index": place})
            assert menu.index == place
        assert seen[-1] == given[0] == values[place]


def test_a_bare_dict_gives_draw_its_names():
    assert handed(display.Choice("Mix", {"A": 68, "B": 40}, "B"))[1] == ["B"]
    assert handed(display.Choice("Mix", {("A", 28): 68, ("B", 28): 40}))[1] == [("A", 28)]


@pytest.mark.parametrize("start", ["B", 40])
def test_pairs_start_on_a_name_or_a_value_and_show_the_name(start):
    explorer, seen = handed(display.Choice("Mix", [("A", 68), ("B", 40)], start))
    assert seen == [40] and explorer.settings == {"x": "B"}


@pytest.mark.parametrize(
    ("options", "start", "message"),
    [([], None, "needs options"), ([1, 2], 3, "among them"), ([("A", 1), ("A", 2)], None, "stand once")],
)
def test_a_menu_that_cannot_be_shown_is_refused(options, start, message):
    with pytest.raises(ValueError, match=message):
        handed(display.Choice("Mix", options, start))
