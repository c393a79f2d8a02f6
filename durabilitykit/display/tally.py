"""A record at a glance: how each table and figure compares, the sizes of the misses, and the parity plot."""

import re
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from .. import datasets
from . import record_file
from .figures import COLOURS, plain_log_ticks

SIZES = ("small", "medium", "large")
_LIMITS = {"": (0.02, 0.10), "mm": (1, 5), "β": (0.05, 0.2)}  # a share, unless the row has a unit
KEY = "A small miss is within 2 % (1 mm of cover, 0.05 in β), and a medium one within 10 % (5 mm, 0.2)."
REASONS = {
    "repeat": "repeat another row",
    "derived": "follow from other printed results",
    "floor": "are zero or a floor on both sides",
    "no test": "a wrong model would pass too",
    "not claimed": "are not claimed by the paper to come from its model",
    "misprint": "the paper's other numbers show to be misprinted",
}
IN_SHORT = ("Ours agree with", "Ours differ in places, by up to", "Fitted, or no test")
VERDICTS = ("Reproduced", "In part", "Different", "Calibrated, or no test", "Not computable")


def is_counted(rows: pd.DataFrame) -> pd.Series:
    return (rows["aside"] == "") & rows["standing"].isin(["reproduced", "inferred", "differs"])


def _distances(rows: pd.DataFrame) -> pd.Series:
    """From ours to the printed value: in the row's unit, or as a share where it has none."""
    nearest = (rows["ours"] - rows["difference"]).abs()  # the printed value, or the end of its range
    return rows["difference"].abs() / nearest.where(rows["unit"] == "", 1.0)


def furthest(rows: pd.DataFrame) -> str:
    """The largest distance between ours and the printed values, in words: "41 %", or "0.07 in β"."""
    words = []
    for unit, distance in _distances(rows).groupby(rows["unit"]).max().items():
        if unit:
            words.append(f"{_two_digits(distance)} {'in β' if unit == 'β' else unit}")
        elif distance == np.inf:
            words.append("a value where 0 is printed")
        elif distance > 2:
            words.append(f"a factor of {_two_digits(distance + 1)}")
        else:
            words.append(f"{_two_digits(100 * distance)} %")
    return " or ".join(words)


def _two_digits(value: float) -> str:
    return np.format_float_positional(value, precision=2, fractional=False, trim="-")


def _by_item(rows: pd.DataFrame) -> Any:
    """(name, rows) of each table or figure. "Table 17, ratios" is a part of Table 17."""
    return rows.groupby(rows["item"].str.split(",").str[0], sort=False)


def in_short(rows: pd.DataFrame) -> dict[str, str]:
    """The tables and figures that print numbers, by how ours compare, in words that need no legend."""
    found: dict[str, list[str]] = {words: [] for words in IN_SHORT}
    agree, differ, untested = found.values()
    for item, its_rows in _by_item(rows[rows["standing"] != "not computable"]):
        name = "the text" if item == "Text" else item
        misses = _claimed_misses(its_rows)
        if len(misses):
            differ.append(f"{name} ({furthest(misses)})")
        elif (its_rows["standing"] == "not compared").any():
            found.setdefault("Not compared", []).append(name)
        elif is_counted(its_rows).any():
            agree.append(name)
        else:
            untested.append(name)
    return {words: ", ".join(names) for words, names in found.items() if names}


def redone(contents: pd.DataFrame) -> str:
    """How much of a paper its notebook draws and computes, from the paper's contents.csv."""
    figures = contents.index.str.startswith("Fig").sum()
    counts = contents["treatment"].value_counts()
    drawn = f"{counts['redrawn']} of {figures} figures"
    return f"{drawn}, and {counts['recomputed']} tables" if "recomputed" in counts else drawn


def _claimed_misses(rows: pd.DataFrame) -> pd.DataFrame:
    """A match that is set aside earns nothing, but a miss of what the paper means is never hidden."""
    return rows[(rows["standing"] == "differs") & ~rows["aside"].isin(["not claimed", "misprint"])]


def misses_in_words(rows: pd.DataFrame) -> str:
    """Such as "2 of 8 miss, by up to 4.5 %"; empty if none does."""
    misses = _claimed_misses(rows)
    if len(misses) > 1:
        return f"{len(misses)} of {len(rows)} miss, by up to {furthest(misses)}"
    return f"1 of {len(rows)} misses, by {furthest(misses)}" if len(misses) else ""


def _plain_verdict(rows: pd.DataFrame) -> str:
    misses = _claimed_misses(rows)
    if rows["ours"].isna().any():
        return "Not compared"
    if (rows["standing"] == "calibration").all():
        return f"No test: within {furthest(rows)}, but only after fitting"
    if misses.empty:
        return "Reproduced"
    if (sizes(misses) == "large").any():
        return "Not reproduced"
    return f"Close: {misses_in_words(rows)}" if len(rows) > 1 else f"Close: {furthest(rows)} off"


def main_results(paper: str, rows: pd.DataFrame) -> pd.DataFrame:
    """Those that data/main_results.csv names for a packaged paper, in whole numbers or as their range."""
    found = {}
    for wanted in datasets.load("main_results").loc[[paper]].itertuples():
        is_named = (rows["row"] + " " + rows["column"]).map(re.compile(wanted.cells).search).notna()
        cells = rows[(rows["item"] == wanted.item) & is_named]
        if len(cells) <= 4:
            printed, ours = ", ".join(cells["printed"]), ", ".join(f"{x:.0f}" for x in cells["ours"])
        else:
            ends = [end for cell in cells.itertuples() for end in record_file.span(cell)]
            printed, ours = (f"{min(each):.0f} to {max(each):.0f}" for each in (ends, cells["ours"]))
        found[wanted.result] = printed, ours, _plain_verdict(cells)
    return pd.DataFrame(found, index=["Printed", "Ours", "Verdict"]).T


def sizes(rows: pd.DataFrame) -> pd.Series:
    """The size of each miss; "match" for a row that does not differ."""
    miss = _distances(rows)
    limits = [_LIMITS.get(unit, (np.nan, np.nan)) for unit in rows["unit"]]  # a user's record may have any
    small, medium = np.reshape(limits, (-1, 2)).T
    size = np.select([miss <= small, miss <= medium], ["small", "medium"], "large")
    return pd.Series(size, rows.index).where(rows["standing"] == "differs", "match")


def _verdict(rows: pd.DataFrame) -> tuple[str, str]:
    """The verdict on one table or figure, and the mark that follows its name."""
    counted = rows[is_counted(rows)]
    if (rows["standing"] == "not compared").any():
        return "Not compared", ""
    if (rows["standing"] == "not computable").all():
        return "Not computable", ""
    if counted.empty:
        return "Calibrated, or no test", ""
    mark = "*" if (rows["inferred"] != "").any() else ""
    misses = sizes(_claimed_misses(rows))
    if misses.empty:
        return "Reproduced", mark
    verdict = "Different" if (counted["standing"] == "differs").all() else "In part"
    return verdict, f"{mark} ({max(misses, key=SIZES.index)})"


def verdicts(rows: pd.DataFrame) -> dict[str, str]:
    """The tables and figures under each verdict, with a star for an inferred input and the largest miss."""
    found: dict[str, list[str]] = {verdict: [] for verdict in VERDICTS}
    for name, its_rows in _by_item(rows):
        verdict, mark = _verdict(its_rows)
        found.setdefault(verdict, []).append(f"{name}{mark}")
    return {verdict: ", ".join(names) for verdict, names in found.items() if names}


def notes(rows: pd.DataFrame) -> list[str]:
    """What was set aside, and how much is known of the misses."""
    found = [KEY]
    misses = rows[is_counted(rows) & (rows["standing"] == "differs")]
    if len(misses):
        tested = int((misses["cause"] == "tested").sum())
        found.append(f"Of {len(misses)} misses, the cause is tested for {tested}.")
    is_aside = (rows["aside"] != "") & (rows["standing"] != "calibration")
    aside = rows.loc[is_aside, "aside"].value_counts(sort=False)
    if len(aside):
        reasons = [f"{count} {REASONS.get(str(reason), reason)}" for reason, count in aside.items()]
        found.append(f"Set aside, and in no other count: {'; '.join(reasons)}.")
    return found


def parity(ax: Axes, rows: pd.DataFrame, as_share: bool = False) -> None:
    """Ours against printed for each counted result that is one number; or the difference in %."""
    rows = rows.assign(size=sizes(rows), value=pd.to_numeric(rows["printed"], errors="coerce"))
    rows = rows[is_counted(rows) & (rows["value"].abs() > 0)]
    looks = {"match": ("o", 2), "small": ("s", 5), "medium": ("D", 1), "large": ("X", 3)}
    for size, (marker, colour) in looks.items():
        some = rows[rows["size"] == size]
        if some.empty:
            continue
        y = 100 * some["difference"] / some["value"].abs() if as_share else some["ours"].abs()
        label = size if size == "match" else f"{size} miss"
        ax.plot(some["value"].abs(), y, marker, color=COLOURS[colour], alpha=0.8, mew=0, label=label)
    ax.set(xscale="log", xlabel="Printed (size, in its own unit)")
    if as_share:
        ax.set_yscale("symlog", linthresh=1)
        ax.set_yticks([-100, -10, -1, 0, 1, 10, 100], ["−100", "−10", "−1", "0", "1", "10", "100"])
        ax.axhline(0, color="0.4", linewidth=0.8, zorder=1)
        ax.set_ylabel("Ours minus printed (%)")
    else:
        ends = [rows["value"].abs().min() / 2, rows["value"].abs().max() * 2]
        ax.plot(ends, ends, color="0.4", linewidth=0.8, zorder=1)
        ax.set(yscale="log", ylabel="Ours")
    plain_log_ticks(ax)
    ax.locator_params(axis="x", numticks=6)
    ax.minorticks_off()  # over so many decades, they take longer to draw than all the rest
