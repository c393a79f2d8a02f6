"""Run a notebook's code in this process, to reach its sliders and its variables."""

import contextlib
import io
import re
from pathlib import Path
from types import SimpleNamespace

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


def title(path):
    return read(path).cells[0].source.splitlines()[0].removeprefix("# ")


def anchors(path):
    """Those of a notebook's headings, as JupyterLab makes them."""
    prose = "\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")
    return {heading.replace(" ", "-") for heading in re.findall(r"^#+ (.*)", prose, re.MULTILINE)}


def saved_summary(path):
    """What a record's summary left in a saved notebook; empty if it has none."""
    outputs = [output for cell in read(path).cells for output in cell.get("outputs", [])]
    marks = [output.get("metadata", {}).get("text/html", {}) for output in outputs]
    return next((mark for mark in marks if "ours" in mark), {})


def run(path, edit=lambda source: source):
    """(the notebook's variables, its sets of sliders)."""
    names = {"_panels": {}}  # by title
    sliders._OPEN.clear()
    with plt.rc_context(), contextlib.redirect_stdout(io.StringIO()):
        for number, cell in enumerate(read(path).cells):
            if cell.cell_type == "code":
                exec(compile(edit(cell.source), f"{path.name}, cell {number}", "exec"), names)
                for figure in map(plt.figure, plt.get_fignums()):
                    names["_panels"] |= {ax.get_title("left"): ax for ax in figure.axes}
                plt.close("all")
    return names, list(sliders._OPEN)


def changed(number, edits):
    """A notebook's variables, `explorers` and `panels`, after replacing texts that each stand in it once."""
    code = "\n".join(cell.source for cell in read(NOTEBOOKS[number]).cells if cell.cell_type == "code")
    assert [code.count(old) for old in edits] == [1] * len(edits)

    def edit(source):
        for old, new in edits.items():
            source = source.replace(old, new)
        return source

    names, explorers = run(NOTEBOOKS[number], edit)
    return SimpleNamespace(**names | {"explorers": explorers, "panels": names["_panels"]})


def stops(control):
    """Every option of a menu, or both ends of a slider."""
    return list(control.options) if hasattr(control, "options") else [control.min, control.max]
