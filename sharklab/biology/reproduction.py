"""Who breeds, and how many pups they have. In a LifeHistory, any parameter may be a distribution."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..results import FrozenMap
from ..typedefs import Number, UncertainArray, UncertainNumber
from .relation import Relation


def _checked(name: str, value: object, lower: float = -np.inf, above: bool = False) -> UncertainNumber:
    if checks.is_distribution(value):
        return value
    return checks.result(checks.numbers(name, value, lower, above=above).copy())


def _from_line(intercept: object, slope: object) -> tuple[float, float]:
    """x50 and the spread, from the line for the log-odds of being mature."""
    if checks.is_distribution(intercept) or checks.is_distribution(slope):
        raise ValueError(
            "an ogive's intercept and slope must be numbers, because their errors are too closely correlated to be "
            "drawn apart. For their uncertainty, give x50 as a distribution"
        )
    a = checks.scalar("intercept", intercept)
    b = checks.scalar("slope", slope)
    if a * b >= 0:
        raise ValueError(f"intercept is {a:g} and slope is {b:g}, but they must have opposite signs for an x50 above 0")
    return -a / b, float(np.log(19) / abs(b))


class Ogive(Relation):
    """The share that is mature at x: 1 / (1 + 19^(−(x − x50) / spread)). See lesson 04.

    Args:
        x50: Where half are mature.
        x95: Where 95% are. Or give ``spread`` = x95 − x50. With neither, all mature at x50, as with a spread of 0.
        by: Whether x is "age" in years, or "length" in the growth curve's measure.
        p_max: Makes it a maternity ogive, the share that gives birth this season, which rises only to p_max.
        intercept: With ``slope``, in place of x50 and x95: the numbers a and b of a printed 1 / (1 + e^−(a + b x)).
            Some papers print both with the other sign, which gives the same ogive.

    >>> sl.Ogive(x50=6, x95=8).proportion([4, 6, 8])
    array([0.05, 0.5 , 0.95])
    >>> sl.Ogive(intercept=-21, slope=0.1, by="length").x50
    210.0
    """

    def __init__(
        self,
        x50: UncertainArray | None = None,
        x95: UncertainArray | None = None,
        *,
        spread: UncertainArray | None = None,
        by: str = "age",
        p_max: UncertainArray | None = None,
        intercept: float | None = None,
        slope: float | None = None,
    ) -> None:
        checks.one_of("by", by, ["age", "length"])
        if intercept is not None or slope is not None:
            if not (x50 is None and x95 is None and spread is None):
                raise ValueError("give an ogive either its intercept and slope, or its x50, but not both")
            x50, spread = _from_line(intercept, slope)
        if x95 is None and spread is None:
            spread = 0.0
        width = checks.exactly_one(x95=x95, spread=spread)
        given = {"x50": _checked("x50", x50, 0, True), width: _checked(width, spread if x95 is None else x95, 0)}
        if x95 is not None and not any(map(checks.is_distribution, given.values())):
            half = checks.as_array("x50", x50)
            most = checks.as_array("x95", x95)
            checks.require("x95", most, most >= half, "it must not be below x50")
        if p_max is not None:
            checks.numbers("p_max", checks.central(p_max), 0, 1, above=True)
            given["p_max"] = _checked("p_max", p_max)
        super().__init__(FrozenMap(given | {"by": by}))

    @property
    def by(self) -> str:
        """Either "age" or "length"."""
        return str(self.parameters["by"])

    @property
    def x50(self) -> UncertainNumber:
        """The age or length at which half are mature."""
        return self.parameters["x50"]

    @property
    def spread(self) -> UncertainNumber:
        """x95 − x50."""
        return self.parameters["spread"] if "spread" in self.parameters else self.parameters["x95"] - self.x50

    def proportion(self, x: ArrayLike) -> Number:
        """The share mature at the age or length ``x``."""
        at = checks.numbers("x", x)
        half = checks.as_array("x50", self.x50)
        spread = checks.as_array("spread", self.spread)
        steepness = np.log2(19) / np.where(spread > 0, spread, 1)  # in powers of 2, which are quicker than those of e
        with np.errstate(over="ignore"):  # far below x50, which rightly gives 0
            smooth = 1 / (1 + np.exp2(np.subtract(half, at, order="F") * steepness))
        share = smooth if spread.all() else np.where(spread > 0, smooth, at - half >= -checks.EDGE)
        if "p_max" in self.parameters:
            share = share * checks.as_array("p_max", self.parameters["p_max"])
        return checks.plain(share)


class LitterByLength(Relation):
    """Pups in a litter = intercept + slope × the mother's length, and never below 0.

    The length is in the growth curve's measure and unit.

    >>> round(sl.LitterByLength(intercept=-8.4109, slope=0.1396).pups(90), 2)
    4.15
    """

    def __init__(self, intercept: UncertainArray, slope: UncertainArray) -> None:
        given = {"intercept": _checked("intercept", intercept), "slope": _checked("slope", slope)}
        super().__init__(FrozenMap(given))

    def pups(self, length: ArrayLike) -> Number:
        """Pups of both sexes in one litter."""
        intercept, slope = (checks.as_array(name, value) for name, value in self.parameters.items())
        return checks.plain(np.maximum(intercept + slope * checks.numbers("length", length), 0))
