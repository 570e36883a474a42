"""What all advice shares: one scenario of replicates, and the risk of collapse or of a low stock among them."""

from __future__ import annotations

import numpy as np

from .. import checks
from ..models.euler_lotka import STATIONARY, in_blocks
from ..models.fishing import ALREADY_FISHED, critical_of_block, solve_critical_f
from ..models.life_table import LifeTable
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


def danger(floor: float) -> str:
    """What the risk is a risk of."""
    return f"settling below {100 * floor:g}% of the unfished births" if floor else "collapse"


def floor_note(floor: float) -> str:
    if floor:
        return ""
    return (
        "With no floor, the risk is that of collapse, so this is a limit and not a target: the stock may still be "
        "left very small. For a target, give a floor such as 0.2, or use advise."
    )


def varies(*outcomes: Number) -> bool:
    """Whether any of the outcomes differs among replicates, which are the last axis."""
    return any(np.any(values != values[..., :1]) for values in map(np.atleast_1d, outcomes))


def why_no_risk(tables: LifeTable, outcomes: Array, risk: float, floor: float) -> str:
    """Why these tables cannot show a risk as small as ``risk``. Empty if they can."""
    count = one_scenario(tables)
    point = "the stock settles at the floor" if floor else "r = 0"
    if count == 1:
        return (
            f"No risk is known from one life table: this is the point at which {point}, with no margin of safety. "
            "For a risk, use the replicates of LifeHistory.sample."
        )
    if not varies(tables.r, outcomes):
        return (
            f"No risk is known, because no input is uncertain: this is the point at which {point}, with no margin of "
            "safety. For a risk, give the inputs as distributions."
        )
    if count * risk < 1 - checks.EDGE:
        return f"{count} replicates are too few to show a risk of {100 * risk:g}%. Draw a thousand or more."
    return ""


def meaning_of_a_safe_value(opening: str, tables: LifeTable, outcomes: Array, risk: float, floor: float) -> str:
    """A sentence that goes on from an ``opening`` such as "The highest F", unless these tables can show no risk."""
    if no_risk := why_no_risk(tables, outcomes, risk, floor):
        return no_risk
    return f"{opening} that keeps the risk of {danger(floor)} within {100 * risk:g}%."


def cautions(tables: LifeTable, risk: float, floor: float) -> list[str]:
    """What a reader must know of advice from tables that are already fished, or that decline too often."""
    fished = tables.unfished is not tables
    notes = [ALREADY_FISHED] if fished else []
    declining = float(np.mean(falls_short(tables.R0, needed_r0(tables, floor))))
    if declining <= risk:
        return notes
    when = "With no more fishing" if fished else "Even unfished"
    if not tables.shape:
        fate = "settles below the floor" if fished and floor else "declines"
        return [*notes, f"{when}, this stock {fate}, so no fishing is safe."]
    note = (
        f"{when}, the risk of {danger(floor)} is {declining:.1%}, above the {risk:.1%} allowed, so no fishing is safe."
    )
    if not fished and declining < 1:
        note += (
            " A stock that exists must be able to grow unfished: check M, or set the replicates that decline aside "
            "with tables[tables.r > 0]."
        )
    return [*notes, note]


def interval_words(level: float, count: int) -> str:
    """The end of a title, for a table with lower and upper columns."""
    return f", with the {100 * level:g}% interval of {count:,} replicates" if count > 1 else ", from one life table"
