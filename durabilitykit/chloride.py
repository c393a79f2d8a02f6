"""Chloride ingress by Fick's second law. Equation numbers are those of Ferreira (2008).

`surface`, `critical` and `initial` are chloride contents in any one unit, usually per cent of
cement mass. Every numeric argument may be an array.
"""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from . import _ageing, _build_up, _doubts, _sealed
from . import _checks as check
from ._checks import Floats, Values
from ._labels import by_place
from ._shared import DAYS_PER_YEAR, GAS_CONSTANT_KJ, MM2_YEAR_PER_M2_S

__all__ = ["concentration", "diffusivity", "exposed_years", "initiation", "temperature_factor"]

_28_DAYS = 28 / DAYS_PER_YEAR


@by_place
def temperature_factor(*, temperature_c: ArrayLike, activation_kj_mol: ArrayLike = 40) -> Values:
    """The factor on diffusivity, 1 at 21 °C (Eq. 4).

    temperature_c: the mean temperature, °C.
    activation_kj_mol: activation energy, kJ/mol. Ferreira gives none; the default is that of fib Bulletin 34
        (4800 K).

    Returns the factor, without a unit.
    """
    kelvin = 273 + check.temperature(temperature_c)
    energy = check.within("activation_kj_mol", activation_kj_mol, 0, 200, "kJ/mol")
    return kelvin / 294 * np.exp(energy / GAS_CONSTANT_KJ * (1 / 294 - 1 / kelvin))


def _stopping_age(ageing_stops_years: ArrayLike | None) -> Floats | None:
    if ageing_stops_years is None:
        return None
    return np.abs(check.within("ageing_stops_years", ageing_stops_years, unit="years", endless=True))  # no −0


@by_place
def diffusivity(
    *,
    age_years: ArrayLike,
    diffusivity_m2_s: ArrayLike,
    ageing: ArrayLike,
    reference_age_years: ArrayLike = _28_DAYS,
    ageing_stops_years: ArrayLike | None = None,
) -> Values:
    """Diffusivity in m²/s at `age_years`, from its value at `reference_age_years` (Eq. 3).

    age_years: the age of the structure, years.
    diffusivity_m2_s: D0, the value at `reference_age_years`, m²/s.
    ageing: the exponent n of D = D0 (t0/t)^n, 0 to 1.
    reference_age_years: the age t0 at which the diffusivity holds, years; 28 days unless given. For a value
        fitted to a core, give the core's age.
    ageing_stops_years: the concrete's age from which the diffusivity stays as it is; never, unless given.

    Returns the diffusivity in m²/s.
    """
    d0, n, t0 = check.ageing_law(diffusivity_m2_s, ageing, reference_age_years)
    age = check.within("age_years", age_years, unit="years", above=True)
    if (stop := _stopping_age(ageing_stops_years)) is not None:
        stop = np.maximum(stop, 1e-300)  # so that a stop at 0 gives D0
        t0, age = np.minimum(t0, stop), np.minimum(age, stop)
    return d0 * (t0 / age) ** n


def _schedule(coats_at_years: Collection[float]) -> list[tuple[float, float]]:
    """(age at application, years until the next) for each coat."""
    ages = list(coats_at_years) if isinstance(coats_at_years, set | frozenset) else coats_at_years
    times = check.within("coats_at_years", ages, unit="years")
    if times.ndim > 1:
        raise ValueError("coats_at_years is one schedule: give a set, like {0, 7}, as a list would be swept")
    times = np.unique(times)
    return list(zip(times, np.diff(times, append=np.inf), strict=True))


def _warn_of_a_late_coat(coats_at_years: Collection[float], coat_life_years: ArrayLike) -> None:
    """Late is over a year after building, or over two coat lives after the last coat."""
    latest_age = 1.0
    for age, _ in _schedule(coats_at_years):
        if age > latest_age:
            _doubts.warn(
                f"coats_at_years has a coat at {age:g} years, when chloride has had years to enter. This "
                "model of a coat also holds back what is already inside, so it can beat a perfect seal. The "
                f"most that a barrier can do is sealed_at_years={age:g}; give the range from bare to that"
            )
            return
        latest_age = age + 2 * np.max(coat_life_years)


def _warn_of_a_late_start(t0: Floats, integrated: bool) -> None:
    if integrated and t0.size and t0.max() > 0.5:
        _doubts.warn(
            f"with integrated=True, exposure starts at reference_age_years = {t0.max():g}, so a time is not "
            "the structure's age. For one exposed from new, leave reference_age_years out, and give the "
            "diffusivity as chloride.diffusivity(age_years=28 / 365.25, diffusivity_m2_s=…, ageing=…, "
            f"reference_age_years={t0.max():g}). For a diffusivity fitted to a core, leave integrated off"
        )


def _sealing_age(sealed_at_years: ArrayLike, coats_at_years: Collection[float]) -> Floats:
    if _schedule(coats_at_years):
        raise ValueError(
            "sealed_at_years and coats_at_years are two models of a barrier: give one. The seal is the "
            "bound for a standing structure, and the coats are for one that is coated from new"
        )
    return check.within("sealed_at_years", sealed_at_years, unit="years", endless=True)


def _rise(
    build_up_years: ArrayLike, sealed_at_years: ArrayLike | None, coats_at_years: Collection[float]
) -> Floats | None:
    """The years of the build-up, or None for a plain zero."""
    if isinstance(build_up_years, int | float) and build_up_years == 0:
        return None
    rise = check.within("build_up_years", build_up_years, unit="years")
    is_sealed = sealed_at_years is not None and np.isfinite(check.floats("sealed_at_years", sealed_at_years))
    if np.any((rise > 0) & (is_sealed | bool(_schedule(coats_at_years)))):
        barrier = "sealed_at_years" if np.any(is_sealed) else "coats_at_years"
        raise ValueError(f"build_up_years cannot be combined with {barrier}: there is no model of the two")
    return rise


def _exposed_since_coat(years: Values, lasts: Values) -> Values:
    """∫(1 − efficiency) dt, for an efficiency that falls linearly from one to zero in `lasts` years."""
    worn = np.minimum(years, lasts)
    return years - worn + worn**2 / (2 * lasts)


@by_place
def exposed_years(
    *, age_years: ArrayLike, coats_at_years: Collection[float] = frozenset(), coat_life_years: ArrayLike = 8.5
) -> Values:
    """The years of bare exposure that equal `age_years` under hydrophobic coats.

    Our assumption, as Ferreira gives no equation: a coat's efficiency falls linearly from one to zero, time
    counts at the rate 1 − efficiency, and a new coat replaces the old. The models run on this clock, so under
    a coat the concrete also stops ageing. Ageing by the calendar would give longer lives.

    age_years: the age of the structure, years.
    coats_at_years: the ages at which a structure that is coated from new gets a coat, years, as a set such as
        {0, 7}.
    coat_life_years: the time in which a coat wears off, years; the default is the middle of his 7 to 10.

    Returns the exposure in years.
    """
    age = check.within("age_years", age_years, unit="years")
    lasts = check.within("coat_life_years", coat_life_years, unit="years", above=True)
    coats = _schedule(coats_at_years)
    exposed = np.minimum(age, coats[0][0] if coats else np.inf)
    for start, gap in coats:
        exposed = exposed + _exposed_since_coat(np.clip(age - start, 0, gap), lasts)
    return exposed


def _calendar_years(exposed: Values, coats_at_years: Collection[float], coat_life_years: ArrayLike) -> Values:
    """The inverse of `exposed_years`."""
    lasts = check.within("coat_life_years", coat_life_years, unit="years", above=True)
    if not (coats := _schedule(coats_at_years)):
        return exposed
    # Find the coat that is in force: the age at which it was put on, and the exposure until then.
    first_age = coats[0][0]
    coated_at: Values = first_age
    exposed_before = reached = coated_at
    for age, gap in coats:
        is_later = exposed > reached
        coated_at = np.where(is_later, age, coated_at)
        exposed_before = np.where(is_later, reached, exposed_before)
        reached = reached + _exposed_since_coat(gap, lasts)
    since = np.maximum(exposed - exposed_before, 0)
    while_wearing = np.minimum(since, lasts / 2)
    under_coats = coated_at + np.sqrt(2 * lasts * while_wearing) + since - while_wearing
    return np.where(exposed > first_age, under_coats, exposed)


@by_place
def concentration(
    *,
    depth_mm: ArrayLike,
    age_years: ArrayLike,
    diffusivity_m2_s: ArrayLike,
    ageing: ArrayLike,
    surface: ArrayLike,
    initial: ArrayLike = 0,
    temperature_c: ArrayLike = 21,
    activation_kj_mol: ArrayLike = 40,
    skin_mm: ArrayLike = 0,
    coats_at_years: Collection[float] = frozenset(),
    coat_life_years: ArrayLike = 8.5,
    reference_age_years: ArrayLike = _28_DAYS,
    integrated: bool = False,
    sealed_at_years: ArrayLike | None = None,
    ageing_stops_years: ArrayLike | None = None,
    build_up_years: ArrayLike = 0,
) -> Values:
    """Chloride content at a depth and age (Eq. 5).

    depth_mm: the depth below the surface, mm.
    age_years: the age of the structure, years.
    diffusivity_m2_s: D0 at 21 °C and `reference_age_years`, m²/s.
    ageing: the exponent n of D = D0 (t0/t)^n, 0 to 1.
    surface: chloride content at the surface, usually in % of cement mass.
    initial: the content of unexposed concrete, in the unit of `surface`.
    temperature_c: the mean temperature, °C.
    activation_kj_mol: activation energy of diffusion, kJ/mol.
    skin_mm: an outer zone that holds the surface content throughout, mm.
    coats_at_years: the ages at which a structure that is coated from new gets a coat, years, as a set such as
        {0, 7}.
    coat_life_years: the time in which a coat's efficiency falls linearly from one to zero, years.
    reference_age_years: the age t0 at which the diffusivity holds, years; 28 days unless given. For a value
        fitted to a core, give the core's age.
    integrated: False puts D(t) straight into √(D t), as Ferreira and fib do. True integrates D over an
        exposure that starts at the reference age, as Fick's law asks if D(t) is instantaneous.
    sealed_at_years: no chloride crosses the surface from this age on, while what is inside, the skin's
        included, spreads further. No barrier can do more, unless it also lowers the diffusivity.
    ageing_stops_years: the concrete's age from which the diffusivity stays as it is; never, unless given.
    build_up_years: the surface content rises in a straight line from `initial` to `surface` in this time.

    Returns the content, in the unit of `surface`.
    """
    d0, n, t0 = check.ageing_law(diffusivity_m2_s, ageing, reference_age_years)
    factor = temperature_factor(temperature_c=temperature_c, activation_kj_mol=activation_kj_mol)
    time = exposed_years(age_years=age_years, coats_at_years=coats_at_years, coat_life_years=coat_life_years)
    _warn_of_a_late_coat(coats_at_years, coat_life_years)
    _warn_of_a_late_start(t0, integrated)
    depth, skin = check.within("depth_mm", depth_mm, unit="mm"), check.within("skin_mm", skin_mm, unit="mm")
    surface, initial = check.within("surface", surface), check.within("initial", initial)
    scale = d0 * factor * MM2_YEAR_PER_M2_S * t0  # D0 t0 in mm²
    law = _ageing.Law(n, t0, _stopping_age(ageing_stops_years), integrated)
    rise = _rise(build_up_years, sealed_at_years, coats_at_years)
    spread = scale * _ageing.growth(time, law)
    with np.errstate(divide="ignore", invalid="ignore"):
        share = special.erfc(np.fmax((depth - skin) / (2 * np.sqrt(spread)), 0.0))
        if sealed_at_years is not None:
            age = _sealing_age(sealed_at_years, coats_at_years)
            sealed = scale * _ageing.growth(np.minimum(age, time), law)
            share = np.where(spread > sealed, _sealed.share(depth, skin, sealed, spread), share)
            share = share * (age > 0)  # sealed from new, not even the skin fills
        if rise is not None:
            share = _build_up.share(
                share, time, np.fmax((depth - skin) / np.sqrt(4 * np.abs(scale)), 0), rise, law
            )
    return initial + (surface - initial) * share


@by_place
def initiation(
    *,
    cover_mm: ArrayLike,
    diffusivity_m2_s: ArrayLike,
    ageing: ArrayLike,
    surface: ArrayLike,
    critical: ArrayLike,
    initial: ArrayLike = 0,
    temperature_c: ArrayLike = 21,
    activation_kj_mol: ArrayLike = 40,
    skin_mm: ArrayLike = 0,
    coats_at_years: Collection[float] = frozenset(),
    coat_life_years: ArrayLike = 8.5,
    reference_age_years: ArrayLike = _28_DAYS,
    integrated: bool = False,
    sealed_at_years: ArrayLike | None = None,
    ageing_stops_years: ArrayLike | None = None,
    build_up_years: ArrayLike = 0,
) -> Values:
    """Years until the chloride at the steel reaches `critical` (Eq. 5, solved for t).

    cover_mm: the cover to the steel, mm.
    diffusivity_m2_s: D0 at 21 °C and `reference_age_years`, m²/s.
    ageing: the exponent n of D = D0 (t0/t)^n, 0 to 1.
    surface: chloride content at the surface, usually in % of cement mass.
    critical: the content that starts corrosion, in the unit of `surface`.
    initial: the content of unexposed concrete, in the unit of `surface`.
    temperature_c: the mean temperature, °C.
    activation_kj_mol: activation energy of diffusion, kJ/mol.
    skin_mm: an outer zone that holds the surface content throughout, mm.
    coats_at_years: the ages at which a structure that is coated from new gets a coat, years, as a set such as
        {0, 7}.
    coat_life_years: the time in which a coat's efficiency falls linearly from one to zero, years.
    reference_age_years: the age t0 at which the diffusivity holds, years; 28 days unless given. For a value
        fitted to a core, give the core's age.
    integrated: False puts D(t) straight into √(D t), as Ferreira and fib do. True integrates D over an
        exposure that starts at the reference age, as Fick's law asks if D(t) is instantaneous.
    sealed_at_years: no chloride crosses the surface from this age on, while what is inside, the skin's
        included, spreads further. No barrier can do more, unless it also lowers the diffusivity.
    ageing_stops_years: the concrete's age from which the diffusivity stays as it is; never, unless given.
    build_up_years: the surface content rises in a straight line from `initial` to `surface` in this time.

    Returns the age in years: zero where `initial` exceeds `critical`; otherwise infinite where `surface` does
    not. Under a seal the content at the steel rises and then falls, so the life is its first crossing, and
    may be infinite.
    """
    d0, n, t0 = check.ageing_law(diffusivity_m2_s, ageing, reference_age_years)
    factor = temperature_factor(temperature_c=temperature_c, activation_kj_mol=activation_kj_mol)
    cover, skin = check.cover(cover_mm), check.within("skin_mm", skin_mm, unit="mm")
    surface, initial = check.within("surface", surface), check.within("initial", initial)
    critical = check.within("critical", critical)
    scale = np.abs(d0 * factor * MM2_YEAR_PER_M2_S * t0)  # D0 t0 in mm², and never −0
    law = _ageing.Law(n, t0, _stopping_age(ageing_stops_years), integrated)
    rise = _rise(build_up_years, sealed_at_years, coats_at_years)
    with np.errstate(all="ignore"):  # the cases without a solution are settled below
        target = (critical - initial) / (surface - initial)
        spread = np.fmax((np.maximum(cover - skin, 0) / (2 * special.erfcinv(target))) ** 2, 0.0)
        if sealed_at_years is not None:
            age = _sealing_age(sealed_at_years, coats_at_years)
            sealed = scale * _ageing.growth(age, law)
            spread = np.where(age > 0, _sealed.needed_spread(cover, skin, sealed, spread, target), np.inf)
        bare = _ageing.years_to_grow(np.fmax(spread / scale, 0.0), law)
        if rise is not None:
            bare = _build_up.life(bare, target, np.fmax((cover - skin) / np.sqrt(4 * scale), 0), rise, law)
    bare = np.where(initial > critical, 0.0, np.where(surface <= critical, np.inf, bare))
    years = _calendar_years(bare, coats_at_years, coat_life_years)
    _warn_of_a_late_coat(coats_at_years, coat_life_years)
    _warn_of_a_late_start(t0, integrated)
    return years[()]
