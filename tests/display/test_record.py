import csv
import re

import pandas as pd
import pytest

from durabilitykit import display, lab

ROWS = """item,row,column,printed,tolerance,basis,inferred,standing,note
Table 1,<b>A</b>,life,10,0.5,rounding,,reproduced,
Table 1,<b>A</b>,beta,1.50,0.005,rounding,the bar,inferred,
Text,bound,,>26,0,a bound,,reproduced,
Text,range,,225..300,0,a range,,differs,cause not found
Text,anchor,,2.53e-4,5e-7,rounding,temperature,calibration,
Text,lost,,7,,,,not computable,no strengths
"""
GRID = pd.DataFrame({"life": 10.4, "beta": 1.504}, index=["<b>A</b>"])
TEXT = {"bound": float("inf"), "range": 310, "anchor": 2.53e-4}


@pytest.fixture
def record(tmp_path):
    (tmp_path / "published.csv").write_text(ROWS)
    return display.Record(tmp_path / "published.csv")


def test_printed_stands_beside_ours_and_is_counted(record):
    grid = record.compare("Table 1", GRID)
    assert "✓ 10 | 10.4" in repr(grid) and "Inferred: the bar" in repr(grid)
    assert "<b>" not in grid._repr_html_()
    assert "+10.0" in repr(record.compare("Text", TEXT))
    assert list(record.summary().counts.values()) == [2, 1, 1, 1, 1]
    assert record.printed("Table 1").loc["<b>A</b>", "beta"] == 1.5
    assert "rounding" in repr(record.detail("Table 1"))


@pytest.mark.parametrize("change", [{"bound": 25}, {"range": 250}, {"anchor": 3e-4}])
def test_a_change_of_standing_raises_either_way(record, change):
    with pytest.raises(AssertionError, match=next(iter(change))):
        record.compare("Text", TEXT | change)


def test_no_row_can_be_skipped(record):
    with pytest.raises(ValueError, match="no value was given for Text, range"):
        record.compare("Text", TEXT | {"range": float("nan")})
    with pytest.raises(AssertionError, match="never compared: Table 1"):
        record.summary()


@pytest.fixture
def lenient(tmp_path):
    (tmp_path / "published.csv").write_text(ROWS)
    return display.Record(tmp_path / "published.csv", strict=False)


def test_a_lenient_record_marks_and_counts_what_is_true_now(lenient):
    lenient.compare("Table 1", GRID)
    table = lenient.compare("Text", TEXT | {"bound": 25, "range": 250})
    assert list(table.frame["standing"][:2]) == ["✗ differs", "✓ reproduced"]
    assert "Cause not found" not in repr(table)
    for shown in (table, lenient.summary(), lenient.detail("Text")):
        assert "Text, bound: was 'reproduced', is 'differs'" in repr(shown)
        assert "Changed from the record" in str(shown._repr_html_())
    lenient.compare("Text", TEXT | {"bound": 25})
    assert list(lenient.summary().counts.values()) == [1, 1, 1, 2, 1]
    lenient.compare("Text", TEXT)
    assert lenient.summary().notices == []


def test_a_missing_value_does_not_keep_the_last_one(lenient):
    lenient.compare("Text", TEXT)
    table = lenient.compare("Text", {"bound": 30, "anchor": 2.53e-4})
    assert "310" not in repr(table) and "no value was given: Text, range" in repr(table)
    assert lenient.summary().counts["not compared"] == 3


def test_a_packaged_paper_is_strict_on_request_only():
    wrong = {"β for pf = 0.1": 2.0}
    assert display.Record("ferreira2008").compare("Text, target", wrong).notices
    with pytest.raises(AssertionError, match="standing"):
        display.Record("ferreira2008", strict=True).compare("Text, target", wrong)


def test_rows_set_aside_are_not_counted_and_misses_have_a_size(tmp_path):
    (tmp_path / "more.csv").write_text(
        "item,row,column,printed,tolerance,basis,inferred,standing,note,aside,unit,cause\n"
        "T,match,,100,0.5,r,,reproduced,,,,\n"
        "T,small,,100,0.5,r,,differs,n,,,tested\n"
        "T,medium,,10,0.5,r,,differs,n,,mm,guess\n"
        "T,large,,3.0,0.05,r,,differs,n,,β,\n"
        "T,again,,100,0.5,r,,differs,n,repeat,,\n"
        "T,fit,,100,0.5,r,a factor,calibration,,fitted,,\n",
        encoding="utf-8",
    )
    record = display.Record(tmp_path / "more.csv")
    record.compare("T", {"match": 100, "small": 101.9, "medium": 14, "large": 3.21, "again": 150, "fit": 103})
    summary = record.summary()
    assert summary.sizes == {"match": 1, "small": 1, "medium": 1, "large": 1}
    assert list(summary.counts.values()) == [1, 0, 1, 3, 0, 1]
    assert "Of 3 misses, the cause is tested for 1" in repr(summary) and "1 repeat another row" in repr(
        summary
    )
    assert sum(len(line.get_xdata()) for line in record.plot().axes[0].lines[:4]) == 4


def test_the_verdict_is_by_table_and_follows_the_values(tmp_path):
    (tmp_path / "more.csv").write_text(
        "item,row,column,printed,tolerance,basis,inferred,standing,note,aside\n"
        "Table 1,a,,100,0.5,r,,reproduced,,\n"
        "Table 2,a,,100,0.5,r,the bar,inferred,,\n"
        '"Table 2, ratios",a,,100,0.5,r,,differs,n,derived\n'
        "Table 3,a,,100,0.5,r,,differs,n,\n"
        "Table 3,b,,100,0.5,r,a factor,calibration,,fitted\n"
        "Fig. 1,a,,100,50,r,,reproduced,,no test\n"
        "Fig. 2,a,,,,,,not computable,no data,\n"
    )
    record = display.Record(tmp_path / "more.csv", strict=False)
    assert record.summary().verdicts["Not compared"] == "Table 1, Table 2, Table 3, Fig. 1"
    for item, a in {
        "Table 1": 100,
        "Table 2": 100,
        "Table 2, ratios": 101,
        "Table 3": 105,
        "Fig. 1": 90,
    }.items():
        record.compare(item, {"a": a, "b": 100})
    assert record.summary().verdicts == {
        "Reproduced": "Table 1",
        "In part": "Table 2* (small)",
        "Different": "Table 3* (medium)",
        "Calibrated, or no test": "Fig. 1",
        "Not computable": "Fig. 2",
    }
    record.compare("Table 1", {"a": 200})
    assert record.summary().verdicts["Different"] == "Table 1 (large), Table 3* (medium)"


def test_a_record_may_have_a_unit_of_its_own(tmp_path):
    path = tmp_path / "own.csv"
    path.write_text(
        "item,row,column,printed,tolerance,basis,inferred,standing,note,unit\n"
        "Table 1,a,,50,0.5,rounding,,differs,not known,years\n"
    )
    record = display.Record(path)
    record.compare("Table 1", {"a": 90})
    assert "Of 1 misses" in repr(record.summary())


def own(tmp_path, *lines, **options):
    (tmp_path / "own.csv").write_text("\n".join(lines))
    return display.Record(tmp_path / "own.csv", **options)


FEWEST = "item,row,printed,tolerance,standing"


@pytest.mark.parametrize("strict", [True, False])
@pytest.mark.parametrize("tolerance", ["", " ", "nan", "-1"])
def test_a_row_without_a_tolerance_opens_but_is_not_compared(tmp_path, tolerance, strict):
    record = own(tmp_path, FEWEST, f"T,a,12.3,{tolerance},reproduced", strict=strict)
    assert record.printed("T")["a"] == 12.3
    with pytest.raises(ValueError, match="T, a needs a tolerance"):
        record.compare("T", {"a": 999})


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["item,row,printed,standing", "T,a,1,reproduced"], "no column tolerance"),
        (["item;row;printed;standing", "T;a;1;reproduced"], "no column tolerance"),
        ([FEWEST, "T,a,1,0,5,reproduced"], "row 2: more cells than headings"),
        (["item;row;printed;tolerance;standing", "T;a;1.250;0,5;reproduced"], "thousands mark"),
        ([FEWEST, "T,a,1,0.5,"], "T, a has '', and our value makes it 'reproduced'"),
        ([FEWEST, "T,a,1,0.5,matches"], "must be one of reproduced, .*T, a has 'matches'"),
        ([FEWEST, "T,a,1,5 %,reproduced"], "T, a: the tolerance '5 %'"),
        ([FEWEST, 'T,a,"1,000",0.5,reproduced'], "T, a: printed = '1,000'"),
        ([FEWEST, "T,a,,0.5,reproduced"], "T, a: printed = ''"),
    ],
)
def test_a_fault_in_a_record_is_named(tmp_path, lines, message):
    with pytest.raises(ValueError, match=message):
        own(tmp_path, *lines).compare("T", {"a": 1})


def test_powers_of_ten_show_and_a_comparison_is_saved_as_numbers(tmp_path):
    rows = ["T,d,4.74E-12,5e-15,reproduced", "T,e,47.4e-13,5e-15,reproduced", "T,b,-0.87,0.005,differs"]
    record = own(tmp_path, FEWEST, *rows)
    comparison = record.compare("T", {"d": 4.742e-12, "e": 4.742e-12, "b": -0.92})
    assert list(comparison.frame["ours"]) == ["4.742e-12", "4.742e-12", "-0.920"]
    saved = pd.read_csv(lab.save_table(comparison, tmp_path / "out.csv"))
    assert list(saved["printed"]) == [4.74e-12, 4.74e-12, -0.87]
    assert list(saved["difference"]) == pytest.approx([2e-15, 2e-15, -0.05], rel=1e-6, abs=0)
    assert (
        list(saved["standing"]) == list(comparison.to_frame()["standing"]) == [r.split(",")[-1] for r in rows]
    )
    assert record.summary().to_frame().loc["All", "differs"] == 1


CLEAN = [
    ["item", "row", "column", "printed", "tolerance", "standing", "note"],
    ["Table 1", "0.45", "Béton (kg/m³)", "1.234", "0.0005", "reproduced", ""],
    ["Table 1", "0.55", "Béton (kg/m³)", "4.74E-12", "5E-15", "differs", "a guess; not found, yet"],
    ["Text", "life", "", ">26.5", "", "reproduced", ""],
    ["Text", "constant", "", "2.25..3.5", "", "differs", "by eye"],
]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", "."), (";", ","), ("\t", ","), (",", ",")])
def test_a_record_as_a_spreadsheet_saves_it_compares_as_the_clean_one(tmp_path, encoding, separator, mark):
    rows = [[re.sub(r"(?<=\d)\.(?=\d)", mark, cell) for cell in row] + [""] for row in CLEAN]
    rows[0] = [heading.capitalize() for heading in rows[0]]
    rows[1][5] = "Reproduced "
    with (tmp_path / "mine.csv").open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows([["My record"], [], *rows, [""] * 8, [""] * 8])
    record = display.Record(tmp_path / "mine.csv")
    record.compare("Table 1", pd.DataFrame({"Béton (kg/m³)": {0.45: 1.2343, 0.55: 5e-12}}))
    record.compare("Text", {"life": 30, "constant": 3.6})
    found = record.to_frame()
    assert list(found["tolerance"]) == [0.0005, 5e-15, 0, 0]
    assert list(found["difference"]) == pytest.approx([0.0003, 2.6e-13, 0, 0.1], rel=1e-6, abs=0)
    for name, *cells in zip(*CLEAN, strict=True):
        assert name == "tolerance" or list(found[name]) == cells
    with pytest.raises(AssertionError, match="life"):  # a bound without a tolerance still tests
        record.compare("Text", {"life": 26, "constant": 3.6})
