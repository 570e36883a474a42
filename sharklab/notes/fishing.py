"""A fishing mortality, or a rule on the sharks that may be kept, in words."""

from __future__ import annotations

import numpy as np

from .. import checks
from ..typedefs import Array, FishingMortality, TotalMortality

ALREADY_FISHED = (
    "The life tables are already fished, so F here is on top of that fishing. For the whole F, use tables.unfished."
)
FISHING_LEFT_OUT = "The life tables were fished. That fishing is left out: reference points come from unfished rates."


def describe_f(f: FishingMortality) -> str:
    """One F, which may be uncertain, in words."""
    if isinstance(f, TotalMortality):
        return f"the F of a catch curve whose Z is {f.z:.3g} ± {f.se:.2g} per year"
    if checks.is_distribution(f):
        return f"an uncertain F of about {np.mean(checks.central(f)):.3g} per year"
    return f"F = {checks.as_array('f', f).item():.4g} per year"


def describe_fishing(f: FishingMortality, rates: Array, *, evenly: bool) -> str:
    """How ``fished`` has read ``f``, for a table's title."""
    if rates.size == 1 or isinstance(f, TotalMortality) or checks.is_distribution(f):
        return f"fished at {describe_f(f)}{'' if evenly else ', which not all ages meet in full'}"
    return "each fished at its own F" if rates.shape[-1] == 1 else "fished with an F for each age"


def rule_words(first: float, last: float, by: str = "length") -> str:
    """The sharks that a rule lets fishers keep, such as "150 to 200 cm"."""
    unit = "cm" if by == "length" else "years"
    if np.isinf(last):
        return f"{first:g} {unit} or more" if first else "all sizes"
    if not first:
        return f"{last:g} {unit} or less"
    return f"{first:g} to {last:g} {unit}"
