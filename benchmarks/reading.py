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

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from lab_files import open_document, repacked, workbook  # noqa: E402

CAP_BYTES, CAP_SECONDS = 4 * 2**30, 60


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
    one, ten = "<c><v>40</v></c>", "<c><v>40</v></c>" * 10
    xlsx = {
        "2.1 million values": f"<row>{ten}</row>" * 210_000,
        "past the cell limit only by its last blanks": f"<row>{ten}</row>" * 199_000
        + '<row><c r="XFD1"><v>40</v></c></row>',
        "a blank in the last column of each row": f'<row>{one}<c r="XFD1" s="0"/></row>' * 100_000,
        "a value in column ZZZZZZ": '<row><c r="ZZZZZZ2"><v>1</v></c></row>',
        "a value in row 3,000,000,000": f'<row r="3000000000">{one}</row>',
    }
    for name, rows in xlsx.items():
        content = repacked(workbook([["Cover (mm)"]]), "xl/worksheets/sheet1.xml", "(?=</sheetData>)", rows)
        (folder / f"{name}.xlsx").write_bytes(content)
    head = (
        "<table:table-row><table:table-cell><text:p>Cover (mm)</text:p></table:table-cell></table:table-row>"
    )
    forty = "<table:table-cell office:value-type='float' office:value='40'/>"
    rows = f"<table:table-row>{forty * 10}</table:table-row>" * 70_000
    endless = f"<table:table-row table:number-rows-repeated='3000000000'>{forty}</table:table-row>"
    (folder / "a last row repeated without end.ods").write_bytes(open_document(head + rows + endless))


def measure(path: Path) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))
    start = time.perf_counter()
    try:
        outcome = f"{len(lab.read_cover(path)):,} readings"
    except ValueError as error:
        outcome = "refused, by a limit" if "the limit of" in str(error) else "refused"
    ours, megabytes = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    size = path.stat().st_size / 1e6
    print(f"| {path.name} | {size:.1f} | {outcome} | {ours:.1f} | {megabytes:.0f} |", end="", flush=True)
    start = time.perf_counter()
    pd.read_csv(path, engine="python") if path.suffix == ".csv" else pd.read_excel(path, engine="calamine")
    print(f" {ours / (time.perf_counter() - start):.1f} |")


if __name__ == "__main__":
    if len(sys.argv) == 3:
        {"write": write_files, "measure": measure}[sys.argv[1]](Path(sys.argv[2]))
    else:  # a process for each step, since a peak of memory is inherited and never falls
        print("| File | MB | Outcome | Seconds | Peak memory (MB) | Time over pandas's |")
        print("|---|---|---|---|---|---|", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([sys.executable, __file__, "write", folder], check=True)
            for file in sorted(Path(folder).iterdir()):
                command = ["timeout", str(CAP_SECONDS), sys.executable, __file__, "measure", file]
                if subprocess.run(command, stderr=subprocess.DEVNULL).returncode:
                    print(" failed |", flush=True)
