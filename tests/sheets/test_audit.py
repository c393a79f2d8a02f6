"""No reading is dropped on a word, and no number is passed over or pooled in silence."""

import pytest
from lab_files import CARBONATION, CHLORIDE, COVER, advice, lines, read, rows_of

from durabilitykit import display


@pytest.mark.parametrize(
    "name", ["SE", "STD", "CV", "Design mix", "Pier SE", "Pilar médio", "Mittelpfeiler", "Médio"]
)
@pytest.mark.parametrize("place", [0, 2, 3])
def test_a_name_that_is_also_a_summarys_word_is_read_quietly(name, place):
    rows = ["North;38", "West;47", "South;41"]
    rows.insert(place, f"{name};22")
    frame, doubts = read(COVER, lines(" / ".join(["Member;Cover (mm)", *rows, "Mean;37", "SD;10,7"])))
    assert (sorted(frame["cover_mm"]), doubts) == ([22, 38, 41, 47], [])


def test_a_mix_named_cv_keeps_its_series():
    frame, doubts = read(
        CARBONATION, lines("Mix,Time (d),Depth (mm) / REF,7,2 / REF,28,4 /  / CV,7,0.5 / CV,28,1")
    )
    assert (list(frame["specimen"]), doubts) == (["REF", "REF", "CV", "CV"], [])


def test_means_by_member_or_by_time_are_found_by_their_numbers():
    text = "Member;Cover (mm) / Wall;30 / Wall;34 / Slab;50 / Slab;56 / Wall mean;32 / Slab mean;53"
    assert len(read(COVER, lines(text))[0]) == 4
    text = "Mix;Time (d);Depth (mm) / A;7;2 / A;28;4 / B;7;4 / B;28;8 / Mean;7;3 / Mean;28;6"
    assert set(read(CARBONATION, lines(text))[0]["specimen"]) == {"A", "B"}


@pytest.mark.parametrize(
    "row", ["Mean - 1.64 SD;24,3", "Mean-1.645s;24,3", "Minimum required;35", "Range;18"]
)
@pytest.mark.parametrize("labels", ["12345", "ABCDF"])
def test_a_formula_or_a_requirement_is_no_name(row, labels):
    rows = [f"{label};{cover}" for label, cover in zip(labels, [31, 42, 38, 27, 45], strict=True)]
    frame, doubts = read(COVER, lines(" / ".join(["Point;Cover (mm)", *rows, row])))
    assert (len(frame), doubts) == (5, [])


def test_a_per_cent_sign_beside_a_length_is_a_condition():
    assert rows_of(read(CARBONATION, "Time (days),Carbonation depth (mm) at 1% CO2\n7,2\n")[0]) == [(7, 2)]


def test_a_mean_that_does_not_add_up_is_a_doubt():
    text = lines("Member;Cover (mm) / Wall;30 / Slab;50 / Beam;43 / Mean;39")
    frame, (doubt,) = read(COVER, text)
    assert len(frame) == 3
    assert [len(read(COVER, text, **each)[0]) for each in advice(doubt)] == [3, 4]


TWO = [(7, 2, "a"), (7, 3, "b"), (28, 4, "a"), (28, 6, "b")]


def named(first, second):
    return sorted((*row[:2], {"a": first, "b": second}[row[2]]) for row in TWO)


def side_by_side(first, second):
    return (
        CARBONATION,
        f"Carbonation depth (mm) / Time (d);{first};{second} / 7;2;3 / 28;4;6",
        named(first, second),
    )


def divided(heading, first, second):
    text = f"{heading};Time (d);Depth (mm) / {first};7;2 / {first};28;4 / {second};7;3 / {second};28;6"
    return CARBONATION, text, named(first, second)


MENDED = {
    "REF": side_by_side("REF", "FA"),
    "SE": side_by_side("NE", "SE"),
    "under one heading": (CARBONATION, ";Depth (mm) / Time (d);REF;CV / 7;2;3 / 28;4;6", named("REF", "CV")),
    "grades": side_by_side("C25", "C40"),
    "ratios": side_by_side("0.45", "0.55"),
    "humidity": divided("RH (%)", "60", "90"),
    "temperature": divided("Temperature (°C)", "20", "40"),
    "crack": divided("Crack width (mm)", "0.1", "0.3"),
    "two ages": (
        CARBONATION,
        "Age at start (d);Age at test (d);Depth (mm) / 28;35;3 / 28;56;6",
        [(7, 3), (28, 6)],
    ),
    "a dash": (CHLORIDE, "Depth (mm),,,Cl / 0,-,10,2.1 / 10,-,20,1.2", [(5, 2.1), (15, 1.2)]),
}


@pytest.mark.parametrize("name", MENDED)
def test_a_doubts_first_advice_accepts_it_and_its_second_mends_it(name):
    reader, text, expected = MENDED[name]
    doubted, (*_, doubt) = read(reader, lines(text))
    accepts, mends = advice(doubt)
    frame, doubts = read(reader, lines(text), **accepts)
    assert (rows_of(frame), doubts) == (rows_of(doubted), [])
    frame, doubts = read(reader, lines(text), **mends)
    assert (rows_of(frame), doubts) == (expected, [])


def test_naming_one_column_settles_no_doubt_about_another():
    assert "column 3" in read(CHLORIDE, lines(MENDED["a dash"][1]), chloride_column=4)[1][0]


@pytest.mark.parametrize(
    ("reader", "text", "words"),
    [
        (
            CHLORIDE,
            "2 years,,,5 years, / Depth (mm),Cl,,Depth (mm),Cl / 5,1.1,,6,2.1 / 15,0.6,,16,1.2",
            "row 1",
        ),
        (COVER, "Cover (mm),Count / 30,1 / 40,20 / 50,1", "count each value"),
        (COVER, "Cover (mm),n / 25,2 / 30,5 / 35,3", "count each value"),
        (COVER, "Cover (mm),Share (%) / 25,20 / 30,50 / 35,30", "count each value"),
        (COVER, "Cover (mm),Aantal / 30,1 / 35,9 / 45,2", "count each value"),
        (CARBONATION, "Mix,Time (d),Depth (mm) / A,7,4 / A,28,8 / ,, / k,,1.58 / R2,,0.998", "rows 5, 6"),
    ],
)
def test_numbers_that_nothing_used_are_doubts(reader, text, words):
    frame, (doubt,) = read(reader, lines(text))
    assert words in doubt
    settled, doubts = read(reader, lines(text), **advice(doubt)[0])
    assert (rows_of(settled), doubts) == (rows_of(frame), [])


@pytest.mark.parametrize("factor", ["10^-3", "×10⁻²", "x 1000", "1e-3", "E-3", "0.01", "1/100"])
def test_a_factor_in_the_unit_leaves_no_unit(factor):
    frame, (doubt,) = read(CHLORIDE, f"Depth (mm);Cl ({factor} % of concrete)\n5;310\n")
    assert frame.attrs["chloride_unit"] is None and "factor" in doubt


def test_inches_with_a_hyphen():
    assert rows_of(read(COVER, lines("Cover (in) / 2 / 1-3/4"))[0]) == [(44.45,), (50.8,)]
    assert rows_of(read(CHLORIDE, lines("Depth (in);Cl / 0-1/2;2 / 1/2-1-1/2;1"))[0]) == [
        (6.35, 2),
        (25.4, 1),
    ]


@pytest.mark.parametrize("above", ["", "Pier 3\n", "Client;Port\nPage;1\n\n"])
@pytest.mark.parametrize("separator", ";,\t")
def test_a_refusal_names_only_what_is_missing(above, separator):
    for header, message in [
        ("Depth (mm);Salt", "found no chloride column\\."),
        ("Dybde;Cl", "found no depth column\\."),
    ]:
        with pytest.raises(ValueError, match=message):
            read(CHLORIDE, (above + lines(f"{header} / 5;1.2 / 15;0.8")).replace(";", separator))


@pytest.mark.parametrize("path", ["C:\temp\\cores.csv", "data\new\test.xlsx", "C:\archive\2024.CSV"])
def test_backslashes_taken_as_escapes_are_told(path):
    with pytest.raises(ValueError, match="taken as escapes"):
        COVER(path)
    assert len(COVER("Cover (mm)\tFile\n31\ta.csv\n44\tb.csv")) == 2


def test_every_option_holds_in_named_ranges():
    text = lines("Mix;When;x;y / A;01/03/2024;<2;3 / B;05/03/2024;n.d.;6 / C;09/03/2024;7;8")
    options = {"exposed_since": "2024-02-29", "day_first": True, "censored": "half", "missing": "n.d."}
    options |= {"skip_rows": [4], "specimen_column": "mix", "depth_unit": "mm"}
    frame, doubts = read(CARBONATION, text, cells={"time": "B2:B4", "depth": "C2:D4"}, **options)
    assert (rows_of(frame), doubts) == ([(1, 1, "A", "<"), (1, 3, "A", ""), (5, 6, "B", "")], [])
    assert frame.account.left_out == {"as asked": [4], "no reading": [3]}
    page = display.as_read(frame)._repr_html_()
    assert page.count('title="reading"') == 3
    text, ranges = lines("2;5;8 / 6;3;6 / 10;1;2"), {"depth": "A1:A3", "chloride": "B1:C3"}
    frame, _ = read(CHLORIDE, text, cells=ranges, depth_unit="mm", restarts="specimens")
    assert list(frame.groupby("specimen")["chloride"].sum()) == [9, 16]
