"""The cells of a sheet, row by row, with no thought yet of their meaning."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from typing import TypeAlias

Cell: TypeAlias = str | float
Grid: TypeAlias = dict[int, list[Cell]]  # by line or row number, without the empty ones

MAX_TABLE_CELLS = 5_000_000
DITTO = "〃"


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value.replace("\u200b", "").strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)


def to_grid(rows: Iterable[tuple[int, Iterable[object]]]) -> Grid:
    grid: Grid = {}
    widest = 0
    for number, row in rows:
        cells = [_cell(value) for value in row]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            grid[number], widest = cells, max(widest, len(cells))
            if len(grid) * widest > MAX_TABLE_CELLS:
                raise ValueError(f"it has more than the limit of {MAX_TABLE_CELLS:,} cells")
    return grid
