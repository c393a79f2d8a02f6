"""Each kind of layout gives the readings that a person would take from it."""

import io
from pathlib import Path

import pandas as pd
import pytest
from lab_files import (
    CARBONATION,
    CHLORIDE,
    COVER,
    advice,
    lines,
    open_document,
    read,
    repacked,
    rows_of,
    workbook,
)

from durabilitykit import lab

PROFILE = [(2, 0.5), (6, 0.3), (10, 0.1)]
SECOND = [(2, 0.8), (6, 0.6), (10, 0.2)]
FRONT = [(4, 3), (16, 6), (36, 9)]
COVERS = [(28,), (31,), (35,), (37,), (44,)]
LIST = "Spot;Cover (mm)\n1;31\n2;44\n3;28\n4;35\n5;37\n"
GRID = [(cover,) for cover in (31, 44, 28, 37, 35, 40)]


def tagged(first, second, one=PROFILE, other=SECOND):
    return [(*row, first) for row in one] + [(*row, second) for row in other]


MIXES = tagged("OPC", "GGBS", FRONT, [(4, 5), (16, 10), (36, 15)])
QUIET = {
    # headers over several rows or columns
    "merged ends": (CHLORIDE, workbook([["Profondeur (mm)", "", "Cl"], [0, 4, 0.5], [4, 8, 0.3], [8, 12, 0.1]], ["A1:B1"]), PROFILE),
    "named ends": (CHLORIDE, lines("von;bis;Chlorid / mm;mm;% / 0;4;0,5 / 4;8;0,3 / 8;12;0,1"), PROFILE),
    "blank end": (CHLORIDE, lines("Depth (mm),,Cl / 0,4,0.5 / 4,8,0.3 / 8,12,0.1"), PROFILE),
    "start and end": (CHLORIDE, lines("Start depth (mm),End depth (mm),Cl / 0,4,0.5 / 4,8,0.3 / 8,12,0.1"), PROFILE),
    "top and depth": (CHLORIDE, lines("Top (mm),Bottom (mm),Mid depth (mm),Cl / 0,4,2,0.5 / 4,8,6,0.3 / 8,12,10,0.1"), PROFILE),
    "two tiers": (CHLORIDE, lines("Depth;Cl (%); / (mm);West;East pier / 2;0,5;0,8 / 6;0,3;0,6 / 10;0,1;0,2"), tagged("West", "East pier")),
    "tier above": (CHLORIDE, lines(";Cl (%); / Depth (mm);K7;K9 / 2;0,5;0,8 / 6;0,3;0,6 / 10;0,1;0,2"), tagged("K7", "K9")),
    "groups over the header": (CHLORIDE, lines("Details;Values; / Core;Depth (mm);Cl / ;-; / a;2;0,5"), [(2, 0.5, "a")]),
    "members under a heading": (COVER, lines("Cover (mm); / Beam;Slab / 31;44"), [(31, "Beam"), (44, "Slab")]),
    "numbered faces": (CARBONATION, lines("Time (d);Depth (mm); / ;1;2 / 4;3;4 / 16;6;7"), [(4, 3), (4, 4), (16, 6), (16, 7)]),
    "grid": (COVER, lines("Enrobage (mm) / 31;44;28 / 37;35;40"), GRID),
    "spaced grid": (COVER, lines("Cover (mm) / 31 44 28 / 37 35 40"), GRID),
    "grid with coordinates": (COVER, lines("Cover in mm / ;0;0,25;0,5 / 0;31;44;28 / 0,3;37;35;40"), GRID),
    "numbered grid": (COVER, lines("Cover (mm);; / 1;2;3 / 31;44;28 / 37;35;40"), GRID),
    "lettered grid": (COVER, lines("Cover (mm) / Row;A;B;C / 1;31;44;28 / 2;37;35;40"), [(*c, n) for c, n in zip(GRID, "ABCABC", strict=True)]),
    "rising first row": (COVER, lines("Member;Cover 1 (mm);Cover 2 (mm) / Beam;28;31 / Slab;44;35"), [(28, "Beam"), (31, "Beam"), (44, "Slab"), (35, "Slab")]),
    "top and thickness": (CHLORIDE, lines("Depth from (mm);Thickness (mm);Cl / 0;4;0,5 / 4;4;0,3 / 8;4;0,1"), PROFILE),
    "ends with gaps": (CHLORIDE, lines("From (mm);To (mm);Cl / 1;3;0,5 / 5;7;0,3 / 9;11;0,1"), PROFILE),
    "coordinates in metres": (COVER, lines("Cover (mm) / ;0 m;1 m;2 m / 0;31;44;28 / 1;37;35;40"), GRID),
    # summaries
    "only means and SDs": (CARBONATION, lines("t (d);What;x (mm) / 4;Mean;3 / 4;SD;1 / 16;Mean;6 / 16;SD;1 / 36;Mean;9 / 36;SD;2"), FRONT),
    "summary words": (COVER, LIST + lines("Moyenne;35 / Écart-type;6,1 / Valeur minimale;28"), COVERS),
    "summary after a gap": (COVER, LIST + lines(" / Average (n=5);35 / Std. dev.;6,1 / 5 % fractile;25 / Nominal cover (mm);40"), COVERS),
    "summary on the right": (COVER, lines("Cover (mm); / 31; / 44; / 28; / 35; / 37; / 35;mean / 6,1;SD"), COVERS),
    "summary first": (COVER, LIST.replace("\n", "\nPromedio;35\n", 1), COVERS),
    "summary per time": (CARBONATION, lines("t (d);Lado;x (mm) / 4;1;3 / 4;Média;3 / 16;1;6 / ;Máximo;6 / 36;1;9"), FRONT),
    "a remark is no summary": (COVER, lines("No;Cover (mm);Remarks / 1;31 / 2;44;max / 3;28;minimum / 4;37 / 5;35"), COVERS),
    "a name is no summary": (COVER, lines("Zone;Cover (mm) / Mean sea level;31 / SD 2;44"), [(31, "Mean sea level"), (44, "SD 2")]),
    "total chloride": (CHLORIDE, lines("Type;Depth (mm);Cl / Total;2;0,5 / Total;6;0,3 / Total;10;0,1"), PROFILE),
    "notes": (CHLORIDE, lines("Depth (mm);Cl / 2;0,5 / 6;0,3 / 10;0,1 /  / Dried at 105 °C; depths from the face").replace("; d", ", d"), PROFILE),
    # the right column
    "specified cover": (COVER, lines("Solldeckung (mm);Ist (mm);Ø (mm) / 35;31;12 / 35;44;12"), [(31,), (44,)]),
    "age and exposure": (CARBONATION, lines("Edad (días);Tiempo de exposición (días);Profundidad (mm) / 32;4;3 / 44;16;6 / 64;36;9"), FRONT),
    "drying": (CARBONATION, lines("Drying time (d);Duration (d);Front (mm);Peak depth (mm) / 14;4;3;5 / 14;16;6;8 / 14;36;9;13"), FRONT),
    "modelled": (CHLORIDE, lines("x (mm);Cl modèle (%);Cl mesuré (%);Porosité (%) / 2;0,4;0,5;12 / 6;0,3;0,3;11 / 10;0,2;0,1;13"), PROFILE),
    "harmless columns": (CHLORIDE, lines("Lab no.;Date;Depth (mm);Mass (g);Cl (%);Temp (°C);Operator / 71;2024-05-02;2;5,1;0,5;21;Max / 72;2024-05-02;6;5,0;0,3;20;Ann / 73;2024-05-03;10;4,9;0,1;21;Max"), PROFILE),
    "an index": (COVER, lines(",Cover (mm) / 0,31 / 1,44 / 2,28 / 3,37 / 4,35"), COVERS),
    "settings above": (COVER, lines("Client;Port authority / Nominal cover (mm);40 / Operator;Max") + LIST, COVERS),
    # roots and dates
    "root": (CARBONATION, lines("√t (√jours);Profondeur (mm) / 2;3 / 4;6 / 6;9"), FRONT),
    "half power": (CARBONATION, lines("t^0,5 [d^0,5];Tiefe [mm] / 2;3 / 4;6 / 6;9"), FRONT),
    "root and age": (CARBONATION, lines("Age (d);Time (d½);Depth (mm) / 32;2;3 / 44;4;6 / 64;6;9"), FRONT),
    "dates": (CARBONATION, lines("Beginn;Prüfdatum;Tiefe (mm) / 01.03.2024;05.03.2024;3 / 01.03.2024;17.03.2024;6 / 01.03.2024;06.04.2024;9"), FRONT),
    "years": (CARBONATION, lines("Year built;Year of survey;Depth (mm) / 1980;2020;21"), [(40 * 365.25, 21)]),
    # specimens and ages
    "unknown heading": (CHLORIDE, lines("Kerne;Depth (mm);Cl / a;2;0,5 / a;6;0,3 / a;10;0,1 / b;2;0,8 / b;6;0,6 / b;10;0,2"), tagged("a", "b")),
    "interleaved": (CHLORIDE, lines("Depth (mm);Cl;Kerne / 2;0,5;a / 2;0,8;b / 6;0,3;a / 6;0,6;b / 10;0,1;a / 10;0,2;b"), tagged("a", "b")),
    "one name at two places": (CHLORIDE, lines("Core;Zone;Depth (mm);Cl / 1;a;2;0,5 / 1;a;6;0,3 / 1;a;10;0,1 / 1;b;2;0,8 / 1;b;6;0,6 / 1;b;10;0,2"), tagged("1 / a", "1 / b")),
    "sections": (CHLORIDE, lines("Depth (mm);Cl / Quay wall / 2;0,5 / 6;0,3 / 10;0,1 / Dolphin / 2;0,8 / 6;0,6 / 10;0,2"), tagged("Quay wall", "Dolphin")),
    "stacked": (CHLORIDE, lines("Harbour / Testigo 1 / x (mm);Cl / 2;0,5 / 6;0,3 / 10;0,1 / Testigo 2 / x (cm);Cl / 0,2;0,8 / 0,6;0,6 / 1;0,2"), tagged("Testigo 1", "Testigo 2")),
    "stacked ages": (CHLORIDE, lines("Age (years);3 / Depth (mm);Cl / 2;0,5 / 6;0,3 / 10;0,1 /  / Age (years);9 / Depth (mm);Cl / 2;0,8 / 6;0,6 / 10;0,2"), tagged(3, 9)),
    "stacked covers": (COVER, lines("Wall A / Cover (mm) / 31 / 44 /  / Wall B / Cover (mm) / 28"), [(31, "Wall A"), (44, "Wall A"), (28, "Wall B")]),
    "a header on each page": (CHLORIDE, lines("Depth (mm);Cl / 2;0,5 / 6;0,3 / Depth (mm);Cl / 10;0,1"), PROFILE),
    "side by side": (CARBONATION, lines("OPC;;GGBS; / t (d);x (mm);t (d);x (mm) / 4;3;4;5 / 16;6;16;10 / 36;9;36;15"), MIXES),
    "side by side, named within": (CHLORIDE, lines("Depth A (mm);Cl A;Depth B (mm);Cl B / 2;0,5;2;0,8 / 6;0,3;6;0,6 / 10;0,1;10;0,2"), tagged("A", "B")),
    "covers side by side": (COVER, lines("Element;Cover (mm);Element;Cover (mm) / P;31;Q;28 / P;44;;"), [(31, "P"), (44, "P"), (28, "Q")]),
    "curing varies": (CARBONATION, lines("Curing (d);Time (d);Depth (mm) / 1;4;5 / 1;16;10 / 7;4;3 / 7;16;6"), [(4, 5, "1"), (16, 10, "1"), (4, 3, "7"), (16, 6, "7")]),
    # wide and transposed
    "a column an age": (CHLORIDE, lines("Tiefe (mm);Cl nach 3 Jahren;Cl nach 9 Jahren / 2;0,5;0,8 / 6;0,3;0,6 / 10;0,1;0,2"), tagged(3, 9)),
    "ages as numbers": (CHLORIDE, lines(";Chloride, by age (years); / Depth (mm);3;9 / 2;0,5;0,8 / 6;0,3;0,6 / 10;0,1;0,2"), tagged(3, 9)),
    "a column a time": (CARBONATION, lines("Profundidade (mm) / Ligante;4 dias;16 dias;36 dias;Média / OPC;3;6;9;6 / GGBS;5;10;15;10"), MIXES),
    "times as numbers": (CARBONATION, lines("Mix;Depth (mm) at time (days);; / ;4;16;36 / OPC;3;6;9 / GGBS;5;10;15"), MIXES),
    "a column a mix": (CARBONATION, lines("Carbonation depths in mm / Days;OPC;GGBS / 4;3;5 / 16;6;10 / 36;9;15"), MIXES),
    "mixes with units": (CARBONATION, lines("Days;Mix 1 (mm);Mix 2 (mm) / 4;3;5"), [(4, 3, "Mix 1"), (4, 5, "Mix 2")]),
    "a column a slice": (CHLORIDE, lines("Carotte;Cl 0-4 mm;Cl 4-8 mm;Cl 8-12 mm / a;0,5;0,3;0,1 / b;0,8;0,6;0,2"), tagged("a", "b")),
    "slices under a tier": (CHLORIDE, lines("Core;Depth (mm);; / ;0-4;4-8;8-12 / a;0,5;0,3;0,1 / b;0,8;0,6;0,2"), tagged("a", "b")),
    "transposed cores": (CHLORIDE, lines("Chloride (%) / Depth (mm);2;6;10 / Core a;0,5;0,3;0,1 / Core b;0,8;0,6;0,2"), tagged("Core a", "Core b")),
    "transposed with units": (CARBONATION, lines("Time;days;4;16;36 / Depth;mm;3;6;9"), FRONT),
    "transposed covers": (COVER, lines("Survey / Point;1;2;3;4;5;Mean / Cover (mm);31;44;28;37;35;35"), COVERS),
    # cells
    "fractions": (CHLORIDE, lines('Depth;Cl / ¼";0,5 / ½-1½ in;0,3'), [(6.35, 0.5), (25.4, 0.3)]),
    "plus or minus": (CARBONATION, lines("Time (d);Depth (mm), mean ± SD / 4;3 ± 0,5 / 16;6±1 / 36;9 +/- 1"), FRONT),
}  # fmt: skip


@pytest.mark.parametrize("name", QUIET)
def test_read_without_an_argument_or_a_warning(name):
    reader, content, expected = QUIET[name]
    frame, doubts = read(reader, content)
    assert (rows_of(frame), doubts) == (sorted(expected), [])


TWICE = lines("Depth (mm);Cl / 2;0,5 / 6;0,3 / 10;0,1 / 2;0,8 / 6;0,6 / 10;0,2")
DOUBTED = {
    "same unit": (COVER, lines("Cover (mm);Gauge B (mm) / 31;52 / 44;49"), [(31,), (44,)], "Gauge B"),
    "same unit, numbered": (COVER, lines("Cover (mm);Bar 2 (mm) / 31;52 / 44;49"), [(31,), (44,)], "Bar 2"),
    "a like column beside it": (COVER, lines("Cover (mm);Soffit / 31;42 / 44;39"), [(31,), (44,)], "Soffit"),
    "blank heading, unlike": (COVER, lines("No;Cover (mm); / 1;31;12 / 2;44;16 / 3;28;12"), [(31,), (44,), (28,)], "no heading"),
    "blank heading, alike": (COVER, lines("No;Cover (mm); / 1;31;44 / 2;28;37 / 3;35;40"), GRID, "no heading"),
    "blank heading, chloride": (CHLORIDE, lines("Depth (mm);Cl; / 2;0,5;3,5 / 6;0,3;2,1 / 10;0,1;0,7"), PROFILE, "no heading"),
    "a summary in unknown words": (COVER, LIST + lines("Gemiddelde;35 / Afwijking;6,1"), COVERS, "rows 7, 8"),
    "a summary in no words": (COVER, LIST + lines(";35 / ;6,1"), COVERS, "rows 7, 8"),
    "a bare mean and SD": (COVER, lines("Cover (mm) / 31 / 44 / 28 / 35 / 37 / 35 / 6,1"), COVERS, "rows 7, 8"),
    "an unknown word per time": (CARBONATION, lines("t (d);Face;x (mm) / 4;1;2 / 4;2;4 / 4;Snitt;3 / 16;1;5 / 16;2;7 / 16;Snitt;6"), [(4, 2), (4, 4), (16, 5), (16, 7)], "rows 4, 7"),
    "depths start again": (CHLORIDE, TWICE, tagged("series 1", "series 2"), "start again"),
    "numbered under an unknown heading": (CHLORIDE, lines("Kerne;Depth (mm);Cl / 4;2;0,5 / 4;6;0,3 / 4;10;0,1 / 7;2;0,8 / 7;6;0,6 / 7;10;0,2"), tagged("4", "7"), "Kerne"),
    "an age without a unit": (CHLORIDE, lines("Age;Depth (mm);Cl / 9;2;0,5"), [(2, 0.5, 9)], "years"),
    "an age beside its curing": (CARBONATION, lines("Age (d);Curing (d);Depth (mm) / 4;1;3"), [(4, 3)], "may include"),
    "one end of a slice": (CHLORIDE, lines("Depth to (mm);Cl / 2;0,5 / 6;0,3 / 10;0,1"), PROFILE, "one end"),
    "no unit in a wide table": (CARBONATION, lines("Days;Mix 1;Mix 2 / 4;3;5"), [(4, 3, "Mix 1"), (4, 5, "Mix 2")], "as mm"),
    "only a minimum": (COVER, lines("Minimum cover (mm) / 31 / 44"), [(31,), (44,)], "want of a better"),
    "a length for a depth": (CHLORIDE, lines("Dybde (mm);Cl / 2;0,5 / 6;0,3 / 10;0,1"), PROFILE, "read as the depth"),
    "a code": (COVER, LIST + "6;999\n", None, "code"),
    "another table": (CHLORIDE, lines("Depth (mm);Cl / 2;0,5 / 6;0,3 / 10;0,1 /  / Dybde (mm);Salt / 2;0,8 / 6;0,6"), PROFILE, "rows 7, 8"),
}  # fmt: skip


@pytest.mark.parametrize("name", DOUBTED)
def test_a_doubt_warns_and_its_first_advice_settles_it(name):
    reader, content, expected, words = DOUBTED[name]
    frame, (doubt,) = read(reader, content)
    assert words in doubt and frame.account.doubts == [doubt]
    assert expected is None or rows_of(frame) == sorted(expected)
    frame, doubts = read(reader, content, **advice(doubt)[0])
    assert (rows_of(frame), doubts) == (sorted(expected or COVERS), [])


def test_the_other_side_of_a_doubt_can_be_chosen():
    assert rows_of(read(CHLORIDE, TWICE, restarts="replicates")[0]) == sorted(PROFILE + SECOND)
    frame, doubts = read(COVER, LIST + "Soffit;35\n", keep_rows=[7])
    assert len(frame) == 6 and not doubts
    assert "may be a summary" in read(COVER, LIST + "Soffit;52\n")[1][0]


REFUSED = {
    "errors": (COVER, LIST + lines("6;#N/A / 7;#WERT!"), COVERS),
    "a limit": (CHLORIDE, lines("Depth (mm);Cl / 2;0,5 / 6;0,3 / 10;< 0,1"), [(2, 0.5, ""), (6, 0.3, ""), (10, 0.1, "<")]),
    "one number or two": (COVER, lines("Cover (mm) / 31,44 / 28,37"), [(31.44,), (28.37,)]),
    "no header": (COVER, lines("31 / 44 / 28 / 35 / 37"), COVERS),
    "calendar years": (CARBONATION, lines("Année;Profondeur (mm) / 1984;3 / 1996;6"), [(1461, 3), (5844, 6)]),
    "years built": (CARBONATION, lines("Baujahr;Tiefe (mm) / 2020;3 / 2008;6"), [(1461, 3), (5844, 6)]),
    "day or month": (CARBONATION, lines("Start;Test date;Depth (mm) / 01/03/2024;05/03/2024;3"), [(4, 3)]),
}  # fmt: skip


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_leads_to_the_readings(name):
    reader, content, expected = REFUSED[name]
    with pytest.raises(ValueError) as refusal:
        read(reader, content)
    frame, doubts = read(reader, content, **advice(str(refusal.value))[0])
    assert (rows_of(frame), doubts) == (sorted(expected), [])


@pytest.mark.parametrize(
    ("reader", "content", "message"),
    [
        (CHLORIDE, "Depth (mm);Cl / 0-4;0,5 / 45508;0,3", "date of a slice"),
        (CHLORIDE, "Depth (mm);Cl / 0-4;0,5 / 4/8;0,3", "not a number"),
        (
            CHLORIDE,
            "Depth (mm);Cl (% concrete);Cl (% cement) / 2;0,5;3,5",
            "choose one with chloride_column=$",
        ),
        (COVER, "Cover, stirrup (mm);Cover, main steel (mm) / 31;41", "could each be"),
        (COVER, "Cover (mm);Measured (mm) / 40;31 / 40;44", "could each be"),
        (COVER, "Nominal cover (mm) / 40 / 45", "no cover column"),
        (CARBONATION, "Curing time (d);Depth (mm) / 7;3 / 28;2", "no time column"),
        (CHLORIDE, "Site;Depth (mm);A;B;C;D / 504;2;31;9;18000;0,5", "no chloride column"),
    ],
)
def test_what_has_no_defensible_reading_is_refused(reader, content, message):
    with pytest.raises(ValueError, match=message):
        read(reader, lines(content))


def test_limits_are_kept_as_asked():
    frame, _ = read(COVER, LIST + lines("6;>80 / 7;<10"), censored="half")
    assert rows_of(frame.tail(2)) == [(5, "<"), (80, ">")]


def test_columns_by_number_keep_the_first_row_of_a_bare_grid():
    frame, doubts = read(COVER, lines("31,44,28 / 37,35,40"), cover_column=[1, 2, 3], cover_unit="mm")
    assert (rows_of(frame), doubts) == (sorted(GRID), [])
    frame, _ = read(
        CHLORIDE, lines("2,0.5 / 6,0.3 / 10,0.1"), depth_column=1, chloride_column=2, depth_unit="mm"
    )
    assert rows_of(frame) == PROFILE


@pytest.mark.parametrize(
    ("heading", "unit", "of_cement"),
    [
        ("Cl (% m/m cimento)", "% of cement", 1),
        ("Chlorid [M.-% v. Z.]", "% of cement", 1),
        ("cl_pct_binder", "% of cement", 1),
        ("Chlorures (% / béton)", "% of concrete", 8),
        ("Cl (mg/kg)", "ppm of concrete", 8e-4),
        ("Cl (mg/g binder)", "mg/g of cement", 0.1),
        ("Cl (kg·m⁻³)", "kg/m³", 1 / 3),
        ("Cl (pcy)", "lb/yd³", 0.593276 / 3),
        ("Cl (mg/g)", None, None),
        ("Cl (%), CEM III", None, None),
        ("Chloride of cement paste (%)", None, None),
        ("Cl (%) sample B", None, None),
        ("Cl as CaCl2 (% of cement)", None, None),
    ],
)
def test_the_basis_of_a_chloride_content(heading, unit, of_cement):
    frame, _ = read(CHLORIDE, f"Depth (mm);{heading}\n2;1\n")
    assert frame.attrs["chloride_unit"] == unit
    if unit:
        converted = lab.percent_of_cement(1, unit=unit, cement_kg_m3=300, density_kg_m3=2400)
        assert converted == pytest.approx(of_cement, rel=1e-5)


def test_a_given_chloride_unit_fills_a_gap_but_overrules_nothing():
    assert read(CHLORIDE, TWICE, chloride_unit="lb/yd3")[0].attrs["chloride_unit"] == "lb/yd³"
    with pytest.raises(ValueError, match="contradicts"):
        read(CHLORIDE, "Depth (mm);Cl (% cement)\n2;1\n", chloride_unit="ppm")


ROWS = [["Cover (mm)"], [31], [44], [28]]


def test_a_formula_counts_only_once_it_has_been_calculated():
    sheet, book = "xl/worksheets/sheet1.xml", workbook([*ROWS, ["=A2+6"]])
    for stored in (book, repacked(book, sheet, r"<v\s*/>|<v></v>", "<v>0</v>")):
        with pytest.raises(ValueError, match="never calculated; open the file"):
            read(COVER, stored)
    assert list(read(COVER, repacked(book, sheet, r"<v\s*/>|<v></v>", "<v>37</v>"))[0]["cover_mm"])[-1] == 37
    with pytest.raises(ValueError, match="'#REF!' is not a number"):
        read(COVER, workbook([*ROWS, ["#REF!"]]))


@pytest.mark.parametrize(("code", "value"), [("0.0%", 50), ("0.0_%", 0.5), ('0.0"%"', 0.5), ("0.0\\%", 0.5)])
def test_a_cell_is_read_as_its_format_shows_it(code, value):
    book = workbook(
        [["Depth (mm)", "Cl"], [2, 0.5]], edit=lambda b: setattr(b.active["B2"], "number_format", code)
    )
    assert rows_of(read(CHLORIDE, book)[0]) == [(2, value)]


def test_hidden_rows_columns_and_sheets_are_told():
    book = workbook(ROWS, edit=lambda b: setattr(b.active.row_dimensions[3], "hidden", True))
    frame, (doubt,) = read(COVER, book)
    assert rows_of(frame) == [(28,), (31,)] and "row 3" in doubt
    assert len(read(COVER, book, hidden="read")[0]) == 3
    book = workbook(ROWS, edit=lambda b: setattr(b.active.column_dimensions["A"], "hidden", True))
    assert "hidden" in read(COVER, book)[1][0]
    book = workbook(ROWS, edit=lambda b: setattr(b.copy_worksheet(b.active), "sheet_state", "hidden"))
    frame, (doubt,) = read(COVER, book)
    assert frame.account.sheet == "Sheet" and not read(COVER, book, **advice(doubt)[0])[1]


def test_older_and_open_workbooks_show_their_merges_formats_and_hidden_rows():
    def cell(kind, value, more=""):
        stored = f"office:value='{value}'" if kind != "string" else ""
        return f"<table:table-cell office:value-type='{kind}' {stored} {more}><text:p>{value}</text:p></table:table-cell>"

    head = cell("string", "Depth (mm)", "table:number-columns-spanned='2'") + "<table:covered-table-cell/>"
    rows = [("", head + cell("string", "Chloride (% of concrete)"))]
    for top, share, more in [
        (0, 0.005, ""),
        (4, 0.003, ""),
        (8, 0.09, "table:visibility='collapse'"),
        (8, 0.001, ""),
    ]:
        rows.append((more, cell("float", top) + cell("float", top + 4) + cell("percentage", share)))
    ods = open_document("".join(f"<table:table-row {more}>{row}</table:table-row>" for more, row in rows))
    for content in (ods, Path(__file__).with_name("files").joinpath("synthetic.xls").read_bytes()):
        frame, (doubt,) = read(CHLORIDE, content)
        assert rows_of(frame) == PROFILE and "row 4" in doubt


def test_pasted_text_and_frames():
    text = "Depth (mm)\tCl\n2\t0.5\n6\t0.3\n10\t0.1"
    frame = pd.read_csv(io.StringIO(text), sep="\t")
    headless = pd.read_csv(io.StringIO(text), sep="\t", header=None)
    for source in (
        text,
        frame,
        headless,
        frame.set_index("Depth (mm)"),
        frame.set_index("Depth (mm)").T.rename_axis("Depth (mm)"),
    ):
        assert rows_of(CHLORIDE(source)) == PROFILE
    assert rows_of(CHLORIDE(CHLORIDE(text))) == PROFILE


def test_ranges_read_any_layout():
    text = lines("?;;a;b /  / 0;4;0,5;0,8 / 4;8;0,3;0,6 / 8;12;0,1;0,2 / age;9")
    ranges = {"depth": "A3:B5", "chloride": ["C3:C5", "D3:D5"], "specimen": ["C1", "D1"]}
    assert rows_of(read(CHLORIDE, text, cells=ranges, depth_unit="mm")[0]) == sorted(tagged("a", "b"))
    ranges = {"depth": "B3:B5", "chloride": "C3:D5", "specimen": "C1:D1", "age": "B6"}
    frame, _ = read(CHLORIDE, text, cells=ranges, depth_unit="cm", age_unit="years")
    assert rows_of(frame)[0] == (40, 0.5, 9, "a") and len(frame) == 6
    for wrong, message in [
        ({"depth": "B3:B4"}, "as tall"),
        ({"depth": "B0.5"}, "not a range"),
        ({"age": "A6"}, "not a number"),
    ]:
        with pytest.raises(ValueError, match=message):
            read(CHLORIDE, text, cells=ranges | wrong, depth_unit="mm", age_unit="years")


def test_the_account_tells_what_was_done():
    frame, _ = read(COVER, LIST.replace("mm", "cm") + "Mean;35\n", skip_rows=[2])
    account = frame.account
    assert (account.source, account.sheet, account.units) == ("lab", None, {"cover": "cm"})
    assert account.columns == {"'Spot' (column 1)": "not read", "'Cover (cm)' (column 2)": "cover"}
    assert account.left_out == {"a summary": [7], "as asked": [2]}
    both = pd.concat([read(CHLORIDE, f"Depth (mm);Cl (% cement)\n{depth};1\n")[0] for depth in (2, 6)])
    assert both.attrs == {"chloride_unit": "% of cement"}
