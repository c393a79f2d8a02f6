"""Readers for chloride profiles, carbonation depths and cover surveys (docs/files.md)."""

import math
import re
import warnings
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, TypedDict, Unpack

import pandas as pd

from .. import _checks as check
from . import cells as numbers
from .layout import Column, Role, Table, cell_at, find_table, is_numeric, text_of
from .sources import Cell
from .units import MILLIMETRES, YEARS, chloride_unit, factors_in

_LETTER = r"[\s_]*(?:$|[(\[,/_])"  # after a symbol such as x or t: nothing but its unit
_DEPTH = "depth|tiefe|profund|profond"
_LABEL = r"({})[\s_]*(id|no\.?|nr\.?|name|number|label|#)?$"
_SPECIMEN = tuple(
    "^" + _LABEL.format(words) for words in ("specimen|core|mix|element", "sample|profile|location|id")
)
_SUMMARY = re.compile(r"(mean|average|avg|median|std|st(d?\W*|andard )dev\w*|total|sum|(min|max)(imum)?)\W*")


class Options(TypedDict, total=False):
    """What every reader also takes."""

    sheet: str  # the sheet's name, where several hold readings
    encoding: str  # of a text file, such as "cp1250"
    decimal: str  # "." or ",", where the file leaves it open
    missing: Collection[str]  # texts that stand for no reading, such as ["n.d."]
    skip_rows: Collection[int]  # row numbers, as an editor or a spreadsheet shows them
    specimen_column: Column


@dataclass(frozen=True)
class _Reader:
    """Turns the cells of one table into numbers, or says which cell stands in the way."""

    table: Table
    decimal: str | None
    seen_marks: set[str]

    def refuse(self, row: int, index: int, cell: Cell, why: str) -> ValueError:
        column = self.table.header[index] or f"number {index + 1}"
        return ValueError(f"{self.table.place}, row {row}, column {column!r}: {text_of(cell)[:60]!r} {why}")

    def factor(self, role: Role, index: int) -> float | None:
        """From the header's unit, or the caller's, to mm or years; None if neither gives one."""
        if role.units is None:
            return 1.0
        header = self.table.header[index]
        found = factors_in(header, role.units)
        if role.unit is None:
            return found.pop() if len(found) == 1 else None
        given = role.units[check.choice(f"{role.name}_unit", role.unit, role.units)]
        if found and given not in found:
            raise ValueError(
                f"{self.table.place}: {role.name}_unit={role.unit!r} contradicts column {header!r}"
            )
        return given

    def value(
        self, role: Role, row: int, index: int, cell: Cell, factor: float | None, slices: bool
    ) -> float:
        skip = f"correct it, or leave it out with skip_rows=[{row}]"
        if isinstance(cell, str):
            first, last, unit = numbers.parts(cell) or ("", None, None)
            if not first or (last and not slices) or (unit and unit not in (role.units or {"%": 1})):
                dated = " (a spreadsheet may have made a date of a slice)" * bool(
                    re.search(r"00:00$|\d-[A-Z]", cell)
                )
                raise self.refuse(
                    row, index, cell, f"is not a number{dated}; {skip} or missing=[{cell[:60]!r}]"
                )
            try:
                ends = [
                    numbers.number(text, self.decimal, self.seen_marks) for text in (first, last or first)
                ]
            except ValueError as error:
                raise self.refuse(row, index, cell, str(error)) from None
            if role.units and unit:
                factor = role.units[unit]
        else:
            ends = [cell, cell]
        if factor is None:
            usual = "mm" if role.units is MILLIMETRES else "days"
            advice = f'add one to the header, as in "({usual})", or pass {role.name}_unit="{usual}"'
            raise self.refuse(row, index, cell, f"has no clear unit; {advice}")
        if not 0 <= ends[0] <= ends[1] < math.inf:
            raise self.refuse(
                row, index, cell, f"is negative, infinite or a slice that runs backwards; {skip}"
            )
        return (ends[0] + ends[1]) / 2 * factor


def _columns(table: Table, role: Role, most: float) -> list[int]:
    """The role's columns. Several are taken only when the caller lists them."""
    hits = role.matches(table.header)
    if len(hits) > (min(len(role.column), most) if isinstance(role.column, list | tuple) else 1):
        names = ", ".join(f"{table.header[i]!r} (column {i + 1})" for i in hits)
        advice = {1: "", 2: ", or list the two ends of a slice", math.inf: ", or list them all as replicates"}
        raise ValueError(
            f"{table.place}: {names} could each be the {role.name}; "
            f"choose one with {role.name}_column={advice[most]}"
        )
    return hits


def _data_rows(
    table: Table, used: list[int], labels: list[int], skip_rows: Collection[int]
) -> Iterator[tuple[int, list[Cell], str]]:
    """(number, cells, specimen) of the rows that hold readings; those that only look so are refused."""
    names = dict.fromkeys(labels, "")
    for row, cells in table.rows:
        values = [cell_at(cells, i) for i in used]
        if text_of(cells[0]).startswith("#") and not any(map(is_numeric, values)):
            continue
        # A blank name means "as above", even where the row above is left out.
        names = {i: text_of(cell_at(cells, i)) or above for i, above in names.items()}
        if row in skip_rows or all(value == "" for value in values):
            continue
        where = f"{table.place}, row {row}: {' | '.join(map(text_of, cells))[:200]!r}"
        if _SUMMARY.fullmatch(next(text_of(cell) for cell in cells if cell != "").lower()):
            raise ValueError(
                f"{where} looks like a summary, not a reading; leave it out with skip_rows=[{row}]"
            )
        extra = table.separator in (",", " ") and any(map(is_numeric, cells[len(table.header) :]))
        if extra or (table.separator == " " and len(cells) < len(table.header)):
            raise ValueError(
                f"{where} does not fit the header's {len(table.header)} columns. Save the file with "
                f"semicolons or tabs between the columns, or leave the row out with skip_rows=[{row}]"
            )
        yield row, cells, " / ".join(names.values())


def _read(path: Any, roles: dict[str, Role], options: Options, age: Role | None = None) -> pd.DataFrame:
    """A frame with a column for each role. The last role is the reading; the others say where or when."""
    if unknown := set(options) - set(Options.__annotations__):
        raise TypeError(f"unexpected argument {unknown.pop()!r}")
    if options.get("decimal") not in (None, ".", ","):
        raise ValueError(f'decimal = {options["decimal"]!r} must be "." or ","')
    table = find_table(path, list(roles.values()), options.get("sheet"), options.get("encoding"))
    *keys, reading = roles
    label = Role("specimen", _SPECIMEN, column=options.get("specimen_column"))
    for optional in (label, age):
        if optional and optional.column and not optional.matches(table.header):
            raise ValueError(
                f"{table.place}: {optional.name}_column={optional.column!r} is not in {table.header}"
            )
    if age and (
        age.column or age.unit or any(factors_in(table.header[i], YEARS) for i in age.matches(table.header))
    ):
        roles, keys = roles | {"age_years": age}, [*keys, "age_years"]
    sliced = "depth_mm" if "depth_mm" in keys else None
    most = {name: 1.0 + (name == sliced) for name in keys} | {reading: math.inf}
    columns = {name: _columns(table, role, most[name]) for name, role in roles.items()}
    used = [i for found in columns.values() for i in found]
    if len(set(used)) < len(used) or not all(columns.values()):
        settle = " and ".join(f"{role.name}_column=" for role in roles.values())
        raise ValueError(
            f"{table.place}: cannot tell the columns of {table.header} apart; name them with {settle}"
        )
    labels = [i for i in label.matches(table.header) if i not in used]
    rows = list(_data_rows(table, used, labels, options.get("skip_rows", ())))
    marks = numbers.decimal_marks(cell_at(cells, i) for _, cells, _ in rows for i in used)
    reader = _Reader(table, options.get("decimal"), marks or (set() if table.separator == ";" else {"."}))
    factors = {i: reader.factor(roles[name], i) for name, found in columns.items() for i in found}
    missing = options.get("missing", ())
    missing = {missing} if isinstance(missing, str) else set(missing)

    records, blanks = [], []
    for row, cells, specimen in rows:
        if any(text_of(cell_at(cells, i)) in missing for name in keys for i in columns[name]):
            continue
        record: dict[str, Any] = {"specimen": specimen}
        for name in keys:
            ends = [
                reader.value(roles[name], row, i, cell_at(cells, i), factors[i], name == sliced)
                for i in columns[name]
            ]
            record[name] = sum(ends) / len(ends)
        for i in columns[reading]:
            if (cell := cell_at(cells, i)) == "" and "" not in missing:
                blanks.append(row)
            elif text_of(cell) not in missing:
                records.append(
                    record | {reading: reader.value(roles[reading], row, i, cell, factors[i], False)}
                )
    if not records:
        raise ValueError(f"{table.place} has no readings under the header {table.header}")
    frame = pd.DataFrame(records)[[*roles, *(["specimen"] if labels else [])]]
    frame.attrs["source"] = table.place
    if blanks:
        warnings.warn(
            f'{table.place}: no reading in rows {blanks[:20]}; missing=[""] accepts that', stacklevel=3
        )
    if labels and table.guessed_encoding and not "".join(frame["specimen"]).isascii():
        warnings.warn(
            f"{table.place}: names were read as {table.guessed_encoding}; encoding= settles it", stacklevel=3
        )
    if reading == "chloride":
        units = {chloride_unit(table.header[i]) for i in columns[reading]}
        if len(units) > 1:
            raise ValueError(f"{table.place}: the columns listed in chloride_column= are in different units")
        frame.attrs["chloride_unit"] = units.pop()
    return frame


def read_chloride_profile(
    path: Any,
    *,
    depth_column: Column = None,
    depth_unit: str | None = None,
    chloride_column: Column = None,
    age_column: Column = None,
    age_unit: str | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Chloride profiles: `depth_mm` and `chloride`, with `age_years` and `specimen` if the file has them.

    path: a CSV, TSV, TXT or XLSX file of at most 10 MB, as a path, an open file or an upload widget.
    depth_column and its like: a header's text or a column's number (from 1), where the file leaves it
        open. A list gives replicate readings or, for depth, the two ends of each slice.
    options: sheet, encoding, decimal, missing, skip_rows, specimen_column.

    A slice such as "0-5" is taken at its middle. Chloride is left in the file's unit, which
    `.attrs["chloride_unit"]` holds if the header states it; see `percent_of_cement`.
    """
    depth = (_DEPTH, f"^x{_LETTER}|slice|layer|distance|interval")
    content = ("chlorid|chlorur|clorur|cloret|cl(?![a-z])", f"^c{_LETTER}|concentration|content")
    roles = {
        "depth_mm": Role("depth", depth, MILLIMETRES, depth_column, depth_unit),
        "chloride": Role("chloride", content, None, chloride_column),
    }
    return _read(
        path, roles, options, Role("age", ("age(?![a-z])", "time|exposure"), YEARS, age_column, age_unit)
    )


def read_carbonation(
    path: Any,
    *,
    time_column: Column = None,
    time_unit: str | None = None,
    depth_column: Column = None,
    depth_unit: str | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Carbonation readings: `time_years` of exposure and `depth_mm`, with `specimen` if the file has it.

    Arguments as in `read_chloride_profile`.
    """
    span = "(day|week|month|year)s?(?![a-z])"
    time = (f"time|age(?![a-z])|duration|zeit|temp[os](?![a-z])|{span}|^t{_LETTER}", "exposure|period")
    depth = (_DEPTH, f"carbonat|front|^[xd]_?[ck]?{_LETTER}|reading")
    roles = {
        "time_years": Role("time", time, YEARS, time_column, time_unit),
        "depth_mm": Role("depth", depth, MILLIMETRES, depth_column, depth_unit),
    }
    return _read(path, roles, options)


def read_cover(
    path: Any, *, cover_column: Column = None, cover_unit: str | None = None, **options: Unpack[Options]
) -> pd.DataFrame:
    """A cover survey: `cover_mm`, with `specimen` if the file has it.

    Arguments as in `read_chloride_profile`.
    """
    cover = ("cover|deckung|betondeckung|recubr|recobr|enrobage", f"{_DEPTH}|reading")
    return _read(path, {"cover_mm": Role("cover", cover, MILLIMETRES, cover_column, cover_unit)}, options)
