"""A widget that gets a table from the user."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import ipywidgets as widgets
import pandas as pd

from ..files.bundled import sample_path
from ..sheets.decoding import NamedBytes
from ..sheets.tables import read_table
from ..typedefs import PathLike
from ..widgets.layout import Tool, labelled, message_html, panel, side_by_side, warnings_as_notes
from ..widgets.upload import upload_button
from .questions import QUESTIONS


class TablePicker(Tool):
    """Upload a file or type its path. Until then it holds ``path``, or else the simulated sample.

    ``options`` go on to ``read_table``.

    Attributes:
        name: The file's name.
        is_sample: Whether the table is the bundled, simulated sample.
        status: What it says of the table, or of why it could not be read.
        widget: The whole picker, to put inside other widgets.

    >>> sl.TablePicker().table.shape
    (240, 5)
    """

    def __init__(self, path: PathLike | None = None, **options: Any) -> None:
        self._options = {name: value for name, value in options.items() if name not in ("decimal", "sheet")}
        chosen = {name: value for name, value in options.items() if value}
        typed_path = "" if path is None else str(path)
        self._upload = upload_button(self._uploaded)
        self._path = labelled(widgets.Text(typed_path, description="or type a path", continuous_update=False))
        marks = {"as the file shows": "", "point, as in 1.5": ".", "comma, as in 1,5": ","}
        self._decimal = labelled(
            widgets.Dropdown(options=marks, value=chosen.get("decimal", ""), description=QUESTIONS["decimal"].label)
        )
        self._sheet = labelled(
            widgets.Text(chosen.get("sheet", ""), description=QUESTIONS["sheet"].label, continuous_update=False)
        )
        self._text = widgets.HTML()
        self.widget = panel(self._upload, side_by_side([self._path, self._decimal, self._sheet]), self._text)
        self._path.observe(lambda _: self._named(), "value")
        for option in (self._decimal, self._sheet):
            option.observe(lambda _: self._read(), "value")
        self._named()

    def _uploaded(self, name: str, content: bytes) -> None:
        self._source: bytes | Path = NamedBytes(content, name)
        self.name = name
        self._read()

    def _named(self) -> None:
        typed = self._path.value.strip().strip('"')
        path = Path(typed) if typed else sample_path()
        self._source = path
        self.name = path.name
        self._read()

    def _read(self) -> None:
        self.is_sample = self._source == sample_path()
        self._table: pd.DataFrame | None = None
        chosen = {"decimal": self._decimal.value, "sheet": self._sheet.value}
        options = self._options | {name: value for name, value in chosen.items() if value}
        with warnings_as_notes() as notes:
            try:
                table = read_table(self._source, **options)
                self._table = table
                what = "The bundled sample of simulated sharks" if self.is_sample else self.name
                self.status = f"{what}: {len(table):,} rows, with the columns {', '.join(table.columns)}."
            except (ValueError, OSError) as error:
                self.status = str(error)
        self.status += "".join(notes)
        self._text.value = message_html(self.status, problem=self._table is None)

    @property
    def table(self) -> pd.DataFrame:
        """The table. If the last file could not be read, this raises, so that no other data stand in for it."""
        if self._table is None:
            raise ValueError(self.status)
        return self._table.copy()

    def __repr__(self) -> str:
        return f"File picker (run the lesson to use it). {self.status}"
