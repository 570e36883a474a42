"""Total mortality from the way a catch thins with age."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from .. import checks
from ..results import Quantities, Table, keeps_warnings
from ..typedefs import Array, Number
from ..uncertainty.summary import tails
from . import catch_warnings
from .catch_ages import AgesWithPlusGroup
from .catch_estimators import Estimate, chapman_robson, cut_off, every_age, regression
from .measurements import OVER_THE_EDGE, FitError, complete_rows, left_out_note, not_negative, warn_unless_ages


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CatchCurve(Table):
    """What ``catch_curve`` returns.

    Attributes:
        z: Total mortality, per year.
        se: Its standard error.
        interval: Its lower and upper confidence limits.
        method: The estimator that was used. It is "likelihood" where Chapman–Robson's formula could not be.
        intercept: The line's ln(catch) at age 0.
        age: All ages given, with ``catch``; ``used`` marks those that were fitted.
        left_out: Rows with a missing value.
    """

    z: float
    se: float
    interval: tuple[float, float]
    method: str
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


def _read_ages(age: ArrayLike) -> tuple[Array, float | None]:
    """The ages as numbers, and the one that is marked as a plus group, if any is."""
    if isinstance(age, AgesWithPlusGroup):
        return checks.as_array("age", age), age.plus_age
    cells = np.array(age, dtype=object)
    marked = [place for place, cell in enumerate(cells.flat) if isinstance(cell, str) and cell.strip().endswith("+")]
    if not marked:
        return checks.as_array("age", age), None
    cells.flat[marked[0]] = cells.flat[marked[0]].strip().removesuffix("+")
    ages = checks.as_array("age", np.where(pd.isna(cells), np.nan, cells))
    plus_age = float(ages.flat[marked[0]])
    if plus_age < np.nanmax(ages):
        raise ValueError(f"age has {plus_age:g}+ and also {np.nanmax(ages):g}, but a plus group must be the last age")
    return ages, plus_age


def _in_order_of_age(age: Array, catch: Array) -> tuple[Array, Array]:
    """Both columns sorted, once they are seen to be one catch for each age."""
    order = np.argsort(age)
    age = age[order]
    catch = catch[order]
    repeated = age[1:][np.diff(age) == 0]
    if repeated.size:
        raise ValueError(f"age {repeated[0]:g} is given more than once, but a catch curve needs one total for each age")
    warn_unless_ages("age", age[catch > 0], "If they are lengths, turn them into ages with ages_from_lengths.")
    catch_warnings.swapped_columns(age, catch)
    return age, catch


def _from_mean_age(age: Array, catch: Array, blank: Array, is_cut: bool, overdispersion: bool) -> Estimate:
    """Chapman and Robson's formula if every animal from the first age on was counted, and otherwise the likelihood."""
    ages, counts = every_age(age, catch, blank)
    if is_cut:
        found = cut_off(ages, counts, overdispersion)
    else:
        found = chapman_robson(age, catch, overdispersion)
        catch_warnings.missing_tail(ages, counts, found)
    catch_warnings.unlisted_ages(ages[~np.isin(np.round(ages - age[0]), np.round(age - age[0]))], found)
    return found


@keeps_warnings
def catch_curve(
    age: ArrayLike,
    catch: ArrayLike,
    first_age: float | None = None,
    method: str = "regression",
    *,
    last_age: float | None = None,
    overdispersion: bool = True,
    level: float = 0.95,
    plus_group: bool | None = None,
) -> CatchCurve:
    """Z from ln(catch) = a − Z × age. It assumes steady recruitment, and one Z and one catchability for all
    the ages used. See lessons 03 and 04.

    Args:
        age: Each age, once.
        catch: The number, or catch rate, at that age.
        first_age: The first age that the gear catches fully; by default the commonest.
        method: "regression", which leaves out ages with no catch; "weighted_regression", which weights
            each age by its fitted ln(catch); or "chapman_robson", from the mean age, corrected for bias.
        last_age: The last age to use. Chapman–Robson's formula needs every older animal too, so if this or a
            plus group cuts them off, or an age's catch is missing, Z is by maximum likelihood on the ages used.
        overdispersion: Scale Chapman–Robson's standard error by the scatter of the ages used, as FSA does.
            The scatter never shrinks the standard error of the likelihood.
        level: The confidence level.
        plus_group: Whether the last age also holds all older animals, and so must be left out. By default it
            is left out if it is written like "7+", or if it is a ``CatchAtAge``'s and holds animals too long for it.

    >>> round(sl.catch_curve([0, 1, 2, 3, 4], [10, 80, 40, 20, 10]).z, 3)
    0.693
    >>> round(sl.catch_curve([1, 2, 3, "4+"], [80, 40, 20, 20]).z, 3)
    0.693
    """
    checks.one_of("method", method, ["regression", "weighted_regression", "chapman_robson"])
    checks.one_of("plus_group", plus_group, [None, True, False])
    ages, plus_age = _read_ages(age)
    not_negative("age", ages)
    not_negative("catch", catch)
    (x, caught), left_out = complete_rows(age=ages, catch=catch)
    x, caught = _in_order_of_age(x, caught)
    if plus_group is not None:
        plus_age = np.nanmax(ages) if plus_group else None
    single = x != plus_age
    first = x[(caught * single).argmax()] if first_age is None else checks.scalar("first_age", first_age, 0)
    last = np.inf if last_age is None else checks.scalar("last_age", last_age, first)
    used = (x * OVER_THE_EDGE >= first) & (x <= last * OVER_THE_EDGE)
    notes = left_out_note(left_out)
    if np.any(used & ~single):
        notes.append(f"Age {plus_age:g} is left out as a plus group, which holds all older animals too.")
        used &= single
    if plus_group is None and used[-1]:
        start = 0 if first_age is None and used.sum() == 1 else used.argmax()  # a plus group can be the commonest age
        catch_warnings.plus_group(x[start:], caught[start:])
    empty = used & (caught == 0)
    if method != "chapman_robson" and empty.any():
        notes.append(f"Left out for a catch of zero: age {', '.join(f'{a:g}' for a in x[empty])}.")
        used &= ~empty
    if used.sum() < 3:
        raise FitError(f"a catch curve needs 3 or more ages with a catch from age {first:g} on; there are {used.sum()}")
    used_method = method
    if method == "chapman_robson":
        blank = ages[np.isnan(checks.as_array("catch", catch))]
        is_cut = last <= x[-1] * OVER_THE_EDGE or not single.all() or bool(np.any(blank > first))
        z, se, intercept, freedom = _from_mean_age(x[used], caught[used], blank, is_cut, overdispersion)
        if is_cut:
            used_method = "likelihood"
            notes.append("Not every age is counted, so Z is by maximum likelihood on the ages used.")
    else:
        z, se, intercept, freedom = regression(x[used], caught[used], method == "weighted_regression")
    if method == "regression":
        catch_warnings.long_tail(x[used], caught[used])
    if z <= 1e-12:
        raise FitError(f"the catch does not fall with age from {first:g} on, so it gives no mortality: check first_age")
    low, high = z + se * scipy.stats.t.ppf(tails(level), freedom)
    frame = pd.DataFrame({"estimate": z, "se": se, "lower": low, "upper": high}, index=["Z"])
    title = f"Catch curve by {method.replace('_', ' ')}, ages {x[used][0]:g} to {x[used][-1]:g}"
    return CatchCurve(
        title,
        frame,
        notes,
        z=float(z),
        se=float(se),
        interval=(float(low), float(high)),
        method=used_method,
        intercept=float(intercept),
        age=checks.read_only(x),
        catch=checks.read_only(caught),
        used=checks.read_only(used),
        left_out=left_out,
    )
