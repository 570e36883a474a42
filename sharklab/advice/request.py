"""What ``advise`` was asked: the fishery, and the risk that the manager accepts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import checks
from ..stock.life_history import Replicates
from ..typedefs import Array, FishingMortality, Integers, Selectivity, TotalMortality, Uncertain
from .fishery import Fishery, usual_weights
from .gear import Gear
from .risk import checked_floor

HIGHEST_ESTIMATOR_ERROR = 2


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of ``advise``, but for the shark and its replicates."""

    f: FishingMortality | None
    selectivity: Selectivity
    discard_survival: Uncertain
    depletion: float | None
    risk: float
    floor: float
    estimator_error: float
    year_sd: float
    autocorrelation: float

    def __post_init__(self) -> None:
        checks.share("risk", self.risk, 0.1)
        checked_floor(self.floor)
        checks.scalar("estimator_error", self.estimator_error, 0, HIGHEST_ESTIMATOR_ERROR)
        checks.scalar("discard_survival", checks.central(self.discard_survival), 0, 1)
        checks.scalar("year_sd", self.year_sd, 0, 3)
        checks.scalar("autocorrelation", self.autocorrelation, -1, 1)
        if self.depletion is not None:
            checks.scalar("depletion", self.depletion, 0, 1, above=True)
        if self.f is not None and not isinstance(self.f, TotalMortality):
            checks.scalar("f", checks.central(self.f), 0)

    def check_rows(self, replicates: int) -> None:
        """A selectivity at age is one row, or has a row for each replicate."""
        if callable(self.selectivity):
            return
        shape = np.shape(self.selectivity)
        if 0 in shape or shape[:-1] not in ((), (1,), (replicates,)):
            raise ValueError(
                f"selectivity has shape {shape}, but it must be one gear: a value for each age, or a row of them for "
                f"each of the {replicates:,} replicates"
            )

    def fishery(self, tables: Replicates, rows: Integers | None = None) -> Fishery:
        """This fishery on ``tables``, which are the ``rows`` of the replicates that were given, or else other draws."""
        selectivity = self.selectivity
        if not callable(selectivity):
            selectivity = _at_each_age(checks.as_array("selectivity", selectivity), tables, rows)
        return Fishery(Gear(tables, selectivity), usual_weights(tables)[0], self.discard_survival, self.floor)


def _at_each_age(values: Array, tables: Replicates, rows: Integers | None) -> Array:
    """The last value holds for older ages. Other draws than those that the rows were made for get their mean."""
    if values.ndim == 0:
        return values
    if values.ndim == 2:
        values = values.mean(axis=0) if rows is None or len(values) == 1 else values[rows]
    return np.take(values, tables.ages, axis=-1, mode="clip")
