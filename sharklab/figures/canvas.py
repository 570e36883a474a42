"""One figure redrawn many times, fast enough to follow a slider.

Most of a redraw goes on axes, ticks and their labels. They are drawn once and kept as a bitmap for as
long as they stay the same; each move draws only the data over it.
"""

from __future__ import annotations

import io
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from PIL import Image

from .figure import COLOURS, figure


def _data(ax: Axes) -> list[Artist]:
    legend = ax.get_legend()
    return [*ax.images, *ax.collections, *ax.patches, *ax.lines, *ax.texts, *([legend] if legend else [])]


def _ticks(axis: Axis) -> tuple[str, ...]:
    return tuple(axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs())))


def _frame(ax: Axes) -> tuple[object, ...]:
    """All that shows in the background."""
    titles = ax.get_title("left"), ax.get_title(), ax.get_title("right")
    return ax.get_xlim(), ax.get_ylim(), _ticks(ax.xaxis), _ticks(ax.yaxis), ax.get_xlabel(), ax.get_ylabel(), titles


class Canvas:
    def __init__(self, alt: str, panels: int, size: tuple[float, float] | None) -> None:
        self.figure, self.axes = figure(alt, panels, size=size or (9.0 if panels > 1 else 7.2, 3.4))
        self._panels = list(self.figure.axes)
        self._frame: list[tuple[object, ...]] = []
        self._margins: list[tuple[int, int]] = []
        self._background: object = None

    def wipe(self) -> None:
        """Take the data off the axes, and leave them ready for plain matplotlib calls."""
        for ax in self.figure.axes[::-1]:
            if ax not in self._panels:  # a colour bar or a twin
                ax.remove()
                self._frame, self._margins = [], []
        for ax in self._panels:
            for artist in _data(ax):
                artist.remove()
            ax.containers.clear()
            ax.set_prop_cycle(color=COLOURS)
            ax.relim()
            ax.set_autoscale_on(True)

    def png(self) -> bytes:
        canvas: Any = self.figure.canvas
        axes = self.figure.axes
        data = [artist for ax in axes for artist in sorted(_data(ax), key=lambda item: item.get_zorder())]
        frame = [_frame(ax) for ax in axes]
        # Laying out is slower still, and is needed only when the text around the axes needs other room.
        margins = [
            (max(map(len, _ticks(ax.yaxis)), default=0), max((len(t.get_text()) for t in ax.texts), default=0))
            for ax in axes
        ]
        if len(margins) != len(self._margins) or np.any(np.greater(margins, self._margins)):
            self.figure.set_layout_engine("constrained")
            self.figure.get_layout_engine().execute(self.figure)  # type: ignore[union-attr]
            self.figure.set_layout_engine("none")
            self._frame, self._margins = [], margins
        if frame != self._frame:
            for artist in data:
                artist.set_visible(False)
            canvas.draw()
            for artist in data:
                artist.set_visible(True)
            self._frame, self._background = frame, canvas.copy_from_bbox(self.figure.bbox)
        canvas.restore_region(self._background)
        for artist in data:
            self.figure.draw_artist(artist)
        buffer = io.BytesIO()
        Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(buffer, "png", compress_level=2)
        return buffer.getvalue()
