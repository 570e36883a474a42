"""What a fishery's gear catches at each age, and how much of that a rule on age or size lets it keep."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .. import checks
from ..biology.growth import GrowthCurve
from ..models.life_table import LifeTable
from ..models.life_table_checks import checked_selectivity
from ..stock.life_history import LifeHistory, Replicates
from ..stock.rates_at_age import at_centre
from ..typedefs import Array, Number, Selectivity
from .lengths import LengthsAtAge


def history_with_growth(tables: LifeTable) -> LifeHistory:
    history = tables.recipe.history
    if not isinstance(history, LifeHistory) or history.growth is None:
        raise ValueError("lengths need a growth curve: make the tables from a LifeHistory that has one")
    return history


def central_growth(tables: LifeTable) -> GrowthCurve:
    history = history_with_growth(tables)
    return at_centre(history).growth


def growth_of(tables: LifeTable) -> GrowthCurve:
    """The growth curve, with a row for each replicate where it is uncertain."""
    history_with_growth(tables)
    return tables.growth if isinstance(tables, Replicates) else central_growth(tables)


def _age_at(growth: GrowthCurve, length: Number) -> Array:
    """0 for a length that pups are born past, and infinite for one that the curve never reaches."""
    shortest = np.maximum(growth.length(0), checks.EDGE)
    longest = growth.length(np.inf)
    inside = np.clip(length, shortest, longest * (1 - 1e-12))
    return np.where(length >= longest, np.inf, growth.age(inside))


def share_of_year(tables: LifeTable, start: Number, end: Number) -> Array:
    """The share of each year of life that lies between two exact ages."""
    return np.maximum(np.minimum(tables.ages + 1, end) - np.maximum(tables.ages, start), 0)


class Gear:
    """A selectivity, given at each age or as a function of length in cm, as these life tables meet it."""

    def __init__(self, tables: LifeTable, selectivity: Selectivity) -> None:
        self.tables, self.selectivity = tables, selectivity

    @cached_property
    def lengths(self) -> LengthsAtAge:
        cv = history_with_growth(self.tables).length_cv
        return LengthsAtAge.of(growth_of(self.tables), central_growth(self.tables), self.tables.ages, cv)

    @cached_property
    def at_each_length(self) -> Array:
        """The selectivity at each length of ``lengths.grid``."""
        grid = self.lengths.grid
        if not callable(self.selectivity):
            return np.ones(grid.size)
        given: object
        try:
            given = self.selectivity(grid.copy())
        except (TypeError, ValueError):  # it may be written for one length at a time, as with `if`
            given = [self.selectivity(length) for length in grid]
        values = checks.as_array("the result of selectivity", given)
        if values.shape not in ((), grid.shape):
            raise ValueError(
                f"selectivity gave an array of shape {values.shape} for {grid.size} lengths, but it must give one "
                "value for each length"
            )
        values = np.broadcast_to(values, grid.shape)
        impossible = ~(np.isfinite(values) & (values >= 0))
        if impossible.any():
            place = impossible.argmax()
            raise ValueError(f"selectivity gives {values[place]:g} at {grid[place]:.4g} cm, but it must be 0 or more")
        return values

    def _longer_than(self, length: Number) -> Array:
        found = self.lengths.mean_above(self.at_each_length, self.lengths.place_of(np.asarray(length)))
        if np.ndim(length) < 2 and not self.tables.shape:
            return found[0]
        return found

    @cached_property
    def _at_any_length(self) -> Array:
        return self._longer_than(0.0)

    @cached_property
    def caught(self) -> Array:
        """The share of F that each age meets."""
        if not callable(self.selectivity):
            at_age = checked_selectivity(self.selectivity)
            checks.common_shape(selectivity=at_age, survival=self.tables.survival)
            return at_age
        advice = "A function for selectivity is given lengths in cm, and not ages or mm"
        return checked_selectivity(self._at_any_length, advice)

    @property
    def meets_mean_lengths(self) -> bool:
        """Whether all sharks of one age are caught alike and have one length, so that a size limit is an age."""
        return not callable(self.selectivity) and history_with_growth(self.tables).length_cv == 0

    def kept(self, first: Number, last: Number, by: str = "length") -> Array:
        """The share of the catch at each age that lies from ``first`` to ``last``, and so may be kept."""
        if by == "age":
            return share_of_year(self.tables, first, last + 1)
        if self.meets_mean_lengths:
            growth = growth_of(self.tables)
            return share_of_year(self.tables, _age_at(growth, first), _age_at(growth, last))
        inside = self._longer_than(first)
        if np.isfinite(last).any():
            inside = inside - self._longer_than(last)
        return np.clip(inside / np.maximum(self._at_any_length, 1e-300), 0, 1)

    @property
    def longest(self) -> float:
        """A length, in cm, that no shark of these life tables passes."""
        if self.meets_mean_lengths:
            return float(np.max(growth_of(self.tables).length(self.tables.ages[-1] + 1)))
        return float(self.lengths.grid[-1] * 1.01)
