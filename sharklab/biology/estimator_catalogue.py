"""The estimators of M by name. Each is listed here once, with its plain name and its source."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

from numpy.typing import ArrayLike

from .. import checks
from ..results import FrozenMap
from . import estimators as e

Estimator: TypeAlias = Callable[..., ArrayLike]
# An estimator of M, by its name or as a function.
Method: TypeAlias = str | Estimator


class Entry(NamedTuple):
    """An estimator, what a reader calls it, and the key of its source in ``study/estimator_sources.py``."""

    function: Estimator
    plain_name: str
    reference: str


# What ``estimate`` tries unless it is told. Add nothing here, because that would move the average of every user.
_USUAL = {
    "hoenig": Entry(e.hoenig, "Hoenig (from longevity)", "Hoenig"),
    "hoenig_cetacean": Entry(partial(e.hoenig, taxon="cetacean"), "Hoenig for whales (from longevity)", "Hoenig"),
    "hoenig_all": Entry(partial(e.hoenig, taxon="all"), "Hoenig for all animals (from longevity)", "Hoenig"),
    "survivor_rule": Entry(e.survivor_rule, "the 1% rule (from longevity)", "Campana"),
    "then_longevity": Entry(e.then_longevity, "Then (from longevity)", "Then"),
    "hamel_cope_longevity": Entry(e.hamel_cope_longevity, "Hamel & Cope (from longevity)", "Hamel"),
    "dureuil": Entry(e.dureuil, "Dureuil (from longevity)", "Dureuil"),
    "jensen_maturity": Entry(e.jensen_maturity, "Jensen (from maturity)", "Jensen"),
    "rikhter_efanov": Entry(e.rikhter_efanov, "Rikhter & Efanov (from maturity)", "Rikhter"),
    "jensen_growth": Entry(e.jensen_growth, "Jensen (1.5 × K)", "Jensen"),
    "jensen_growth_1.6": Entry(partial(e.jensen_growth, ratio=1.6), "Jensen (1.6 × K)", "Jensen"),
    "pauly": Entry(e.pauly, "Pauly (from growth and temperature)", "Pauly"),
    "then_growth": Entry(e.then_growth, "Then (from growth)", "Then"),
    "hamel_cope_growth": Entry(e.hamel_cope_growth, "Hamel & Cope (from growth)", "Hamel"),
    "frisk": Entry(e.frisk, "Frisk (from growth)", "Frisk"),
    "chen_watanabe": Entry(e.chen_watanabe, "Chen & Watanabe (from age)", "Chen"),
    "peterson_wroblewski": Entry(e.peterson_wroblewski, "Peterson & Wroblewski (from weight)", "Peterson"),
    "peterson_wroblewski_dry": Entry(
        partial(e.peterson_wroblewski, dry_fraction=0.3), "Peterson & Wroblewski (from dry weight)", "Peterson"
    ),
    "lorenzen_weight": Entry(e.lorenzen_weight, "Lorenzen 1996 (from weight)", "Lorenzen 1996"),
    "lorenzen_length": Entry(e.lorenzen_length, "Lorenzen 2000 (from length)", "Lorenzen 2000"),
    "lorenzen_2022": Entry(e.lorenzen_2022, "Lorenzen 2022 (from length)", "Lorenzen 2022"),
    "gislason": Entry(e.gislason, "Gislason (from length)", "Gislason"),
    "charnov": Entry(e.charnov, "Charnov (from length)", "Charnov"),
}
# These are used only when they are named. A new estimator goes here.
_ON_REQUEST = {
    "pardo": Entry(e.pardo, "Pardo (from maturity and longevity)", "Pardo"),
}
CATALOGUE = _USUAL | _ON_REQUEST
METHODS: FrozenMap[str, Estimator] = FrozenMap({name: entry.function for name, entry in CATALOGUE.items()})
USUAL_METHODS = tuple(_USUAL)


def method_name(method: Method) -> str:
    """The catalogue's name for a method, or the name of a function of the user's own."""
    if isinstance(method, str):
        checks.one_of("estimator", method, METHODS)
        return method
    if not callable(method):
        raise ValueError(f"the estimator {method!r} must be a name, such as 'hoenig', or a function")
    if isinstance(method, partial):
        for name, ours in METHODS.items():
            if isinstance(ours, partial) and (ours.func, ours.keywords) == (method.func, method.keywords):
                return name
        settings = ", ".join(f"{name}={value!r}" for name, value in method.keywords.items())
        return f"{method_name(method.func)}({settings})"
    return str(getattr(method, "__name__", method))


def function_of(method: Method) -> Estimator:
    return METHODS[method_name(method)] if isinstance(method, str) else method


def plain_name(method: Method) -> str:
    """Such as "Frisk (from growth)". A function of the user's own keeps its name."""
    if isinstance(method, str):
        return CATALOGUE[method].plain_name
    return method_name(method)
