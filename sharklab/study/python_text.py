"""Values and calls, written as the Python that makes them."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import checks
from ..results import Parameters
from ..words.gear import our_curve

_QUOTED = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\"""")
_KEPT_SPACE = "\0"  # which repr never leaves in a text


def literal(value: Any) -> str:
    """It needs ``import sharklab as sl``, and whatever ``imports_for`` finds."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key!r}: {literal(item)}" for key, item in value.items()) + "}"
    if isinstance(value, Parameters):
        return call(f"sl.{type(value).__name__}", **value.parameters)
    if hasattr(value, "dist"):  # frozen, from scipy.stats
        return call(f"scipy.stats.{value.dist.name}", *map(literal, value.args), **value.kwds)
    if curve := our_curve(value):
        return call("functools.partial", f"sl.selectivity.{curve[0]}", **curve[1])
    if callable(value) or checks.is_distribution(value):
        raise ValueError(f"{value!r} is code of the analyst's own, which cannot be written out")
    if isinstance(value, np.ndarray | np.generic):
        return repr(value.tolist())
    return repr(value)


def call(function: str, /, *first: str, **arguments: object) -> str:
    """``first`` are arguments that are already Python."""
    named = [f"{name}={literal(value)}" for name, value in arguments.items()]
    return f"{function}({', '.join([*first, *named])})"


def imports_for(*values: object) -> list[str]:
    """The lines that the ``literal`` of these values needs."""
    lines = []
    if any(our_curve(value) for value in values):  # type: ignore[arg-type]
        lines.append("import functools")
    if any(hasattr(value, "dist") for value in values):
        lines.append("import scipy.stats")
    return [*lines, "import sharklab as sl"]


def long_text(text: str) -> str:
    """A text of many lines, in triple quotes."""
    return "'''\n" + text.replace("\\", "\\\\").replace("'''", r"\'\'\'") + "\n'''"


def wrapped(line: str) -> str:
    """A long line in brackets, over several lines. A text in quotes is never broken."""
    line = _QUOTED.sub(lambda quoted: quoted[0].replace(" ", _KEPT_SPACE), line)
    lines = textwrap.fill(line, 110, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False)
    return lines.replace(_KEPT_SPACE, " ")
