"""What a re-executed notebook may differ in, under another pandas or on Windows."""

import os
import re
import subprocess
import sys

import nbformat
from nbformat.v4 import new_code_cell, new_notebook
from running import ROOT

from durabilitykit.cli.running import execute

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
