"""What all advice shares: one scenario of replicates, and the risk of collapse or of a low stock among them."""

from __future__ import annotations

import numpy as np

from .. import checks
from ..models.euler_lotka import STATIONARY, in_blocks
from ..models.fishing import critical_of_block, solve_critical_f
from ..models.life_table import LifeTable
from ..notes.risk import RiskNotes
from ..typedefs import Array, Mask, Number


def one_scenario(tables: LifeTable) -> int:
    """The number of replicates."""
    checks.instance("tables", tables, LifeTable, optional=False)
    if len(tables.shape) > 1:
        raise ValueError(f"tables has shape {tables.shape}, but it must be one scenario: a table or its replicates")
    return tables.shape[0] if tables.shape else 1


def at_risk(values: Array, risk: float) -> Array:
    """Along the last axis, the highest value that at most the share ``risk`` lie below."""
    place = min(int(checks.share("risk", risk, 0.1) * values.shape[-1] + checks.EDGE), values.shape[-1] - 1)
    return np.partition(values, place, axis=-1)[..., place]


def checked_floor(floor: float) -> float:
    share = checks.scalar("floor", floor)
    if not 0 <= share < 1:
        raise ValueError(
            f"floor is {floor}, but it must be a share of the unfished stock, from 0 to under 1, such as 0.2"
        )
    return share


def needed_r0(tables: LifeTable, floor: float) -> Array:
    """The fished R0 at which births settle at the share ``floor`` of the unfished: 1 + floor × (unfished R0 − 1)."""
    return np.asarray(1 + floor * np.maximum(np.subtract(tables.unfished.R0, 1), 0))


def falls_short(r0: Number, needed: Number) -> Mask:
    """Whether a fished R0 is below what is needed, by more than the solvers' accuracy."""
    return np.less(r0, np.multiply(needed, 1 - STATIONARY))


def f_at_floor(tables: LifeTable, selectivity: Array, floor: float) -> Array:
    """The F at which each replicate settles at the floor. With a floor of 0, that is its critical F."""
    if floor == 0:
        return solve_critical_f(tables, selectivity)
    checks.common_shape(selectivity=selectivity, survival=tables.survival)
    scaled = tables.fecundity / needed_r0(tables, floor)[..., None]
    return in_blocks(critical_of_block, tables.survival, scaled, selectivity)


def varies(*outcomes: Number) -> bool:
    """Whether any of the outcomes differs among replicates, which are the last axis."""
    return any(np.any(values != values[..., :1]) for values in map(np.atleast_1d, outcomes))


def risk_notes(tables: LifeTable, outcomes: Array, risk: float, floor: float) -> RiskNotes:
    """``outcomes`` holds the value that was found for each replicate."""
    return RiskNotes(
        risk=risk,
        floor=floor,
        count=one_scenario(tables),
        has_replicates=bool(tables.shape),
        is_uncertain=varies(tables.r, outcomes),
        is_fished=tables.unfished is not tables,
        falling_short=float(np.mean(falls_short(tables.R0, needed_r0(tables, floor)))),
    )
