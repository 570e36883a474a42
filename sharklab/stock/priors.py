"""Priors for natural mortality."""

from __future__ import annotations

from numpy.typing import ArrayLike

from .. import checks
from ..biology.estimators import hamel_cope_growth, hamel_cope_longevity
from ..uncertainty.distributions import LogNormal


def hamel_cope_prior(*, max_age: ArrayLike | None = None, k: ArrayLike | None = None) -> LogNormal:
    """Hamel & Cope's (2022) lognormal prior for M, from ``max_age`` (log-scale SD 0.31) or ``k`` (0.85).

    >>> sl.mortality.hamel_cope_prior(max_age=30).ppf([0.025, 0.5, 0.975]).round(2)
    array([0.1 , 0.18, 0.33])
    """
    checks.exactly_one(max_age=max_age, k=k)
    if max_age is not None:
        return LogNormal(median=hamel_cope_longevity(max_age), log_sd=0.31)
    return LogNormal(median=hamel_cope_growth(checks.as_array("k", k)), log_sd=0.85)
