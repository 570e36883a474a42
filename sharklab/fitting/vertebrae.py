"""From the radius of a vertebra to the length of the shark."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from .. import checks
from ..results import Table
from ..typedefs import Array, Number
from .measurements import FitError, complete_rows, left_out_note, not_negative


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RadiusFit(Table):
    """What ``length_on_radius`` returns.

    Attributes:
        intercept: Of the line through all animals, with ``slope`` and ``r_squared``.
        p_slope: ANCOVA's p for one slope in all groups; None without groups.
        p_intercept: Its p for one intercept, given one slope.
    """

    intercept: float
    slope: float
    r_squared: float
    p_slope: float | None
    p_intercept: float | None
    left_out: int


def _line(name: str, radius: Array, length: Array) -> dict[str, float]:
    if radius.size < 3 or not np.ptp(radius):
        raise FitError(f"a line needs 3 or more animals that differ in radius; {name} has {radius.size}")
    line = scipy.stats.linregress(radius, length)
    return {"n": radius.size, "intercept": line.intercept, "slope": line.slope, "r_squared": line.rvalue**2}


def _ancova(radius: Array, length: Array, labels: np.ndarray) -> tuple[float, float]:
    def squares(groups: np.ndarray) -> pd.DataFrame:
        data = pd.DataFrame({"x": radius, "y": length})
        x, y = (data - data.groupby(groups).transform("mean")).to_numpy().T
        return pd.DataFrame({"xx": x * x, "xy": x * y, "yy": y * y}).groupby(groups).sum()

    def rss(sums: pd.DataFrame | pd.Series) -> float:
        return float(np.sum(sums["yy"] - sums["xy"] ** 2 / sums["xx"]))

    within = squares(labels)
    separate = rss(within)
    parallel = rss(within.sum())
    single = rss(squares(np.zeros(radius.size)))
    if separate <= 1e-12 * within["yy"].sum():
        raise FitError("the lengths have no scatter about their lines, so the groups cannot be tested")
    n = radius.size
    extra = len(within) - 1

    def p(simple: float, full: float, freedom: int) -> float:
        return float(scipy.stats.f.sf((simple - full) / extra / (full / freedom), extra, freedom))

    return p(parallel, separate, n - 2 * len(within)), p(single, parallel, n - len(within) - 1)


def length_on_radius(radius: ArrayLike, length: ArrayLike, group: ArrayLike | None = None) -> RadiusFit:
    """length = intercept + slope × radius and, with ``group`` (such as sex), an analysis of covariance.

    An animal whose group is unknown is in the line for all, and is left out of the test.
    """
    not_negative("radius", radius, above=True)
    not_negative("length", length, above=True)
    (x, y), left_out = complete_rows(radius=radius, length=length)
    lines = [("all", _line("the sample", x, y))]
    notes = left_out_note(left_out)
    p_slope = p_intercept = None
    if group is not None:
        (x, y, labels), _ = complete_rows(radius=radius, length=length, labels={"group": group})
        lines += [
            (name, _line(f"group {name!r}", x[labels == name], y[labels == name])) for name in sorted(set(labels))
        ]
        if len(lines) < 3:
            raise FitError(f"group has only {lines[1][0]!r}, but the test needs two or more")
        p_slope, p_intercept = _ancova(x, y, labels)
        notes.append(f"ANCOVA, n = {x.size:,}: p = {p_slope:.3f} for one slope, {p_intercept:.3f} for one intercept.")
    frame = pd.DataFrame([line for _, line in lines], [name for name, _ in lines])
    pooled = lines[0][1]
    return RadiusFit(
        "Length on vertebral radius",
        frame,
        notes,
        p_slope=p_slope,
        p_intercept=p_intercept,
        left_out=left_out,
        intercept=float(pooled["intercept"]),
        slope=float(pooled["slope"]),
        r_squared=float(pooled["r_squared"]),
    )


def _by_animal(given: dict[str, Array]) -> dict[str, Array]:
    """Beside a table, a list with a value for each of its rows becomes a column."""
    rows = max((len(values) for values in given.values() if values.ndim == 2), default=None)
    turned = {name: values[:, None] if values.shape == (rows,) else values for name, values in given.items()}
    try:
        np.broadcast_shapes(*(values.shape for values in turned.values()))
    except ValueError:
        shapes = ", ".join(f"{name} has shape {values.shape}" for name, values in given.items())
        raise ValueError(f"{shapes}, but each must have one value or one row for each animal") from None
    return turned


def fraser_lee(length: ArrayLike, radius: ArrayLike, band_radius: ArrayLike, intercept: float) -> Number:
    """The length when a band formed: intercept + (length − intercept) × band_radius / radius.

    ``length`` and ``radius`` are at capture, and ``intercept`` is from ``length_on_radius``. A table of
    ``band_radius`` has a row for each animal and a column for each band, and so has the result. A missing
    value gives a missing result.

    >>> sl.fraser_lee(length=220, radius=13, band_radius=6.5, intercept=20)
    120.0
    >>> sl.fraser_lee([220, 120], [10, 5], [[2, 5], [2, 4]], intercept=20).tolist()
    [[60.0, 120.0], [60.0, 100.0]]
    """
    given = {"length": length, "radius": radius, "band_radius": band_radius}
    for name, values in given.items():
        not_negative(name, values, above=True)
    arrays = _by_animal({name: checks.as_array(name, values) for name, values in given.items()})
    checks.common_shape(**arrays)
    size, whole, band = arrays.values()
    checks.require("band_radius", band, ~(band > whole * (1 + 1e-9)), "a band cannot lie outside its vertebra's radius")
    start = checks.scalar("intercept", intercept)
    if np.sum(size <= start) > np.sum(size > start):
        checks.warn(
            f"Most lengths are below the intercept, {start:g}. Check that they have its unit, and that length is "
            "given before radius."
        )
    elif np.any(band <= 0.1 * whole) and not np.any(band > 0.1 * whole * (1 + 1e-9)):
        checks.warn("No band is beyond a tenth of its vertebra's radius. Check that both radii have one unit.")
    return checks.plain(start + (size - start) * band / whole)
