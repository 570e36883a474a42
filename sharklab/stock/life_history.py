"""A stock's life history, and the many life tables that are drawn from it."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .. import checks
from ..biology.estimator_catalogue import Method
from ..biology.growth import GrowthCurve
from ..biology.mortality_at_age import MortalityEstimates, estimate
from ..inputs.evidence import Evidence
from ..inputs.fields import Inputs, curves, given, mortality_options
from ..inputs.forms import ChosenReplicates
from ..inputs.text import option_name, plain_table_of_inputs, ranges_in_words, table_of_inputs
from ..messages import Message, Remedy
from ..models.life_table import LifeTable
from ..results import FrozenMap, Recipe, Table, assign, changed, keeps_warnings
from ..typedefs import AnyDistribution, Array, Mask, Seed
from ..uncertainty.draws import stream
from ..uncertainty.drivers import drivers
from ..uncertainty.summary import Summary, summarize
from .plausibility import check_plausible
from .rates_at_age import RatesAtAge, at_centre
from .sampling import sample


@dataclass(frozen=True, kw_only=True, repr=False)
class LifeHistory(Inputs):
    """The biology of a stock's females. Any number may be a distribution. See lessons 03 and 08.

    A female gives birth at every whole age from ``age_at_maturity + gestation_years`` to ``max_age``
    inclusive, to ``litter_size × female_fraction / cycle_years`` daughters.

    Args:
        age_at_maturity: Years; an ``Ogive``, or the result of ``fit_maturity`` or ``fit_maternity``; or a list
            of the share that is mature at each age from 0.
        max_age: The oldest age, in years.
        natural_mortality: M per year: a number, a distribution, or a list with a value for each age from 0
            (the last holds for any older age that is drawn). Or an estimator, or a list or ``Choice`` of
            them, by name or as functions: each is fed its own replicate's draws.
        litter_size: Pups of both sexes; a list of them for each age of the mother from 0; a ``LitterByLength``;
            or the result of ``fit_litter``. Without it there is no life table.
        growth: A curve in cm, or the result of ``fit_growth``. A fit brings its uncertainty with it.
        cycle_years: Years from one litter to the next.
        female_fraction: The share of pups that is female.
        gestation_years: The delay from maturity to the first birth.
        first_year_survival: Takes the place of e^(−M) at age 0.
        egg_survival: For a species that lays eggs, the share that hatches. ``litter_size`` is then the eggs laid in one
            cycle, and age 0 is at hatching. The time in the egg is part of ``gestation_years``.
        mortality_multiplier: Multiplies M, as for an estimator's own error.
        temperature: Mean water temperature in °C, for Pauly's estimator.
        length_weight: For the estimators that use weight.
        length_measure: What the curve's length is: "total", "fork" or "precaudal", or "disc" for a ray's width.
        length_cv: How much sharks of one age differ in length: the SD as a share of the mean, such as 0.06. It is one
            number. Only size limits, and gear that is a function of length, use it.
        part_years: Count parts of years. With a first birth at age t, the litter at whole age x is weighted by
            x + 1 − t and by ``max_age`` + 1 − x, each kept within 0 and 1. Without it, a first birth at 12.01 waits
            until 13, and a longevity of 25.9 ends at 25. Use it whenever those ages are not whole numbers.
        mortality_at: Where in each year of life the estimators of M that depend on age or size are worked out:
            at its "start", as in the classic papers, or in its "middle". Pups grow fast, so "start" overstates M.
        present_f: Today's F: a number, a distribution or the result of ``catch_curve``. Life tables
            stay unfished. ``advise`` uses it, and any other function takes it as ``f=shark.present_f``.
        keep: The replicates that ``sample`` keeps, as ranges of "r", "lambda", "R0" or "G" without their ends.
            ``{"r": (0, np.inf)}`` is ``tables[tables.r > 0]`` in a form that holds for any seed. For any other
            choice, give the chosen replicates to ``write_species``.
        correlations: Between uncertain inputs, such as ``{("linf", "k"): -0.9}``. A curve from a fit or from another
            life history brings its own.
        name: The stock.
        sources: Where each of the above comes from.
        evidence: The fits and warnings behind the inputs, for a report. It is filled in for you.

    >>> shark = sl.LifeHistory(age_at_maturity=sl.Choice([3, 4, 5], weights=[1, 2, 1]), max_age=10,
    ...                        litter_size=sl.Normal(5, 1, lower=0), natural_mortality=sl.Uniform(0.3, 0.45))
    >>> round(shark.life_table().r, 3), shark.sample(10_000, seed=1).r.shape
    (0.091, (10000,))
    """

    def __post_init__(self) -> None:
        with checks.collected_warnings() as raised:
            super().__post_init__()
            centre = at_centre(self)
            check_plausible(centre)
            centre.mortality()  # so that an estimator says now what it lacks
            if self.litter_size is not None:
                centre.fecundity()
        assign(self, evidence=dataclasses.replace(self.evidence, input_warnings=tuple(raised)))

    def replace(self, **changes: Any) -> LifeHistory:
        """A copy with some inputs changed. Their old sources and correlations are dropped."""
        for name in changes:
            checks.one_of("input", name, ["name", *given(self), "sources"])
        gone = set(changes)
        if isinstance(self.keep, ChosenReplicates) and "keep" not in gone and gone - {"name", "sources", "present_f"}:
            problem = "keep holds replicates that were chosen under the old inputs. In a species file, delete [keep]"
            raise ValueError(Message(problem, Remedy("keep", ({},), "In Python")))
        kept: dict[str, Any] = {"sources": {name: text for name, text in self.sources.items() if name not in changes}}
        for name, curve in curves(self).items():
            if name in changes:
                gone.update(curve.parameters)
            else:
                kept[name] = curve.correlated({})  # so that ``correlations`` alone decides
        kept["correlations"] = {pair: r for pair, r in self.correlations.items() if gone.isdisjoint(pair)}
        return dataclasses.replace(self, **kept | changes, evidence=self.evidence.without(changes))

    def central(self) -> LifeHistory:
        """The same with every distribution at its central value, and no ``keep``. Several estimators stay."""
        centre = at_centre(self)
        fixed: dict[str, Any] = {name: value for name, value in centre.values.items() if name in given(self)}
        fixed.update({name: centre.curve(name) for name in curves(self)})
        return dataclasses.replace(
            self, **fixed, present_f=checks.central(self.present_f), keep={}, correlations={}, evidence=Evidence()
        )

    def estimate_mortality(self, methods: Iterable[Method] | None = None) -> MortalityEstimates:
        """``mortality.estimate`` at the central values: M by every method that applies."""
        centre = at_centre(self)
        return estimate(
            growth=centre.growth if self.growth else None,
            max_age=checks.central(self.max_age),
            age_at_maturity=float(centre.maturity_age),
            temperature=checks.central(self.temperature),
            length_weight=self.length_weight,
            length_measure=self.length_measure,
            methods=methods,
            mortality_at=self.mortality_at,
        )

    def life_table(self) -> LifeTable:
        """The life table at the central values. Several estimators give their weighted mean M."""
        centre = at_centre(self)
        recipe = Recipe(self).then("life_table").noting(whole_years=centre.whole_years_note())
        adult_ages = centre.first_birth, centre.last_birth
        table = LifeTable(
            centre.survival(), centre.fecundity(), adult_ages=adult_ages, max_age=centre.last_birth, recipe=recipe
        )
        if not table.fecundity.any():
            checks.warn(
                "no female ever gives birth: check litter_size, and that age_at_maturity, gestation_years and "
                "max_age are all in years"
            )
        return table

    def sample(self, n: int, seed: Seed, *, per_age: bool | Iterable[str] = False) -> Replicates:
        """``n`` life tables, each from one draw of every input, less any that ``keep`` sets aside.

        A replicate with a value that cannot be, such as a negative litter, is drawn again. One that dies
        before its first litter is kept, with r = −inf. The result's ``impossible`` counts both.

        Args:
            n: The number of replicates. Replicates × ages may be at most 100 million.
            seed: The same seed gives the same draws, also to a life history that differs in other inputs.
            per_age: Draw "natural_mortality", "litter_size", or both (True) anew for each age.
        """
        tables = replicates_of(self, checks.whole("n", n, 1), checks.seed_number(seed), per_age)
        return self._kept(tables) if self.keep else tables

    def _kept(self, tables: Replicates) -> Replicates:
        if isinstance(choice := self.keep, ChosenReplicates):
            if (choice.n, choice.seed, set(choice.per_age)) != (tables.shape[0], tables.seed, set(tables.per_age)):
                per_age = f" and per_age={list(choice.per_age)}" if choice.per_age else ""
                raise ValueError(
                    f"keep holds replicates that were chosen among {choice.n} drawn with seed {choice.seed}{per_age}. "
                    "Draw those again, or drop the choice: delete [keep] from the file, or use replace(keep={})"
                )
            return tables[choice.numbers]
        chosen = within_ranges(tables, choice)
        if not chosen.any():
            raise ValueError(f"keep asks for {ranges_in_words(choice)}, and no replicate of {chosen.size:,} has that")
        return tables[chosen]

    def to_frame(self) -> pd.DataFrame:
        """Each input that is given, with its source."""
        return table_of_inputs(self)

    def in_plain_words(self) -> pd.DataFrame:
        """``to_frame`` for a reader who knows no Python, as a notebook and the report show it."""
        return plain_table_of_inputs(self)

    def _shown(self) -> pd.DataFrame:
        return self.in_plain_words()

    def _title(self) -> str:
        if self.name:
            return self.name
        return "Life history"


@keeps_warnings
def replicates_of(
    history: LifeHistory, n: int, seed: int, per_age: bool | Iterable[str] = False, **held: float
) -> Replicates:
    """``sample`` before ``keep`` is applied. ``held`` fixes an input that would be drawn."""
    drawn = sample(history, n, seed, per_age, held)
    rates = _rates_of_draws(history, drawn.drawn)
    impossible = " ".join(f"Impossible draws: {count:,} {fault}." for fault, count in drawn.impossible.items())
    recipe = Recipe(history, warnings=history.evidence.all_warnings())
    recipe = recipe.then("sample", n=n, seed=seed, per_age=drawn.per_age)
    recipe = recipe.noting(impossible=impossible, whole_years=rates.whole_years_note())
    first = np.ravel(rates.first_birth)
    last = np.ravel(rates.last_birth)
    tables = Replicates(drawn.survival, drawn.fecundity, adult_ages=(first, last), max_age=last, recipe=recipe)
    return changed(
        tables,
        history=history,
        seed=seed,
        per_age=drawn.per_age,
        impossible=FrozenMap(drawn.impossible),
        _all_draws=drawn.drawn,
    )


def within_ranges(tables: LifeTable, ranges: Mapping[str, tuple[float, float]]) -> Mask:
    """Which replicates have their rates within the ranges of a life history's ``keep``."""
    inside = np.full(tables.shape, True)
    if ranges:
        rates = tables.rates()
        for rate, (low, high) in ranges.items():
            inside &= np.greater(rates[rate], low) & np.less(rates[rate], high)
    return inside


def number_drawn(tables: Replicates) -> int:
    """How many replicates there were before any were set aside."""
    return checks.whole("n", dict(tables.recipe.steps)["sample"]["n"])


def history_with_choice(tables: Replicates) -> LifeHistory:
    """The life history whose ``sample`` gives these replicates again, however they were chosen."""
    if tables.unfished is not tables:
        raise ValueError("the replicates are fished: give their unfished, and put the fishing in present_f")
    choices = sum(call == "choose" for call, _ in tables.recipe.steps)
    if choices == (1 if tables.history.keep else 0):  # none but the life history's own
        return tables.history
    numbers = tuple(tables.replicate_numbers.tolist())
    choice = ChosenReplicates(number_drawn(tables), tables.seed, numbers, tables.per_age)
    return tables.history.replace(keep=choice)


def _rates_of_draws(history: LifeHistory, draws: Mapping[str, Array]) -> RatesAtAge:
    return at_centre(history, **{name: column[:, None] for name, column in draws.items()})


@dataclass(frozen=True, init=False, eq=False, repr=False, kw_only=True)
class Replicates(LifeTable):
    """What ``LifeHistory.sample`` returns: a ``LifeTable`` whose last leading axis is the replicates.

    Fishing them keeps the draws, so scenarios can be compared replicate by replicate. So does choosing among them,
    as in ``tables[tables.r > 0]``, and every table of results then says what share was set aside.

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
    _all_draws: Mapping[str, Array]  # with those of the replicates that were set aside

    @cached_property
    def _draws(self) -> dict[str, Array]:
        return {name: column[self.replicate_numbers] for name, column in self._all_draws.items()}

    @property
    def draws(self) -> pd.DataFrame:
        """Each uncertain input, with a row for each replicate. "method" is the estimator of M."""
        frame = pd.DataFrame(self._draws, index=pd.Index(self.replicate_numbers, name="replicate"))
        if "method" in frame and (options := mortality_options(self.history)):
            names = np.array([option_name(option, index) for index, option in enumerate(options.values)])
            frame["method"] = pd.Categorical(names[frame["method"].to_numpy(dtype=int)])
        return frame

    def draw(self, name: str, distribution: AnyDistribution) -> Array:
        """A column of draws of the input ``name``. A replicate gets the same one each time that it is asked."""
        shares = stream(self.seed, name).random(self.replicate_numbers.max() + 1)
        return checks.as_array(name, distribution.ppf(shares[self.replicate_numbers, None]))

    @cached_property
    def growth(self) -> GrowthCurve:
        """The growth curve, with a row for each replicate where it is uncertain."""
        return _rates_of_draws(self.history, self._draws).growth

    @property
    def lengths(self) -> Array:
        """Length at each age, with a row for each replicate where growth is uncertain."""
        return checks.read_only(self.growth.length(self.ages))

    @property
    def weights(self) -> Array:
        """Weight in kg at each age, from ``lengths`` and the life history's ``length_weight``."""
        if self.history.length_weight is None:
            raise ValueError("the life history has no length_weight, which weights need")
        lengths = {f"{self.history.length_measure}_cm": np.maximum(self.lengths, checks.EDGE)}
        return checks.read_only(self.history.length_weight.to_weight(to="kg", **lengths))

    def summary(self, centre: str = "median", level: float = 0.95) -> Summary:
        """r, λ, R0 and G, by ``summarize``."""
        return summarize(self, centre=centre, level=level)

    def drivers(self) -> Table:
        """Which inputs drive the spread of r: the share of the variance of its rank that each explains alone.

        Correlated inputs each get credit for what they share, so the shares need not add to 1.
        """
        if len(self.shape) > 1:
            raise ValueError(f"these tables have shape {self.shape}, but drivers needs one scenario at a time")
        return drivers(self.draws.reset_index(drop=True), np.asarray(self.r), self.per_age, self.recipe)

    def _shown(self) -> pd.DataFrame:
        return self.summary().to_frame()

    def _notes(self) -> list[str]:
        return list(self.summary().notes)

    def _title(self) -> str:
        return f"{super()._title()}, drawn with seed {self.seed}"
