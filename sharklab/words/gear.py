"""A fishery's gear in words."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import selectivity as curves
from ..typedefs import Selectivity
from ..units import MEASURE_WORDS, animal_word


class GearWords(NamedTuple):
    """A sentence on the gear, and the end of one that says which animals F applies to."""

    description: str
    which: str


def our_curve(selectivity: Selectivity) -> tuple[str, Mapping[str, float]] | None:
    """The name and the arguments of a gear such as ``partial(sl.selectivity.logistic, x50=120, x95=150)``."""
    if not isinstance(selectivity, partial) or selectivity.args:
        return None
    name = getattr(selectivity.func, "__name__", "")
    is_ours = name in curves.__all__ and getattr(curves, name) is selectivity.func
    given = {key: value for key, value in selectivity.keywords.items() if value is not None}
    if not is_ours or any(np.ndim(value) for value in given.values()):
        return None
    return name, {key: float(value) for key, value in given.items()}


def gear_words(selectivity: Selectivity, measure: str) -> GearWords:
    curve = our_curve(selectivity)
    name, given = ("", {}) if curve is None else curve
    animals = f"{animal_word(measure)}s"
    size = MEASURE_WORDS[measure]
    most_catchable = f"{animals} of the size that the gear catches best"
    if name == "logistic":
        half = given["x50"]
        most = given["x95"]
        trend = "larger" if most > half else "smaller"
        text = f"The gear catches {trend} {animals} best: it is 50% effective at {half:g} cm ({size})"
        return GearWords(f"{text}, and 95% at {most:g} cm.", most_catchable)
    if name == "dome":
        text = f"The gear catches {animals} best at {given['peak']:g} cm ({size})"
        return GearWords(f"{text}, and fewer that are smaller or larger.", most_catchable)
    fully_exposed = f"{animals} that are fully exposed to the gear"
    if callable(selectivity):
        return GearWords(f"The gear catches {animals} by their {size}, as the analyst gave it.", fully_exposed)
    if np.all(np.asarray(selectivity, dtype=float) == 1):
        return GearWords("We take the gear to catch all sizes alike.", f"{animals} in the sea")
    return GearWords(f"The gear catches {animals} by their age, as the analyst gave it.", fully_exposed)
