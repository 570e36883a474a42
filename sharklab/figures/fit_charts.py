"""Charts of data beside what was fitted to them."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ..fitting.catch_curve import CatchCurve
from ..fitting.growth import GrowthFit
from ..fitting.growth_bootstrap import GrowthBootstrap
from ..fitting.maturity import MaturityFit
from ..fitting.reproduction import LitterFit
from ..results import Table
from .charts import Setting, figure_of, legend, mark, prepare, whole_ticks
from .figure import BLUE, GREY, VERMILION, LessonFigure


def catch_curve(fit: CatchCurve, *, ax: Axes | None = None, **settings: Setting) -> LessonFigure:
    """The logarithm of the catch at each age, with the fitted line through the ages used."""
    ax = prepare(ax, settings, xlabel="Age (years)", ylabel="ln(catch)")
    drawn = {}
    for name, chosen, fill in (("catch", fit.used, BLUE), ("catch, not used for the line", ~fit.used, "white")):
        if (shown := chosen & (fit.catch > 0)).any():
            drawn[name] = ax.plot(fit.age[shown], np.log(fit.catch[shown]), "o", color=BLUE, markerfacecolor=fill)[0]
    line = fit.intercept - fit.z * fit.age[fit.used]
    drawn[f"Z = {fit.z:.3f} per year"] = ax.plot(fit.age[fit.used], line, color=VERMILION)[0]
    legend(ax, list(drawn.values()), list(drawn))
    whole_ticks(ax, fit.age)
    return figure_of(ax)


def growth(
    fit: GrowthFit, bootstrap: GrowthBootstrap | None = None, *, ax: Axes | None = None, **settings: Setting
) -> LessonFigure:
    """Lengths at age and the fitted curve, inside the band of a ``bootstrap`` if one is given."""
    ax = prepare(ax, settings, xlabel="Age (years)", ylabel="Length (cm)")
    ages = np.linspace(0, fit.age.max(), 100)
    ax.plot(fit.age, fit.length, "o", color=GREY, alpha=0.5, markersize=4, markeredgewidth=0)
    ax.plot(ages, fit.curve.length(ages), color=BLUE, linewidth=1.8)
    if bootstrap is not None:
        limits = bootstrap.band(ages)
        ax.fill_between(ages, limits["lower"], limits["upper"], color=BLUE, alpha=0.25, linewidth=0)
    whole_ticks(ax, np.arange(2))
    return figure_of(ax)


def _residuals_of_classes(fit: MaturityFit, ax: Axes) -> None:
    """One animal's residual is only 0 or 1 less the curve, so animals are taken together in twelve classes."""
    edges = np.linspace(fit.x.min(), fit.x.max(), 13)[1:-1]
    _, place = np.unique(np.searchsorted(edges, fit.x), return_inverse=True)
    count = np.bincount(place)
    expected = np.asarray(fit.ogive.proportion(fit.x))
    middle, residual = (np.bincount(place, values) / count for values in (fit.x, fit.mature - expected))
    error = np.sqrt(np.bincount(place, expected * (1 - expected))) / count
    ax.errorbar(middle, residual, 2 * error, fmt="o", color=BLUE, markersize=4, linewidth=1)


def residuals(
    fit: GrowthFit | MaturityFit | LitterFit | CatchCurve, *, ax: Axes | None = None, **settings: Setting
) -> LessonFigure:
    """Observed less fitted values. A bend or a funnel means that the model does not suit."""
    if isinstance(fit, MaturityFit):
        label = "Age (years)" if fit.ogive.by == "age" else "Length (cm)"
        ax = prepare(ax, settings, xlabel=label, ylabel="Observed − fitted share")
        _residuals_of_classes(fit, ax)
    else:
        if isinstance(fit, LitterFit):
            ax = prepare(ax, settings, xlabel="Mother's length (cm)", ylabel="Observed − fitted (pups)")
            along = fit.length
            left_over = fit.litter - fit.line.pups(fit.length)
        elif isinstance(fit, CatchCurve):
            ax = prepare(ax, settings, xlabel="Age (years)", ylabel="Observed − fitted ln(catch)")
            shown = fit.used & (fit.catch > 0)
            along = fit.age[shown]
            left_over = np.log(fit.catch[shown]) - fit.intercept + fit.z * fit.age[shown]
        else:
            ax = prepare(ax, settings, xlabel="Age (years)", ylabel="Observed − fitted length (cm)")
            along = fit.age
            left_over = fit.residuals
        ax.plot(along, left_over, "o", color=BLUE, alpha=0.6, markersize=4, markeredgewidth=0)
    mark(ax, 0)
    whole_ticks(ax, np.arange(2))
    return figure_of(ax)


def ogive(fit: MaturityFit, *, ax: Axes | None = None, **settings: Setting) -> LessonFigure:
    """Each animal as a tick at 0 or 1, or each class as a point, and the fitted share that is mature."""
    label = "Age (years)" if fit.ogive.by == "age" else "Length (cm)"
    ax = prepare(
        ax, settings, xlabel=label, ylabel="Share maternal" if "p_max" in fit.ogive.parameters else "Share mature"
    )
    along = np.linspace(fit.x.min(), fit.x.max(), 200)
    if fit.from_counts:
        classes, place = np.unique(fit.x, return_inverse=True)
        ax.plot(classes, np.bincount(place, fit.mature) / np.bincount(place), "o", color=GREY)
    else:
        ax.plot(fit.x, fit.mature, "|", color=GREY, alpha=0.6, markersize=10)
    ax.plot(along, fit.ogive.proportion(along), color=BLUE, linewidth=1.8)
    mark(ax, fit.x50, vertical=True)
    return figure_of(ax)


def litter(fit: LitterFit, *, ax: Axes | None = None, **settings: Setting) -> LessonFigure:
    """Each litter against its mother's length, and the fitted line."""
    ax = prepare(ax, settings, xlabel="Mother's length (cm)", ylabel="Pups in the litter")
    ends = np.array([fit.length.min(), fit.length.max()])
    ax.plot(fit.length, fit.litter, "o", color=GREY, alpha=0.5, markersize=4, markeredgewidth=0)
    ax.plot(ends, fit.line.parameters["intercept"] + fit.line.parameters["slope"] * ends, color=BLUE, linewidth=1.8)
    return figure_of(ax)


def age_bias(bias: Table, *, ax: Axes | None = None, **settings: Setting) -> LessonFigure:
    """The result of ``age_bias``: the mean difference between two readers at each age, with its limits."""
    ax = prepare(ax, settings, xlabel="Age by the reference reader (years)", ylabel="Other − reference (years)")
    frame = bias.to_frame()
    limited = frame[frame["n"] > 2]  # with two animals the limits run off any scale
    ax.vlines(limited.index, limited["lower"], limited["upper"], color=BLUE)
    ax.plot(frame.index, frame["difference"], "o", color=BLUE, markersize=5)
    mark(ax, 0)
    whole_ticks(ax, frame.index.to_numpy())
    return figure_of(ax)
