"""``advise``, and its result: the numbers of the advice, which show themselves in words."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from .. import checks
from ..advice.advise import work_out_advice
from ..advice.numbers import AdviceNumbers
from ..advice.request import Request
from ..stock.life_history import LifeHistory, Replicates
from ..typedefs import FishingMortality, Seed, Selectivity, Uncertain
from . import sentences
from .inputs_to_check import inputs_to_check
from .tables import options_in_words, sensitivity_in_words


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Advice(AdviceNumbers):
    """What ``advise`` returns. Show it to read the advice, or give it to ``write_report``.

    Attributes:
        target_f: The F to aim for: the lower of ``msy_f``, and the F at which the share ``risk`` of the replicates
            settle below the floor.
        limit_f: The F never to pass, at which the share ``risk`` of the replicates collapse.
        msy_f: The median F at the maximum sustainable yield.
        tables: The replicates that the advice rests on. If there is no number, all that were drawn.
        size_rule: The best safe rule at today's F, with its ``first`` and ``last`` length in cm. None if there is none.
        today_f: Today's F in each replicate, as a column. None if it is not known.
        why_no_f_today: If it is not known: that none was given, or how the catch curve contradicts the other inputs.
        request: The arguments that were given, such as ``request.risk``.
        basis: The replicates before any was set aside, as ``basis.drawn``.
        warnings: Every warning that was raised on the way, from reading the table onwards.
    """

    @property
    def notes(self) -> tuple[str, ...]:
        """What the table of options means, and how sure it is."""
        return (*inputs_to_check(self), *sentences.explanation(self), *sentences.how_sure(self))

    def _title(self) -> str:
        return sentences.headline(self)

    def _shown(self) -> pd.DataFrame:
        if self.has_number:
            return options_in_words(self)
        return sensitivity_in_words(self)

    def _notes(self) -> list[str]:
        return list(self.notes)


def advise(
    shark: LifeHistory | Replicates,
    f: FishingMortality | None = None,
    selectivity: Selectivity = 1.0,
    discard_survival: Uncertain = 1.0,
    depletion: float | None = None,
    risk: float = 0.1,
    floor: float = 0.2,
    estimator_error: float = 0.31,
    replicates: int = 10_000,
    seed: Seed = 1,
    *,
    year_sd: float = 0.0,
    autocorrelation: float = 0.0,
) -> Advice:
    """How much fishing a stock can bear: a target F, a limit F, and what each option leads to in the long run.

    The target is the F with the highest lasting catch, unless that runs too high a risk of a low stock. The limit is
    the F at which the risk of collapse reaches ``risk``. Replicates that cannot replace themselves unfished are set
    aside, because the species exists. If too few are left, both are NaN. Crowding is as in ``equilibrium``.

    Args:
        shark: A life history. Or replicates, which are used as they were drawn, with no ``estimator_error`` added.
        f: Today's F: a number, a distribution or the result of ``catch_curve``. By default, the shark's ``present_f``.
        selectivity: The share of F that a shark meets: a function of length in cm, or a value for each age from 0, of
            which the last holds for older ages. By default all sizes are caught alike.
        discard_survival: The share of the sharks that are released under a size rule and live.
        depletion: Today's births, as a share of the unfished stock's. With it, the years ahead are projected.
        risk: The chance that is accepted, of a stock below the floor at the target and of collapse at the limit.
        floor: The share of the unfished births that the stock should stay above.
        estimator_error: M from an estimator is multiplied by a lognormal with this log-scale SD. 0.31 is Hamel & Cope's
            (2022) figure for M from longevity. A measured M gets none, nor does an uncertain ``mortality_multiplier``.
        replicates: How many to draw from a life history, with ``seed``.
        year_sd: Good and bad years in the projections. It and ``autocorrelation`` are as in ``projection``.

    >>> advice = sl.advise(sl.species("silky_sw_atlantic"), f=0.1)
    >>> round(advice.target_f, 3), round(advice.limit_f, 3), list(advice.options.index)
    (0.021, 0.027, ['no fishing', 'target', 'F at MSY', 'limit', 'today', 'size rule'])
    """
    if not callable(selectivity):
        checks.starts_at_age_zero("selectivity", selectivity)
        selectivity = checks.result(checks.numbers("selectivity", selectivity, 0).copy())
    request = Request(
        f=f,
        selectivity=selectivity,
        discard_survival=discard_survival,
        depletion=depletion,
        risk=risk,
        floor=floor,
        estimator_error=estimator_error,
        year_sd=year_sd,
        autocorrelation=autocorrelation,
    )
    return Advice(**vars(work_out_advice(shark, request, replicates, seed)))
