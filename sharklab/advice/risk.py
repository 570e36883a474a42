"""What all advice shares: one scenario of replicates, and the risk of decline among them."""

from __future__ import annotations

import numpy as np

from .. import checks
from ..models.fishing import ALREADY_FISHED
from ..models.life_table import STATIONARY, LifeTable
from ..typedefs import Array, Number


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


def varies(*outcomes: Number) -> bool:
    """Whether any of the outcomes differs among replicates, which are the last axis."""
    return any(np.any(values != values[..., :1]) for values in map(np.atleast_1d, outcomes))


def why_no_risk(tables: LifeTable, outcomes: Array, risk: float) -> str:
    """Why these tables cannot show a risk as small as ``risk``. Empty if they can."""
    count = one_scenario(tables)
    if count == 1:
        return (
            "No risk is known from one life table: this is the point at which r = 0, with no margin of safety. "
            "For a risk, use the replicates of LifeHistory.sample."
        )
    if not varies(tables.r, outcomes):
        return (
            "No risk is known, because no input is uncertain: this is the point at which r = 0, with no margin of "
            "safety. For a risk, give the inputs as distributions."
        )
    if count * risk < 1 - checks.EDGE:
        return f"{count} replicates are too few to show a risk of {100 * risk:g}%. Draw a thousand or more."
    return ""


def cautions(tables: LifeTable, risk: float) -> list[str]:
    """What a reader must know of advice from tables that are already fished, or that decline too often."""
    fished = tables.unfished is not tables
    notes = [ALREADY_FISHED] if fished else []
    declining = float(np.mean(np.less(tables.r, -STATIONARY)))
    if declining <= risk:
        return notes
    when = "With no more fishing" if fished else "Even unfished"
    if not tables.shape:
        return [*notes, f"{when}, this stock declines, so no fishing is safe."]
    note = f"{when}, the risk of decline is {declining:.1%}, above the {risk:.1%} allowed, so no fishing is safe."
    if not fished and declining < 1:
        note += (
            " A stock that exists must be able to grow unfished: check M, or set the replicates that decline aside "
            "with tables[tables.r > 0]."
        )
    return [*notes, note]


def interval_words(level: float, count: int) -> str:
    """The end of a title, for a table with lower and upper columns."""
    return f", with the {100 * level:g}% interval of {count:,} replicates" if count > 1 else ", from one life table"
