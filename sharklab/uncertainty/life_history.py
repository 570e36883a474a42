"""What is known about a shark, and how surely."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from .. import checks
from ..biology.growth import GrowthCurve
from ..biology.mortality_at_age import MortalityEstimates, estimate
from ..biology.reproduction import LitterByLength, Ogive
from ..biology.size import MEASURES, LengthWeight
from ..checks import Seed
from ..models.life_table import LifeTable
from ..results import FrozenMap, Recipe, Result
from . import sampling
from .distributions import central
from .draws import Correlations, correlation_root
from .replicates import Replicates
from .schedules import PARTS, Schedules, check_ranges, flatten, mortality_options
from .words import in_words


@dataclass(frozen=True, kw_only=True, repr=False)
class LifeHistory(Result):
    """The biology of a stock's females. Any number may be a distribution. See lessons 03 and 08.

    A female gives birth at every whole age from ``age_at_maturity + gestation_years`` to ``max_age``
    inclusive, to ``litter_size × female_fraction / cycle_years`` daughters.

    Args:
        age_at_maturity: Years, an ``Ogive``, or the result of ``fit_maturity``.
        max_age: The oldest age, in years.
        natural_mortality: M per year: a number, a distribution, or a list with a value for each age from 0
            (the last holds for any older age that is drawn). Or an estimator, or a list or ``Choice`` of
            them, by name or as functions: each is fed its own replicate's draws.
        litter_size: Pups of both sexes, or a ``LitterByLength``. Without it there is no life table.
        growth: A curve in cm, or the result of ``fit_growth``. A fit brings its uncertainty with it.
        cycle_years: Years from one litter to the next.
        female_fraction: The share of pups that is female.
        gestation_years: The delay from maturity to the first birth.
        first_year_survival: Takes the place of e^(−M) at age 0.
        mortality_multiplier: Multiplies M, as for an estimator's own error.
        temperature: Mean water temperature in °C, for Pauly's estimator.
        length_weight: For the estimators that use weight.
        length_measure: What the curve's length is: "total", "fork" or "precaudal".
        correlations: Between uncertain inputs, such as ``{("linf", "k"): -0.9}``.
        name: The stock.
        sources: Where each of the above comes from.

    >>> shark = sl.LifeHistory(age_at_maturity=sl.Choice([3, 4, 5], weights=[1, 2, 1]), max_age=10,
    ...                        litter_size=sl.Normal(5, 1, lower=0), natural_mortality=sl.Uniform(0.3, 0.45))
    >>> round(shark.life_table().r, 3), shark.sample(10_000, seed=1).r.shape
    (0.091, (10000,))
    """

    name: str = ""
    growth: Any = None
    age_at_maturity: Any
    max_age: Any
    litter_size: Any = None
    cycle_years: Any = 1
    female_fraction: Any = 0.5
    gestation_years: Any = 0
    natural_mortality: Any
    first_year_survival: Any = None
    mortality_multiplier: Any = 1
    temperature: Any = None
    length_weight: LengthWeight | None = None
    length_measure: str = "total"
    correlations: Correlations = field(default_factory=dict)
    sources: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        def put(name: str, value: Any) -> None:
            object.__setattr__(self, name, value)

        for name, kind in (("name", str), ("correlations", Mapping), ("sources", Mapping)):
            checks.instance(name, getattr(self, name), kind, optional=False)
        correlations = dict(self.correlations)
        for name in ("growth", "age_at_maturity"):
            if hasattr(getattr(self, name), "_as_input"):  # a fit
                part, its_own = getattr(self, name)._as_input()
                put(name, part)
                correlations = its_own | correlations
        put("correlations", FrozenMap(correlations))
        put("sources", FrozenMap(self.sources))
        put("natural_mortality", mortality_options(self.natural_mortality))
        checks.instance("growth", self.growth, GrowthCurve)
        checks.instance("length_weight", self.length_weight, LengthWeight)
        checks.one_of("length_measure", self.length_measure, MEASURES)
        for name in self.sources:
            checks.one_of("key of sources", name, self._given())
        by_length = isinstance(self.age_at_maturity, Ogive) and self.age_at_maturity.by == "length"
        if self.growth is None and (by_length or isinstance(self.litter_size, LitterByLength)):
            raise ValueError("growth is missing, but maturity or litter size by length needs it")
        inputs = flatten(self)
        check_ranges(inputs)
        if "x50" in inputs and not by_length and central(inputs["x50"]) > central(self.max_age):
            raise ValueError(
                "the ogive's x50 is past max_age. If it is a length, give the ogive or its fit by='length'"
            )
        correlation_root(inputs, self.correlations)
        self._at_centre().mortality()  # so that an estimator says now what it lacks

    def _given(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in dataclasses.fields(self) if f.name not in ("name", "sources")}

    def _at_centre(self) -> Schedules:
        return Schedules(self, {name: central(value) for name, value in flatten(self).items()})

    def replace(self, **changes: Any) -> LifeHistory:
        """A copy with some inputs changed. Their old sources and correlations are dropped."""
        for name in changes:
            checks.one_of("input", name, ["name", *self._given(), "sources"])
        gone = set(changes).union(
            *(getattr(getattr(self, name), "parameters", ()) for name in PARTS if name in changes)
        )
        kept: dict[str, Any] = {
            "correlations": {pair: value for pair, value in self.correlations.items() if not gone & set(pair)},
            "sources": {name: source for name, source in self.sources.items() if name not in changes},
        }
        return dataclasses.replace(self, **kept | changes)

    def central(self) -> LifeHistory:
        """The same with every distribution at its central value. Several estimators stay as they are."""
        schedules = self._at_centre()
        fixed = {name: value for name, value in schedules.values.items() if name in self._given()}
        return dataclasses.replace(self, **fixed | schedules.parts, correlations={})

    def estimate_mortality(self, methods: Iterable[Any] | None = None) -> MortalityEstimates:
        """``mortality.estimate`` at the central values: M by every method that applies."""
        schedules = self._at_centre()
        return estimate(
            growth=schedules.parts.get("growth"),
            max_age=schedules.values["max_age"],
            age_at_maturity=float(schedules.maturity_age),
            temperature=schedules.values.get("temperature"),
            length_weight=self.length_weight,
            length_measure=self.length_measure,
            methods=methods,
        )

    def life_table(self) -> LifeTable:
        """The life table at the central values. Several estimators give their weighted mean M."""
        schedules = self._at_centre()
        table = LifeTable(schedules.survival(), schedules.fecundity())
        table._set(_recipe=Recipe(self).then("life_table"))
        if not table.fecundity.any():
            checks.warn("no female ever gives birth: check age_at_maturity, gestation_years, max_age and litter_size")
        return table

    def sample(self, n: int, seed: Seed, *, per_age: bool | Iterable[str] = False) -> Replicates:
        """``n`` life tables, each from one draw of every input.

        A replicate with a value that cannot be, such as a negative litter, is drawn again. One that dies
        before its first litter is kept, with r = −inf. The result's ``impossible`` counts both. From
        200,000 replicates there is a progress bar.

        Args:
            n: The number of replicates. Replicates × ages may be at most 100 million.
            seed: The same seed gives the same draws, also to a life history that differs in other inputs.
            per_age: Draw "natural_mortality", "litter_size", or both (True) anew for each age.
        """
        return sampling.sample(self, n, seed, per_age)

    def to_frame(self) -> pd.DataFrame:
        """Each input that is given, with its source."""
        given = {name: value for name, value in self._given().items() if value is not None and value != {}}
        frame = pd.DataFrame({"value": {name: in_words(value) for name, value in given.items()}})
        return frame.assign(source=[self.sources.get(name, "") for name in given]) if self.sources else frame

    def _title(self) -> str:
        return self.name or "Life history"
