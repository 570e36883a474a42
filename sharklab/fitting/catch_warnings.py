"""Signs that a catch does not suit the estimator of Z that was used on it."""

from __future__ import annotations

import numpy as np
import scipy

from .. import checks
from ..typedefs import Array
from .catch_estimators import Estimate, cut_off


def swapped_columns(age: Array, catch: Array) -> None:
    if np.all(np.diff(np.sort(catch)) == 1) and np.ptp(age) > 2 * age.size:
        checks.warn("The catches run 1 apart, as ages do, and the ages do not. Check that age is given before catch.")


def plus_group(age: Array, catch: Array) -> None:
    """The last catch is further above the line through the others than their scatter, or chance, explains."""
    others = np.flatnonzero(catch[:-1])
    if others.size < 3 or catch[-1] < catch[others[-1]]:
        return
    line = np.polyfit(age[others], np.log(catch[others]), 1)
    scatter = np.std(np.log(catch[others]) - np.polyval(line, age[others]), ddof=2)
    expected = np.exp(np.polyval(line, age[-1]))
    far_above = np.log(catch[-1] / expected) > max(np.log(1.5), 4 * scatter)
    are_counts = np.all(catch == np.round(catch))
    by_chance = are_counts and scipy.stats.poisson.sf(catch[-1] - 1, max(expected, 1)) > 0.001
    if far_above and not by_chance:
        checks.warn(
            f"The last age, {age[-1]:g}, has a catch of {catch[-1]:g}, where the other ages predict {expected:.3g}. "
            "If it is a plus group, which holds all older animals too, Z is biased: give plus_group=True. If it "
            "is not, give plus_group=False."
        )


def long_tail(age: Array, catch: Array) -> None:
    """Given the ages with a catch. The regression keeps a tail's ones and drops its zeros, which flattens the line."""
    zeros = round(np.ptp(age)) + 1 - age.size if np.diff(age).min() < 1.5 else 0
    ones = int(np.sum(catch == 1))
    if np.all(catch == np.round(catch)) and ones and zeros > 0 and ones + zeros >= 3:
        checks.warn(
            f"The catch has a long tail: {ones + zeros} ages have one animal or none. The regression leaves out the "
            'zeros, so its Z is likely to be too low. Use method="weighted_regression" or "chapman_robson".'
        )


def missing_tail(age: Array, catch: Array, found: Estimate) -> None:
    """Chapman–Robson's Z is clearly above the Z that assumes nothing about older animals."""
    within = cut_off(age, catch, overdispersion=True)
    if found.z - within.z > max(2 * within.se, 0.1 * found.z):
        checks.warn(
            f"The catch stops at age {age[-1]:g}, while animals are still common. Chapman–Robson takes it that "
            f"no older one was caught, so its Z is likely to be too high. Give last_age={age[-1]:g} to allow for this."
        )


def unlisted_ages(unlisted: Array, found: Estimate) -> None:
    """Ages with no row count as no catch, which is hard to believe where many animals are expected."""
    if unlisted.size and found.intercept - found.z * unlisted[0] > np.log(7):
        checks.warn(
            f"Age {unlisted[0]:g} has no row, so Chapman–Robson counts it as a catch of 0, though many animals are "
            "expected there. If it was not counted, add it with an empty catch, or use the regression."
        )
