import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from running import NOTEBOOKS, read

from durabilitykit.cli import main

OFFERED = "durabilitykit-files/notebooks"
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


def test_a_students_copy_has_an_empty_cell_for_each_solution_and_nothing_else_changed(tmp_path, capsys):
    assert main(["init", str(tmp_path), "--student"]) == 0
    for path in NOTEBOOKS:
        whole, own = read(path), read(tmp_path / path.name)
        nbformat.validate(own)
        ids = [cell["id"] for cell in json.loads((tmp_path / path.name).read_bytes())["cells"]]
        empty = [number for number, cell in enumerate(own.cells) if not cell.source]
        assert len(empty) == 3 and len(set(ids)) == len(ids) and own.metadata == whole.metadata
        for exercise, number in enumerate(empty, 1):
            assert (
                own.cells[number].cell_type == "code" and f"**{exercise}.**" in own.cells[number - 1].source
            )
        first = empty[0] - 1
        assert (
            own.cells[:first] + own.cells[empty[-1] + 1 :] == whole.cells[:first] + whole.cells[first + 1 :]
        )
        questions = "".join(cell.source for cell in own.cells[first : empty[-1]])
        assert not re.search("```python|details>|<br>", questions)
    edited = tmp_path / NOTEBOOKS[0].name
    edited.write_text("my answers")
    assert main(["init", str(tmp_path), "--student"]) == 0 and edited.read_text() == "my answers"
    assert "may still hold solutions" in capsys.readouterr().out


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
    assert re.findall("<th>(.*)</th><td>(.*)</td>", index) == [
        ("Ours differ in places, by up to", "the text (150 %)")
    ]
    assert set(re.findall(r'<a href="([^"]+)"', page)) == {"index.html", "b%20bad.html", f"{OFFERED}/a.ipynb"}
    assert 'rel="next"' in page and 'rel="prev"' in (site / "b bad.html").read_text("utf-8")
    assert "the answer" in re.search("<details>.*?</details>", page, re.DOTALL)[0]
    assert "data:image/png" in page and (site / "b bad.html").is_file()
    assert (tmp_path / "a.ipynb").read_bytes() == (site / OFFERED / "a.ipynb").read_bytes() == before


def test_the_index_numbers_the_notebooks_and_each_page_offers_its_own(tmp_path):
    titles = {"04_sea #1": "At sea", "10_tower": "10. A tower", "2024 cores": "Cores"}
    for stem, title in titles.items():
        nbformat.write(new_notebook(cells=[new_markdown_cell(f"# {title}")]), tmp_path / f"{stem}.ipynb")
    command = ["report", str(tmp_path), "--output", str(tmp_path)]
    assert main(command) == 0
    index = BeautifulSoup((tmp_path / "index.html").read_text("utf-8"), "html.parser")
    assert [heading.text for heading in index.select("h2")] == ["4. At sea", "10. A tower", "Cores"]
    for stem in titles:
        page = BeautifulSoup((tmp_path / f"{stem}.html").read_text("utf-8"), "html.parser")
        offered = tmp_path / unquote(urlsplit(page.select_one("a[download]")["href"]).path)
        assert offered.read_bytes() == (tmp_path / f"{stem}.ipynb").read_bytes()
    (tmp_path / "2024 cores.ipynb").unlink()
    assert main(command) == 0 and not offered.exists()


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


def test_a_page_holds_its_images_files_and_equations_and_text_stays_text(tmp_path, capsys):
    folder, site = tmp_path / "course", tmp_path / "site"
    (folder / "data").mkdir(parents=True)
    (folder / "data" / "my cores.csv").write_text("1,2")
    (folder / "sketch.png").write_bytes(b"png")
    (tmp_path / "private.csv").touch()
    texts = [
        "```python\n# a comment\n```\n\n# Pier <b>3</b>\n\nHow long?\n\n## CO<sub>2</sub>",
        "![s](sketch.png) ![lost](attachment:lost.png) [cores](data/my%20cores.csv) [mine](../private.csv)",
        "$x^2$ and $$y$$\n\n| a |\n|---|\n| mix $5 or $6 |",
    ]
    nbformat.write(new_notebook(cells=list(map(new_markdown_cell, texts))), folder / "a.ipynb")
    assert main(["report", str(folder), "--output", str(site)]) == 0
    assert "lost.png is missing" in capsys.readouterr().out
    page = BeautifulSoup((site / "a.html").read_text("utf-8"), "html.parser")
    assert page.title.text == page.h1.text == "Pier <b>3</b>" and page.h2.sub
    assert page.select_one(".contents a")["href"] == "#" + page.h2["id"]
    assert page.img["src"] == "data:image/png;base64,cG5n"
    assert [span.text for span in page.select(".math")] == ["\\(x^2\\)", "\\[y\\]"]
    assert page.td.text == "mix $5 or $6"
    copied = site / unquote(page.find("a", string="cores")["href"])
    assert copied.read_text() == "1,2" and not list(site.rglob("private.csv"))
    assert (site / page.select_one("script[src]")["src"].partition("?")[0]).is_file()
    assert "How long?" in (site / "index.html").read_text("utf-8")

    copied.with_name("notes.txt").write_text("mine")
    nbformat.write(new_notebook(), folder / "a.ipynb")
    assert main(["report", str(folder), "--output", str(site)]) == 0
    assert [file.name for file in copied.parent.iterdir()] == ["notes.txt"]


def test_a_collapsed_section_is_folded_up_to_the_next_heading_of_its_rank(tmp_path):
    texts = ["## Record", "### Search", "a", "#### Detail", "b", "### Back", "c", "## Last", "d"]
    cells = [new_markdown_cell(text) for text in texts]
    for number in (1, 3, 7):
        cells[number].metadata["jp-MarkdownHeadingCollapsed"] = True
    nbformat.write(new_notebook(cells=cells), tmp_path / "a.ipynb")
    assert main(["report", str(tmp_path), "--output", str(tmp_path / "site")]) == 0
    page = BeautifulSoup((tmp_path / "site" / "a.html").read_text("utf-8"), "html.parser")
    folds = [
        [fold.summary.text.strip() for fold in p.find_parents("details")] for p in page.select("main p")[1:]
    ]
    assert folds == [["Search"], ["Detail", "Search"], [], ["Last"]]
    assert not page.select("details nav")


def test_a_console_without_some_letters_stops_nothing(tmp_path):
    def command(*arguments):
        script = "import sys; from durabilitykit.cli import main; sys.exit(main())"
        environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
        return subprocess.check_output(
            [sys.executable, "-c", script, *arguments], cwd=tmp_path, env=environment
        )

    command("init", "Łódź")
    assert len(list((tmp_path / "Łódź").iterdir())) == len(NOTEBOOKS)
    nbformat.write(new_notebook(), tmp_path / "Łódź.ipynb")
    command("report", ".", "--output", "site")
    assert (tmp_path / "site" / "Łódź.html").is_file()
    assert re.fullmatch(rb"durabilitykit [\d.]+\s*", command("--version"))


def course(folder, *stems):
    """The command that reports on notebooks of these names."""
    for stem in stems:
        nbformat.write(new_notebook(cells=[new_markdown_cell(f"# {stem}")]), folder / f"{stem}.ipynb")
    return ["report", str(folder), "--output", str(folder / "site")]


def contents(site):
    return {file: file.read_bytes() for file in site.rglob("*") if file.is_file()}


def test_a_page_leaves_with_its_notebook_unless_it_is_the_users(tmp_path, capsys):
    command, site = course(tmp_path, "a", "gone", "edited"), tmp_path / "site"
    assert main(command) == 0
    (site / "edited.html").write_bytes((site / "edited.html").read_bytes().replace(b"<h1", b"Hello<h1"))
    (site / "copy.html").write_bytes((site / "a.html").read_bytes())
    (site / "gone.html").write_bytes((site / "gone.html").read_bytes().replace(b"\n", b"\r\n"))
    (site / "mine.html").write_text("mine")
    before = contents(site)
    assert main(command) == 2 and contents(site) == before
    assert "edited.html has been edited" in capsys.readouterr().err
    (tmp_path / "gone.ipynb").unlink()
    (tmp_path / "edited.ipynb").unlink()
    assert main(command) == 0
    assert {page.stem for page in site.glob("*.html")} == {"index", "a", "edited", "copy", "mine"}
    assert b"Hello" in (site / "edited.html").read_bytes() and not list(site.rglob("gone*"))
    assert "edited.html has no notebook, but stays" in capsys.readouterr().out


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout
    return bool(state.strip()) and not state.strip().startswith("Z")


@pytest.mark.skipif(sys.platform == "win32" or not shutil.which("ps"), reason="needs signals and ps")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_report_and_its_kernel_and_leaves_the_site_as_it_was(tmp_path, number):
    command = course(tmp_path, "a", "b")
    assert main(command) == 0
    before = contents(tmp_path / "site")
    endless = """
import os, pathlib, subprocess, time
child = subprocess.Popen(["sleep", "600"])
pathlib.Path("draft").write_text(f"{os.getpid()} {child.pid}")
os.rename("draft", "pids")
time.sleep(600)
"""
    nbformat.write(new_notebook(cells=[new_code_cell(endless)]), tmp_path / "a.ipynb")
    script = "import sys; from durabilitykit.cli import main; sys.exit(main())"
    piped = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script, *command], **piped) as report:
        while not (tmp_path / "pids").exists():
            assert report.poll() is None
            time.sleep(0.1)
        report.send_signal(number)
        out, err = report.communicate(timeout=120)
    assert report.returncode == 128 + number and "b.ipynb" not in out and "Traceback" not in err
    assert not any(map(is_running, (tmp_path / "pids").read_text().split()))
    assert contents(tmp_path / "site") == before
