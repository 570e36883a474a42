"""Charts of data beside what was fitted to them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..fitting.catch_curve import CatchCurve
from .charts import figure_of, legend, prepare, whole_ticks
from .figure import BLUE, VERMILION, LessonFigure


def catch_curve(fit: CatchCurve, *, ax: Axes | None = None, **settings: Any) -> LessonFigure:
    """The logarithm of the catch at each age, with the fitted line through the ages used."""
    ax = prepare(ax, settings, xlabel="Age (years)", ylabel="ln(catch)")
    drawn = {}
    for name, chosen, fill in (("used", fit.used, BLUE), ("not used", ~fit.used, "white")):
        if (shown := chosen & (fit.catch > 0)).any():
            drawn[name] = ax.plot(fit.age[shown], np.log(fit.catch[shown]), "o", color=BLUE, markerfacecolor=fill)[0]
    line = fit.intercept - fit.z * fit.age[fit.used]
    drawn[f"Z = {fit.z:.3f} per year"] = ax.plot(fit.age[fit.used], line, color=VERMILION)[0]
    legend(ax, list(drawn.values()), list(drawn))
    whole_ticks(ax, fit.age)
    return figure_of(ax)
