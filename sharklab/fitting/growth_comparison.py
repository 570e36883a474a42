"""Choosing among growth models, and testing whether groups grow alike."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from .. import checks
from ..biology.growth import CURVES, VonBertalanffy, mean_length
from ..results import FrozenMap, Table
from ..typedefs import Array
from .growth import GrowthFit, fit_growth
from .measurements import FitError, complete_rows, left_out_note

MAX_GROUPS = 20


def akaike_weights(aic: Mapping[str, float] | ArrayLike) -> Table:
    """Δ, each model's AIC less the lowest, and its weight, e^(−Δ/2) as a share of the total.

    >>> sl.akaike_weights({"a": 100, "b": 102})["weight"].round(2).tolist()
    [0.73, 0.27]
    """
    scores = pd.Series(aic)
    values = checks.numbers("aic", scores)
    if not values.size:
        raise ValueError("aic is empty, but it needs a value for each model")
    frame = pd.DataFrame({"delta": values - values.min(), "weight": scipy.special.softmax(-values / 2)}, scores.index)
    return Table("Akaike weights", frame)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GrowthComparison(Table):
    """What ``compare_growth`` returns. ``fits`` holds each fit by name, and ``best`` is the first row's."""

    fits: Mapping[str, GrowthFit]
    best: GrowthFit


def compare_growth(
    age: ArrayLike, length: ArrayLike, *, l0: float | None = None, criterion: str = "aic"
) -> GrowthComparison:
    """Fit the three growth models and rank them by ``criterion``, "aic" or "aicc". See lesson 04.

    With ``l0``, a von Bertalanffy curve held at that length at birth is a fourth. A model that cannot be
    fitted is left out, with its reason.
    """
    checks.one_of("criterion", criterion, ["aic", "aicc"])
    models: dict[str, tuple[str, float | None]] = {name: (name, None) for name in CURVES}
    if l0 is not None:
        models["von_bertalanffy, l0 held"] = "von_bertalanffy", l0
    fits = {}
    failures = {}
    for name, (model, held) in models.items():
        try:
            fits[name] = fit_growth(age, length, model, l0=held)
        except FitError as error:
            failures[name] = error
    if not fits:
        raise next(iter(failures.values()))
    columns = ["n_parameters", "log_likelihood", "aic", "aicc"]
    rows = [{**fit.curve.parameters, **{name: getattr(fit, name) for name in columns}} for fit in fits.values()]
    frame = pd.DataFrame(rows, list(fits))
    if not np.isfinite(frame[criterion]).all():
        raise FitError(f"{criterion} cannot rank the models: there are too few animals, or no scatter about a curve")
    frame = frame.join(akaike_weights(frame[criterion]).to_frame()).sort_values("delta")
    frame[columns[1:]] = frame[columns[1:]].round(2)
    best = fits[frame.index[0]]
    notes = [*left_out_note(best.left_out), *(f"{name} is left out: {error}." for name, error in failures.items())]
    notes.append("delta is how far a model's score is above the best one's. weight is its share of the support.")
    title = f"Growth models for {best.n:,} animals, best first, by {criterion.replace('aic', 'AIC')}"
    return GrowthComparison(title, frame, notes, fits=FrozenMap(fits), best=best)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class KimuraTest(Table):
    """What ``kimura_test`` returns: a row for each hypothesis. ``fits`` holds each group's own curve."""

    fits: Mapping[str, GrowthFit]


def _rss_sharing(shared: int, names: list[str], fits: Mapping[str, GrowthFit]) -> float:
    """The least residual sum of squares when one parameter is the same for all groups."""
    own = np.array([[getattr(fit.curve, name) for name in names] for fit in fits.values()])
    slots = np.arange(own.size).reshape(own.shape)
    slots[:, shared] = shared
    kept, slots = np.unique(slots, return_inverse=True)

    def errors(values: Array) -> Array:
        parts = []
        for fit, (linf, k, start) in zip(fits.values(), values[slots.reshape(own.shape)], strict=True):
            l0 = -linf * np.expm1(k * start) if names[2] == "t0" else start
            parts.append(fit.length - mean_length(fit.curve.model, fit.age, linf, k, l0))
        return np.concatenate(parts)

    own[:, shared] = own[:, shared].mean()
    lowest = np.where((kept % 3 == 2) & (names[2] == "t0"), -np.inf, 0)
    fit = scipy.optimize.least_squares(errors, own.ravel()[kept], bounds=(lowest, np.inf), x_scale="jac", ftol=1e-12)
    return float(2 * fit.cost)


def kimura_test(age: ArrayLike, length: ArrayLike, group: ArrayLike, model: str = "von_bertalanffy") -> KimuraTest:
    """Kimura's (1980) likelihood-ratio tests of whether groups, such as the sexes, share a growth curve.

    Each hypothesis is set against a curve for each group: χ² = n ln(RSS shared / RSS separate). A small p
    says that the groups differ. The third parameter is t0 for von Bertalanffy's curve, and otherwise l0.
    """
    (x, y, labels), left_out = complete_rows(age=age, length=length, labels={"group": group})
    groups = sorted(set(labels))
    if not 2 <= len(groups) <= MAX_GROUPS:
        raise FitError(f"the test needs 2 to {MAX_GROUPS} groups; there are {len(groups)}")
    fits = {}
    for name in groups:
        try:
            fits[name] = fit_growth(x[labels == name], y[labels == name], model)
        except FitError as error:
            raise FitError(f"in group {name!r}, {error}") from None
    names = ["linf", "k", "t0" if CURVES[model] is VonBertalanffy else "l0"]
    rss = {f"same {name}": _rss_sharing(index, names, fits) for index, name in enumerate(names)}
    frame = pd.DataFrame({"rss": rss | {"same curve": fit_growth(x, y, model).rss}})
    frame["chi_squared"] = np.maximum(x.size * np.log(frame["rss"] / sum(fit.rss for fit in fits.values())), 0)
    frame["df"] = np.array([1, 1, 1, 3]) * (len(groups) - 1)
    frame["p"] = scipy.stats.chi2.sf(frame["chi_squared"], frame["df"])
    title = f"Do {' and '.join(groups)} grow alike? Likelihood-ratio tests on {x.size:,} animals"
    return KimuraTest(title, frame, left_out_note(left_out), fits=FrozenMap(fits))
