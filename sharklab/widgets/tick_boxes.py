"""A choice of several options, as tick boxes. In JupyterLab, a list that takes several cannot be used by keyboard."""

from __future__ import annotations

from collections.abc import Sequence

import ipywidgets as widgets
import traitlets


class TickBoxes(widgets.VBox):
    """``options`` are pairs of a label and a value. ``value`` holds those that are ticked."""

    options = traitlets.Tuple()
    value = traitlets.Tuple()
    description = traitlets.Unicode()

    def __init__(
        self, options: Sequence[tuple[str, object]] = (), value: Sequence[object] = (), label: str = ""
    ) -> None:
        self._heading = widgets.Label()
        self._list = widgets.Box(layout=widgets.Layout(flex_flow="row wrap"))
        self._is_showing = False
        super().__init__([self._heading, self._list])
        self.description = label
        self.options = tuple(options)
        self.value = tuple(value)

    @traitlets.observe("description")
    def _show_heading(self, _: object) -> None:
        self._heading.value = self.description

    @traitlets.observe("options")
    def _make_boxes(self, _: object) -> None:
        size = widgets.Layout(width="290px", max_width="100%", height="22px", margin="0")
        self._list.children = [
            widgets.Checkbox(description=label, indent=False, layout=size) for label, _ in self.options
        ]
        self._show_ticks(None)
        for box in self._list.children:
            box.observe(self._read_ticks, "value")

    @traitlets.observe("value")
    def _show_ticks(self, _: object) -> None:
        self._is_showing = True
        try:
            for box, (_label, option) in zip(self._list.children, self.options, strict=True):
                box.value = option in self.value
        finally:
            self._is_showing = False

    def _read_ticks(self, _: object) -> None:
        if not self._is_showing:
            boxes = zip(self._list.children, self.options, strict=True)
            self.value = tuple(option for box, (_label, option) in boxes if box.value)
