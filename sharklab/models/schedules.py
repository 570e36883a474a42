"""What a life table is made of: survival and fecundity at age, for one population or many replicates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..notes.replicates import set_aside_note
from ..results import Recipe, Result, changed
from ..typedefs import Array, Integers, Number
from .life_table_checks import chosen_places


@dataclass(frozen=True, eq=False, repr=False)
class Schedules(Result):
    """The fields of a ``LifeTable``, which describes them, and the choice among its replicates."""

    survival: Array
    fecundity: Array
    _adult_ages: tuple[Array, Array] | None
    _max_age: Array | None
    recipe: Recipe
    _unfished: Self | None = None  # None unless the table is fished
    _fishing: str = ""  # for the title
    _chosen: Integers | None = None  # None unless some replicates were chosen
    _count_before_choice: int = 0

    def _with_survival(self, survival: Array, **fields: object) -> Self:
        survival, fecundity = (checks.read_only(rates) for rates in np.broadcast_arrays(survival, self.fecundity))
        return changed(self, survival=survival, fecundity=fecundity, **fields)

    def _at_age(self, name: str, value: object) -> Array:
        """Rates of 0 or more that broadcast against survival."""
        checks.starts_at_age_zero(name, value)
        rates = checks.numbers(name, value, 0, infinite=True)
        checks.common_shape(**{name: rates, "survival": self.survival})
        return rates

    @property
    def shape(self) -> tuple[int, ...]:
        """The leading axes: () for one table."""
        return self.survival.shape[:-1]

    @property
    def ages(self) -> Integers:
        """0, 1, ... up to the last age."""
        return np.arange(self.survival.shape[-1])

    @property
    def adult_ages(self) -> tuple[Number, Number]:
        """The first and the last age of giving birth. With an ogive, the first is x50 plus gestation."""
        if self._adult_ages is None:
            breeds = self.fecundity > 0
            first = breeds.argmax(axis=-1)
            last = self.ages[-1] - breeds[..., ::-1].argmax(axis=-1)
        else:
            first, last = self._adult_ages
        return checks.result(np.broadcast_to(first, self.shape)), checks.result(np.broadcast_to(last, self.shape))

    @property
    def max_age(self) -> Number:
        """The longevity in years. With part years it may fall between two ages."""
        longevity = self.ages[-1] if self._max_age is None else np.minimum(self._max_age, self.ages[-1])
        return checks.result(np.broadcast_to(longevity, self.shape))

    @property
    def unfished(self) -> Self:
        """These tables as they were before ``fished`` or ``with_total_mortality``."""
        return self if self._unfished is None else self._unfished

    @property
    def replicate_numbers(self) -> Integers:
        """The place of each replicate among those first drawn: 0, 1, 2, ... until some are set aside."""
        count = self.shape[-1] if self.shape else 1
        return np.arange(count) if self._chosen is None else np.broadcast_to(self._chosen, count)

    __iter__ = None  # or Python would loop over the replicates through __getitem__

    def __getitem__(self, choice: ArrayLike | slice) -> Self:
        """Some of the replicates, chosen by true and false, by number or by a slice. Results say how many."""
        places = chosen_places(choice, self.shape)
        numbers = self.replicate_numbers[places]
        drawn = self.shape[-1] if self._chosen is None else self._count_before_choice
        recipe = self.recipe.then("choose", replicates=numbers).noting(set_aside=set_aside_note(numbers, drawn))
        unfished = self._unfished
        if unfished is not None and unfished.shape[-1:] == self.shape[-1:]:
            unfished = unfished[places]
        adult_ages = None
        if self._adult_ages is not None:
            adult_ages = tuple(np.take(age, places, axis=-1) for age in self.adult_ages)
        return changed(
            self,
            survival=checks.read_only(self.survival[..., places, :]),
            fecundity=checks.read_only(self.fecundity[..., places, :]),
            recipe=recipe,
            _adult_ages=adult_ages,
            _max_age=np.take(self.max_age, places, axis=-1),
            _unfished=unfished,
            _chosen=checks.read_only(numbers),
            _count_before_choice=drawn,
        )
