"""The reproduction record: each result that a paper prints, beside ours."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .. import _html, datasets
from .._checks import some
from . import figures, record_file, tally

MARKS = {"reproduced": "✓", "inferred": "✓*", "calibration": "◇", "differs": "✗", "not computable": "?"}
_UNCOMPARED = "not compared"
MARKS[_UNCOMPARED] = "–"
_WORDS = {name: name for name in MARKS} | {"inferred": "reproduced with an inferred input"}
_TINTS = {"✓": "0,158,115", "✗": "213,94,0"}


def _like(printed: str, value: float, sign: str = "") -> str:
    """`value` with one digit more than the paper prints."""
    if np.isnan(value):
        return "–"
    mantissa, has_exponent, _ = printed.lower().strip().partition("..")[0].partition("e")
    whole, _, decimals = mantissa.lstrip("<>+-").partition(".")
    digits = len(decimals) + 1
    if has_exponent:  # ours has one digit before the point, so 47.4e-13 needs one more after it
        digits += max(len(whole.lstrip("0")) - 1, 0)
    notation = "e" if has_exponent else "f"
    return f"{value:{sign}z.{digits}{notation}}"


def _tint(value: Any) -> str:
    tint = _TINTS.get(str(value)[:1])
    return "text-align:left" + (f";background-color:rgba({tint},0.18)" if tint else "")


@dataclass(frozen=True, repr=False)
class _Table:
    """A table with notices above and notes beneath, whole as HTML and as text: nbval compares every row."""

    frame: pd.DataFrame
    notes: list[str]
    notices: list[str]
    # A summary has these. Its output saves `_in_short` for `durabilitykit report`, and ours for the tests.
    counts: dict[str, int] | None = None
    ours: list[str] | None = None
    sizes: dict[str, int] | None = None
    verdicts: dict[str, str] | None = None
    has_symbols: bool = False  # then t_i is set with a subscript; a user's own labels stay as they are
    _in_short: dict[str, str] | None = None
    _rows: pd.DataFrame | None = None

    def to_frame(self) -> pd.DataFrame:
        """A row for each printed value, with ours unrounded; for a summary, its counts."""
        if self._rows is None:
            return self.frame.replace("·", "0").astype(int)
        columns = ["item", "row", "column", "printed", "ours", "difference", "tolerance", "standing"]
        return self._rows[columns].reset_index(drop=True)

    def __repr__(self) -> str:
        return "\n".join([*self.notices, self.frame.to_string(), *self.notes])

    def _repr_html_(self) -> str | tuple[str, dict[str, Any]]:
        page = "".join(map(_html.notice, self.notices)) + _html.table(self.frame, self.notes, style=_tint)
        if self.has_symbols:
            page = re.sub(r"\b([A-Za-z])_([A-Za-z0-9]{1,4})\b", r"\1<sub>\2</sub>", page)
        if self._in_short is None:
            return page
        in_short = list(self._in_short.items())  # a saved notebook would sort a dict's keys
        return page, {"in_short": in_short, "ours": " ".join(self.ours or [])}


class Record:
    """The rows of data/<paper>/published.csv, and our value for each as the notebook computes it.

    paper: a folder of data/, or the path of a CSV file of your own in the same format.
    strict: raise on a changed standing, a missing value or a row never compared. Otherwise each shows
        as a notice above the table. By default, a file of your own is strict and a packaged paper is not.

    Marks and counts always describe the values that were last entered.
    """

    def __init__(self, paper: str | PathLike[str], *, strict: bool | None = None) -> None:
        own = bool(Path(paper).suffix)
        self._paper, self._packaged = paper, not own
        self._strict = own if strict is None else strict
        file = paper if own else datasets.path(f"{paper}/published")
        self._rows = record_file.read(file).assign(ours=np.nan, difference=np.nan)

    def _item(self, item: str) -> pd.DataFrame:
        if not (chosen := self._rows["item"] == record_file.label(item)).any():
            raise ValueError(
                f"item = {item!r} is unknown; choose from {', '.join(self._rows['item'].unique())}"
            )
        return self._rows[chosen]

    def printed(self, item: str) -> Any:
        """An item's printed numbers, for markers and calibrations: a DataFrame, or a Series for a list.

        item: a table or figure of the paper, such as "Table 13".

        Returns the numbers in the paper's units; NaN for a printed bound or range.
        """
        rows = self._item(item)
        values = pd.to_numeric(rows["printed"], errors="coerce").astype(float)
        if rows["column"].any():
            return _grid(rows, values)
        return pd.Series(values.to_numpy(), index=list(rows["row"]))

    def compare(self, item: str, ours: pd.DataFrame | pd.Series | Mapping[Any, float]) -> _Table:
        """Enter our values for an item, labelled like its rows (and columns), and show both.

        A strict record raises ValueError for a missing value, and AssertionError where a row's standing is no
        longer the recorded one.

        item: a table or figure of the paper, such as "Table 13".
        ours: a DataFrame, Series or dict, in the paper's units.

        Returns a table for a notebook to show; its `to_frame()` gives the numbers.
        """
        rows = self._item(item)
        columns = ours if isinstance(ours, pd.DataFrame) else {"": ours}
        given = {
            (record_file.label(r), record_file.label(c)): value
            for c in columns
            for r, value in columns[c].items()
        }
        entered = {}
        for row in rows[rows["standing"] != "not computable"].itertuples():
            value = float(given.get((row.row, row.column), np.nan))
            if np.isnan(value) and self._strict:
                raise ValueError(f"no value was given for {record_file.name(row)}")
            nearest = np.clip(value, *record_file.span(row))
            record_file.require_tolerance(row)
            entered[row.Index] = value, 0.0 if value == nearest else value - nearest
        self._rows.loc[list(entered), ["ours", "difference"]] = np.reshape(list(entered.values()), (-1, 2))
        rows = _as_they_stand(self._item(item))
        if self._strict and (unknown := _unknown_standings(rows)):
            raise ValueError(unknown)
        if self._strict and (changed := _changes(rows)):
            raise AssertionError("the standing of a result changed:\n" + "\n".join(changed))
        if not rows["column"].any():
            return replace(_list(rows), has_symbols=self._packaged)
        cells = [f"{MARKS[r.standing]} {r.printed} | {_like(r.printed, r.ours)}" for r in rows.itertuples()]
        used = " ".join(f" {MARKS[s]} {_WORDS[s]}." for s in MARKS if s in set(rows["standing"]))
        notes = [f"{item}: printed | ours. {used}", *_notes(rows)]
        return _Table(
            _grid(rows, cells).fillna(""), notes, _notices(rows), has_symbols=self._packaged, _rows=rows
        )

    def detail(self, item: str) -> _Table:
        """Every row of an item, with its difference, its tolerance and the basis of that.

        item: a table or figure of the paper, such as "Table 13".

        Returns a table for a notebook to show.
        """
        rows = _as_they_stand(self._item(item))
        table = _list(rows)
        return replace(table, frame=table.frame.assign(basis=list(rows["basis"])))

    def to_frame(self) -> pd.DataFrame:
        """All rows of the file, with our value, the difference, and `standing_now`, which these give."""
        return self._rows.assign(standing_now=_as_they_stand(self._rows)["standing"])

    def summary(self) -> _Table:
        """The counted results by item and standing, the misses by size, and how each item compares.

        A strict record raises AssertionError if a row was never compared.
        """
        rows = _as_they_stand(self._rows)
        missed = rows.loc[rows["standing"] == _UNCOMPARED, "item"].unique()
        if self._strict and len(missed):
            raise AssertionError(f"never compared: {', '.join(missed)}")
        set_aside = ~rows["aside"].isin(["", "fitted"]) & (rows["standing"] != _UNCOMPARED)
        kinds = rows["standing"].mask(set_aside, "set aside")
        listed = [name for name in MARKS if name != _UNCOMPARED or len(missed)]
        if set_aside.any():
            listed.append("set aside")
        counts = _count(rows["item"], kinds, listed).rename(columns=_WORDS)
        counted_sizes = tally.sizes(rows).where(tally.is_counted(rows), "")
        sizes = _count(rows["item"], counted_sizes, ["match", *tally.SIZES])
        lost = rows[rows["standing"] == "not computable"]
        notes = [
            f"Nothing to compare, {', '.join(g['item'].unique())}: {n}."
            for n, g in lost.groupby("note", sort=False)
        ]
        misses = sizes[list(tally.SIZES)].rename(columns={"small": "of these, small"})
        shown = pd.concat([counts.loc[:, :"differs"], misses, counts.loc[:, "not computable":]], axis=1)
        in_short = by_item = tally.in_short(rows)
        if self._packaged:
            in_short = {"Redrawn or recomputed": tally.redone(datasets.load(f"{self._paper}/contents"))}
            for words, (printed, ours, verdict) in tally.main_results(str(self._paper), rows).iterrows():
                in_short[str(words)] = f"printed {printed}; ours {ours}. {verdict}"
        lines = [f"{words}: {names}." for words, names in (in_short | by_item).items()]
        return _Table(
            shown.astype(str).replace("0", "·"),
            lines + tally.notes(rows) + notes,
            _notices(rows),
            counts.loc["All"].to_dict(),
            [f"{value:.5g}" for value in rows["ours"]],
            sizes.loc["All"].to_dict(),
            tally.verdicts(rows),
            _in_short=in_short,
        )

    def plot(self) -> Figure:
        """The parity plot: each counted result that is a single number, printed against ours."""
        figure, (left, right) = figures.panels(
            {"title": "Printed against ours"}, {"title": "The same, closer"}
        )
        rows = _as_they_stand(self._rows)
        tally.parity(left, rows)
        tally.parity(right, rows, as_share=True)
        figures.finish(figure)
        return figure


def _count(items: pd.Series, kinds: pd.Series, listed: list[str]) -> pd.DataFrame:
    counts = pd.crosstab(items, kinds).reindex(index=items.unique(), columns=listed, fill_value=0)
    counts.loc["All"] = counts.sum()
    return counts.rename_axis(index=None, columns=None)


def _standing(row: Any) -> str:
    if row.standing == "not computable":
        return "not computable"
    if np.isnan(row.ours):
        return _UNCOMPARED
    if row.aside == "fitted":  # however well: a fit is no test
        return "calibration"
    if abs(row.difference) > row.tolerance * (1 + 1e-9):
        return "differs"
    if row.standing == "calibration":
        return "calibration"
    return "inferred" if row.inferred else "reproduced"


def _as_they_stand(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with the standing that our values give; the file's moves to `recorded`."""
    return rows.assign(recorded=rows["standing"], standing=[_standing(row) for row in rows.itertuples()])


def _changes(rows: pd.DataFrame) -> list[str]:
    return [
        f"{record_file.name(row)}: was {row.recorded!r}, is {row.standing!r} "
        f"({row.printed} against {row.ours:.6g})"
        for row in rows.itertuples()
        if row.standing not in (row.recorded, _UNCOMPARED) and row.recorded in record_file.STANDINGS
    ]


def _unknown_standings(rows: pd.DataFrame) -> str:
    unknown = [
        f"{record_file.name(row)} has {row.recorded!r}, and our value makes it {row.standing!r}"
        for row in rows.itertuples()
        if row.recorded not in record_file.STANDINGS
    ]
    rule = f"A row's standing must be one of {', '.join(record_file.STANDINGS)}"
    return f"{rule}: {some(unknown, '; ', most=3)}." if unknown else ""


def _notices(rows: pd.DataFrame) -> list[str]:
    notices = list(filter(None, [_unknown_standings(rows)]))
    if changed := _changes(rows):
        listed = some(changed, "; ", most=3)
        notices.append(
            f"Changed from the record: {listed}. Expect this if you have changed an input. "
            "The marks follow your values, but the text around them describes the recorded ones."
        )
    if missing := [record_file.name(row) for row in rows[rows["standing"] == _UNCOMPARED].itertuples()]:
        notices.append(f"Never compared, as no value was given: {some(missing, '; ', most=3)}.")
    return notices


def _grid(rows: pd.DataFrame, values: Any) -> pd.DataFrame:
    by_column: dict[str, dict[str, Any]] = {}
    for row, column, value in zip(rows["row"], rows["column"], values, strict=True):
        if row in by_column.setdefault(column, {}):
            raise ValueError(f"the record has two entries for {row}, {column}")
        by_column[column][row] = value
    return pd.DataFrame(by_column, index=rows["row"].unique())


def _list(rows: pd.DataFrame) -> _Table:
    def line(r: Any) -> list[str]:
        tolerance = "–" if np.isnan(r.tolerance) else f"{r.tolerance:.3g}"
        numbers = [_like(r.printed, r.ours), _like(r.printed, r.difference, "+"), tolerance]
        return [r.printed.replace("..", " to "), *numbers, f"{MARKS[r.standing]} {_WORDS[r.standing]}"]

    names = [f"{r.row}, {r.column}" if r.column else r.row for r in rows.itertuples()]
    columns = ["printed", "ours", "difference", "tolerance", "standing"]
    frame = pd.DataFrame(map(line, rows.itertuples()), index=names, columns=columns)
    return _Table(frame, _notes(rows), _notices(rows), _rows=rows)


def _notes(rows: pd.DataFrame) -> list[str]:
    inferred = [f"Inferred: {text}." for text in rows["inferred"].unique() if text]
    unchanged = rows[rows["standing"] == rows["recorded"]]  # a note explains the recorded standing only
    noted = unchanged[unchanged["note"] != ""].drop_duplicates(["standing", "note"])
    causes = {"tested": " (tested)", "guess": " (a guess)"}
    notes = [
        f"{MARKS[r.standing]} {r.note[0].upper()}{r.note[1:]}{causes.get(r.cause, '')}."
        for r in noted.itertuples()
    ]
    aside = rows.loc[~rows["aside"].isin(["", "fitted"]), "aside"].value_counts(sort=False)
    uncounted = [
        f"Not counted: {count} that {tally.REASONS.get(str(why), why)}." for why, count in aside.items()
    ]
    return inferred + notes + uncounted
