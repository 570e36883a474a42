"""The life-cycle graph of a matrix."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch

from .. import checks
from ..models.matrix import MatrixModel
from ..models.two_sex import TwoSexModel
from ..typedefs import Array
from .charts import Setting, figure_of, prepare
from .figure import BLUE, VERMILION, LessonFigure, figure
from .lettering import literal

MAX_DRAWN = 60
RADIUS = 0.28


def _arrow(ax: Axes, start: Array, end: Array, bend: float, birth: bool) -> Array:
    """Draw a curved arrow, and return the middle of its curve."""
    colour = VERMILION if birth else BLUE
    style: dict[str, Any] = dict(arrowstyle="-|>", mutation_scale=11, color=colour, linestyle="--" if birth else "-")
    ax.add_patch(
        FancyArrowPatch(tuple(start), tuple(end), connectionstyle=f"arc3,rad={bend}", shrinkA=0, shrinkB=0, **style)
    )
    return (start + end) / 2 + bend / 2 * np.array([end[1] - start[1], start[0] - end[0]])


def _link(ax: Axes, source: Array, target: Array, outward: int, birth: bool) -> Array:
    """Stays loop on the outer side of a row, steps run along it, and all else arcs on the inner side."""
    across, rise = target - source
    if not across and not rise:
        ends = [source + RADIUS * np.array([side * 0.5, outward * 0.87]) for side in (-1, 1)]
        return _arrow(ax, ends[0], ends[1], -1.4 * outward, birth) + np.array([0, 0.08 * outward])
    if rise:
        step = RADIUS * (target - source) / np.hypot(across, rise)
        start = source + step
        end = target - step
        _arrow(ax, start, end, 0, birth)
        return start + 0.3 * (end - start)
    if across == 1 and not birth:
        return _arrow(ax, source + np.array([RADIUS, 0]), target - np.array([RADIUS, 0]), 0, birth) + np.array([0, 0.1])
    edge = RADIUS * np.array([0.4 * np.sign(across), -0.92 * outward])
    depth = 0.12 + 0.3 * min(abs(across) / 4, 1)
    return _arrow(ax, source + edge, target + edge * [-1, 1], 2 * depth * outward / across, birth)


def life_cycle(model: MatrixModel | TwoSexModel, *, ax: Axes | None = None, **settings: Setting) -> LessonFigure:
    """A circle for each stage and an arrow for each entry of the matrix. Births, where known, are dashed.

    A two-sex model is drawn at its stable structure, with a row for each sex.
    """
    split = len(model.females.names if isinstance(model, TwoSexModel) else getattr(model, "stages", ()))
    linear = model.at_stable_structure() if isinstance(model, TwoSexModel) else model
    checks.instance("model", linear, MatrixModel, optional=False)
    size = len(linear.stages)
    if linear.matrix.ndim > 2 or size > MAX_DRAWN:
        raise ValueError(
            f"the matrix has shape {linear.matrix.shape}, but a graph shows one, of at most {MAX_DRAWN} stages"
        )
    places = np.array([(j, 0.0) if j < split else (j - split, -1.7) for j in range(size)])
    width = places[:, 0].max() + 1
    low = -2.4 if split < size else -0.85
    scale = min(1.5, 11 / width)
    if ax is None:
        ax = figure(str(settings.get("alt", "")), size=(scale * width, max(scale * (0.7 - low), 1) + 0.3))[1]
    ax = prepare(ax, settings, xlim=(-0.5, width - 0.5), ylim=(low, 0.7), aspect="equal")
    ax.set_axis_off()
    text: dict[str, Any] = dict(ha="center", va="center", fontsize=max(5, min(9, 6.5 * scale)))
    for name, place in zip(linear.stages, places, strict=True):
        ax.add_patch(Circle(place, RADIUS, facecolor="#E5F1F8", edgecolor=BLUE, zorder=3))
        ax.text(place[0], place[1], literal(textwrap.fill(name, 10 if scale > 1 else 3)), zorder=4, **text)
    births = np.zeros((size, size)) if linear.fertility is None else linear.fertility
    for part, birth in ((linear.matrix - births, False), (births, True)):
        for target, source in np.argwhere(part > 1e-12):
            x, y = _link(ax, places[source], places[target], 1 if source < split else -1, birth)
            if size <= 12:
                backing = dict(facecolor="white", edgecolor="none", pad=1)
                ax.text(x, y, f"{part[target, source]:.2f}", color=VERMILION if birth else BLUE, bbox=backing, **text)
    return figure_of(ax)
