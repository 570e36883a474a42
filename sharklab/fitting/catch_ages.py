"""The ages of a catch that was only measured."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..biology.growth import GrowthCurve
from ..biology.mortality_at_age import OLDEST
from ..results import Table
from ..typedefs import Array
from .growth import GrowthFit
from .measurements import OVER_THE_EDGE, complete_rows, left_out_note, not_negative, warn_unless_ages, whole_part

MAX_CLASSES = 1_000


class AgesWithPlusGroup(np.ndarray):
    """Ages that tell ``catch_curve`` which of them holds all older animals too. A slice does the same."""

    plus_age: float | None

    def __array_finalize__(self, source: object) -> None:
        self.plus_age = getattr(source, "plus_age", None)

    def __array_wrap__(self, array: np.ndarray, context: object = None, return_scalar: bool = False) -> Any:
        """Arithmetic gives plain arrays and numbers."""
        return np.asarray(array)[()]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CatchAtAge(Table):
    """The number caught at each whole age: ``age`` and ``catch`` go straight into ``catch_curve``.

    Attributes:
        too_long: How many animals were longer than the curve or the key covers.
        too_short: How many were shorter.
        left_out: How many had no length.
        plus_group: Whether the last age holds animals that were too long. ``catch_curve`` then leaves it out.
    """

    too_long: int
    too_short: int
    left_out: int
    plus_group: bool

    @property
    def age(self) -> np.ndarray:
        """Each whole age from 0."""
        ages = self.to_frame().index.to_numpy()
        if self.plus_group:
            ages = ages.view(AgesWithPlusGroup)
            ages.plus_age = float(ages[-1])
        return ages

    @property
    def catch(self) -> Array:
        """The number at each."""
        return self.to_frame()["catch"].to_numpy(copy=True)


def _frame(catch: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({"catch": catch}).rename_axis("age")


def ages_from_lengths(length: ArrayLike, growth: GrowthCurve | GrowthFit, max_age: int | None = None) -> CatchAtAge:
    """Count a catch by whole age, reading each length back through a growth curve or fit. See lesson 04.

    No animal is dropped. One shorter than a newborn is age 0. One too long for ``max_age`` (by default
    the curve's longevity), as all at or above L∞ are, joins that last age. Both kinds are counted.

    >>> found = sl.ages_from_lengths([30, 60, 62, 120], sl.VonBertalanffy(108, 0.359, -0.985), max_age=3)
    >>> found.catch.tolist(), found.too_short, found.too_long
    ([1, 2, 0, 1], 1, 1)
    """
    curve = growth.curve if isinstance(growth, GrowthFit) else growth
    checks.instance("growth", curve, GrowthCurve, optional=False)
    not_negative("length", length, above=True)
    (sizes,), left_out = complete_rows(length=length)
    last = checks.whole("max_age", int(curve.longevity()) if max_age is None else max_age, 1, OLDEST)
    starts = np.asarray(curve.length(np.arange(last + 2)))
    place = np.searchsorted(starts, sizes * OVER_THE_EDGE, side="right") - 1
    too_long = int(np.sum(place > last))
    too_short = int(np.sum(place < 0))
    if too_long + too_short > 0.5 * sizes.size:
        checks.warn(f"most lengths lie outside the curve's {starts[0]:.4g} to {starts[-1]:.4g}: check their unit")
    notes = left_out_note(left_out)
    if too_short:
        notes.append(f"{too_short:,} animals shorter than a newborn are counted as age 0.")
    if too_long:
        notes.append(f"{too_long:,} animals too long for age {last} are counted in it, so it is a plus group.")
    frame = _frame(np.bincount(np.clip(place, 0, last), minlength=last + 1))
    title = f"{sizes.size:,} lengths as ages, by the growth curve"
    return CatchAtAge(
        title, frame, notes, left_out=left_out, plus_group=too_long > 0, too_long=too_long, too_short=too_short
    )


def age_length_key(age: ArrayLike, length: ArrayLike, catch_length: ArrayLike, *, width: float = 10) -> CatchAtAge:
    """Share each length class of a catch among ages, in the proportions of an aged sample.

    A class with no aged animal borrows the nearest that has one, and its animals are counted. The result
    is in expected numbers, which need not be whole.

    Args:
        age: The ages of the aged sample, with its ``length``.
        catch_length: The lengths of the whole catch.
        width: Of a length class, in the unit of the lengths. A length on an edge is in the class above it.

    >>> sl.age_length_key([0, 1, 1, 2], [51, 55, 72, 78], [50, 52, 75, 79]).catch.tolist()
    [1.0, 2.0, 1.0]
    """
    not_negative("age", age)
    not_negative("length", length, above=True)
    not_negative("catch_length", catch_length, above=True)
    (ages, sizes), unaged = complete_rows(age=age, length=length)
    (caught,), left_out = complete_rows(catch_length=catch_length)
    checks.scalar("the oldest age", ages.max(), 0, OLDEST)
    warn_unless_ages("age", ages)
    step = checks.scalar("width", width, sizes.max() / MAX_CLASSES)
    known, classes = np.unique(whole_part(sizes / step), return_inverse=True)
    if known.size < 2:
        raise ValueError(f"width is {width:g}, which puts all aged animals in one class: give it in the lengths' unit")
    key = np.zeros((known.size, whole_part(ages).max() + 1))
    np.add.at(key, (classes, whole_part(ages)), 1)
    wanted = whole_part(caught / step)
    nearest = np.searchsorted((known[1:] + known[:-1]) / 2, wanted)
    catch = np.bincount(nearest, minlength=known.size) @ (key / key.sum(axis=1, keepdims=True))
    notes = left_out_note(left_out + unaged)
    if borrowed := int(np.sum(known[nearest] != wanted)):
        notes.append(f"{borrowed:,} animals are in length classes with no aged animal, and use the nearest class.")
    too_long = int(np.sum(wanted > known[-1]))
    too_short = int(np.sum(wanted < known[0]))
    if too_long + too_short > 0.5 * caught.size:
        checks.warn(
            f"Most of the catch lies outside the lengths of the aged sample, {sizes.min():g} to {sizes.max():g}, so "
            "the key cannot age it. Check that length and catch_length are in the same unit."
        )
    plus_group = bool(too_long and key[-1, -1])
    title = f"{caught.size:,} lengths as ages, by a key of {ages.size:,} aged animals"
    return CatchAtAge(
        title, _frame(catch), notes, left_out=left_out, plus_group=plus_group, too_long=too_long, too_short=too_short
    )
