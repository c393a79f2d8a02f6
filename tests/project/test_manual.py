"""The examples of each page of the manual run from top to bottom, without a warning, to the values shown."""

import ast
import re

import numpy as np
import openpyxl
import pytest
from running import NO_WARNINGS, ROOT
from scipy import special

pytestmark = NO_WARNINGS
PAGES = [page for page in sorted(ROOT.glob("docs/*.md")) if "```python" in page.read_text("utf-8")]


def write_workbooks():
    """Synthetic stand-ins for the reader's own files that docs/files.md names."""
    depths = [7, 12, 18, 25, 33, 42]
    contents = [[0.5 * special.erfc(x / width) + 0.001 * (x % 3) for width in (25, 30, 35)] for x in depths]
    pier = [["Depth (mm)", "Chloride (% of concrete)", "Age (years)"]]
    pier += [[x, row[0], 20] for x, row in zip(depths, contents, strict=True)]
    odd = [[None, 20], [None, None, "A", "B", "C"], []]
    odd += [[x, None, *row] for x, row in zip(depths, contents, strict=True)]
    for name, rows in {"pier3.xlsx": pier, "odd.xlsx": odd}.items():
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(name)


def run_and_check(code, names):
    """Run each statement. Numbers in the comment that ends an expression are its value, as rounded there."""
    lines, checked = code.splitlines(), 0
    for statement in ast.parse(code).body:
        comment = lines[statement.end_lineno - 1].partition("  # ")[2]
        printed = re.findall(r"\d+(?:\.\d+)?", comment)
        if not (printed and isinstance(statement, ast.Expr)):
            exec(ast.unparse(statement), names)
            continue
        values = np.ravel(eval(ast.unparse(statement), names))
        decimals = len(printed[0].partition(".")[2])
        assert [f"{value:.{decimals}f}" for value in values] == printed
        checked += 1
    return checked


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run_and_give_what_they_say(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_workbooks()
    code = "".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
    assert run_and_check(code, {}) == len(re.findall(r"  # .*\d", code))


def test_a_wrong_value_in_the_manual_would_fail():
    assert run_and_check("1 / 3  # 0.33 mm", {}) == 1
    with pytest.raises(AssertionError):
        run_and_check("1 / 3  # 0.34 mm", {})
