"""Exercises that are checked on the spot, with a hint for each typical mistake."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from .. import checks
from ..files.bundled import DATA
from ..results import escape

_OPENINGS = {"correct": "✓ Correct.", "wrong": "✗ Not yet.", "not attempted": "○ Not attempted yet."}


@dataclass(frozen=True, repr=False)
class Feedback:
    """What a check says. ``status`` is "correct", "wrong" or "not attempted"."""

    status: str
    message: str

    def to_frame(self) -> pd.DataFrame:
        """The status and the message as one row."""
        return pd.DataFrame([{"status": self.status, "message": self.message}])

    def __repr__(self) -> str:
        return f"{_OPENINGS[self.status]} {self.message}".strip()

    def _repr_html_(self) -> str:
        return f"<p><b>{_OPENINGS[self.status]}</b> {escape(self.message)}</p>"


@dataclass(frozen=True, repr=False)
class Exercise:
    """A question whose answer is a number. Instructors can set their own.

    Args:
        answer: The right value.
        tolerance: How far off is still right.
        hint: What to say to a wrong answer.
        mistakes: For each typical wrong value, its own hint.
        meaning: What to say to the right answer.

    >>> exercise = sl.Exercise(0.657, 0.001, "Use S = exp(−M).", {0.58: "M is a rate, not a share."})
    >>> exercise.check(1 - 0.42)
    ✗ Not yet. M is a rate, not a share.
    """

    answer: float
    tolerance: float
    hint: str = ""
    mistakes: Mapping[float, str] = field(default_factory=dict)
    meaning: str = ""

    def __post_init__(self) -> None:
        checks.scalar("answer", self.answer)
        checks.scalar("tolerance", self.tolerance, 0)
        for value in self.mistakes:
            if self._near(value, self.answer):
                raise ValueError(f"the mistake {value} is within the tolerance of the answer {self.answer}")

    def _near(self, value: float, target: float) -> bool:
        return value == target or abs(value - target) <= self.tolerance

    def check(self, answer: object) -> Feedback:
        """Judge an answer. It never raises, so a notebook runs to its end whatever is written here."""
        if answer is None or answer is ...:
            return Feedback("not attempted", "Replace the ... with your answer and run the cell again.")
        try:
            values = checks.as_array("answer", answer)
        except ValueError:
            return Feedback("wrong", f"The answer is a number, but this is a {type(answer).__name__}.")
        if values.size != 1:
            return Feedback("wrong", f"The answer is one number, but this is {values.size}. {self.hint}")
        value = float(np.ravel(values)[0])
        if self._near(value, self.answer):
            return Feedback("correct", self.meaning)
        hints = [hint for mistake, hint in self.mistakes.items() if self._near(value, mistake)]
        return Feedback("wrong", hints[0] if hints else self.hint)


@cache
def answer_key() -> dict[str, Any]:
    return tomllib.loads((DATA / "exercises.toml").read_text(encoding="utf-8"))


def check(exercise: str, answer: object) -> Feedback:
    """Check the answer to one of the lessons' exercises, such as "1.2".

    >>> sl.check("1.1", ...).status
    'not attempted'
    """
    checks.one_of("exercise", exercise, answer_key())
    entry = answer_key()[exercise]
    mistakes = {mistake["value"]: mistake["hint"] for mistake in entry["mistakes"]}
    return Exercise(entry["answer"], entry["tolerance"], entry["hint"], mistakes, entry["meaning"]).check(answer)
