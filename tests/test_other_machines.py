"""Imitations of what a reader may have: another pandas, Windows, and a front end that is not JupyterLab."""

import asyncio
import os
import re
import subprocess
import sys

import nbformat
import pytest
import zmq.asyncio
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook
from running import ROOT

from durabilitykit.cli.running import execute

WIDGET = "application/vnd.jupyter.widget-view+json"
TABLE = "import pandas as pd\npd.DataFrame({'life': [41.5, 7.0], 'bound': ['<0.1, >26', '']})"
# Sends pyzmq down its own path for Windows, where it warns of the default event loop.
AS_ON_WINDOWS = """
import asyncio, zmq.asyncio
asyncio.ProactorEventLoop = asyncio.SelectorEventLoop
zmq.asyncio._get_selector = zmq.asyncio._get_selector_windows
"""


def test_nbval_is_blind_to_markup_and_to_nothing_else(tmp_path, pytestconfig):
    """It runs as on Windows too, where our settings must not turn pyzmq's warning into an error."""
    edits = {
        "PASSED": [
            ('class="dataframe"', 'class="dataframe mathjax_ignore" id="T_1"'),
            ("<td>41.5</td>", '<td style="color:red">\n<span>41.5</span></td>'),
            ("vertical-align: top", "vertical-align: middle"),
        ],
        "FAILED": [("41.5", "41.6"), ("life", "lift"), ("&lt;0.1", "&gt;0.1"), ("<td></td>", "")],
    }
    notebook, expected = new_notebook(), []
    for outcome, changes in edits.items():
        notebook.cells += [new_code_cell(TABLE) for _ in changes]
        expected += [outcome] * len(changes)
    execute(notebook, tmp_path)
    for cell, (old, new) in zip(notebook.cells, edits["PASSED"] + edits["FAILED"], strict=True):
        forms = cell.outputs[0].data  # the plain text stays right, so only the HTML can fail
        assert old in forms["text/html"]
        forms["text/html"] = forms["text/html"].replace(old, new)
    nbformat.write(notebook, tmp_path / "tables.ipynb")
    (tmp_path / "as_on_windows.py").write_text(AS_ON_WINDOWS)

    options = ["-c", ROOT / "pyproject.toml", "-n0", "-v", "-p", "as_on_windows", "-p", "no:cacheprovider"]
    options += ["--nbval-sanitize-with", pytestconfig.option.nbval_sanitize_with]
    command = [sys.executable, "-m", "pytest", *options, "tables.ipynb"]
    environment = os.environ | {"PYTHONUTF8": "1"}
    report = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
    assert re.findall(r"Cell \d+ (PASSED|FAILED|ERROR)", report.stdout) == expected, report.stdout


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_report_runs_under_the_event_loop_of_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(asyncio, "ProactorEventLoop", asyncio.BaseEventLoop, raising=False)
    monkeypatch.setattr(zmq.asyncio, "_get_selector", zmq.asyncio._get_selector_windows)
    notebook = new_notebook(cells=[new_code_cell("1 + 1")])
    execute(notebook, tmp_path)
    assert notebook.cells[0].outputs[0].data["text/plain"] == "2"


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
