"""From a file that a person laid out to a tidy frame. Private, and ignorant of what is measured.

The caller declares its quantities (request.py). vocabulary.py reads the words in vocabulary.csv.

1. files/     bytes become a grid of cells.
2. tables/    the grid becomes tables with joined headings.
3. roles/     each column and row gets a role: words propose, and numbers decide (arithmetic.py).
4. tidy.py    the roles become a frame: values.py turns cells into numbers, specimens.py names the series,
              and entries.py enters it all in the account.
5. audit.py   whatever the frame leaves unaccounted for becomes a doubt.

opening.py tries steps 1 to 3 on the top of each sheet, or with each separator, to find the readings.
account.py is what a user sees of all this, as the frame's `.account`.
The reader learns no more layouts: a new kind of file gets a doubt whose advice works, not a rule.
"""

from typing import Any

import pandas as pd

from .. import _doubts
from . import audit, opening, tidy
from .request import Options, Preference, Quantity, Request
from .roles import ranges, surveys

__all__ = ["Options", "Preference", "Quantity", "Request", "read"]


def read(source: Any, request: Request) -> pd.DataFrame:
    """The readings, with their `.account`. Each doubt is a warning to whoever called the caller."""
    account, guessed = opening.open_grid(source, request)
    grid = account._grid
    if not grid.codes.size:
        raise ValueError(f"{account.source} is empty")
    if request.option("cells") is None:
        survey = surveys.survey_of(grid, request)
    else:
        survey = surveys.with_units_in_cells(ranges.survey_of, grid, request)
    if survey.refusal:
        raise survey.refusal
    if not survey.plans:
        raise surveys.not_found(grid.place, survey.others, request)
    frame = tidy.frame_of(survey.plans, account)
    audit.check(survey, account)
    if guessed and "specimen" in frame and not "".join(frame["specimen"].unique()).isascii():
        account._doubt(f"names were read as {guessed}; encoding= settles it")
    for doubt in account.doubts:
        _doubts.warn(doubt)
    # Not in attrs: it describes this frame alone, and pandas drops all attrs when it joins unlike ones.
    object.__setattr__(frame, "account", account)
    return frame
