"""A one-page report on a stock, as HTML that needs no other file."""

from __future__ import annotations

import base64
import html
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import checks
from ..advice.limits import FishingLimits, fishing_limits, size_limit
from ..advice.projection import projection
from ..advice.reference_points import reference_points
from ..files.export import about
from ..files.saving import save
from ..models.uncertain_fishing import describe_f
from ..results import escape, frame_html
from ..stock.input_text import in_words
from ..stock.life_history import LifeHistory, Replicates
from ..typedefs import FishingMortality, PathLike, Seed, TotalMortality, Uncertain
from ..uncertainty.summary import Summary
from . import charts
from .figure import figure

STYLE = """
body {font: 13px/1.35 system-ui, sans-serif; color: #111; background: #fff; max-width: 900px; margin: 1.5em auto}
h1 {font-size: 1.6em; margin: 0} h2 {font-size: 1.1em; margin: .9em 0 .2em} ul {margin: .3em 0; padding-left: 1.3em}
table {border-collapse: collapse} td, th {padding: 1px 8px; text-align: left; vertical-align: top}
tr {border-bottom: 1px solid #ddd} img {width: 100%} pre {white-space: pre-wrap}
.pair {display: flex; flex-wrap: wrap; gap: 0 3em} .small {font-size: .88em}
@page {margin: 12mm} @media print {body {font-size: 10px; margin: 0} details {display: none}}
"""
LIMITS = [
    "There is no density dependence: a thinned stock may grow faster than this, and a full one does not grow at all.",
    "The rates hold for a stable age structure. For a generation after fishing changes, the trend may differ.",
    "Unless it was measured, M is inferred from other species, and every result hangs on it.",
    "The limits cover only the doubt stated in the inputs. Only females are followed.",
]


def _when_fished(tables: Replicates, f: FishingMortality, settings: dict[str, Any]) -> list[str]:
    if not isinstance(f, TotalMortality):
        checks.scalar("f", checks.central(f), 0)
    fished = tables.fished(f)
    halving = projection(fished, start=tables).years_to(0.5)["median"].iloc[0]
    fate = f", and typically halves in {halving:.0f} years" if np.isfinite(halving) else ""
    found = [f"At {describe_f(f)} on all sizes, it declines in {fished.summary().decline:.0%} of replicates{fate}."]
    if tables.history.growth is not None:
        length = size_limit(tables, f, **settings).length
        limit = f"a minimum size of {np.ceil(length):.0f} cm ({tables.history.length_measure} length) is needed"
        need = "no minimum size is enough" if np.isinf(length) else limit if length else "no minimum size is needed"
        found.append(f"To hold the risk to {100 * settings['risk']:g}% at that F, {need}.")
    return found + list(fished.recipe.notes.values())


def _findings(tables: Replicates, summary: Summary, limits: FishingLimits, risk: float) -> list[str]:
    flat = limits.loc[0]
    r, low, high = summary.loc["r", ["median", "lower", "upper"]]
    safe = f"F must be at most {np.floor(1000 * flat['safe_f']) / 1000:.3f}" if flat["safe_f"] else "no fishing is safe"
    found = [
        f"Unfished, r is {r:z.3f} per year (95% limits {low:z.3f} to {high:z.3f}), "
        f"and the stock declines in {summary.decline:.0%} of replicates.",
        f"If all sizes are caught, it replaces itself up to F = {flat['median']:.3f} per year. "
        f"To hold the risk of decline to {100 * risk:g}%, {safe}.",
    ]
    if tables.draws.empty:
        found.append("No input is uncertain, so the limits have no width. That is not the same as being sure.")
    elif np.unique(tables.r).size > 1:
        name, share = next(iter(tables.drivers()["share"].items()))
        name = "the estimator of M" if name == "method" else name
        found.append(f"The input that matters most is {name}: it explains {share:.0%} of the spread of r.")
    if r < 0:
        found.append("A stock that declines even unfished could not exist: check M, longevity and litter size.")
    return found


def _picture(tables: Replicates, limits: FishingLimits) -> str:
    alt = "The distribution of r, and the critical F against the age at first capture."
    fig, (left, right) = figure(alt, 2, size=(9, 2.7))
    charts.histogram({"r": tables.r}, reference=0, ax=left, xlabel="r (per year), unfished")
    columns = (limits[name] for name in ("median", "lower", "upper"))
    labels: dict[str, Any] = dict(xlabel="Age at first capture (years)", ylabel="Critical F, with 95% limits")
    top = max(0.5, 3 * limits.loc[0, "median"])
    charts.band(limits["median"].index, *columns, ax=right, ylim=(0, top), **labels)
    return f'<img alt="{alt}" src="data:image/png;base64,{base64.b64encode(fig.png()).decode()}">'


def _list(items: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>"


def _table(title: str, frame: pd.DataFrame) -> str:
    return f"<div><h2>{title}</h2>{frame_html(frame.drop(columns='mc_error', errors='ignore'))}</div>"


def write_report(
    history: LifeHistory | Replicates,
    path: PathLike,
    *,
    f: FishingMortality | None = None,
    risk: float = 0.1,
    discard_survival: Uncertain = 1.0,
    replicates: int = 10_000,
    seed: Seed = 1,
    overwrite: bool = False,
) -> Path:
    """Simulate a stock and write the findings, their inputs and their limits as one HTML file.

    Args:
        history: The stock, or replicates that you have drawn and chosen among.
        path: The file. Another of that name is kept unless ``overwrite``.
        f: The present fishing mortality on all sizes, if known: a number, a distribution or a catch curve.
        risk: The risk of decline to accept.
        discard_survival: The share of released sharks that live.
        replicates: How many to draw, with ``seed``.
    """
    if isinstance(history, Replicates):
        tables, history = history, history.history
        if tables.unfished is not tables:
            raise ValueError("the replicates are fished, but a report starts from unfished ones: give the fishing as f")
    else:
        checks.instance("history", history, LifeHistory, optional=False)
        tables = history.sample(checks.whole("replicates", replicates, 2), seed)
    settings: dict[str, Any] = dict(risk=risk, discard_survival=discard_survival)
    first_ages = np.unique(np.linspace(0, 0.7 * tables.ages[-1], 15).round())
    limits = fishing_limits(tables, first_ages, **settings)
    summary = tables.summary()
    findings = _findings(tables, summary, limits, risk)
    findings += list(tables.recipe.notes.values()) if f is None else _when_fished(tables, f, settings)
    title, target = history.name or "Unnamed stock", Path(path).expanduser()
    released = f"The survival of sharks released under a limit is taken as {in_words(discard_survival)}."
    recipe = about({"report": limits})
    page = f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{html.escape(title)}</title><style>{STYLE}</style></head><body>
<h1>{html.escape(title)}</h1>
{_list(findings)}
{_picture(tables, limits)}
<div class="pair">{_table("Unfished rates", summary.to_frame())}
{_table("Reference points", reference_points(tables, f).to_frame())}</div>
<p class="small">r: rate of increase per year. lambda: yearly factor. R0: daughters for each newborn female.
G: generation time in years. F: fishing mortality per year. SPR: spawning potential ratio.
Limits hold 95% of replicates.</p>
<div class="small">{_table("Inputs", history.to_frame())}</div>
<h2>Limits of the method</h2>{_list([*LIMITS, released])}
<p class="small">{escape(recipe.splitlines()[0].removeprefix("# "))}
{tables.shape[0]:,} replicates, seed {tables.seed}.</p>
<details><summary>The species file, to repeat this</summary><pre>{html.escape(recipe)}</pre></details>
</body></html>
"""
    save({target: page.encode()}, overwrite)
    return target
