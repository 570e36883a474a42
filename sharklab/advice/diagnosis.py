"""Why a modelled stock declines with no fishing. A stock that exists cannot, so some input is wrong."""

from __future__ import annotations

import warnings

import numpy as np
import pandas as pd

from .. import checks
from ..biology.growth import GrowthCurve
from ..models.euler_lotka import bisect
from ..models.life_table import LifeTable
from ..stock.life_history import LifeHistory, Replicates

WORDS = {
    "max_age": "longevity",
    "natural_mortality": "natural mortality",
    "method": "the estimator of M",
    "linf": "L∞",
    "k": "the growth constant K",
    "l0": "length at birth",
    "x50": "the point at which half are mature",
    "spread": "the spread of maturity",
    "intercept": "the litter line's intercept",
    "slope": "the litter line's slope",
    "cycle_years": "the breeding cycle",
    "gestation_years": "gestation",
}


def input_words(name: str) -> str:
    return WORDS.get(name, name.replace("_", " "))


def _from_draws(tables: Replicates) -> list[str]:
    """The drawn inputs that best tell the replicates that decline from the rest."""
    declines, found = pd.Series(np.less(tables.r, 0), tables.draws.index), []
    if declines.all() or not declines.any():
        return []
    for name, column in tables.draws.items():
        if name == "method":
            shares = declines.groupby(column, observed=True).mean().sort_values(ascending=False)
            each = ", ".join(f"{share:.0%} under {method}" for method, share in shares.items())
            found.append((np.ptp(shares.to_numpy()) / 2, f"The estimator of M: the share that declines is {each}."))
            continue
        ranks, typical = column.rank(pct=True), column.groupby(declines).median()
        text = f"is typically {typical[True]:.3g} in the replicates that decline, and {typical[False]:.3g} in the rest."
        words = input_words(str(name))
        found.append((abs(ranks[declines].mean() - ranks[~declines].mean()), f"{words[0].upper()}{words[1:]} {text}"))
    return [text for gap, text in sorted(found, reverse=True)[:3] if gap > 0.1]


def _from_centre(history: LifeHistory) -> list[str]:
    """The change in each input that would, alone, let the central life table replace itself."""
    table, oldest, found = history.life_table(), float(checks.central(history.max_age)), []
    curve = history.central().growth
    if isinstance(curve, GrowthCurve) and 1.15 * oldest < (later := float(curve.longevity(0.95))) < 150:
        r = history.central().replace(max_age=later).life_table().r
        found.append(
            f"Longevity is {oldest:.3g} years, but the growth curve reaches 95% of L∞ only at {later:.3g}. A fished "
            f"sample lacks the oldest sharks. With that longevity, r would be {r:.3f} per year."
        )
    if table.R0 >= 1:
        return found
    if table.fecundity.sum() <= 1:
        return [*found, "Even with no deaths, a female would leave under one daughter: check maturity and longevity."]
    share = bisect(lambda x: np.greater(LifeTable(table.survival**x, table.fecundity).R0, 1), np.zeros(1), np.ones(1))
    return [
        *found,
        f"The stock would replace itself if M were {1 - share[0]:.0%} lower. Estimators often differ by that much."
        if share[0] > 0.5
        else f"M would have to be {1 - share[0]:.0%} lower for the stock to replace itself.",
        f"Or females would need {1 / max(table.R0, 1e-9):.2g} times as many pups: check the litter and the cycle.",
    ]


def likely_causes(tables: Replicates) -> list[str]:
    """The inputs to check, the likeliest first."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", checks.SharklabWarning)  # of inputs that are only tried here
        return [*_from_centre(tables.history), *_from_draws(tables)]
