"""Rules on the ages or sizes that may be kept, and the deaths from fishing that they leave at each age."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..biology.growth import GrowthCurve
from ..models.equilibrium import survival_of_discards
from ..models.life_table import LifeTable
from ..models.life_table_checks import check_ages_in_years
from ..selectivity import with_discards
from ..typedefs import Array, Selectivity, Uncertain
from ..units import centimetres
from .gear import Gear, growth_of, history_with_growth
from .risk import one_scenario


def checked_limits(tables: LifeTable, first: ArrayLike, last: ArrayLike, by: str) -> tuple[Array, Array]:
    """The limits as arrays, with a warning of any that no shark of this stock reaches."""
    checks.one_of("by", by, ["age", "length"])
    limits = {"first": checks.numbers("first", first, 0), "last": checks.numbers("last", last, 0, infinite=True)}
    for name, values in limits.items():
        if by == "age":
            advice = "Limits are ages unless you give by='length', for lengths in cm"
            check_ages_in_years(name, values, tables.ages[-1], advice)
            continue
        longest = values[np.isfinite(values)].max(initial=0)
        linf = np.max(growth_of(tables).length(np.inf))
        if longest > linf * (1 + 3 * history_with_growth(tables).length_cv):
            checks.warn(
                f"{name} is {longest:g} cm, but the growth curve never passes its L∞ of {linf:.4g} cm. With "
                "by='length', limits must be in cm, not mm, and in the growth curve's measure of length"
            )
    return limits["first"], limits["last"]


def limit_selectivity(
    tables: LifeTable,
    first: ArrayLike = 0,
    last: ArrayLike = np.inf,
    *,
    by: str = "age",
    discard_survival: Uncertain = 1.0,
    selectivity: Selectivity = 1.0,
) -> Array:
    """The selectivity for death when only animals from ``first`` to ``last`` may be kept.

    A year of life counts by the share of it that lies within the limits, on each replicate's own curve. So
    the year in which a shark grows past ``first`` is fished from that moment on. ``selectivity.knife_edge`` of the
    lengths at each birthday spares the whole of that year, and gives a higher critical F. If the life history has a
    ``length_cv``, the sharks of one age differ in length, and so grow past a limit at different times.

    Args:
        tables: The life tables.
        first: The first age, or the shortest length in cm.
        last: The last age, whose whole year is fished, or the greatest length.
        by: "age" or "length".
        discard_survival: The share of the animals outside the limits that live after release. It may be a
            distribution, which is drawn for each replicate.
        selectivity: The gear's own, at each age or as a function of length in cm.
    """
    one_scenario(tables)
    low, high = checked_limits(tables, first, last, by)
    checks.require("last", high, high >= low, "it must not be below first")
    checks.common_shape(first=low, last=high, survival=tables.survival)
    gear = Gear(tables, selectivity)
    return with_discards(gear.caught, gear.kept(low, high, by), survival_of_discards(tables, discard_survival))


def check_not_all_too_short(longest: float, growth: GrowthCurve) -> None:
    at_birth = float(np.min(growth.length(0)))
    if 0 < longest < at_birth:
        checks.warn(
            f"the longest limit is {longest:g} cm, but pups are born at {at_birth:.3g} cm. With by='length', limits "
            "must be in cm, not metres. If they are ages, give by='age'"
        )
    elif longest > 0:
        centimetres("the longest limit", longest)
