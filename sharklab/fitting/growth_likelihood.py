"""The growth curve that fits a sample best, and the standard errors of its parameters."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..biology.growth import LENGTH_AT_BIRTH, GrowthCurve, VonBertalanffy, linf_k_l0
from ..messages import Message
from ..typedefs import Array
from .curve_solver import CurveSolver
from .growth_checks import PRIOR_FOR_LINF, warn_if_poorly_known
from .measurements import FitError, estimates_table


def _best_curve(solver: CurveSolver, age: Array, length: Array) -> tuple[GrowthCurve, Array]:
    slope, intercept = np.polyfit(age, length, 1)
    if slope <= 1e-9 * solver.longest / solver.oldest:
        raise FitError("length does not increase with age in these data: check that the two columns belong together")
    if solver.l0 is not None:
        slope = age @ (length - solver.l0) / (age @ age)
        intercept = solver.l0
    theta = solver.solve(solver.start(age, length), age[None], length[None])
    linf, k, l0 = (float(value[0]) for value in solver.parameters(theta).values())
    errors = [np.sum((length - fitted) ** 2) for fitted in (solver.lengths(theta, age), intercept + slope * age)]
    if np.isinf(linf) or (errors[1] <= errors[0] and not solver.proportional):
        problem = (
            "the data show no asymptote: growth has not slowed by the oldest age, so L∞ cannot be estimated. The "
            "sample needs older animals"
        )
        raise FitError(Message(problem, PRIOR_FOR_LINF))
    lowest = -linf if solver.kind is VonBertalanffy else 1e-6 * linf
    if not lowest < l0 < linf or k * np.ptp(age) > 60:
        problem = "the animals are all near their full length, so how fast they grew cannot be told"
        if solver.l0 is None:
            raise FitError(Message(f"{problem}. The sample needs young animals", LENGTH_AT_BIRTH))
        raise FitError(f"{problem}. Check the length at birth, and its unit")
    if solver.l0 is not None:
        l0 = solver.l0
    return solver.kind(linf=linf, k=k, l0=l0), theta[0]


def _covariance(
    solver: CurveSolver, curve: GrowthCurve, free: list[str], age: Array, length: Array
) -> tuple[Array, Array]:
    """Standard errors and correlations, from the curve's derivatives by central differences."""
    columns = []
    for name in free:
        value = getattr(curve, name)
        step = 1e-6 * (float(curve.length(np.inf)) if name == "l0" and isinstance(curve, VonBertalanffy) else value)
        up, down = (curve.replace(**{name: value + change}).length(age) for change in (step, -step))
        columns.append(np.asarray(up - down) / (2 * step))
    fitted = np.asarray(curve.length(age))
    jacobian = solver.weighted(np.array(columns), length, fitted)
    variance = np.sum(solver.errors(length, fitted) ** 2) / (age.size - len(free))
    sizes = np.linalg.norm(jacobian, axis=1)
    scaled = jacobian / sizes[:, None]
    inverse = np.linalg.pinv(scaled @ scaled.T, hermitian=True)
    spread = np.sqrt(np.diag(inverse))
    return np.sqrt(variance) * spread / sizes, inverse / np.outer(spread, spread)


def by_likelihood(
    solver: CurveSolver, age: Array, length: Array, level: float
) -> tuple[GrowthCurve, Array, pd.DataFrame, pd.DataFrame]:
    """The curve, the solver's own parameters, the table of estimates, and their correlations."""
    free = ["linf", "k", "l0"] if solver.l0 is None else ["linf", "k"]
    curve, theta = _best_curve(solver, age, length)
    errors, correlation = _covariance(solver, curve, free, age, length)
    estimates = {name: getattr(curve, name) for name in free}
    se = dict(zip(free, errors.tolist(), strict=True))
    if isinstance(curve, VonBertalanffy):  # t0 = ln(1 − l0 / linf) / k, by the delta method
        linf, k, born = linf_k_l0(curve)
        estimates["t0"] = curve.t0
        gap = k * (linf - born)
        parts = np.array([born / linf / gap, -estimates["t0"] / k, -1 / gap])[: len(free)] * errors
        se["t0"] = float(np.sqrt(max(float(parts @ correlation @ parts), 0)))
    warn_if_poorly_known(curve, se, age.min())
    return (
        curve,
        theta,
        estimates_table(estimates, se, level, age.size - len(free)),
        pd.DataFrame(correlation, free, free),
    )
