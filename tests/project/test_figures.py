"""docs/figures.md lists every table and figure of each paper, and hides no miss."""

import re
import runpy

import pandas as pd
import pytest
from running import ROOT, read

from durabilitykit import datasets, display

SCRIPT = runpy.run_path(str(ROOT / "scripts" / "write_figures.py"))
# Counted in the papers: the last number of each series of captions.
LAST = {
    "marques2013": {"Table ": 18, "Fig. ": 10},
    "faustino2017": {"Table ": 11, "Fig. ": 7},
    "hassan2022": {"Table ": 5, "Fig. ": 10},
    "ferreira2008": {"Table ": 2, "Fig. ": 8},
    "andrade2023": {
        "Table ": 8,
        "Table 2.2.": 8,
        "Table 3.2.": 8,
        "Fig. ": 7,
        "Fig. 2.2.": 5,
        "Fig. 3.2.": 3,
    },
}


@pytest.mark.parametrize("paper", LAST)
def test_no_number_is_missing_and_each_is_where_it_is_said_to_be(paper):
    contents = datasets.load(f"{paper}/contents", keep_default_na=False)
    numbers = [f"{series}{n}" for series, last in LAST[paper].items() for n in range(1, last + 1)]
    assert list(contents.index) == numbers
    assert set(contents["treatment"]) <= {"redrawn", "recomputed", "input", "left out"}
    is_left_out = contents["treatment"] == "left out"
    assert contents.loc[is_left_out, "remark"].all() and contents.loc[~is_left_out, "heading"].all()
    assert contents.loc[contents["treatment"] == "recomputed", "compared_in"].all()

    pictures, heading = set(), ""
    for cell in read(SCRIPT["PAPERS"][paper][1]).cells:
        if cell.cell_type == "markdown":
            heading = [heading, *re.findall(r"^#+ (.*)", cell.source, re.MULTILINE)][-1]
        elif any("image/png" in output.get("data", {}) for output in cell.outputs):
            pictures.add(heading)
    assert set(contents.loc[contents["treatment"] == "redrawn", "heading"]) <= pictures


@pytest.mark.parametrize("paper", LAST)
def test_every_compared_row_of_the_record_is_listed(paper):
    rows = display.Record(paper).to_frame().query("standing != 'not computable'")
    sources = set(datasets.load(f"{paper}/contents")["compared_in"].dropna())
    listed = [SCRIPT["rows_under"](source, rows) for source in [*sources, "Text"]]
    assert all(len(each) for each in listed) and set(pd.concat(listed).index) == set(rows.index)


def test_the_page_and_the_readme_are_up_to_date():
    advice = "run scripts/write_figures.py"
    assert (ROOT / "docs" / "figures.md").read_text("utf-8") == SCRIPT["page"](), advice
    assert (ROOT / "README.md").read_text("utf-8") == SCRIPT["readme"](), advice
    for paper in LAST:
        assert (ROOT / "docs" / f"{paper}.png").read_bytes() == SCRIPT["telling_picture"](paper), advice


@pytest.mark.parametrize(
    ("ours", "verdict"),
    [
        ([4, 42, 13, 17], "Reproduced"),
        ([4, 44.1, 13, 17], "Close: 1 of 4 misses, by 5 %"),
        ([4, 44.1, 13, 15.64], "Close: 2 of 4 miss, by up to 8 %"),
        ([4, 21, 13, 17], "Not reproduced"),
        ([4, float("nan"), 13, 17], "Not compared"),
    ],
)
def test_the_verdict_on_a_main_result_follows_our_values(ours, verdict):
    record = display.Record("ferreira2008")
    record.compare("Fig. 6", pd.Series(ours, record.printed("Fig. 6").index))
    assert "printed 4, 42, 13, 17; ours 4, " in record.summary().notes[1]
    assert record.summary().notes[1].endswith(f". {verdict}.")


def test_the_readme_shows_the_miss_of_hassans_fig_6_and_no_misprint():
    table = SCRIPT["main_results"]()
    assert table.count("\n") == 1 + 5 and "factor of" not in table
    assert re.search(r"57\.6.*26.*Not reproduced", table)


def test_a_comparison_gives_the_misses_and_their_size(tmp_path):
    (tmp_path / "mine.csv").write_text(
        "item,row,column,printed,tolerance,basis,inferred,standing,note,aside,unit\n"
        "Table 1,a,,100,0.5,rounding,,reproduced,,,\n"
        "Table 1,b,,50,0.5,rounding,,differs,why,repeat,\n"
        "Table 2,a,,20,0.5,rounding,,differs,why,,mm\n"
        "Table 3,a,,1,0.5,rounding,,differs,why,,\n"
        "Table 4,a,,10,0.5,rounding,,reproduced,,,\n"
        "Table 4,b,,4.4,0.05,rounding,,differs,why,misprint,\n"
        "Fig. 1,a,,10,0.5,rounding,a factor,calibration,,fitted,\n"
    )
    record = display.Record(tmp_path / "mine.csv")
    for item, a in {"Table 1": 100.4, "Table 2": 23, "Table 3": 48, "Table 4": 10.2, "Fig. 1": 12}.items():
        record.compare(item, {"a": a, "b": 44})
    rows = record.to_frame()
    assert [SCRIPT["comparison"](each) for _, each in rows.groupby("item", sort=False)] == [
        "1 of 2 misses, by 12 %.",
        "1 of 1 misses, by 3 mm.",
        "1 of 1 misses, by a factor of 48.",
        "No miss among 1. Likely misprints, left to the errata: 1.",
        "No test: within 20 %, but only after fitting.",
    ]
    assert record.summary().notes[:3] == [
        "Ours agree with: Table 4.",
        "Ours differ in places, by up to: Table 1 (12 %), Table 2 (3 mm), Table 3 (a factor of 48).",
        "Fitted, or no test: Fig. 1.",
    ]
