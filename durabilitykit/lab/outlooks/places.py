"""Which cores and covers belong together, by their names."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ... import _checks as check
from ... import _doubts
from ..._checks import Floats, some
from ...reliability.scipy_laws import as_variable
from ...reliability.variables import Variable
from ...sheets.vocabulary import meaning
from ..fits.cover import fit_cover
from .draws import THICKEST_COVER_MM
from .names import Labels, columns_of_places, grouped, is_a_name, within

_OTHER = "other"


@dataclass(frozen=True, eq=False)
class Place:
    """rows: its cores, by position. covers: its readings in mm, or a distribution that is taken as known.

    others: the cores of each place that does not share these.
    """

    name: str
    rows: np.ndarray
    covers: Floats | Variable
    others: list[np.ndarray]


def _survey(covers: Any) -> tuple[Floats | Variable, list[str]]:
    """(the covers, the name of each reading if they have any)."""
    if (variable := as_variable(covers)) is not None:
        return variable, []
    names = []
    if isinstance(covers, pd.DataFrame):
        if "cover_mm" not in covers:
            raise ValueError(f"the covers have no column cover_mm, but {some(list(covers))}; use read_cover")
        names = list(covers["specimen"].fillna("").astype(str)) if "specimen" in covers else []
        covers = covers["cover_mm"]
    readings = check.within("covers", check.cover(covers, "covers"), 0, THICKEST_COVER_MM, "mm", above=True)
    if not readings.size:
        raise ValueError("there are no covers")
    return (readings.ravel(), names) if readings.ndim else (readings, [])


def labels_of(table: Any) -> Labels:
    """A reader's frame knows the columns that it did not take for names."""
    labels = getattr(getattr(table, "account", None), "_labels", {})
    return {heading: list(texts) for heading, texts in labels.items() if len(texts) == len(table)}


def refuse_another_kind(table: Any, wanted: str, *others: str) -> None:
    """The readers take any depth for theirs, also that of a slice for a cover."""
    if account := getattr(table, "account", None):
        headings = list(map(meaning, account.columns))
        for other in others:
            if any(said.has(other) for said in headings) and not any(said.has(wanted) for said in headings):
                raise ValueError(
                    f"{account.source} has a heading of {other}, and none of {wanted}; is it the right file?"
                )


def _likeliest_names(bars: list[str], covers: Any, cores: list[str]) -> list[str]:
    """Of the survey's names and its other columns, those that name most of the cores' places."""

    def matches(texts: list[str]) -> int:
        own = set(grouped(texts, np.zeros(len(texts))))
        shared = [
            place for place in set(cores) if any(within(place, each) or within(each, place) for each in own)
        ]
        return len(shared) if len(own) > 1 else 0

    return max([bars, *columns_of_places(labels_of(covers)).values()], key=matches)


def _unlike(cores: list[str], surveyed: list[str]) -> ValueError:
    return ValueError(
        f"the cores are from {some(sorted(set(cores)))}, and the covers from {some(sorted(set(surveyed)))}. "
        "Name the places alike in both files; or, if one survey serves all, "
        "give read_cover specimen_column=[]"
    )


def _if_places(groups: list[str]) -> list[str]:
    """The letter that all of C1, C2 and C3 share is no place, nor the initial of one."""
    return [""] * len(groups) if len(set(groups)) == 1 and not is_a_name(groups[0]) else groups


def _pairs(names: list[str], ages: Floats, bars: list[str]) -> tuple[dict[str, Any], list[str]]:
    """By place, which cores and which covers are its own; and what has no partner."""
    cores, surveyed = _if_places(grouped(names, ages)), _if_places(grouped(bars, np.zeros(len(bars))))
    # The survey's name for a place is that of its cores too, unless it leaves them all alone.
    finest = sorted(set(surveyed), key=len, reverse=True)
    matches = [next((place for place in finest if within(name, place)), "") for name in names]
    if max(Counter(filter(None, matches)).values(), default=0) > 1:
        cores = [match if len(match) > len(own) else own for match, own in zip(matches, cores, strict=True)]
    of_cores, of_bars = np.array(cores, dtype=object), np.array(surveyed, dtype=object)
    everywhere = np.ones(len(bars), dtype=bool)
    own_bars = {}
    for place in sorted(set(cores)):
        is_own = [within(bar, place) or within(place, bar) for bar in surveyed]
        own_bars[place] = np.array(is_own, dtype=bool)
    if not np.any(list(own_bars.values())):
        if len(set(surveyed)) < 2 or not any(map(is_a_name, surveyed)):  # one survey serves all
            if len(own_bars) == len(cores) > 1:  # a name that only one core bears is no place
                return {"": (np.full(len(cores), True), everywhere)}, []
            return {place: (of_cores == place, everywhere) for place in own_bars}, []
        if len(own_bars) == 1:  # and so do cores of one place
            return {place: (of_cores == cores[0], of_bars == place) for place in sorted(set(surveyed))}, []
        raise _unlike(cores, surveyed)
    unnamed = of_bars == ""
    pairs = {place: (of_cores == place, own if own.any() else unnamed) for place, own in own_bars.items()}
    used = np.any([own for _, own in pairs.values()], axis=0)
    alone = [f"the cores of {place or _OTHER}" for place, (_, own) in pairs.items() if not own.any()]
    if alone and not used.all():
        raise _unlike(cores, surveyed)
    alone += [f"the covers of {place or _OTHER}" for place in sorted(set(of_bars[~used]))]
    return {place: pair for place, pair in pairs.items() if pair[1].any()}, alone


def find(names: list[str], ages: Floats, covers: Any) -> tuple[list[Place], list[str]]:
    """The places of cores with these names and ages, and what the answer must say of them."""
    refuse_another_kind(covers, "cover", "chloride", "carbonation")
    readings, bars = _survey(covers)
    pairs, alone = _pairs(names, ages, _likeliest_names(bars, covers, grouped(names, ages)))
    places = []
    for name, (cores, own) in pairs.items():
        shown = (name or _OTHER) if len(pairs) > 1 else name * is_a_name(name)
        own_covers = readings if own.all() else np.asarray(readings)[own]
        others = [theirs for theirs, _ in pairs.values() if not any(theirs & cores)]
        places.append(Place(shown, np.flatnonzero(cores), own_covers, others))
    surveys = {id(place.covers): place.covers for place in places}
    for each in surveys.values():
        if isinstance(each, np.ndarray) and np.median(each) < 10:
            _doubts.warn(
                f"half of the covers are {np.median(each):g} mm or less; check that they are not in cm"
            )
        if isinstance(each, np.ndarray) and each.size >= 5 and np.ptp(each):
            fit_cover(cover_mm=each)  # it warns of a group of thin covers
    cautions = []
    if alone:
        cautions.append(
            f"The other file lacks their place, so {some(alone)} are left out. If one survey serves all "
            "places, give read_cover specimen_column=[]."
        )
        _doubts.warn(cautions[0])
    if len(places) > 1 and len(surveys) == 1:
        cautions.append("The same covers serve all places.")
    if len(places) > 1 and np.median([len(place.rows) for place in places]) < 3:
        cautions.append("Places with one or two cores are vague, which shortens the whole.")
    return places, cautions


def source(table: Any, otherwise: str) -> str:
    """The file behind a reader's frame or a table of fits."""
    if account := getattr(table, "account", None):
        return str(account.source)
    return getattr(table, "attrs", {}).get("source") or otherwise


def covers_in_words(covers: Any) -> str:
    readings, _ = _survey(covers)
    if isinstance(readings, Variable):
        return f"a cover that is known to be {in_words(readings)} mm"
    if not readings.ndim:
        return f"a cover of {readings:g} mm at every bar"
    return f"{readings.size} covers from {source(covers, 'the numbers given')}"


def in_words(value: Variable | float) -> str:
    if isinstance(value, Variable):
        return f"{value.mean:.3g} ± {value._quantiles().std():.2g}"
    return f"{value:g}"
