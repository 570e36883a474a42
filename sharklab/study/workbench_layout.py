"""The workbench's boxes, and how they are laid out in steps."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import ipywidgets as widgets

from ..results import escape
from ..widgets.layout import label_and_box, side_by_side
from ..widgets.tick_boxes import TickBoxes
from .questions import QUESTIONS, SOURCES, Kind, Way, step_of

STYLE = """<style>
.sharklab-page {line-height: 1.4; overflow-x: auto} .sharklab-page .widget-html-content {line-height: 1.4}
.sharklab-page td, .sharklab-page th {padding: 1px 8px; text-align: left} .sharklab-page p {margin: 5px 0}
.sharklab-page .headline {font-weight: bold; border-left: 5px solid #0072b2; padding: .3em .7em}
.sharklab-page .check {border: 2px solid #d55e00; padding: 0 .8em} .sharklab-page .key {font-size: .9em}
.sharklab-page figure {margin: .8em 0} .sharklab-page figcaption {font-size: .9em; font-style: italic}
.sharklab-page h2 {font-size: 1.15em; margin: .8em 0 .2em} .sharklab-page a {text-decoration: underline}
</style>"""
FROM_A_LIST = (Kind.CHOICE, Kind.COLUMN, Kind.COLUMN_OR_NONE, Kind.FILTER)


def page_html(text: str = "") -> widgets.HTML:
    return widgets.HTML(text).add_class("sharklab-page")


def button(label: str, action: Callable[[], object]) -> widgets.Button:
    made = widgets.Button(description=label, layout=widgets.Layout(width="auto"))
    made.on_click(lambda _: action())
    return made


def control_for(name: str) -> widgets.Widget:
    question = QUESTIONS[name]
    if name == "estimators":
        return TickBoxes(label=question.label)
    size = label_and_box(190 if name in SOURCES.values() else 220, 215)
    if question.kind in FROM_A_LIST:
        return widgets.Dropdown(description=question.label, **size)
    return widgets.Text(description=question.label, continuous_update=False, **size)


def label_for(name: str, way: Way, texts: Mapping[str, str]) -> str:
    """With published values, a length is typed in the unit that is chosen."""
    label = QUESTIONS[name].label
    if way is Way.PUBLISHED and texts.get("unit"):
        return label.replace("(cm)", f"({texts['unit']})")
    return label


def text_of(value: object) -> str:
    """A control's value as an answer."""
    if isinstance(value, tuple):
        return ",".join(value)
    return "" if value is None else str(value)


def show(control: widgets.Widget, text: str, choices: Mapping[str, str]) -> None:
    """Put an answer in its control. ``choices`` has the label of each answer that is on offer."""
    if isinstance(control, widgets.Text):
        control.value = text
        return
    several = isinstance(control, TickBoxes)
    chosen = [item.strip() for item in text.split(",") if item.strip()] if several else [text]
    labels = dict(choices) if several else {"": "", **choices}
    labels |= {answer: answer for answer in chosen if answer not in labels}
    options = tuple((label, answer) for answer, label in labels.items())
    if tuple(control.options) != options:
        control.options = options
    control.value = tuple(dict.fromkeys(chosen)) if several else text


def row_for(name: str, controls: Mapping[str, widgets.Widget]) -> widgets.Widget:
    """A question's box with its hint and, if it has them, its heading and the box for its source."""
    question = QUESTIONS[name]
    hint = page_html(f"<small>{escape(question.help)}</small>")
    if name in SOURCES:
        hint.layout = widgets.Layout(margin="-4px 0 4px 230px", width="215px")
        row = side_by_side([widgets.VBox([controls[name], hint]), controls[SOURCES[name]]])
    elif isinstance(controls[name], TickBoxes):
        row = controls[name]
    else:
        hint.layout = widgets.Layout(flex="1 1 250px", align_self="center")
        row = side_by_side([controls[name], hint])
    if question.heading:
        return widgets.VBox([page_html(f"<b>{escape(question.heading)}</b>"), row])
    return row


def asked_in(step: str, way: Way) -> list[str]:
    """The questions that have a row of their own in a step."""
    return [name for name in QUESTIONS if step_of(name, way) == step and name not in SOURCES.values()]
