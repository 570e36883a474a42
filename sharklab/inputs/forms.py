"""The forms in which an input may be given, and the one form that the rest of the package expects."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..biology.estimator_catalogue import METHODS, Method, method_name
from ..biology.estimator_inputs import inputs_of
from ..biology.mortality_at_age import MortalityEstimates
from ..biology.relation import Fit
from ..biology.reproduction import LitterByLength, Ogive
from ..messages import Message
from ..models.catch_curve_f import CatchCurveZ
from ..results import FrozenMap, assign
from ..typedefs import TotalMortality, Uncertain, UncertainArray
from ..uncertainty.distributions import Choice, LogNormal
from .ranges import check_range

Maturity: TypeAlias = UncertainArray | Ogive | Fit
Litter: TypeAlias = UncertainArray | LitterByLength | Fit
NaturalMortality: TypeAlias = UncertainArray | Method | Sequence[Method | ArrayLike]
# One way to get M: a number, a value for each age, or an estimator.
MortalityOption: TypeAlias = float | tuple[float, ...] | Method
# The rates by which replicates can be kept or set aside.
KEEP_BY = ("r", "lambda", "R0", "G")
HIGHEST_LENGTH_CV = 0.5
MOST_CHOSEN = 100_000  # so many numbers fit in a species file


@dataclass(frozen=True)
class ChosenReplicates:
    """Any choice of replicates, as their ``numbers`` among the draws of ``sample(n, seed, per_age=per_age)``."""

    n: int
    seed: int
    numbers: tuple[int, ...]
    per_age: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        n = checks.whole("n", self.n, 1)
        numbers = np.ravel(checks.numbers("numbers", self.numbers, 0, n - 1))
        if numbers.size > MOST_CHOSEN:
            raise ValueError(f"{numbers.size:,} replicates are chosen, but the limit is {MOST_CHOSEN:,}: keep a range")
        if not numbers.size or np.any(numbers % 1):
            raise ValueError("numbers must be a list of one or more whole numbers, the places of replicates from 0")
        seed = checks.whole("seed", self.seed) if isinstance(self.seed, float) else self.seed  # "7" is read as 7.0
        places = tuple(numbers.astype(int).tolist())
        assign(self, n=n, seed=checks.seed_number(seed), numbers=places, per_age=tuple(checks.listed(self.per_age)))


class EstimatorError(LogNormal):
    """A ``mortality_multiplier`` for the estimators' own error. A replicate whose M was measured gets its median."""


def at_each_age(name: str, value: object) -> object:
    """A list of values at age as a tuple. Anything else is unchanged."""
    if isinstance(value, str) or not np.iterable(value):
        return value
    checks.starts_at_age_zero(name, value)
    values = checks.numbers(name, value, 0)
    if values.ndim > 1 or not values.size:
        raise ValueError(f"{name} has shape {values.shape}, but values at age must be one list")
    return tuple(values.tolist())


def checked_length_cv(value: object) -> float:
    if checks.is_distribution(value):
        raise ValueError("length_cv is a distribution, but it must be one number, such as 0.06")
    length_cv = checks.scalar("length_cv", value, 0)
    if length_cv > HIGHEST_LENGTH_CV:
        rule = f"it must be a share of the mean length, of at most {HIGHEST_LENGTH_CV:g}. For 6%, give 0.06"
        raise ValueError(Message(f"is {length_cv:g}, but {rule}", subject="length_cv"))
    return length_cv


def standard_maturity(value: object) -> object:
    shares = at_each_age("age_at_maturity", value)
    if isinstance(shares, tuple) and not 0.5 <= max(shares) <= 1:
        raise ValueError(
            f"age_at_maturity is a list that reaches {max(shares):g}, but a list holds the share mature at each age "
            "from 0, and must reach from 0.5 to 1. Divide percentages by 100. To draw among ages, use Choice"
        )
    if isinstance(shares, tuple) and shares[0] >= 0.5:
        raise ValueError(f"age_at_maturity has {shares[0]:.0%} mature at birth, but its list must start at age 0")
    return shares


def _mortality_option(value: Any) -> object:
    if isinstance(value, str) or callable(value):
        inputs_of(value)  # raises for an unknown name or argument
        name = method_name(value)
        ours = getattr(value, "func", value) in METHODS.values()
        return name if ours and name in METHODS else value
    if np.iterable(value):
        return at_each_age("natural_mortality", value)
    return checks.scalar("natural_mortality", value, 0)


def standard_mortality(value: Any) -> object:
    """``natural_mortality`` in a standard form, in which a list of estimators is a Choice."""
    if isinstance(value, Choice):
        return Choice([_mortality_option(item) for item in value.values], value.parameters.get("weights"))
    if checks.is_distribution(value):
        return value
    if isinstance(value, MortalityEstimates):
        raise ValueError("natural_mortality is a whole table of estimates: give its average, or a list of its methods")
    if np.iterable(value) and not isinstance(value, str) and any(isinstance(v, str) or callable(v) for v in value):
        return Choice([_mortality_option(item) for item in value])
    return _mortality_option(value)


def standard_fishing(f: Uncertain | TotalMortality | None) -> object:
    if isinstance(f, TotalMortality):
        return CatchCurveZ.of(f)
    if f is not None:
        check_range("present_f", f)
        checks.mortality_rate("present_f", checks.central(f))
    return f


def standard_keep(keep: Mapping[str, tuple[float, float]] | ChosenReplicates) -> object:
    if isinstance(keep, ChosenReplicates):
        return keep
    checks.instance("keep", keep, Mapping, optional=False)
    ranges = {}
    for rate, given_ends in keep.items():
        checks.one_of("rate to keep replicates by", rate, KEEP_BY)
        ends = checks.numbers(f"the range of {rate} in keep", given_ends, infinite=True)
        if ends.shape != (2,) or ends[0] >= ends[1]:
            raise ValueError(
                f"keep has {given_ends!r} for {rate}, but it needs a lower end and a higher one, such as (0, np.inf)"
            )
        ranges[rate] = (float(ends[0]), float(ends[1]))
    return FrozenMap(ranges)
