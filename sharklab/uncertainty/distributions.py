"""Distributions, stated as papers state them. Bounds truncate: no draw piles up on a bound."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .. import checks
from ..results import FrozenMap, Parameters, assign
from ..typedefs import Array, Number, Seed


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Distribution(Parameters):
    """Parameters may be arrays, which broadcast. They can be read back as attributes."""

    _shape: tuple[int, ...]

    def _store(self, **given: ArrayLike | None) -> None:
        kept = {name: checks.result(np.array(value)) for name, value in given.items() if value is not None}
        assign(self, **dict.fromkeys(given) | kept)
        assign(self, parameters=FrozenMap(kept), _shape=checks.common_shape(**kept))

    @property
    def central(self) -> Number:
        """The one value that stands for the distribution."""
        return self.ppf(0.5)

    def _scipy(self) -> scipy.stats.rv_continuous:
        raise NotImplementedError

    def ppf(self, share: ArrayLike) -> Number:
        """The value below which ``share`` of the draws lie."""
        return checks.plain(self._scipy().ppf(share))

    def pdf(self, x: ArrayLike) -> Number:
        """The probability density at ``x``."""
        return checks.plain(self._scipy().pdf(x))

    def cdf(self, x: ArrayLike) -> Number:
        """The share of the draws at or below ``x``."""
        return checks.plain(self._scipy().cdf(x))

    def sample(self, n: int, seed: Seed) -> Array:
        """``n`` draws, along the first axis."""
        shape = (checks.whole("n", n, 1), *self._shape)
        checks.within_limit(shape, "a sample of")
        return np.asarray(self.ppf(checks.generator(seed).random(shape)))


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Choice(Distribution):
    """One of several ``values``, in proportion to ``weights`` (equal by default).

    The values are numbers or, for natural mortality, estimators. The central number is the weighted median.

    >>> maturity = sl.Choice([11, 12, 13], weights=[1, 2, 1])
    >>> maturity.central, maturity.pdf(13)
    (12.0, 0.25)
    """

    values: tuple[Any, ...]
    probabilities: Array

    def __init__(self, values: Sequence[object], weights: ArrayLike | None = None) -> None:
        if isinstance(values, str) or not np.iterable(values) or not len(values):
            raise ValueError(f"values is {values!r}, but it must be a list of at least one")
        shares = np.ones(len(values)) if weights is None else checks.numbers("weights", weights, 0)
        if shares.shape != (len(values),) or not shares.any():
            raise ValueError(f"weights is {weights!r}, but it needs one for each of {len(values)} values, not all 0")
        numeric = all(isinstance(value, Real) for value in values)
        options = tuple(checks.numbers("values", values).tolist() if numeric else values)
        parameters = {"values": options} | ({} if weights is None else {"weights": tuple(shares.tolist())})
        assign(self, parameters=FrozenMap(parameters), values=options, _shape=())
        assign(self, probabilities=checks.read_only(shares / shares.sum()))

    def _numbers(self) -> Array:
        return checks.as_array("values of a Choice", self.values)

    def ppf(self, share: ArrayLike) -> Number:
        """The value below which ``share`` of the draws lie."""
        values, chances = np.array(self.values)[self.probabilities > 0], self.probabilities[self.probabilities > 0]
        order = np.argsort(values) if values.dtype == float else np.arange(len(values))
        chosen = values[order][np.searchsorted(np.cumsum(chances[order])[:-1] + 1e-15, share)]
        return checks.plain(chosen) if values.dtype == float else chosen

    def pdf(self, x: ArrayLike) -> Number:
        """The probability of exactly ``x``."""
        return checks.plain((np.asarray(x)[..., None] == self._numbers()) @ self.probabilities)

    def cdf(self, x: ArrayLike) -> Number:
        """The share of the draws at or below ``x``."""
        return checks.plain((np.asarray(x)[..., None] >= self._numbers()) @ self.probabilities)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Draws(Choice):
    """One parameter's draws from a posterior. All ``Draws`` of one length are read at the same place in a replicate,
    which keeps the whole of their joint distribution."""

    def __init__(self, values: ArrayLike) -> None:
        super().__init__(checks.numbers("values", values).tolist())

    def at(self, share: Array) -> Array:
        """The draws that lie ``share`` of the way through the list."""
        return self._numbers()[(share * len(self.values)).astype(int)]

    def __repr__(self) -> str:
        return f"Draws({len(self.values):,} values, with a median of {self.central:.5g})"


def _ordered(lower: ArrayLike, upper: ArrayLike, *, infinite: bool = False) -> tuple[Array, Array]:
    low, high = checks.numbers("lower", lower, infinite=infinite), checks.numbers("upper", upper, infinite=infinite)
    checks.require("upper", high, high > low, "it must be above lower")
    return low, high


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Uniform(Distribution):
    """Any value from ``lower`` to ``upper``, all equally likely. The central value is midway."""

    lower: Number
    upper: Number

    def __init__(self, lower: ArrayLike, upper: ArrayLike) -> None:
        low, high = _ordered(lower, upper)
        self._store(lower=low, upper=high)

    def _scipy(self) -> scipy.stats.rv_continuous:
        return scipy.stats.uniform(self.lower, self.upper - self.lower)

    def ppf(self, share: ArrayLike) -> Number:
        """The value below which ``share`` of the draws lie."""
        return checks.plain(self.lower + (self.upper - self.lower) * np.asarray(share))


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Triangular(Distribution):
    """From ``lower`` to ``upper``, and most likely at ``mode``, which is the central value."""

    lower: Number
    mode: Number
    upper: Number

    def __init__(self, lower: ArrayLike, mode: ArrayLike, upper: ArrayLike) -> None:
        (low, high), peak = _ordered(lower, upper), checks.numbers("mode", mode)
        checks.require("mode", peak, (low <= peak) & (peak <= high), "it must lie from lower to upper")
        self._store(lower=low, mode=peak, upper=high)

    @property
    def central(self) -> Number:
        """The mode."""
        return self.mode

    def _scipy(self) -> scipy.stats.rv_continuous:
        width = self.upper - self.lower
        return scipy.stats.triang((self.mode - self.lower) / width, self.lower, width)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class _TruncatedNormal(Distribution):
    """A normal distribution on some scale, truncated."""

    _centre: Array
    _spread: Array
    _bounds: tuple[Array, Array]
    _stated: Array

    def _place(self, stated: Array, centre: Array, spread: Array, low: Array, high: Array) -> None:
        assign(self, _stated=stated, _centre=centre, _spread=spread)
        assign(self, _bounds=((self._scale(low) - centre) / spread, (self._scale(high) - centre) / spread))
        rule = "it must lie from lower to upper: check the bounds and their units"
        checks.require(
            "the mean" if "mean" in self.parameters else "median", stated, (low <= stated) & (stated <= high), rule
        )

    def _scale(self, x: ArrayLike) -> Array:
        return np.asarray(x)

    def _unscale(self, x: ArrayLike) -> Array:
        return np.asarray(x)

    @property
    def central(self) -> Number:
        """The mean or the median, as stated: before truncation."""
        return checks.result(self._stated)

    def _scipy(self) -> scipy.stats.rv_continuous:
        return scipy.stats.truncnorm(*self._bounds, self._centre, self._spread)

    def cdf(self, x: ArrayLike) -> Number:
        """The share of the draws at or below ``x``."""
        return checks.plain(self._scipy().cdf(self._scale(x)))

    def ppf(self, share: ArrayLike) -> Number:
        """The value below which ``share`` of the draws lie."""
        # The same as truncnorm.ppf, which is too slow for a slider.
        below, up_to = map(scipy.special.ndtr, self._bounds)
        z = scipy.special.ndtri(below + (up_to - below) * np.asarray(share))
        return checks.plain(self._unscale(self._centre + self._spread * z))


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Normal(_TruncatedNormal):
    """A normal distribution with ``mean`` and ``sd`` (or ``cv`` = sd / mean), truncated to its bounds.

    The mean and SD are those before truncation, as papers give them.

    >>> first_year = sl.Normal(0.60, cv=0.15, lower=0.30, upper=0.80)
    >>> first_year.ppf([0.025, 0.975]).round(2)
    array([0.42, 0.76])
    """

    mean: Number
    sd: Number | None
    cv: Number | None
    lower: Number | None
    upper: Number | None

    def __init__(
        self,
        mean: ArrayLike,
        sd: ArrayLike | None = None,
        *,
        cv: ArrayLike | None = None,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
    ) -> None:
        checks.exactly_one(sd=sd, cv=cv)
        centre = checks.numbers("mean", mean)
        spread = checks.positive("sd", sd if cv is None else checks.positive("cv", cv) * np.abs(centre))
        bounds = _ordered(-np.inf if lower is None else lower, np.inf if upper is None else upper, infinite=True)
        self._store(mean=mean, sd=sd, cv=cv, lower=lower, upper=upper)
        self._place(centre.copy(), centre.copy(), spread.copy(), *bounds)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class LogNormal(_TruncatedNormal):
    """A lognormal distribution, truncated to its bounds.

    Give ``mean`` with ``sd`` or ``cv``, all on the ordinary scale and before truncation; or ``median``
    with ``log_sd``, the SD of the logarithm.

    >>> sl.LogNormal(0.18, cv=0.25, lower=0.10, upper=0.40).ppf([0.025, 0.975]).round(2)
    array([0.11, 0.28])
    """

    mean: Number | None
    sd: Number | None
    cv: Number | None
    median: Number | None
    log_sd: Number | None
    lower: Number | None
    upper: Number | None

    def __init__(
        self,
        mean: ArrayLike | None = None,
        sd: ArrayLike | None = None,
        *,
        cv: ArrayLike | None = None,
        median: ArrayLike | None = None,
        log_sd: ArrayLike | None = None,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
    ) -> None:
        place, width = checks.exactly_one(mean=mean, median=median), checks.exactly_one(sd=sd, cv=cv, log_sd=log_sd)
        if (place == "median") != (width == "log_sd"):
            raise ValueError(f"{place} is given with {width}, but a mean goes with sd or cv, and a median with log_sd")
        stated = checks.positive(place, mean if median is None else median).copy()
        spread = checks.positive(width, {"sd": sd, "cv": cv, "log_sd": log_sd}[width]).copy()
        centre = np.log(stated)
        if place == "mean":
            spread = np.sqrt(np.log1p((spread / stated if width == "sd" else spread) ** 2))
            centre = centre - spread**2 / 2
        bounds = _ordered(0 if lower is None else lower, np.inf if upper is None else upper, infinite=True)
        self._store(mean=mean, median=median, sd=sd, cv=cv, log_sd=log_sd, lower=lower, upper=upper)
        self._place(stated, centre, spread, *bounds)

    def _scale(self, x: ArrayLike) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(x, 0))

    def _unscale(self, x: ArrayLike) -> Array:
        return np.exp(x)

    def pdf(self, x: ArrayLike) -> Number:
        """The probability density at ``x``."""
        return checks.plain(self._scipy().pdf(self._scale(x)) / np.where(np.greater(x, 0), x, 1))
