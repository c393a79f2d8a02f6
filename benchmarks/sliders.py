"""Time each set of sliders against recomputing and drawing a new figure, in one run.

uv run python benchmarks/sliders.py
"""

import gc
import io
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt

from durabilitykit import display

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from running import NOTEBOOKS, run, stops  # noqa: E402


def milliseconds(action: Callable[..., Any], *arguments: Any) -> float:
    start = time.perf_counter()
    action(*arguments)
    return 1e3 * (time.perf_counter() - start)


def move_from_start(explorer: Any, control: Any, value: Any) -> float:
    """After a reset, so that a move which widens an axis pays for it each time."""
    explorer.reset()
    gc.collect()  # the reset's old figure
    return milliseconds(setattr, control, "value", value)


def draw_anew(explorer: Any) -> None:
    """The same picture, made as the notebooks make any other figure."""
    figure, axes = display.panels(*explorer.picture.settings)
    explorer.picture.draw(*axes, **explorer.settings)
    display.finish(figure)
    figure.savefig(io.BytesIO(), format="png")
    plt.close(figure)


if __name__ == "__main__":
    plt.switch_backend("agg")
    display.use_style()
    print("| Notebook | A move, median (ms) | Slowest (ms) | A new figure, median (ms) | Ratio |")
    print("|---|---|---|---|---|")
    for path in NOTEBOOKS:
        for explorer in run(path)[1]:
            moves, anew = [], []
            for control in explorer.controls.values():
                for value in [stop for stop in stops(control) if stop != control.value]:
                    moves.append(
                        statistics.median(move_from_start(explorer, control, value) for _ in range(3))
                    )
                anew.append(milliseconds(draw_anew, explorer))
                explorer.reset()
            move, new = statistics.median(moves), statistics.median(anew)
            print(f"| {path.stem} | {move:.0f} | {max(moves):.0f} | {new:.0f} | {move / new:.2f} |")
