"""Files that are easily misread in silence, and others of their kinds."""

from pathlib import Path

import pytest
from lab_files import CARBONATION, CHLORIDE, COVER, advice, lines, read, rows_of, workbook

TRAPS = Path(__file__).with_name("files") / "traps"
PROFILE = [(5, 1.2), (15, 0.8), (25, 0.4), (35, 0.1)]
CORE = "Core,Depth (mm),Chloride (% of cement) / A,5,1.2 / A,15,0.8 / A,25,0.4"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("cl_per_cent_in_sections.ods", PROFILE),
        ("cl_per_cent_with_a_condition.xlsx", PROFILE),
        ("cl_total_row.csv", [(*row, "A") for row in PROFILE[:3]]),
        ("co_formula_gives_blank.ods", [(31,), (38,), (44,)]),
        ("co_value_under_a_merge.xlsx", [(31,), (38,), (44,)]),
        ("ca_elapsed_hours.xlsx", [(7, 2.1), (14, 3), (28, 4.2)]),
        ("ca_power_in_the_unit.csv", [(7.001316, 2), (28.005264, 4.1), (55.995289, 5.7)]),
    ],
)
def test_it_is_read_as_its_user_sees_it(name, expected):
    reader = {"cl": CHLORIDE, "ca": CARBONATION, "co": COVER}[name[:2]]
    frame, doubts = read(reader, (TRAPS / name).read_bytes())
    assert (rows_of(frame), doubts) == (expected, [])


@pytest.mark.parametrize("row", range(1, 5))
@pytest.mark.parametrize("formula", ["=AVERAGE(0.7,0.9)", "=MAX(D3:F3)", "=SUM(Raw!B2:B4)", "=MEDIAN(C2:C4)"])
def test_a_reading_that_was_never_calculated_is_refused_whatever_its_words(formula, row):
    for reader, table in [
        (CHLORIDE, [["Depth (mm)", "Chloride (%)"], *map(list, PROFILE)]),
        (COVER, [["Point", "Cover (mm)"], *([f"P{n}", 30 + n] for n in (1, 7, 3, 5))]),
        (COVER, [["Cover (mm)"], [31], [44], [38], [35]]),
    ]:
        table[row][-1] = formula
        with pytest.raises(ValueError, match=f"row {row + 1}.* never calculated"):
            read(reader, workbook(table))


@pytest.mark.parametrize("last", [["=AVERAGE(A2:A4)"], ["=STDEV($A$2:$A$4)"]])
def test_a_summary_that_was_never_calculated_is_left_out(last):
    frame, doubts = read(COVER, workbook([["Cover (mm)"], [31], [44], [38], last]))
    assert (rows_of(frame), doubts) == ([(31,), (38,), (44,)], [])


@pytest.mark.parametrize("last", ["Total,45,2.4", "SUM,25,2.4", "Summe,0-30,2.4", "AVG,15,0.8", "MAX,25,1.2"])
def test_a_summary_of_the_depths_too_is_left_out(last):
    frame, doubts = read(CHLORIDE, lines(f"{CORE} / {last} / B,5,2 / B,20,1 / B,30,0.5"))
    assert (list(frame["specimen"]), doubts) == ([*"AAABBB"], [])


def test_a_total_that_does_not_add_up_is_doubted():
    frame, (doubt,) = read(CHLORIDE, lines(f"{CORE} / Total,45,2.9"))
    assert len(frame) == 3 and "looks like a summary" in doubt


@pytest.mark.parametrize(
    "rows",
    [
        "Free,5,1.2 / Free,15,0.8 / Total,5,2.0 / Total,15,1.1",
        "Free,5,1.2 / Bound,5,0.8 / Total,5,2.0 / Free,15,0.6 / Bound,15,0.5 / Total,15,1.1",
    ],
)
def test_total_as_against_free_is_a_series(rows):
    frame, _ = read(CHLORIDE, lines(f"Sample,Depth (mm),Chloride (%) / {rows}"))
    assert list(frame.query("specimen == 'Total'")["chloride"]) == [2.0, 1.1]


@pytest.mark.parametrize(
    "heading", ["Laboratory value (%)", "Instrument reading (%)", "Lab value", "Titre (%)", "Air dry (%)"]
)
def test_a_column_that_follows_the_readings_is_doubted_whatever_its_words(heading):
    text = (TRAPS / "cl_measured_column_passed_over.csv").read_text().replace("Laboratory value (%)", heading)
    _, (doubt,) = read(CHLORIDE, text)
    assert heading in doubt and not read(CHLORIDE, text, **advice(doubt)[0])[1]
    assert list(read(CHLORIDE, text, chloride_column=2)[0]["chloride"]) == [1.2, 0.7, 0.4, 0.1]


@pytest.mark.parametrize(("heading", "count"), [("Lab (%)", 1), ("Moisture (%)", 0), ("Operator", 0)])
def test_a_remark_in_the_unit_of_the_readings_is_no_remark(heading, count):
    text = lines(f"Depth (mm),Chloride (%),{heading} / 5,1.2,4 / 15,0.8,7 / 25,0.4,5")
    assert len(read(CHLORIDE, text)[1]) == count


@pytest.mark.parametrize(
    "header",
    [
        "Time (days^0.33),Depth (mm)",
        "Time (days**2),Depth (mm)",
        "Time (days^{0.5}),Depth (mm)",
        "Time (days^(1/3)),Depth (mm)",
        "Time (days⁻¹),Depth (mm)",
        "Time^2 (days),Depth (mm)",
    ],
)
def test_any_other_power_is_doubted(header):
    _, (doubt,) = read(CARBONATION, lines(f"{header} / 2,2 / 5,4.1 / 7,5.7"))
    assert "power in its heading" in doubt


@pytest.mark.parametrize("unit", ["days**.5", "d^.5", "days^0.50", "days^(.5)"])
def test_a_root_is_squared_however_it_is_spelt(unit):
    frame, doubts = read(CARBONATION, lines(f"Time ({unit});Depth (mm) / 2;2 / 5;4"))
    assert (rows_of(frame), doubts) == ([(4, 2), (25, 4)], [])
