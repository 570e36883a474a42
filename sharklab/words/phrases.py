"""The phrases that the sentences and the tables of the advice share."""

from __future__ import annotations

from ..advice.numbers import AdviceNumbers
from ..units import animal_word
from .numbers import percent, stated_percent


def animal_of(advice: AdviceNumbers) -> str:
    return animal_word(advice.tables.history.length_measure)


def danger_of(advice: AdviceNumbers) -> str:
    floor = advice.request.floor
    return f"settles below {stated_percent(floor)} of its unfished size" if floor else "collapses"


def chance_in_words(advice: AdviceNumbers, share: float) -> str:
    """A simulation cannot show that a chance is 0 or 1."""
    risk = advice.request.risk
    if share == 0 and risk >= 0.01:
        return "under 1%"
    if share == 1 and risk <= 0.99:
        return "over 99%"
    return percent(share, risk)


def catch_in_words(share: float) -> str:
    return percent(share) if share < 0.5 else f"{share:.0%}"
