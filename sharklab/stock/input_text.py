"""An input of a life history as a short line of text."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from ..biology.estimator_catalogue import method_name
from ..biology.size import LengthLength, LengthWeight
from ..results import MAX_LISTED, Parameters
from ..typedefs import TotalMortality
from .inputs import MortalityOption


def in_words(value: Any) -> str:
    if isinstance(value, Real) and not isinstance(value, bool):
        return f"{float(value):.5g}"
    if isinstance(value, LengthWeight):
        through = f", where {in_words(value.conversion)}" if value.conversion else ""
        return f"{value.weight} = {value.a:.5g} × {value.length}^{value.b:.5g}{through}"
    if isinstance(value, LengthLength):
        return (
            f"{value.y} = {value.slope:.5g} × {value.x} {'−' if value.intercept < 0 else '+'} {abs(value.intercept):g}"
        )
    if isinstance(value, Parameters):
        return f"{type(value).__name__}({', '.join(f'{n}={in_words(v)}' for n, v in value.parameters.items())})"
    if isinstance(value, Mapping):
        return ", ".join(f"{' with '.join(pair)}: {item:.2f}" for pair, item in value.items())
    if isinstance(value, tuple):
        return f"[{', '.join(map(in_words, value))}]"
    if hasattr(value, "dist"):  # frozen, from scipy.stats
        arguments = [*map(in_words, value.args), *(f"{n}={in_words(v)}" for n, v in value.kwds.items())]
        return f"scipy.stats.{value.dist.name}({', '.join(arguments)})"
    return method_name(value) if callable(value) else str(value)


def option_name(option: MortalityOption, index: int) -> str:
    """The name of one of several ways to get M."""
    if isinstance(option, tuple):
        return f"list {index + 1}"
    return str(option) if isinstance(option, float) else method_name(option)


def describe_step(step: tuple[str, Mapping[str, object]]) -> str:
    """One call of a recipe, with its arguments in full unless they are very many."""

    def shown(value: Any) -> str:
        if isinstance(value, TotalMortality):
            ages = value.age[value.used]
            return f"<a catch curve of ages {ages.min():g} to {ages.max():g}: Z = {value.z:.6g} ± {value.se:.6g}>"
        if np.size(value) > MAX_LISTED:
            return f"<an array of shape {np.shape(value)}>"
        return in_words(value) if hasattr(value, "dist") else repr(np.asarray(value).tolist())

    call, arguments = step
    return f"{call}({', '.join(f'{name}={shown(value)}' for name, value in arguments.items())})"
