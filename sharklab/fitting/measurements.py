"""Columns of raw data, checked and with incomplete rows left out."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from .. import checks
from ..typedefs import Array
from ..uncertainty.summary import tails

MAX_ROWS = 1_000_000
# 0.7 / 0.1 is 6.999…, so a value on the edge of a class is first raised by this factor. It covers single precision.
OVER_THE_EDGE = 1 + 2e-7


class FitError(ValueError):
    """The data are valid, but the model cannot be fitted to them."""


def without_accents(text: str) -> str:
    return "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))


def _labels(values: ArrayLike) -> pd.Series:
    """Group labels as text, with "F", "f" and " F" as one group under its first spelling."""
    text = pd.Series(np.asarray(values, dtype=object)).map(lambda x: str(x).strip(), na_action="ignore")
    text = text.where(text != "", None)
    return text.groupby(text.astype("string").str.casefold()).transform("first").reindex(text.index)


def complete_rows(*, labels: dict[str, ArrayLike] | None = None, **columns: ArrayLike) -> tuple[list[np.ndarray], int]:
    """The numeric ``columns``, then the ``labels``, in the rows that have them all; and how many do not."""
    found: dict[str, np.ndarray] = {name: checks.as_array(name, values) for name, values in columns.items()}
    if labels is None:
        labels = {}
    for name, given in (found | labels).items():
        if np.ndim(given) != 1 or np.size(given) > MAX_ROWS:
            raise ValueError(
                f"{name} has shape {np.shape(given)}, but it must be one column of at most {MAX_ROWS:,} rows"
            )
    for name, values in found.items():
        checks.require(name, values, ~np.isinf(values), "it must be finite, or missing")
    found |= {name: _labels(values).to_numpy(dtype=object) for name, values in labels.items()}
    if len({len(values) for values in found.values()}) > 1:
        sizes = " and ".join(f"{name} has {len(values)}" for name, values in found.items())
        raise ValueError(f"{sizes} values, but they must have one for each row")
    keep = ~np.any([pd.isna(values) for values in found.values()], axis=0)
    if not keep.any():
        raise FitError(f"no row has a value for {' and '.join(found)}")
    return [values[keep] for values in found.values()], int(np.sum(~keep))


def not_negative(name: str, values: ArrayLike, *, above: bool = False) -> None:
    """Check a column that may have gaps, naming a bad value by its place in the whole column."""
    x = checks.as_array(name, values)
    rule = "above 0" if above else "0 or more"
    checks.require(name, x, ~(x <= 0 if above else x < 0), f"it must be {rule}. Leave a missing value empty")


def whole_part(values: Array) -> np.ndarray:
    """Round down, but keep a value that only rounding error has put below a whole number."""
    return np.floor(values * OVER_THE_EDGE).astype(int)


def warn_unless_ages(name: str, values: Array, advice: str = "Check the order of the columns and their units.") -> bool:
    """Warn of ages that few sharks reach: one over 150, all over 30, or most over 45 with no young among them."""
    if not values.size:
        return False
    lacks_the_young = values.min() >= 8 and np.median(values) > 45
    if values.max() > 150 or values.min() > 30 or lacks_the_young:
        checks.warn(
            f"The values of {name} run from {values.min():g} to {values.max():g} and are read as ages in years, "
            f"but few sharks live so long. {advice}"
        )
        return True
    return False


def left_out_note(count: int) -> list[str]:
    if not count:
        return []
    rows = "row was" if count == 1 else "rows were"
    return [f"{count:,} {rows} left out for missing values."]


def estimates_table(
    estimates: Mapping[str, float], se: Mapping[str, float], level: float, freedom: float = np.inf
) -> pd.DataFrame:
    """Each estimate with its standard error, and its interval by the t distribution."""
    frame = pd.DataFrame({"estimate": estimates, "se": {name: se[name] for name in estimates}})
    for name, t in zip(["lower", "upper"], scipy.stats.t.ppf(tails(level), freedom), strict=True):
        frame[name] = frame["estimate"] + t * frame["se"]
    return frame
