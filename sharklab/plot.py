"""Figures in the lessons' style. Each function draws into ``ax``, or a new figure, and returns the figure."""

from .figures.advice_charts import projection, trade_off
from .figures.charts import band, bars, boxes, heatmap, histogram, intervals, lines
from .figures.figure import figure
from .figures.fit_charts import age_bias, catch_curve, growth, litter, ogive, residuals
from .figures.life_cycle import life_cycle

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
    "litter",
    "ogive",
    "projection",
    "residuals",
    "trade_off",
]
