"""What a reader must know of the replicates behind a result."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..typedefs import Integers, Mask


def interval_words(level: float, count: int) -> str:
    """The end of a title, for a table with lower and upper columns."""
    return f", with the {100 * level:g}% interval of {count:,} replicates" if count > 1 else ", from one life table"


def set_aside_note(kept: Integers, drawn: int) -> str:
    aside = drawn - np.unique(kept).size
    return f"{aside:,} of {drawn:,} replicates ({aside / drawn:.1%}) were set aside. These results describe the rest."


def cannot_persist_note(doomed: Mask, fate: str) -> str:
    if not doomed.any():
        return ""
    if doomed.size == 1:
        return f"This stock cannot replace itself even unfished. {fate}"
    count = f"{doomed.sum():,} of {doomed.size:,} replicates ({doomed.mean():.1%})"
    return f"{count} cannot replace themselves even unfished. {fate}"


def many_impossible_draws(n: int, impossible: Mapping[str, int], *, some_never_breed: bool) -> str:
    listed = "; ".join(f"{count:,} {fault}" for fault, count in impossible.items())
    advice = "Check their distributions"
    if some_never_breed:
        advice = "A female never gives birth if she would mature only after her last age. Check both, and their ranges"
    return f"many draws of {n:,} replicates were impossible: {listed}. {advice}"
