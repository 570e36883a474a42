"""Figures in the lessons' style. Each function draws into ``ax``, or a new figure, and returns the figure."""

from .classroom.charts import band, bars, boxes, heatmap, histogram, intervals, lines
from .classroom.figure import figure
from .classroom.fit_charts import catch_curve

__all__ = ["band", "bars", "boxes", "catch_curve", "figure", "heatmap", "histogram", "intervals", "lines"]
