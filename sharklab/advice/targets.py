"""The target F and the limit F, and how they move with the estimator of M and with longevity."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import checks
from ..biology.estimator_catalogue import plain_name
from ..biology.mortality_at_age import OLDEST
from ..inputs.fields import is_estimator, mortality_options
from ..inputs.text import option_name
from ..models.equilibrium import msy
from ..stock.life_history import Replicates
from ..typedefs import AnyDistribution, Array, Mask
from ..uncertainty.distributions import Choice, Triangular, Uniform
from ..uncertainty.summary import quantiles
from .basis import Basis, are_enough
from .fishery import Fishery
from .reference_points import r_max_of
from .request import Request
from .risk import at_risk, f_at_floor

ALL_TOGETHER = "All together, as advised"
# A row of the second table that needs new draws has at most this many. A median needs fewer than a risk does, so
# F at MSY, which is slow to find, comes from a part of them.
REPLICATES_FOR_A_ROW, REPLICATES_FOR_A_MEDIAN = 10_000, 500


@dataclass(frozen=True)
class Thresholds:
    """For each replicate that is used: the F that leaves it at the floor, its critical F, its F at MSY and its MSY."""

    at_floor: Array
    critical: Array
    at_msy: Array
    msy_yield: Array

    @classmethod
    def of(cls, fishery: Fishery, most_for_msy: int | None = None) -> Thresholds:
        """With ``most_for_msy``, only so many replicates get an MSY, and that of the rest is left at 0."""
        tables = fishery.gear.tables
        caught = fishery.gear.caught
        some = fishery
        rows = np.arange(tables.shape[0])
        if most_for_msy is not None:
            rows = fishery.spread_rows(most_for_msy)
            some = fishery.some(rows)
        at_msy, msy_yield = np.zeros((2, *tables.shape))
        with checks.quietly():  # the gear has already been checked
            best = msy(some.gear.tables, some.gear.caught, some.weight)
        at_msy[rows] = best["F"]
        msy_yield[rows] = best["yield"]
        at_floor = f_at_floor(tables, caught, fishery.floor)
        critical = f_at_floor(tables, caught, 0)
        return cls(at_floor, critical, at_msy, msy_yield)

    def some(self, chosen: Mask) -> Thresholds:
        return Thresholds(self.at_floor[chosen], self.critical[chosen], self.at_msy[chosen], self.msy_yield[chosen])

    @property
    def msy_f(self) -> float:
        """The median F at MSY. A replicate whose sharks the gear never catches has none."""
        return median(self.at_msy[self.msy_yield > 0])

    def target_f(self, risk: float) -> float:
        return float(np.minimum(self.msy_f, at_risk(self.at_floor, risk)))

    def limit_f(self, risk: float) -> float:
        return float(at_risk(self.critical, risk))


def median(values: Array) -> float:
    """Of the values that are defined, and NaN if none is."""
    defined = values[~np.isnan(values)]
    return float(quantiles(defined, 0.5)) if defined.size else np.nan


def adult_mortality(tables: Replicates) -> Array:
    """Each replicate's M in the year before its first litter or, if it dies before that, in its last year."""
    first_litter = np.minimum(tables.adult_ages[0], np.ceil(tables.max_age))
    age = np.clip(first_litter - 1, 0, tables.ages[-1]).astype(int)
    survival = np.take_along_axis(tables.survival, age[:, None], axis=1)[:, 0]
    return -np.log(np.maximum(survival, 1e-300))


def fishery_of(basis: Basis, request: Request, *, as_given: bool = True) -> Fishery | None:
    """The fishery on the replicates that are used, if any is. ``as_given`` is False for other draws."""
    if not basis.left:
        return None
    tables = basis.drawn if basis.used.all() else basis.drawn[basis.used]
    return request.fishery(tables, np.flatnonzero(basis.used) if as_given else None)


class _Rows:
    """The answer among any group of the replicates of one basis."""

    def __init__(self, basis: Basis, thresholds: Thresholds | None, risk: float) -> None:
        self.basis = basis
        self.thresholds = thresholds
        self.risk = risk
        self.mortality = adult_mortality(basis.drawn)

    def among(self, group: Mask) -> dict[str, float]:
        basis = self.basis
        r = np.asarray(self.basis.drawn.r)
        used = group & basis.used
        row = {"target F": np.nan, "limit F": np.nan, "r": np.nan}
        if self.thresholds and are_enough(used.sum(), group.sum(), self.risk, certain=basis.is_certain):
            some = self.thresholds.some(group[basis.used])
            row = {"target F": some.target_f(self.risk), "limit F": some.limit_f(self.risk), "r": median(r[used])}
        row["r of all"] = median(r[group])
        places = np.flatnonzero(group)
        row["r_max"] = median(r_max_of(basis.drawn[places[:: 1 + places.size // (2 * REPLICATES_FOR_A_MEDIAN)]]))
        row["M"] = median(self.mortality[group])
        row["set aside"] = float(np.mean(~basis.viable[group]))
        return row

    def of_all(self) -> dict[str, float]:
        return self.among(np.full(self.basis.count, True))


def _longevity_ends(max_age: AnyDistribution) -> tuple[float, float]:
    """The ends of a range. Any other distribution has long tails, so there the ends of its 95% interval."""
    shares = [0, 1] if isinstance(max_age, Uniform | Triangular | Choice) else [0.025, 0.975]
    shortest, longest = np.clip(max_age.ppf(np.array(shares, dtype=float)), 1, OLDEST)
    return float(shortest), float(longest)


def _row_of_other_draws(basis: Basis, request: Request, **held: float) -> dict[str, float]:
    with checks.quietly():  # of values that are only tried here
        other = basis.with_held(REPLICATES_FOR_A_ROW, **held)
        fishery = fishery_of(other, request, as_given=False)
        thresholds = None if fishery is None else Thresholds.of(fishery, REPLICATES_FOR_A_MEDIAN)
    return _Rows(other, thresholds, request.risk).of_all()


def sensitivity(basis: Basis, request: Request, thresholds: Thresholds | None) -> pd.DataFrame:
    """The answer from all replicates, under each way to get M by itself, and at each end of the longevity."""
    own = _Rows(basis, thresholds, request.risk)
    rows = {ALL_TOGETHER: own.of_all()}
    options = mortality_options(basis.history)
    if options is not None and len(options.values) > 1:
        methods = basis.drawn.draws.get("method")
        for index, option in enumerate(options.values):
            name = option_name(option, index)
            label = f"M by {plain_name(option)}" if is_estimator(option) else f"M as given: {name}"
            if methods is None:  # a method was drawn for each age
                rows[label] = _row_of_other_draws(basis, request, method=index)
            elif (methods == name).any():
                rows[label] = own.among((methods == name).to_numpy())
    if checks.is_distribution(basis.history.max_age):
        shortest, longest = _longevity_ends(basis.history.max_age)
        for end, years in (("Shortest", shortest), ("Longest", longest)):
            rows[f"{end} longevity, {years:.4g} years"] = _row_of_other_draws(basis, request, max_age=years)
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("assumption")
