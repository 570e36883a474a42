"""The advice on one stock, in sentences for a manager. The report and the workbench both show it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .. import checks
from ..models.equilibrium import equilibrium, msy, survival_of_discards
from ..models.uncertain_fishing import describe_f
from ..results import Quantities
from ..stock.life_history import Replicates
from ..typedefs import Array, FishingMortality, Number, Uncertain
from ..uncertainty.summary import quantiles
from .assessment import usual_weights
from .diagnosis import input_words, likely_causes
from .limits import FishingLimits, fishing_limits, rule_words, size_limit
from .projection import Projection, projection

YEARS, REBUILT, COLLAPSED = 100, 0.5, 0.1


def _percent(risk: Number | None) -> str:
    """A small risk is never rounded to none, nor a large one to certainty."""
    share = float(np.asarray(risk))
    return "under 1%" if 0 < share < 0.01 else "over 99%" if 0.99 < share < 1 else f"{share:.0%}"


@dataclass(frozen=True)
class Findings:
    """Of unfished ``tables``. The other fields are the arguments of ``write_report``."""

    tables: Replicates
    f: FishingMortality | None = None
    risk: float = 0.1
    discard_survival: Uncertain = 1.0
    depletion: float | None = None
    year_sd: float = 0.0
    autocorrelation: float = 0.0

    def __post_init__(self) -> None:
        checks.scalar("risk", self.risk, 0, 1)
        survival_of_discards(self.tables, self.discard_survival)

    @cached_property
    def weight(self) -> Array | None:
        return usual_weights(self.tables)[0]

    @cached_property
    def by_first_age(self) -> FishingLimits:
        ages = np.unique(np.linspace(0, 0.7 * self.tables.ages[-1], 15).round())
        return fishing_limits(self.tables, ages, risk=self.risk, discard_survival=self.discard_survival)

    @cached_property
    def best_yield(self) -> Quantities:
        return msy(self.tables, weight=self.weight)

    @cached_property
    def yield_curve(self) -> pd.DataFrame:
        """For each F on all sizes, the mean yield and its 95% interval, as a percentage of the highest mean."""
        rates = np.linspace(0, max(float(np.quantile(np.maximum(self.tables.r, 0), 0.99)), 0.01), 25)
        catches = (np.asarray(equilibrium(self.tables, f, weight=self.weight)["yield"]) for f in rates)
        rows = [[catch.mean(), *quantiles(catch, [0.025, 0.975])] for catch in catches]
        frame = pd.DataFrame(rows, rates, ["mean", "lower", "upper"])
        return 100 * frame / (frame["mean"].max() or 1)

    @cached_property
    def rules(self) -> FishingLimits | None:
        """Minimum sizes and slots at today's F, if that and the sharks' lengths are known."""
        if self.f is None or self.tables.history.growth is None:
            return None
        born, longest = np.median(np.atleast_2d(self.tables.lengths)[:, [0, -1]], axis=0)
        steps = np.unique(5 * np.floor(np.linspace(max(born, 5), longest, 11)[1:] / 5))
        first, last = [0, *steps], [*steps[1:-1:3], np.inf]
        return fishing_limits(
            self.tables,
            first,
            last,
            by="length",
            risk=self.risk,
            discard_survival=self.discard_survival,
            f=self.f,
            weight=self.weight,
        )

    def _projected(self, f: FishingMortality) -> Projection:
        return projection(
            self.tables.fished(f),
            YEARS,
            start=self.tables if self.depletion is None else None,
            depletion=self.depletion,
            year_sd=self.year_sd,
            autocorrelation=self.autocorrelation,
            seed=self.tables.seed,
        )

    @cached_property
    def future(self) -> Projection | None:
        """Under today's fishing or, if that is not known, under none."""
        if self.f is None and self.depletion is None and not self.year_sd:
            return None
        return self._projected(0 if self.f is None else self.f)

    def _safe_fishing(self) -> list[str]:
        flat = self.by_first_age.loc[0]
        safe = f"fishing mortality F must be at most {np.floor(1000 * flat['safe_f']) / 1000:.3f} per year"
        safe += f". That is a yearly catch of at most {1000 * flat['safe_f']:.0f} for every 1,000 sharks in the sea"
        return [
            f"To hold the risk of decline to {100 * self.risk:g}% with all sizes caught, "
            f"{safe if flat['safe_f'] else 'no fishing is safe'}.",
            *([f"At F = {flat['median']:.3f} per year, decline is as likely as not."] if flat["median"] else []),
        ]

    def _today(self, f: FishingMortality) -> list[str]:
        fished = self.tables.fished(f)
        halving = projection(fished, start=self.tables).years_to(0.5)["median"].iloc[0]
        fate = f", and it typically halves in {halving:.0f} years" if np.isfinite(halving) else ""
        risk = _percent(fished.summary().decline)
        found = [f"At {describe_f(f)} on all sizes, the risk that the stock declines is {risk}{fate}."]
        if self.rules is not None:
            length = size_limit(self.tables, f, risk=self.risk, discard_survival=self.discard_survival).length
            limit = (
                f"a minimum size of {np.ceil(length):.0f} cm ({self.tables.history.length_measure} length) is needed"
            )
            need = "no minimum size is enough" if np.isinf(length) else limit if length else "no minimum size is needed"
            found.append(f"To hold the risk to {100 * self.risk:g}% at that F, {need}.")
            if (best := self.rules.best) is not None and (catch := self.rules["yield"]).max():
                found.append(
                    f"The smallest safe size need not give the best catch. Of {catch.size} size rules tried at that F, "
                    "the safe one with the highest long-term catch is to keep sharks of "
                    f"{rule_words(catch.index, best)}. Its risk is {_percent(self.rules.loc[best, 'risk'])}, and it "
                    f"gives {catch[best] / catch.max():.0%} of the catch of the highest-yielding rule."
                )
        return found + list(fished.recipe.notes.values())

    def _yield(self) -> list[str]:
        if not (fishable := np.greater(self.best_yield["yield"], 0)).any():
            return []
        f, left = (np.median(np.asarray(self.best_yield[name])[fishable]) for name in ("F", "B/K"))
        among = "" if fishable.all() else f" That is among the {fishable.mean():.1%} of replicates that give any catch."
        beyond = " The safe F is higher than this. It is a limit and not a target: fishing at it loses catch."
        return [
            f"With all sizes caught, the highest lasting catch (maximum sustainable yield, MSY) comes at about F = "
            f"{f:.3f} per year, with the stock at {left:.0%} of its unfished size.{among}"
            f"{beyond if self.by_first_age.loc[0, 'safe_f'] > 1.05 * f else ''}"
        ]

    def _outlook(self) -> list[str]:
        found = []
        if self.depletion is not None and self.depletion < REBUILT:
            years = self._projected(0).years_to(REBUILT)["median"].iloc[0]
            found.append(
                f"With no fishing, the stock typically rebuilds from {self.depletion:.0%} to half of its unfished "
                f"level in {f'{years:.0f}' if np.isfinite(years) else f'over {YEARS}'} years."
            )
        if self.future is not None and (self.depletion or 1) > COLLAPSED:
            chance = self.future.chance_below(COLLAPSED)["chance"]
            parts = " and ".join(f"{_percent(share)} from {source} alone" for source, share in chance.iloc[:-1].items())
            found.append(
                f"With {'no' if self.f is None else 'the present'} fishing, the chance of falling below a tenth of "
                f"{'its present' if self.depletion is None else 'its unfished'} level within {YEARS} years is "
                f"{_percent(chance.iloc[-1])}.{f' It is {parts}.' if parts else ''}"
            )
        return found

    def advice(self) -> list[str]:
        """What to do, and at what risk."""
        today = list(self.tables.recipe.notes.values()) if self.f is None else self._today(self.f)
        return [*self._safe_fishing(), *today, *self._yield(), *self._outlook()]

    def _adult_mortality(self) -> Array:
        """The median and 95% interval of M in the year before the first litter."""
        first = np.nan_to_num(np.reshape(self.tables.adult_ages[0], (-1, 1)), posinf=0)
        age = np.clip(first - 1, 0, self.tables.ages[-1]).astype(int)
        with np.errstate(divide="ignore"):
            return np.asarray(
                quantiles(-np.log(np.take_along_axis(self.tables.survival, age, 1))[:, 0], [0.5, 0.025, 0.975])
            )

    def confidence(self) -> list[str]:
        """How sure that is."""
        summary = self.tables.summary()
        r, low, high = summary.loc["r", ["median", "lower", "upper"]]
        found = [
            f"With no fishing and no crowding, the rate of increase r is {r:z.3f} per year (95% interval {low:z.3f} to "
            f"{high:z.3f}). The stock declines in {_percent(summary.decline)} of the replicates, which are "
            f"{self.tables.shape[0]:,} simulated stocks that each have their own draw of every uncertain input."
        ]
        if np.isfinite(m := self._adult_mortality()).all():
            found.append(f"Natural mortality M around maturity is {m[0]:.3f} per year ({m[1]:.3f} to {m[2]:.3f}).")
        if self.tables.draws.empty:
            found.append("No input is uncertain, so no risk is known, and the F above has no margin of safety.")
        elif np.unique(self.tables.r).size > 1:
            name, share = next(iter(self.tables.drivers()["share"].items()))
            found.append(
                f"The input that matters most is {input_words(name)}: it explains {_percent(share)} of the spread."
            )
        return found

    def doubts(self) -> list[str]:
        """Empty unless the stock declines too often with no fishing: then the inputs to check."""
        decline = float(np.mean(np.less(self.tables.r, 0)))
        if decline <= checks.scalar("risk", self.risk):
            return []
        return [
            f"With no fishing at all, {decline:.0%} of the replicates decline. Such a stock could not exist, so an "
            "input is probably wrong. The likeliest causes follow.",
            *likely_causes(self.tables),
        ]
