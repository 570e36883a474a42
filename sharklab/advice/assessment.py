"""Priors for a stock assessment, each in its program's own parameters. See lesson 09."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from .. import checks
from ..models.equilibrium import HIGHEST_F, msy
from ..models.euler_lotka import bisect, cannot_persist
from ..models.life_table import LifeTable
from ..models.productivity import steepness
from ..notes import priors as prior_notes
from ..notes.priors import SHAPE, STEEPNESS, R
from ..notes.replicates import cannot_persist_note
from ..results import Table
from ..typedefs import Array, Selectivity
from .fishery import usual_weights
from .gear import Gear
from .risk import one_scenario


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AssessmentPriors(Table):
    """What ``assessment_priors`` returns. ``draws`` has each parameter, with a row for each replicate that is used."""

    draws: pd.DataFrame

    def _shown(self) -> pd.DataFrame:
        return self.to_frame().head(len(prior_notes.USES) + 3)


def _shape(share: Array) -> Array:
    """The Pella–Tomlinson m for which B_MSY / K = m^(−1 / (m − 1))."""
    bound = np.full(share.shape, 30.0)
    return np.exp(bisect(lambda log_m: -1 / scipy.special.exprel(log_m) < np.log(share), -bound, bound))


def assessment_priors(
    tables: LifeTable, selectivity: Selectivity = 1.0, weight: ArrayLike | None = None
) -> AssessmentPriors:
    """r and the Pella–Tomlinson shape for JABBA, and steepness and M at age for Stock Synthesis.

    The production model's r is m × MSY / B_MSY. It changes with selectivity, and is not the Euler–Lotka r. For it and
    for m, "value" is the exponential of the mean logarithm, and "sd" is the SD of the logarithm. For the rest they
    are the mean and the SD. The last columns hold the correlations. Replicates that cannot replace themselves
    unfished have no MSY: they are left out, and counted.

    Args:
        tables: Unfished replicates.
        selectivity: That of the fishery to be assessed, at each age or as a function of length in cm.
        weight: At each age. By default from the life history's ``length_weight``, or else length cubed.
    """
    count = one_scenario(tables)
    weight, weighed = usual_weights(tables) if weight is None else (weight, "")
    selectivity = Gear(tables, selectivity).caught
    best = msy(tables, selectivity, weight)
    tables = tables.unfished
    if np.size(best["F"]) != count:
        raise ValueError("selectivity and weight must each be one row of ages, or one row for each replicate")
    doomed = np.ravel(cannot_persist(tables.R0))
    used = ~doomed & np.ravel(np.greater(best["yield"], 0))
    if not used.any():
        raise ValueError(
            "no replicate gives any yield, so there is no prior: check M, and that the gear catches some age"
        )
    share, catch, biomass = (np.ravel(best[name])[used] for name in ("B/K", "yield", "B"))
    shape = _shape(share)
    survival = tables.survival.reshape(count, -1)[used, :-1]
    values = {R: shape * catch / biomass, SHAPE: shape, "B_MSY / K": share, "Euler–Lotka r": np.ravel(tables.r)[used]}
    values[STEEPNESS] = np.ravel(steepness(tables.R0))[used]
    mortality = pd.DataFrame(-np.log(np.where(survival > 0, survival, np.nan))).ffill(axis=1).add_prefix("M at age ")
    draws = pd.concat([pd.DataFrame(values), mortality], axis=1).set_axis(tables.replicate_numbers[used])
    scaled = draws.assign(**{name: np.log(draws[name]) for name in (R, SHAPE)})
    frame = pd.DataFrame({"value": scaled.mean(), "sd": scaled.std(ddof=0)})
    frame.loc[[R, SHAPE], "value"] = np.exp(frame.loc[[R, SHAPE], "value"])
    frame.loc["B_MSY / K", "value"] = np.exp(-1 / scipy.special.exprel(scaled[SHAPE].mean()))  # JABBA turns it into m
    frame["use"] = [prior_notes.USES.get(name, prior_notes.M_USE) for name in frame.index]
    varying = scaled.loc[:, frame["sd"] > 1e-9].corr()
    for name in (R, SHAPE, STEEPNESS):
        frame[f"correlation with {name}"] = varying.get(name, np.nan)
    if R not in varying:
        checks.warn("no input is uncertain, so these priors have no width. Give the inputs as distributions")
    notes = [
        *prior_notes.how_to_use(tables.ages[-1] - 1),
        prior_notes.misfit_note(draws[R], frame.loc[R, "value"], frame.loc[R, "sd"]),
        prior_notes.shape_note(draws[SHAPE], frame.loc[SHAPE, "value"]),
        prior_notes.no_catch_note(~doomed & ~used),
        weighed,
        prior_notes.rising_note(np.isinf(np.ravel(best["F"])[used]), HIGHEST_F),
        best.recipe.notes.get("no_peak"),
    ]
    recipe = tables.recipe.then("assessment_priors", selectivity=selectivity, weight=weight)
    recipe = recipe.noting(cannot_persist=cannot_persist_note(doomed, "They are left out, which raises the priors."))
    title = f"Priors for a stock assessment, from {used.sum():,} replicates"
    return AssessmentPriors(
        title, frame.rename_axis("parameter"), list(filter(None, notes)), draws=draws, recipe=recipe
    )
