"""Cover to reinforcement by exposure resistance class.

These are the values of the draft FprEN 1992-1-1:2023 as Andrade and Izquierdo (2023) print them,
under that paper's table numbers. They are no substitute for the standard and its national annex.
Class names may be typed in any case, with or without spaces, and with a decimal comma.
"""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from . import _checks as check
from . import datasets

__all__ = [
    "carbonation_class",
    "chloride_class",
    "designation",
    "governing_cover",
    "minimum_cover",
    "minimum_cover_2004",
    "nominal_cover",
    "stainless_cover",
    "table",
    "weakest_class",
]


class Governing(NamedTuple):
    cover_mm: int
    exposure: str


@cache
def _table(number: int) -> pd.DataFrame:
    return datasets.load(f"andrade2023/table{number}")


def table(number: int) -> pd.DataFrame:
    """One of the paper's tables; a dash is NaN.

    number: 1, exposure classes; 2, covers of 2004, mm; 3 and 4, covers for carbonation and chlorides, mm; 5,
        covers for stainless steel, mm; 7, test limits, mm/√year; 8, test limits, 1e-12 m²/s.

    Returns a copy of the table.
    """
    if number not in (1, 2, 3, 4, 5, 7, 8):
        raise ValueError(f"number = {number!r} is not one of the tables 1, 2, 3, 4, 5, 7 and 8")
    return _table(int(number)).copy()


def _class(resistance_class: str) -> str:
    return check.choice("resistance_class", resistance_class, [*_table(3).index, *_table(4).index])


def designation(resistance_class: str) -> float:
    """The number in a class name: 1.5 for "XRDS 1,5".

    resistance_class: such as "XRC4" or "XRDS1.5".

    Returns a rate in mm/√year for XRC, and a diffusivity in 1e-13 m²/s for XRDS.
    """
    return float(_class(resistance_class).removeprefix("XRC").removeprefix("XRDS"))


def _exposure(exposure: str) -> str:
    return check.choice("exposure", exposure, _table(1).index)


def _covers(exposure: str, life_years: int) -> pd.Series:
    """One column of Table 3 or 4."""
    if check.number("life_years", life_years) not in (50, 100):
        raise ValueError(
            f"life_years = {life_years} is not tabulated: choose 50 or 100 "
            "(for 30 years or less, use 50 with short_life_mm in nominal_cover)"
        )
    if (exposure := _exposure(exposure)) == "X0":
        raise ValueError("exposure = 'X0' carries no risk of corrosion, so no durability cover is tabulated")
    return _table(3 if exposure.startswith("XC") else 4)[f"{exposure} {int(life_years)}"]


def _matching(resistance_class: str, exposure: str, covers: pd.Series) -> str:
    if (name := _class(resistance_class)) not in covers:
        attack, family = ("chloride", "XRDS") if name.startswith("XRC") else ("carbonation", "XRC")
        raise ValueError(
            f"resistance_class = {name!r} says nothing of {_exposure(exposure)}, "
            f"a {attack} exposure, which needs an {family} class"
        )
    return name


def minimum_cover(*, resistance_class: str, exposure: str, life_years: int) -> int:
    """c_min,dur in mm for carbon steel (Tables 3 and 4), for a life of 50 or 100 years.

    resistance_class: such as "XRC4" or "XRDS1.5".
    exposure: an exposure class, such as "XC4" or "XS3".
    life_years: 50 or 100 years.

    Returns the cover in whole mm.
    """
    covers = _covers(exposure, life_years)
    name = _matching(resistance_class, exposure, covers)
    if np.isnan(covers[name]):
        raise ValueError(
            f"Table 4 has a dash for {name} in {_exposure(exposure)} at {life_years} years: no cover is "
            f"given for so weak a concrete; the weakest class with one is {covers.last_valid_index()}"
        )
    return int(covers[name])


def minimum_cover_2004(*, structural_class: str = "S4", exposure: str) -> int:
    """c_min,dur in mm under EN 1992-1-1:2004 (Table 2); S4 is its recommended class.

    structural_class: "S1" to "S6".
    exposure: an exposure class, such as "XC4" or "XS3".

    Returns the cover in whole mm.
    """
    row = check.choice("structural_class", structural_class, _table(2).index)
    return int(_table(2).loc[row, _exposure(exposure)])


def stainless_cover(
    *, resistance_class: str, exposure: str, steel_class: str, life_years: int, combined: bool = False
) -> int:
    """c_min,dur in mm for stainless steel of class "SSRC1" to "SSRC4" (Table 5).

    resistance_class: such as "XRC4" or "XRDS1.5".
    exposure: an exposure class, such as "XC4" or "XS3".
    steel_class: "SSRC1" to "SSRC4".
    life_years: 50 or 100 years; 100 adds 10 mm (Note 2).
    combined: carbonation and chlorides together, which add 20 mm (Note 3).

    Returns the cover in whole mm.
    """
    name = _matching(resistance_class, exposure, _covers(exposure, life_years))
    steel = check.choice("steel_class", steel_class, _table(5).columns[1:])
    rows = _table(5)[[_exposure(exposure) in group.split() for group in _table(5).index]]
    covers = rows.loc[rows["up_to_class"].map(designation) >= designation(name), steel]
    return int(covers.iloc[0]) + (10 if life_years == 100 else 0) + (20 if combined else 0)


def nominal_cover(
    *,
    durability_mm: float,
    bond_mm: float = 0,
    short_life_mm: float = 0,
    compaction_mm: float = 0,
    protection_mm: float = 0,
    prestress_mm: float = 0,
    abrasion_mm: float = 0,
    soil_mm: float = 0,
    deviation_mm: float = 10,
) -> float:
    """c_nom in mm: max(c_min,dur + Δc, c_min,b, 10) + soil + Δc_dev (Eqs 1 and 2).

    Every amount is nationally determined, and given as a positive number of mm. The usual values in brackets
    are second-hand and were not checked against the standard.

    durability_mm: c_min,dur.
    bond_mm: c_min,b, usually the bar's diameter.
    short_life_mm: subtracted for a life of 30 years or less (5).
    compaction_mm: subtracted for better compaction or curing (5).
    protection_mm: subtracted for a coating (up to 10).
    prestress_mm: added for prestressing steel (10).
    abrasion_mm: added for abrasion (5, 10, 15 for XM1 to XM3).
    soil_mm: added for a *vertical* face cast against soil (5).
    deviation_mm: Δc_dev: 10; 5 with quality assurance; 0 with accurate measurement and rejection. Concrete
        cast *on the ground*, as a footing is, needs 40 on prepared ground and 75 on unprepared, and no
        soil_mm: nominal_cover(durability_mm=15, bond_mm=16, deviation_mm=75) is 91.

    Returns the nominal cover in mm.
    """
    less = check.number("short_life_mm", short_life_mm) + check.number("compaction_mm", compaction_mm)
    less += check.number("protection_mm", protection_mm)
    more = check.number("prestress_mm", prestress_mm) + check.number("abrasion_mm", abrasion_mm)
    durability = check.number("durability_mm", check.cover(durability_mm, "durability_mm"))
    minimum = max(durability + more - less, check.number("bond_mm", bond_mm), 10)
    return minimum + check.number("soil_mm", soil_mm) + check.number("deviation_mm", deviation_mm)


def _listed(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def governing_cover(
    *, resistance_classes: Iterable[str], exposures: Iterable[str], life_years: int
) -> Governing:
    """The largest c_min,dur over several exposures, as (cover_mm, exposure).

    resistance_classes: the concrete's XRC class, its XRDS class, or both.
    exposures: such as ["XC4", "XS1"].
    life_years: 50 or 100 years.

    Returns the cover in whole mm, and the exposure that asks for it.
    """
    classes = [_class(name) for name in _listed(resistance_classes)]
    wanted = [_exposure(name) for name in _listed(exposures)]
    if not classes or len({name[:3] for name in classes}) < len(classes):
        raise ValueError(
            f"resistance_classes = {classes} must be one XRC class, one XRDS class, or one of each"
        )
    found = []
    for exposure in wanted:
        if exposure != "X0":
            name = next((c for c in classes if c in _covers(exposure, life_years)), classes[0])
            cover = minimum_cover(resistance_class=name, exposure=exposure, life_years=life_years)
            found.append(Governing(cover, exposure))
    if not found:
        raise ValueError(f"exposures = {wanted} holds no exposure with a risk of corrosion")
    return max(found, key=lambda entry: entry.cover_mm)


def _earned(name: str, value: float, limits: pd.Series) -> str:
    met = limits[check.number(name, value) <= limits * (1 + 1e-9)]
    if met.empty:
        raise ValueError(f"{name} = {value:g} earns no class: {limits.index[-1]} allows {limits.iloc[-1]:g}")
    return str(met.index[0])


def carbonation_class(*, rate_mm_sqrt_year: float) -> str:
    """The best XRC class that a mean carbonation rate earns (the stricter column of Table 7).

    rate_mm_sqrt_year: the mean rate at natural CO₂ and 65 % humidity (EN 12390-10), mm/√year; never an
        accelerated one.

    Returns a name such as "XRC4".
    """
    return _earned("rate_mm_sqrt_year", rate_mm_sqrt_year, _table(7)["mean_rate"])


def chloride_class(*, diffusivity_m2_s: float, ageing: float) -> str:
    """The best XRDS class that a mean diffusivity from EN 12390-11 earns (Table 8, as printed).

    diffusivity_m2_s: the test's mean, m²/s.
    ageing: the ageing exponent, 0.3 to 1. The column is that of the largest tabulated one not above it.

    Returns a name such as "XRDS4".
    """
    check.diffusivity(diffusivity_m2_s)
    ageing = check.number("ageing", ageing, 0.3, 1, hint="Table 8 has no column below 0.3")
    columns = [name for name in _table(8) if float(name) <= ageing + 1e-9]
    return _earned("diffusivity_m2_s", diffusivity_m2_s, _table(8)[columns[-1]] * 1e-12)


def weakest_class(*, cover_mm: float, exposure: str, life_years: int) -> str:
    """The least resistant class that a cover allows.

    cover_mm: c_min,dur in mm, not the nominal cover.
    exposure: an exposure class, such as "XC4" or "XS3".
    life_years: 50 or 100 years.

    Returns a name such as "XRC4" or "XRDS4".
    """
    covers = _covers(exposure, life_years)
    allowed = covers[covers <= check.number("cover_mm", check.cover(cover_mm))]
    if allowed.empty:
        raise ValueError(
            f"cover_mm = {cover_mm:g} is too thin for any class in {_exposure(exposure)} at {life_years} "
            f"years: even {covers.index[0]} needs {covers.iloc[0]:g} mm"
        )
    return str(allowed.index[-1])
