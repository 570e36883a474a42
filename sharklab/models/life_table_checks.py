"""Checks on what a life table is given: its rates, fishing and its selectivity, ages, and a choice of replicates."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..messages import LikelyMistake
from ..typedefs import Array, FishingMortality, Integers, TotalMortality


def checked_rates(survival: ArrayLike, fecundity: ArrayLike) -> tuple[Array, Array]:
    """Survival and fecundity as arrays of one shape that nobody can change."""
    s = checks.as_array("survival", survival)
    m = checks.as_array("fecundity", fecundity)
    for name, values, given in (("survival", s, survival), ("fecundity", m, fecundity)):
        if values.ndim == 0 or values.size == 0:
            raise ValueError(f"{name} is {values}, but it needs one value for each age from 0")
        checks.starts_at_age_zero(name, given)
    if s.shape[-1] != m.shape[-1]:
        raise ValueError(
            f"survival has {s.shape[-1]} ages and fecundity has {m.shape[-1]}, but their lengths "
            "must be equal: one value for each age from 0"
        )
    shape = checks.common_shape(survival=s, fecundity=m)
    checks.numbers("survival", s, 0, 1)
    checks.numbers("fecundity", m, 0)
    checks.require("fecundity", m[..., :1], m[..., :1] == 0, "a newborn (age 0) has no daughters")
    if s.shape[-1] >= 6 and np.all(s[..., 0] == 1) and np.all(np.diff(s) < 0):
        checks.warn(
            "survival starts at 1 and falls at every age, as survivorship l(x) does. It must be the share that lives "
            "from each age to the next: l(x + 1) / l(x)"
        )
    if any(rates.flags.writeable for rates in (s, m)) or not all(rates.flags.owndata for rates in (s, m)):
        # Getting fresh memory costs as much as solving for r, and one large piece costs less than two.
        s, m = np.stack([s, m]) if s.shape == m.shape else (s.copy(), m.copy())
    return np.broadcast_to(s, shape), np.broadcast_to(m, shape)


def checked_longevity(max_age: ArrayLike | None, survival: Array) -> Array | None:
    if max_age is None:
        return None
    longevity = checks.numbers("max_age", max_age, 0).copy()
    checks.common_shape(max_age=longevity, tables=survival[..., 0])
    return longevity


def checked_adult_ages(ages: tuple[ArrayLike, ArrayLike] | None, survival: Array) -> tuple[Array, Array] | None:
    if ages is None:
        return None
    first, last = (checks.numbers("adult_ages", age, 0).copy() for age in ages)
    checks.common_shape(first_adult_age=first, last_adult_age=last, tables=survival[..., 0])
    return first, last


def checked_selectivity(
    selectivity: ArrayLike, if_none_is_caught: str = "Check that its curve was not given ages where it needs lengths"
) -> Array:
    """A selectivity at age, with a warning where it looks like percentages or was made from lengths."""
    if callable(selectivity):
        raise ValueError(
            "selectivity is a function, but here it needs a value for each age. For a function of length, "
            "limit_selectivity(tables, selectivity=function) gives those values"
        )
    checks.starts_at_age_zero("selectivity", selectivity)
    gear = checks.numbers("selectivity", selectivity, 0)
    highest = gear.max(initial=0)
    if highest > 20:
        problem = f"selectivity reaches {highest:.3g}, but it is a share of F, usually 0 to 1: is it a percentage?"
        checks.warn(LikelyMistake(problem))
    if highest < 1e-3:
        problem = f"selectivity is at most {highest:.2g}, so the gear catches next to nothing at any age"
        checks.warn(LikelyMistake(f"{problem}. {if_none_is_caught}"))
    return gear


def check_ages_in_years(name: str, ages: Array, last_age: int, advice: str = "It must be an age in years") -> None:
    """Warn of an age that no shark in the table reaches, which is likely to be a length."""
    oldest = ages[np.isfinite(ages)].max(initial=0)
    if oldest > last_age + 1:
        checks.warn(f"{name} is {oldest:g}, past the last age of {last_age} years. {advice}")


def chosen_places(choice: ArrayLike | slice, shape: tuple[int, ...]) -> Integers:
    """The places, along the last of the leading axes ``shape``, of the replicates that ``choice`` picks."""
    if not shape:
        raise ValueError("this is one life table, so it has no replicates to choose among: use LifeHistory.sample")
    places = np.arange(shape[-1])
    index = choice if isinstance(choice, slice) else np.atleast_1d(choice)
    try:
        picked = places[index]
    except IndexError:
        picked = None
    if picked is None or picked.ndim != 1:
        given = "a slice" if isinstance(index, slice) else f"{index.size:,} of type {index.dtype}"
        raise ValueError(
            f"choose among the {shape[-1]:,} replicates by one true or false for each, as in tables[tables.r > 0], "
            f"by their places or by a slice; got {given}"
        )
    if not picked.size:
        raise ValueError(f"none of the {shape[-1]:,} replicates is chosen, so there is nothing to work with")
    return picked


def never_negative(symbol: str, rates: Array, given: FishingMortality) -> tuple[Array, str]:
    """The rates that were drawn from ``given``, with those below 0 set to 0, and a note of how many those were."""
    negative = np.atleast_1d(rates < 0).any(axis=-1)
    if not negative.any():
        return rates, ""
    where = f" in {negative.sum():,} of {negative.size:,} replicates ({negative.mean():.1%})" if negative.ndim else ""
    note = f"{symbol} came out below 0{where}, and was taken as 0."
    if negative.mean() > 0.05:
        if isinstance(given, TotalMortality):
            checks.warn(f"{note} The catch curve's Z is close to M or below it, so M may be too high or Z too low")
        else:
            checks.warn(f"{note} Give its distribution lower=0")
    return np.maximum(rates, 0), note
