"""Known readings, laid out at random, never come back quietly wrong."""

import random
import statistics

import pytest
from lab_files import CARBONATION, CHLORIDE, COVER, read, rows_of, workbook

# Dutch is not in the vocabulary.
WORDS = {
    "depth": ["Depth", "Profundidade", "Profundidad", "Profondeur", "Tiefe", "Diepte"],
    "chloride": ["Chloride", "Teor de cloretos", "Cloruros", "Chlorures", "Chloridgehalt", "Zoutgehalte"],
    "time": ["Exposure time", "Tempo", "Tiempo", "Durée", "Dauer", "Tijd"],
    "days": ["days", "dias", "días", "jours", "Tage", "dagen"],
    "cover": ["Cover", "Recobrimento", "Recubrimiento", "Enrobage", "Betondeckung", "Dekking"],
    "core": ["Core", "Carote", "Testigo", "Carotte", "Bohrkern", "Boorkern"],
    "point": ["Point", "Ponto", "Punto", "N°", "Nr.", "Punt"],
    "from": ["from", "de", "desde", "de", "von", "van"],
    "to": ["to", "até", "hasta", "à", "bis", "tot"],
    "mean": ["Mean", "Média", "Promedio", "Moyenne", "Mittelwert", "Gemiddelde"],
    "sd": ["SD", "Desvio padrão", "Desviación típica", "Écart type", "Standardabweichung", "Afwijking"],
    "max": ["Max", "Máximo", "Máximo", "Maximum", "Maximum", "Hoogste"],
    "nominal": ["nominal", "nominal", "de proyecto", "théorique", "Soll", "ontwerp"],
    "fitted": ["fitted", "ajustado", "calculado", "calculé", "berechnet", "geschat"],
    "curing": ["Curing", "Cura", "Curado", "Cure", "Nachbehandlung", "Nabehandeling"],
    "temperature": ["Temperature", "Temperatura", "Temperatura", "Température", "Temperatur", "Temperatuur"],
}


class Sketch:
    """Series of readings by specimen, and the ways to write them down."""

    def __init__(self, seed):
        self.pick = pick = random.Random(seed)
        self.language = pick.choice([0, 0, 1, 2, 3, 4, 5])
        self.word = word = {name: words[self.language] for name, words in WORDS.items()}
        self.reader = pick.choice([CHLORIDE, CARBONATION, COVER])
        self.names = [f"{word['core']} {letter}" for letter in "PQR"[: pick.randint(1, 3)]]
        count = pick.randint(4, 7)
        if self.reader is CHLORIDE:
            self.key, self.value = f"{word['depth']} (mm)", f"{word['chloride']} (%)"
            self.keys = [2 + 4 * i for i in range(count)]
            self.series = [
                [round(pick.uniform(0.7, 1) * 0.6**i, 2) for i in range(count)] for _ in self.names
            ]
        elif self.reader is CARBONATION:
            self.key, self.value = f"{word['time']} ({word['days']})", f"{word['depth']} (mm)"
            self.keys = [7, 14, 28, 42, 56, 70, 91][:count]
            self.series = [[round(pick.uniform(0.8, 1.2) * t**0.5, 1) for t in self.keys] for _ in self.names]
        else:
            self.key, self.value = word["point"], f"{word['cover']} (mm)"
            self.keys = list(range(1, count + 1))
            self.series = [[pick.randint(28, 55) for _ in self.keys] for _ in self.names]

    def columns(self, values):
        """The key and the readings of one specimen among decoys; each column is a heading and its cells."""
        word, pick = self.word, self.pick
        columns = [(self.key, self.keys), (self.value, values)]
        if self.reader is CHLORIDE and self.has_ends:
            ends = [
                (f"{word['depth']} {word[end]} (mm)", [x + shift for x in self.keys])
                for end, shift in [("from", -2), ("to", 2)]
            ]
            columns[:1] = ends
        if self.reader is CARBONATION and self.has_ends:
            columns[0] = (f"√{word['time']} (√{word['days']})", [t**0.5 for t in self.keys])
        name, unit = self.value.split(" (")
        decoys = {
            "temperature": (f"{word['temperature']} (°C)", [pick.randint(18, 23) for _ in values]),
            "sd": (f"{name} {word['sd']} ({unit}", [round(0.1 * v, 2) for v in values]),
            "max": (f"{word['max']} {name} ({unit}", [round(1.3 * v, 2) for v in values]),
            "fitted": (f"{name} {word['fitted']} ({unit}", [round(1.05 * v, 2) for v in values]),
            "nominal": (f"{word['cover']} {word['nominal']} (mm)", [40] * len(values)),
            "curing": (f"{word['curing']} ({word['days']})", [28] * len(values)),
        }
        for decoy, place in self.decoys:
            columns.insert(len(columns) if place else int(self.reader is COVER), decoys[decoy])
        return columns

    def block(self, values):
        columns = self.columns(values)
        rows = [
            [heading for heading, _ in columns],
            *map(list, zip(*(cells for _, cells in columns), strict=True)),
        ]
        for label in self.summaries:
            statistic = {"mean": statistics.mean, "sd": statistics.stdev, "max": max}[label]
            row = [round(statistic(values), 2) if heading == self.value else "" for heading, _ in columns]
            rows.append([self.word[label], *row[1:]])
        return rows

    def rows(self):
        pick = self.pick
        self.has_ends = pick.random() < 0.3
        self.decoys = [
            (d, pick.random() < 0.6)
            for d in pick.sample(
                ["temperature", "sd", "max", "fitted", "nominal", "curing"], pick.randint(0, 2)
            )
        ]
        self.summaries = ["mean", "sd", "max"][: pick.choice([0, 0, 1, 2, 3])]
        self.layout = pick.choice(["long", "wide", "two tiers", "stacked", "side by side", "transposed"])
        blocks = [self.block(values) for values in self.series]
        named = list(zip(self.names, blocks, strict=True))
        if self.layout == "stacked":
            return [row for name, block in named for row in [[name], *block, *[[]] * pick.randint(0, 1)]]
        if self.layout == "side by side":
            gap, width = [""] * pick.randint(0, 1), len(blocks[0][0])
            blocks = [[[name] + [""] * (width - 1), *block] for name, block in named]
            return [[cell for row in rows for cell in row + gap] for rows in zip(*blocks, strict=True)]
        if self.layout == "long":
            repeat = pick.random() < 0.7
            body = [
                [name[-1] if repeat or not i else "", *row]
                for name, block in named
                for i, row in enumerate(block[1:])
            ]
            return [[self.word["core"], *blocks[0][0]], *body]
        body = [list(row) for row in zip(self.keys, *self.series, strict=True)]
        if self.layout == "two tiers":
            return [[self.key, self.value], ["", *self.names], *body]
        rows = [[self.key, *(self.value.replace(" (", f" {name} (") for name in self.names)], *body]
        return rows if self.layout == "wide" else [list(row) for row in zip(*rows, strict=True)]

    def file(self):
        pick = self.pick
        rows = (
            pick.choice([[], [["Report 2024/17"], []], [["Client", "Port authority"], ["Page", 1], []]])
            + self.rows()
        )
        if pick.random() < 0.15:
            return workbook(rows)
        separator, mark = pick.choice([(";", ","), (",", "."), ("\t", "."), ("\t", ",")])
        width = max(map(len, rows)) * pick.randint(0, 1)
        cells = [[c if isinstance(c, str) else f"{c:.12g}".replace(".", mark) for c in row] for row in rows]
        if self.layout == "two tiers":
            width = max(map(len, rows))
        return "".join(separator.join(row + [""] * (width - len(row))) + "\n" for row in cells)

    def is_met_by(self, frame):
        groups = [group for _, group in frame.groupby("specimen")] if "specimen" in frame else [frame]
        found = sorted(rows_of(group.drop(columns="specimen", errors="ignore")) for group in groups)
        if self.reader is COVER:
            return found == sorted(sorted((value,) for value in values) for values in self.series)
        return found == sorted(list(zip(self.keys, values, strict=True)) for values in self.series)


def outcome(seed):
    sketch = Sketch(seed)
    try:
        frame, doubts = read(sketch.reader, sketch.file())
    except ValueError:
        return sketch, "refused"
    return sketch, "warned" if doubts else "right" if sketch.is_met_by(frame) else "quietly wrong"


@pytest.mark.parametrize("start", range(0, 600, 100))
def test_no_layout_is_quietly_wrong_and_known_words_are_read(start):
    for seed in range(start, start + 100):
        sketch, result = outcome(seed)
        assert result != "quietly wrong", seed
        assert result == "right" or sketch.language == 5, (seed, result)
