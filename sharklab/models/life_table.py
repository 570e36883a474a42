"""The life table: survival and fecundity at age, and all that follows from them."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Array, Number
from ..results import Frozen, Quantities, Result, rounded
from .euler_lotka import births, growth_rate, in_blocks
from .matrix import MAX_YEARS, MatrixModel, generation_time_from_r0, leslie

# An r this near 0 is 0 within the solver's accuracy.
STATIONARY = 1e-12


class LifeTable(Frozen, Result):
    """A female population with fixed rates, whose growth rate r solves Σ l(x) m(x) e^(−r x) = 1.

    Age, from 0, is the last axis. Leading axes are replicates or scenarios: they broadcast, and every
    result is then an array of their shape. See lesson 01.

    Args:
        survival: The share that lives from age x to x + 1. Nobody outlives the last age, so the last
            value is not used.
        fecundity: m(x), the daughters born to a female of exactly age x. It is 0 at age 0.

    >>> table = sl.LifeTable([0.5, 0.8, 0.8, 0.8], [0, 0, 2, 2])
    >>> round(table.lambda_, 4), round(table.R0, 2), round(table.generation_time(), 2)
    (1.1622, 1.44, 2.44)
    >>> table.fished(np.array([[0.1], [0.2]])).r.round(3)
    array([ 0.05, -0.05])
    """

    survival: Array
    fecundity: Array

    def __init__(self, survival: ArrayLike, fecundity: ArrayLike) -> None:
        s, m = checks.as_array("survival", survival), checks.as_array("fecundity", fecundity)
        for name, values in (("survival", s), ("fecundity", m)):
            if values.ndim == 0 or values.size == 0:
                raise ValueError(f"{name} is {values}, but it needs one value for each age from 0")
        if s.shape[-1] != m.shape[-1]:
            raise ValueError(
                f"survival has {s.shape[-1]} ages and fecundity has {m.shape[-1]}, but their lengths "
                "must be equal: one value for each age from 0"
            )
        checks.common_shape(survival=s, fecundity=m)
        checks.numbers("survival", s, 0, 1)
        checks.numbers("fecundity", m, 0)
        checks.require("fecundity", m[..., :1], m[..., :1] == 0, "a newborn (age 0) has no daughters")
        # Getting fresh memory costs as much as solving for r, and one large piece costs less than two.
        self._hold(*(np.stack([s, m]) if s.shape == m.shape else (s.copy(), m.copy())))

    def _hold(self, survival: Array, fecundity: Array) -> None:
        """Keep arrays that are valid and that nobody else can change."""
        shape = np.broadcast_shapes(survival.shape, fecundity.shape)
        self._set(survival=np.broadcast_to(survival, shape), fecundity=np.broadcast_to(fecundity, shape))

    def _with_survival(self, survival: Array, call: str = "", **arguments: Any) -> Self:
        table = object.__new__(type(self))
        table._hold(survival, self.fecundity)
        table._set(_recipe=self._recipe.then(call, **arguments))
        return table

    def _at_age(self, name: str, value: ArrayLike) -> Array:
        """Rates of 0 or more that broadcast against survival."""
        rates = checks.numbers(name, value, 0, infinite=True)
        checks.common_shape(**{name: rates, "survival": self.survival})
        return rates

    @property
    def shape(self) -> tuple[int, ...]:
        """The leading axes: () for one table."""
        return self.survival.shape[:-1]

    @property
    def ages(self) -> np.ndarray:
        """0, 1, ... up to the last age."""
        return np.arange(self.survival.shape[-1])

    @cached_property
    def survivorship(self) -> Array:
        """l(x), the share of newborns that reaches each age."""
        alive = np.ones(self.survival.shape)
        np.cumprod(self.survival[..., :-1], axis=-1, out=alive[..., 1:])
        return checks.read_only(alive)

    @cached_property
    def R0(self) -> Number:
        """The net reproductive rate, Σ l(x) m(x): the daughters that a newborn female can expect."""
        return checks.result(in_blocks(lambda s, m: births(s, m).sum(axis=0), self.survival, self.fecundity))

    @cached_property
    def r(self) -> Number:
        """The rate of increase per year, to 1e-12. It is −inf where nobody breeds."""
        return checks.result(in_blocks(growth_rate, self.survival, self.fecundity))

    @property
    def lambda_(self) -> Number:
        """λ = e^r, the factor by which the population changes in a year."""
        return checks.result(np.exp(self.r))

    @property
    def doubling_time(self) -> Number:
        """ln 2 / r, in years. A negative value is the time to halve; at r = 0 it is infinite."""
        with np.errstate(divide="ignore"):
            return checks.result(np.where(np.abs(self.r) < STATIONARY, np.inf, np.log(2) / np.asarray(self.r)))

    @property
    def halving_time(self) -> Number:
        """Years for the population to halve; infinite unless it declines."""
        return checks.result(np.where(np.less(self.r, -STATIONARY), np.abs(self.doubling_time), np.inf))

    def generation_time(self, kind: str = "cohort") -> Number:
        """Years from one generation to the next; NaN where nobody breeds.

        Args:
            kind: "cohort" is Σ x l m / R0, the mean age at which one cohort gives birth. "stable" is
                Σ x l m e^(−r x), the mean age of one year's mothers. "R0" is ln R0 / r, the time to
                grow by the factor R0. All three are equal at r = 0.
        """
        checks.one_of("kind", kind, ["cohort", "stable", "R0"])
        if kind == "stable":
            return checks.result(self._mothers @ self.ages)
        weighted = in_blocks(lambda s, m: np.einsum("i,ij->j", self.ages, births(s, m)), self.survival, self.fecundity)
        with np.errstate(invalid="ignore"):
            cohort = weighted / self.R0
        return checks.result(cohort if kind == "cohort" else generation_time_from_r0(self.R0, self.r, cohort))

    @property
    def _finite_r(self) -> Array:
        """r with an age axis, and NaN where nobody breeds."""
        return np.where(np.isfinite(self.r), self.r, np.nan)[..., None]

    def _log_discounted(self) -> Array:
        """ln of l(x) e^(−r x)."""
        logs = -self._finite_r * self.ages
        with np.errstate(divide="ignore"):
            logs[..., 1:] += np.cumsum(np.log(self.survival[..., :-1]), axis=-1)
        return logs

    @property
    def _mothers(self) -> Array:
        """l(x) m(x) e^(−r x): the share of a year's pups that is born to mothers of each age."""
        with np.errstate(divide="ignore"):
            return np.exp(self._log_discounted() + np.log(self.fecundity))

    @cached_property
    def stable_age(self) -> Array:
        """The lasting share of each age just after the births, in proportion to l(x) e^(−r x)."""
        return checks.read_only(scipy.special.softmax(self._log_discounted(), axis=-1))

    @cached_property
    def reproductive_value(self) -> Array:
        """Fisher's v(x): this year's and later daughters of a female of age x, discounted by r. v(0) = 1."""
        value = np.array(self.fecundity)
        discounted = self.survival * np.exp(-self._finite_r)
        for age in self.ages[-2::-1]:
            value[..., age] += discounted[..., age] * value[..., age + 1]
        return checks.read_only(value)

    def first_year_survival(self, r: ArrayLike = 0.0) -> Number:
        """The survival from age 0 to 1 that gives the rate ``r`` (Vaughan & Saila 1976, via Cortés 1995).

        It warns where the answer is above 1: no first-year survival then reaches that r.
        """
        rate = checks.numbers("r", r)[..., None]
        checks.common_shape(r=rate, survival=self.survival)
        discounted = np.where(self.ages == 0, 1, self.survival) * np.exp(-rate)
        with np.errstate(divide="ignore"):
            needed = 1 / np.asarray(self._with_survival(discounted).R0)
        if np.any(needed > 1):
            checks.warn(
                f"that r needs a first-year survival of up to {needed.max():.3g}, which is above 1: "
                "lower r, or check fecundity and later survival"
            )
        return checks.result(needed)

    def fished(self, f: ArrayLike, first_age: ArrayLike = 0) -> Self:
        """A new table with fishing mortality ``f`` per year added, from ``first_age`` on.

        Both broadcast against survival: give a number, a value at each age, or a column of scenarios.
        A first age of 5.5 exposes half of the year from 5 to 6.
        """
        rates, first = self._at_age("f", f), self._at_age("first_age", first_age)
        checks.common_shape(f=rates, first_age=first, survival=self.survival)
        exposed = np.clip(self.ages + 1 - first, 0, 1)
        survival = self.survival * np.exp(-np.where(exposed > 0, rates, 0) * exposed)
        return self._with_survival(survival, "fished", f=rates, first_age=first)

    def with_total_mortality(self, z: ArrayLike, *, at_least_natural: bool = False) -> Self:
        """A new table in which ``z`` takes the place of M or, if ``at_least_natural``, max(M, z) does.

        A survival of 0 marks the end of life, and stays.
        """
        rates = self._at_age("z", z)
        survival = np.minimum(np.exp(-rates), self.survival if at_least_natural else self.survival > 0)
        return self._with_survival(survival, "with_total_mortality", z=rates, at_least_natural=at_least_natural)

    def replacement_age(self, f: ArrayLike) -> Number:
        """The earliest whole age from which fishing at ``f`` leaves r ≥ 0; inf if r < 0 even unfished."""
        escape = np.exp(-self._at_age("f", f))

        def earliest(survival: Array, fecundity: Array, escape: Array) -> Array:
            weights = births(survival, fecundity)
            after = np.zeros(weights.shape)  # the births after each age, if fishing starts at that age
            for age in self.ages[-2::-1]:
                after[age] = escape[age] * (weights[age + 1] + after[age + 1])
            replaces = np.cumsum(weights, axis=0) + after >= 1 - STATIONARY
            return np.where(replaces.any(axis=0), replaces.argmax(axis=0), np.inf)

        return checks.result(in_blocks(earliest, self.survival, self.fecundity, escape))

    @cached_property
    def survival_elasticity(self) -> Array:
        """The proportional change in λ for a proportional change in survival at each age. Sums to 1."""
        later = np.zeros(self.survival.shape)
        later[..., :-1] = np.cumsum(self._mothers[..., :0:-1], axis=-1)[..., ::-1]
        return checks.read_only(later / later.sum(axis=-1, keepdims=True))

    def elasticities(
        self, groups: Mapping[str, Iterable[int]] | None = None, *, adult_age: ArrayLike | None = None
    ) -> Quantities:
        """Elasticities of λ summed over fertility, juvenile survival and adult survival. They sum to 1.

        These are the sums over the pre-breeding Leslie matrix, from the closed form. Its fertilities
        include first-year survival, whose elasticity is the same as that of all fecundity together.

        Args:
            groups: Sum survival over these named groups of ages instead.
            adult_age: The first age whose survival counts as adult; by default the first that breeds.

        >>> table = sl.LifeTable([0.5, 0.8, 0.8, 0.8], [0, 0, 2, 2])
        >>> round(table.elasticities()["juvenile survival"], 4)
        0.4153
        """
        at_age = self.survival_elasticity
        if groups is None:
            first = (self.fecundity > 0).argmax(axis=-1) if adult_age is None else adult_age
            adult = self.ages >= checks.numbers("adult_age", first, 0)[..., None]
            later = self.ages > 0
            masks = {"fertility": ~later, "juvenile survival": later & ~adult, "adult survival": later & adult}
        elif adult_age is not None:
            raise ValueError("give groups or adult_age, not both")
        else:
            masks = {
                name: np.isin(self.ages, [checks.whole(f"an age of group {name!r}", age) for age in ages])
                for name, ages in groups.items()
            }
        return Quantities("Elasticities of λ", {name: (at_age * m).sum(axis=-1) for name, m in masks.items()})

    def leslie(self, census: str = "pre") -> MatrixModel:
        """The Leslie matrix with the same λ and R0. See lesson 05.

        Args:
            census: "pre" counts just before the births, so its classes are ages 1 and up. "post" counts
                just after them, so its classes start at age 0.
        """
        return leslie(self.survival, self.fecundity, census)

    def project(self, years: int, initial: ArrayLike | None = None) -> Array:
        """The number of females just after the births in years 0 to ``years`` (the last axis).

        Args:
            years: How far to go.
            initial: The numbers at each age in year 0; by default the stable ages, summing to 1.
        """
        years = checks.whole("years", years, 0, MAX_YEARS)
        start = np.nan_to_num(self.stable_age) if initial is None else checks.numbers("initial", initial, 0)
        shape = checks.common_shape(initial=start, survival=self.survival)
        checks.within_limit((*shape[:-1], years + 1), "a projection of")
        numbers = np.array(np.broadcast_to(start, shape))
        totals = [numbers.sum(axis=-1)]
        for _ in range(years):
            numbers[..., 1:] = numbers[..., :-1] * self.survival[..., :-1]
            numbers[..., 0] = np.einsum("...i,...i->...", numbers, self.fecundity)
            totals.append(numbers.sum(axis=-1))
        return np.stack(totals, axis=-1)

    def rates(self) -> Quantities:
        """r, λ, R0 and the cohort generation time together."""
        values = {"r": self.r, "lambda": self.lambda_, "R0": self.R0, "G": self.generation_time()}
        return Quantities("Population rates", values)

    def to_frame(self) -> pd.DataFrame:
        """One table as a row for each age; many tables as a row of :meth:`rates` for each."""
        if self.shape:
            return self.rates().to_frame()
        names = ["survival", "survivorship", "fecundity", "stable_age", "reproductive_value"]
        columns: dict[str, Any] = {name: getattr(self, name) for name in names}
        return pd.DataFrame(columns, index=pd.Index(self.ages, name="age"))

    def _shown(self) -> pd.DataFrame:
        return self.rates()._shown() if self.shape else self.to_frame()

    def _notes(self) -> list[str]:
        return self.rates()._notes()

    def _title(self) -> str:
        if self.shape:
            return f"{' × '.join(f'{n:,}' for n in self.shape)} life tables of ages 0 to {self.ages[-1]}"
        r, lambda_, r0, g = map(rounded, self.rates().values())
        return f"Life table: r = {r} per year, λ = {lambda_}, R0 = {r0}, G = {g} years"
