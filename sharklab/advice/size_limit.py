"""The smallest size limit that makes today's fishing safe. See lesson 08."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..models.euler_lotka import bisect
from ..models.life_table import LifeTable
from ..notes.fishing import describe_f
from ..notes.risk import key_to_outcomes
from ..results import Table
from ..typedefs import Array, FishingMortality, Mask, Number, Selectivity, Uncertain
from ..uncertainty.summary import quantiles, tails
from .fishery import COLUMNS, Fishery, one_f
from .gear import Gear, growth_of, share_of_year
from .risk import at_risk, checked_floor, falls_short, needed_r0, one_scenario, risk_notes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SizeLimit(Table):
    """What ``size_limit`` returns.

    Attributes:
        length: The minimum size, in cm, that keeps the risk within the level asked for. It is 0
            if no limit is needed, and infinite if none is enough.
        lengths: The same for each replicate on its own.
    """

    length: float
    lengths: Number


def _needed_lengths(fishery: Fishery, f: Array) -> Array:
    """The smallest limit that keeps each replicate above the floor: 0 if none is needed, and inf if none is enough."""
    gear = fishery.gear
    tables = fishery.gear.tables
    needed = needed_r0(tables, fishery.floor)
    column = (one_scenario(tables), 1)

    def too_low(kept: Array) -> Mask:
        return np.reshape(falls_short(fishery.fished_r0(f, kept), needed), column)

    if gear.meets_mean_lengths:
        oldest = np.full(column, float(tables.ages[-1]))
        ages = bisect(lambda age: too_low(share_of_year(tables, age, np.inf)), np.zeros(column), oldest, steps=28)
        lengths = np.asarray(growth_of(tables).length(ages))
    else:
        longest = np.full(column, gear.longest)
        lengths = bisect(lambda length: too_low(gear.kept(length, np.inf)), np.zeros(column), longest, steps=18)
    lengths = np.where(too_low(np.ones(1)), lengths, 0)
    return np.where(too_low(np.zeros(1)), np.inf, lengths)[:, 0]


def size_limit(
    tables: LifeTable,
    f: FishingMortality,
    *,
    discard_survival: Uncertain = 1.0,
    selectivity: Selectivity = 1.0,
    risk: float = 0.1,
    level: float = 0.95,
    weight: ArrayLike | None = None,
    floor: float = 0.0,
) -> SizeLimit:
    """The minimum size at which the stock stays above the ``floor`` under fishing mortality ``f``.

    With no floor, the risk is that of collapse: the stock replaces itself, but may be left very small.

    ``f`` is one number, a distribution, or the result of ``catch_curve``. The other arguments are those of
    ``fishing_limits``. The table also has the risk, the yield and the depletion under the safe limit.

    >>> round(sl.size_limit(sl.species("sharpnose").life_table(), f=0.428).length)
    97
    """
    one_scenario(tables)
    floor = checked_floor(floor)
    gear = Gear(tables, selectivity)
    today, negative_note = one_f(gear, f)
    fishery = Fishery(gear, weight, discard_survival, floor)
    lengths = _needed_lengths(fishery, today)
    length = float(-at_risk(-lengths, risk))
    row = dict(zip(["median", "lower", "upper"], quantiles(lengths, [0.5, *tails(level)]), strict=True))
    row["safe_limit"] = length
    notes = risk_notes(tables, lengths, risk, floor).of_size_limit()
    if tables.unfished is tables:
        row |= zip(COLUMNS, fishery.outcome(today, gear.kept(length, np.inf)).as_columns(), strict=True)
        key = key_to_outcomes(f, floor, in_weight=weight is not None)
        notes.append(f"The last three are under safe_limit. {key}")
    settings = dict(
        discard_survival=discard_survival, selectivity=gear.caught, risk=risk, level=level, weight=weight, floor=floor
    )
    return SizeLimit(
        f"Minimum size for {describe_f(f)}",
        pd.DataFrame([row], ["length (cm)"]),
        [note for note in notes if note],
        length=length,
        lengths=checks.result(lengths.reshape(tables.shape)),
        recipe=tables.recipe.then("size_limit", f=f, **settings).noting(negative_f=negative_note),
    )
