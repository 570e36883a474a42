"""Where a stock is heading, with the replicates' uncertainty. See lesson 08."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import checks
from ..models.life_table import LifeTable
from ..results import Quantities, Table
from ..stock.input_text import describe_step
from ..typedefs import Array
from ..uncertainty.summary import Summary, quantiles, summarize, tails
from .risk import interval_words, one_scenario


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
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
        recipe = self.recipe.then("years_to", multiple=multiple)
        years = Quantities("", {f"years to × {multiple:g}": np.where(year > 0, within, later)}, recipe)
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
    counts = one_scenario(tables), one_scenario(before)
    if before.ages.size != tables.ages.size:
        raise ValueError(
            f"start has {before.ages.size} ages and tables has {tables.ages.size}, but they must be one stock"
        )
    if min(counts) > 1 and not np.array_equal(tables.replicate_numbers, before.replicate_numbers):
        raise ValueError(
            f"tables holds {counts[0]:,} replicates and start holds {counts[1]:,} others, but they must be the same "
            "ones. Set replicates aside first, and make both from those that are left"
        )
    # A replicate that never breeds has no stable ages, so it starts as a steady supply of pups would leave it.
    today = np.where(np.isnan(before.stable_age), before.survivorship, before.stable_age)
    with np.errstate(over="ignore", invalid="ignore"):
        totals = tables.project(checks.whole("years", years, 1), today).reshape(-1, int(years) + 1)
    paths = np.where(np.isnan(totals), np.inf, totals) / totals[:, :1]
    frame = pd.DataFrame(quantiles(paths.T, [0.5, *tails(level)]).T, columns=["median", "lower", "upper"])
    recipe = tables.recipe.noting(**{**before.recipe.notes, **tables.recipe.notes})
    steps = None if start is None else " then ".join(map(describe_step, start.recipe.steps))
    return Projection(
        f"Females as a multiple of today's{interval_words(level, len(paths))}",
        frame.rename_axis("year"),
        paths=checks.read_only(paths),
        _r=np.broadcast_to(tables.r, len(paths)),
        _level=level,
        recipe=recipe.then("projection", years=years, start=steps, level=level),
    )
