"""Run notebooks in place and save their outputs, without the widget state that a reader cannot open.

uv run python scripts/refresh_notebooks.py [NOTEBOOK ...]
"""

import base64
import io
import sys
import time
from pathlib import Path

import nbformat
from PIL import Image

from durabilitykit.cli.running import execute

NOTEBOOKS = Path(__file__).resolve().parent.parent / "notebooks"


def smaller(png: str) -> str:
    """The same picture with a palette of 256 colours, at about a third of the size."""
    file = io.BytesIO()
    picture = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
    picture.quantize(256, method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        file, "png", optimize=True
    )
    return base64.b64encode(file.getvalue()).decode()


def refresh(path: Path) -> None:
    notebook, start = nbformat.read(path, as_version=4), time.perf_counter()
    execute(notebook, path.parent)
    seconds = time.perf_counter() - start
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if "image/png" in data:
                data["image/png"] = smaller(data["image/png"])
    nbformat.write(notebook, path)
    print(f"{path.name}: ran in {seconds:.1f} s, {path.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    for path in [Path(name) for name in sys.argv[1:]] or sorted(NOTEBOOKS.glob("*.ipynb")):
        refresh(path)
