"""Least squares for growth curves, on many samples at once. SciPy's solvers take one at a time.

On a curve's own scale g it is g(L) = c + d (1 − e^(−k age)) / k. Unlike L∞, the start c and the initial
slope d stay finite as the curve straightens, so data with no asymptote converge to k ≤ 0 and can be named.
Ages and lengths are divided by their largest values, so no unit matters.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..biology.growth import SCALES, GrowthCurve, Scale
from ..typedefs import Array

BLOCK_CELLS = 25_000
# An L∞ more than this many times the longest animal is an extrapolation, not an estimate.
FARTHEST_LINF = 3


@dataclass(frozen=True)
class CurveSolver:
    """``theta`` has a row (c, d, k) for each sample. With ``l0``, c is held.

    With ``proportional`` errors, each error is divided by its fitted length, and multiplied by the geometric mean
    of those. The least squares of such errors are the maximum likelihood when the SD is in proportion to length.
    """

    kind: type[GrowthCurve]
    oldest: float
    longest: float
    l0: float | None = None
    proportional: bool = False

    @property
    def scale(self) -> Scale:
        return SCALES[self.kind.model]

    def _evaluate(self, theta: Array, t: Array) -> tuple[Array, Array, Array]:
        c, d, k = theta.T[..., None]
        k = np.where(np.abs(k) < 1e-6, 1e-6, k)
        h = np.expm1(-k * t) / -k
        return self.scale.to_length(c + d * h), h, k

    def lengths(self, theta: Array, age: Array) -> Array:
        with np.errstate(all="ignore"):
            return self._evaluate(theta, age / self.oldest)[0] * self.longest

    def _gradient(self, theta: Array, t: Array) -> tuple[Array, Array]:
        """Scaled lengths at scaled ages, and their derivatives as samples × 3 × animals."""
        length, h, k = self._evaluate(theta, t)
        jacobian = np.stack([np.full_like(h, self.l0 is None), h, theta[:, 1:2] * (t * (1 - k * h) - h) / k], axis=1)
        slope = np.asarray(self.scale.slope(length))
        return length, jacobian * slope[:, None] if slope.ndim else jacobian

    def errors(self, length: Array, fitted: Array) -> Array:
        """With animals as the last axis."""
        if not self.proportional:
            return length - fitted
        return (length / fitted - 1) * np.exp(np.log(fitted).mean(axis=-1, keepdims=True))

    def weighted(self, jacobian: Array, length: Array, fitted: Array) -> Array:
        """From the derivatives of the fitted lengths, those of minus ``errors``."""
        if not self.proportional:
            return jacobian
        relative = jacobian / fitted[..., None, :]
        ratio = (length / fitted)[..., None, :]
        size = np.exp(np.log(fitted).mean(axis=-1))[..., None, None]
        return size * (ratio * relative - (ratio - 1) * relative.mean(axis=-1, keepdims=True))

    def start(self, age: Array, length: Array) -> Array:
        """For one sample, the best of many values of k, each with c and d from a weighted straight line."""
        t = age / self.oldest
        y = length / self.longest
        weights = np.abs(self.scale.slope(y)) * np.ones_like(y)
        scaled = self.scale.of_length(y)
        trials = []
        for k in np.geomspace(0.05, 40, 12):
            h = np.expm1(-k * t) / -k
            if self.l0 is None:
                c, d = np.linalg.lstsq(np.column_stack([weights, weights * h]), weights * scaled)[0]
            else:
                c = self.scale.of_length(self.l0 / self.longest)
                d = (weights**2 * h) @ (scaled - c) / ((weights * h) @ (weights * h))
            trials.append([c, d, k])
        with np.errstate(all="ignore"):
            errors = (self.errors(length, self.lengths(np.array(trials), age)) ** 2).sum(axis=1)
        return np.array(trials[np.nan_to_num(errors, nan=np.inf).argmin()])

    def solve(self, start: Array, age: Array, length: Array) -> Array:
        """Levenberg–Marquardt for each row of ``age`` and ``length``."""
        theta = np.tile(start, (len(age), 1))
        rows = np.arange(len(age))
        t = age / self.oldest
        y = length / self.longest
        damping = np.full(len(age), 1e-6)
        with np.errstate(all="ignore"):
            for _ in range(200):
                fitted, jacobian = self._gradient(theta[rows], t)
                error = self.errors(y, fitted)
                jacobian = self.weighted(jacobian, y, fitted)
                normal = jacobian @ jacobian.swapaxes(1, 2)
                normal += np.eye(3) * (damping[:, None, None] * normal + 1e-30)
                step = np.linalg.solve(np.nan_to_num(normal), jacobian @ error[..., None])[..., 0]
                after = self.errors(y, self._evaluate(theta[rows] + step, t)[0])
                better = np.einsum("ij,ij->i", after, after) <= np.einsum("ij,ij->i", error, error)
                theta[rows[better]] += step[better]
                damping = np.where(better, np.maximum(damping / 10, 1e-12), damping * 20)
                moving = (np.abs(step) > 1e-8 * (1 + np.abs(theta[rows]))).any(axis=1)
                if not moving.any():
                    break
                rows = rows[moving]
                t = t[moving]
                y = y[moving]
                damping = damping[moving]
        return theta

    def parameters(self, theta: Array) -> dict[str, Array]:
        """linf, k and l0. Where there is no asymptote within reach, linf is infinite."""
        c, d, k = theta.T
        with np.errstate(all="ignore"):
            linf = self.scale.to_length(c + d / k)
            l0 = self.scale.to_length(c)
        linf = np.where((k > 0) & (linf > 0) & (linf < FARTHEST_LINF), linf, np.inf)
        return {"linf": linf * self.longest, "k": k / self.oldest, "l0": l0 * self.longest}
