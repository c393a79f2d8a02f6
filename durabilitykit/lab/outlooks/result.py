"""What the ages at which corrosion starts, over possible structures and their spots, say of a life."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ... import _html
from ..._checks import Floats

FEW = 32  # the structures that a single core's row is drawn from
_FEWEST_SOUND = 25
_NEVER = 1e9  # years; infinities cannot be interpolated
_PERCENTS = (5, 50, 95)


class Lives(NamedTuple):
    """The age in years at which corrosion starts, by structure and spot; and that at the inspection."""

    years: Floats
    age: float


def _years(left: float) -> str:
    return "over 200" if left > 200 else f"{left:z.0f}".replace("-", "−")


def _percent(share: float) -> str:
    return "under 1 %" if share < 0.01 else "over 99 %" if share > 0.99 else f"{100 * share:.0f} %"


@dataclass(frozen=True, repr=False, eq=False)
class Outlook:
    """What is left of a structure's life, which ends when corrosion has started at a share of its steel.

    years_left, interval: the median and the 90 % interval of the years from the last inspection, negative if
        the life is over. probability_over: that it is. started: the share of the steel that has started.
    age_years: the age at that inspection. places: an outlook for each named place.
    """

    years_left: float
    interval: tuple[float, float]
    probability_over: float
    started: float
    age_years: float
    places: dict[str, Outlook] = field(default_factory=dict)
    _share: float = 0.1
    _band: Floats = field(kw_only=True)  # the ages at evenly spaced shares
    _remedy: str = ""
    _cores: list[tuple[str, str, Outlook]] = field(default_factory=list)  # with its name and its place's
    _cautions: list[str] = field(default_factory=list)
    _notes: list[str] = field(default_factory=list)

    def _in_short(self) -> str:
        low, high = map(_years, self.interval)
        left = f"{_years(self.years_left)} years left"
        if abs(self.years_left) < 1.5:
            left = "the life ends about now"
        elif self.years_left < 0:
            left = f"the life ended {-self.years_left:.0f} years ago"
        return left if low == high else f"{left} (90 % interval: {low} to {high} years left)"

    def _lines(self) -> list[str]:
        lines = [
            f"At the age of {self.age_years:.3g}: {self._in_short()}.",
            f"The probability that the life is over is {_percent(self.probability_over)}, "
            f"and {_percent(self.started)} of the steel has started to corrode.",
        ]
        if len(self.places) > 1:
            name, place = min(self.places.items(), key=lambda item: item[1].years_left)
            lines.append(f"The worst of {len(self.places)} places is {name}: {place._in_short()}.")
        if len(self._cores) > 1:
            name, _, core = min(self._cores, key=lambda each: each[2].years_left)
            is_worse = core.years_left < self.years_left
            how = (
                f"If its whole place were like it: {core._in_short()}"
                if is_worse
                else "Uncored spots may be worse"
            )
            lines.append(f"The worst core is “{name}”. {how}.")
        if self._remedy and self.interval[0] <= 200:
            lines.append(f"What would narrow the interval most: {self._remedy}.")
        return lines

    def __repr__(self) -> str:
        return "\n".join(self._lines() + self._cautions + self._notes)

    def _repr_html_(self) -> str:
        first, *others = map(_html.text, self._lines())
        lines = "".join(f"<div {_html.PLAIN}>{line}</div>" for line in [f"<b>{first}</b>", *others])
        return "".join([lines, *map(_html.notice, self._cautions), *map(_html.note, self._notes)])

    def to_frame(self) -> pd.DataFrame:
        """A row for the whole, each place and each core; a core's is for a place that is all like it."""
        parts = [("all", "whole", "", self)]
        parts += [(name, "place", name, place) for name, place in self.places.items()]
        parts += [(name, "core", place, core) for name, place, core in self._cores]
        rows = [
            (name, kind, place, o.age_years, o.years_left, *o.interval, o.probability_over, o.started)
            for name, kind, place, o in parts
        ]
        numbers = ["age_years", "years_left", "low", "high", "probability_over", "started"]
        table = pd.DataFrame(rows, columns=["name", "kind", "place", *numbers]).set_index("name")
        return table.assign(
            basis=[" ".join([self._lines()[0], *self._cautions, *self._notes]), *[""] * (len(rows) - 1)]
        )


def _finite_or_never(ages: Floats) -> Floats:
    return np.where(ages > _NEVER / 1000, np.inf, ages)


def _remedy(ends: Floats, sources: dict[str, list[Floats]], kept: np.ndarray) -> str:
    """The measurement whose unknowns explain most of the order of the lives."""
    if not sources or ends.min() == ends.max():
        return ""
    ranks = pd.Series(ends).rank()
    explained = {
        remedy: sum(np.corrcoef(ranks, each[kept, 0])[0, 1] ** 2 for each in scores)
        for remedy, scores in sources.items()
    }
    return max(explained, key=explained.__getitem__)


def _of(lives: Lives, share: float, sound_at: float, sources: dict[str, list[Floats]]) -> Outlook:
    years, now = np.sort(np.minimum(lives.years, _NEVER)), max(lives.age, sound_at)
    rank, between = divmod(share * years.shape[1] - 0.5, 1)
    ends = (1 - between) * years[:, int(rank)] + between * years[:, int(rank) + 1]
    kept = ends >= sound_at
    if kept.sum() < _FEWEST_SOUND:
        raise ValueError(
            f"sound_at_years = {sound_at:g} contradicts the cores: hardly a structure that fits them lasts "
            "so long. Rust shows only years after it starts; leave it out, or check the critical content"
        )
    years, ends = years[kept], ends[kept]
    low, median, high = map(float, _finite_or_never(np.percentile(ends, _PERCENTS)) - now)
    return Outlook(
        years_left=median,
        interval=(low, high),
        probability_over=float(np.mean(ends <= now)),
        started=float(np.median(np.mean(years <= now, axis=1))),
        age_years=float(now),
        _share=share,
        _band=np.percentile(years, _PERCENTS, axis=0),
        _remedy=_remedy(ends, sources, kept),
    )


def summed_up(
    places: dict[str, Lives],
    cores: list[tuple[str, str, Lives]],
    share: float,
    sources: dict[str, list[Floats]],
    notes: list[str],
    cautions: list[str],
    sound_at: float = 0,
) -> Outlook:
    """The whole: equal parts of all places. `cores`: with their names and places."""
    ages = [lives.age for lives in places.values()]
    notes = [f"The life ends when corrosion has started at {100 * share:.3g} % of the steel.", *notes]
    rows = [
        (name, place, _of(Lives(lives.years, max(lives.age, sound_at)), share, 0, {}))
        for name, place, lives in cores
    ]
    parts = {}
    for name in filter(None, places):
        own = [row for row in rows if row[1] == name]
        parts[name] = replace(
            _of(places[name], share, sound_at, sources), _cores=own, _cautions=cautions, _notes=notes
        )
    if len(places) > 1:
        notes = [*notes, "Each place counts as an equal part of the steel."]
    if min(ages) < 0.9 * max(ages):
        notes = [*notes, f"Each place is judged at its own age, and the whole as if all were {max(ages):g}."]
    whole = Lives(np.hstack([lives.years for lives in places.values()]), max(ages))
    outlook = _of(whole, share, sound_at, sources)
    return replace(outlook, places=parts, _cores=rows, _cautions=cautions, _notes=notes)
