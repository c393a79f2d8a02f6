"""Time and memory of the readers at their limits, beside pandas on the same file. Needs Linux.

uv run --group benchmark python benchmarks/reading.py
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from durabilitykit import lab


def write_workbook(path: Path, rows: list[list[object]]) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(path)


def write_files(folder: Path) -> None:
    rng = np.random.default_rng(0)
    covers = "\n".join(map(str, rng.integers(20, 80, 3_300_000)))
    (folder / "a list of covers.csv").write_text(f"Cover (mm)\n{covers}")
    (folder / "a wrong header.csv").write_text(f"Slump\n{covers}")
    named = (f"P{i},{cover:.4f}" for i, cover in enumerate(rng.uniform(20, 80, 620_000)))
    (folder / "named covers, all different.csv").write_text("Point,Cover (mm)\n" + "\n".join(named))
    grid = rng.integers(20, 80, (120_000, 10)).tolist()
    write_workbook(folder / "a grid of covers.xlsx", [["Cover (mm)"], *grid])
    write_workbook(folder / "a wrong header.xlsx", [["Slump"], *grid])
    write_workbook(folder / "past the cell limit.xlsx", [["Cover (mm)"], *[[40, *[None] * 999, 1]] * 2100])


def measure(path: Path) -> None:
    start = time.perf_counter()
    try:
        outcome = f"{len(lab.read_cover(path)):,} readings"
    except ValueError:
        outcome = "refused"
    ours, megabytes = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    start = time.perf_counter()
    pd.read_csv(path, engine="python") if path.suffix == ".csv" else pd.read_excel(path, engine="calamine")
    ratio = ours / (time.perf_counter() - start)
    size = path.stat().st_size / 1e6
    print(f"| {path.name} | {size:.1f} | {outcome} | {ours:.1f} | {megabytes:.0f} | {ratio:.1f} |")


if __name__ == "__main__":
    if len(sys.argv) == 3:
        {"write": write_files, "measure": measure}[sys.argv[1]](Path(sys.argv[2]))
    else:  # a process for each step, since a peak of memory is inherited and never falls
        print("| File | MB | Outcome | Seconds | Peak memory (MB) | Time over pandas's |")
        print("|---|---|---|---|---|---|", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([sys.executable, __file__, "write", folder], check=True)
            for file in sorted(Path(folder).iterdir()):
                subprocess.run([sys.executable, __file__, "measure", file], check=True)
