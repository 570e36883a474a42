"""Working out the advice: a target F, a limit F, and what each option leads to. See lesson 09."""

from __future__ import annotations

import dataclasses

import numpy as np
import pandas as pd

from .. import checks
from ..models.equilibrium import HIGHEST_F
from ..results import Recipe, Result
from ..stock.life_history import LifeHistory, Replicates
from ..typedefs import Array, FishingMortality, Seed
from .basis import Basis, are_enough
from .fishery import Fishery, NoFToday, today_f, today_f_quantiles
from .numbers import AT_MSY, LIMIT, NO_FISHING, OPTION_COLUMNS, SIZE_RULE, TARGET, TODAY, AdviceNumbers, option_row
from .request import Request
from .size_rule import SizeRule, best_size_rule
from .targets import Thresholds, fishery_of, sensitivity


def _options(
    fishery: Fishery, rates: dict[str, float], f: FishingMortality | None, today: Array | None, rule: SizeRule | None
) -> pd.DataFrame:
    outcomes = {rate: fishery.outcome(min(rate, HIGHEST_F)) for rate in set(rates.values())}
    rows = {option: option_row(rate, outcomes[rate]) for option, rate in rates.items()}
    if today is not None:
        typical = today_f_quantiles(f, today)[0]
        rows[TODAY] = option_row(typical, fishery.outcome(today))
        if rule is not None:
            rows[SIZE_RULE] = option_row(typical, rule.outcome)
    return pd.DataFrame.from_dict(rows, orient="index", columns=OPTION_COLUMNS).rename_axis("option")


def _recipe(tables: Replicates, request: Request) -> Recipe:
    arguments = {name: value for name, value in vars(request).items() if value is not None}
    if callable(request.selectivity):
        arguments["selectivity"] = "a function of length"
    return tables.recipe.then("advise", **arguments)


def _without_a_number(basis: Basis, request: Request, thresholds: Thresholds | None) -> AdviceNumbers:
    return AdviceNumbers(
        target_f=np.nan,
        limit_f=np.nan,
        msy_f=np.nan,
        tables=basis.drawn,
        size_rule=None,
        today_f=None,
        why_no_f_today=None,
        request=request,
        basis=basis,
        warnings=(),
        recipe=_recipe(basis.drawn, request),
        _options=pd.DataFrame(columns=OPTION_COLUMNS, dtype=float).rename_axis("option"),
        _sensitivity=sensitivity(basis, request, thresholds),
        _fishery=None,
    )


def _advice(basis: Basis, request: Request) -> AdviceNumbers:
    fishery = fishery_of(basis, request)
    if fishery is None:
        return _without_a_number(basis, request, None)
    thresholds = Thresholds.of(fishery)
    if not are_enough(basis.left, basis.count, request.risk, certain=basis.is_certain):
        return _without_a_number(basis, request, thresholds)
    if not thresholds.msy_yield.any():
        raise ValueError(
            "the gear catches no shark of this stock: check the sizes that it catches, and that they are in cm"
        )

    fishery = dataclasses.replace(fishery, msy_yield=thresholds.msy_yield)
    tables = fishery.gear.tables
    assert isinstance(tables, Replicates)
    rates = {
        NO_FISHING: 0.0,
        TARGET: thresholds.target_f(request.risk),
        AT_MSY: thresholds.msy_f,
        LIMIT: thresholds.limit_f(request.risk),
    }
    today = None
    why_not = None
    rule = None
    recipe = _recipe(tables, request)
    drawn, negative_note = today_f(fishery.gear, request.f)
    if isinstance(drawn, NoFToday):
        why_not = drawn
    else:
        today = np.broadcast_to(drawn, (basis.left, 1))
        recipe = recipe.noting(negative_f=negative_note)
        if tables.history.growth is not None and today.any():
            rule = best_size_rule(fishery, today, request.risk)
    return AdviceNumbers(
        target_f=rates[TARGET],
        limit_f=rates[LIMIT],
        msy_f=rates[AT_MSY],
        tables=tables,
        size_rule=rule,
        today_f=today,
        why_no_f_today=why_not,
        request=request,
        basis=basis,
        warnings=(),
        recipe=recipe,
        _options=_options(fishery, rates, request.f, today, rule),
        _sensitivity=sensitivity(basis, request, thresholds),
        _fishery=fishery,
    )


def work_out_advice(shark: LifeHistory | Replicates, request: Request, replicates: int, seed: Seed) -> AdviceNumbers:
    """The numbers of ``advise``, which describes the arguments."""
    of_catch_curve = request.f.recipe.warnings if isinstance(request.f, Result) else ()
    with checks.collected_warnings() as raised:
        basis = Basis.of(shark, request.estimator_error, replicates, seed)
        request.check_rows(basis.count)
        if request.f is None:
            request = dataclasses.replace(request, f=basis.history.present_f)
        advice = _advice(basis, request)
    return dataclasses.replace(advice, warnings=tuple(dict.fromkeys([*basis.warnings, *of_catch_curve, *raised])))
