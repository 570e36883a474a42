"""Limits on fishing, with the replicates' uncertainty carried through. See lesson 08.

Each function takes the result of ``LifeHistory.sample``, or one life table. Lengths need a table that
came from a LifeHistory with a growth curve.
"""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..biology.size import centimetres
from ..checks import Array, Number
from ..models.euler_lotka import bisect
from ..models.fishing import critical_f
from ..models.life_table import STATIONARY, LifeTable
from ..results import Table
from ..selectivity import with_discards
from .distributions import central
from .draws import stream
from .replicates import Replicates
from .summary import quantiles, tails

BLOCK_CELLS = 1_000_000


def one_scenario(tables: LifeTable) -> int:
    """The number of replicates."""
    checks.instance("tables", tables, LifeTable, optional=False)
    if len(tables.shape) > 1:
        raise ValueError(f"tables has shape {tables.shape}, but it must be one scenario: a table or its replicates")
    return tables.shape[0] if tables.shape else 1


def _growth(tables: LifeTable) -> Any:
    history = tables._recipe.history
    if history is None or history.growth is None:
        raise ValueError("lengths need a growth curve: make the tables from a LifeHistory that has one")
    return tables.growth if isinstance(tables, Replicates) else history.central().growth


def _age_at(growth: Any, length: Array) -> Array:
    inside = np.clip(length, np.maximum(growth.l0, 1e-9), growth.linf * (1 - 1e-12))
    return np.where(length >= growth.linf, np.inf, growth.age(inside))


def _survival_of_discards(tables: LifeTable, given: Any) -> Any:
    if checks.is_distribution(given) and isinstance(tables, Replicates):
        return given.ppf(stream(tables.seed, "discard_survival").random(tables.shape[-1]))[:, None]
    return checks.scalar("discard_survival", central(given), 0, 1)


def _between(tables: LifeTable, start: Any, end: Any) -> Array:
    """The share of each year of life that lies between two exact ages."""
    return np.maximum(np.minimum(tables.ages + 1, end) - np.maximum(tables.ages, start), 0)


def limit_selectivity(
    tables: LifeTable, first: ArrayLike = 0, last: ArrayLike = np.inf, *, by: str = "age", discard_survival: Any = 1.0
) -> Array:
    """The selectivity for death when only animals from ``first`` to ``last`` may be kept.

    A year of life counts by the share of it that lies within the limits, on each replicate's own curve.

    Args:
        tables: The life tables.
        first: The first age, or the shortest length in cm.
        last: The last age, whose whole year is fished, or the greatest length.
        by: "age" or "length".
        discard_survival: The share of the animals outside the limits that live after release. It may be a
            distribution, which is drawn for each replicate.
    """
    one_scenario(tables)
    checks.one_of("by", by, ["age", "length"])
    low, high = checks.numbers("first", first, 0), checks.numbers("last", last, 0, infinite=True)
    checks.require("last", high, high >= low, "it must not be below first")
    checks.common_shape(first=low, last=high, survival=tables.survival)
    start, end = (low, high + 1) if by == "age" else (_age_at(_growth(tables), limit) for limit in (low, high))
    return with_discards(1, _between(tables, start, end), _survival_of_discards(tables, discard_survival))


def _at_risk(values: Array, risk: float) -> Array:
    """Along the last axis, the highest value that at most the share ``risk`` lie below."""
    if not 0 < checks.scalar("risk", risk) < 1:
        raise ValueError(f"risk is {risk}, but it must be a share above 0 and below 1, such as 0.1")
    place = min(int(risk * values.shape[-1] + 1e-9), values.shape[-1] - 1)
    return np.partition(values, place, axis=-1)[..., place]


def _too_risky(tables: LifeTable, risk: float) -> list[str]:
    share = float(np.mean(np.less(tables.r, -STATIONARY)))
    return [f"Even unfished, the risk of decline is {share:.1%}, above the {risk:.1%} allowed."] if share > risk else []


def safe_f(tables: LifeTable, risk: float = 0.1, selectivity: ArrayLike = 1.0) -> float:
    """The highest F at which no more than the share ``risk`` of the replicates decline.

    It is 0, with a warning, where the risk is higher than that even unfished.
    """
    one_scenario(tables)
    critical = np.atleast_1d(critical_f(tables, selectivity))
    if critical.ndim > 1:
        raise ValueError(f"selectivity has shape {np.shape(selectivity)}, but safe_f takes one gear at a time")
    found = float(_at_risk(critical, risk))
    for note in _too_risky(tables, risk):
        checks.warn(f"{note} No fishing is safe at that level")
    return found


class FishingLimits(Table):
    """What ``fishing_limits`` returns: the critical F and the safe F under each pair of limits."""

    _limits: list[pd.Index]

    def grid(self, column: str = "median") -> pd.DataFrame:
        """One column as a map, with first limits across and last limits down, for ``plot.heatmap``."""
        checks.one_of("column", column, self._frame.columns)
        first, last = self._limits
        return self._frame[column].set_axis(pd.MultiIndex.from_arrays([last, first])).unstack()


def fishing_limits(
    tables: LifeTable,
    first: ArrayLike = 0,
    last: ArrayLike = np.inf,
    *,
    by: str = "age",
    discard_survival: Any = 1.0,
    selectivity: ArrayLike = 1.0,
    risk: float = 0.1,
    level: float = 0.95,
) -> FishingLimits:
    """The critical F for each ``first`` limit, each ``last`` limit, or every slot between the two.

    The arguments are those of ``limit_selectivity`` and ``safe_f``; ``selectivity`` is the gear's own.

    >>> limits = sl.fishing_limits(sl.species("sharpnose").life_table(), first=[0, 4, 7])
    >>> limits["median"].round(2).tolist()
    [0.04, 0.16, inf]
    """
    n, shares = one_scenario(tables), [0.5, *tails(level)]
    lows, highs = (
        np.unique(checks.numbers("first", first, 0)),
        np.unique(checks.numbers("last", last, 0, infinite=True)),
    )
    checks.within_limit((lows.size * highs.size, n, tables.ages.size), "limits × replicates × ages of")
    pairs = np.array([(low, high) for low in lows for high in highs if high > low or (high == low and by == "age")])
    if not pairs.size:
        raise ValueError("no last limit is above a first limit, so nothing could be caught")
    if by == "length" and pairs[np.isfinite(pairs)].max() > 0:
        centimetres("the longest limit", pairs[np.isfinite(pairs)].max())
    gear, found = checks.numbers("selectivity", selectivity, 0), []
    checks.common_shape(selectivity=gear, survival=tables.survival)
    size = max(BLOCK_CELLS // tables.survival.size, 1)
    for start in range(0, len(pairs), size):
        low, high = pairs[start : start + size].T[..., None, None]
        kills = gear * limit_selectivity(tables, low, high, by=by, discard_survival=discard_survival)
        critical = np.asarray(critical_f(tables, kills))
        found.append(np.column_stack([*quantiles(critical, shares), _at_risk(critical, risk)]))
    unit = "age (years)" if by == "age" else "length (cm)"
    limits = [pd.Index(values, name=f"{end} {unit}") for end, values in zip(["first", "last"], pairs.T, strict=True)]
    index = limits[0] if highs.size == 1 else limits[1] if lows.size == 1 else pd.MultiIndex.from_arrays(limits)
    frame = pd.DataFrame(np.concatenate(found), index, ["median", "lower", "upper", "safe_f"])
    notes = [
        f"safe_f keeps the risk of decline within {100 * risk:g}%. inf means that any F will do.",
        *_too_risky(tables, risk),
    ]
    settings = dict(by=by, discard_survival=discard_survival, selectivity=gear, risk=risk, level=level)
    recipe = tables._recipe.then("fishing_limits", first=lows, last=highs, **settings)
    return FishingLimits(
        f"Critical F (per year), with {100 * level:g}% limits", frame, notes, _limits=limits, _recipe=recipe
    )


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
    f: float,
    *,
    discard_survival: Any = 1.0,
    selectivity: ArrayLike = 1.0,
    risk: float = 0.1,
    level: float = 0.95,
) -> SizeLimit:
    """The minimum size at which the stock replaces itself under fishing mortality ``f``.

    >>> round(sl.size_limit(sl.species("sharpnose").life_table(), f=0.428).length)
    97
    """
    n, growth, lives = one_scenario(tables), _growth(tables), _survival_of_discards(tables, discard_survival)
    rates = checks.scalar("f", f, 0) * checks.numbers("selectivity", selectivity, 0)
    checks.common_shape(selectivity=rates, survival=tables.survival)

    def declines(start: Array) -> np.ndarray:
        kills = with_discards(rates, _between(tables, start, np.inf), lives)
        return np.less(tables.fished(kills).R0, 1 - STATIONARY)[:, None]

    youngest, oldest = np.zeros((n, 1)), np.full((n, 1), float(tables.ages[-1]))
    needed = growth.length(bisect(declines, youngest, oldest, steps=28))
    lengths = np.where(declines(oldest), np.inf, np.where(declines(youngest), needed, 0))[:, 0]
    length = float(-_at_risk(-lengths, risk))
    row = [*quantiles(lengths, [0.5, *tails(level)]), length]
    frame = pd.DataFrame([row], ["length (cm)"], ["median", "lower", "upper", "safe_limit"])
    notes = [
        f"safe_limit keeps the risk of decline within {100 * risk:g}%.",
        "0: no limit is needed. inf: none is enough.",
    ]
    settings = dict(discard_survival=discard_survival, selectivity=selectivity, risk=risk, level=level)
    return SizeLimit(
        f"Minimum size for F = {f:g} per year",
        frame,
        notes + _too_risky(tables, risk),
        length=length,
        lengths=checks.result(lengths.reshape(tables.shape)),
        _recipe=tables._recipe.then("size_limit", f=f, **settings),
    )
