"""Numbers as people write them: decimal points or commas, grouped thousands, and ages such as 21+."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from types import MappingProxyType

from .cells import Cell

MISSING = frozenset(
    [
        "",
        "na",
        "n/a",
        "n.a.",
        "<na>",
        "nan",
        "null",
        "nd",
        "n.d.",
        "missing",
        "unknown",
        "-",
        "--",
        "–",
        "—",
        "?",
        ".",
        "#n/a",
        "#value!",
        "#div/0!",
        "#ref!",
        "#num!",
        "#name?",
        "#null!",
    ]
)
_PLAIN = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_PLAIN |= {code + 0xFEE0: chr(code) for code in range(ord("+"), ord("9") + 1)}  # full-width digits and marks
_NO_READINGS: Mapping[str, float] = MappingProxyType({})
_LETTER = re.compile("[a-df-zA-DF-Z]")  # the quick way to tell most words from numbers
_FORMS = {
    mark: re.compile(
        rf"([-+]?(?:(?:[0-9]{{1,15}}|[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)"
        r"(?:[eE][-+]?[0-9]{1,2})?) ?\+?"
    )
    for mark, group in ((".", ","), (",", "."))
}


def readings(cell: Cell) -> Mapping[str, float]:
    """The cell's value under each decimal mark with which it is a number."""
    if isinstance(cell, float):
        return dict.fromkeys(_FORMS, cell)
    if _LETTER.search(cell):
        return _NO_READINGS
    text = cell.translate(_PLAIN).removeprefix("'")
    found = {}
    for mark, form in _FORMS.items():
        if match := form.fullmatch(text):
            found[mark] = float(re.sub(rf"[^0-9eE+{mark}-]", "", match[1]).replace(",", "."))
    return found


def is_word(cell: Cell, missing: Collection[str]) -> bool:
    """Whether the cell is neither a number nor missing."""
    return isinstance(cell, str) and cell.lower() not in missing and not readings(cell)


def numeric_columns(rows: Iterable[list[Cell]], missing: Collection[str]) -> set[int]:
    """The columns in which numbers outnumber words."""
    balance: dict[int, int] = {}
    for row in rows:
        for column, cell in enumerate(row):
            balance[column] = balance.get(column, 0) + (1 if readings(cell) else -is_word(cell, missing))
    return {column for column, lead in balance.items() if lead > 0}


def marks_shown(cells: Iterable[Mapping[str, float]]) -> set[str]:
    """The decimal marks proved by cells that can be read in only one way."""
    return {mark for values in cells if len(values) == 1 for mark in values}
