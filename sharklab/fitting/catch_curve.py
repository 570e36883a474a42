"""Total mortality from the way a catch thins with age."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Array, Number
from ..results import Quantities, Table
from ..uncertainty.summary import tails
from .data import FitError, complete_rows, left_out_note, not_negative


class CatchCurve(Table):
    """What ``catch_curve`` returns.

    Attributes:
        z: Total mortality, per year.
        se: Its standard error.
        interval: Its lower and upper confidence limits.
        intercept: The line's ln(catch) at age 0.
        age: All ages given, with ``catch``; ``used`` marks those that were fitted.
        left_out: Rows with a missing value.
    """

    z: float
    se: float
    interval: tuple[float, float]
    intercept: float
    age: Array
    catch: Array
    used: np.ndarray
    left_out: int

    def exploitation(self, m: ArrayLike) -> Mapping[str, Number]:
        """F = Z − M, and the exploitation rate E = F / Z, the share of deaths that fishing causes."""
        f = self.z - checks.numbers("m", m, 0)
        if np.any(f < 0):
            checks.warn(f"M is above Z = {self.z:.3g}, so F is negative: one of the two estimates is wrong")
        return Quantities("Fishing mortality and exploitation rate", {"F": f, "E": f / self.z})


def _regression(age: Array, catch: Array, weighted: bool) -> tuple[float, float, float, float]:
    """Z, its standard error, the intercept and the degrees of freedom."""
    logs, weights = np.log(catch), np.ones(age.size)
    if weighted:
        weights = np.maximum(np.polyval(np.polyfit(age, logs, 1), age), 0)
    keep = weights > 0
    if keep.sum() < 3:
        raise FitError("a weighted regression needs counts, with 3 or more ages whose fitted catch is above 1")
    (slope, intercept), covariance = np.polyfit(age[keep], logs[keep], 1, w=np.sqrt(weights[keep]), cov=True)
    return -slope, np.sqrt(covariance[0, 0]), intercept, keep.sum() - 2


def _chapman_robson(age: Array, catch: Array, overdispersion: bool) -> tuple[float, float, float, float]:
    rule = "Chapman–Robson needs whole counts at whole ages. For catch rates, use method='regression'"
    checks.require("catch", catch, catch == np.round(catch), rule)
    years = age - age[0]
    checks.require("age", age, np.isclose(years, np.round(years)), rule)
    n, total = catch.sum(), years @ catch
    if n < 3 or not total:
        raise FitError("Chapman–Robson needs at least 3 animals, some of them older than first_age")
    survival = total / (n + total - 1)
    z = -np.log(survival) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    se = -np.expm1(-z) / np.sqrt(n * np.exp(-z))
    if overdispersion:
        if not catch[0]:
            raise FitError(f"no animal was caught at age {age[0]:g}: start at a fully caught age with first_age")
        expected = catch[0] * survival**years
        se *= np.sqrt(np.sum((catch - expected) ** 2 / expected) / (age.size - 1))
    return z, se, np.log(n * -np.expm1(-z)) + z * age[0], np.inf


def catch_curve(
    age: ArrayLike,
    catch: ArrayLike,
    first_age: float | None = None,
    method: str = "regression",
    *,
    last_age: float | None = None,
    overdispersion: bool = True,
    level: float = 0.95,
) -> CatchCurve:
    """Z from ln(catch) = a − Z × age. It assumes steady recruitment, and one Z and one catchability for all
    the ages used. See lessons 03 and 04.

    Args:
        age: Each age, once.
        catch: The number, or catch rate, at that age.
        first_age: The first age that the gear catches fully; by default the commonest.
        method: "regression", which leaves out ages with no catch; "weighted_regression", which weights
            each age by its fitted ln(catch); or "chapman_robson", from the mean age, corrected for bias.
        last_age: The last age to use.
        overdispersion: Scale Chapman–Robson's standard error by the scatter of the ages used, as FSA does.
        level: The confidence level.

    >>> round(sl.catch_curve([0, 1, 2, 3, 4], [10, 80, 40, 20, 10]).z, 3)
    0.693
    """
    checks.one_of("method", method, ["regression", "weighted_regression", "chapman_robson"])
    not_negative("age", age)
    not_negative("catch", catch)
    (x, caught), left_out = complete_rows(age=age, catch=catch)
    order = np.argsort(x)
    x, caught = x[order], caught[order]
    if (repeated := x[1:][np.diff(x) == 0]).size:
        raise ValueError(f"age {repeated[0]:g} is given more than once, but a catch curve needs one total for each age")
    first = x[caught.argmax()] if first_age is None else checks.scalar("first_age", first_age, 0)
    used = (x >= first) & (x <= (np.inf if last_age is None else checks.scalar("last_age", last_age, first)))
    notes, empty = left_out_note(left_out), used & (caught == 0)
    if method != "chapman_robson" and empty.any():
        notes.append(f"Left out for a catch of zero: age {', '.join(f'{a:g}' for a in x[empty])}.")
        used &= ~empty
    if used.sum() < 3:
        raise FitError(f"a catch curve needs 3 or more ages with a catch from age {first:g} on; there are {used.sum()}")
    if method == "chapman_robson":
        z, se, intercept, freedom = _chapman_robson(x[used], caught[used], overdispersion)
    else:
        z, se, intercept, freedom = _regression(x[used], caught[used], method == "weighted_regression")
    if z <= 1e-12:
        raise FitError(f"the catch does not fall with age from {first:g} on, so it gives no mortality: check first_age")
    low, high = z + se * scipy.stats.t.ppf(tails(level), freedom)
    frame = pd.DataFrame({"estimate": z, "se": se, "lower": low, "upper": high}, index=["Z"])
    title = f"Catch curve by {method.replace('_', ' ')}, ages {x[used][0]:g} to {x[used][-1]:g}"
    found: dict[str, Any] = dict(
        z=float(z), se=float(se), interval=(float(low), float(high)), intercept=float(intercept)
    )
    arrays = {name: checks.read_only(values) for name, values in dict(age=x, catch=caught, used=used).items()}
    return CatchCurve(title, frame, notes, left_out=left_out, **found, **arrays)
