"""Relations between lengths, and between length and weight, that carry their units.

A size is always passed by a keyword that names its measure and its unit, such as ``fork_cm=120`` or
``weight_kg=18``, so a bare number in the wrong unit cannot slip in.
"""

from __future__ import annotations

from dataclasses import dataclass

from numpy.typing import ArrayLike

from .. import checks
from ..typedefs import Array, Number
from ..units import CENTIMETRES, GRAMS, MEASURE_WORDS, MEASURES, centimetres

LENGTHS = [f"{measure}_{unit}" for measure in MEASURES for unit in CENTIMETRES]


def _split(argument: str, length: str) -> tuple[str, float]:
    """ "fork_mm" as its measure and the centimetres in its unit."""
    checks.one_of(argument, length, LENGTHS)
    measure, unit = length.split("_")
    return measure, CENTIMETRES[unit]


def _only(given: dict[str, ArrayLike], example: str) -> tuple[str, Array]:
    if len(given) != 1:
        raise ValueError(f"give one size by a keyword that names its unit, such as {example}; got {list(given)}")
    ((name, value),) = given.items()
    return name, checks.positive(name, value)


@dataclass(frozen=True, kw_only=True)
class LengthLength:
    """y = slope × x + intercept, where x and y each name a measure and a unit. It converts both ways.

    Measures are total, fork, precaudal and disc (a ray's width); units are mm, cm, m, in and ft. See lesson 02.

    >>> sandbar = sl.LengthLength(y="fork_cm", slope=0.8175, x="total_cm", intercept=2.5675)
    >>> round(sandbar.convert(total_cm=200, to="fork_cm"), 1), round(sandbar.convert(fork_mm=1661, to="total_m"), 1)
    (166.1, 2.0)
    """

    y: str
    slope: float
    x: str
    intercept: float = 0.0

    def __post_init__(self) -> None:
        x, x_unit = _split("x", self.x)
        y, y_unit = _split("y", self.y)
        if x == y:
            raise ValueError(f"x and y are both {x} length, but they must be two measures")
        checks.scalar("intercept", self.intercept)
        ratio = checks.scalar("slope", self.slope, 0, above=True) * y_unit / x_unit
        is_plausible = 0.4 < ratio < 2.5 and (ratio > 1) != (MEASURES.index(y) > MEASURES.index(x))
        if "disc" in (x, y):  # a ray may be wider than it is long, or have a tail of several times its width
            is_plausible = 0.15 < ratio < 7
        if not is_plausible:
            checks.warn(
                f"a slope of {self.slope:g} makes {MEASURE_WORDS[y]} {ratio:.3g} times {MEASURE_WORDS[x]}: "
                "check the units, and that x and y are not swapped"
            )

    def convert(self, *, to: str, **length: ArrayLike) -> Number:
        """One length, such as ``total_cm=200``, as the measure and unit ``to``."""
        return _convert(*_only(length, "total_cm=200"), to, self)


def _convert(name: str, values: Array, to: str, relation: LengthLength | None) -> Number:
    source, source_unit = _split("length", name)
    target, target_unit = _split("to", to)
    cm = values * source_unit
    if source != target:
        if relation is None or {source, target} != {_split("x", relation.x)[0], _split("y", relation.y)[0]}:
            raise ValueError(
                f"{MEASURE_WORDS[source]} is given and {MEASURE_WORDS[target]} is needed, but no LengthLength "
                "relates the two: give one as conversion="
            )
        x, x_unit = _split("x", relation.x)
        _, y_unit = _split("y", relation.y)
        slope = relation.slope * y_unit / x_unit
        intercept = relation.intercept * y_unit
        cm = slope * cm + intercept if source == x else (cm - intercept) / slope
        checks.require(name, values, cm > 0, f"that is too short to have a {target} length: check its unit")
    return checks.plain(cm / target_unit)


@dataclass(frozen=True, kw_only=True)
class LengthWeight:
    """W = a L^b, in the units that it was published in. It converts both ways. See lesson 02.

    Args:
        a: The factor.
        b: The power, near 3.
        length: The measure and unit of L, such as "fork_cm" or "total_mm".
        weight: The unit of W: "g" or "kg".
        conversion: A ``LengthLength`` through which another measure can be used.

    >>> blacktip = sl.LengthWeight(a=1e-5, b=3.0549, length="fork_cm", weight="kg")
    >>> round(blacktip.to_weight(fork_cm=100, to="g")), round(blacktip.to_length(weight_kg=12.88, to="fork_cm"))
    (12877, 100)
    """

    a: float
    b: float
    length: str
    weight: str
    conversion: LengthLength | None = None

    def __post_init__(self) -> None:
        checks.scalar("a", self.a, 0, above=True)
        checks.scalar("b", self.b, 0, 10, above=True)
        checks.one_of("weight unit", self.weight, GRAMS)
        checks.instance("conversion", self.conversion, LengthLength)
        kg = self.a * (100 / _split("length", self.length)[1]) ** self.b * GRAMS[self.weight] / 1000
        if not 0.5 < kg < 100:
            checks.warn(
                f"this relation makes a 100 cm shark weigh {kg:.3g} kg: check length={self.length!r} "
                f"(mm or cm?) and weight={self.weight!r} (g or kg?)"
            )

    def to_weight(self, *, to: str, **length: ArrayLike) -> Number:
        """The weight, in "g" or "kg", at one length such as ``total_cm=200``."""
        checks.one_of("weight unit", to, GRAMS)
        name, values = _only(length, "total_cm=200")
        centimetres(name, values * _split("length", name)[1], smallest=5)
        own = _convert(name, values, self.length, self.conversion)
        return checks.plain(self.a * own**self.b * (GRAMS[self.weight] / GRAMS[to]))

    def to_length(self, *, to: str, **weight: ArrayLike) -> Number:
        """The length, as the measure and unit ``to``, at ``weight_g=`` or ``weight_kg=``."""
        name, values = _only(weight, "weight_kg=18")
        checks.one_of("weight", name, [f"weight_{unit}" for unit in GRAMS])
        own = values * GRAMS[name.removeprefix("weight_")] / GRAMS[self.weight]
        return _convert(self.length, (own / self.a) ** (1 / self.b), to, self.conversion)
