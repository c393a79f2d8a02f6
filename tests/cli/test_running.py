"""Running a notebook for a site, as on Windows."""

import asyncio

import pytest
import zmq.asyncio
from nbformat.v4 import new_code_cell, new_notebook

from durabilitykit.cli.running import execute


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_report_runs_under_the_event_loop_of_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(asyncio, "ProactorEventLoop", asyncio.BaseEventLoop, raising=False)
    monkeypatch.setattr(zmq.asyncio, "_get_selector", zmq.asyncio._get_selector_windows)
    notebook = new_notebook(cells=[new_code_cell("1 + 1")])
    execute(notebook, tmp_path)
    assert notebook.cells[0].outputs[0].data["text/plain"] == "2"
