"""Judging computed values against a paper's printed ones."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from .. import checks
from ..files.bundled import printed_number
from .scorecard import Comparison, Verdict

Place: TypeAlias = tuple[str, str]
Labels: TypeAlias = str | float | Iterable[str | float]


class DifferenceError(ValueError):
    """A comparison with the print failed. Its ``comparison`` holds every cell."""

    comparison: Comparison


def _labels(labels: Labels) -> list[str]:
    return [str(labels)] if isinstance(labels, str) or not isinstance(labels, Iterable) else list(map(str, labels))


@dataclass(frozen=True)
class Cells:
    """Some cells of a printed table, and the reason to treat them apart.

    ``rows`` and ``columns`` are each a label, a list of labels, or None for all.
    """

    reason: str
    rows: Labels | None = None
    columns: Labels | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.reason, str) or not self.reason.strip():
            raise ValueError(f"reason is {self.reason!r}, but it must say why, in words")

    def _places(self, printed: pd.DataFrame) -> list[Place]:
        chosen = []
        for kind, given, known in (("row", self.rows, printed.index), ("column", self.columns, printed.columns)):
            chosen.append(list(known) if given is None else _labels(given))
            for label in chosen[-1]:
                checks.one_of(f"printed {kind}", label, known)
        return list(product(*chosen))


@dataclass(frozen=True, kw_only=True)
class Explained(Cells):
    """Cells that differ from the print for a known reason.

    ``computed`` is what we get instead, one value for all the cells or one for each, row by row. It is
    checked as strictly as a printed value.
    """

    computed: float | Sequence[float]

    def _values(self, printed: pd.DataFrame) -> Iterator[tuple[Place, float]]:
        places, values = self._places(printed), checks.numbers("computed", self.computed).ravel()
        if values.size not in (1, len(places)):
            raise ValueError(f"computed has {values.size} values, but the explanation names {len(places)} cells")
        return zip(places, np.broadcast_to(values, len(places)).tolist(), strict=True)


def _with_text_labels(name: str, table: pd.DataFrame | pd.Series) -> pd.DataFrame:
    if isinstance(table, pd.Series):
        table = table.to_frame()
    if not isinstance(table, pd.DataFrame):
        raise ValueError(f"{name} is a {type(table).__name__}, but it must be a DataFrame")
    table = table.rename(index=str, columns=str)
    if table.index.has_duplicates or table.columns.has_duplicates:
        raise ValueError(f"{name} repeats a row or column label, but each must name one row or column")
    return table


def _printed_cells(printed: pd.DataFrame) -> Iterator[tuple[Place, str, Decimal]]:
    """Every number, with the digits that it was printed with: a float has forgotten its last zeros."""
    remembered = printed.attrs.get("as_printed", {})
    for row, cells in printed.to_dict(orient="index").items():
        for column, value in cells.items():
            text = str(value)
            original = printed_number(remembered.get(row, {}).get(column, ""))
            if original is not None and float(original) == value:
                text = remembered[row][column]
            number = printed_number(text)
            if number is not None:
                yield (row, column), text, number


def _allowance(tolerance: Any, place: Place, value: float) -> float | None:
    """How far from ``value`` a Monte Carlo result may lie; None for a deterministic one."""
    if isinstance(tolerance, Mapping):
        tolerance = {str(column): rule for column, rule in tolerance.items()}.get(place[1])
    if isinstance(tolerance, Mapping | pd.Series):
        tolerance = {str(row): rule for row, rule in tolerance.items()}.get(place[0])
    if isinstance(tolerance, str) and tolerance.endswith("%"):
        return abs(value) * checks.scalar("tolerance", tolerance[:-1], 0) / 100
    return None if tolerance is None else checks.scalar("tolerance", tolerance, 0)


def _status(value: float, target: float, unit: float, allowance: float | None) -> str:
    gap = abs(value - target) * (1 - 1e-9)
    if allowance is not None:
        return "match" if gap <= allowance else "differs"
    return "match" if gap <= unit / 2 else "rounding" if gap < 1.5 * unit * (1 - 2e-9) else "differs"


def compare(
    computed: pd.DataFrame,
    printed: pd.DataFrame,
    *,
    inputs: Iterable[str] = (),
    left_out: Sequence[Cells] = (),
    explained: Sequence[Explained] = (),
    unstated: Sequence[Cells] = (),
    tolerance: float | str | Mapping[str, Any] | None = None,
    name: str | None = None,
) -> Comparison:
    """Set computed values beside printed ones, pairing cells by their row and column labels.

    A value *matches* if it rounds to the printed one, and is *rounding* if one unit off in the last
    printed digit. Anything further off must be *explained*.

    Args:
        computed: Our values. Extra rows and columns are ignored.
        printed: A table from ``published``, or any table of numbers or of numbers as text.
        inputs: Printed columns that are inputs to the model, and so are not results to check.
        left_out: Other printed cells that are not computed, each with its reason.
        explained: The cells known to differ.
        unstated: The cells that need a reading which the paper does not state. They are counted apart.
        tolerance: For Monte Carlo values, how near is a match: a number, a share such as "6%", a
            dictionary of those by column, or a dictionary by column of dictionaries by row.
        name: What the scorecard calls the table; by default its paper and number.

    Raises:
        DifferenceError: For an unexplained difference, an explanation that is wrong or no longer needed,
            or a printed number that is neither computed nor left out with a reason.

    >>> import pandas as pd
    >>> sl.compare(pd.DataFrame({"r": [0.0441, 0.112]}), pd.DataFrame({"r": ["0.044", "0.111"]}), name="demo")
    demo: 2 values, 1 match, 1 rounding, 0 explained, 0 differ
    """
    ours, theirs = _with_text_labels("computed", computed), _with_text_labels("printed", printed)
    name = name or " ".join(printed.attrs[key] for key in ("paper", "table") if key in printed.attrs) or "table"
    columns = _labels(inputs)
    if columns:
        left_out = [Cells(f"Inputs to the model: {', '.join(columns)}.", columns=columns), *left_out]
    skipped = {place: cells.reason for cells in left_out for place in cells._places(theirs)}
    readings = {place: cells.reason for cells in unstated for place in cells._places(theirs)}
    pending = {place: (value, cells.reason) for cells in explained for place, value in cells._values(theirs)}
    for column in tolerance if isinstance(tolerance, Mapping) else ():
        checks.one_of("tolerance column", str(column), theirs.columns)

    values = ours.to_dict(orient="index")
    verdicts, problems = [], []
    for place, text, number in _printed_cells(theirs):
        if place in skipped:
            verdicts.append(Verdict(*place, text, np.nan, "", "left out", reason=skipped[place]))
            continue
        value = values.get(place[0], {}).get(place[1])
        value = float(value) if isinstance(value, Real) else np.nan
        decimals = -int(number.as_tuple().exponent)
        allowance = _allowance(tolerance, place, float(number))
        status = _status(value, float(number), 10.0**-decimals, allowance)
        shown = f"{value:z.{max(decimals, 0)}f}"
        verdict = Verdict(*place, text, value, shown, status, allowance, reading=readings.get(place, ""))
        where = f"row {place[0]!r}, column {place[1]!r}: printed {text}, computed {value:.6g}"
        if place in pending:
            instead, reason = pending.pop(place)
            if status != "differs":
                problems.append(f"{where}, so its explanation is no longer needed")
            elif _status(value, instead, 10.0**-decimals, _allowance(tolerance, place, instead)) != "match":
                problems.append(f"{where}, but its explanation expects {instead:g}")
            else:
                verdict = replace(verdict, status="explained", reason=reason)
        elif np.isnan(value):
            problems.append(f"{where}: it was left out without a reason")
        elif status == "differs":
            problems.append(f"{where}: it differs, with no explanation")
        verdicts.append(verdict)
    problems += [f"row {r!r}, column {c!r} is not compared, so its explanation is not needed" for r, c in pending]

    comparison = Comparison(name, tuple(verdicts), str(theirs.index.name or ""))
    if not comparison.counts["values"]:
        problems.append("no printed number is compared")
    if problems:
        if "IPython" in sys.modules and sys.modules["IPython"].get_ipython():
            sys.modules["IPython"].display.display(comparison)
        error = DifferenceError("\n  ".join([f"{name} is not reproduced:", *problems]))
        error.comparison = comparison
        raise error
    return comparison
