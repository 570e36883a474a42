"""The inputs of a life history as one checked object, and ways to list them."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, TypeGuard

from .. import checks
from ..biology.estimator_catalogue import Method
from ..biology.estimator_inputs import PART_OF_YEAR
from ..biology.growth import GrowthCurve
from ..biology.relation import Fit, Relation
from ..biology.reproduction import LitterByLength, Ogive
from ..biology.size import LengthWeight
from ..messages import Message, Remedy
from ..results import FrozenMap, Result, assign
from ..typedefs import Correlations, TotalMortality, Uncertain
from ..uncertainty.distributions import Choice
from ..uncertainty.draws import correlation_root
from ..units import measure_named
from .evidence import Evidence
from .forms import (
    ChosenReplicates,
    Litter,
    Maturity,
    NaturalMortality,
    at_each_age,
    checked_length_cv,
    standard_fishing,
    standard_keep,
    standard_maturity,
    standard_mortality,
)
from .ranges import RANGES, check_range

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
        "length_cv": checked_length_cv(inputs.length_cv),
        "evidence": inputs.evidence.with_fits(given(inputs)),
        "natural_mortality": standard_mortality(inputs.natural_mortality),
        "age_at_maturity": standard_maturity(inputs.age_at_maturity),
        "litter_size": at_each_age("litter_size", inputs.litter_size),
        "present_f": standard_fishing(inputs.present_f),
        "keep": standard_keep(inputs.keep),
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
