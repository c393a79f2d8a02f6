"""A header and rows: every number that goes in comes out, wherever the labels and counters stand."""

import random

import pytest
from lab_files import CARBONATION, CHLORIDE, COVER, advice, lines, read, workbook

# Names that are also words of a heading, and names that are not
LABELS = {
    "Element": [["Wall", "Slab"], ["Beam", "Column"], ["Deck", "Pier"], ["Wall A", "Wall B"]],
    "Location": [["Pier", "Abutment"], ["North", "South"], ["Top", "Bottom"], ["Zone 1", "Zone 2"]],
    "Core": [["A", "B"], ["Core 1", "Core 2"], ["P1", "P2"], [1, 2]],
    "Bauteil": [["Wand", "Stütze"]],
}
COUNTERS = ["Point", "No.", "Reading no.", "#"]


def measured(reader, rng, count, unit):
    """By heading, one specimen's numbers. The last are the readings."""
    if reader is COVER:
        return {
            "Cover (mm)": [rng.choice([rng.randint(5, 80), rng.randint(50, 800) / 10]) for _ in range(count)]
        }
    if reader is CARBONATION:
        days = sorted(rng.sample([1, 2, 3, 7, 14, 28, 56, 90, 180], count))
        return {"Time (days)": days, "Depth (mm)": sorted(rng.sample(range(2, 60), count))}
    heading, scale = unit
    contents = sorted(rng.sample(range(20, 400), count), reverse=True)
    depths = sorted(rng.sample([1, 2, 2.5, 5, 10, 15, 20, 25, 35, 45], count))
    return {"Depth (mm)": depths, heading: [round(scale * each, 3) for each in contents]}


def plain_table(reader, seed):
    """(its rows, the numbers that a reader must give)."""
    rng = random.Random(seed)
    unit = rng.choice([("Chloride (ppm)", 10), ("Chloride (% of cement)", 0.01)])
    label, counter = rng.choice(list(LABELS)), rng.choice([None, *COUNTERS])
    names = rng.choice(LABELS[label])[: rng.randint(1, 2)]
    restarts, has_gaps = rng.random() < 0.5, rng.random() < 0.3
    records, expected = [], []
    for name in names:
        columns = measured(reader, rng, rng.randint(3, 7), unit)
        for place, numbers in enumerate(zip(*columns.values(), strict=True), 1):
            expected.append(numbers)
            record = dict(zip(columns, numbers, strict=True)) | {label: name}
            records.append(record | ({counter: place if restarts else len(expected)} if counter else {}))
        records += [{}] * has_gaps
    headings = rng.sample(list(records[0]), len(records[0]))
    rows = [[record.get(heading, "") for heading in headings] for record in records]
    return [["Survey of the car park"], []] * (rng.random() < 0.2) + [headings, *rows], expected


@pytest.mark.parametrize("reader", [COVER, CARBONATION, CHLORIDE], ids=lambda reader: reader.__name__)
def test_every_number_comes_out(reader):
    for seed in [*range(150), 617, 708, 1073, 1200]:  # in these four, a last cover equals a statistic
        rows, expected = plain_table(reader, seed)
        text = "\n".join(",;\t"[seed % 3].join(map(str, row)) for row in rows)
        frame, _ = read(reader, workbook(rows) if seed % 20 == 0 else text)
        if "time_years" in frame:
            frame["time_years"] *= 365.25
        found = frame.drop(columns="specimen", errors="ignore").round(6)
        assert list(found.itertuples(index=False, name=None)) == expected, text


@pytest.mark.parametrize(
    ("text", "covers"),
    [
        ("Element,Point,Cover (mm) / Wall,1,18 / Wall,2,53 / Wall,3,60", [18, 53, 60]),
        ("Element,Point,Cover / ,,mm / Wall,1,18 / Wall,2,53 / Wall,3,60", [18, 53, 60]),
        ("Element,Point,Cover (mm) /  / Wall,1,18 / Wall,2,53 /  / Slab,1,22 / Slab,2,41", [18, 53, 22, 41]),
        (
            "Element,Cover 1 (mm),Cover 2 (mm),Cover 3 (mm) / Wall,15,30,45 / Slab,41,38,40",
            [15, 30, 45, 41, 38, 40],
        ),
        ("Element,Cover (mm),Cover (mm) / Wall,18,53 / Slab,41,38", [18, 53, 41, 38]),
    ],
)
def test_a_first_row_that_rises_is_no_heading(text, covers):
    frame, doubts = read(COVER, lines(text))
    assert (list(frame["cover_mm"]), doubts) == (covers, [])


@pytest.mark.parametrize("axis", ["Row,1,2,3", "Beam,1,2,3", ",1000,1500,2000"])
@pytest.mark.parametrize("opening", ["Project,Car park,Client,ACME", "Job,Meter,Client,Site / A,B,C,D / "])
def test_a_grid_keeps_its_axis_under_other_rows_of_words(opening, axis):
    frame, doubts = read(COVER, lines(f"{opening} / Cover (mm) / {axis} / A,40,42,38 / B,44,41,39"))
    assert (list(frame["cover_mm"]), doubts) == ([40, 42, 38, 44, 41, 39], [])


def test_numbers_that_end_in_a_heading_are_doubted_and_the_advice_reads_them():
    text = lines("Mix,Cover (mm),Cover (mm) / Mix,18,53 / Mix,41,38 / Mix,44,39")
    _, (doubt,) = read(COVER, text)
    accepting, mending = advice(doubt)
    assert "row 2 were taken for headings" in doubt and not read(COVER, text, **accepting)[1]
    assert list(read(COVER, text, **mending)[0]["cover_mm"]) == [18, 53, 41, 38, 44, 39]


@pytest.mark.parametrize(
    ("heading", "unit", "known"),
    [
        ("Chloride", "lb/yd3", "lb/yd³"),
        ("Chloride", "pcy", "lb/yd³"),
        ("Cl", "kg/m³", "kg/m³"),
        ("Chloride (kg/m3)", "kg m-3", "kg/m³"),
        ("Chloride", "ppm", "ppm of concrete"),
        ("Chloride (by mass of cement)", "mg/kg", "ppm of cement"),
        ("Chloride", "% of cement", "% of cement"),
        ("Core A", "ppm", "ppm of concrete"),
    ],
)
@pytest.mark.parametrize("mark", ["″", "”", "''", " in"])
def test_units_in_the_cells(heading, unit, known, mark):
    body = f"0{mark}-1{mark};6,5 {unit} / 1{mark};4{unit} / 1 1/2{mark};2,25 {unit} / 2{mark};<1 {unit}"
    text = lines(f"Depth;{heading} / {body}")
    frame, _ = read(CHLORIDE, text, censored="limit", chloride_column=2 if heading == "Core A" else None)
    assert list(frame["depth_mm"]) == pytest.approx([12.7, 25.4, 38.1, 50.8])
    assert (list(frame["chloride"]), frame.attrs["chloride_unit"]) == ([6.5, 4, 2.25, 1], known)


@pytest.mark.parametrize(
    "text",
    [
        "Depth (mm),Chloride / 5,0.4 % / 15,900 ppm / 25,300 ppm",
        "Depth (mm),Chloride / 5,4 kg/m3 / 15,3 lb/yd3 / 25,1 kg/m3",
        "Depth (mm),Chloride (%) / 5,0.4 / 15,0.2 / 25,300 ppm",
        "Depth (mm),Chloride / 5,2 % of cement / 15,0.2 % of concrete / 25,0.1 % of concrete",
    ],
)
def test_cells_in_two_units_are_refused(text):
    with pytest.raises(ValueError, match="give it one unit"):
        read(CHLORIDE, lines(text))


def test_a_content_that_names_a_mix_stays_a_name():
    text = "Mix,Depth (mm),Chloride (%) / 300 kg/m3,5,0.4 / 300 kg/m3,15,0.2 / 400 kg/m3,5,0.3"
    assert list(read(CHLORIDE, lines(text))[0]["specimen"].unique()) == ["300 kg/m3", "400 kg/m3"]
