"""Figures in the lessons' style. Each function draws into ``ax``, or a new figure, and returns the figure."""

from .classroom.charts import band, bars, boxes, heatmap, histogram, intervals, lines
from .classroom.figure import figure
from .classroom.fit_charts import age_bias, catch_curve, growth, ogive, residuals
from .classroom.life_cycle import life_cycle

__all__ = [
    "age_bias",
    "band",
    "bars",
    "boxes",
    "catch_curve",
    "figure",
    "growth",
    "heatmap",
    "histogram",
    "intervals",
    "life_cycle",
    "lines",
    "ogive",
    "residuals",
]
