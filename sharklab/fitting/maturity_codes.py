"""The ways in which maturity is written down, read as 0 (immature), 1 (mature) or missing."""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..typedefs import Array

_MATURE = ["mature", "m", "adult", "yes", "y", "true"]
_IMMATURE = ["immature", "i", "juvenile", "subadult", "sub-adult", "neonate", "yoy", "no", "n", "false"]
_WORDS = dict.fromkeys(["1", *_MATURE], 1) | dict.fromkeys(["0", *_IMMATURE], 0)
_ROMAN = {name: rank for rank, name in enumerate(["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"], 1)}
# A stage's place in its scale, and the letter of its part: 3b is (3, "b").
Rank = tuple[float, str]


def _code(value: object) -> str:
    """One cell as lower-case text, in which 3.0 is "3" and a missing value is empty."""
    text = "" if pd.isna(value) else str(value).strip().lower()
    return "" if text == "nan" else re.sub(r"(?<=\d)\.0*$", "", text)


def _codes(mature: ArrayLike) -> pd.Series:
    if np.ndim(mature) != 1:
        raise ValueError(f"mature has shape {np.shape(mature)}, but it must be one column")
    return pd.Series([_code(value) for value in np.asarray(mature, dtype=object)], dtype=object)


def _listed(codes: list[str]) -> str:
    return ", ".join(code.upper() for code in codes[:12]) + (", …" if len(codes) > 12 else "")


def read_words(mature: ArrayLike) -> Array:
    """A column that says of each animal whether it is mature."""
    codes = _codes(mature)
    if unknown := [code for code in codes.unique() if code and code not in _WORDS]:
        raise ValueError(
            f"mature holds {', '.join(map(repr, unknown[:12]))}, but it must be 1 ({', '.join(_MATURE)}), "
            f"0 ({', '.join(_IMMATURE)}) or empty. For ordered stages, name the first mature one, as in "
            "mature_from=3 or mature_from='C'. For shares or counts in each class, give the number that are "
            "mature, and the number examined as total="
        )
    return codes.map(_WORDS).to_numpy(dtype=float)


def _as_number(code: str) -> Rank | None:
    match = re.fullmatch(rf"(\d+\.?\d*|{'|'.join(_ROMAN)}) ?([a-h]?)", code)
    return (float(_ROMAN.get(match[1], match[1])), match[2]) if match else None


def _as_letter(code: str) -> Rank | None:
    return (ord(code) - ord("a") + 1, "") if re.fullmatch("[a-z]", code) else None


def _ranks(stages: list[str], first: str) -> dict[str, Rank]:
    """The order of stages that are all numbers and Roman numerals, or else all letters."""
    scales = [{code: rank for code in stages if (rank := read(code))} for read in (_as_number, _as_letter)]
    ranks = max(scales, key=lambda scale: (first in scale, len(scale)))
    if unknown := [code for code in stages if code not in ranks]:
        raise ValueError(
            f"mature and mature_from hold {_listed(unknown)}, which cannot be put in order. Stages must be all "
            "numbers (1, 2, 3a or I, II, IIIa), all single letters, or an ordered pandas Categorical. Leave the "
            "stage empty for an animal that was not staged"
        )
    for below, code in pairwise(sorted(ranks, key=ranks.__getitem__)):
        gap = ranks[code][0] - ranks[below][0]
        if ranks[code] > ranks[first] and gap > (1 if code == "9" else 3):  # 9 often stands for "unknown"
            checks.warn(
                f"Stage {code.upper()} is counted as mature, but it lies far beyond stage {below.upper()}. If it "
                "is a code for an animal that was not staged, leave those cells empty."
            )
    return ranks


def read_stages(mature: ArrayLike, mature_from: str | float) -> tuple[Array, str]:
    """A column of ordered stages, and a note that says which of them were counted as mature."""
    codes, first = _codes(mature), _code(mature_from)
    seen = [code for code in codes.unique() if code]
    kind = getattr(mature, "dtype", None)
    if isinstance(kind, pd.CategoricalDtype) and kind.ordered:
        ranks: dict[str, Rank] = {_code(name): (place, "") for place, name in enumerate(kind.categories)}
        checks.one_of("mature_from", first, ranks)
    else:
        ranks = _ranks([*seen, first], first)
    seen.sort(key=ranks.__getitem__)
    young = [code for code in seen if ranks[code] < ranks[first]]
    note = f"Immature stages: {_listed(young)}. Mature stages: {_listed(seen[len(young) :])}."
    return codes.map({code: code not in young for code in seen}).to_numpy(dtype=float), note
