"""The highest F that keeps a risk within what a manager accepts. See lesson 08."""

from __future__ import annotations

import numpy as np

from .. import checks
from ..models.life_table import LifeTable
from ..results import NotedNumber
from ..typedefs import Selectivity
from .gear import Gear
from .risk import at_risk, checked_floor, f_at_floor, one_scenario, risk_notes


def safe_f(tables: LifeTable, risk: float = 0.1, selectivity: Selectivity = 1.0, *, floor: float = 0.0) -> float:
    """The highest F at which no more than the share ``risk`` of the replicates settle below the ``floor``.

    With no floor, the risk is that of collapse, so this F is a limit and not a target. ``advise`` gives both.

    It is 0, with a warning, where the risk is higher than that even unfished. A notebook shows a note beside the
    number, with what the risk is a risk of and the share of replicates that were set aside. Its ``note`` holds that
    text.

    Args:
        tables: One life table, or replicates.
        risk: The chance that is accepted.
        selectivity: The share of F that each age meets, or a function that gives it from lengths in cm.
        floor: The births to keep, as a share of those of the unfished stock. Crowding is as in ``equilibrium``.

    >>> tables = sl.species("silky_sw_atlantic").sample(2000, seed=1)
    >>> round(sl.safe_f(tables), 3), round(sl.safe_f(tables, floor=0.2), 3)
    (0.03, 0.023)
    """
    one_scenario(tables)
    floor = checked_floor(floor)
    highest = np.atleast_1d(f_at_floor(tables, Gear(tables, selectivity).caught, floor))
    if highest.ndim > 1:
        raise ValueError("selectivity holds several gears, but safe_f takes one gear at a time")
    found = float(at_risk(highest, risk))
    wording = risk_notes(tables, highest, risk, floor)
    for note in filter(None, [wording.why_no_risk(), *wording.cautions()]):
        checks.warn(note.removesuffix("."))
    notes = [wording.meaning("The highest F"), wording.not_a_target(), tables.recipe.notes.get("set_aside")]
    return NotedNumber(found, " ".join(filter(None, notes)))
