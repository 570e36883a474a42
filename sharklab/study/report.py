"""The advice as one HTML file: a page for the manager, and the rest for a reviewer. It is laid out in templates/."""

from __future__ import annotations

import base64
import inspect
import math
from collections.abc import Hashable
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from ..figures import report_charts
from ..figures.figure import LessonFigure
from ..files.saving import save
from ..messages import Message
from ..results import rounded
from ..stock.life_history import LifeHistory, Replicates
from ..typedefs import FishingMortality, PathLike, Seed, Selectivity, Uncertain
from ..version import __version__
from ..words import sentences
from ..words.advice import Advice, advise
from ..words.inputs_to_check import inputs_to_check
from ..words.numbers import count_of, joined
from ..words.tables import options_in_words, options_key, sensitivity_in_words
from . import review
from .repeat import repeating_code
from .wording import InAReport

# At its usual size, the manager's page has room for about this many lines in its lists, of this many characters.
LINES_ON_THE_FIRST_PAGE, CHARACTERS_IN_A_LINE = 11, 95


def _data_address(fig: LessonFigure) -> str:
    return f"data:image/png;base64,{base64.b64encode(fig.png()).decode()}"


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("sharklab.study"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"rounded": rounded, "data_address": _data_address}
    environment.globals |= {"count_of": count_of, "joined": joined}
    return environment


def _simulated_label(advice: Advice) -> str:
    """What stands above each figure, if the stock's name says that it is simulated."""
    return "Simulated data" if "simulated" in advice.tables.history.name.lower() else ""


def _zoom_for_one_page(advice: Advice, lists: dict[str, list[str]]) -> float:
    """A page with much to say is printed smaller, so that it stays one page."""
    texts = [text for each in lists.values() for text in each]
    lines = sum(math.ceil(len(text) / CHARACTERS_IN_A_LINE) + 0.2 for text in texts)
    lines += 2 * (len(advice.tables.history.name) // 45) + (3 if lists["inputs_to_check"] else 0)
    if not advice.has_number or lines <= LINES_ON_THE_FIRST_PAGE:
        return 1.0
    return round(1 / (1 + 0.014 * (lines - LINES_ON_THE_FIRST_PAGE)), 2)


def _as_sentence(note: str) -> str:
    """Without its remedies, which are for the analyst and depend on how the analysis was run."""
    text = Message.of(note).worded(InAReport())
    return f"{text[0].upper()}{text[1:].removesuffix('.')}."


def _for_the_manager(advice: Advice) -> dict[str, object]:
    lists = {
        "inputs_to_check": inputs_to_check(advice),
        "explanation": sentences.explanation(advice),
        "how_sure": sentences.how_sure(advice),
    }
    found: dict[str, object] = {
        **lists,
        "headline": sentences.headline(advice),
        "zoom": _zoom_for_one_page(advice, lists),
        "warnings": list(map(_as_sentence, advice.warnings)),
        "sensitivity": sensitivity_in_words(advice),
        "options": None,
    }
    if advice.has_number:
        found["options"] = options_in_words(advice)
        found["options_key"] = options_key(advice)
        found["main_figure"] = report_charts.long_run(advice, _simulated_label(advice))
    return found


def _for_the_reviewer(advice: Advice) -> dict[str, object]:
    label = _simulated_label(advice)
    priors = advice.priors
    code, about_code = repeating_code(advice)
    found: dict[str, object] = {
        "future_figure": report_charts.years_ahead(advice, label) if advice.projections else None,
        "gear_figure": report_charts.gear(advice),
        "inputs": review.inputs(advice),
        "exact_inputs": review.exact_inputs(advice),
        "settings": review.settings(advice),
        "fits": review.fits(advice, label),
        "sheet_notes": list(map(_as_sentence, advice.basis.history.evidence.notes)),
        "left_out": review.left_out(advice),
        "rates": review.rates(advice),
        "priors": None,
        "methods": review.methods(advice),
        "limits": review.LIMITS,
        "references": review.references(advice),
        "code": code,
        "about_code": about_code,
    }
    if priors is not None:
        shown = priors.to_frame().head(6)[["value", "sd", "use"]]
        found["priors"] = shown.set_axis(["Value", "SD", "Where it goes"], axis=1)
        found["priors_notes"] = priors.notes
    return found


def figure_html(fig: LessonFigure) -> str:
    return _templates().from_string('{% from "parts.html" import picture %}{{ picture(fig) }}').render(fig=fig)


def advice_html(advice: Advice) -> str:
    """The manager's page and the table of other answers, to show inside a notebook."""
    values = _for_the_manager(advice)
    text = "".join(_templates().get_template(name).render(values) for name in ("first_page.html", "other_answers.html"))
    return text.replace("$", "<span>$</span>")  # or MathJax would pair the dollar signs


def report_page(advice: Advice) -> str:
    name = advice.tables.history.name
    if not name:
        name = "Unnamed stock"
    values = _for_the_manager(advice) | _for_the_reviewer(advice)
    return _templates().get_template("report.html").render(values, name=name, version=__version__)


def _check_none_is_given(settings: dict[str, object]) -> None:
    defaults = inspect.signature(advise).parameters
    for name, value in settings.items():
        if not isinstance(value, Hashable) or value != defaults[name].default:
            raise ValueError(f"{name} is given with advice that is already worked out. Give it to advise instead")


def write_report(
    history: Advice | LifeHistory | Replicates,
    path: PathLike,
    *,
    f: FishingMortality | None = None,
    risk: float = 0.1,
    discard_survival: Uncertain = 1.0,
    replicates: int = 10_000,
    seed: Seed = 1,
    overwrite: bool = False,
    depletion: float | None = None,
    year_sd: float = 0.0,
    autocorrelation: float = 0.0,
    selectivity: Selectivity = 1.0,
    floor: float = 0.2,
    estimator_error: float = 0.31,
) -> Path:
    """Write the advice as one HTML file.

    Its first printed page is for a manager. The rest is for a reviewer: the warnings, each input with its source, the
    fits over their data, the rows left out, the methods, the references, and the Python that repeats it.

    Args:
        history: The result of ``advise``. Or a life history or its replicates, which go through ``advise`` with the
            other arguments.
        path: The file. Another of that name is kept unless ``overwrite``.

    >>> import tempfile
    >>> advice = sl.advise(sl.species("silky_sw_atlantic"), replicates=1000)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sl.write_report(advice, f"{folder}/silky.html").name
    'silky.html'
    """
    settings: dict[str, Any] = dict(
        f=f,
        selectivity=selectivity,
        discard_survival=discard_survival,
        depletion=depletion,
        risk=risk,
        floor=floor,
        estimator_error=estimator_error,
        replicates=replicates,
        seed=seed,
        year_sd=year_sd,
        autocorrelation=autocorrelation,
    )
    if isinstance(history, Advice):
        _check_none_is_given(settings)
        advice = history
    else:
        advice = advise(history, **settings)
    target = Path(path).expanduser()
    save({target: report_page(advice).encode()}, overwrite)
    return target
