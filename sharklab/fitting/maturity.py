"""Maturity ogives, by logistic regression."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from .. import checks
from ..biology.reproduction import Ogive
from ..checks import Array
from ..results import FrozenMap, Table
from ..uncertainty.distributions import LogNormal
from ..uncertainty.summary import tails
from .data import FitError, complete_rows, left_out_note, not_negative

_WORDS = dict.fromkeys(["1", "mature", "m", "yes", "y", "true"], 1) | dict.fromkeys(
    ["0", "immature", "i", "no", "n", "false"], 0
)


class MaturityFit(Table):
    """What ``fit_maturity`` returns. Give it to a ``LifeHistory`` as ``age_at_maturity``, with its uncertainty.

    Attributes:
        x50: Where half are mature.
        x95: Where 95% are.
        ogive: The fitted ``Ogive``.
        intercept: Of the line for the log-odds of being mature, with ``slope``.
        se: The standard error of each of those four.
        aic: As in R.
        x: The values used, with ``mature``. There are ``n``, and ``left_out`` more had a missing value.
    """

    x50: float
    x95: float
    ogive: Ogive
    intercept: float
    slope: float
    se: Mapping[str, float]
    aic: float
    x: Array
    mature: Array
    n: int
    left_out: int
    _spread_correlation: float

    def _as_input(self) -> tuple[Ogive, dict[tuple[str, str], float]]:
        x50 = LogNormal(median=self.x50, log_sd=self.se["x50"] / self.x50)
        spread = LogNormal(median=self.x95 - self.x50, log_sd=self.se["slope"] / self.slope)
        return Ogive(x50, spread=spread, by=self.ogive.by), {("x50", "spread"): self._spread_correlation}


def _as_zeros_and_ones(mature: Any) -> Array:
    def read(value: Any) -> Any:
        return _WORDS.get(value.strip().lower(), value.strip() or np.nan) if isinstance(value, str) else value

    if np.ndim(mature) != 1:
        raise ValueError(f"mature has shape {np.shape(mature)}, but it must be one column")
    values = checks.as_array("mature", pd.Series(np.asarray(mature, dtype=object)).map(read))
    rule = "it must be 0 (immature) or 1 (mature). Turn maturity stages into those first"
    checks.require("mature", values, np.isin(values, [0, 1]) | np.isnan(values), rule)
    return values


def _logistic_regression(design: Array, y: Array) -> tuple[Array, Array, float]:
    """The coefficients, their covariance and the negative log-likelihood."""

    def cost(beta: Array) -> tuple[float, Array]:
        odds = design @ beta
        return float(np.sum(np.logaddexp(0, odds) - y * odds)), design.T @ (scipy.special.expit(odds) - y)

    def information(beta: Array) -> Array:
        p = scipy.special.expit(design @ beta)
        return (design.T * p * (1 - p)) @ design

    fit = scipy.optimize.minimize(cost, np.zeros(2), jac=True, hess=information, method="trust-exact", tol=1e-9)
    return fit.x, scipy.linalg.inv(information(fit.x)), float(fit.fun)


def fit_maturity(x: ArrayLike, mature: ArrayLike, *, by: str = "age", level: float = 0.95) -> MaturityFit:
    """The share that is mature against age or length. Standard errors are by the delta method.

    Args:
        x: Each animal's age or length.
        mature: 1 or 0; True or False; or the words mature or immature, yes or no.
        by: What x is: "age" or "length".
        level: For the limits.

    >>> round(sl.fit_maturity([1, 2, 3, 4, 5, 6] * 5, [0, 0, 1, 0, 1, 1] * 5).x50, 1)
    3.5
    """
    checks.one_of("by", by, ["age", "length"])
    not_negative("x", x)
    (at, y), left_out = complete_rows(x=x, mature=_as_zeros_and_ones(mature))
    young, grown = at[y == 0], at[y == 1]
    if not young.size or not grown.size:
        raise FitError(
            f"all {y.size} animals are {'mature' if grown.size else 'immature'}, but an ogive needs both kinds"
        )
    if grown.mean() <= young.mean():
        raise FitError(f"maturity does not increase with {by} in these data: check that 1 means mature")
    if young.max() <= grown.min():
        raise FitError(
            f"no finite ogive exists, because the two kinds do not overlap: the immature animals go up to "
            f"{young.max():g} and the mature ones start at {grown.min():g}. Maturity lies in that gap: use a "
            "knife-edge there, or add animals near it"
        )
    centre, size = at.mean(), at.std()
    (a, b), covariance, cost = _logistic_regression(np.column_stack([np.ones(y.size), (at - centre) / size]), y)
    odds = {"x50": 0.0, "x95": np.log(19)}
    estimates = {name: centre + size * (value - a) / b for name, value in odds.items()}
    estimates |= {"intercept": a - b * centre / size, "slope": b / size}
    if estimates["x50"] <= 0:
        raise FitError(f"over half are mature at every {by}, so x50 cannot be placed: add young animals")
    gradients = np.array(
        [*([-size / b, -size * (v - a) / b**2] for v in odds.values()), [1, -centre / size], [0, 1 / size]]
    )
    joint = gradients @ covariance @ gradients.T
    frame = pd.DataFrame({"estimate": estimates}).assign(se=np.sqrt(np.diag(joint)))
    if frame.loc["x50", "se"] > 0.25 * estimates["x50"]:
        checks.warn(
            f"x50 is poorly known ({estimates['x50']:.3g} ± {frame.loc['x50', 'se']:.3g}): add animals near maturity"
        )
    for name, z in zip(["lower", "upper"], scipy.special.ndtri(tails(level)), strict=True):
        frame[name] = frame["estimate"] + z * frame["se"]
    return MaturityFit(
        f"Maturity by {by}, for {y.size:,} animals",
        frame.loc[list(odds)],
        left_out_note(left_out),
        **frame["estimate"].to_dict(),
        ogive=Ogive(estimates["x50"], estimates["x95"], by=by),
        se=FrozenMap(frame["se"].to_dict()),
        aic=2 * cost + 4,
        x=checks.read_only(at),
        mature=checks.read_only(y),
        n=y.size,
        left_out=left_out,
        _spread_correlation=float(-joint[0, 3] / np.sqrt(joint[0, 0] * joint[3, 3])),
    )
