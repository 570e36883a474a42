"""The inputs of a life history: their types, their standard forms and their possible ranges."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..biology.estimator_catalogue import METHODS, Method, method_name
from ..biology.estimator_inputs import PART_OF_YEAR, inputs_of
from ..biology.growth import GrowthCurve
from ..biology.mortality_at_age import OLDEST, MortalityEstimates
from ..biology.relation import Fit, Relation
from ..biology.reproduction import LitterByLength, Ogive
from ..biology.size import LengthWeight, measure_named
from ..messages import Message, Remedy
from ..models.catch_curve_f import CatchCurveZ
from ..results import FrozenMap, Result, assign
from ..typedefs import Correlations, Mask, TotalMortality, Uncertain, UncertainArray
from ..uncertainty.distributions import Choice
from ..uncertainty.draws import correlation_root
from .evidence import Evidence

Maturity: TypeAlias = UncertainArray | Ogive | Fit
Litter: TypeAlias = UncertainArray | LitterByLength | Fit
NaturalMortality: TypeAlias = UncertainArray | Method | Sequence[Method | ArrayLike]
# One way to get M: a number, a value for each age, or an estimator.
MortalityOption: TypeAlias = float | tuple[float, ...] | Method

# The inputs that may be a curve with parameters of its own.
CURVE_INPUTS: dict[str, type[Relation]] = {
    "growth": GrowthCurve,
    "age_at_maturity": Ogive,
    "litter_size": LitterByLength,
}
NUMBER_INPUTS = (
    "max_age",
    "cycle_years",
    "female_fraction",
    "gestation_years",
    "mortality_multiplier",
    "first_year_survival",
    "egg_survival",
    "temperature",
)
OPTIONAL_INPUTS = ("growth", "litter_size", "first_year_survival", "egg_survival", "temperature")
# The lowest and highest possible value of each input, and whether it must be above the lowest.
RANGES: dict[str, tuple[float, float, bool]] = {
    **dict.fromkeys(["linf", "k", "age_at_maturity", "x50", "x95"], (0, np.inf, True)),
    **dict.fromkeys(["cycle_years", "mortality_multiplier"], (0, np.inf, True)),
    **dict.fromkeys(["litter_size", "gestation_years", "natural_mortality", "spread"], (0, np.inf, False)),
    "present_f": (0, np.inf, False),
    **dict.fromkeys(["female_fraction", "first_year_survival", "egg_survival"], (0, 1, False)),
    **dict.fromkeys(["t0", "l0", "intercept", "slope", "temperature"], (-np.inf, np.inf, False)),
    "max_age": (1, OLDEST, False),
    "p_max": (0, 1, True),
}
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


@dataclass(frozen=True, kw_only=True, repr=False)
class Inputs(Result):
    """The fields of a ``LifeHistory``, which describes them, checked and in their standard forms."""

    name: str = ""
    growth: GrowthCurve | Fit | None = None
    age_at_maturity: Maturity
    max_age: Uncertain
    litter_size: Litter | None = None
    cycle_years: Uncertain = 1
    female_fraction: Uncertain = 0.5
    gestation_years: Uncertain = 0
    natural_mortality: NaturalMortality
    first_year_survival: Uncertain | None = None
    egg_survival: Uncertain | None = None
    mortality_multiplier: Uncertain = 1
    temperature: Uncertain | None = None
    length_weight: LengthWeight | None = None
    length_measure: str = "total"
    length_cv: float = 0.0
    part_years: bool = False
    mortality_at: str = "start"
    present_f: Uncertain | TotalMortality | None = None
    keep: Mapping[str, tuple[float, float]] | ChosenReplicates = field(default_factory=dict)
    correlations: Correlations = field(default_factory=dict)
    sources: Mapping[str, str] = field(default_factory=dict)
    evidence: Evidence = field(default_factory=Evidence, compare=False)

    def __post_init__(self) -> None:
        assign(self, **_standard_forms(self))
        _check_together(self)


def _standard_forms(inputs: Inputs) -> dict[str, object]:
    """The inputs that can be given in several forms, each in the one that the rest of the package expects."""
    for name, kind in (("name", str), ("correlations", Mapping), ("sources", Mapping), ("evidence", Evidence)):
        checks.instance(name, getattr(inputs, name), kind, optional=False)
    length_measure = measure_named("length_measure", inputs.length_measure)
    checks.one_of("mortality_at", inputs.mortality_at, PART_OF_YEAR)
    checks.one_of("part_years", inputs.part_years, [True, False])
    for name in inputs.sources:
        checks.one_of("key of sources", name, given(inputs))
    forms = {
        "length_measure": length_measure,
        "sources": FrozenMap(inputs.sources),
        "part_years": bool(inputs.part_years),
        "length_cv": _checked_length_cv(inputs.length_cv),
        "evidence": inputs.evidence.with_fits(given(inputs)),
        "natural_mortality": _standard_mortality(inputs.natural_mortality),
        "age_at_maturity": _standard_maturity(inputs.age_at_maturity),
        "litter_size": _at_each_age("litter_size", inputs.litter_size),
        "present_f": _standard_fishing(inputs.present_f),
        "keep": _standard_keep(inputs.keep),
    }
    return forms | _curves_and_correlations(inputs)


def _curves_and_correlations(inputs: Inputs) -> dict[str, object]:
    """Fits become curves. Each correlation is kept both by the life history and by the curve that it belongs to."""
    found = curves(inputs)
    for name in CURVE_INPUTS:
        if isinstance(fit := getattr(inputs, name), Fit):
            found[name] = fit.uncertain_curve()
    correlations: dict[tuple[str, str], float] = {}
    for name in CURVE_INPUTS:
        if name in found:
            own = found[name].correlations
            correlations |= {pair: r for pair, r in own.items() if pair[::-1] not in inputs.correlations}
    correlations |= inputs.correlations
    correlated = {name: curve.correlated(correlations) for name, curve in found.items()}
    return {**correlated, "correlations": FrozenMap(correlations)}


def _check_together(inputs: Inputs) -> None:
    """Raise unless every input is possible, by itself and beside the others."""
    checks.instance("growth", inputs.growth, GrowthCurve)
    checks.instance("length_weight", inputs.length_weight, LengthWeight)
    by_length = isinstance(inputs.age_at_maturity, Ogive) and inputs.age_at_maturity.by == "length"
    if inputs.growth is None and (by_length or isinstance(inputs.litter_size, LitterByLength)):
        problem = "there is no growth curve, but maturity or litter size by length needs one"
        raise ValueError(Message(problem, Remedy("growth")))
    values = named_values(inputs)
    for name, value in values.items():
        check_range(name, value)
    if "x50" in values and not by_length and checks.central(values["x50"]) > checks.central(inputs.max_age):
        raise ValueError("the ogive's x50 is past max_age. If it is a length, give the ogive or its fit by='length'")
    if "p_max" in values and (inputs.cycle_years != 1 or inputs.gestation_years != 0):
        raise ValueError(
            "a maternity ogive already holds the breeding cycle and gestation, so they would count twice. "
            "Leave cycle_years at 1 and gestation_years at 0"
        )
    correlation_root(values, inputs.correlations)


def given(inputs: Inputs) -> dict[str, Any]:
    """Each input that may have a source, by name."""
    names = [each.name for each in dataclasses.fields(inputs) if each.name not in ("name", "sources", "evidence")]
    return {name: getattr(inputs, name) for name in names}


def curves(inputs: Inputs) -> dict[str, Relation]:
    """The inputs that are curves."""
    return {name: curve for name, kind in CURVE_INPUTS.items() if isinstance(curve := getattr(inputs, name), kind)}


def _at_each_age(name: str, value: object) -> object:
    """A list of values at age as a tuple. Anything else is unchanged."""
    if isinstance(value, str) or not np.iterable(value):
        return value
    checks.starts_at_age_zero(name, value)
    values = checks.numbers(name, value, 0)
    if values.ndim > 1 or not values.size:
        raise ValueError(f"{name} has shape {values.shape}, but values at age must be one list")
    return tuple(values.tolist())


def _checked_length_cv(value: object) -> float:
    if checks.is_distribution(value):
        raise ValueError("length_cv is a distribution, but it must be one number, such as 0.06")
    length_cv = checks.scalar("length_cv", value, 0)
    if length_cv > HIGHEST_LENGTH_CV:
        rule = f"it must be a share of the mean length, of at most {HIGHEST_LENGTH_CV:g}. For 6%, give 0.06"
        raise ValueError(Message(f"is {length_cv:g}, but {rule}", subject="length_cv"))
    return length_cv


def _standard_maturity(value: object) -> object:
    shares = _at_each_age("age_at_maturity", value)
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
        return _at_each_age("natural_mortality", value)
    return checks.scalar("natural_mortality", value, 0)


def _standard_mortality(value: Any) -> object:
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


def _standard_fishing(f: Uncertain | TotalMortality | None) -> object:
    if isinstance(f, TotalMortality):
        return CatchCurveZ.of(f)
    if f is not None:
        check_range("present_f", f)
        checks.mortality_rate("present_f", checks.central(f))
    return f


def _standard_keep(keep: Mapping[str, tuple[float, float]] | ChosenReplicates) -> object:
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


def mortality_options(inputs: Inputs) -> Choice | None:
    """The ways to get M at age, or None if M is one number or a distribution of numbers."""
    m = inputs.natural_mortality
    if isinstance(m, Choice):
        return None if all(isinstance(item, Real) for item in m.values) else m
    if isinstance(m, Real) or checks.is_distribution(m):
        return None
    return Choice([m])


def is_estimator(option: object) -> TypeGuard[Method]:
    """Whether this way to get M infers it from other inputs. A number, or a list of them, counts as measured."""
    return isinstance(option, str) or callable(option)


def estimators_of(inputs: Inputs) -> list[Method]:
    """The estimators of M that a life history draws among."""
    options = mortality_options(inputs)
    if options is None:
        return []
    weighted = zip(options.values, options.probabilities, strict=True)
    return [option for option, weight in weighted if weight > 0 and is_estimator(option)]


def named_values(inputs: Inputs) -> dict[str, Uncertain]:
    """Every number or distribution of a life history, with its curves' parameters, by name."""
    names = [*CURVE_INPUTS, *NUMBER_INPUTS]
    if mortality_options(inputs) is None:
        names.append("natural_mortality")
    found: dict[str, Uncertain] = {}
    own_curves = curves(inputs)
    for name in names:
        value = getattr(inputs, name)
        at_each_age = name in CURVE_INPUTS and isinstance(value, tuple)
        if name in own_curves:
            found |= {key: item for key, item in value.parameters.items() if key in RANGES}
        elif not at_each_age and not (value is None and name in OPTIONAL_INPUTS):
            found[name] = value
    return found


def check_range(name: str, value: object) -> None:
    """Raise unless an input, or its central value, is possible."""
    if isinstance(value, str):
        raise ValueError(f"{name} is the text {value!r}, but it must be a number or a distribution")
    low, high, above = RANGES[name]
    label = f"the central value of {name}" if checks.is_distribution(value) else name
    checks.scalar(label, checks.central(value), low, high, above=above)


def out_of_range(name: str, values: ArrayLike) -> Mask:
    low, high, above = RANGES[name]
    high_enough = np.greater(values, low) if above else np.greater_equal(values, low)
    return ~(high_enough & np.less_equal(values, high) & np.isfinite(values))
