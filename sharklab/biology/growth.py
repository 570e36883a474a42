"""Growth curves: length from age, and age from length."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..messages import Remedy
from ..results import FrozenMap
from ..typedefs import Array, Number, UncertainArray, UncertainNumber
from .relation import Relation

LENGTH_AT_BIRTH = Remedy("l0", when="To hold the curve to a known length at birth", note="It takes the place of t0")


class Scale(NamedTuple):
    """A scale g on which a growth curve is a straight approach to its asymptote."""

    of_length: Callable[[ArrayLike], Array]
    to_length: Callable[[ArrayLike], Array]
    slope: Callable[[Array], Number]  # dL / dg, at a length


def _inverse(values: ArrayLike) -> Array:
    return 1 / np.asarray(values, dtype=float)


SCALES = {
    "von_bertalanffy": Scale(np.asarray, np.asarray, lambda length: 1.0),
    "gompertz": Scale(np.log, np.exp, lambda length: length),
    "logistic": Scale(_inverse, _inverse, lambda length: -(length**2)),
}


def mean_length(model: str, age: Number, linf: Number, k: Number, l0: Number) -> Array:
    """A growth curve with no checks, which a search over its parameters needs."""
    scale = SCALES[model]
    top = scale.of_length(linf)
    return scale.to_length(top - (top - scale.of_length(l0)) * np.exp(-k * age))


def _checked(given: Mapping[str, object], may_be_negative: str = "") -> FrozenMap[str, object]:
    """A curve's parameters, each as a distribution or as numbers that cannot be changed."""
    known: dict[str, Number] = {}
    for name, value in given.items():
        if checks.is_distribution(value):
            continue
        if name == may_be_negative:
            known[name] = checks.result(checks.numbers(name, value).copy())
        else:
            known[name] = checks.result(checks.positive(name, value).copy())
    checks.common_shape(**known)
    if "l0" in known and "linf" in known:
        checks.require("l0", known["l0"], np.less(known["l0"], known["linf"]), "it must be below linf")
    return FrozenMap({**given, **known})


class GrowthCurve(Relation):
    """Length at age. Parameters broadcast against ages; in a LifeHistory they may be distributions.

    Each curve is a straight approach to its asymptote on its own scale g:
    g(L) = g(L∞) − (g(L∞) − g(L0)) e^(−k age).
    """

    model: ClassVar[str]

    def __init__(self, linf: UncertainArray, k: UncertainArray, l0: UncertainArray) -> None:
        super().__init__(_checked(dict(linf=linf, k=k, l0=l0)))

    @property
    def linf(self) -> UncertainNumber:
        """L∞, the length that the average animal approaches."""
        return self.parameters["linf"]

    @property
    def k(self) -> UncertainNumber:
        """How fast L∞ is approached, per year. Values of different models are not comparable."""
        return self.parameters["k"]

    @property
    def l0(self) -> UncertainNumber:
        """Length at age 0."""
        return self.parameters["l0"]

    def length(self, age: ArrayLike) -> Number:
        """Mean length at ``age`` years, in the unit of ``linf``."""
        linf, k, l0 = linf_k_l0(self)
        ages = checks.numbers("age", age, infinite=True)
        checks.common_shape(age=ages, **self.parameters)
        return checks.plain(mean_length(self.model, ages, linf, k, l0))

    def age(self, length: ArrayLike) -> Number:
        """The age at which the curve reaches ``length``; negative below the length at birth.

        A length at or above L∞ has no age and is an error. ``ages_from_lengths`` has a rule for
        the animals of a catch that are so long.
        """
        linf, k, l0 = linf_k_l0(self)
        lengths = checks.positive("length", length)
        checks.common_shape(length=lengths, **self.parameters)
        beyond = lengths >= linf
        rule = (
            f"it must be below linf, which the curve never reaches ({np.sum(beyond)} of {np.size(beyond)} "
            "are not). For a catch, use ages_from_lengths"
        )
        checks.require("length", lengths, np.logical_not(beyond), rule)
        g = SCALES[self.model].of_length
        return checks.plain(np.log((g(linf) - g(l0)) / (g(linf) - g(lengths))) / k)

    def longevity(self, fraction: float = 0.95) -> Number:
        """The age at which ``fraction`` of L∞ is reached, a common stand-in for the maximum age."""
        linf, _, _ = linf_k_l0(self)
        return self.age(checks.share("fraction", fraction, 0.95) * linf)

    def _without(self, changes: Mapping[str, object]) -> dict[str, object]:
        if changes.keys() & {"l0", "t0"}:  # either takes the place of the other
            return {"linf": self.linf, "k": self.k}
        return dict(self.parameters)


def _need_numbers(curve: GrowthCurve) -> None:
    for name, value in curve.parameters.items():
        if checks.is_distribution(value):
            raise ValueError(
                f"{name} is a distribution, so this curve has no one length at an age. "
                "Put it in a LifeHistory, and use its central().growth or sample()"
            )


def linf_k_l0(curve: GrowthCurve) -> tuple[Array, Array, Array]:
    """The parameters of a curve that has no distribution among them."""
    _need_numbers(curve)
    return checks.as_array("linf", curve.linf), checks.as_array("k", curve.k), checks.as_array("l0", curve.l0)


class VonBertalanffy(GrowthCurve):
    """L(x) = L∞ (1 − e^(−k (x − t0))) = L∞ − (L∞ − L0) e^(−k x). Give ``t0`` or ``l0``. See lesson 01.

    >>> growth = sl.VonBertalanffy(linf=108, k=0.359, t0=-0.985)
    >>> round(growth.length(4), 1), round(growth.age(90), 1), round(growth.l0, 1)
    (90.0, 4.0, 32.2)
    """

    model = "von_bertalanffy"

    def __init__(
        self,
        linf: UncertainArray,
        k: UncertainArray,
        t0: UncertainArray | None = None,
        *,
        l0: UncertainArray | None = None,
    ) -> None:
        start = checks.exactly_one(t0=t0, l0=l0)
        given = {"linf": linf, "k": k, start: l0 if t0 is None else t0}
        Relation.__init__(self, _checked(given, may_be_negative=start))

    @property
    def l0(self) -> UncertainNumber:
        """Length at age 0."""
        if "l0" in self.parameters:
            return self.parameters["l0"]
        _need_numbers(self)
        linf, k, t0 = (self.parameters[name] for name in ("linf", "k", "t0"))
        return checks.plain(-linf * np.expm1(k * t0))

    @property
    def t0(self) -> UncertainNumber:
        """The age, in years, at which the curve has length 0."""
        if "t0" in self.parameters:
            return self.parameters["t0"]
        linf, k, l0 = linf_k_l0(self)
        return checks.plain(np.log1p(-l0 / linf) / k)


class Gompertz(GrowthCurve):
    """L(x) = L∞ (L0 / L∞)^(e^(−k x)): growth is fastest at L∞ / e. See lesson 04.

    >>> round(sl.Gompertz(linf=263, k=0.157, l0=76).length(10), 1)
    203.1
    """

    model = "gompertz"


class Logistic(GrowthCurve):
    """L(x) = L∞ / (1 + (L∞ / L0 − 1) e^(−k x)): growth is fastest at L∞ / 2. See lesson 04.

    >>> round(sl.Logistic(linf=253, k=0.217, l0=91).length(10), 1)
    210.3
    """

    model = "logistic"


CURVES: dict[str, type[GrowthCurve]] = {curve.model: curve for curve in (VonBertalanffy, Gompertz, Logistic)}
