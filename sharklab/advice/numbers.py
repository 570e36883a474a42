"""The advice as numbers. Its sentences, figures and report only show them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .. import checks
from ..messages import LikelyMistake
from ..models.equilibrium import HIGHEST_F
from ..results import Recipe, Result
from ..stock.life_history import Replicates
from ..typedefs import Array, Number
from . import outlook
from .assessment import AssessmentPriors, assessment_priors
from .basis import Basis
from .diagnosis import Diagnosis, diagnose
from .fishery import Fishery, NoFToday, Outcome
from .projection import Projection
from .reference_points import reference_points
from .request import Request
from .size_rule import SizeRule

# The rows and the columns of the table of options.
NO_FISHING, TARGET, AT_MSY, LIMIT, TODAY, SIZE_RULE = "no fishing", "target", "F at MSY", "limit", "today", "size rule"
OPTION_COLUMNS = ["F", "stock left", "below floor", "collapse", "catch"]


def option_row(f: float, outcome: Outcome) -> list[float]:
    return [f, outcome.depletion, outcome.below_floor, outcome.collapse, outcome.share_of_msy]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AdviceNumbers(Result):
    """The fields of an ``Advice``, which describes them."""

    target_f: float
    limit_f: float
    msy_f: float
    tables: Replicates
    size_rule: SizeRule | None
    today_f: Array | None
    why_no_f_today: NoFToday | None
    request: Request
    basis: Basis
    warnings: tuple[str, ...]
    recipe: Recipe
    _options: pd.DataFrame
    _sensitivity: pd.DataFrame
    _fishery: Fishery | None

    @property
    def has_a_likely_mistake(self) -> bool:
        """Whether one of the warnings says that an input is probably wrong."""
        return any(isinstance(warning, LikelyMistake) for warning in self.warnings)

    @property
    def has_number(self) -> bool:
        """False if too few replicates were left. The F values are then NaN, and there are no options."""
        return self._fishery is not None

    @property
    def set_aside(self) -> int:
        """How many replicates cannot replace themselves with no fishing, and so are not used."""
        return self.basis.set_aside

    @property
    def options(self) -> pd.DataFrame:
        """What each option leads to in the long run. All but "F" are shares, from 0 to 1.

        The rows are "no fishing", "target", "F at MSY", "limit", and, if today's F is known, "today" and "size rule".
        "stock left" is the median of the births, as a share of the unfished births. "below floor" and "collapse" are
        chances. "catch" is the mean of each replicate's yield as a share of its own MSY, with this gear and no size
        rule.
        """
        return self._options.copy()

    @property
    def sensitivity(self) -> pd.DataFrame:
        """The answer under each estimator of M by itself, and at the shortest and the longest longevity.

        "r" is the median among the replicates that are used. "r of all", "r_max" and "M" (near maturity) are medians
        among all, with those that are set aside. An F is NaN where too few replicates are left.
        """
        return self._sensitivity.copy()

    @cached_property
    def diagnosis(self) -> Diagnosis | None:
        """The inputs to check, if most of the replicates cannot replace themselves."""
        if 2 * self.basis.set_aside <= self.basis.count:
            return None
        return diagnose(self.basis.drawn)

    @cached_property
    def main_driver(self) -> tuple[str, float] | None:
        """The input that explains most of the spread of r, and its share of that spread."""
        if not self.has_number or self.tables.draws.empty or np.ptp(self.tables.r) == 0:
            return None
        shares = self.tables.drivers()["share"]
        return str(shares.index[0]), float(shares.iloc[0])

    @cached_property
    def curves(self) -> pd.DataFrame:
        """At each F: the median "stock left", the "lower" and "upper" ends of its 80% interval, and the "catch"."""
        if self._fishery is None:
            return pd.DataFrame()
        marked = np.minimum(self._options["F"].to_numpy(), HIGHEST_F)
        advised = min(max(self.limit_f, self.msy_f), HIGHEST_F)
        widest = min(max(2 * advised, min(1.1 * marked.max(), 8 * advised)), HIGHEST_F)
        rates = np.union1d(widest * np.linspace(0, 1, 25) ** 1.5, marked[marked < widest])
        return outlook.curves(self._fishery, rates)

    @cached_property
    def projections(self) -> Mapping[str, Projection]:
        """The years ahead with "no fishing", at the "target" and at the F of "today".

        There are none unless today's stock, or good and bad years, were given. If only the latter were, the stock
        starts where the target typically leaves it.
        """
        request = self.request
        if self._fishery is None or (request.depletion is None and not request.year_sd):
            return {}
        start = request.depletion
        if start is None:
            start = max(self._options.loc[TARGET, "stock left"], 1e-6)
        rates: dict[str, Number] = {NO_FISHING: 0.0, TARGET: min(self.target_f, HIGHEST_F)}
        if self.today_f is not None:
            rates[TODAY] = self.today_f
        return outlook.projections(self._fishery, request, rates, min(start, 1), self.tables.seed)

    @cached_property
    def rates(self) -> pd.DataFrame:
        """The median and the 95% interval of r, R0 and the other rates and reference points, with no fishing."""
        frames = [self.tables.summary().to_frame(), reference_points(self.tables).to_frame()]
        return pd.concat(frames).drop(columns="mc_error", index="r_max")  # r_max is in the second table

    @cached_property
    def priors(self) -> AssessmentPriors | None:
        """``assessment_priors`` for this gear, if the replicates differ."""
        if self._fishery is None or self.basis.is_certain:
            return None
        with checks.quietly():  # the gear has already been checked
            return assessment_priors(self.tables, self._fishery.gear.caught)

    def to_frame(self) -> pd.DataFrame:
        """The table of options."""
        return self.options
