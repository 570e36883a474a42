"""Fishing mortality that is given as a distribution, or as the total mortality of a catch curve."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import checks
from ..typedefs import Array, FishingMortality, Mask, TotalMortality


@dataclass(frozen=True)
class CatchCurveZ:
    """All that F = Z − M needs from a catch curve: Z, its standard error, and the ages that it was fitted to."""

    z: float
    se: float
    first_age: float
    last_age: float

    def __post_init__(self) -> None:
        checks.mortality_rate("z", checks.scalar("z", self.z, 0, above=True))
        checks.scalar("se", self.se, 0)
        checks.scalar("last_age", self.last_age, checks.scalar("first_age", self.first_age, 0), above=True)

    @property
    def age(self) -> Array:
        return np.array([self.first_age, self.last_age], dtype=float)

    @property
    def used(self) -> Mask:
        return np.array([True, True])


def mean_mortality(survival: Array, ages: Array) -> Array:
    """Each table's mean mortality rate from the youngest of ``ages`` to the oldest, as a column.

    Only years that a table's sharks live through count. If they all die younger, their last year does.
    """
    start = np.arange(survival.shape[-1])
    lived = (survival > 0) & (start < start[-1])
    last = np.where(lived, start, 0).max(axis=-1, keepdims=True)
    counted = lived & (start >= np.minimum(np.floor(ages.min()), last)) & (start < ages.max())
    rates = -np.log(np.where(counted, survival, 1))
    return rates.sum(axis=-1, keepdims=True) / np.maximum(counted.sum(axis=-1, keepdims=True), 1)


def never_negative(symbol: str, rates: Array) -> tuple[Array, str]:
    """Drawn mortality rates with those below 0 set to 0, and a note of how many those were, if any."""
    negative = np.atleast_1d(rates < 0).any(axis=-1)
    if not negative.any():
        return rates, ""
    where = f" in {negative.sum():,} of {negative.size:,} replicates ({negative.mean():.1%})" if negative.ndim else ""
    note = f"{symbol} came out below 0{where}, and was taken as 0."
    if negative.mean() > 0.05:
        checks.warn(f"{note} Give its distribution lower=0. If F is Z − M, then M is too high or Z is too low")
    return np.maximum(rates, 0), note


def describe_f(f: FishingMortality) -> str:
    """One F, which may be uncertain, in words."""
    if isinstance(f, TotalMortality):
        return f"F = Z − M, where Z is {f.z:.3g} ± {f.se:.2g} per year"
    if checks.is_distribution(f):
        return f"an uncertain F of about {np.mean(checks.central(f)):.3g} per year"
    return f"F = {checks.as_array('f', f).item():.4g} per year"


def describe_fishing(f: FishingMortality, rates: Array, *, evenly: bool) -> str:
    """How ``fished`` has read ``f``, for a table's title."""
    if rates.size == 1 or isinstance(f, TotalMortality) or checks.is_distribution(f):
        return f"fished at {describe_f(f)}{'' if evenly else ', which not all ages meet in full'}"
    return "each fished at its own F" if rates.shape[-1] == 1 else "fished with an F for each age"
