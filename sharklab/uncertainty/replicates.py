"""Many life tables drawn from one life history, with the draws that made them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from .. import checks
from ..checks import Array
from ..models.life_table import LifeTable
from ..results import FrozenMap, Recipe, Table
from .schedules import Schedules, methods_of, option_name
from .summary import Summary, drivers, summarize

if TYPE_CHECKING:
    from .life_history import LifeHistory


class Replicates(LifeTable):
    """What ``LifeHistory.sample`` returns: a ``LifeTable`` whose last leading axis is the replicates.

    Fishing them keeps the draws, so scenarios can be compared replicate by replicate.

    Attributes:
        history: The life history that they were drawn from.
        seed: The number that repeats them.
        per_age: The inputs that were drawn for each age. Read those from ``survival`` and ``fecundity``.
        impossible: How many draws had each fault, and what was done with them.
    """

    history: LifeHistory
    seed: int
    per_age: tuple[str, ...]
    impossible: Mapping[str, int]
    _drawn: dict[str, Array]

    @classmethod
    def _made(cls, survival: Array, fecundity: Array, **origin: Any) -> Self:
        table = object.__new__(cls)
        table._hold(survival, fecundity)
        table._set(_drawn=origin["drawn"], impossible=FrozenMap(origin["impossible"]))
        table._set(history=origin["history"], seed=origin["seed"], per_age=origin["per_age"])
        table._set(
            _recipe=Recipe(table.history).then("sample", n=table.shape[-1], seed=table.seed, per_age=table.per_age)
        )
        return table

    def _with_survival(self, survival: Array, call: str = "", **arguments: Any) -> Self:
        table = super()._with_survival(survival, call, **arguments)
        table._set(**{name: getattr(self, name) for name in ("history", "seed", "per_age", "impossible", "_drawn")})
        return table

    @property
    def draws(self) -> pd.DataFrame:
        """Each uncertain input, with a row for each replicate. "method" is the estimator of M."""
        frame = pd.DataFrame(self._drawn, index=pd.RangeIndex(self.shape[-1], name="replicate"))
        if "method" in frame and (methods := methods_of(self.history)):
            names = np.array([option_name(option, index) for index, option in enumerate(methods.values)])
            frame["method"] = pd.Categorical(names[frame["method"].to_numpy(dtype=int)])
        return frame

    @cached_property
    def _schedules(self) -> Schedules:
        values = dict(self.history._at_centre().values)
        return Schedules(self.history, values | {name: v[:, None] for name, v in self._drawn.items()}, self.ages)

    @property
    def growth(self) -> Any:
        """The growth curve, with a row for each replicate where it is uncertain."""
        if self.history.growth is None:
            raise ValueError("the life history has no growth curve, which lengths need")
        return self._schedules.parts["growth"]

    @property
    def lengths(self) -> Array:
        """Length at each age, with a row for each replicate where growth is uncertain."""
        return checks.read_only(self.growth.length(self.ages))

    def summary(self, centre: str = "median", level: float = 0.95) -> Summary:
        """r, λ, R0 and G, by ``summarize``."""
        return summarize(self, centre=centre, level=level)

    def drivers(self) -> Table:
        """Which inputs drive the spread of r: the share of the variance of its rank that each explains alone.

        Correlated inputs each get credit for what they share, so the shares need not add to 1.
        """
        if len(self.shape) > 1:
            raise ValueError(f"these tables have shape {self.shape}, but drivers needs one scenario at a time")
        return drivers(self.draws, np.asarray(self.r), self.per_age, self._recipe)

    def _shown(self) -> pd.DataFrame:
        return self.summary().to_frame()

    def _notes(self) -> list[str]:
        return list(self.summary().notes)

    def _title(self) -> str:
        return f"{super()._title()}, drawn with seed {self.seed}"
