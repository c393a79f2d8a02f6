"""The packaging and the README say what is true."""

import ast
import functools
import graphlib
import importlib
import importlib.metadata
import importlib.util
import inspect
import os
import re
import runpy
import subprocess
import sys
import tomllib
import zipfile
from urllib.parse import unquote

import pytest
import yaml
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from running import NOTEBOOKS, ROOT, anchors, title

import durabilitykit

README = (ROOT / "README.md").read_text("utf-8")
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("d*/*.md"))]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def public_functions():
    members = [getattr(durabilitykit, name) for name in [*durabilitykit.__all__, "display"]]
    for module in filter(inspect.ismodule, list(members)):
        members += [getattr(module, name) for name in module.__all__]
    return [member for member in members if callable(member)]


@pytest.mark.parametrize("function", public_functions(), ids=lambda function: function.__qualname__)
def test_help_gives_each_argument_and_the_result(function):
    text = inspect.getdoc(function)
    entries = dict(re.findall(r"^(\w+): (.*(?:\n    .*)*)", text, re.MULTILINE))
    units = {"_mm": "mm", "_m2_s": "m²/s", "_kg_m3": "kg/m³", "_mpa": "MPa", "_c": "°C", "_percent": "%"}
    for name in inspect.signature(function).parameters:
        assert name in entries
        for ending, unit in units.items():
            if name.endswith(ending) and name != "b_c" and "number of mm" not in text:
                assert unit in entries[name], name
    assert inspect.isclass(function) or "\nReturns " in text
    assert not re.search(r"(as in|see) `\w+`|as there", text, re.IGNORECASE)


@pytest.mark.parametrize("function", public_functions(), ids=lambda function: function.__qualname__)
def test_help_opens_with_a_line_that_can_be_read(function):
    signature = str(inspect.signature(function))
    assert len(signature) < 400 and "_typing" not in signature


def test_what_the_package_imports_is_declared():
    imported = set()
    for file in (ROOT / "durabilitykit").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                imported.add(node.module.partition(".")[0])
    providers = importlib.metadata.packages_distributions()
    needed = {canonicalize_name(providers[name][0]) for name in imported - sys.stdlib_module_names}
    assert needed <= {canonicalize_name(Requirement(line).name) for line in PROJECT["dependencies"]}


def test_the_tested_versions_are_a_plain_list_within_the_declared_ranges():
    lines = (ROOT / "tested-versions.txt").read_text("utf-8").splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    assert not any(pin.url for pin in pins)
    versions = {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in pins}
    for wanted in map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["test"]):
        assert versions[canonicalize_name(wanted.name)] in wanted.specifier


def test_importing_everything_does_not_hide_the_display_of_ipython():
    names = {}
    exec("from durabilitykit import *", names)
    assert "monte_carlo" in names and "display" not in names


def test_conda_and_pip_ask_for_the_same():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    wanted = [f"python{PROJECT['requires-python']}", "pip", *PROJECT["dependencies"]]
    wanted += [line for line in PROJECT["optional-dependencies"]["test"] if "pyarrow" not in line]
    assert {line.replace("-base", "") for line in conda if isinstance(line, str)} == set(wanted)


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
def test_a_notebook_has_one_title_and_its_number_everywhere(path):
    assert title(path).startswith(f"{int(path.name[:2])}. ")
    assert f"[{title(path)}](notebooks/{path.name})" in README
    for page in [*PAGES, *NOTEBOOKS]:
        named = re.findall(rf"\[(\d+\. [^]]*)\]\([\w./]*{path.name}\)", page.read_text("utf-8"))
        assert set(named) <= {title(path)}, page


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    headings = functools.cache(anchors)
    for file, anchor in re.findall(r"\]\((?!http)([^)#\s]+)#?([^)\s]*)", page.read_text("utf-8")):
        assert (page.parent / file).exists()
        if anchor and file.endswith(".ipynb"):
            assert unquote(anchor) in headings(page.parent / file)


def test_importing_loads_nothing_heavy_and_every_module_has_its_own_path():
    script = "import sys, durabilitykit; assert not {'numpy', 'pandas', 'scipy'} & set(sys.modules)"
    subprocess.check_call([sys.executable, "-c", script])
    models = ("chloride", "climate", "corrosion", "erc", "fib", "lnec")
    for name in (*models, "datasets", "display", "eurocode", "lab"):
        module = importlib.import_module(f"durabilitykit.{name}")
        assert module is getattr(durabilitykit, name) and module.__doc__
        assert all(hasattr(module, each) for each in module.__all__)


@pytest.mark.parametrize("name", ["chloride", "climate", "corrosion", "erc", "fib", "lnec"])
def test_a_model_shows_its_equations_and_keeps_its_longer_path(name):
    module = getattr(durabilitykit, name)
    functions = [each for each in module.__all__ if inspect.isfunction(getattr(module, each))]
    assert functions and all(f"def {each}(" in inspect.getsource(module) for each in functions)
    script = (
        f"from durabilitykit.models.{name} import {functions[0]}; import durabilitykit.models.{name} as old;"
        f"import durabilitykit as dk; assert old is dk.{name} is dk.models.{name}"
    )
    subprocess.check_call([sys.executable, "-c", script])


def test_imports_run_one_way():
    files = {
        ".".join(file.relative_to(ROOT).with_suffix("").parts): file
        for file in (ROOT / "durabilitykit").rglob("*.py")
    }
    needs = {name: set() for name in files}
    for name, file in files.items():
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = importlib.util.resolve_name(
                    "." * node.level + (node.module or ""), name.rpartition(".")[0]
                )
                needs[name] |= {base, *(f"{base}.{alias.name}" for alias in node.names)} & files.keys()
    assert "durabilitykit.corrosion" in needs["durabilitykit.lnec"]
    graphlib.TopologicalSorter(needs).prepare()  # raises on a circle


def test_the_lists_of_words_load_as_data():
    assert durabilitykit.datasets.load("headings").loc["cover_mm", "heading"] == "Cover (mm)"
    assert "cover" in set(durabilitykit.datasets.load("vocabulary.csv")["name"])


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == durabilitykit.__version__


def test_the_commands_for_a_course_name_this_version():
    named = re.findall(r"durabilitykit-(.*?)-py3", (ROOT / "docs" / "teaching.md").read_text("utf-8"))
    assert set(named) == {durabilitykit.__version__}


def test_the_reference_is_up_to_date():
    script = runpy.run_path(str(ROOT / "scripts" / "write_reference.py"))
    assert script["PAGE"].read_text("utf-8") == script["reference"](), "run scripts/write_reference.py"
