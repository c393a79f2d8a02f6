import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from running import NOTEBOOKS

from durabilitykit.cli import main

GOOD = """
from durabilitykit import display
record = display.Record("mine.csv")
record.compare("Text", {"a": 1, "b": 5})
display.explore(lambda ax, x: ax.axvline(x) and None, dict(xlim=(0, 1)), x=display.Slider("x", 0, 0, 1))
record.summary()
"""


def test_init_keeps_a_students_work(tmp_path, capsys):
    folder = tmp_path / "my course"
    assert main(["init", str(folder)]) == 0
    edited, lost = (folder / path.name for path in NOTEBOOKS[:2])
    edited.write_text("my answers")
    lost.unlink()
    assert main(["init", str(folder)]) == 0
    assert edited.read_text() == "my answers" and lost.read_bytes() == NOTEBOOKS[1].read_bytes()
    assert f"kept    {edited}" in capsys.readouterr().out


def test_report_writes_every_page_and_names_the_failures(tmp_path, capsys):
    (tmp_path / "mine.csv").write_text(
        "item,row,column,printed,tolerance,basis,inferred,standing,note\n"
        "Text,a,,1,0.5,rounding,,reproduced,\nText,b,,2,0.5,rounding,,differs,cause not found\n"
    )
    text = new_markdown_cell("# Salt & <steel>\n[next](b%20bad.ipynb), [gone](gone.ipynb)")
    text.source += "\n\n<details><summary>Solution</summary>\n\nthe answer\n\n</details>"
    nbformat.write(new_notebook(cells=[text, new_code_cell(GOOD)]), tmp_path / "a.ipynb")
    nbformat.write(new_notebook(cells=[new_code_cell("1 / 0")]), tmp_path / "b bad.ipynb")
    (tmp_path / "c.ipynb").write_text("not a notebook")
    before, site = (tmp_path / "a.ipynb").read_bytes(), tmp_path / "site"

    assert main(["report", str(tmp_path), "--output", str(site)]) == 1
    out, err = capsys.readouterr()
    assert "[1/3] a.ipynb" in out
    assert "b bad.ipynb failed: ZeroDivisionError" in err and "c.ipynb failed" in err and "a.ipynb" not in err
    index, page = ((site / name).read_text("utf-8") for name in ("index.html", "a.html"))
    assert "Salt &amp; &lt;steel&gt;" in index
    assert re.findall(r"<td>(\d+)</td>", index) == ["1", "0", "0", "1", "0"]
    assert re.findall(r'<a href="([^"]+)"', page) == ["index.html", "b%20bad.html"]
    assert "the answer" in re.search("<details>.*?</details>", page, re.DOTALL)[0]
    assert "data:image/png" in page and (site / "b bad.html").is_file()
    assert (tmp_path / "a.ipynb").read_bytes() == before


def test_report_replaces_only_its_own_pages(tmp_path, capsys):
    nbformat.write(new_notebook(), tmp_path / "a.ipynb")
    command = ["report", str(tmp_path), "--output", str(tmp_path)]
    assert main(command) == main(command) == 0
    (tmp_path / "index.html").write_text("my home page")
    assert main(command) == 2
    assert "index.html was not written by this command" in capsys.readouterr().err
    assert (tmp_path / "index.html").read_text() == "my home page"


@pytest.mark.parametrize(("folder", "message"), [(".", "holds no notebooks"), ("file", "not a folder")])
def test_report_refuses_the_wrong_folder(tmp_path, capsys, folder, message):
    (tmp_path / "file").touch()
    assert main(["report", str(tmp_path / folder), "--output", str(tmp_path / "site")]) == 2
    assert message in capsys.readouterr().err
