"""Distributions, stated as papers state them. Bounds truncate: no draw piles up on a bound."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .. import checks
from ..results import FrozenMap, Parameters, assign
from ..typedefs import Array, Number, Seed


@dataclass(frozen=True, eq=False, repr=False)
class Distribution(Parameters):
    """Parameters may be arrays, which broadcast. They can be read back as attributes."""

    def __post_init__(self) -> None:
        checks.common_shape(**self.parameters)
        assign(self, **{name: checks.result(np.array(value)) for name, value in self.parameters.items()})

    @property
    def parameters(self) -> Mapping[str, Any]:  # type: ignore[override]
        """Those that were given, by name."""
        given = {each.name: getattr(self, each.name) for each in dataclasses.fields(self)}
        return FrozenMap({name: value for name, value in given.items() if value is not None})

    @property
    def _shape(self) -> tuple[int, ...]:
        return checks.common_shape(**self.parameters)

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


@dataclass(frozen=True, eq=False, repr=False)
class Choice(Distribution):
    """One of several ``values``, in proportion to ``weights`` (equal by default).

    The values are numbers or, for natural mortality, estimators. The central number is the weighted median.

    >>> maturity = sl.Choice([11, 12, 13], weights=[1, 2, 1])
    >>> maturity.central, maturity.pdf(13)
    (12.0, 0.25)
    """

    values: Sequence[Any]
    weights: ArrayLike | None = None

    def __post_init__(self) -> None:
        values = self.values
        weights = self.weights
        if isinstance(values, str) or not np.iterable(values) or not len(values):
            raise ValueError(f"values is {values!r}, but it must be a list of at least one")
        if weights is not None:
            shares = checks.numbers("weights", weights, 0)
            if shares.shape != (len(values),) or not shares.any():
                raise ValueError(
                    f"weights is {weights!r}, but it needs one for each of {len(values)} values, not all 0"
                )
            weights = tuple(shares.tolist())
        if all(isinstance(value, Real) for value in values):
            values = checks.numbers("values", values).tolist()
        assign(self, values=tuple(values), weights=weights)

    @property
    def _shape(self) -> tuple[int, ...]:
        return ()

    @cached_property
    def probabilities(self) -> Array:
        """The chance of each value."""
        shares = np.ones(len(self.values)) if self.weights is None else np.array(self.weights)
        return checks.read_only(shares / shares.sum())

    def _numbers(self) -> Array:
        return checks.as_array("values of a Choice", self.values)

    def ppf(self, share: ArrayLike) -> Number:
        """The value below which ``share`` of the draws lie."""
        values = np.array(self.values)[self.probabilities > 0]
        chances = self.probabilities[self.probabilities > 0]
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
    low = checks.numbers("lower", lower, infinite=infinite)
    high = checks.numbers("upper", upper, infinite=infinite)
    checks.require("upper", high, high > low, "it must be above lower")
    return low, high


@dataclass(frozen=True, eq=False, repr=False)
class Uniform(Distribution):
    """Any value from ``lower`` to ``upper``, all equally likely. The central value is midway."""

    lower: Number
    upper: Number

    def __post_init__(self) -> None:
        _ordered(self.lower, self.upper)
        super().__post_init__()

    def _scipy(self) -> scipy.stats.rv_continuous:
        return scipy.stats.uniform(self.lower, self.upper - self.lower)

    def ppf(self, share: ArrayLike) -> Number:
        """The value below which ``share`` of the draws lie."""
        return checks.plain(self.lower + (self.upper - self.lower) * np.asarray(share))


@dataclass(frozen=True, eq=False, repr=False)
class Triangular(Distribution):
    """From ``lower`` to ``upper``, and most likely at ``mode``, which is the central value."""

    lower: Number
    mode: Number
    upper: Number

    def __post_init__(self) -> None:
        low, high = _ordered(self.lower, self.upper)
        peak = checks.numbers("mode", self.mode)
        checks.require("mode", peak, (low <= peak) & (peak <= high), "it must lie from lower to upper")
        super().__post_init__()

    @property
    def central(self) -> Number:
        """The mode."""
        return self.mode

    def _scipy(self) -> scipy.stats.rv_continuous:
        width = self.upper - self.lower
        return scipy.stats.triang((self.mode - self.lower) / width, self.lower, width)


@dataclass(frozen=True, eq=False, repr=False)
class _TruncatedNormal(Distribution):
    """A normal distribution on some scale, truncated."""

    _LOWEST: ClassVar[float] = -np.inf

    def __post_init__(self) -> None:
        low, high = self._ends()
        super().__post_init__()
        name = "the mean" if "mean" in self.parameters else "median"
        rule = "it must lie from lower to upper: check the bounds and their units"
        checks.require(name, self.central, (low <= self.central) & (self.central <= high), rule)

    def _ends(self) -> tuple[Array, Array]:
        given = self.parameters
        return _ordered(given.get("lower", self._LOWEST), given.get("upper", np.inf), infinite=True)

    def _centre_and_spread(self) -> tuple[Number, Number]:
        """The mean and the SD on its own scale."""
        raise NotImplementedError

    @cached_property
    def _shape_on_its_scale(self) -> tuple[Array, Array, Number, Number]:
        """The two bounds, in SDs from the centre, and then the centre and the SD. That is how SciPy takes them."""
        centre, spread = self._centre_and_spread()
        low, high = ((self._scale(end) - centre) / spread for end in self._ends())
        return low, high, centre, spread

    def _scale(self, x: ArrayLike) -> Array:
        return np.asarray(x)

    def _unscale(self, x: ArrayLike) -> Array:
        return np.asarray(x)

    @property
    def central(self) -> Number:
        """The mean or the median, as stated: before truncation."""
        given = self.parameters
        return given["mean"] if "mean" in given else given["median"]

    def _scipy(self) -> scipy.stats.rv_continuous:
        return scipy.stats.truncnorm(*self._shape_on_its_scale)

    def cdf(self, x: ArrayLike) -> Number:
        """The share of the draws at or below ``x``."""
        return checks.plain(self._scipy().cdf(self._scale(x)))

    def ppf(self, share: ArrayLike) -> Number:
        """The value below which ``share`` of the draws lie."""
        # The same as truncnorm.ppf, which is too slow for a slider.
        low, high, centre, spread = self._shape_on_its_scale
        below = scipy.special.ndtr(low)
        up_to = scipy.special.ndtr(high)
        z = scipy.special.ndtri(below + (up_to - below) * np.asarray(share))
        return checks.plain(self._unscale(centre + spread * z))


@dataclass(frozen=True, eq=False, repr=False)
class Normal(_TruncatedNormal):
    """A normal distribution with ``mean`` and ``sd`` (or ``cv`` = sd / mean), truncated to its bounds.

    The mean and SD are those before truncation, as papers give them.

    >>> first_year = sl.Normal(0.60, cv=0.15, lower=0.30, upper=0.80)
    >>> first_year.ppf([0.025, 0.975]).round(2)
    array([0.42, 0.76])
    """

    mean: Number
    sd: Number | None = None
    _: KW_ONLY
    cv: Number | None = None
    lower: Number | None = None
    upper: Number | None = None

    def __post_init__(self) -> None:
        checks.exactly_one(sd=self.sd, cv=self.cv)
        self._centre_and_spread()  # which checks them
        super().__post_init__()

    def _centre_and_spread(self) -> tuple[Number, Number]:
        mean = checks.numbers("mean", self.mean)
        if self.cv is None:
            return mean, checks.positive("sd", self.sd)
        return mean, checks.positive("sd", checks.positive("cv", self.cv) * np.abs(mean))


@dataclass(frozen=True, eq=False, repr=False)
class LogNormal(_TruncatedNormal):
    """A lognormal distribution, truncated to its bounds.

    Give ``mean`` with ``sd`` or ``cv``, all on the ordinary scale and before truncation; or ``median``
    with ``log_sd``, the SD of the logarithm.

    >>> sl.LogNormal(0.18, cv=0.25, lower=0.10, upper=0.40).ppf([0.025, 0.975]).round(2)
    array([0.11, 0.28])
    """

    mean: Number | None = None
    sd: Number | None = None
    _: KW_ONLY
    cv: Number | None = None
    median: Number | None = None
    log_sd: Number | None = None
    lower: Number | None = None
    upper: Number | None = None
    _LOWEST = 0.0

    def __post_init__(self) -> None:
        place = checks.exactly_one(mean=self.mean, median=self.median)
        width = checks.exactly_one(sd=self.sd, cv=self.cv, log_sd=self.log_sd)
        if (place == "median") != (width == "log_sd"):
            raise ValueError(f"{place} is given with {width}, but a mean goes with sd or cv, and a median with log_sd")
        for name in (place, width):
            checks.positive(name, self.parameters[name])
        super().__post_init__()

    def _centre_and_spread(self) -> tuple[Number, Number]:
        given = self.parameters
        if "median" in given:
            return np.log(given["median"]), given["log_sd"]
        cv = given["cv"] if "cv" in given else given["sd"] / given["mean"]
        spread = np.sqrt(np.log1p(np.square(cv)))
        return np.log(given["mean"]) - spread**2 / 2, spread

    def _scale(self, x: ArrayLike) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(x, 0))

    def _unscale(self, x: ArrayLike) -> Array:
        return np.exp(x)

    def pdf(self, x: ArrayLike) -> Number:
        """The probability density at ``x``."""
        return checks.plain(self._scipy().pdf(self._scale(x)) / np.where(np.greater(x, 0), x, 1))
