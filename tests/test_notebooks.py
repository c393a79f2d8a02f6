"""What nbval cannot see: sliders, folded solutions, and the state in which notebooks are saved."""

import random
import re
from unittest.mock import Mock

import pandas as pd
import pytest
from running import NOTEBOOKS, ROOT, read, run, stops

from durabilitykit import datasets

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module", params=NOTEBOOKS, ids=lambda path: path.stem)
def notebook(request):
    return request.param, *run(request.param)


def test_every_control_at_every_stop(notebook):
    _, _, explorers = notebook
    assert explorers
    for explorer in explorers:
        for name, control in explorer.controls.items():
            start, output = control.value, Mock()
            explorer.outputs = [Mock(), output]
            for value in [*stops(control), start]:
                control.value = value
            pictures = {call.args[0].data for call in output.update.call_args_list}
            assert len(pictures) >= len(stops(control)), f"{name} has stops that look alike"


def test_controls_at_their_ends_together(notebook):
    pick = random.Random(0).choice
    for explorer in notebook[2]:
        for _ in range(12):
            values = {name: pick(stops(control)) for name, control in explorer.controls.items()}
            assert explorer.picture.png(values).startswith(b"\x89PNG")
            assert not re.search(r"\b(nan|inf)\b", explorer.picture.caption), values


def test_three_solutions_run_and_print(notebook, capsys):
    path, names, _ = notebook
    solutions = re.findall(r"<details>.*?```python\n(.*?)```", read(path).cells[-1].source, re.DOTALL)
    assert len(solutions) == 3
    for code in solutions:
        exec(code, dict(names))
        assert capsys.readouterr().out.strip()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_saved_for_a_reader_who_runs_nothing(path):
    saved = read(path)
    code = [cell for cell in saved.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert not [out for cell in code for out in cell.outputs if out.get("name") == "stderr"]
    assert "widgets" not in saved.metadata and "widget-view" not in path.read_text("utf-8")
    assert all("image/png" in cell.outputs[-1].data for cell in code if "display.explore(" in cell.source)
    assert path.stat().st_size < 1.5e6
    for link in re.findall(
        r"\]\((\S+?)\)", "".join(c.source for c in saved.cells if c.cell_type == "markdown")
    ):
        assert (path.parent / link).is_file()


@pytest.mark.parametrize("file", sorted(ROOT.glob("data/*/published.csv")), ids=lambda file: file.parent.name)
def test_every_row_of_a_record_gives_its_reasons(file):
    rows = pd.read_csv(file, dtype=str, keep_default_na=False)
    assert not rows.duplicated(["item", "row", "column"]).any()
    assert rows.loc[rows["standing"] != "not computable", "basis"].all()
    assert rows.loc[rows["standing"].isin(["differs", "not computable"]), "note"].all()
    assert rows.loc[rows["standing"].isin(["inferred", "calibration"]), "inferred"].all()


def own_data(edit=lambda source: source):
    return run(ROOT / "notebooks" / "06_your_own_data.ipynb", edit)[0]


def test_the_synthetic_truth_is_recovered_and_saved_once(tmp_path):
    names = own_data()
    assert abs(names["rc65"] - 120) < 3 * names["rc65_se"]
    assert abs(names["ageing_fit"].ageing - 0.4) < 3 * names["ageing_fit"].ageing_se
    assert abs(names["cover_fit"].mean_mm - 60) < 3 * names["cover_fit"].mean_se
    assert names["material"]["diffusivity_m2_s"].mean / 0.45e-12 == pytest.approx(1, abs=3 * 0.15 / 6**0.5)
    assert names["material"]["surface"].mean / (0.5 * 2400 / 350) == pytest.approx(1, abs=3 * 0.12 / 6**0.5)
    names["save_results"](tmp_path)
    assert {file.suffix for file in tmp_path.iterdir()} == {".csv", ".png", ".pdf"}
    with pytest.raises(FileExistsError):
        names["save_results"](tmp_path)


def test_a_file_with_one_bare_core_can_be_swapped_in(tmp_path):
    (tmp_path / "core.csv").write_text("Depth (mm);Cl\n7;2,4\n12;1,9\n20;1,0\n30;0,45\n45;0,1\n")

    def edit(source):
        source = source.replace('datasets.path("examples/synthetic_cores")', repr(str(tmp_path / "core.csv")))
        return source.replace("chloride_unit = None, None", 'chloride_unit = 15, "% of cement"')

    assert own_data(edit)["structure"]["reference_age_years"] == 15


def test_an_unknown_data_file_lists_its_neighbours():
    with pytest.raises(ValueError, match="lnec/exposure"):
        datasets.load("lnec/exposures")
