"""What only a running kernel shows: when a figure appears, and what a rerun cell frees."""

import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

WIDGET = "application/vnd.jupyter.widget-view+json"
IMPORTS = """
import gc
import matplotlib.pyplot as plt
import durabilitykit as dk
from durabilitykit import display as dkd
"""


def executed(*sources):
    notebook = new_notebook(cells=[new_code_cell(source) for source in sources])
    NotebookClient(notebook).execute()
    return notebook.cells


def test_a_figure_shows_once_as_a_cells_value_and_stays_open_after_display():
    own = "fig, ax = plt.subplots()\ndkd.plot(dk.Normal(1, std=1), ax=ax)"
    ours = "fig, (ax,) = dkd.panels({})"
    more = "\ndisplay(fig)\nax.axvline(2)\nplt.show()"
    cells = executed(IMPORTS, own, f"{ours}\nfig", own + more, ours + more)
    pictures = [{out.data["image/png"] for out in cell.outputs} for cell in cells[1:]]
    assert [len(cell.outputs) for cell in cells[1:]] == list(map(len, pictures)) == [1, 1, 2, 2]


@pytest.mark.parametrize("ending", ["", "\nfirst"], ids=["shown by the call", "kept by the shell"])
def test_a_rerun_cell_frees_its_explorers_and_no_others(ending):
    make = "dkd.explore(lambda ax, x: ax.plot([0, x]), {}, x=dkd.Slider('x', 1, 0, 5))"
    rerun = f"first = {make}\nsecond = {make}{ending}"
    count = """
from ipywidgets import Widget
from matplotlib.axes import Axes
gc.collect()
alive = gc.get_objects()
print(sum(type(each) is Axes for each in alive), end=" ")
print(sum(Widget in type(each).__mro__ and bool(each.comm) for each in alive))
del alive
"""
    again = (
        "old.controls['x'].value = 4\nprint(old.to_frame()['y'].max(), bool(other.controls['x'].comm))\nold"
    )
    cells = executed(IMPORTS, f"other = {make}", rerun, f"old = first{count}", rerun, rerun, count, again)
    assert cells[3].outputs[0].text == cells[6].outputs[0].text and cells[6].outputs[0].text.startswith("3 ")
    printed, panel, *_, picture = cells[7].outputs
    assert printed.text == "4.0 True\n" and WIDGET in panel.data and "image/png" in picture.data


def test_a_front_end_shows_the_picture_once_with_widgets_or_without():
    source = """
from durabilitykit import display
def draw(ax, x):
    if x == 1:
        raise ValueError("too far")
    return f"at {x:g}"
explorer = display.explore(draw, dict(xlim=(0, 1)), x=display.Slider("Place", 0, 0, 1))
"""
    notebook = new_notebook(cells=[new_code_cell(source)])
    NotebookClient(notebook).execute()
    panel, spare, text, picture = (output.data for output in notebook.cells[0].outputs)
    states = notebook.metadata.widgets["application/vnd.jupyter.widget-state+json"]["state"]
    assert [state["model_name"] for state in states.values()].count("ImageModel") == 1
    # With widgets, each output that has one shows that alone. Only the panel's has any content.
    children = [states[forms[WIDGET]["model_id"]]["state"]["children"] for forms in (panel, text, picture)]
    assert [bool(each) for each in children] == [True, False, False]
    assert spare["text/html"].startswith('<div class="dk-spare" hidden>')
    assert ["image/png" in forms for forms in (panel, spare, text, picture)] == [False, False, False, True]
    assert text["text/plain"] == "  Place: 0\nat 0"

    move = "import asyncio\ntry: explorer.controls['x'].value = 1\nexcept ValueError: await asyncio.sleep(1)"
    notebook.cells.append(new_code_cell(move))
    NotebookClient(notebook).execute()
    _, _, text, picture = (output.data for output in notebook.cells[0].outputs)
    assert "too far" in text["text/plain"] and "image/png" not in picture
