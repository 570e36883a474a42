"""Why a modelled stock cannot replace itself with no fishing. A stock that exists can, so some input is wrong."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd
import scipy

from .. import checks
from ..models.euler_lotka import cannot_persist
from ..models.life_table import LifeTable
from ..stock.life_history import LifeHistory, Replicates
from ..stock.rates_at_age import at_centre
from ..typedefs import Number

LEAST_MORTALITY = 1e-9  # as a multiple of the M that was given


@dataclass(frozen=True)
class Diagnosis:
    """Numbers that point to the wrong input. The first five are with every input at its central value.

    Attributes:
        r0: The daughters that a newborn female can expect.
        breeds: Whether any female lives to give birth.
        enough_mortality: The multiple of M at which she would leave one. None if no M would do, or if she already does.
        longevity: In years.
        by_growth_curve: If the curve nears L∞ only at a much higher age than that: this age, and the R0 with it.
        suspects: The drawn inputs that best tell the replicates that fail from the rest, with their medians in each.
    """

    r0: float
    breeds: bool
    enough_mortality: float | None
    longevity: float
    by_growth_curve: tuple[float, float] | None
    suspects: Mapping[str, tuple[float, float]]


def _r0(history: LifeHistory, **changes: Number) -> float:
    rates = at_centre(history, **changes)
    return float(LifeTable(rates.survival(), rates.fecundity()).R0)


def _enough_mortality(history: LifeHistory) -> float | None:
    given = checks.central(history.mortality_multiplier)

    def excess(multiple: float) -> float:
        return _r0(history, mortality_multiplier=given * multiple) - 1

    if excess(1) >= 0 or excess(LEAST_MORTALITY) <= 0:
        return None
    return float(scipy.optimize.brentq(excess, LEAST_MORTALITY, 1))


def _by_growth_curve(history: LifeHistory) -> tuple[float, float] | None:
    if history.growth is None:
        return None
    age = float(at_centre(history).growth.longevity(0.95))
    if not 1.15 * checks.central(history.max_age) < age < 150:
        return None
    return age, _r0(history, max_age=age)


def _suspects(tables: Replicates) -> dict[str, tuple[float, float]]:
    fails = pd.Series(cannot_persist(tables.R0))
    if min(fails.sum(), (~fails).sum()) < 20:
        return {}
    draws = tables.draws.drop(columns="method", errors="ignore").reset_index(drop=True)
    ranks = draws.rank(pct=True)
    gaps = (ranks[fails].mean() - ranks[~fails].mean()).abs().sort_values(ascending=False)
    clearest = gaps[gaps > 0.15].index[:2]
    return {name: (draws.loc[fails, name].median(), draws.loc[~fails, name].median()) for name in clearest}


def diagnose(tables: Replicates) -> Diagnosis:
    history = tables.history
    with checks.quietly():  # of inputs that are only tried here
        return Diagnosis(
            r0=_r0(history),
            breeds=bool(at_centre(history).fecundity().any()),
            enough_mortality=_enough_mortality(history),
            longevity=float(checks.central(history.max_age)),
            by_growth_curve=_by_growth_curve(history),
            suspects=_suspects(tables),
        )
