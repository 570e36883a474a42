"""The F that a stock can bear under each of many rules on the ages or sizes that may be kept. See lesson 08."""

from __future__ import annotations

import itertools
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..models.equilibrium import survival_of_discards
from ..models.life_table import LifeTable
from ..notes.fishing import rule_words
from ..notes.replicates import interval_words
from ..notes.risk import key_to_outcomes
from ..progress import blocks, progress
from ..results import Table
from ..selectivity import with_discards
from ..typedefs import Array, FishingMortality, Selectivity, Uncertain
from ..uncertainty.summary import quantiles, tails
from .fishery import COLUMNS, Fishery, one_f
from .gear import Gear, growth_of
from .limit_selectivity import check_not_all_too_short, checked_limits
from .risk import at_risk, checked_floor, f_at_floor, one_scenario, risk_notes

BLOCK_CELLS = 1_000_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FishingLimits(Table):
    """What ``fishing_limits`` returns: the critical F and the safe F under each pair of limits.

    Attributes:
        risk: The risk that is accepted.
        floor: What it is a risk of falling below. At 0 it is the risk of collapse.
        best: If ``f`` was given, the row with the highest yield among those within that risk. None if none is.
    """

    risk: float
    floor: float
    best: Hashable | None
    _limits: list[pd.Index]
    _by: str

    def in_words(self, rule: Hashable) -> str:
        """A row as the sharks that may be kept, such as "150 to 200 cm"."""
        row = self.to_frame().index.get_loc(rule)
        first, last = self._limits
        return rule_words(first[row], last[row], self._by)

    def grid(self, column: str = "median") -> pd.DataFrame:
        """One column as a map, with first limits across and last limits down, for ``plot.heatmap``."""
        checks.one_of("column", column, self.to_frame().columns)
        first, last = self._limits
        return self.to_frame()[column].set_axis(pd.MultiIndex.from_arrays([last, first])).unstack()


def _rules(tables: LifeTable, lows: Array, highs: Array, by: str) -> Array:
    """A row for each pair of a first and a last limit that leaves something to keep."""
    pairs = []
    for low, high in itertools.product(lows, highs):
        if high > low or (high == low and by == "age"):
            pairs.append((low, high))
    if not pairs:
        raise ValueError("no last limit is above a first limit, so nothing could be caught")
    rules = np.array(pairs)
    if by == "length":
        check_not_all_too_short(rules[np.isfinite(rules)].max(), growth_of(tables))
    return rules


def _highest_f(fishery: Fishery, rules: Array, by: str) -> Array:
    """The F that leaves each replicate at the floor, with a row for each rule."""
    gear = fishery.gear
    lives = survival_of_discards(gear.tables, fishery.discard_survival)
    highest = np.empty((len(rules), one_scenario(gear.tables)))
    for rows in blocks(len(rules), BLOCK_CELLS // gear.tables.survival.size, "Limits"):
        low, high = rules[rows].T[..., None, None]
        kills = with_discards(gear.caught, gear.kept(low, high, by), lives)
        highest[rows] = f_at_floor(gear.tables, kills, fishery.floor)
    return highest


def _outcomes(fishery: Fishery, f: Array, rules: Array, by: str) -> list[list[float]]:
    rows = []
    for low, high in progress(rules, "Yields", len(rules)):
        kept = fishery.gear.kept(low, high, by)
        rows.append(fishery.outcome(f, kept).as_columns())
    return rows


def fishing_limits(
    tables: LifeTable,
    first: ArrayLike = 0,
    last: ArrayLike = np.inf,
    *,
    by: str = "age",
    discard_survival: Uncertain = 1.0,
    selectivity: Selectivity = 1.0,
    risk: float = 0.1,
    level: float = 0.95,
    f: FishingMortality | None = None,
    weight: ArrayLike | None = None,
    floor: float = 0.0,
) -> FishingLimits:
    """The critical F for each ``first`` limit, each ``last`` limit, or every slot between the two.

    The arguments are those of ``limit_selectivity`` and ``safe_f``; ``selectivity`` is the gear's own. With no
    ``floor``, the risk is that of collapse. With one, each F is that at which the stock settles at the floor.

    With the fishing mortality ``f``, each rule also gets its "risk", and the mean "yield" and median "depletion" of
    ``equilibrium``, in numbers or by ``weight``. ``plot.trade_off`` draws them.

    >>> limits = sl.fishing_limits(sl.species("sharpnose").life_table(), first=[0, 4, 7])
    >>> limits["median"].round(2).tolist()
    [0.04, 0.16, inf]
    """
    count = one_scenario(tables)
    shares = [0.5, *tails(level)]
    lows = np.unique(checks.as_array("first", first))
    highs = np.unique(checks.as_array("last", last))
    checks.within_limit((lows.size * highs.size, max(count, 100)), "limits × replicates of")
    checked_limits(tables, first, last, by)
    pairs = _rules(tables, lows, highs, by)
    floor = checked_floor(floor)
    fishery = Fishery(Gear(tables, selectivity), weight, discard_survival, floor)
    highest = _highest_f(fishery, pairs, by)

    unit = "age (years)" if by == "age" else "length (cm)"
    limits = [pd.Index(pairs[:, 0], name=f"first {unit}"), pd.Index(pairs[:, 1], name=f"last {unit}")]
    if highs.size == 1:
        index = limits[0]
    elif lows.size == 1:
        index = limits[1]
    else:
        index = pd.MultiIndex.from_arrays(limits)
    columns = np.column_stack([*quantiles(highest, shares), at_risk(highest, risk)])
    frame = pd.DataFrame(columns, index, ["median", "lower", "upper", "safe_f"])
    notes = risk_notes(tables, highest, risk, floor).of_fishing_limits()
    settings: dict[str, object] = dict(
        by=by, discard_survival=discard_survival, selectivity=fishery.gear.caught, risk=risk, level=level, floor=floor
    )
    best = None
    recipe = tables.recipe
    if f is not None:
        today, negative_note = one_f(fishery.gear, f)
        frame[COLUMNS] = _outcomes(fishery, today, pairs, by)
        safe = frame.loc[frame["risk"] <= risk, "yield"]
        notes.append(key_to_outcomes(f, floor, in_weight=weight is not None))
        if safe.empty:
            notes.append("None of these rules is safe at that F.")
        else:
            best = safe.idxmax()
            first_kept, last_kept = pairs[index.get_loc(best)]
            words = rule_words(first_kept, last_kept, by)
            notes.append(f"Of these rules, the safe one with the highest yield is to keep sharks of {words}.")
        recipe = recipe.noting(negative_f=negative_note)
        settings |= dict(f=f, weight=weight)

    what = f"F (per year) that leaves {100 * floor:g}% of the unfished births" if floor else "Critical F (per year)"
    return FishingLimits(
        f"{what}{interval_words(level, count)}",
        frame,
        [note for note in notes if note],
        risk=risk,
        floor=floor,
        best=best,
        _limits=limits,
        _by=by,
        recipe=recipe.then("fishing_limits", first=lows, last=highs, **settings),
    )
