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
