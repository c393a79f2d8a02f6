"""Which cores and covers belong together, by their names."""

import re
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

_GAP = " ,_/#.:()-"
_NUMBERING = re.compile(rf"(?:(?<=[{_GAP}])[A-Za-z]\d*|\d+[a-z]?)\)?$")  # the 1 of North 1, or K1, or A
_OTHER = "other"


@dataclass(frozen=True, eq=False)
class Place:
    """rows: its cores, by position. covers: its readings in mm, or a distribution that is taken as known."""

    name: str
    rows: np.ndarray
    covers: Floats | Variable


def _is_a_name(text: str) -> bool:
    """Whether it says more than "K1" or "core 3" do."""
    words = re.findall(r"[^\W\d_]{3,}", text.lower())
    return any(
        not (meaning(word).has("specimen", "counter") or word in ("sample", "series", "profile"))
        for word in words
    )


def stem(name: str) -> str:
    """A name without the numbering of its core: North for "North 1", "North core A" or "North / K1"."""
    if len(parts := name.split(" / ")) > 1 and not all(map(_is_a_name, parts)):
        return " / ".join(filter(_is_a_name, parts)) or parts[0]
    short = _NUMBERING.sub("", name).rstrip(_GAP)
    before, _, last = short.rpartition(" ")
    return before.rstrip(_GAP) if len(last) > 2 and not _is_a_name(last) and before else short


def is_one_core(name: str) -> bool:
    """Whether readings under this name are of one core, such as K1, and not of a place, such as Pier 1."""
    return bool(re.search(r"\d", name)) and not _is_a_name(name.split(" / ")[-1])


def _key(name: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+|\d+", name.casefold()))


def _grouped(names: list[str], ages: Floats) -> list[str]:
    """Each reading's place. A name that many bear at one age is one; otherwise it is what names share."""
    repeats = Counter(zip(names, ages, strict=True))
    whole = {name for (name, _), count in repeats.items() if count > 1}
    stems = [name if name in whole else stem(name) for name in names]
    shared = Counter(map(_key, stems))
    spelt = {_key(each): each for each in reversed(stems)}
    return [spelt[_key(each)] if shared[_key(each)] > 1 or _is_a_name(each) else "" for each in stems]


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


def _within(name: str, place: str) -> bool:
    """Whether "North wall 2" lies in "north"."""
    return bool(place) and f"{_key(name)} ".startswith(f"{_key(place)} ")


def _pairs(names: list[str], ages: Floats, bars: list[str]) -> tuple[dict[str, Any], list[str]]:
    """By place, which cores and which covers are its own; and what has no partner."""
    cores = _grouped(names, ages)
    surveyed = _grouped(bars, np.zeros(len(bars)))
    # The survey's name for a place is that of its cores too, unless it leaves them all alone.
    finest = sorted(set(surveyed), key=len, reverse=True)
    matches = [next((place for place in finest if _within(name, place)), "") for name in names]
    if max(Counter(filter(None, matches)).values(), default=0) > 1:
        cores = [match if len(match) > len(own) else own for match, own in zip(matches, cores, strict=True)]
    of_cores, of_bars = np.array(cores, dtype=object), np.array(surveyed, dtype=object)
    everywhere = np.ones(len(bars), dtype=bool)
    own_bars = {}
    for place in sorted(set(cores)):
        is_own = [_within(bar, place) or _within(place, bar) for bar in surveyed]
        own_bars[place] = np.array(is_own, dtype=bool)
    if not any(mask.any() for mask in own_bars.values()):
        if len(set(surveyed)) < 2 or not any(map(_is_a_name, surveyed)):  # one survey serves all
            return {place: (of_cores == place, everywhere) for place in own_bars}, []
        if len(own_bars) == 1:  # and so do cores of one place
            return {place: (of_cores == cores[0], of_bars == place) for place in sorted(set(surveyed))}, []
        raise ValueError(
            f"the cores are from {some(list(own_bars))}, and the covers from {some(sorted(set(surveyed)))}. "
            "Name the places alike in both files; or, if one survey serves all, give read_cover "
            "specimen_column=[]"
        )
    unnamed = of_bars == ""
    pairs = {place: (of_cores == place, own if own.any() else unnamed) for place, own in own_bars.items()}
    used = np.any([own for _, own in pairs.values()], axis=0)
    alone = [f"the cores of {place or _OTHER}" for place, (_, own) in pairs.items() if not own.any()]
    alone += [f"the covers of {place or _OTHER}" for place in sorted(set(of_bars[~used]))]
    return {place: pair for place, pair in pairs.items() if pair[1].any()}, alone


def find(names: list[str], ages: Floats, covers: Any) -> tuple[list[Place], list[str]]:
    """The places of cores with these names and ages, and a note on what is left out."""
    readings, bars = _survey(covers)
    pairs, alone = _pairs(names, ages, bars)
    places = []
    for name, (cores, own) in pairs.items():
        shown = (name or _OTHER) if len(pairs) > 1 else name * _is_a_name(name)
        is_a_part = isinstance(readings, np.ndarray) and not own.all()
        places.append(
            Place(shown, np.flatnonzero(cores), np.asarray(readings)[own] if is_a_part else readings)
        )
    for each in {id(place.covers): place.covers for place in places}.values():
        if isinstance(each, np.ndarray) and each.size >= 5 and np.ptp(each):
            fit_cover(cover_mm=each)  # it warns of a group of thin covers
    if not alone:
        return places, []
    note = f"Left out, as the other file lacks the place: {some(alone)}."
    _doubts.warn(f"{note} If one survey serves all places, give read_cover specimen_column=[]")
    return places, [note]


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
