"""The lowest and the highest value that each input can have."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..biology.mortality_at_age import OLDEST
from ..typedefs import Mask

# The lowest and highest possible value of each input, and whether it must be above the lowest.
RANGES: dict[str, tuple[float, float, bool]] = {
    **dict.fromkeys(["linf", "k", "age_at_maturity", "x50", "x95"], (0, np.inf, True)),
    **dict.fromkeys(["cycle_years", "mortality_multiplier"], (0, np.inf, True)),
    **dict.fromkeys(["litter_size", "gestation_years", "natural_mortality", "spread"], (0, np.inf, False)),
    "present_f": (0, np.inf, False),
    **dict.fromkeys(["female_fraction", "first_year_survival", "egg_survival"], (0, 1, False)),
    **dict.fromkeys(["t0", "l0", "intercept", "slope", "temperature"], (-np.inf, np.inf, False)),
    "max_age": (1, OLDEST, False),
    "p_max": (0, 1, True),
}


def check_range(name: str, value: object) -> None:
    """Raise unless an input, or its central value, is possible."""
    if isinstance(value, str):
        raise ValueError(f"{name} is the text {value!r}, but it must be a number or a distribution")
    low, high, above = RANGES[name]
    label = f"the central value of {name}" if checks.is_distribution(value) else name
    checks.scalar(label, checks.central(value), low, high, above=above)


def out_of_range(name: str, values: ArrayLike) -> Mask:
    low, high, above = RANGES[name]
    high_enough = np.greater(values, low) if above else np.greater_equal(values, low)
    return ~(high_enough & np.less_equal(values, high) & np.isfinite(values))
