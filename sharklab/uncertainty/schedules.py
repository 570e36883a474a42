"""From a life history's inputs, at one value each or one for each replicate, to its rates at age."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import checks
from ..biology.catalogue import METHODS, Known, inputs_of, method_name
from ..biology.estimators import RIKHTER_EFANOV_OLDEST
from ..biology.growth import GrowthCurve, VonBertalanffy
from ..biology.mortality_at_age import OLDEST, MortalityEstimates
from ..biology.reproduction import LitterByLength, Ogive
from ..biology.size import centimetres
from ..checks import Array
from .distributions import Choice, central

if TYPE_CHECKING:
    from .life_history import LifeHistory

# The fields that may hold an object with parameters of its own.
PARTS = {"growth": GrowthCurve, "age_at_maturity": Ogive, "litter_size": LitterByLength}
# The lowest and highest possible value of each input, and whether it must be above the lowest.
RANGES: dict[str, tuple[float, float, bool]] = {
    **dict.fromkeys(["linf", "k", "age_at_maturity", "x50", "x95"], (0, np.inf, True)),
    **dict.fromkeys(["cycle_years", "mortality_multiplier"], (0, np.inf, True)),
    **dict.fromkeys(["litter_size", "gestation_years", "natural_mortality", "spread"], (0, np.inf, False)),
    **dict.fromkeys(["female_fraction", "first_year_survival"], (0, 1, False)),
    **dict.fromkeys(["t0", "l0", "intercept", "slope", "temperature"], (-np.inf, np.inf, False)),
    "max_age": (1, OLDEST, False),
}
_OPTIONAL = ("growth", "litter_size", "first_year_survival", "temperature")
_NUMBERS = ("max_age", "cycle_years", "female_fraction", "gestation_years", "mortality_multiplier", *_OPTIONAL[2:])


def _option(value: Any) -> Any:
    """One way to get M, in a standard form: a number, a tuple of values at age, a name or a function."""
    if isinstance(value, str) or callable(value):
        inputs_of(value)
        name = method_name(value)
        ours = getattr(value, "func", value) in METHODS.values()
        return name if ours and name in METHODS else value
    m = checks.numbers("natural_mortality", value, 0)
    if m.ndim > 1 or not m.size:
        raise ValueError(f"natural_mortality has shape {m.shape}, but values at age must be one list")
    return tuple(m.tolist()) if m.ndim else float(m)


def mortality_options(value: Any) -> Any:
    """``natural_mortality`` in a standard form, in which a list of estimators is a Choice."""
    if isinstance(value, Choice):
        return Choice([_option(item) for item in value.values], value.parameters.get("weights"))
    if checks.is_distribution(value):
        return value
    if isinstance(value, MortalityEstimates):
        raise ValueError("natural_mortality is a whole table of estimates: give its average, or a list of its methods")
    if np.iterable(value) and not isinstance(value, str) and any(isinstance(v, str) or callable(v) for v in value):
        return Choice([_option(item) for item in value])
    return _option(value)


def methods_of(history: LifeHistory) -> Choice | None:
    """The ways to get M at age, or None if M is one number or a distribution of numbers."""
    m = history.natural_mortality
    if isinstance(m, Choice):
        return None if all(isinstance(item, Real) for item in m.values) else m
    return None if isinstance(m, Real) or checks.is_distribution(m) else Choice([m])


def option_name(option: Any, index: int) -> str:
    if isinstance(option, tuple):
        return f"list {index + 1}"
    return str(option) if isinstance(option, float) else method_name(option)


def flatten(history: LifeHistory) -> dict[str, Any]:
    """Every number or distribution of a life history, by name."""
    inputs: dict[str, Any] = {}
    for name in (*PARTS, *_NUMBERS, *([] if methods_of(history) else ["natural_mortality"])):
        value = getattr(history, name)
        if name in PARTS and isinstance(value, PARTS[name]):
            inputs |= {key: item for key, item in getattr(history, name).parameters.items() if key in RANGES}
        elif value is not None or name not in _OPTIONAL:
            inputs[name] = value
    return inputs


def check_ranges(inputs: Mapping[str, Any]) -> None:
    for name, value in inputs.items():
        low, high, above = RANGES[name]
        label = f"the central value of {name}" if checks.is_distribution(value) else name
        if isinstance(value, str):
            raise ValueError(f"{name} is the text {value!r}, but it must be a number or a distribution")
        typical = checks.scalar(label, central(value), low, high, above=above)
        if name == "linf":
            centimetres(name, typical)
        if name == "natural_mortality" and typical > 3:
            checks.warn(f"natural_mortality is {typical:g} per year, which no shark could bear: is it a percentage?")


def out_of_range(name: str, values: Any) -> Any:
    low, high, above = RANGES[name]
    return ~((values > low if above else values >= low) & (values <= high) & np.isfinite(values))


def faults(history: LifeHistory, values: dict[str, Any]) -> dict[str, Any]:
    """For each kind of impossible draw, which replicates have it."""
    found = {f"{name} out of range": out_of_range(name, np.asarray(values[name])) for name in values if name in RANGES}
    if "x95" in values:
        found["x95 below x50"] = values["x95"] < values["x50"]
    options = getattr(methods_of(history), "values", ())
    needs = {name for option in options if isinstance(option, str) or callable(option) for name in inputs_of(option)}
    if "l0" in values:
        found["l0 not below linf"] = values["l0"] >= values["linf"]
    sized = needs & {"t0", "length", "weight_g", "reference_m"}
    if history.growth and (sized or not isinstance(history.growth, VonBertalanffy)):
        found["no length at birth"] = values["l0"] <= 0 if "l0" in values else values["t0"] >= 0
    if "temperature" in needs:
        found["temperature out of range"] |= values["temperature"] <= 0
    if "rikhter_efanov" in options and getattr(history.age_at_maturity, "by", "age") == "age":
        maturity = values["x50" if "x50" in values else "age_at_maturity"]
        picked = values["method"] == options.index("rikhter_efanov") if "method" in values else True
        found["maturity too late for rikhter_efanov"] = picked & np.greater_equal(maturity, RIKHTER_EFANOV_OLDEST)
    return found


class Schedules:
    """Rates at age. Each value is a number, a column with a row for each replicate, or replicates × ages."""

    def __init__(self, history: LifeHistory, values: Mapping[str, Any], ages: np.ndarray | None = None) -> None:
        self.history, self.values = history, values
        self.ages = np.arange(int(np.max(values["max_age"])) + 1) if ages is None else ages
        self.parts: dict[str, Any] = {}
        for name, kind in PARTS.items():
            if isinstance(getattr(history, name), kind):
                old = getattr(history, name)
                self.parts[name] = old.replace(**{key: values[key] for key in old.parameters if key in RANGES})

    def rows(self, chosen: Any) -> Schedules:
        values = {name: value[chosen] if np.ndim(value) else value for name, value in self.values.items()}
        return Schedules(self.history, values, self.ages)

    @cached_property
    def maturity_age(self) -> Any:
        """When half are mature, for the estimators. By length, it is kept between 0.5 years and max_age."""
        ogive = self.parts.get("age_at_maturity")
        if ogive is None or ogive.by == "age":
            return self.values["age_at_maturity" if ogive is None else "x50"]
        growth = self.parts["growth"]
        length = np.minimum(ogive.x50, growth.linf * (1 - 1e-9))
        return np.clip(growth.age(length), 0.5, self.values["max_age"])

    @cached_property
    def _known(self) -> Known:
        return Known(
            self.parts.get("growth"),
            self.history.length_weight,
            self.history.length_measure,
            age=self.ages,
            max_age=self.values["max_age"],
            age_at_maturity=self.maturity_age,
            temperature=self.values.get("temperature"),
        )

    def _by(self, option: Any) -> Any:
        if isinstance(option, float):
            return option
        if not isinstance(option, tuple):
            return self._known.mortality(option)
        needed = int(central(self.history.max_age))
        if len(option) < needed:
            raise ValueError(
                f"natural_mortality has {len(option)} values, but as a list it needs one for each age from 0 to "
                f"{needed - 1}. To draw among numbers, use Choice"
            )
        return np.take(option, self.ages, mode="clip")

    def mortality(self) -> Any:
        """M, by the method that ``values["method"]`` picks, or else the weighted mean of the methods."""
        methods, picks = methods_of(self.history), self.values.get("method")
        if methods is None:
            return self.values["natural_mortality"]
        if picks is None:
            return sum(
                share * self._by(item) for item, share in zip(methods.values, methods.probabilities, strict=True)
            )
        m = np.empty((len(picks), len(self.ages)))
        for index, option in enumerate(methods.values):
            if picks.shape[1] > 1:
                np.copyto(m, self._by(option), where=picks == index)
            elif (chosen := np.flatnonzero(picks == index)).size:
                m[chosen] = self.rows(chosen)._by(option)
        return m

    def survival(self) -> Array:
        """Where longevity is drawn, survival is 0 from each replicate's own last age."""
        survival = np.exp(self.mortality() * -self.values["mortality_multiplier"])
        if "first_year_survival" in self.values:
            survival = np.where(self.ages == 0, self.values["first_year_survival"], survival)
        oldest = self.values["max_age"]
        return survival * (self.ages + 1 <= (oldest if np.ndim(oldest) else np.inf))

    def _mature(self) -> Any:
        ogive, conceived = self.parts.get("age_at_maturity"), self.ages - self.values["gestation_years"]
        if ogive is None:
            return conceived >= self.values["age_at_maturity"] - 1e-9
        at = conceived if ogive.by == "age" else self.parts["growth"].length(conceived)
        return ogive.proportion(at) * (conceived > 0)

    def fecundity(self) -> Array:
        values = self.values
        if self.history.litter_size is None:
            raise ValueError(
                f"{self.history.name or 'this life history'} has no litter_size, which a life table needs: "
                "add one with replace(litter_size=..., cycle_years=...), or in its species file"
            )
        litter = self.parts.get("litter_size")
        pups = litter.pups(self.parts["growth"].length(self.ages)) if litter else values["litter_size"]
        alive = (self.ages > 0) & (self.ages <= values["max_age"])
        return pups * (values["female_fraction"] / values["cycle_years"]) * (self._mature() * alive)
