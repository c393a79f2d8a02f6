"""Write docs/figures.md, the README's table and their pictures from the saved notebooks; refresh those first.

uv run python scripts/write_figures.py
"""

import base64
import re
import sys
from functools import cache
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from durabilitykit import datasets, display
from durabilitykit.display import figures, tally

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from running import NOTEBOOKS, ROOT, read, saved_summary, title  # noqa: E402

PAPERS = {
    "marques2013": ("Marques et al. (2013)", NOTEBOOKS[1]),
    "faustino2017": ("Faustino et al. (2017)", NOTEBOOKS[2]),
    "hassan2022": ("Hassan et al. (2022)", NOTEBOOKS[3]),
    "ferreira2008": ("Ferreira (2008)", NOTEBOOKS[4]),
    "andrade2023": ("Andrade and Izquierdo (2023)", NOTEBOOKS[5]),
}
OPENING = """# The papers' tables and figures

What each notebook does with every table and figure of its paper, and how the printed numbers compare with
ours. A figure is compared only where the paper's text gives a number from it.

A value *misses* if it lies further from ours than the paper's rounding and sampling explain. The fault may
be the paper's or ours: the [errata](differences.md) say what is known, and name each inferred input.

{main_results}

![Printed results against ours for each of the five papers, with the misses marked by size](parity.png)
"""


@cache
def rows_of(paper: str) -> pd.DataFrame:
    """The record, with the values that its notebook saved."""
    record = display.Record(paper, strict=False)
    rows = record.to_frame()
    rows["ours"] = [float(value) for value in saved_summary(PAPERS[paper][1])["ours"].split()]
    for item, its_rows in rows.groupby("item"):
        ours = its_rows.pivot(index="row", columns="column", values="ours")
        record.compare(str(item), ours)
    return record.to_frame()


def comparison(rows: pd.DataFrame) -> str:
    """The misses and their size, in the words that the main results have too."""
    rows = rows[rows["standing"] != "not computable"]
    if rows.empty:
        return "Nothing printed to compare."
    if (rows["aside"] == "no test").all():
        return "The printed values are too coarse to test anything."
    fitted, misprints = (rows["standing"] == "calibration").sum(), (rows["aside"] == "misprint").sum()
    if fitted == len(rows):
        return f"No test: within {tally.furthest(rows)}, but only after fitting."
    if (rows["aside"] == "not claimed").all():
        return f"Within {tally.furthest(rows)}. The paper does not claim that its model gives these."
    misses = tally.misses_in_words(rows)
    words = [f"{misses}." if misses else f"No miss among {len(rows) - misprints}."]
    if misprints:
        words.append(f"Likely misprints, left to the errata: {misprints}.")
    if fitted:
        words.append(f"We fitted to {fitted}.")
    if not misses and not tally.is_counted(rows).any():
        words.append("The others only repeat that.")
    elif (rows["inferred"] != "").any():
        words.append("With an inferred input.")
    return " ".join(words)


def rows_under(name: str, rows: pd.DataFrame) -> pd.DataFrame:
    """ "Table 17, ratios" is a part of Table 17."""
    return rows[(rows["item"] == name) | rows["item"].str.startswith(f"{name},")]


def section(paper: str) -> str:
    name, notebook = PAPERS[paper]
    rows, address = rows_of(paper), f"../notebooks/{notebook.name}"
    contents = datasets.load(f"{paper}/contents", keep_default_na=False)
    redone = tally.redone(contents)
    contents.loc["Text"] = ["numbers in the text", "recomputed", "", "Every comparison", "Text"]
    lines = [f"## {name}", "", f"[{title(notebook)}]({address}) redraws or recomputes {redone}.", ""]
    lines += ["| | Shows | Here | Against ours |", "|---|---|---|---|"]
    for item, entry in contents.iterrows():
        here = "shown as an input" if entry["treatment"] == "input" else entry["treatment"]
        if entry["heading"]:
            here = f"[{here}]({address}#{quote(entry['heading'].replace(' ', '-'), safe=':,')})"
        if entry["remark"]:
            here += f": {entry['remark']}"
        source, compared = entry["compared_in"], ""
        if source or entry["treatment"] == "redrawn":
            compared = comparison(rows_under(source, rows))
        if source and source != item:
            compared = f"By {'the text' if source.startswith('Text') else source}. {compared}"
        lines.append(f"| {item} | {entry['shows']} | {here} | {compared} |")
    return "\n".join(lines) + "\n"


def main_results() -> str:
    """A table with a row for each paper."""
    lines = ["| Paper | Its main result | Printed | Ours | Verdict |", "|---" * 5 + "|"]
    for paper, (name, _) in PAPERS.items():
        results = tally.main_results(paper, rows_of(paper)).reset_index()
        if len(results) > 1:
            results = results.apply(lambda column: [f"({'abc'[i]}) {text}" for i, text in column.items()])
        lines.append(f"| {name} | {' | '.join('<br>'.join(results[column]) for column in results)} |")
    return "\n".join(lines)


def page() -> str:
    return "\n".join([OPENING.format(main_results=main_results()), *map(section, PAPERS)])


def readme() -> str:
    text = (ROOT / "README.md").read_text("utf-8")
    return re.sub(r"\| Paper \|.*?(?=\n\n)", lambda _: main_results(), text, count=1, flags=re.DOTALL)


def telling_picture(paper: str) -> bytes:
    """The picture of the cell that is tagged "readme"."""
    (cell,) = [cell for cell in read(PAPERS[paper][1]).cells if "readme" in cell.metadata.get("tags", [])]
    return base64.b64decode(cell.outputs[-1].data["image/png"])


def draw_parity() -> None:
    display.use_style()
    records = [rows_of(paper) for paper in PAPERS]
    titles = [name for name, _ in PAPERS.values()] + ["All five, closer"]
    figure, axes = display.panels(*[{"title": each} for each in titles])
    for ax, rows in zip(axes, records, strict=False):
        tally.parity(ax, rows)
    tally.parity(axes[-1], pd.concat(records, ignore_index=True), as_share=True)
    figures.finish(figure)
    figure.savefig(ROOT / "docs" / "parity.png", dpi=130)


if __name__ == "__main__":
    (ROOT / "docs" / "figures.md").write_text(page(), "utf-8")
    (ROOT / "README.md").write_text(readme(), "utf-8")
    for paper in PAPERS:
        (ROOT / "docs" / f"{paper}.png").write_bytes(telling_picture(paper))
    draw_parity()
