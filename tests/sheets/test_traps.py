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


@pytest.mark.parametrize("last", [["=AVERAGE(A2:A4)"], ["=STDEV($A$2:$A$4)"], ["=AVERAGE(A2,A3,A4)"]])
def test_a_summary_that_was_never_calculated_is_left_out(last):
    frame, doubts = read(COVER, workbook([["Cover (mm)"], [31], [44], [38], last]))
    assert (rows_of(frame), doubts) == ([(31,), (38,), (44,)], [])


@pytest.mark.parametrize(
    "last", ["Grand Total,45,2.4", "SUM,25,2.4", "Summe,0-30,2.4", "AVG,15,0.8", "MAX,25,1.2"]
)
def test_a_summary_of_the_depths_too_is_left_out(last):
    frame, doubts = read(CHLORIDE, lines(f"{CORE} / {last} / B,5,2 / B,20,1 / B,30,0.5"))
    assert (list(frame["specimen"]), doubts) == ([*"AAABBB"], [])


def test_a_summary_may_be_named_behind_its_number():
    text = "Time (days),Depth (mm),Face / 7,2,top / 7,3,side / 7,2.5,Mean / 28,4,top / 28,6,side / 28,5,Mean"
    assert rows_of(read(CARBONATION, lines(text))[0]) == [(7, 2), (7, 3), (28, 4), (28, 6)]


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


@pytest.mark.parametrize("measured", ["1.20,,0.40,0.10", "0.5,0.7,0.4,0.1"])
def test_a_blank_or_a_washed_out_slice_does_not_hide_that(measured):
    rows = map(
        ",".join,
        zip(["5", "15", "25", "35"], measured.split(","), ["1.17", "0.74", "0.38", "0.16"], strict=True),
    )
    assert len(read(CHLORIDE, "\n".join(["Depth (mm),Air dry (%),Chloride (%)", *rows]))[1]) == 1


@pytest.mark.parametrize(
    ("reader", "text"),
    [
        (CHLORIDE, "Depth (mm),Chloride (%),Lab RSD (%) / 5,1.2,4 / 15,0.8,7 / 25,0.4,5"),
        (CHLORIDE, "Depth (mm),Chloride (mg kg^-1) / 5,1200 / 15,800"),
        (CARBONATION, "Time (days),√t,Depth (mm) / 7,2.65,2.5 / 14,3.74,3.9 / 28,5.29,5.1"),
        (CARBONATION, "Time (days),√t (days^0.5),Depth (mm) / 7,2.65,2.5 / 14,3.74,3.9 / 28,5.29,5.1"),
        (COVER, "Cover (mm¹) / 31 / 44"),
        (COVER, "Cover (mm)^1 / 31 / 44"),
        (COVER, "Cover mm 12.03.2024 / 31 / 44"),
    ],
)
def test_a_clean_file_that_is_like_a_trap_stays_quiet(reader, text):
    assert read(reader, lines(text))[1] == []


@pytest.mark.parametrize(("last", "count"), [(0.004, 1), (0.4, 0), (0, 0)])
def test_a_share_among_percentages_is_doubted(last, count):
    def edit(book):
        for row in (2, 3):
            book.active.cell(row, 2).number_format = "0.0%"

    book = workbook([["Depth (mm)", "Cl (% of cement)"], [5, 0.012], [15, 0.008], [25, last]], edit=edit)
    assert len(read(CHLORIDE, book)[1]) == count and not read(CHLORIDE, book, chloride_unit="% of cement")[1]


def test_a_time_of_day_is_no_exposure():
    def edit(book):
        book.active["B2"].number_format = book.active["B3"].number_format = "[h]:mm"

    book = workbook([["Age (days)", "Time (h)", "Depth (mm)"], [7, 0.4, 2], [28, 0.5, 4]], edit=edit)
    assert rows_of(read(CARBONATION, book)[0]) == [(7, 2), (28, 4)]


def test_a_formula_beside_a_depth_is_a_reading_whatever_it_refers_to():
    with pytest.raises(ValueError, match="never calculated"):
        read(CHLORIDE, workbook([["Depth (mm)", "Cl (%)"], [5, 1.2], [15, "=AVERAGE(B2,B4)"], [25, 0.4]]))


@pytest.mark.parametrize("label", ["", "Σ", "A Result"])
def test_a_last_row_of_sums_is_doubted_under_any_name(label):
    assert "may be a summary" in read(CHLORIDE, lines(f"{CORE} / {label},45,2.4"))[1][0]


@pytest.mark.parametrize(
    "header",
    [
        "Time (days^0.33),Depth (mm)",
        "Time (days**2),Depth (mm)",
        "Time (days^{0.5}),Depth (mm)",
        "Time (days^(1/3)),Depth (mm)",
        "Time (days⁻¹),Depth (mm)",
        "Time^2 (days),Depth (mm)",
        "Time (days/7),Depth (mm)",
        "Time (days^n),Depth (mm)",
        "Time (days)0.4,Depth (mm)",
    ],
)
def test_any_other_power_is_doubted(header):
    _, (doubt,) = read(CARBONATION, lines(f"{header} / 2,2 / 5,4.1 / 7,5.7"))
    assert "power in its heading" in doubt


@pytest.mark.parametrize("unit", ["days**.5", "d^.5", "days^0.50", "days^(.5)"])
def test_a_root_is_squared_however_it_is_spelt(unit):
    frame, doubts = read(CARBONATION, lines(f"Time ({unit});Depth (mm) / 2;2 / 5;4"))
    assert (rows_of(frame), doubts) == ([(4, 2), (25, 4)], [])
