"""The reproduction record: each result that a paper prints, beside ours."""

import html
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from .. import datasets

MARKS = {"reproduced": "✓", "inferred": "✓*", "calibration": "◇", "differs": "✗", "not computable": "?"}
_WORDS = {name: name for name in MARKS} | {"inferred": "reproduced with an inferred input"}
_TINTS = {"✓": "0,158,115", "✗": "213,94,0"}


def _span(printed: str) -> tuple[float, float]:
    """The range that a printed value stands for: "4.2", ">26", "<0.1" or "225..300"."""
    if printed[0] in "<>":
        return (float(printed[1:]), np.inf) if printed[0] == ">" else (-np.inf, float(printed[1:]))
    low, _, high = printed.partition("..")
    return float(low), float(high or low)


def _like(printed: str, value: float, sign: str = "") -> str:
    """`value` with one digit more than the paper prints."""
    if np.isnan(value):
        return "–"
    digits = len(printed.partition("..")[0].partition("e")[0].partition(".")[2]) + 1
    return f"{value:{sign}.{digits}e}" if "e" in printed else f"{round(value, digits) + 0.0:{sign}.{digits}f}"


@dataclass(frozen=True, repr=False)
class _Table:
    """A table with notes beneath, shown whole as HTML and as text, so that nbval compares every row."""

    frame: pd.DataFrame
    notes: list[str]
    counts: dict[str, int] | None = None  # saved with the output, for `durabilitykit report`

    def __repr__(self) -> str:
        return "\n".join([self.frame.to_string(), *self.notes])

    def _repr_html_(self) -> str | tuple[str, dict[str, Any]]:
        def cell(value: Any) -> str:
            tint = _TINTS.get(str(value)[:1])
            colour = f";background-color:rgba({tint},0.18)" if tint else ""
            return f'<td style="text-align:left{colour}">{html.escape(str(value))}</td>'

        def head(*names: Any) -> str:
            return "".join(f'<th style="text-align:left">{html.escape(str(name))}</th>' for name in names)

        rows = "".join(
            f"<tr>{head(name)}{''.join(map(cell, row))}</tr>" for name, row in self.frame.iterrows()
        )
        notes = "".join(f'<div style="font-size:90%">{html.escape(note)}</div>' for note in self.notes)
        table = f"<table><thead><tr>{head('', *self.frame)}</tr></thead><tbody>{rows}</tbody></table>{notes}"
        return (table, {"standings": [list(pair) for pair in self.counts.items()]}) if self.counts else table


class Record:
    """The rows of data/<paper>/published.csv, and our value for each as the notebook computes it.

    `paper` is a folder of data/, or the path of a CSV file of your own in the same format.
    """

    def __init__(self, paper: str | PathLike[str]) -> None:
        file = paper if str(paper).endswith(".csv") else datasets.path(f"{paper}/published")
        rows = pd.read_csv(file, dtype=str, keep_default_na=False, encoding="utf-8")
        self._rows = rows.assign(tolerance=pd.to_numeric(rows["tolerance"]), ours=np.nan, difference=np.nan)

    def _item(self, item: str) -> pd.DataFrame:
        if not (chosen := self._rows["item"] == item).any():
            raise ValueError(
                f"item = {item!r} is unknown; choose from {', '.join(self._rows['item'].unique())}"
            )
        return self._rows[chosen]

    def printed(self, item: str) -> Any:
        """An item's printed numbers, for markers and calibrations: a DataFrame, or a Series for a list.

        A printed bound or range gives NaN.
        """
        rows = self._item(item)
        values = pd.to_numeric(rows["printed"], errors="coerce").astype(float)
        return (
            _grid(rows, values)
            if rows["column"].any()
            else pd.Series(values.to_numpy(), index=list(rows["row"]))
        )

    def compare(self, item: str, ours: pd.DataFrame | pd.Series | Mapping[Any, float]) -> _Table:
        """Enter our values for an item, labelled like its rows (and columns), and show both.

        Raises AssertionError where a row's standing is no longer the recorded one.
        """
        rows = self._item(item)
        if isinstance(ours, pd.DataFrame):
            given = {(str(r), str(c)): value for c in ours for r, value in ours[c].items()}
        else:
            given = {(str(r), ""): value for r, value in ours.items()}
        changed, entered = [], {}
        for row in rows[rows["standing"] != "not computable"].itertuples():
            name = f"{item}, {row.row} {row.column}".strip()
            if np.isnan(value := float(given.get((row.row, row.column), np.nan))):
                raise ValueError(f"no value was given for {name}")
            nearest = np.clip(value, *_span(row.printed))
            difference = 0.0 if value == nearest else value - nearest
            entered[row.Index] = value, difference
            if (now := _standing(row, difference)) != row.standing:
                changed.append(
                    f"{name}: was {row.standing!r}, is {now!r} ({row.printed} against {value:.6g})"
                )
        self._rows.loc[list(entered), ["ours", "difference"]] = np.reshape(list(entered.values()), (-1, 2))
        if changed:
            raise AssertionError("the standing of a result changed:\n" + "\n".join(changed))
        rows = self._item(item)
        if not rows["column"].any():
            return _list(rows)
        cells = [f"{MARKS[r.standing]} {r.printed} | {_like(r.printed, r.ours)}" for r in rows.itertuples()]
        used = " ".join(f" {MARKS[s]} {_WORDS[s]}." for s in MARKS if s in set(rows["standing"]))
        return _Table(_grid(rows, cells).fillna(""), [f"{item}: printed | ours. {used}", *_notes(rows)])

    def detail(self, item: str) -> _Table:
        """Every row of an item, with its difference, its tolerance and the basis of that."""
        rows = self._item(item)
        table = _list(rows)
        return _Table(table.frame.assign(basis=list(rows["basis"])), table.notes)

    def to_frame(self) -> pd.DataFrame:
        """All rows, with our value and the difference."""
        return self._rows.copy()

    def summary(self) -> _Table:
        """Standings counted by item. Raises AssertionError if a computable row was never compared."""
        rows = self._rows
        missed = rows[rows["ours"].isna() & (rows["standing"] != "not computable")]
        if len(missed):
            raise AssertionError(f"never compared: {', '.join(missed['item'].unique())}")
        counts = pd.crosstab(rows["item"], rows["standing"])
        counts = counts.reindex(index=rows["item"].unique(), columns=list(MARKS), fill_value=0)
        counts.loc["All"] = counts.sum()
        lost = rows[rows["standing"] == "not computable"]
        notes = [
            f"Not computable, {', '.join(g['item'].unique())}: {n}."
            for n, g in lost.groupby("note", sort=False)
        ]
        counts = counts.rename(columns=_WORDS).rename_axis(index=None, columns=None)
        return _Table(counts.astype(str).replace("0", "·"), notes, counts.loc["All"].to_dict())


def _standing(row: Any, difference: float) -> str:
    if abs(difference) > row.tolerance * (1 + 1e-9):
        return "differs"
    if row.standing == "calibration":
        return "calibration"
    return "inferred" if row.inferred else "reproduced"


def _grid(rows: pd.DataFrame, values: Any) -> pd.DataFrame:
    wide = rows.assign(value=values).pivot(index="row", columns="column", values="value")
    return wide.loc[rows["row"].unique(), rows["column"].unique()].rename_axis(index=None, columns=None)


def _list(rows: pd.DataFrame) -> _Table:
    def line(r: Any) -> list[str]:
        tolerance = "–" if np.isnan(r.tolerance) else f"{r.tolerance:.3g}"
        numbers = [_like(r.printed, r.ours), _like(r.printed, r.difference, "+"), tolerance]
        return [r.printed.replace("..", " to "), *numbers, f"{MARKS[r.standing]} {_WORDS[r.standing]}"]

    names = [f"{r.row}, {r.column}" if r.column else r.row for r in rows.itertuples()]
    columns = ["printed", "ours", "difference", "tolerance", "standing"]
    return _Table(pd.DataFrame(map(line, rows.itertuples()), index=names, columns=columns), _notes(rows))


def _notes(rows: pd.DataFrame) -> list[str]:
    inferred = [f"Inferred: {text}." for text in rows["inferred"].unique() if text]
    noted = rows[rows["note"] != ""].drop_duplicates(["standing", "note"])
    return inferred + [f"{MARKS[r.standing]} {r.note[0].upper()}{r.note[1:]}." for r in noted.itertuples()]
