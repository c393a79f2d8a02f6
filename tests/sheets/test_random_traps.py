"""Names drawn from the words for summaries, and series that only a number sets apart, at random."""

import csv
import random
import statistics

import pytest
from lab_files import CARBONATION, CHLORIDE, COVER, read, rows_of, workbook

from durabilitykit import datasets

with datasets.path("vocabulary").open(encoding="utf-8-sig") as file:
    ENTRIES = [row for row in csv.reader(file) if row[0] == "summary" or row[1] == "nominal"]
WORDS = sorted(
    {word.strip("*") for row in ENTRIES for word in ";".join(row[2:]).split(";") if word.strip("*").isalpha()}
)
TIMES, DEPTHS = [7, 28, 56, 91], [2, 6, 10, 14]


def names(pick):
    word = pick.choice(WORDS)
    word = word.upper() if len(word) < 4 else word.capitalize()
    found = pick.sample(["North", "West", "Quay", "Apron"], pick.randint(2, 4))
    found.insert(pick.randint(0, len(found)), pick.choice(["{}", "{}", "Pier {}", "{} mix"]).format(word))
    return found


def series(pick, reader):
    size = pick.uniform(0.7, 1.4)
    if reader is CHLORIDE:
        return [round(size * pick.uniform(0.8, 1) * 0.6**i, 3) for i in range(4)]
    return [round(size * pick.uniform(0.9, 1.1) * t**0.5, 2) for t in TIMES]


def named_rows(pick):
    covers = [[name, round(pick.uniform(22, 60), 1)] for name in names(pick)]
    closing = [["Mean", round(statistics.mean(value for _, value in covers), 2)]] * pick.randint(0, 1)
    return COVER, [["Member", "Cover (mm)"], *covers, *closing], [[(value,) for _, value in covers]]


def keyed(pick, labels):
    reader = pick.choice([CHLORIDE, CARBONATION])
    key, keys, value = (
        ("Depth (mm)", DEPTHS, "Cl (%)") if reader is CHLORIDE else ("Time (d)", TIMES, "Depth (mm)")
    )
    all_series = [series(pick, reader) for _ in labels]
    return reader, key, value, [list(zip(keys, each, strict=True)) for each in all_series]


def long(pick, heading=None, labels=None):
    labels = labels or names(pick)
    reader, key, value, truth = keyed(pick, labels)
    rows = [[label, *point] for label, points in zip(labels, truth, strict=True) for point in points]
    if pick.random() < 0.3:
        rows.sort(key=lambda row: row[1])
    return reader, [[heading or "Mix", key, value], *rows], truth


def wide(pick, labels=None):
    labels = labels or names(pick)
    reader, key, value, truth = keyed(pick, labels)
    body = [[points[0][0], *(each for _, each in points)] for points in zip(*truth, strict=True)]
    if pick.random() < 0.5:
        return reader, [[value], [key, *labels], *body], truth
    return reader, [[key, *(value.replace(" (", f" {label} (") for label in labels)], *body], truth


def divided_by_a_number(pick):
    heading = pick.choice(["RH (%)", "Temperature (°C)", "Dosage (kg/m3)", "Crack width (mm)", "Dosering"])
    return long(pick, heading, pick.sample([0.2, 15, 40, 65, 90], pick.randint(2, 3)))


def headed_by_values(pick):
    return wide(
        pick,
        pick.choice(
            [["C25", "C40"], ["C25/30", "C35/45"], ["w/c 0.45", "w/c 0.6"], [0.45, 0.6], ["25%", "50%"]]
        ),
    )


def outcome(kind, seed):
    pick = random.Random(seed)
    reader, rows, truth = kind(pick)
    text = "".join(";".join(map(str, row)) + "\n" for row in rows)
    try:
        frame, doubts = read(reader, workbook(rows) if pick.random() < 0.1 else text, decimal=".")
    except ValueError:
        return "refused", text
    apart = "specimen" in frame and reader is not COVER
    groups = [group for _, group in frame.groupby("specimen")] if apart else [frame]
    found = sorted(rows_of(group.drop(columns="specimen", errors="ignore")) for group in groups)
    return "warned" if doubts else "right" if found == sorted(map(sorted, truth)) else "quietly wrong", text


@pytest.mark.parametrize("kind", [named_rows, long, wide, divided_by_a_number, headed_by_values])
def test_no_trap_is_quietly_wrong(kind):
    for seed in range(150):
        result, text = outcome(kind, seed)
        assert result != "quietly wrong", text
