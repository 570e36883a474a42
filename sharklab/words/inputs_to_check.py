"""What the advice says when there is a sign that an input is wrong."""

from __future__ import annotations

import numpy as np

from ..advice.diagnosis import Diagnosis
from ..advice.numbers import AdviceNumbers
from ..inputs.text import input_words
from .numbers import percent, plain_number, rounded_down


def _central_table(found: Diagnosis) -> str:
    if not found.breeds:
        return "With the central value of each input, no female lives to give birth. Check maturity and longevity."
    if found.r0 >= 1:
        return "With the central value of each input the stock can replace itself, so check how wide their ranges are."
    leaves = "almost no daughters"
    if found.r0 >= 0.001:
        leaves = f"{plain_number(rounded_down(found.r0))} daughters"
    text = f"With the central value of each input, a newborn female leaves {leaves}, where she needs 1."
    if found.enough_mortality is None:
        return f"{text} No lower M would be enough: check maturity, longevity, the litter and the survival of pups."
    text += f" She would reach 1 if M were {percent(1 - found.enough_mortality)} lower"
    if found.r0 > 0.5:
        return f"{text}, or if she had {percent(1 / found.r0 - 1)} more pups."
    if found.r0 > 0.01:
        return f"{text}, or if she had {plain_number(1 / found.r0, 2)} times as many pups."
    return f"{text}."


def inputs_to_check(advice: AdviceNumbers) -> list[str]:
    """Empty unless there is a sign that an input is wrong."""
    lines = _why_most_fail(advice)
    if advice.has_a_likely_mistake:
        lines.append("An input looks like a mistake: it may be in the wrong unit, or missing. The warnings say which.")
    return lines


def _why_most_fail(advice: AdviceNumbers) -> list[str]:
    """Empty unless most of the replicates cannot replace themselves."""
    found = advice.diagnosis
    basis = advice.basis
    if found is None:
        return []
    if basis.viable.any():
        failing = f"{percent(basis.set_aside / basis.count, 0.5)} of the simulated stocks cannot replace themselves"
    else:
        failing = "the simulated stock cannot replace itself"
    lines = [f"Even with no fishing, {failing}. The real stock exists, so an input is probably wrong."]
    lines.append(_central_table(found))
    shares = advice.sensitivity["set aside"].iloc[1:]
    if len(shares) > 1 and np.ptp(shares.to_numpy()) > 0.2:
        worst, best = (f"{percent(shares[row])} under “{row}”" for row in (shares.idxmax(), shares.idxmin()))
        lines.append(f"The share that fails is {worst}, and {best}.")
    if found.by_growth_curve and found.by_growth_curve[1] > found.r0:
        age = found.by_growth_curve[0]
        lines.append(
            f"Longevity is {found.longevity:.3g} years, but the growth curve reaches 95% of L∞ only at {age:.3g}. A "
            "fished sample lacks the oldest animals, so look for older ones in other studies."
        )
    for name, (fails, rest) in found.suspects.items():
        if plain_number(fails) != plain_number(rest) and name != "mortality_multiplier":
            values = f"{plain_number(fails)} in the stocks that fail, and {plain_number(rest)} in the rest"
            lines.append(f"Check {input_words(name)}: it is typically {values}.")
    return lines
