"""Run a notebook's code in this process, to reach its sliders and its variables."""

import contextlib
import io
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest

from durabilitykit.display import sliders

ROOT = Path(__file__).resolve().parent.parent
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
# An older matplotlib makes a newer pyparsing warn, which is no fault of a notebook.
NO_WARNINGS = pytest.mark.filterwarnings("error", "ignore::DeprecationWarning:(matplotlib|pyparsing).*")


def read(path):
    return nbformat.read(path, as_version=4)


def saved_summary(path):
    """What a record's summary left in a saved notebook; empty if it has none."""
    outputs = [output for cell in read(path).cells for output in cell.get("outputs", [])]
    marks = [output.get("metadata", {}).get("text/html", {}) for output in outputs]
    return next((mark for mark in marks if "ours" in mark), {})


def run(path, edit=lambda source: source):
    """(the notebook's variables, its sets of sliders)."""
    names = {}
    sliders._OPEN.clear()
    with plt.rc_context(), contextlib.redirect_stdout(io.StringIO()):
        for number, cell in enumerate(read(path).cells):
            if cell.cell_type == "code":
                exec(compile(edit(cell.source), f"{path.name}, cell {number}", "exec"), names)
                plt.close("all")
    return names, list(sliders._OPEN)


def stops(control):
    """Every option of a menu, or both ends of a slider."""
    return list(control.options) if hasattr(control, "options") else [control.min, control.max]
