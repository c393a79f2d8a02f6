"""A valid workbook is read as its user sees it, however its XML is written."""

import datetime
from pathlib import Path

import pytest
from lab_files import CARBONATION, CHLORIDE, COVER, advice, open_document, read, repacked, rows_of, workbook

HARD = Path(__file__).with_name("files") / "hard"
UNUSUAL = sorted({path.name for path in HARD.iterdir()} - {"cl_html_named.xls", "cl_hidden_row.xlsx"})
SHEET = "xl/worksheets/sheet1.xml"
LIST = [["Cover (mm)"], [31], [44]]


@pytest.mark.parametrize("name", UNUSUAL)
def test_unusual_workbooks(name):
    frame, doubts = read(CHLORIDE, (HARD / name).read_bytes())
    assert (rows_of(frame), doubts) == ([(5, 1.2), (15, 0.8), (25, 0.4), (35, 0.1)], [])


def test_a_prefix_on_every_tag_changes_nothing():
    book = repacked(workbook(LIST), SHEET, r"<(/?)(?=\w)", r"<\1x:")
    assert rows_of(read(COVER, repacked(book, SHEET, "xmlns=", "xmlns:x="))[0]) == [(31,), (44,)]


@pytest.mark.parametrize("from_1904", [False, True])
def test_dates_count_from_the_workbooks_own_origin(from_1904):
    def edit(book):
        book.epoch = datetime.datetime(1904, 1, 1) if from_1904 else book.epoch

    book = workbook([["Test date", "Depth (mm)"], [datetime.date(2024, 3, 5), 3]], edit=edit)
    assert rows_of(read(CARBONATION, book, exposed_since="2024-03-01")[0]) == [(4, 3)]


@pytest.mark.parametrize(
    ("code", "value"), [("[<0.1]0%;0.0", 0.5), ("[>=0.5]0%;0.0", 50), ("[Red][>1]0.0;0%", 50)]
)
def test_a_format_with_a_condition(code, value):
    book = workbook(
        [["Depth (mm)", "Cl"], [2, 0.5]], edit=lambda b: setattr(b.active["B2"], "number_format", code)
    )
    assert rows_of(read(CHLORIDE, book)[0]) == [(2, value)]


def test_a_damaged_sheet_stops_no_other():
    book = workbook(LIST, edit=lambda b: b.create_sheet("Notes").append(["x"]))
    book = repacked(book, "xl/worksheets/sheet2.xml", "</sheetData>", "<")
    frame, (doubt,) = read(COVER, book)
    assert rows_of(frame) == [(31,), (44,)] and "'Notes' is not a readable" in doubt
    assert not read(COVER, book, **advice(doubt)[0])[1]


def test_an_error_with_a_comment_is_no_zero():
    head = "<table:table-cell office:value-type='string'><text:p>Cover (mm)</text:p></table:table-cell>"
    error = (
        "<table:table-cell table:formula='of:=1/0' office:value-type='float' office:value='0'>"
        "<office:annotation><text:p>check</text:p></office:annotation><text:p>#DIV/0!</text:p></table:table-cell>"
    )
    with pytest.raises(ValueError, match="'#DIV/0!' is not a number"):
        read(
            COVER,
            open_document("".join(f"<table:table-row>{cell}</table:table-row>" for cell in (head, error))),
        )


def test_other_formats_are_refused_by_name():
    with pytest.raises(ValueError, match="HTML"):
        read(CHLORIDE, (HARD / "cl_html_named.xls").read_bytes())
    with pytest.raises(ValueError, match="XLSB"):
        read(COVER, repacked(workbook(LIST), "_rels/.rels", "workbook.xml", "workbook.bin"))


def test_a_hidden_row_is_skipped_in_named_ranges_too():
    content, ranges = (HARD / "cl_hidden_row.xlsx").read_bytes(), {"depth": "A2:A5", "chloride": "B2:B5"}
    for hidden, count in [("skip", 3), ("read", 4)]:
        frame, doubts = read(CHLORIDE, content, cells=ranges, depth_unit="mm", hidden=hidden)
        assert (len(frame), doubts) == (count, [])


def test_a_key_may_be_repeated_under_its_merge():
    rows = [["Depth (mm)", "Cl (%)"], [5, 1.2], [5, 1.1], [15, 0.7]]
    book = workbook(rows, edit=lambda book: book.active.merged_cells.add("A2:A3"))
    assert rows_of(read(CHLORIDE, book)[0]) == [(5, 1.1), (5, 1.2), (15, 0.7)]


def with_rows(xml):
    return repacked(workbook(LIST), SHEET, "</sheetData>", xml + "</sheetData>")


def with_ods_rows(xml):
    head = "<table:table-cell office:value-type='string'><text:p>Cover (mm)</text:p></table:table-cell>"
    return open_document(f"<table:table-row>{head}</table:table-row>{xml}")


FORTY = "<table:table-cell office:value-type='float' office:value='40'/>"
FAR_DOWN = "<table:table-row table:number-rows-repeated='3000000000'><table:table-cell/></table:table-row>"
FAR_RIGHT = "<table:table-cell table:number-columns-repeated='300000000'/>"


@pytest.mark.parametrize(
    ("write", "xml", "limit"),
    [
        (with_rows, '<row r="4"><c r="ZZZZZZ4"><v>1</v></c></row>', "16,384 columns"),
        (with_rows, '<row r="3000000000"><c><v>1</v></c></row>', "16,777,216 rows"),
        (with_ods_rows, f"<table:table-row>{FORTY}{FAR_RIGHT}{FORTY}</table:table-row>", "16,384 columns"),
        (with_ods_rows, f"{FAR_DOWN}<table:table-row>{FORTY}</table:table-row>", "16,777,216 rows"),
    ],
)
def test_a_value_past_a_limit_is_refused_by_its_name(write, xml, limit):
    with pytest.raises(ValueError, match=f"limit of {limit}"):
        read(COVER, write(xml))


def test_too_many_values_are_refused_before_any_is_parsed():
    with pytest.raises(ValueError, match="limit of 2,000,000 cells"):
        read(COVER, with_rows("<broken" + "<c><v>1</v></c>" * 2_000_001))


def test_blanks_take_no_room_wherever_they_lie():
    far = '<row><c r="ZZZZZZ9" s="0"/></row>' * 200 + '<row r="3000000000"><c/></row>'
    assert len(read(COVER, with_rows(far))[0]) == 2
    assert (
        len(read(COVER, with_ods_rows(f"<table:table-row>{FORTY}{FAR_RIGHT}</table:table-row>{FAR_DOWN}"))[0])
        == 1
    )
