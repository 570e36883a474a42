"""The notes under the results of ``equilibrium`` and ``msy``."""

from __future__ import annotations

from ..typedefs import Mask


def key_to_columns(*, in_weight: bool) -> str:
    counted = "weight" if in_weight else "number"
    return (
        "SPR is R0 as a share of the unfished. recruits (pups that survive crowding), depletion (pups born) and B/K "
        f"(the stock that can be caught) are shares of the unfished too. yield is the {counted} landed in a year, for "
        "each recruit of the unfished stock. B is the stock that can be caught, likewise."
    )


def no_peak_note(flat: Mask) -> str:
    if not flat.any():
        return ""
    where = f" in {flat.sum():,} of {flat.size:,} life tables" if flat.size > 1 else ""
    return (
        f"The yield has no real peak{where}: it stays almost level past the best F, or it rises until hardly any "
        "pups are born. A small change in an input can then move F a long way, so do not use it as a target."
    )
