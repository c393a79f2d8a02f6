import datetime
import io
import zipfile

import ipywidgets
import numpy as np
import openpyxl
import pytest
from lab_files import upload

from durabilitykit import lab

CLEAN = "depth_mm,chloride\n2.5,0.5\n7.5,0.25\n12.5,0.125\n"
VALUES = {"depth_mm": [2.5, 7.5, 12.5], "chloride": [0.5, 0.25, 0.125]}
GERMAN = "Brücke Süd – Pfeiler 3\n\nTiefe (mm);Chlorid (%)\n0–5;0,5\n5–10;0,25\n10–15;0,125\n"
ROWS = [["Depth (mm)", "Chloride"], [2.5, 0.5], ["5-10", "0,25"], [12.5, 0.125]]


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def case_name(value):
    """A workbook's bytes hold the time of day, and every test process must arrive at the same names."""
    return "bytes" if isinstance(value, bytes) else None


def read(content, reader=lab.read_chloride_profile, **options):
    return reader(
        {"name": "lab.csv", "content": content.encode() if isinstance(content, str) else content}, **options
    )


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.replace(",", " "),
        GERMAN.encode("cp1252"),
        b"Br\x81cke \x81\x8d\x90\x98\x9d\xaa\n" + CLEAN.encode(),
        "Chloride; by depth\n" + CLEAN,
        "Depth (mm)   Chloride (% of cement)\n  2.5   0.5\n  7.5   0.25\n 12.5   0.125\n",
        "Chloride, depth\n,,,\n,Note,CL,DEPTH [cm]\n,a,0.5,0.25\n,,,\n,,0.25,0.75\n,c,0.125,1.25\n",
        'Depth in mm,Cl\n"2,5","0,5"\n"7,5","0,25"\n"12,5","0,125"\n',
        "Depth, mm;Chloride, %\n0 to 5;0,5 %\n5 - 10 mm;0,25\n1-1,5 cm;1,25E-1\n",
        "Slice;Depth;Chloride\n;mm;%\n1;2,5;0,5\n2;7,5;0,25\n3;12,5;0,125\n",
        workbook(Notes=[["Chloride", "depth"], ["see", "next"]], Data=[["Pier 3"], [], *ROWS]),
    ],
    ids=case_name,
)
def test_untidy_files_read_as_the_clean_one(content):
    assert read(content).to_dict("list") == VALUES


def test_paths_open_files_and_uploads(tmp_path):
    path = tmp_path / "core.csv"
    path.write_text(CLEAN)
    button = upload(ipywidgets.FileUpload(), "core.csv", CLEAN.encode())
    for source in (path, str(path), io.StringIO(CLEAN), button, button.value):
        assert lab.read_chloride_profile(source).to_dict("list") == VALUES
    with pytest.raises(ValueError, match="holds 0 files"):
        lab.read_chloride_profile(ipywidgets.FileUpload())


@pytest.mark.parametrize(
    ("time", "depth", "years", "mm"),
    [
        ("Time (days)", "Depth (in)", 2 / 365.25, 76.2),
        ("Exposure time [weeks]", "Carbonation depth, cm", 14 / 365.25, 30),
        ("age_months", "depth_in", 1 / 6, 76.2),
        ("Carbonation time in years", "Carbonation in mm", 2, 3),
        ("t (d)", "x (m)", 2 / 365.25, 3000),
    ],
)
def test_units_are_converted(time, depth, years, mm):
    frame = read(f"{depth};sqrt time (days);{time}\n3;1;2\n", lab.read_carbonation)
    assert frame.iloc[0].to_dict() == pytest.approx({"time_years": years, "depth_mm": mm})


def test_specimens_ages_and_the_chloride_unit():
    frame = read(
        "Mix,Core,Age (months),Depth (mm),Cl (% concrete)\nA,007,6,5,0.3\n,,6,5,0.2\nB,007,12,5,0.1\n"
    )
    assert list(frame["specimen"]) == ["A / 007", "A / 007", "B / 007"]
    assert list(frame["age_years"]) == [0.5, 0.5, 1]
    assert frame.attrs["chloride_unit"] == "% of concrete"
    assert read("Depth (mm),Chloride conc. (%)\n5,0.3\n").attrs["chloride_unit"] is None


@pytest.mark.parametrize(("opening", "options"), [("B,2,n.d.", {"skip_rows": [3]}), ("B,,", {})])
def test_a_name_on_a_row_without_a_reading_still_opens_its_specimen(opening, options):
    text = f"Core,Depth (mm),Cl\nA,5,0.3\n{opening}\n# sawn dry\n,5,0.2\n"
    assert list(read(text, **options)["specimen"]) == ["A", "B"]


def test_a_name_that_starts_like_a_summary_is_a_name():
    assert list(read("Core,Cover (mm)\nSD1,40\nMinho,50\n", lab.read_cover)["specimen"]) == ["SD1", "Minho"]


def test_listed_columns_are_replicates_or_the_ends_of_a_slice():
    text = "Days;Depth 1 (mm);Depth 2 (cm)\n7;4;0,5\n"
    assert list(read(text, lab.read_carbonation, depth_column=[2, "depth 2 (cm)"])["depth_mm"]) == [4, 5]
    assert list(read("From (mm),To (mm),Cl\n0,5,1\n", depth_column=[1, 2])["depth_mm"]) == [2.5]


@pytest.mark.parametrize(
    "content",
    ["Cover (mm)\n45,5\n50\n", "Cover, mm\n45,5\n50\n", "Cover survey\nid,Cover depth (cm)\n1,4.55\n2,5\n"],
)
def test_cover_surveys(content):
    assert list(read(content, lab.read_cover)["cover_mm"]) == pytest.approx([45.5, 50])


@pytest.mark.parametrize(
    ("content", "message", "settled_by"),
    [
        (
            CLEAN.replace("_mm", ""),
            "row 2, column 'depth': '2.5' has no clear unit.*depth_unit",
            {"depth_unit": "mm"},
        ),
        (
            CLEAN + "20,n.d.\n",
            r"row 5, column 'chloride': 'n.d.' is not a number.*missing=",
            {"missing": ["n.d."]},
        ),
        (CLEAN + "20,<0.01\n", r"'<0.01'.*skip_rows=\[5\]", {"skip_rows": [5]}),
        (CLEAN + "20,-999\n", "'-999' is negative", {"missing": ["-999"]}),
        (CLEAN + ",0.1\n", "row 5, column 'depth_mm'", {"skip_rows": [5]}),
        (CLEAN + "17,5,0,1\n", "row 5.*does not fit", {"skip_rows": [5]}),
        (
            CLEAN.replace("chloride", "salt"),
            "no chloride column.*Row 1.*chloride_column=",
            {"chloride_column": "salt"},
        ),
        (
            "depth_mm,total Cl,free Cl\n2.5,0.5,0\n7.5,0.25,0\n12.5,0.125,0\n",
            "'total Cl'.*'free Cl'.*chloride_column=",
            {"chloride_column": "total cl"},
        ),
        (workbook(A=ROWS[:2], B=ROWS), "'A', 'B'.*sheet=", {"sheet": "B"}),
        (
            workbook(A=[*ROWS, [datetime.date(2020, 10, 5), 1]]),
            "sheet 'A', row 5.*date of a slice",
            {"skip_rows": [5]},
        ),
        (workbook(A=[*ROWS, [20, "=1/9"]]), "'=1/9' is not a number", {"skip_rows": [5]}),
    ],
    ids=case_name,
)
def test_doubt_is_named_and_the_named_argument_settles_it(content, message, settled_by):
    with pytest.raises(ValueError, match=f"lab.csv.*{message}"):
        read(content)
    assert read(content, **settled_by).to_dict("list") == VALUES


def test_a_thousands_mark_is_never_guessed():
    text = "Time (days);Depth (mm)\n1,461;9\n"
    with pytest.raises(ValueError, match="'1,461'.*decimal="):
        read(text, lab.read_carbonation)
    assert read(text, lab.read_carbonation, decimal=".")["time_years"][0] == pytest.approx(4)


def test_blank_readings_and_guessed_names_warn():
    with pytest.warns(UserWarning, match=r"no reading in rows \[5\]"):
        assert read(CLEAN + "20,\n").to_dict("list") == VALUES
    content = "Core;Cover (mm)\nŁódź;40\n".encode("cp1250")
    with pytest.warns(UserWarning, match="encoding="):
        read(content, lab.read_cover)
    assert read(content, lab.read_cover, encoding="cp1250")["specimen"][0] == "Łódź"


def swollen_workbook():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 50_000_001)
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"", "empty"),
        (lambda: "depth_mm,chloride\n", "no readings"),
        (lambda: b"1" * 10_000_001, "limit of 10 MB"),
        (swollen_workbook, "limit of 50 MB"),
        (lambda: b"\xd0\xcf\x11\xe0", "old .xls"),
        (lambda: workbook(A=ROWS)[:500], "not a readable XLSX"),
        (lambda: 'depth_mm,chloride,note\n1,2,"open\n3,4,\n', "never closed"),
    ],
)
def test_unusable_files(make, message):
    with pytest.raises(ValueError, match=message):
        read(make())


def test_a_unit_argument_may_not_contradict_the_header():
    with pytest.raises(ValueError, match="contradicts"):
        read(CLEAN, depth_unit="cm")


@pytest.mark.parametrize("no", [False, 0, np.False_])
def test_any_kind_of_false_puts_the_month_first(no):
    text = "Date,Depth (mm)\n02/01/2024,3\n03/01/2024,4\n"
    readings = lab.read_carbonation(text, exposed_since="2024-01-01", day_first=no)
    assert list(readings["time_years"] * 365.25) == pytest.approx([31, 60])


def test_rows_and_columns_may_be_numbered_with_numpy():
    options = {"cover_column": np.int64(2), "skip_rows": np.int64(3), "cover_unit": "mm"}
    assert list(lab.read_cover("a,b\n1,40\n2,41\n3,42\n", **options)["cover_mm"]) == [40, 42]


def test_many_cores_named_like_a_symbol_are_read():
    rows = "".join(f"C{i // 3};{5 + 10 * (i % 3)};{0.9 - 0.3 * (i % 3):.1f}\n" for i in range(30_000))
    assert lab.read_chloride_profile(f"Core;Depth (mm);Cl (% cement)\n{rows}")["specimen"].nunique() == 10_000
