"""What nbval cannot see: sliders, folded solutions, and the state in which notebooks are saved."""

import ast
import random
import re

import numpy as np
import pandas as pd
import pytest
from running import NO_WARNINGS, NOTEBOOKS, ROOT, anchors, read, run, saved_summary, stops
from scipy import optimize

from durabilitykit import datasets, display, erc
from durabilitykit.display import curves, tally

EXPLORER = re.compile(r"display\.(explore|sweep)\(")
pytestmark = NO_WARNINGS


@pytest.fixture(scope="module", params=NOTEBOOKS, ids=lambda path: path.stem)
def notebook(request):
    return request.param, *run(request.param)


def test_every_control_at_every_stop(notebook):
    _, _, explorers = notebook
    assert explorers
    for explorer in explorers:
        first, first_in_motion = bytes(explorer._image.value), explorer.picture.in_motion(explorer.settings)
        for name, control in explorer.controls.items():
            pictures = set()
            for value in stops(control):
                pictures.add(explorer.picture.in_motion(explorer.settings | {name: value}))
            assert len(pictures) >= len(stops(control)), f"{name} has stops that look alike"
            assert explorer.picture.in_motion(explorer.settings) == first_in_motion, (
                f"{name} has left a trace"
            )
        explorer.reset()
        assert bytes(explorer._image.value) == first, "the moves have left a trace"


# What each paper studies, by a part of the control's label. A tuple stands in one explorer.
PROMISED = {
    "01": [("Mix", "Age at test", "R_C65 (kg", "CoV of R_C65", "cover c", "Exposure", "Target life")],
    "02": [("Constant a", "Lime b", "exponent p", "factor m", "K_T (m²)", "cover c")],
    "03": [("Pathway", "Rain", "Cement", "w/c", "Strength", "Temperature", "Warming", "cover")],
    "04": [("cover", "Cement", "Diffusivity", "Temperature", "Surface", "Critical", "Ageing", "Coating")],
    "05": [("Class", "Exposure", "Life", "β", "Cement"), ("Class", "humidity", "Life", "β")],
    "06": [("Pathway", "Starting year", "Life", "Exposure")],
}


def computed(explorer):
    """The curves, without the straight lines that only echo a setting. In rows of dots, x is the result."""
    drawn = [curve for curve in curves.read(explorer.picture.axes) if not np.isnan(curve.x + curve.y).all()]
    return [(c.x if np.array_equal(c.y, range(len(c.y))) else c.y).tobytes() for c in drawn]


def test_whatever_a_paper_sweeps_moves_its_result(notebook):
    path, _, explorers = notebook
    for labels in PROMISED.get(path.name[:2], []):
        offered = [
            {
                label: c
                for label in labels
                for c in each.controls.values()
                if label in f"{c.description}{c.value}"
            }
            for each in explorers
        ]
        ((explorer, controls),) = [
            pair for pair in zip(explorers, offered, strict=True) if len(pair[1]) == len(labels)
        ]
        start, caption = computed(explorer), explorer.picture.caption
        for label, control in controls.items():
            captions = {caption}
            for stop in [stop for stop in stops(control) if stop != control.value][-2:]:
                control.value = stop
                assert computed(explorer) != start, label
                captions.add(explorer.picture.caption)
            explorer.reset()
            assert len(captions) > 1, label


# A move from the start, and what the caption then says by the paper's table or a closed form
KNOWN_MOVES = {
    "01": [
        ({"mix": "CEM I + FA", "age": 90}, r"50 years: 1\.[78]"),  # Table 17
        ({"exposure": "XC3"}, r"50 years: 0\.5[345]"),  # by plain NumPy, with its own 35 mm
        ({"mix": "CEM I", "age": 365}, r"50 years: > 3\."),
    ],
    "02": [({"mix": "IV/A-V", "kt_m2": 1e-16, "m": 1, "p": 0.5, "cover_mm": 60}, "37 years by meter")],
    "04": [({"cement": "CEM II/A-V"}, r"life: 1(2\.9|3\.)"), ({"ageing": 0.99}, "scatter: over 1,000 years")],
}


def test_a_menu_brings_its_own_inputs(notebook):
    path, names, _ = notebook
    for settings, caption in KNOWN_MOVES.get(path.name[:2], []):
        explorer = names["explorer"]
        for name, value in settings.items():
            explorer.controls[name].value = value
        assert re.search(caption, explorer.picture.caption)
        explorer.reset()


def test_the_record_stands_and_no_value_has_moved(notebook):
    """This sees what nbval cannot: rows that are drawn only as pictures, whatever their standing."""
    path, names, _ = notebook
    if "record" not in names:
        assert "display.Record" not in path.read_text("utf-8")
        return
    assert names["record"].summary().notices == []
    saved = saved_summary(path)["ours"].split()
    rows = names["record"].to_frame().assign(saved=[float(value) for value in saved])
    moved = rows[~np.isclose(rows["ours"], rows["saved"], rtol=1e-3, atol=0, equal_nan=True)]
    assert moved.empty, moved[["item", "row", "column", "saved", "ours"]].to_string()


def test_the_default_scatter_law_is_the_one_that_notebook_5_fits():
    printed = display.Record("andrade2023").printed("Table 2.2.7")["XC3_LH"]
    case = {"designation": [0.5, 1, 2, 3, 4, 5, 6, 7], "exposure": "XC3_LH", "beta": [[1.5], [2], [2.5]]}

    def misses(law):
        return erc.carbonation_cover(**case, scatter_law=law).ravel() - printed

    fitted = erc.carbonation_cover(**case, scatter_law=optimize.least_squares(misses, [1, 0.5]).x)
    assert erc.carbonation_cover(**case) == pytest.approx(fitted, abs=0.2)


def test_controls_at_their_ends_together(notebook):
    pick = random.Random(0).choice
    for explorer in notebook[2]:
        for _ in range(12):
            values = {name: pick(stops(control)) for name, control in explorer.controls.items()}
            assert explorer.picture.in_motion(values).startswith(b"\x89PNG")
            assert not re.search(r"\b(nan|inf)\b", explorer.picture.caption), values


def test_three_solutions_run_and_print(notebook, capsys):
    path, names, _ = notebook
    (exercises,) = [cell.source for cell in read(path).cells if re.search(r"## \d\. Exercises", cell.source)]
    solutions = re.findall(r"<details>.*?```python\n(.*?)```", exercises, re.DOTALL)
    assert len(solutions) == 3
    for code in solutions:
        exec(code, dict(names))
        assert capsys.readouterr().out.strip()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_the_opening_findings_are_the_sentences_that_are_tested(path):
    opening = read(path).cells[0].source
    listed = re.findall(r"^- (.*)", opening, re.MULTILINE)
    assert len(listed) <= 3 and all(len(finding.split()) <= 30 for finding in listed)
    findings = " ".join(listed) or re.findall(r"\*\*(?:Findings|What you will find)\.\*\* (.*)", opening)[0]
    tests = ast.parse((ROOT / "tests" / "notebooks" / f"test_{path.stem}.py").read_text("utf-8"))
    functions = [node for node in tests.body if isinstance(node, ast.FunctionDef)]
    sentences = [ast.get_docstring(node) or "" for node in functions if node.name.startswith("test_")]
    assert findings.split() == " ".join(sentences).split()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_saved_for_a_reader_who_runs_nothing(path):
    saved = read(path)
    code = [cell for cell in saved.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert not [out for cell in code for out in cell.outputs if out.get("name") == "stderr"]
    assert "widgets" not in saved.metadata and "widget-view" not in path.read_text("utf-8")
    assert all("image/png" in cell.outputs[-1].data for cell in code if EXPLORER.search(cell.source))
    assert path.stat().st_size < 1.5e6
    for link in re.findall(
        r"\]\((\S+?)\)", "".join(c.source for c in saved.cells if c.cell_type == "markdown")
    ):
        file, _, anchor = link.partition("#")
        target = path.parent / file if file else path
        assert target.is_file() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("file", sorted(ROOT.glob("data/*/published.csv")), ids=lambda file: file.parent.name)
def test_every_row_of_a_record_gives_its_reasons(file):
    rows = pd.read_csv(file, dtype=str, keep_default_na=False)
    assert not rows.duplicated(["item", "row", "column"]).any()
    assert rows.loc[rows["standing"] != "not computable", "basis"].all()
    assert rows.loc[rows["standing"].isin(["differs", "not computable"]), "note"].all()
    assert rows.loc[rows["standing"].isin(["inferred", "calibration"]), "inferred"].all()
    assert set(rows["aside"]) <= {"", "fitted", *tally.REASONS} and set(rows["cause"]) <= {
        "",
        "tested",
        "guess",
    }
    assert rows.loc[rows["standing"] == "calibration", "aside"].eq("fitted").all()


@pytest.mark.parametrize("file", sorted(ROOT.glob("data/*/published.csv")), ids=lambda file: file.parent.name)
def test_no_constant_would_pass_a_table_that_counts(file):
    rows = display.Record(file.parent.name).to_frame()
    rows["value"] = pd.to_numeric(rows["printed"], errors="coerce")
    for item, cells in rows[tally.is_counted(rows)].dropna(subset="value").groupby("item"):
        low, high = cells["value"] - cells["tolerance"], cells["value"] + cells["tolerance"]
        assert len(cells) < 3 or low.max() > high.min(), f"{item} tests nothing"


def test_an_unknown_data_file_lists_its_neighbours():
    with pytest.raises(ValueError, match="lnec/exposure"):
        datasets.load("lnec/exposures")
