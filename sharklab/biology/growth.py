"""Growth curves: length from age, and age from length."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Array, Number
from ..results import FrozenMap
from .relation import Relation


class GrowthCurve(Relation):
    """Length at age. Parameters broadcast against ages; in a LifeHistory they may be distributions.

    Each curve is a straight approach to its asymptote on its own scale g:
    g(L) = g(L∞) − (g(L∞) − g(L0)) e^(−k age).
    """

    model: ClassVar[str]

    def __init__(self, linf: Any, k: Any, l0: Any) -> None:
        self._store(linf=linf, k=k, l0=l0)

    @staticmethod
    def _scale(length: Any) -> Array:
        raise NotImplementedError

    @staticmethod
    def _unscale(length: Any) -> Array:
        raise NotImplementedError

    @classmethod
    def _length(cls, age: Any, linf: Any, k: Any, l0: Any) -> Array:
        """The curve with no checks, which a search over its parameters needs."""
        top = cls._scale(linf)
        return cls._unscale(top - (top - cls._scale(l0)) * np.exp(-k * age))

    def _store(self, **given: Any) -> None:
        known = {name: value for name, value in given.items() if not checks.is_distribution(value)}
        for name, value in known.items():
            signed = name == "t0" or (name == "l0" and isinstance(self, VonBertalanffy))
            checked = checks.numbers(name, value) if signed else checks.positive(name, value)
            known[name] = checks.result(checked.copy())
        checks.common_shape(**known)
        if "l0" in known and "linf" in known:
            checks.require("l0", known["l0"], known["l0"] < known["linf"], "it must be below linf")
        self._set(parameters=FrozenMap(given | known))

    @property
    def linf(self) -> Any:
        """L∞, the length that the average animal approaches."""
        return self.parameters["linf"]

    @property
    def k(self) -> Any:
        """How fast L∞ is approached, per year. Values of different models are not comparable."""
        return self.parameters["k"]

    @property
    def l0(self) -> Any:
        """Length at age 0."""
        return self.parameters["l0"]

    def _need_numbers(self) -> None:
        for name, value in self.parameters.items():
            if checks.is_distribution(value):
                raise ValueError(
                    f"{name} is a distribution, so this curve has no one length at an age. "
                    "Put it in a LifeHistory, and use its central().growth or sample()"
                )

    def length(self, age: ArrayLike) -> Number:
        """Mean length at ``age`` years, in the unit of ``linf``."""
        self._need_numbers()
        ages = checks.numbers("age", age, infinite=True)
        checks.common_shape(age=ages, **self.parameters)
        return checks.plain(self._length(ages, self.linf, self.k, self.l0))

    def age(self, length: ArrayLike) -> Number:
        """The age at which the curve reaches ``length``; negative below the length at birth.

        A length at or above L∞ has no age and is an error. ``ages_from_lengths`` has a rule for
        the animals of a catch that are so long.
        """
        self._need_numbers()
        lengths = checks.positive("length", length)
        checks.common_shape(length=lengths, **self.parameters)
        beyond = lengths >= self.linf
        rule = (
            f"it must be below linf, which the curve never reaches ({np.sum(beyond)} of {np.size(beyond)} "
            "are not). For a catch, use ages_from_lengths"
        )
        checks.require("length", lengths, np.logical_not(beyond), rule)
        top = self._scale(self.linf)
        return checks.plain(np.log((top - self._scale(self.l0)) / (top - self._scale(lengths))) / self.k)

    def longevity(self, fraction: float = 0.95) -> Number:
        """The age at which ``fraction`` of L∞ is reached, a common stand-in for the maximum age."""
        self._need_numbers()
        if not 0 < checks.scalar("fraction", fraction) < 1:
            raise ValueError(f"fraction is {fraction}, but it must be above 0 and below 1")
        return self.age(fraction * self.linf)

    def _without(self, changes: Mapping[str, object]) -> dict[str, object]:
        if changes.keys() & {"l0", "t0"}:  # either takes the place of the other
            return {"linf": self.linf, "k": self.k}
        return dict(self.parameters)


class VonBertalanffy(GrowthCurve):
    """L(x) = L∞ (1 − e^(−k (x − t0))) = L∞ − (L∞ − L0) e^(−k x). Give ``t0`` or ``l0``. See lesson 01.

    >>> growth = sl.VonBertalanffy(linf=108, k=0.359, t0=-0.985)
    >>> round(growth.length(4), 1), round(growth.age(90), 1), round(growth.l0, 1)
    (90.0, 4.0, 32.2)
    """

    model = "von_bertalanffy"

    def __init__(self, linf: Any, k: Any, t0: Any = None, *, l0: Any = None) -> None:
        start = checks.exactly_one(t0=t0, l0=l0)
        self._store(linf=linf, k=k, **{start: l0 if t0 is None else t0})

    @staticmethod
    def _scale(length: Any) -> Array:
        return np.asarray(length)

    _unscale = _scale

    @property
    def l0(self) -> Any:
        """Length at age 0."""
        if "l0" in self.parameters:
            return self.parameters["l0"]
        self._need_numbers()
        return checks.plain(-self.linf * np.expm1(self.k * self.t0))

    @property
    def t0(self) -> Any:
        """The age, in years, at which the curve has length 0."""
        if "t0" in self.parameters:
            return self.parameters["t0"]
        self._need_numbers()
        return checks.plain(np.log1p(-self.l0 / self.linf) / self.k)


class Gompertz(GrowthCurve):
    """L(x) = L∞ (L0 / L∞)^(e^(−k x)): growth is fastest at L∞ / e. See lesson 04.

    >>> round(sl.Gompertz(linf=263, k=0.157, l0=76).length(10), 1)
    203.1
    """

    model = "gompertz"

    @staticmethod
    def _scale(length: Any) -> Array:
        return np.log(length)

    @staticmethod
    def _unscale(length: Any) -> Array:
        return np.exp(length)


class Logistic(GrowthCurve):
    """L(x) = L∞ / (1 + (L∞ / L0 − 1) e^(−k x)): growth is fastest at L∞ / 2. See lesson 04.

    >>> round(sl.Logistic(linf=253, k=0.217, l0=91).length(10), 1)
    210.3
    """

    model = "logistic"

    @staticmethod
    def _scale(length: Any) -> Array:
        return 1 / np.asarray(length)

    _unscale = _scale


CURVES: dict[str, type[GrowthCurve]] = {curve.model: curve for curve in (VonBertalanffy, Gompertz, Logistic)}
