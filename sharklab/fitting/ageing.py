"""Whether counts of growth bands can be trusted: do readers agree, and does a band form once a year?"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from .. import checks
from ..results import Table, rounded
from ..typedefs import Array
from ..uncertainty.summary import tails
from .measurements import MAX_ROWS, FitError, complete_rows, left_out_note, not_negative, warn_unless_ages, whole_part


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ReaderPrecision(Table):
    """What ``reader_precision`` returns. ``ape``, ``cv`` and ``agreement`` are in percent, over ``n`` animals."""

    ape: float
    cv: float
    agreement: float
    n: int
    left_out: int


def _check_readings(readings: Array) -> None:
    """Look for a column that is not a reader's, and for a 0 that means "not read"."""
    for place, column in enumerate(readings.T, 1):
        if warn_unless_ages(f"reading {place}", column[~np.isnan(column)], "Give only the readers' ages."):
            return
    if zeros := int(np.sum((np.nanmin(readings, axis=1) == 0) & (np.nanmax(readings, axis=1) >= 5))):
        checks.warn(
            f"For {zeros:,} of the animals, one reader has 0 and another has 5 or more. If 0 stands for a "
            "vertebra that was not read, leave those cells empty."
        )


def reader_precision(readings: ArrayLike) -> ReaderPrecision:
    """How closely repeated readings agree, given a row for each animal and a column for each reader.

    The average percent error (APE) is the mean over animals of mean abs(x − x̄) / x̄, and the CV that of
    SD / x̄. An animal read as 0 by all counts as no error. One with fewer than two readings is left out.

    >>> found = sl.reader_precision([[0, 0], [2, 2], [4, 5], [5, None]])
    >>> found.n, round(found.agreement, 1), round(found.ape, 2), round(found.cv, 2)
    (3, 66.7, 3.7, 5.24)
    """
    ages = checks.as_array("readings", readings)
    if ages.ndim != 2 or ages.shape[1] < 2 or len(ages) > MAX_ROWS:
        raise ValueError(
            f"readings has shape {ages.shape}, but it needs a row for each of at most {MAX_ROWS:,} animals and "
            "a column for each of 2 or more readers"
        )
    checks.require("readings", ages, ~((ages < 0) | np.isinf(ages)), "it must be a finite age of 0 or more, or missing")
    read = ages[np.sum(~np.isnan(ages), axis=1) >= 2]
    if not len(read):
        raise FitError("no animal has two readings, so none can be compared")
    if ages.shape[1] > max(len(ages), 10):
        checks.warn(f"readings has {len(ages)} animals and {ages.shape[1]} readers: it may need transposing")
    else:
        _check_readings(read)
    mean = np.nanmean(read, axis=1, keepdims=True)
    errors = (read - mean) / np.where(mean > 0, mean, 1)
    agreement = 100 * float(np.mean(np.nanmax(read, axis=1) - np.nanmin(read, axis=1) < 1e-6))
    ape = 100 * float(np.nanmean(np.abs(errors), axis=1).mean())
    cv = 100 * float(np.nanstd(errors, axis=1, ddof=1).mean())
    title = f"Precision of the readings of {len(read):,} animals"
    left_out = len(ages) - len(read)
    frame = pd.DataFrame({"agreement": agreement, "ape": ape, "cv": cv}, ["percent"])
    key = "agreement is the share of animals read alike, ape the average percent error, and cv the SD over the mean."
    return ReaderPrecision(
        title,
        frame,
        [*left_out_note(left_out), key],
        n=len(read),
        left_out=left_out,
        agreement=agreement,
        ape=ape,
        cv=cv,
    )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AgeBias(Table):
    """What ``age_bias`` returns: a row for each age. ``left_out`` animals lacked a reading."""

    left_out: int


def age_bias(reference: ArrayLike, other: ArrayLike, *, level: float = 0.95) -> AgeBias:
    """At each whole age by the ``reference`` reader, how many years older the ``other`` reads, on average.

    Limits that keep to one side of 0 show a bias. ``plot.age_bias`` draws it.
    """
    not_negative("reference", reference)
    not_negative("other", other)
    (first, second), left_out = complete_rows(reference=reference, other=other)
    _check_readings(np.column_stack([first, second]))
    groups = pd.Series(second - first).groupby(whole_part(first))
    frame = pd.DataFrame({"n": groups.size(), "difference": groups.mean()}).rename_axis("age")
    for name, share in zip(["lower", "upper"], tails(level), strict=True):
        frame[name] = frame["difference"] + groups.sem() * scipy.stats.t.ppf(share, frame["n"] - 1)
    return AgeBias("The other reader's age less the reference's", frame, left_out_note(left_out), left_out=left_out)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MarginalIncrements(Table):
    """What ``marginal_increments`` returns: a row for each month.

    Attributes:
        h: Kruskal and Wallis's statistic, with its ``p``.
        dunn: For each pair of months, Dunn's z, its p, and that p adjusted by Holm's method.
    """

    h: float
    p: float
    dunn: Table
    left_out: int


def _dunn(month: Array, ratio: Array) -> pd.DataFrame:
    ranks = pd.Series(scipy.stats.rankdata(ratio))
    groups = ranks.groupby(month.astype(int))
    mean = groups.mean()
    size = groups.size()
    pairs = list(combinations(mean.index, 2))
    # The variance of the ranks already allows for ties.
    z = np.array([(mean[a] - mean[b]) / np.sqrt(ranks.var() * (1 / size[a] + 1 / size[b])) for a, b in pairs])
    frame = pd.DataFrame({"z": z, "p": 2 * scipy.special.ndtr(-np.abs(z))}, [f"{a} and {b}" for a, b in pairs])
    frame = frame.sort_values("p", kind="stable").rename_axis("months")
    return frame.assign(adjusted_p=(frame["p"] * np.arange(len(frame), 0, -1)).cummax().clip(upper=1))


def marginal_increments(month: ArrayLike, ratio: ArrayLike) -> MarginalIncrements:
    """Whether the growth beyond the last band differs between months, as it must if bands are yearly.

    Args:
        month: Of capture, from 1 to 12.
        ratio: (radius − last band) / (last band − the band before).
    """
    months = checks.as_array("month", month)
    checks.require(
        "month", months, np.isin(months, range(1, 13)) | np.isnan(months), "it must be a whole number, 1 to 12"
    )
    (months, ratios), left_out = complete_rows(month=month, ratio=ratio)
    if ratios.min() < -1e-9:
        checks.warn(
            f"A ratio is {ratios.min():g}, but a band cannot lie outside its vertebra. Check the radii, and leave "
            "the ratio empty where it is unknown."
        )
    groups = pd.Series(ratios).groupby(months.astype(int))
    if groups.ngroups < 2 or not np.ptp(ratios):
        raise FitError("the test needs animals from at least two months, with ratios that are not all equal")
    h, p = map(float, scipy.stats.kruskal(*(values for _, values in groups)))
    frame = pd.DataFrame({"n": groups.size(), "median": groups.median(), "mean": groups.mean()}).rename_axis("month")
    notes = [
        f"Kruskal–Wallis H = {h:.2f} on {len(frame) - 1} degrees of freedom, p = {rounded(p)}.",
        *left_out_note(left_out),
    ]
    dunn = Table("Dunn's test", _dunn(months, ratios))
    return MarginalIncrements("Marginal increment ratio by month", frame, notes, h=h, p=p, dunn=dunn, left_out=left_out)
