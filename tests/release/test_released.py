"""What was released keeps working. Each release is taken from git history.

Their notebooks and sites take a while, so they run on request: uv run pytest -m release tests/release
"""

import functools
import io
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from running import ROOT, read

from durabilitykit import display, lab
from durabilitykit.cli import main
from durabilitykit.cli.running import execute

NOTEBOOK_COUNTS = {"b2f1894": 7, "78332be": 9, "f322447": 11, "44283dc": 11}  # by release
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture(scope="module")
def tree_of(tmp_path_factory):
    """Gives a folder with the tree of a commit."""

    @functools.cache
    def unpack(commit):
        archive = subprocess.run(["git", "archive", "--format=zip", commit], cwd=ROOT, capture_output=True)
        if archive.returncode:
            stop = pytest.fail if os.environ.get("CI") else pytest.skip
            stop(f"commit {commit} is not in this copy's history; `git fetch --unshallow` brings it")
        folder = tmp_path_factory.mktemp(commit)
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
        return folder

    return unpack


@pytest.fixture(params=NOTEBOOK_COUNTS)
def released(request, tree_of):
    return tree_of(request.param)


def python(tree, *arguments):
    """What Python prints with the package of `tree`."""
    environment = os.environ | {"PYTHONPATH": str(tree)}
    return subprocess.check_output([sys.executable, *arguments], cwd=tree, env=environment, text=True)


@functools.cache
def interface(tree):
    found = json.loads(python(tree, Path(__file__).with_name("interface.py")))
    assert Path(found["file"]).is_relative_to(tree)
    return found["names"]


def breaks(old, new):
    """Why a call that fits the arguments `old` might not fit `new`."""
    now = {name: (kind, optional) for name, kind, optional in new}
    kinds = {kind for kind, _ in now.values()}
    for place, (name, kind, optional) in enumerate(old):
        if kind.startswith("VAR"):
            if kind not in kinds:
                yield f"*{name} is gone"
        elif kind in POSITIONAL and [each[:2] for each in new[place : place + 1]] != [[name, kind]]:
            yield f"{name} has moved"
        elif name not in now:
            yield f"{name} is gone"
        elif optional and not now[name][1]:
            yield f"{name} has lost its default"
    before = {name for name, _, _ in old}
    for name, (kind, optional) in now.items():
        if name not in before and not optional and not kind.startswith("VAR"):
            yield f"{name} is new and required"


def test_public_names_and_arguments_still_exist(released):
    old, new = interface(released), interface(ROOT)
    assert {"dk.lnec.service_life", "display.Record.compare", "form().alpha"} <= set(old)
    assert set(old) - set(new) == set()
    assert [f"{name}: {why}" for name in old for why in breaks(old[name] or [], new[name] or [])] == []


@pytest.mark.parametrize(
    ("new", "why"),
    [
        ([["y", "KEYWORD_ONLY", True]], "x has moved"),
        ([["x", "POSITIONAL_OR_KEYWORD", False]], "y is gone"),
        ([["x", "POSITIONAL_OR_KEYWORD", False], ["y", "KEYWORD_ONLY", False]], "y has lost its default"),
    ],
)
def test_the_comparison_sees_a_break(new, why):
    assert list(breaks([["x", "POSITIONAL_OR_KEYWORD", False], ["y", "KEYWORD_ONLY", True]], new)) == [why]


def test_the_readers_take_their_released_options():
    file = io.BytesIO(b"Part;Cover (mm)\nA;40,5\nA;n.d.\nB;99\n")
    options = dict(encoding="utf-8", decimal=",", missing=["n.d."], skip_rows=[4], specimen_column="Part")
    assert lab.read_cover(file, sheet=None, **options).to_dict("list") == {
        "cover_mm": [40.5],
        "specimen": ["A"],
    }


def test_a_users_record_opens_whole(tmp_path):
    (tmp_path / "mine.csv").write_text(
        "item,row,column,printed,tolerance,basis,inferred,standing,note\n"
        "Table 1,A,life,10,0.5,rounding,,reproduced,\n"
        "Table 1,A,β,1.50,0.005,rounding,the bar,inferred,\n"
        "Text,bound,,>26,0,a bound,,reproduced,\n"
        'Text,range,,225..300,0,a range,,differs,"cause, not found"\n'
        "Text,anchor,,2.53e-4,5e-7,rounding,temperature,calibration,\n"
        "Text,lost,,7,,,,not computable,no strengths\n",
        encoding="utf-8",
    )
    record, text = display.Record(tmp_path / "mine.csv"), {"bound": 30, "range": 310, "anchor": 2.53e-4}
    record.compare("Table 1", pd.DataFrame({"life": 10.4, "β": 1.504}, index=["A"]))
    record.compare("Text", text)
    stored = pd.read_csv(tmp_path / "mine.csv", dtype=str, keep_default_na=False).drop(columns="tolerance")
    assert record.to_frame()[stored.columns].to_dict("list") == stored.to_dict("list")
    assert list(record.summary().counts.values()) == [2, 1, 1, 1, 1]
    with pytest.raises(AssertionError, match="bound"):
        record.compare("Text", text | {"bound": 25})


@pytest.mark.parametrize(
    ("commit", "aside"), [("78332be", "derived"), ("f322447", "no test"), ("44283dc", "floor")]
)
def test_a_users_record_with_the_optional_columns_opens_as_it_did(tree_of, tmp_path, commit, aside):
    (tmp_path / "mine.csv").write_text(
        "item,row,column,printed,tolerance,basis,inferred,standing,note,aside,unit,cause\n"
        "T,match,,100,0.5,rounding,,reproduced,,,,\n"
        "T,cover,,10,0.5,rounding,,differs,the bar,,mm,guess\n"
        "T,index,,3.0,0.05,rounding,,differs,a misprint,,β,tested\n"
        "T,again,,100,0.5,rounding,,differs,carried over,repeat,,\n"
        "T,mine,,100,0.5,rounding,,reproduced,,a reason of my own,,\n"
        f"T,aside,,100,0.5,rounding,,reproduced,,{aside},,\n"
        "T,fit,,100,0.5,rounding,a factor,calibration,,fitted,,\n",
        encoding="utf-8",
    )
    script = f"""
from durabilitykit import display
record = display.Record({str(tmp_path / "mine.csv")!r})
record.compare("T", dict(match=100, cover=14, index=3.21, again=150, mine=100, aside=100, fit=103))
rows, summary = record.to_frame(), record.summary()
print(rows.to_json(), summary.frame.to_json(), summary.counts, summary.sizes)
print({"summary.verdicts" if commit != "78332be" else ""})
"""
    now = python(ROOT, "-c", script)
    assert "a reason of my own" in now and now == python(tree_of(commit), "-c", script)


@pytest.mark.release
def test_report_replaces_the_pages_that_a_release_wrote(released, tmp_path):
    def write(title):
        cell = nbformat.v4.new_markdown_cell(f"# {title}\n\n$x^2$, from [the cores](cores.csv)")
        nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "a.ipynb")
        (tmp_path / "cores.csv").write_text(title)

    site = tmp_path / "site"
    command = ["report", str(tmp_path), "--output", str(site)]
    write("Last year")
    python(released, "-c", "import sys; from durabilitykit.cli import main; sys.exit(main())", *command)
    assert "Last year" in (site / "a.html").read_text("utf-8")
    (site / "mine.html").write_text("my own page")
    before = set(site.rglob("*"))
    write("This year")
    assert main(command) == 0
    for page in ("index.html", "a.html"):
        assert "This year" in (site / page).read_text("utf-8")
    assert [file.read_text() for file in site.rglob("cores.csv")] == ["This year"]
    assert before <= set(site.rglob("*")) and (site / "mine.html").read_text() == "my own page"


@pytest.mark.release
def test_a_releases_pages_are_kept_out_of_the_site_in_case_they_were_edited(released, tmp_path, capsys):
    folder, site = tmp_path / "course", tmp_path / "site"
    folder.mkdir()
    for stem in ("a", "gone"):
        nbformat.write(nbformat.v4.new_notebook(), folder / f"{stem}.ipynb")
    command = ["report", str(folder), "--output", str(site)]
    python(released, "-c", "import sys; from durabilitykit.cli import main; sys.exit(main())", *command)
    edited = b"<p>my note</p>" + (site / "a.html").read_bytes()
    (site / "a.html").write_bytes(edited)
    (folder / "gone.ipynb").unlink()
    assert main(command) == 0 and not list(site.rglob("gone*"))
    (kept,) = folder.rglob("a-*.html")
    assert kept.read_bytes() == edited and str(kept) in capsys.readouterr().out


def test_a_survey_and_a_bound_give_what_the_first_release_gave(tree_of, tmp_path):
    (tmp_path / "survey.csv").write_text("Element,Point,Cover (mm)\nWall,1,18\nWall,2,53\nWall,3,60\n")
    (tmp_path / "mine.csv").write_text(
        "item,row,column,printed,tolerance,basis,inferred,standing,note\nText,life,,>26,,,,reproduced,\n"
    )
    script = f"""
from durabilitykit import display, lab
print(list(lab.read_cover({str(tmp_path / "survey.csv")!r})["cover_mm"]))
record = display.Record({str(tmp_path / "mine.csv")!r})
record.compare("Text", dict(life=28))
print(record.summary().counts["reproduced"])
"""
    assert python(ROOT, "-c", script) == python(tree_of("b2f1894"), "-c", script) == "[18.0, 53.0, 60.0]\n1\n"


def test_every_released_row_of_a_record_keeps_its_label(released):
    for file in released.glob("data/*/published.csv"):
        labels = ["item", "row", "column", "printed"]
        old = pd.read_csv(file, dtype=str, keep_default_na=False)[labels]
        new = display.Record(file.parent.name).to_frame()[labels]
        assert set(old.itertuples(index=False)) <= set(new.itertuples(index=False))


@pytest.mark.release
@pytest.mark.parametrize(
    ("commit", "number"), [(commit, n) for commit, count in NOTEBOOK_COUNTS.items() for n in range(count)]
)
def test_a_released_notebook_runs_on_this_package(tree_of, commit, number, tmp_path):
    (path,) = (tree_of(commit) / "notebooks").glob(f"{number:02}_*.ipynb")
    notebook = read(path)
    notebook.cells.append(nbformat.v4.new_code_cell("print(dk.__file__)"))
    execute(notebook, tmp_path)
    assert Path(notebook.cells[-1].outputs[0].text.strip()).is_relative_to(ROOT)
