"""Limits on fishing, with the replicates' uncertainty carried through. See lesson 08.

Each function takes the result of ``LifeHistory.sample``, or one life table. Lengths need a table that
came from a LifeHistory with a growth curve.
"""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..biology.growth import GrowthCurve
from ..biology.size import centimetres
from ..models.equilibrium import equilibrium, survival_of_discards
from ..models.euler_lotka import bisect
from ..models.fishing import solve_critical_f
from ..models.life_table import STATIONARY, LifeTable
from ..models.life_table_checks import check_ages_in_years, checked_selectivity
from ..models.uncertain_fishing import describe_f, never_negative
from ..progress import blocks, progress
from ..results import NotedNumber, Table
from ..selectivity import with_discards
from ..stock.life_history import LifeHistory, Replicates
from ..stock.rates_at_age import RatesAtAge, central_values
from ..typedefs import Array, FishingMortality, Mask, Number, TotalMortality, Uncertain
from ..uncertainty.summary import quantiles, tails
from .risk import at_risk, cautions, interval_words, one_scenario, why_no_risk

BLOCK_CELLS = 1_000_000


def _growth(tables: LifeTable) -> GrowthCurve:
    history = tables.recipe.history
    if not isinstance(history, LifeHistory) or history.growth is None:
        raise ValueError("lengths need a growth curve: make the tables from a LifeHistory that has one")
    return tables.growth if isinstance(tables, Replicates) else RatesAtAge(history, central_values(history)).growth


def _age_at(growth: GrowthCurve, length: Array) -> Array:
    """0 for a length that pups are born past, and infinite for one that the curve never reaches."""
    shortest, longest = np.maximum(growth.length(0), checks.EDGE), growth.length(np.inf)
    inside = np.clip(length, shortest, longest * (1 - 1e-12))
    return np.where(length >= longest, np.inf, growth.age(inside))


def _checked_limits(tables: LifeTable, first: ArrayLike, last: ArrayLike, by: str) -> tuple[Array, Array]:
    """The limits as arrays, with a warning of any that no shark of this stock reaches."""
    checks.one_of("by", by, ["age", "length"])
    limits = {"first": checks.numbers("first", first, 0), "last": checks.numbers("last", last, 0, infinite=True)}
    for name, values in limits.items():
        if by == "age":
            advice = "Limits are ages unless you give by='length', for lengths in cm"
            check_ages_in_years(name, values, tables.ages[-1], advice)
            continue
        longest, linf = values[np.isfinite(values)].max(initial=0), np.max(_growth(tables).length(np.inf))
        if longest > linf:
            checks.warn(
                f"{name} is {longest:g} cm, but the growth curve never passes its L∞ of {linf:.4g} cm. With "
                "by='length', limits must be in cm, not mm, and in the growth curve's measure of length"
            )
    return limits["first"], limits["last"]


def _between(tables: LifeTable, start: Number, end: Number) -> Array:
    """The share of each year of life that lies between two exact ages."""
    return np.maximum(np.minimum(tables.ages + 1, end) - np.maximum(tables.ages, start), 0)


def limit_selectivity(
    tables: LifeTable,
    first: ArrayLike = 0,
    last: ArrayLike = np.inf,
    *,
    by: str = "age",
    discard_survival: Uncertain = 1.0,
) -> Array:
    """The selectivity for death when only animals from ``first`` to ``last`` may be kept.

    A year of life counts by the share of it that lies within the limits, on each replicate's own curve. So
    the year in which a shark grows past ``first`` is fished from that moment on. ``selectivity.knife_edge`` of the
    lengths at each birthday spares the whole of that year, and gives a higher critical F.

    Args:
        tables: The life tables.
        first: The first age, or the shortest length in cm.
        last: The last age, whose whole year is fished, or the greatest length.
        by: "age" or "length".
        discard_survival: The share of the animals outside the limits that live after release. It may be a
            distribution, which is drawn for each replicate.
    """
    one_scenario(tables)
    low, high = _checked_limits(tables, first, last, by)
    checks.require("last", high, high >= low, "it must not be below first")
    checks.common_shape(first=low, last=high, survival=tables.survival)
    return with_discards(1, _kept(tables, low, high, by), survival_of_discards(tables, discard_survival))


def _kept(tables: LifeTable, first: Array, last: Array, by: str) -> Array:
    """The share of each year of life in which a shark may be kept."""
    if by == "age":
        return _between(tables, first, last + 1)
    growth = _growth(tables)
    return _between(tables, _age_at(growth, first), _age_at(growth, last))


def safe_f(tables: LifeTable, risk: float = 0.1, selectivity: ArrayLike = 1.0) -> float:
    """The highest F at which no more than the share ``risk`` of the replicates decline.

    It is 0, with a warning, where the risk is higher than that even unfished. If replicates were set aside, a
    notebook shows their share beside the number, and its ``note`` holds that sentence.
    """
    one_scenario(tables)
    critical = np.atleast_1d(solve_critical_f(tables, checked_selectivity(selectivity)))
    if critical.ndim > 1:
        raise ValueError(f"selectivity has shape {np.shape(selectivity)}, but safe_f takes one gear at a time")
    found = float(at_risk(critical, risk))
    for note in filter(None, [why_no_risk(tables, critical, risk), *cautions(tables, risk)]):
        checks.warn(note.removesuffix("."))
    set_aside = tables.recipe.notes.get("set_aside")
    return NotedNumber(found, set_aside) if set_aside else found


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FishingLimits(Table):
    """What ``fishing_limits`` returns: the critical F and the safe F under each pair of limits.

    Attributes:
        risk: The risk of decline that is accepted.
        best: If ``f`` was given, the row with the highest yield among those within that risk. None if none is.
    """

    risk: float
    best: Hashable | None
    _limits: list[pd.Index]

    def grid(self, column: str = "median") -> pd.DataFrame:
        """One column as a map, with first limits across and last limits down, for ``plot.heatmap``."""
        checks.one_of("column", column, self.to_frame().columns)
        first, last = self._limits
        return self.to_frame()[column].set_axis(pd.MultiIndex.from_arrays([last, first])).unstack()


def fishing_limits(
    tables: LifeTable,
    first: ArrayLike = 0,
    last: ArrayLike = np.inf,
    *,
    by: str = "age",
    discard_survival: Uncertain = 1.0,
    selectivity: ArrayLike = 1.0,
    risk: float = 0.1,
    level: float = 0.95,
    f: FishingMortality | None = None,
    weight: ArrayLike | None = None,
) -> FishingLimits:
    """The critical F for each ``first`` limit, each ``last`` limit, or every slot between the two.

    The arguments are those of ``limit_selectivity`` and ``safe_f``; ``selectivity`` is the gear's own. With the
    fishing mortality ``f``, each rule also gets its "risk" of decline, and the mean "yield" and median "depletion" of
    ``equilibrium``, in numbers or by ``weight``. ``plot.trade_off`` draws them.

    >>> limits = sl.fishing_limits(sl.species("sharpnose").life_table(), first=[0, 4, 7])
    >>> limits["median"].round(2).tolist()
    [0.04, 0.16, inf]
    """
    n, shares = one_scenario(tables), [0.5, *tails(level)]
    lows, highs = np.unique(checks.as_array("first", first)), np.unique(checks.as_array("last", last))
    checks.within_limit((lows.size * highs.size, max(n, 100)), "limits × replicates of")
    _checked_limits(tables, first, last, by)
    pairs = np.array([(low, high) for low in lows for high in highs if high > low or (high == low and by == "age")])
    if not pairs.size:
        raise ValueError("no last limit is above a first limit, so nothing could be caught")
    if by == "length":
        _check_not_all_too_short(pairs[np.isfinite(pairs)].max(), _growth(tables))
    gear, lives = checked_selectivity(selectivity), survival_of_discards(tables, discard_survival)
    checks.common_shape(selectivity=gear, survival=tables.survival)

    critical = np.empty((len(pairs), n))
    for rows in blocks(len(pairs), BLOCK_CELLS // tables.survival.size, "Limits"):
        low, high = pairs[rows].T[..., None, None]
        kills = gear * with_discards(1, _kept(tables, low, high, by), lives)
        critical[rows] = solve_critical_f(tables, kills)

    unit = "age (years)" if by == "age" else "length (cm)"
    limits = [pd.Index(values, name=f"{end} {unit}") for end, values in zip(["first", "last"], pairs.T, strict=True)]
    if highs.size == 1 or lows.size == 1:
        index = limits[0] if highs.size == 1 else limits[1]
    else:
        index = pd.MultiIndex.from_arrays(limits)
    columns = np.column_stack([*quantiles(critical, shares), at_risk(critical, risk)])
    notes = [
        why_no_risk(tables, critical, risk)
        or f"safe_f is the highest F that keeps the risk of decline within {100 * risk:g}%.",
        "inf means that the sharks outside the limits replace the stock, so that any F will do.",
        *cautions(tables, risk),
    ]
    settings: dict[str, object] = dict(
        by=by, discard_survival=discard_survival, selectivity=gear, risk=risk, level=level
    )
    frame, best, recipe = pd.DataFrame(columns, index, ["median", "lower", "upper", "safe_f"]), None, tables.recipe
    if f is not None:
        today, negative_note = _one_f(tables, f)
        rules = progress(pairs, "Yields", len(pairs))
        kept = (_kept(tables, low, high, by) for low, high in rules)
        frame[["risk", "yield", "depletion"]] = [
            _outcome(tables, today, gear, weight, k, discard_survival) for k in kept
        ]
        safe = frame.loc[frame["risk"] <= risk, "yield"]
        best = safe.idxmax() if safe.size else None
        notes += [_outcome_note(f, weight), "No rule is safe at that F."]
        if best is not None:
            notes[-1] = f"The safe rule with the highest yield is to keep sharks of {rule_words(index, best)}."
        recipe, settings = recipe.noting(negative_f=negative_note), settings | dict(f=f, weight=weight)
    return FishingLimits(
        f"Critical F (per year){interval_words(level, n)}",
        frame,
        notes,
        risk=risk,
        best=best,
        _limits=limits,
        recipe=recipe.then("fishing_limits", first=lows, last=highs, **settings),
    )


def _one_f(tables: LifeTable, f: FishingMortality) -> tuple[Array, str]:
    if not isinstance(f, TotalMortality):
        checks.scalar("f", checks.central(f), 0)
    return never_negative("F", tables.draw_f(f))


def _outcome(
    tables: LifeTable, f: Array, gear: ArrayLike, weight: ArrayLike | None, kept: Array, discard_survival: Uncertain
) -> list[float]:
    """One rule's risk of decline, mean yield and median depletion."""
    if tables.unfished is not tables:
        raise ValueError("the life tables are already fished, but a yield needs unfished ones, with all fishing in f")
    settled = equilibrium(tables, f, gear, weight, kept=kept, discard_survival=discard_survival)
    risk = np.mean(np.less(settled["SPR"] * tables.R0, 1 - STATIONARY))
    return [float(risk), float(np.mean(settled["yield"])), float(np.median(settled["depletion"]))]


def _outcome_note(f: FishingMortality, weight: ArrayLike | None) -> str:
    return (
        f"At {describe_f(f)}: risk is the share of replicates that collapse. yield is the mean "
        f"{'number' if weight is None else 'weight'} landed in a year, for each recruit of the unfished stock, and "
        "counts those replicates as 0. depletion is the median share of the unfished births that is left."
    )


def rule_words(rules: pd.Index, rule: Hashable) -> str:
    """A row of ``fishing_limits`` as the sharks that may be kept, such as "150 to 200 cm"."""
    ends = dict(zip((name.split()[0] for name in rules.names), np.atleast_1d(np.array(rule)), strict=True))
    first, last, unit = ends.get("first", 0), ends.get("last", np.inf), "cm" if "cm" in rules.names[0] else "years"
    if np.isinf(last):
        return f"{first:g} {unit} or more" if first else "all sizes"
    return f"{first:g} to {last:g} {unit}" if first else f"{last:g} {unit} or less"


def _check_not_all_too_short(longest: float, growth: GrowthCurve) -> None:
    at_birth = float(np.min(growth.length(0)))
    if 0 < longest < at_birth:
        checks.warn(
            f"the longest limit is {longest:g} cm, but pups are born at {at_birth:.3g} cm. With by='length', limits "
            "must be in cm, not metres. If they are ages, give by='age'"
        )
    elif longest > 0:
        centimetres("the longest limit", longest)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SizeLimit(Table):
    """What ``size_limit`` returns.

    Attributes:
        length: The minimum size, in cm, that keeps the risk of decline within the level asked for. It is 0
            if no limit is needed, and infinite if none is enough.
        lengths: The same for each replicate on its own.
    """

    length: float
    lengths: Number


def size_limit(
    tables: LifeTable,
    f: FishingMortality,
    *,
    discard_survival: Uncertain = 1.0,
    selectivity: ArrayLike = 1.0,
    risk: float = 0.1,
    level: float = 0.95,
    weight: ArrayLike | None = None,
) -> SizeLimit:
    """The minimum size at which the stock replaces itself under fishing mortality ``f``.

    ``f`` is one number, a distribution, or the result of ``catch_curve``. The other arguments are those of
    ``fishing_limits``. The table also has the risk, the yield and the depletion under the safe limit.

    >>> round(sl.size_limit(sl.species("sharpnose").life_table(), f=0.428).length)
    97
    """
    n, growth, lives = one_scenario(tables), _growth(tables), survival_of_discards(tables, discard_survival)
    today, negative_note = _one_f(tables, f)
    rates = today * checked_selectivity(selectivity)
    checks.common_shape(selectivity=rates, survival=tables.survival)

    def declines(start: Array) -> Mask:
        kills = with_discards(rates, _between(tables, start, np.inf), lives)
        return np.less(tables.fished(kills).R0, 1 - STATIONARY)[:, None]

    youngest, oldest = np.zeros((n, 1)), np.full((n, 1), float(tables.ages[-1]))
    needed = growth.length(bisect(declines, youngest, oldest, steps=28))
    lengths = np.where(declines(youngest), needed, 0)
    lengths = np.where(declines(oldest), np.inf, lengths)[:, 0]
    length = float(-at_risk(-lengths, risk))
    row = dict(zip(["median", "lower", "upper"], quantiles(lengths, [0.5, *tails(level)]), strict=True))
    row["safe_limit"] = length
    notes = [
        why_no_risk(tables, lengths, risk)
        or f"safe_limit is the smallest limit that keeps the risk of decline within {100 * risk:g}%.",
        "0 means that no limit is needed, and inf that none is enough.",
        *cautions(tables, risk),
    ]
    if tables.unfished is tables:
        kept = _kept(tables, np.asarray(length), np.asarray(np.inf), "length")
        outcome = _outcome(tables, today, selectivity, weight, kept, discard_survival)
        row |= zip(["risk", "yield", "depletion"], outcome, strict=True)
        notes.append(f"The last three are under safe_limit. {_outcome_note(f, weight)}")
    settings = dict(discard_survival=discard_survival, selectivity=selectivity, risk=risk, level=level, weight=weight)
    return SizeLimit(
        f"Minimum size for {describe_f(f)}",
        pd.DataFrame([row], ["length (cm)"]),
        notes,
        length=length,
        lengths=checks.result(lengths.reshape(tables.shape)),
        recipe=tables.recipe.then("size_limit", f=f, **settings).noting(negative_f=negative_note),
    )
