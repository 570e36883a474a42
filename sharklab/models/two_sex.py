"""Two sexes, joined by births that need both."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..results import Quantities, Result, assign, rounded
from ..typedefs import Array, Mask, Number
from .euler_lotka import growth_factor
from .matrix import MatrixModel, start_numbers
from .stages import Stages

# Numbers of animals, with stage as the first axis.
ByStage: TypeAlias = list[Array] | Array


def _breeding_stages(role: str, given: Sequence[str] | None, sex: Stages) -> tuple[str, ...]:
    """Those that are named, each once, or else the last."""
    if not given:
        return (sex.names[-1],)
    names = tuple(dict.fromkeys(checks.listed(given)))
    for name in names:
        checks.one_of(f"stage of {role}", name, sex.names)
    return names


@dataclass(frozen=True, eq=False, repr=False)
class TwoSexModel(Result):
    """A stage model of both sexes, with births by the harmonic mean of mothers and fathers. See lesson 06.

    A year's births are k (σ_f + σ_m) n_f n_m / (n_f + n_m): each parent that survives the year is credited
    with the litter k times the other sex's share of the breeders. Leading axes are replicates.

    λ is not found by projection, which a 2-year cycle can set oscillating. For any λ the stage structure
    has a closed form, and λ is where that structure gives back the births that made it.

    Args:
        females: Their stages.
        males: Theirs.
        litter_size: k, pups of both sexes.
        female_fraction: The share of pups that is female.
        mothers: The female stages that give birth; by default the last.
        fathers: The male stages that breed; by default the last.
        gamma_at: The λ to put into γ; by default the model's own.
        cap: Allow at most one litter for each surviving mother, however many males there are.

    >>> stages = sl.Stages(["pup", "juvenile", "adult"], 0.85, years=[1, 9, 15])
    >>> model = sl.TwoSexModel(stages, stages, litter_size=6)
    >>> round(model.lambda_, 3), round(model.fished(males=0.1).lambda_, 3)
    (1.079, 1.012)
    """

    females: Stages
    males: Stages
    litter_size: ArrayLike
    female_fraction: ArrayLike = 0.5
    mothers: Sequence[str] | None = None
    fathers: Sequence[str] | None = None
    gamma_at: ArrayLike | None = None
    cap: bool = False

    def __post_init__(self) -> None:
        numbers = {
            "litter_size": checks.numbers("litter_size", self.litter_size, 0),
            "female_fraction": checks.numbers("female_fraction", self.female_fraction, 0, 1),
        }
        if self.gamma_at is not None:
            numbers["gamma_at"] = checks.positive("gamma_at", self.gamma_at)
        checks.instance("females", self.females, Stages, optional=False)
        checks.instance("males", self.males, Stages, optional=False)
        assign(
            self,
            mothers=_breeding_stages("mothers", self.mothers, self.females),
            fathers=_breeding_stages("fathers", self.fathers, self.males),
            **{name: checks.result(value.copy()) for name, value in numbers.items()},
        )
        checks.within_limit((*self.shape, len(self.stages)))

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The leading axes: () for one model."""
        sexes = {"females": self.females.survival[..., 0], "males": self.males.survival[..., 0]}
        numbers = {name: getattr(self, name) for name in ("litter_size", "female_fraction", "gamma_at")}
        return checks.common_shape(**sexes, **numbers)

    @property
    def _litter(self) -> Array:
        return np.asarray(self.litter_size)

    @property
    def _sex_shares(self) -> tuple[Array, Array]:
        """The shares of pups that are female and male."""
        female = np.asarray(self.female_fraction)
        return female, 1 - female

    @property
    def stages(self) -> tuple[str, ...]:
        """The females' stages, then the males'."""
        return (*(f"female {name}" for name in self.females.names), *(f"male {name}" for name in self.males.names))

    @cached_property
    def _parents(self) -> list[list[tuple[int, Array]]]:
        """For mothers and for fathers, the place and the survival of each of their stages."""
        found = []
        first = 0
        for sex, names in ((self.females, self.mothers), (self.males, self.fathers)):
            places = [sex.names.index(name) for name in checks.listed(names)]
            found.append([(first + j, sex.survival[..., j].copy()) for j in places])
            first += len(sex.names)
        return found

    def _credit(self, numbers: ByStage) -> tuple[Array, Array]:
        """The pups credited to each surviving mother and father."""
        mothers, fathers = (sum(numbers[j] for j, _ in sex) for sex in self._parents)
        with np.errstate(all="ignore"):
            credit = [np.nan_to_num(self._litter * n / (mothers + fathers)) for n in (fathers, mothers)]
            if self.cap:
                living = self._surviving(numbers)
                share = np.fmin(self._litter * living[0] / (credit[0] * living[0] + credit[1] * living[1]), 1)
                credit = [share * each for each in credit]
        return credit[0], credit[1]

    def _surviving(self, numbers: ByStage) -> list[Array]:
        return [np.asarray(sum(numbers[j] * survival for j, survival in sex)) for sex in self._parents]

    def _births(self, numbers: ByStage) -> Array:
        to_mother, to_father = self._credit(numbers)
        mothers, fathers = self._surviving(numbers)
        return to_mother * mothers + to_father * fathers

    @cached_property
    def _fixed_moving(self) -> list[list[Array] | None]:
        return [
            None if self.gamma_at is None else sex._moving(np.asarray(self.gamma_at))
            for sex in (self.females, self.males)
        ]

    def _per_birth(self, lambda_: Array) -> list[Array]:
        sexes = zip((self.females, self.males), self._sex_shares, self._fixed_moving, strict=True)
        return [share * n for sex, share, moving in sexes for n in sex._per_birth(lambda_, moving)]

    @cached_property
    def lambda_(self) -> Number:
        """The lasting factor of change in a year."""

        def too_low(lambda_: Array) -> np.ndarray:
            with np.errstate(all="ignore"):
                numbers = self._per_birth(lambda_)
                return ~(np.isfinite(sum(numbers)) & (self._births(numbers) <= 1))

        return checks.result(growth_factor(too_low, np.full(self.shape, 1.001 + self._litter)))

    @property
    def r(self) -> Number:
        """ln λ, per year."""
        return checks.result(np.log(self.lambda_))

    @cached_property
    def stable_structure(self) -> Array:
        """The lasting share of each of ``stages``."""
        numbers = np.stack(np.broadcast_arrays(*self._per_birth(np.asarray(self.lambda_))), axis=-1)
        return checks.read_only(numbers / numbers.sum(axis=-1, keepdims=True))

    @property
    def balanced(self) -> bool | Mask:
        """False where births cannot keep up with one sex's survivors, so that λ is only their slow decline."""
        found = np.abs(self._births(self._per_birth(np.asarray(self.lambda_))) - 1) < 1e-6
        return found if found.ndim else bool(found)

    @property
    def litters_per_mother(self) -> Number:
        """At the stable structure. Above 1, the harmonic mean has mothers giving more than a litter each."""
        numbers = np.moveaxis(self.stable_structure, -1, 0)
        with np.errstate(all="ignore"):
            return checks.result(self._births(numbers) / (self._litter * self._surviving(numbers)[0]))

    def _transitions(self) -> Array:
        split = len(self.females.names)
        size = len(self.stages)
        checks.within_limit((*self.shape, size, size), "matrices of")
        at = self.lambda_ if self.gamma_at is None else self.gamma_at
        matrix = np.zeros((*self.shape, size, size))
        matrix[..., :split, :split] = self.females.transitions(at)
        matrix[..., split:, split:] = self.males.transitions(at)
        return matrix

    def at_stable_structure(self) -> MatrixModel:
        """The matrix with the births held at the stable sex ratio. It has this model's λ and structure, but
        its sensitivities leave out the change in sex ratio."""
        transitions = self._transitions()
        fertility = np.zeros_like(transitions)
        female, male = self._sex_shares
        for sex, pups in zip(self._parents, self._credit(np.moveaxis(self.stable_structure, -1, 0)), strict=True):
            for j, survival in sex:
                fertility[..., 0, j] = survival * pups * female
                fertility[..., len(self.females.names), j] = survival * pups * male
        return MatrixModel(transitions + fertility, fertility, self.stages)

    def female_only(self) -> MatrixModel:
        """The model in which every surviving mother has one litter, whatever becomes of the males."""
        daughters = np.asarray(self._litter * self._sex_shares[0])[..., None]
        return self.females.model(daughters * np.isin(self.females.names, checks.listed(self.mothers)), self.gamma_at)

    def fished(self, females: ArrayLike = 0, males: ArrayLike = 0) -> Self:
        """A new model with fishing mortality added to each sex: one value, or one for each of its stages."""
        return replace(self, females=self.females.fished(females), males=self.males.fished(males))

    def project(self, years: int, initial: ArrayLike) -> Array:
        """Numbers in years 0 to ``years`` (the last axis but one) in each stage (the last axis)."""
        numbers = start_numbers(initial, self.shape, len(self.stages), years)
        transitions = self._transitions()
        female, male = self._sex_shares
        for year in range(numbers.shape[-2] - 1):
            now = numbers[..., year, :]
            later = numbers[..., year + 1, :]
            later[...] = (transitions @ now[..., None])[..., 0]
            pups = self._births(np.moveaxis(now, -1, 0))
            later[..., 0] += pups * female
            later[..., len(self.females.names)] += pups * male
        return numbers

    def rates(self) -> Quantities:
        """r and λ together."""
        return Quantities("Population rates", {"r": self.r, "lambda": self.lambda_})

    def to_frame(self) -> pd.DataFrame:
        """One model's stable structure; many as a row of :meth:`rates` for each."""
        if self.shape:
            return self.rates().to_frame()
        return pd.DataFrame({"stable_structure": self.stable_structure}, pd.Index(self.stages, name="stage"))

    def _title(self) -> str:
        if self.shape:
            return f"{np.size(self.lambda_):,} two-sex models"
        return f"Two-sex model: λ = {rounded(self.lambda_)}"

    def _notes(self) -> list[str]:
        notes = [
            f"Females give birth in the stage {' or '.join(checks.listed(self.mothers))}, "
            f"and males breed in the stage {' or '.join(checks.listed(self.fathers))}."
        ]
        if unbalanced := np.count_nonzero(np.logical_not(self.balanced)):
            where = f"In {unbalanced:,} of them there" if self.shape else "There"
            notes.append(f"{where} is no stable sex ratio: λ is the decline of one sex's last survivors.")
        litters = np.asarray(self.litters_per_mother)
        if np.any(too_many := litters > 1.005):
            where = f"In {too_many.sum():,} of them, spare" if self.shape else "Spare"
            capped = "" if self.shape else f", which gives λ = {replace(self, cap=True).lambda_:.3f}"
            notes.append(
                f"{where} males raise births to {np.median(litters[too_many]):.2f} litters for each mother in a year. "
                f"To allow at most one, use cap=True{capped}."
            )
        return notes
