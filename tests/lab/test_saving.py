import os
import subprocess
import sys

import pandas as pd
import pytest

from durabilitykit import lab


def test_text_stays_text_and_numbers_stay_numbers(tmp_path):
    table = pd.DataFrame(
        {"=name": ["@x", "β"], "value": [-1.5, 2]}, index=pd.Index(["+1", "b"], name="-core")
    )
    path = lab.save_table(table, tmp_path / "new" / "out.csv")
    assert path.read_text("utf-8-sig").splitlines() == ["'-core,'=name,value", "'+1,'@x,-1.5", "b,β,2.0"]


def test_a_negative_number_as_text_stays_a_number_and_a_formula_does_not(tmp_path):
    table = pd.DataFrame({"a": ["-0.87", "-4.74E-12", "-1+2", "-1e3*A1", "-2..-1"]})
    lines = lab.save_table(table, tmp_path / "out.csv").read_text("utf-8-sig").split()
    assert lines == ["a", "-0.87", "-4.74E-12", "'-1+2", "'-1e3*A1", "'-2..-1"]


def test_nothing_is_overwritten_unasked(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("mine")
    with pytest.raises(FileExistsError, match="overwrite=True"):
        lab.save_table(pd.DataFrame({"a": [1]}), path)
    assert path.read_text() == "mine"
    assert lab.save_table(pd.DataFrame({"a": [1]}), path, overwrite=True).read_text("utf-8-sig").split() == [
        "a",
        "1",
    ]


@pytest.mark.parametrize("overwrite", [False, True])
def test_a_full_disk_leaves_no_part_of_a_file(tmp_path, overwrite):
    pytest.importorskip("resource")
    script = f"""
import resource, pandas as pd, matplotlib.figure
from durabilitykit import cli, display, lab
figure, table = matplotlib.figure.Figure(), pd.DataFrame({{"a": range(5000)}})
resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
for save, what, name in [(lab.save_table, table, "a.csv"), (display.save_figure, figure, "a.png")]:
    try:
        save(what, name, overwrite={overwrite})
    except OSError as error:
        print(error.filename)
print(cli.main(["init", "."]))
"""
    before = dict.fromkeys(["a.csv", "a.png"] if overwrite else [], "mine")
    for name in before:
        (tmp_path / name).write_text("mine")
    printed = subprocess.check_output([sys.executable, "-B", "-c", script], cwd=tmp_path, text=True)
    assert printed.split() == ["a.csv", "a.png", "2"]
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == before


@pytest.mark.skipif(sys.platform == "win32", reason="links and modes")
def test_overwriting_keeps_a_link_and_who_may_read(tmp_path):
    (tmp_path / "real.csv").touch(0o600)
    (tmp_path / "link.csv").symlink_to("real.csv")
    lab.save_table(pd.DataFrame({"a": [1]}), tmp_path / "link.csv", overwrite=True)
    assert (tmp_path / "link.csv").is_symlink() and (tmp_path / "real.csv").stat().st_mode & 0o777 == 0o600
    assert (tmp_path / "real.csv").read_text("utf-8-sig").split() == ["a", "1"]


def test_a_disk_without_hard_links(tmp_path, monkeypatch):
    def refuse(*paths):
        raise PermissionError

    monkeypatch.setattr(os, "link", refuse)
    path = lab.save_table(pd.DataFrame({"a": [1]}), tmp_path / "out.csv")
    with pytest.raises(FileExistsError):
        lab.save_table(pd.DataFrame({"a": [2]}), path)
    assert list(tmp_path.iterdir()) == [path] and path.read_text("utf-8-sig").split() == ["a", "1"]
