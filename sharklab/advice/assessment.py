"""Priors for a stock assessment, each in its program's own parameters. See lesson 09.

The names are those in JABBA's ``build_jabba`` and in Stock Synthesis's control file, from each program's source.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from .. import checks
from ..models.equilibrium import cannot_persist_note, msy
from ..models.euler_lotka import bisect
from ..models.life_table import STATIONARY, LifeTable
from ..models.productivity import steepness
from ..results import Table
from ..stock.life_history import LifeHistory, Replicates
from ..typedefs import Array
from .risk import one_scenario

R, SHAPE, STEEPNESS = "production r", "shape m", "steepness"
USES = {
    R: "JABBA: r.prior = c(value, sd), with r.dist = 'lnorm'",
    SHAPE: "JABBA: shape.CV = sd, with model.type = 'Pella_m'",
    "B_MSY / K": "JABBA: BmsyK = value",
    "Euler–Lotka r": "For comparison. It is not JABBA's r",
    STEEPNESS: "Stock Synthesis: PRIOR and PR_SD of SR_BH_steep, with PR_type 6 (normal)",
}
M_USE = "Stock Synthesis: M at age, with natM_type 3"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AssessmentPriors(Table):
    """What ``assessment_priors`` returns. ``draws`` has each parameter, with a row for each replicate that is used."""

    draws: pd.DataFrame

    def _shown(self) -> pd.DataFrame:
        return self.to_frame().head(len(USES) + 3)


def usual_weights(tables: LifeTable) -> tuple[Array | None, str]:
    """The best weights that the life history gives, and what they are."""
    history = tables.recipe.history
    if not isinstance(history, LifeHistory) or history.growth is None:
        return None, "The catch is counted in numbers, because there is no growth curve."
    sized = tables if isinstance(tables, Replicates) else history.central().sample(1, seed=0)
    if history.length_weight is not None:
        return sized.weights, "The catch is in weight, from the stock's own length–weight relation."
    return (np.maximum(sized.lengths, 0) / 100) ** 3, "The catch is in weight, taken in proportion to length cubed."


def _shape(share: Array) -> Array:
    """The Pella–Tomlinson m for which B_MSY / K = m^(−1 / (m − 1))."""
    bound = np.full(share.shape, 30.0)
    return np.exp(bisect(lambda log_m: -1 / scipy.special.exprel(log_m) < np.log(share), -bound, bound))


def assessment_priors(
    tables: LifeTable, selectivity: ArrayLike = 1.0, weight: ArrayLike | None = None
) -> AssessmentPriors:
    """r and the Pella–Tomlinson shape for JABBA, and steepness and M at age for Stock Synthesis.

    The production model's r is m × MSY / B_MSY. It changes with selectivity, and is not the Euler–Lotka r. For it and
    for m, "value" is the exponential of the mean logarithm, and "sd" is the SD of the logarithm. For the rest they
    are the mean and the SD. The last columns hold the correlations. Replicates that cannot replace themselves
    unfished have no MSY: they are left out, and counted.

    Args:
        tables: Unfished replicates.
        selectivity: That of the fishery to be assessed.
        weight: At each age. By default from the life history's ``length_weight``, or else length cubed.
    """
    count = one_scenario(tables)
    weight, weighed = usual_weights(tables) if weight is None else (weight, "")
    best, tables = msy(tables, selectivity, weight), tables.unfished
    if np.size(best["F"]) != count:
        raise ValueError("selectivity and weight must each be one row of ages, or one row for each replicate")
    used = np.ravel(np.greater(tables.R0, 1 + STATIONARY) & np.greater(best["yield"], 0))
    if not used.any():
        raise ValueError(
            "no replicate gives any yield, so there is no prior: check M, and that the gear catches some age"
        )
    share, catch, biomass = (np.ravel(best[name])[used] for name in ("B/K", "yield", "B"))
    shape, survival = _shape(share), tables.survival.reshape(count, -1)[used, :-1]
    values = {R: shape * catch / biomass, SHAPE: shape, "B_MSY / K": share, "Euler–Lotka r": np.ravel(tables.r)[used]}
    values[STEEPNESS] = np.ravel(steepness(tables.R0))[used]
    mortality = pd.DataFrame(-np.log(np.where(survival > 0, survival, np.nan))).ffill(axis=1).add_prefix("M at age ")
    draws = pd.concat([pd.DataFrame(values), mortality], axis=1).set_axis(tables.replicate_numbers[used])
    scaled = draws.assign(**{name: np.log(draws[name]) for name in (R, SHAPE)})
    frame = pd.DataFrame({"value": scaled.mean(), "sd": scaled.std(ddof=0)})
    frame.loc[[R, SHAPE], "value"] = np.exp(frame.loc[[R, SHAPE], "value"])
    frame.loc["B_MSY / K", "value"] = np.exp(-1 / scipy.special.exprel(scaled[SHAPE].mean()))  # JABBA turns it into m
    frame["use"] = [USES.get(name, M_USE) for name in frame.index]
    varying = scaled.loc[:, frame["sd"] > 1e-9].corr()
    for name in (R, SHAPE, STEEPNESS):
        frame[f"correlation with {name}"] = varying.get(name, np.nan)
    if R not in varying:
        checks.warn("no input is uncertain, so these priors have no width. Give the inputs as distributions")
    notes = [
        f"For {R} and {SHAPE}, sd and the correlations are those of the logarithm.",
        f"to_frame() and export give M at every age to {tables.ages[-1] - 1}. Repeat the last M for older ages.",
        *filter(None, [weighed, best.recipe.notes.get("rising")]),
    ]
    recipe = tables.recipe.then("assessment_priors", selectivity=selectivity, weight=weight)
    recipe = recipe.noting(cannot_persist=cannot_persist_note(tables.R0, "They are left out, which raises the priors."))
    title = f"Priors for a stock assessment, from {used.sum():,} replicates"
    return AssessmentPriors(title, frame.rename_axis("parameter"), notes, draws=draws, recipe=recipe)
