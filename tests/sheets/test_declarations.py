"""The reader's machinery knows no concrete: quantities and languages are data."""

import ast
import csv
import dataclasses
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from lab_files import CHLORIDE

from durabilitykit import datasets, sheets
from durabilitykit.lab import quantities
from durabilitykit.sheets.tables.column import unknown_words

SHEETS = Path(sheets.__file__).parent
RESISTIVITY = sheets.Quantity(
    "resistivity", "resistivity_ohm_m", "resistivity", words=("resistivity",), units={"Ω·m": 1, "kΩ·cm": 10}
)


def read_resistivity(text, **arguments):
    return sheets.read(text, sheets.Request(arguments, RESISTIVITY, quantities.TIME))


@pytest.mark.parametrize(("unit", "factor"), [("kΩ·cm", 10), ("Ω·m", 1), ("kΩ cm", 10)])
def test_a_new_quantity_is_only_declared(unit, factor):
    text = f"Report 7\n\nMix;Age (years);Resistivity ({unit});Air (°C)\nA;1;12,5;20\nA;2;19,5;21\nMean;;16;\n"
    frame = read_resistivity(text)
    expected = {
        "time_years": [1, 2],
        "resistivity_ohm_m": [12.5 * factor, 19.5 * factor],
        "specimen": ["A", "A"],
    }
    assert (frame.to_dict("list"), frame.account.doubts) == (expected, [])


def test_a_new_quantity_has_the_same_doubts_and_arguments():
    text = "Age (years);Resistivity\n1;12\n"
    with pytest.raises(ValueError, match='resistivity_unit="Ω·m"'):
        read_resistivity(text)
    assert read_resistivity(text, resistivity_unit="kΩ·cm")["resistivity_ohm_m"][0] == 120
    with pytest.warns(UserWarning, match="'Wenner.*in the unit of the resistivity"):
        read_resistivity("Age (years);Resistivity (Ω·m);Wenner (Ω·m)\n1;120;90\n2;150;95\n")


def test_a_new_language_takes_only_the_vocabulary(tmp_path):
    dutch = {
        "depth": "diepte",
        "chloride": "zoutgehalte",
        "mean": "gemiddelde",
        "range": "tot",
        "1/12": "maanden",
    }
    with datasets.path("vocabulary").open(encoding="utf-8-sig") as file:
        rows = [[*row, dutch.get(row[1], "")] for row in csv.reader(file)]
    shutil.copytree(SHEETS.parent, tmp_path / "durabilitykit", ignore=shutil.ignore_patterns("__pycache__"))
    with (tmp_path / "durabilitykit/sheets/vocabulary.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    text = "Diepte (mm);Zoutgehalte na 6 maanden\n0 tot 4;0,5\n4 tot 8;0,3\nGemiddelde;0,4\n"
    code = f"from durabilitykit import lab; print(lab.read_chloride_profile({text!r}).values.tolist())"
    run = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert (run.stdout.strip(), run.stderr) == ("[[2.0, 0.5, 0.5], [6.0, 0.3, 0.5]]", "")


def words_in_code(path):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value = ast.Constant(None)  # a docstring
    return ast.unparse(tree)


def test_the_machinery_names_no_quantity_and_the_audit_reads_no_word():
    for path in SHEETS.rglob("*.py"):
        assert not re.findall(
            r"chlorid|carbonat|\bcover|cement|concrete|curing|co2|\.lab\b", words_in_code(path)
        ), path
    for name in ("audit.py", "arithmetic.py"):
        assert not re.findall(
            r"vocabulary|meaning|\.said|\.has\(|\.fits\(|\.traits", words_in_code(SHEETS / name)
        )


def test_every_word_in_the_readers_own_rules_is_known():
    rules = [
        rule for path in SHEETS.rglob("*.py") for rule in re.findall(r"\.fits\('(.*?)'", words_in_code(path))
    ]
    assert len(rules) > 15 and not any(map(unknown_words, rules))


@pytest.mark.parametrize("rule", ["no fited", "numbers,unit", "cover or no unit", "lenght unit", "cement"])
def test_a_misspelt_rule_is_refused_where_it_is_declared(rule):
    places = {"never": (rule,), "beside": rule, "preferences": (sheets.Preference("mine", rule),)}
    for place, value in places.items():
        with pytest.raises(ValueError, match=f"in the rule '{rule}'"):
            dataclasses.replace(quantities.COVER, **{place: value})


def test_an_unknown_argument_is_refused():
    with pytest.raises(TypeError, match="cover_unit"):
        CHLORIDE("a\tb", cover_unit="mm")
