"""Stage models: ages lumped into a few stages, each with one survival and a duration."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..results import Recipe, Result
from ..typedefs import Array
from .euler_lotka import growth_factor
from .life_table import LifeTable
from .matrix import MAX_STAGES, MAX_YEARS, MatrixModel, stage_names


def _gamma(survival: Array, years: Array, variance: Array, lambda_: Array) -> Array:
    with np.errstate(all="ignore"):
        u = np.log(lambda_ / survival)
        gamma = np.where(u == 0, 1 / years, np.expm1(u) / np.expm1(years * u))
        if variance.any():
            varying = np.exp(-u * (years / 2 - variance / (2 * years))) / years
            gamma = np.where(variance > 0, np.minimum(varying, 1), gamma)
    return np.where(years == 1, 1, np.where(np.isinf(years) | (survival == 0), 0, gamma))


def _by_stage(name: str, values: Array, size: int) -> Array:
    if values.shape[-1:] not in ((), (1,), (size,)):
        raise ValueError(f"{name} has shape {values.shape}, but it needs a value for each of {size} stages")
    return values


@dataclass(frozen=True, eq=False, repr=False)
class _StageRates(Result):
    """The fields of ``Stages``, which describes them."""

    names: tuple[str, ...]
    survival: Array
    years: Array
    back_to: str | None
    variance: Array


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Stages(_StageRates):
    """The stages that one sex passes through, from birth. Stage is the last axis. See lesson 06.

    Each year a share σ of a stage survives. Of those, a share γ moves on and the rest stay:
    γ = (x^T − x^(T−1)) / (x^T − 1), where x = σ / λ and T is the stage's duration.

    Args:
        names: Of the stages, in order.
        survival: σ, for each stage.
        years: T, at least 1. Animals die on leaving the last stage, unless its T is infinite.
        back_to: For a breeding cycle, the stage to which the last one leads, such as "pregnant".
        variance: V, the variance of the years spent in each stage, if animals differ in that. A stage with V above 0
            has γ = exp(−ln(λ / σ) (T / 2 − V / 2T)) / T. That is the approximation of Caswell (2001) as we recall it,
            without the book. It does not tend to the exact γ above as V goes to 0.

    >>> stages = sl.Stages(["pup", "juvenile", "subadult", "adult"], np.exp(-0.13), years=[1, 9, 5, 15])
    >>> round(stages.model([0, 0, 0, 3.6]).lambda_, 3), round(stages.model([0, 0, 0, 3.6], gamma_at=1).lambda_, 3)
    (1.058, 1.079)
    """

    def __init__(
        self,
        names: Sequence[str],
        survival: ArrayLike,
        years: ArrayLike,
        back_to: str | None = None,
        *,
        variance: ArrayLike = 0.0,
    ) -> None:
        size = checks.whole("the number of stages", len(names), 1, MAX_STAGES)
        names = stage_names("names", names, size)
        if back_to is not None:
            checks.one_of("back_to stage", back_to, names[:-1])
        s = _by_stage("survival", checks.numbers("survival", survival, 0, 1), size)
        t = _by_stage("years", checks.numbers("years", years, 1, infinite=True), size)
        may_last = (np.arange(size) == size - 1) & (back_to is None)
        checks.require("years", t, np.isfinite(t) | may_last, "only a last stage outside a cycle may last for ever")
        v = _by_stage("variance", checks.numbers("variance", variance, 0), size)
        shape = (*checks.common_shape(survival=s, years=t, variance=v)[:-1], size)
        may_vary = (v == 0) | ((t > 1) & (v < t**2) & np.isfinite(t))
        rule = "only a stage of a set length over 1 year can vary, and its SD must be below that length"
        checks.require("variance", v, may_vary, rule)
        s, t, v = (np.broadcast_to(values.copy(), shape) for values in (s, t, v))
        super().__init__(names, s, t, back_to, v)

    def _fecundity(self, fecundity: ArrayLike) -> Array:
        daughters = checks.numbers("fecundity", fecundity, 0)
        if daughters.shape[-1:] != (len(self.names),):
            raise ValueError(
                f"fecundity has shape {daughters.shape}, but it needs a value for each of {len(self.names)} stages"
            )
        return np.broadcast_to(daughters, checks.common_shape(fecundity=daughters, survival=self.survival))

    def fished(self, f: ArrayLike) -> Self:
        """The same stages with fishing mortality ``f`` per year added: one value, or one for each stage."""
        rates = _by_stage("f", checks.numbers("f", f, 0, infinite=True), len(self.names))
        checks.common_shape(f=rates, survival=self.survival)
        return type(self)(self.names, self.survival * np.exp(-rates), self.years, self.back_to, variance=self.variance)

    def gamma(self, lambda_: ArrayLike = 1.0) -> Array:
        """γ for each stage, in a population that grows by the factor ``lambda_``."""
        return _gamma(self.survival, self.years, self.variance, checks.positive("lambda_", lambda_)[..., None])

    def transitions(self, lambda_: ArrayLike = 1.0) -> Array:
        """The matrix of survival alone: σ (1 − γ) for staying, and σ γ for moving on."""
        moving = self.survival * self.gamma(lambda_)
        size = len(self.names)
        checks.within_limit((*moving.shape, size), "matrices of")
        matrix = np.zeros((*moving.shape, size))
        stage = np.arange(size)
        matrix[..., stage, stage] = np.maximum(self.survival - moving, 0)
        matrix[..., stage[1:], stage[:-1]] = moving[..., :-1]
        if self.back_to is not None:
            matrix[..., self.names.index(self.back_to), -1] = moving[..., -1]
        return matrix

    @cached_property
    def _columns(self) -> list[list[Array]]:
        by_stage = self.survival, self.years, self.variance
        return [[values[..., j].copy() for values in by_stage] for j in range(len(self.names))]

    def _moving(self, lambda_: Array) -> list[Array]:
        """σ γ, stage by stage."""
        return [s if (t == 1).all() else s * _gamma(s, t, v, lambda_) for s, t, v in self._columns]

    def _per_birth(self, lambda_: Array, moving: list[Array] | None) -> list[Array]:
        """The number in each stage for one birth a year, when births grow by ``lambda_``.

        It solves λ n = T n + births, stage by stage. It is infinite where survivors alone outgrow λ.
        """
        if moving is None:
            moving = self._moving(lambda_)
        inflow = np.ones(())
        numbers = []
        with np.errstate(all="ignore"):
            stays = [1 / np.maximum(lambda_ - s + g, 0) for (s, _, _), g in zip(self._columns, moving, strict=True)]
            for j, name in enumerate(self.names):
                if name == self.back_to:
                    gain = np.prod([g * stay for g, stay in zip(moving[j:], stays[j:], strict=True)], axis=0)
                    inflow = inflow / np.maximum(1 - gain, 0)
                numbers.append(np.where(inflow > 0, inflow * stays[j], 0))
                inflow = numbers[-1] * moving[j]
        return numbers

    @property
    def _lumping(self) -> Recipe:
        """With a note if any stage lumps a set number of ages together."""
        note = (
            "Only λ carries over from ages to stages. R0 and the generation time are this matrix's own: "
            "for those of the same life history by age, use Stages.life_table."
        )
        return Recipe().noting(stages=note if np.any(np.isfinite(self.years) & (self.years > 1)) else "")

    def model(self, fecundity: ArrayLike, gamma_at: ArrayLike | None = None) -> MatrixModel:
        """The female-only matrix model, counted just after the births.

        Only λ carries over from ages to stages. In the matrix some females leave a stage early and others late,
        so its R0 and generation time are not those of the same life history by age. ``life_table`` gives those.

        Args:
            fecundity: For each stage, the daughters born to a female who survives a year in it.
            gamma_at: The λ to put into γ. By default it is solved for, as iterating to convergence would,
                which for stages of a fixed length gives exactly the λ of the same life history by age.
        """
        births = self._fecundity(fecundity) * self.survival
        if gamma_at is None:
            breeding = [(j, births[..., j]) for j in range(len(self.names)) if births[..., j].any()]

            def too_low(lambda_: Array) -> np.ndarray:
                numbers = self._per_birth(lambda_, None)
                return np.sum([np.where(each > 0, numbers[j], 0) * each for j, each in breeding], axis=0) > 1

            gamma_at = growth_factor(too_low, 1 + births.max(axis=-1))
        fertility = np.zeros((*births.shape, len(self.names)))
        fertility[..., 0, :] = births
        return MatrixModel(self.transitions(gamma_at) + fertility, fertility, self.names, recipe=self._lumping)

    def life_table(self, fecundity: ArrayLike, max_age: int | None = None) -> LifeTable:
        """The same life history by age, for whole durations. A life with no end needs ``max_age``."""
        daughters = self._fecundity(fecundity)
        checks.require("years", self.years, self.years == np.round(self.years), "a life table needs whole years")
        checks.require("variance", self.variance, self.variance == 0, "a life table needs stages of a fixed length")
        ends = np.cumsum(self.years, axis=-1)
        starts = np.concatenate([np.zeros_like(ends[..., :1]), ends[..., :-1]], axis=-1)
        if max_age is None and (self.back_to is not None or np.isinf(ends).any()):
            raise ValueError("max_age is None, but these stages never end: give an age at which to stop")
        age = np.arange(checks.whole("max_age", ends.max() if max_age is None else max_age, 1, MAX_YEARS) + 1.0)
        checks.within_limit((*daughters.shape, age.size))
        if self.back_to is not None:
            start = starts[..., self.names.index(self.back_to), None]
            age = np.where(age < start, age, start + (age - start) % (ends[..., -1:] - start))
        inside = (age[..., None] >= starts[..., None, :]) & (age[..., None] < ends[..., None, :])
        survival, born = ((inside * values[..., None, :]).sum(axis=-1) for values in (self.survival, daughters))
        born = np.roll(born, 1, axis=-1)  # at the end of the year, when she is one older
        born[..., 0] = 0
        return LifeTable(survival, born)

    def to_frame(self) -> pd.DataFrame:
        """Survival and duration by stage; with replicates, their means."""
        values = {"survival": self.survival, "years": self.years}
        if self.variance.any():
            values["variance"] = self.variance
        means = {name: array.reshape(-1, len(self.names)).mean(axis=0) for name, array in values.items()}
        return pd.DataFrame(means, pd.Index(self.names, name="stage"))

    def _title(self) -> str:
        count = self.survival.size // len(self.names)
        loop = f", returning to {self.back_to}" if self.back_to else ""
        mean = f": the mean of {count:,} replicates" if count > 1 else ""
        return f"Stages{loop}{mean}"
