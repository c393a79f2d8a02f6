"""The examples of each page of the manual run as they are written, from top to bottom, without a warning."""

import re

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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_workbooks()
    names = {}
    for code in re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        exec(code, names)
    assert len(names) > 1
