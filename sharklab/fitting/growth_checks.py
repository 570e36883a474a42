"""Signs that a sample cannot give a growth curve, or that the curve which it gave needs a second look."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from .. import checks
from ..biology.growth import LENGTH_AT_BIRTH, GrowthCurve, linf_k_l0
from ..messages import Message, Remedy
from ..typedefs import Array
from .measurements import FitError, warn_unless_ages

PRIOR_FOR_LINF = Remedy(
    "priors",
    when="To use what is known of L∞",
    note="Take a mean and an SD for L∞ (linf) from the longest animals known",
)


def check_sample(age: Array, length: Array, l0: float | None) -> None:
    """``l0`` is the length at birth, if the curve is held to one."""
    longest = length.max()
    if l0 is not None and not longest / 50 < checks.scalar("l0", l0, 0, above=True) < longest:
        problem = f"is {l0:g}, but the lengths run from {length.min():g} to {longest:g}: check its unit"
        raise ValueError(Message(problem, subject="l0"))
    if l0 is not None and l0 < longest / 15:
        checks.warn(
            f"l0 is {l0:g}, which is very small beside lengths up to {longest:g}. Check that both have one unit."
        )
    warn_unless_ages("age", age)
    fewest = 4 if l0 is None else 3
    if age.size < fewest or np.unique(age).size < 3:
        raise FitError(
            f"a growth curve needs at least {fewest} animals of 3 different ages; "
            f"there are {age.size} of {np.unique(age).size}"
        )


def warn_if_poorly_known(curve: GrowthCurve, se: Mapping[str, float], youngest: float) -> None:
    linf, k, l0 = map(float, linf_k_l0(curve))
    no_old = se["linf"] > 0.25 * linf
    if no_old:
        problem = f"L∞ is poorly known ({linf:.0f} ± {se['linf']:.0f}): the sample needs more old animals"
        checks.warn(Message(problem, PRIOR_FOR_LINF))
    if "l0" in se and se["l0"] > 0.25 * l0 and youngest >= 1 and curve.length(youngest) > 0.4 * linf:
        problem = (
            f"The sample has no young animals (the youngest is {youngest:g}), so the length at birth "
            f"({l0:.3g} ± {se['l0']:.3g}) and k ({k:.2g} ± {se['k']:.2g}) are poorly known"
        )
        checks.warn(Message(problem, LENGTH_AT_BIRTH))
    elif se["k"] > 0.5 * k and not no_old:
        checks.warn(f"k is poorly known ({k:.2g} ± {se['k']:.2g}). Add animals, over a wider range of ages.")


def warn_of_strays(curve: GrowthCurve, age: Array, length: Array) -> None:
    """Animals that are far from the curve, both for their size and beside the scatter of the rest."""
    fitted = np.asarray(curve.length(age))
    distance = np.abs(length - fitted)
    stray = (distance > 0.6 * np.minimum(length, fitted)) & (distance > 6 * np.median(distance))
    if stray.any():
        worst = (distance * stray).argmax()
        checks.warn(
            f"The curve is very far from {stray.sum():,} of the animals. One of age {age[worst]:g} has a length of "
            f"{length[worst]:g}, where the curve gives {fitted[worst]:.4g}. Look for a typing error, another unit, "
            "a 0 written for an unknown age, or a row that is not an animal."
        )
