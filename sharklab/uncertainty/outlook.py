"""Where a stock is heading and how productive it is, with the replicates' uncertainty. See lesson 08."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Array
from ..models import reference_points as points
from ..models.life_table import LifeTable
from ..results import Quantities, Table
from .management import one_scenario
from .replicates import Replicates
from .summary import Summary, quantiles, summarize, tails
from .words import describe_step


class Projection(Table):
    """What ``projection`` returns: the stock in each year as a multiple of today's.

    ``paths`` has a row for each replicate.
    """

    paths: Array
    _r: Array
    _level: float

    def years_to(self, multiple: float) -> Summary:
        """Years until the stock first reaches ``multiple`` of today's: 0.5 to halve, 2 to rebuild from half.

        Past the end of the projection it goes on at the rate r. A stock that never gets there takes inf.
        """
        goal = np.log(checks.scalar("multiple", multiple, 0, above=True))
        if not goal:
            raise ValueError("multiple is 1, where the stock is today: give 0.5 to halve, or above 1 to rebuild")
        rows, last = np.arange(len(self.paths)), self.paths.shape[1] - 1
        with np.errstate(all="ignore"):
            progress = np.log(self.paths) / goal  # 1 on arrival
            year = (progress >= 1).argmax(axis=1)
            before, after = progress[rows, year - 1], progress[rows, year]
            within = np.where(np.isfinite(after), year - 1 + (1 - before) / (after - before), year)
            later = np.where(self._r * goal > 0, last + (1 - progress[:, -1]) * goal / self._r, np.inf)
        years = Quantities("", {f"years to × {multiple:g}": np.where(year > 0, within, later)})
        years._set(_recipe=self._recipe.then("years_to", multiple=multiple))
        return summarize(years, level=self._level)


def projection(
    tables: LifeTable, years: int = 50, *, start: LifeTable | None = None, level: float = 0.95
) -> Projection:
    """The number of females in each year, relative to today, with its limits.

    Args:
        tables: The rates from now on.
        years: How far to go.
        start: The rates until now, whose stable ages are today's. By default ``tables``.
        level: The share of replicates between the limits.

    >>> decline = sl.projection(sl.species("sharpnose").life_table().fished(0.113))
    >>> round(decline.years_to(0.5)["median"].iloc[0])
    10
    """
    before = tables if start is None else start
    one_scenario(tables)
    one_scenario(before)
    if before.ages.size != tables.ages.size:
        raise ValueError(
            f"start has {before.ages.size} ages and tables has {tables.ages.size}, but they must be one stock"
        )
    # A replicate that never breeds has no stable ages, so it starts as a steady supply of pups would leave it.
    today = np.where(np.isnan(before.stable_age), before.survivorship, before.stable_age)
    with np.errstate(over="ignore", invalid="ignore"):
        totals = tables.project(checks.whole("years", years, 1), today).reshape(-1, int(years) + 1)
    paths = np.where(np.isnan(totals), np.inf, totals) / totals[:, :1]
    frame = pd.DataFrame(quantiles(paths.T, [0.5, *tails(level)]).T, columns=["median", "lower", "upper"])
    steps = None if start is None else " then ".join(map(describe_step, start._recipe.steps))
    return Projection(
        f"Females as a multiple of today's, with {100 * level:g}% limits of {len(paths):,} replicates",
        frame.rename_axis("year"),
        paths=checks.read_only(paths),
        _r=np.broadcast_to(tables.r, len(paths)),
        _level=level,
        _recipe=tables._recipe.then("projection", years=years, start=steps, level=level),
    )


def reference_points(tables: Replicates, f: ArrayLike | None = None, *, level: float = 0.95) -> Summary:
    """r_max, rebound potential, steepness and the spawning potential ratio at maximum excess recruitment.

    Each replicate gives its own first and last breeding age, its mean fecundity and M between them, and its
    R0, which is taken as that at low density. With ``f``, the spawning potential ratio under it is added.
    """
    checks.instance("tables", tables, Replicates, optional=False)
    n, schedules = one_scenario(tables), tables._schedules
    last = np.broadcast_to(np.floor(schedules.values["max_age"]), (n, 1))
    first = np.broadcast_to(np.ceil(schedules.maturity_age + schedules.values["gestation_years"] - 1e-9), (n, 1))
    adult = (tables.ages >= first) & (tables.ages <= last)
    dying = (tables.ages >= np.minimum(first, last - 1)) & (tables.ages < last)
    with np.errstate(all="ignore"):
        fecundity = (tables.fecundity * adult).sum(axis=1) / adult.sum(axis=1)
        m = -np.log(np.where(dying, tables.survival, 1)).sum(axis=1) / dying.sum(axis=1)
    found = {name: np.full(n, np.nan) for name in ("r_max", "rebound potential")}
    breeds = (fecundity > 0) & (m > 0) & np.isfinite(m)
    life = np.maximum(first[breeds, 0], 1), last[breeds, 0], fecundity[breeds]
    found["r_max"][breeds], found["rebound potential"][breeds] = (
        points.r_max(*life),
        points.rebound_potential(*life, m[breeds]),
    )
    ratios = {
        "steepness": points.steepness(tables.R0),
        "SPR at maximum excess": points.spr_at_maximum_excess(tables.R0),
    }
    if f is not None:
        ratios["SPR"] = points.spawning_potential_ratio(tables, f)
    values = Quantities("", {**found, **ratios})
    values._set(_recipe=tables._recipe.then("reference_points", f=f))
    return summarize(values, level=level)
