"""From the bytes of a delimited file or a workbook to rows of cells, with no thought yet of their meaning."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, TypeAlias

from .. import checks

Cell: TypeAlias = str | float
Grid: TypeAlias = dict[int, list[Cell]]  # by line or row number, without the empty ones

MAX_TABLE_CELLS = 5_000_000
MAX_UNPACKED_BYTES = 400_000_000
# Later ones are likelier to stand inside a cell, so on a tie the earlier wins.
SEPARATORS = ["\t", ";", "|", ","]


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value.replace("\u200b", "").strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)


def _grid(rows: Iterable[tuple[int, Iterable[Any]]]) -> Grid:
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


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader, line = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise ValueError(f"a cell that starts on line {line} never ends: look for a stray quotation mark") from None


def _separator(text: str) -> str:
    """The one that cuts the most lines into the same number of cells. NUL stands for one column."""
    lines = [line for line in islice(io.StringIO(text), 500) if line.strip() and not line.startswith("#")]
    commas = [line for line in lines if re.search(r"[,;\t|]", line)]
    if commas and commas[0] != lines[0] and all(re.fullmatch(r"\s*-?[\d.]+,\d+\s*", line) for line in commas):
        return "\0"  # one column, with decimal commas
    scores = {}
    for separator in SEPARATORS:
        widths = Counter(len(row) for _, row in _split("".join(lines), separator) if len(row) > 1)
        scores[separator] = (widths.total(), max(widths.values(), default=0))
    best = max(SEPARATORS, key=lambda separator: sum(scores[separator]) * (0.8 if separator == "," else 1))
    if 3 * scores[best][0] > len(lines) or scores[best][0] > 2:
        return best
    spaced = [row for _, row in _split("".join(line.strip() + "\n" for line in lines), " ")]
    alike = len(spaced) > 1 and len({len(row) for row in spaced[1:]}) == 1 and len(spaced[1]) - len(spaced[0]) in (0, 1)
    return " " if alike and len(spaced[0]) > 1 else "\0"


def text_grid(text: str, separator: str | None) -> tuple[Grid, str]:
    """The cells of a delimited text, and its separator."""
    text = re.sub(r"^```\w*$", "", text, flags=re.M)  # the fence round a table pasted from Markdown
    if declared := re.match(r'"?sep=(.)"?[ ,;\t]*\n', text, flags=re.I):  # as Excel reads and writes it
        text, separator = "\n" + text[declared.end() :], separator or declared[1]
    if separator is not None and (not isinstance(separator, str) or len(separator) != 1 or separator in '"\n\r'):
        raise ValueError(f"separator is {separator!r}, but it must be one character, such as ';'")
    separator = separator or _separator(text)
    grid = _grid(_split(text, separator))
    if text.count('"') % 2:
        for line, cells in grid.items():
            if any("\n" in str(cell) and str(cell).count(separator) >= max(len(cells) - 1, 1) for cell in cells):
                raise ValueError(f"a cell on line {line} runs on into later rows: look for a stray quotation mark")
    return grid, separator


def _xlsx_sheets(content: bytes) -> Iterator[tuple[str, bool, Any]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if not any(name.startswith("xl/workbook.xml") for name in archive.namelist()):
            raise ValueError("it is an archive or another program's workbook. Save it as .xlsx or .csv")
        if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise ValueError(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB")
    values, written = (
        openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=only) for only in (True, False)
    )

    def rows(name: str) -> Iterator[Any]:
        for book in (values, written):
            book[name].reset_dimensions()  # some programs store a wrong size
        for results, formulas in zip(values[name].iter_rows(), written[name].iter_rows(), strict=True):
            for result, formula in zip(results, formulas, strict=True):
                if result.value is None and formula.data_type == "f" and result.data_type != "str":
                    raise ValueError(
                        f"cell {formula.coordinate} has a formula with no saved result: open and save it in Excel"
                    )
            yield [result.value for result in results]

    for sheet in values.worksheets:
        yield sheet.title, sheet.sheet_state == "visible", rows(sheet.title)


def _xls_sheets(content: bytes) -> Iterator[tuple[str, bool, Any]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return {xlrd.XL_CELL_BOOLEAN: bool(cell.value), xlrd.XL_CELL_ERROR: None}.get(cell.ctype, cell.value)

    for sheet in book.sheets():
        yield sheet.name, not sheet.visibility, ([value(cell) for cell in row] for row in sheet.get_rows())


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _choose_sheet(content: bytes, sheet: str | None) -> Grid:
    sheets = list((_xlsx_sheets if content.startswith(b"PK") else _xls_sheets)(content))
    if sheet is not None:
        named = {name.strip().lower(): rows for name, _, rows in sheets}
        if str(sheet).strip().lower() not in named:
            checks.one_of("sheet", sheet, [name for name, _, _ in sheets])
        return _grid(enumerate(named[str(sheet).strip().lower()], 1))
    grids = {name: _grid(enumerate(rows, 1)) for name, visible, rows in sheets if visible}
    filled = {name: grid for name, grid in grids.items() if grid}
    tables = {
        name: grid for name, grid in filled.items() if any(isinstance(c, float) for r in grid.values() for c in r)
    } or filled
    if len(tables) > 1:
        raise ValueError(
            f"it has data on several sheets ({', '.join(tables)}): choose one with sheet={next(iter(tables))!r}"
        )
    return next(iter(tables.values()), {})


def workbook_grid(content: bytes, sheet: str | None) -> Grid:
    """The cells of the named sheet, or of the only visible one that has data."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which do not matter
            return _choose_sheet(content, sheet)
    except ValueError:
        raise
    except Exception as error:  # the readers raise many kinds for a damaged file
        raise ValueError(f"it is damaged or has a password, and cannot be opened as a workbook ({error})") from None
