"""The units of a chloride content."""

from __future__ import annotations

from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Values
from .._labels import by_place
from ..sheets.vocabulary import Meaning, meaning

_PERCENT = {"%": 1.0, "ppm": 1e-4, "mg/g": 0.1}  # in one of each
_KG_M3 = {"kg/m³": 1.0, "lb/yd³": 0.45359237 / 0.9144**3}
_UNITS = [f"{share} of {basis}" for share in _PERCENT for basis in ("cement", "concrete")] + list(_KG_M3)


def chloride_unit(said: Meaning) -> str | None:
    """The unit that a heading states; None unless it also says what the content is a share of."""
    if len(said.contents) != 1 or "foreign" in said.bases:
        return None
    (content,) = said.contents
    if content in _KG_M3:
        return None if said.bases == {"cement"} else content
    bases = said.bases or ({"concrete"} if content == "ppm" else set())  # ppm are of the sample, by custom
    return f"{content} of {min(bases)}" if len(bases) == 1 else None


def known_unit(unit: str | None, name: str = "unit") -> str:
    """The usual spelling of a unit."""
    usual = chloride_unit(meaning(unit)) if isinstance(unit, str) else None
    return check.choice(name, usual or unit, _UNITS)


@by_place
def percent_of_cement(
    chloride: ArrayLike,
    *,
    unit: str | None,
    cement_kg_m3: ArrayLike | None = None,
    density_kg_m3: ArrayLike | None = None,
) -> Values:
    """Chloride in per cent of cement mass, the unit of the usual critical contents.

    chloride: the contents, in `unit`.
    unit: "%", "ppm" or "mg/g", each "of cement" or "of concrete" (which needs both masses per m³); or "kg/m³"
        or "lb/yd³" (which need the cement's). A reader's frame has the file's unit, or None, in
        `.attrs["chloride_unit"]`.
    cement_kg_m3: cement content, kg/m³.
    density_kg_m3: the concrete's density, kg/m³.

    Returns the contents in % of cement.
    """
    share, _, basis = known_unit(unit).partition(" of ")
    content = check.within("chloride", chloride)
    if basis == "cement":
        return (content * _PERCENT[share])[()]
    cement = check.within("cement_kg_m3", cement_kg_m3, 50, 2000, "kg/m³")
    if share in _KG_M3:
        return 100 * content * _KG_M3[share] / cement
    density = check.within("density_kg_m3", density_kg_m3, 300, 6000, "kg/m³")
    return content * _PERCENT[share] * density / cement
