"""The estimators of Z behind a catch curve."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy

from .. import checks
from ..typedefs import Array
from .measurements import FitError


class Estimate(NamedTuple):
    """Z and its standard error, ln(catch) at age 0, and the degrees of freedom."""

    z: float
    se: float
    intercept: float
    freedom: float


def regression(age: Array, catch: Array, weighted: bool) -> Estimate:
    logs = np.log(catch)
    weights = np.ones(age.size)
    if weighted:
        weights = np.maximum(np.polyval(np.polyfit(age, logs, 1), age), 0)
    keep = weights > 0
    if keep.sum() < 3:
        raise FitError("a weighted regression needs counts, with 3 or more ages whose fitted catch is above 1")
    (slope, intercept), covariance = np.polyfit(age[keep], logs[keep], 1, w=np.sqrt(weights[keep]), cov=True)
    return Estimate(-slope, np.sqrt(covariance[0, 0]), intercept, keep.sum() - 2)


def every_age(age: Array, catch: Array, blank: Array) -> tuple[Array, Array]:
    """Counts at each age in the range. An age with no row had no catch; a ``blank`` one is unknown, and is skipped."""
    rule = "Chapman–Robson needs whole counts at whole ages. For catch rates, use method='regression'"
    checks.require("catch", catch, catch == np.round(catch), rule)
    years = age - age[0]
    checks.require("age", age, np.isclose(years, np.round(years)), rule)
    if catch.sum() < 3 or not years @ catch:
        raise FitError("Chapman–Robson needs at least 3 animals, some of them older than first_age")
    checks.within_limit((round(years[-1]),), "a range of ages of")
    counts = np.bincount(np.round(years).astype(int), catch).astype(float)
    known = ~np.isin(np.arange(counts.size), np.round(blank - age[0])) | (counts > 0)
    return age[0] + np.flatnonzero(known), counts[known]


def chapman_robson(age: Array, catch: Array, overdispersion: bool) -> Estimate:
    """From the mean age of a catch that holds every animal from the first age on."""
    years = age - age[0]
    n = catch.sum()
    total = years @ catch
    survival = total / (n + total - 1)
    z = -np.log(survival) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    se = -np.expm1(-z) / np.sqrt(n * np.exp(-z))
    if overdispersion:
        if not catch[0]:
            raise FitError(f"no animal was caught at age {age[0]:g}: start at a fully caught age with first_age")
        expected = catch[0] * survival**years
        se *= np.sqrt(np.sum((catch - expected) ** 2 / expected) / (age.size - 1))
    return Estimate(z, se, np.log(n * -np.expm1(-z)) + z * age[0], np.inf)


def cut_off(age: Array, catch: Array, overdispersion: bool) -> Estimate:
    """Maximum likelihood when only these ages could be counted: each has a share in proportion to e^(−Z age).

    The best Z is that at which the shares have the mean age of the catch. Its variance is 1 / (n × the
    variance of age under those shares).
    """
    years = age - age[0]
    n = catch.sum()
    mean = years @ catch / n
    z = 0.0
    if mean < years.mean() - 1e-9:  # otherwise the catch does not fall with age
        z = scipy.optimize.brentq(lambda trial: years @ scipy.special.softmax(-trial * years) - mean, 0, 50)
    expected = n * scipy.special.softmax(-z * years)
    variance = 1 / (expected @ (years - years @ expected / n) ** 2)
    if overdispersion:
        variance *= max(np.sum((catch - expected) ** 2 / np.maximum(expected, 1e-12)) / (age.size - 2), 1)
    return Estimate(z, np.sqrt(variance), np.log(expected[0]) + z * age[0], np.inf)
