"""The lengths that a fishery meets in each year of life, when sharks of one age differ.

Length is normal about the growth curve, with an SD of ``length_cv`` times the mean. Fishing is taken not to thin the
fast growers. On a scale of ln(length) that scatter has the same shape at every age, so a gear is smoothed by it once,
on a fine grid. Each replicate then reads off the mean of the smoothed gear along its own year of growth.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy

from ..biology.growth import GrowthCurve
from ..typedefs import Array, Integers

CELL = 0.002  # of the grid, in ln(length): 0.2% of a length
SHORTEST_CM = 1.0
MOST_STEPS_IN_A_YEAR = 8
# Smaller shares are rounding noise from the smoothing.
NEGLIGIBLE = 1e-9


def _scatter(cv: float) -> tuple[Array, int]:
    """The share of the sharks in each cell around their mean length, and how many of those cells lie below it."""
    if cv == 0:
        return np.ones(1), 0
    below = int(np.ceil(-np.log(max(1 - 5 * cv, 0.05)) / CELL))
    above = int(np.ceil(np.log1p(5 * cv) / CELL))
    inner_edges = np.expm1(CELL * (np.arange(-below, above) + 0.5))
    return np.diff(scipy.special.ndtr(inner_edges / cv), prepend=0, append=1), below


def _steps_in_each_year(typical: GrowthCurve, ages: Integers) -> Integers:
    """Within a step, ln(length) is taken to rise in a straight line. Years of fast growth need more steps."""
    lengths = np.maximum(typical.length(np.append(ages, ages[-1] + 1)), SHORTEST_CM)
    return np.clip(np.ceil(np.diff(np.log(lengths)) / 0.02), 1, MOST_STEPS_IN_A_YEAR).astype(int)


@dataclass(frozen=True)
class LengthsAtAge:
    """Where each replicate's mean length lies on the grid, at the start of each step of its life."""

    grid: Array  # the length at the middle of each cell, in cm
    scatter: Array
    steps: Integers  # in each year of life
    cell: Integers  # replicates × steps, and one more for the end of life
    into_cell: Array
    step_width: Array  # in cells

    @classmethod
    def of(cls, growth: GrowthCurve, typical: GrowthCurve, ages: Integers, cv: float) -> LengthsAtAge:
        """``growth`` may have a row for each replicate. ``typical`` is its central curve."""
        scatter, below = _scatter(cv)
        steps = _steps_in_each_year(typical, ages)
        times = np.interp(np.arange(steps.sum() + 1), np.append(0, np.cumsum(steps)), np.arange(ages.size + 1))
        place = np.log(np.maximum(np.atleast_2d(growth.length(times)), SHORTEST_CM)) / CELL
        # A curve that has reached L∞ would give steps of no width.
        place += 1e-3 * times
        first = int(place.min())
        last = int(place.max())
        grid = np.exp(CELL * (np.arange(first - below, last + scatter.size - below) + 0.5))
        cell = place.astype(int)
        return cls(grid, scatter, steps, cell - first, place - cell, np.diff(place))

    def place_of(self, length: Array) -> Array:
        """How many cells of the grid lie below ``length``."""
        cells = np.log(np.maximum(length, 1e-9) / self.grid[0]) / CELL + 0.5
        return np.clip(cells, 0, self.grid.size)

    def mean_above(self, gear: Array, places: Array) -> Array:
        """For each year of life, the mean of ``gear`` over the sharks, with 0 for those below each of ``places``.

        ``gear`` has a value for each cell. ``places`` is one number, or broadcasts as a column of replicates.
        """
        if places.size == 1:
            return self._mean_above_few(gear, places)
        # Whole cells are few, and the result is a straight line between them.
        low = np.floor(places)
        at_low = self._mean_above_few(gear, low)
        at_high = self._mean_above_few(gear, low + 1)
        return at_low + (places - low) * (at_high - at_low)

    def _mean_above_few(self, gear: Array, places: Array) -> Array:
        distinct, which = np.unique(places, return_inverse=True)
        cut = gear * np.clip(np.arange(1, gear.size + 1) - distinct[:, None], 0, 1)
        smooth = scipy.signal.fftconvolve(cut, self.scatter[None, ::-1], "valid", axes=1)
        smooth[smooth < NEGLIGIBLE] = 0
        before = np.cumsum(smooth, axis=1) - smooth
        cell = self.cell + which.reshape(places.shape) * smooth.shape[1]
        summed = smooth.take(cell)
        summed *= self.into_cell
        summed += before.take(cell)
        in_each_step = np.diff(summed)
        in_each_step /= self.step_width
        yearly = np.add.reduceat(in_each_step, np.cumsum(self.steps) - self.steps, axis=-1) / self.steps
        return np.where(yearly < NEGLIGIBLE, 0, yearly)
