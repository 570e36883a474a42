"""What a safe F or a safe size limit means, and when it means less than it seems to."""

from __future__ import annotations

from dataclasses import dataclass

from .. import checks
from ..typedefs import FishingMortality
from .fishing import ALREADY_FISHED, describe_f


def danger(floor: float) -> str:
    """What the risk is a risk of."""
    return f"settling below {100 * floor:g}% of the unfished births" if floor else "collapse"


@dataclass(frozen=True, kw_only=True)
class RiskNotes:
    """The notes on a value that was found at the accepted ``risk`` of settling below the ``floor``.

    Attributes:
        count: The number of life tables.
        has_replicates: False for one life table that was not drawn at random.
        is_uncertain: Whether the life tables, or the values found for them, differ.
        is_fished: Whether the life tables were already fished.
        falling_short: The share of them that settles below the floor with no more fishing.
    """

    risk: float
    floor: float
    count: int
    has_replicates: bool
    is_uncertain: bool
    is_fished: bool
    falling_short: float

    def why_no_risk(self) -> str:
        """Why these life tables cannot show so small a risk. Empty if they can."""
        point = "the stock settles at the floor" if self.floor else "r = 0"
        if self.count == 1:
            return (
                f"No risk is known from one life table: this is the point at which {point}, with no margin of safety. "
                "For a risk, use the replicates of LifeHistory.sample."
            )
        if not self.is_uncertain:
            return (
                f"No risk is known, because no input is uncertain: this is the point at which {point}, with no margin "
                "of safety. For a risk, give the inputs as distributions."
            )
        if self.count * self.risk < 1 - checks.EDGE:
            return (
                f"{self.count} replicates are too few to show a risk of {100 * self.risk:g}%. Draw a thousand or more."
            )
        return ""

    def meaning(self, opening: str) -> str:
        """A sentence that goes on from an ``opening`` such as "The highest F", unless no risk can be shown."""
        if no_risk := self.why_no_risk():
            return no_risk
        return f"{opening} that keeps the risk of {danger(self.floor)} within {100 * self.risk:g}%."

    def not_a_target(self) -> str:
        if self.floor:
            return ""
        return (
            "With no floor, the risk is that of collapse, so this is a limit and not a target: the stock may still be "
            "left very small. For a target, give a floor such as 0.2, or use advise."
        )

    def cautions(self) -> list[str]:
        """What a reader must know of life tables that are already fished, or that decline too often."""
        notes = [ALREADY_FISHED] if self.is_fished else []
        if self.falling_short <= self.risk:
            return notes
        when = "With no more fishing" if self.is_fished else "Even unfished"
        if not self.has_replicates:
            fate = "settles below the floor" if self.is_fished and self.floor else "declines"
            return [*notes, f"{when}, this stock {fate}, so no fishing is safe."]
        note = (
            f"{when}, the risk of {danger(self.floor)} is {self.falling_short:.1%}, above the {self.risk:.1%} "
            "allowed, so no fishing is safe."
        )
        if not self.is_fished and self.falling_short < 1:
            note += (
                " A stock that exists must be able to grow unfished: check M, or set the replicates that decline aside "
                "with tables[tables.r > 0]."
            )
        return [*notes, note]

    def of_fishing_limits(self) -> list[str]:
        key = "inf means that the sharks outside the limits are enough, so that any F will do."
        return [self.meaning("safe_f is the highest F"), self.not_a_target(), key, *self.cautions()]

    def of_size_limit(self) -> list[str]:
        key = "0 means that no limit is needed, and inf that none is enough."
        return [self.meaning("safe_limit is the smallest limit"), self.not_a_target(), key, *self.cautions()]


def key_to_outcomes(f: FishingMortality, floor: float, *, in_weight: bool) -> str:
    """What the columns "risk", "yield" and "depletion" mean."""
    counted = "weight" if in_weight else "number"
    return (
        f"At {describe_f(f)}: risk is the chance of {danger(floor)}. yield is the mean {counted} landed in a year, for "
        "each recruit of the unfished stock, with 0 for a replicate that collapses. depletion is the median share of "
        "the unfished births that is left."
    )
