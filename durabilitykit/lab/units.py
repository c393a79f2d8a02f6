"""Units as laboratories write them."""

import re

from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Values
from ..models._shared import DAYS_PER_YEAR


def _spellings(factors: dict[str, float]) -> dict[str, float]:
    return {word: factor for words, factor in factors.items() for word in words.split()}


MILLIMETRES = _spellings(
    {
        "mm millimetre millimetres millimeter millimeters": 1.0,
        "cm centimetre centimetres centimeter centimeters": 10.0,
        "in inch inches": 25.4,
        "m metre metres meter meters": 1000.0,
    }
)
YEARS = _spellings(
    {
        "days day d": 1 / DAYS_PER_YEAR,
        "weeks week wk wks": 7 / DAYS_PER_YEAR,
        "months month mo": 1 / 12,
        "years year yr yrs y a": 1.0,
        "hours hour hr hrs h": 1 / 24 / DAYS_PER_YEAR,
    }
)


def factors_in(header: str, units: dict[str, float]) -> set[float]:
    """The conversion factors of the units that a header names."""
    header = header.lower()
    words = re.findall(r"[^\W\d_]+", header)
    found = {units[word] for word in words if word in units and len(word) > 1 and word != "in"}
    # "in" and single letters are units only where nothing else could be meant: not in "depth in core A".
    short = re.search(r"[(\[]\s*(in|[a-z])\.?\s*[)\]]|(?:^|[_/,]\s*)(in|[b-z])\.?$|\s(in)\.?$", header)
    if not found and short and short.group(short.lastindex or 0) in units:
        return {units[short.group(short.lastindex or 0)]}
    return found


def chloride_unit(header: str) -> str | None:
    """What a chloride header says that its numbers are a share of; None if it does not say."""
    header = header.lower()
    if re.search(r"kg\s*/\s*m\^?[3³]", header):
        return "kg/m³"
    bases = {"cement": r"(?<![a-z])cem|binder", "concrete": r"concrete|(?<![a-z])(conc|sample)(?![a-z])"}
    named = [basis for basis, pattern in bases.items() if re.search(pattern, header)]
    # Before the per cent sign, "conc." is short for concentration.
    unsure = re.search(r"conc(?![a-z]).*(%|percent|pct)", header) and "concrete" not in header
    named = [basis for basis in named if not (unsure and basis == "concrete")]
    return f"% of {named[0]}" if len(named) == 1 and re.search(r"%|per ?cent|pct", header) else None


def percent_of_cement(
    chloride: ArrayLike,
    *,
    unit: str | None,
    cement_kg_m3: ArrayLike | None = None,
    density_kg_m3: ArrayLike | None = None,
) -> Values:
    """Chloride in per cent of cement mass, the unit of the usual critical contents.

    unit: "% of cement", "% of concrete" (needs both masses per m³) or "kg/m³" (needs the cement's).
        `read_chloride_profile` leaves the file's unit, or None, in `.attrs["chloride_unit"]`.
    """
    unit = check.choice("unit", unit, ("% of cement", "% of concrete", "kg/m³"))
    content = check.within("chloride", chloride)
    if unit == "% of cement":
        return content[()]
    cement = check.within("cement_kg_m3", cement_kg_m3, 50, 2000, "kg/m³")
    if unit == "kg/m³":
        return 100 * content / cement
    return content * check.within("density_kg_m3", density_kg_m3, 300, 6000, "kg/m³") / cement
