"""Draw docs/parity.png from the values saved in the notebooks; refresh those first.

uv run python scripts/draw_parity.py
"""

import sys
from pathlib import Path

import pandas as pd

from durabilitykit import display
from durabilitykit.display import figures, tally

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from running import NOTEBOOKS, ROOT, saved_summary  # noqa: E402

PAPERS = {
    "marques2013": "Marques et al. (2013)",
    "faustino2017": "Faustino et al. (2017)",
    "hassan2022": "Hassan et al. (2022)",
    "ferreira2008": "Ferreira (2008)",
    "andrade2023": "Andrade and Izquierdo (2023)",
}


def rows_of(paper: str, notebook: Path) -> pd.DataFrame:
    rows = display.Record(paper).to_frame()
    rows["ours"] = [float(value) for value in saved_summary(notebook)["ours"].split()]
    return rows.assign(difference=rows["ours"] - pd.to_numeric(rows["printed"], errors="coerce"))


if __name__ == "__main__":
    display.use_style()
    records = [rows_of(paper, notebook) for paper, notebook in zip(PAPERS, NOTEBOOKS[1:6], strict=True)]
    figure, axes = display.panels(*[{"title": title} for title in [*PAPERS.values(), "All five, closer"]])
    for ax, rows in zip(axes, records, strict=False):
        tally.parity(ax, rows)
    tally.parity(axes[-1], pd.concat(records, ignore_index=True), as_share=True)
    figures.finish(figure)
    figure.savefig(ROOT / "docs" / "parity.png", dpi=130)
