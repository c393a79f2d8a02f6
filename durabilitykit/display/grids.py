"""A user's own file, with each cell tinted by what the reader took it for."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import _html
from ..sheets.account import Account, Role
from ..sheets.files.cells import NUMBER
from ..sheets.files.grids import Grid, letters

# Each role differs in more than its hue, for readers who cannot tell hues apart.
LOOKS = {
    Role.HEADING: ("heading", "background-color:rgba(128,128,128,0.22);font-weight:bold"),
    Role.READING: ("reading", "background-color:rgba(0,158,115,0.30);font-weight:bold"),
    Role.WHERE_OR_WHEN: ("depth or time", "background-color:rgba(86,180,233,0.30)"),
    Role.SPECIMEN: ("specimen", "background-color:rgba(204,121,167,0.28);font-style:italic"),
    Role.LEFT_OUT: ("left out", "color:gray;text-decoration:line-through"),
    Role.DOUBT: ("doubt", "background-color:rgba(230,159,0,0.45);text-decoration:underline"),
    Role.UNUSED: ("not used", "color:gray"),
}
_CELL = "border:1px solid rgba(128,128,128,0.3);padding:2px 8px;white-space:nowrap"
_MOST_COLUMNS = 30


def _rows_to_show(grid: Grid, most: int) -> np.ndarray:
    """The first and the last few, and those where the roles change, with their neighbours."""
    count = len(grid.roles)
    changes = np.flatnonzero((grid.roles[1:] != grid.roles[:-1]).any(axis=1))
    doubts = np.flatnonzero((grid.roles == Role.DOUBT).any(axis=1))[:10]
    wanted = [*doubts, *range(min(most // 2, count)), *range(max(count - 2, 0), count)]
    wanted += [row for change in changes[:most] for row in (change, change + 1)]
    return np.arange(count) if count <= most else np.unique(list(dict.fromkeys(wanted))[:most])


def _row(grid: Grid, row: int, columns: np.ndarray) -> str:
    cells = [f'<th style="{_CELL};color:gray">{grid.row_numbers[row]}</th>']
    for column in columns:
        text, side = grid.text(row, column), "right" if grid.kinds[row, column] == NUMBER else "left"
        name, look = LOOKS[Role(grid.roles[row, column]) if text else Role.UNUSED]
        shown = _html.text(text if len(text) < 40 else text[:38] + "…")
        cells.append(f'<td title="{name}" style="{_CELL};text-align:{side};{look}">{shown}</td>')
    return f'<tr style="background:none">{"".join(cells)}</tr>'


@dataclass(frozen=True, repr=False)
class _AsRead:
    account: Account
    grid: Grid
    most_rows: int

    def __repr__(self) -> str:
        return repr(self.account)

    def _repr_html_(self) -> str:
        grid, account = self.grid, self.account
        used = grid.roles.max(axis=0) > Role.HEADING
        columns = np.sort(np.argsort(~used, kind="stable")[:_MOST_COLUMNS])
        heads = "".join(
            f'<th style="{_CELL};text-align:center;color:gray">{letters(c + 1)}</th>' for c in columns
        )
        lines, last = [f"<tr><th></th>{heads}</tr>"], -1
        for row in _rows_to_show(grid, self.most_rows):
            if row > last + 1:
                more = f"… {row - last - 1:,} more"
                style = "text-align:left;color:gray"
                lines.append(f'<tr><td colspan="{len(columns) + 1}" style="{style}">{more}</td></tr>')
            lines.append(_row(grid, row, columns))
            last = row
        key = " ".join(f'<span style="padding:1px 6px;{look}">{name}</span>' for name, look in LOOKS.values())
        notes = account._notes()
        if len(columns) < len(used):
            notes.append(f"{len(columns)} of {len(used)} columns are shown.")
        return (
            f"<div {_html.PLAIN}><b>{_html.text(account._origin())}</b></div>"
            + "".join(map(_html.notice, account.doubts))
            + f'<table {_html.PLAIN} style="border-collapse:collapse;margin:4px 0">{"".join(lines)}</table>'
            + f'<div style="font-size:90%">{key}</div>'
            + "".join(map(_html.note, notes))
        )


def as_read(readings: pd.DataFrame, *, rows: int = 20) -> _AsRead:
    """The file behind a reader's frame, with each cell tinted by its role, so that a misreading is seen.

    readings: the frame just as a reader of `lab` returned it.
    rows: how many to show at most. Those where the roles change, and any in doubt, come first.

    Returns a table that a notebook shows as a cell's last value.
    """
    account = getattr(readings, "account", None)
    if not isinstance(account, Account):
        raise ValueError(
            "as_read needs the frame just as a reader of `lab` returned it, not a copy or a part"
        )
    return _AsRead(account, account._grid, rows)
