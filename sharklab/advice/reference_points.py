"""How productive a stock is, with the replicates' uncertainty. See lesson 08."""

from __future__ import annotations

import numpy as np

from ..models import productivity
from ..models.life_table import LifeTable
from ..results import Quantities
from ..typedefs import Array, FishingMortality
from ..uncertainty.summary import Summary, summarize
from .risk import one_scenario

ALREADY_FISHED = "The life tables were fished. That fishing is left out: reference points come from unfished rates."


def _from_adult_rates(tables: LifeTable, n: int) -> dict[str, Array]:
    """r_max and rebound potential, which need only one fecundity and one M. NaN for a replicate with no adults."""
    first, last = (np.reshape(age, (n, 1)) for age in tables.adult_ages)
    adult = (tables.ages >= first) & (tables.ages <= last)
    dying = (tables.ages >= np.minimum(first, np.floor(last) - 1)) & (tables.ages < last)
    with np.errstate(all="ignore"):
        fecundity = (tables.fecundity * adult).sum(axis=1) / adult.sum(axis=1)
        m = -np.log(np.where(dying, tables.survival, 1)).sum(axis=1) / dying.sum(axis=1)
    breeds = (fecundity > 0) & (m > 0) & np.isfinite(m)
    life = np.maximum(first[breeds, 0], 1), last[breeds, 0], fecundity[breeds]
    r_max, rebound = np.full(n, np.nan), np.full(n, np.nan)
    r_max[breeds] = productivity.r_max(*life)
    rebound[breeds] = productivity.rebound_potential(*life, m[breeds])
    return {"r_max": r_max, "rebound potential": rebound}


def reference_points(tables: LifeTable, f: FishingMortality | None = None, *, level: float = 0.95) -> Summary:
    """r_max, rebound potential, steepness and the spawning potential ratio at maximum excess recruitment.

    Each life table gives its own first and last breeding age, its mean fecundity and M between them, and its
    unfished R0, which is taken as that at low density.

    Args:
        tables: One life table, or replicates. Any fishing in them is left out.
        f: Adds the spawning potential ratio under this fishing, which is as in ``LifeTable.fished``.
        level: The share of replicates within the interval.
    """
    one_scenario(tables)
    unfished = tables.unfished
    r0 = np.atleast_1d(unfished.R0)
    found = _from_adult_rates(unfished, r0.size)
    found["steepness"] = np.asarray(productivity.steepness(r0))
    found["SPR at maximum excess"] = np.asarray(productivity.spr_at_maximum_excess(r0))
    recipe = unfished.recipe.then("reference_points", f=f).noting(fished="" if unfished is tables else ALREADY_FISHED)
    if f is not None:
        fished = unfished.fished(f)
        with np.errstate(invalid="ignore"):
            found["SPR"] = fished.R0 / r0
        recipe = recipe.noting(**fished.recipe.notes)
    if r0.size == 1:
        recipe = recipe.noting(one_table="These are from one life table, so their intervals have no width.")
    return summarize(Quantities("", found, recipe), level=level)
