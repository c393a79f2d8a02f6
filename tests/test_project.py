"""The packaging and the README say what is true."""

import importlib
import os
import re
import runpy
import subprocess
import sys
import tomllib
import zipfile

import pytest
import yaml
from hatchling.builders.wheel import WheelBuilder
from running import NOTEBOOKS, ROOT, saved_summary

import durabilitykit
from durabilitykit.display.tally import VERDICTS

README = (ROOT / "README.md").read_text("utf-8")


def test_conda_and_pip_ask_for_the_same():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    conda = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    wanted = [f"python{project['requires-python']}", "pip", *project["dependencies"]]
    assert {c for c in conda if isinstance(c, str)} == {*wanted, *project["optional-dependencies"]["test"]}


def test_the_wheel_works_away_from_the_checkout(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(tmp_path / "lib")
    script = (
        "import sys; from durabilitykit import cli, datasets; cli.main(['init', 'course']);"
        "assert not {'matplotlib', 'ipywidgets', 'IPython'} & set(sys.modules);"
        "print(datasets.path('lnec/exposure'))"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "lib")}
    out = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True)
    assert out.splitlines()[-1].startswith(str(tmp_path.resolve()))
    assert sorted(p.name for p in (tmp_path / "course").iterdir()) == [p.name for p in NOTEBOOKS]


def test_the_readme_example_prints_what_it_says(capsys):
    (code,) = re.findall(r"```python\n(.*?)```", README, re.DOTALL)
    exec(code, {})
    assert capsys.readouterr().out.split() == re.findall(r"print\(.*# (\S+)", code) != []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_the_readme_lists_each_notebook_and_has_the_verdicts_of_its_record(path):
    rows = [line for line in README.splitlines() if line.startswith("|") and path.name in line]
    verdicts = dict(saved_summary(path).get("verdicts", []))
    assert len(rows) == (2 if verdicts else 1) and set(verdicts) <= set(VERDICTS)
    if verdicts:
        cells = [cell.strip().replace("\\*", "*") for cell in rows[1].split("|")[2:-1]]
        assert cells == [verdicts.get(verdict, "") for verdict in VERDICTS]
        assert f"| Paper | {' | '.join(VERDICTS)} |" in README


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("d*/*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#\s]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_importing_loads_nothing_heavy_and_every_module_has_its_own_path():
    script = "import sys, durabilitykit; assert not {'numpy', 'pandas', 'scipy'} & set(sys.modules)"
    subprocess.check_call([sys.executable, "-c", script])
    for name in ("chloride", "climate", "datasets", "display", "erc", "eurocode", "fib", "lab", "lnec"):
        module = importlib.import_module(f"durabilitykit.{name}")
        assert module is getattr(durabilitykit, name) and module.__doc__
        assert all(hasattr(module, each) for each in module.__all__)


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == durabilitykit.__version__


def test_the_reference_is_up_to_date():
    script = runpy.run_path(str(ROOT / "scripts" / "write_reference.py"))
    assert script["PAGE"].read_text("utf-8") == script["reference"](), "run scripts/write_reference.py"
