"""The Python that repeats a piece of advice, with no other file."""

from __future__ import annotations

import dataclasses
import inspect

import numpy as np

from .. import checks
from ..advice.gear import Gear
from ..files.species import species_text
from ..stock.life_history import LifeHistory, Replicates, history_with_choice, number_drawn, replicates_of
from ..typedefs import Array
from ..words.advice import Advice, advise
from ..words.gear import our_curve
from .python_text import call, imports_for, literal, long_text, wrapped

# A gear that is the analyst's own function is written as points. The line between them misses it by at most this share.
GEAR_TOLERANCE = 1e-4
MOST_GEAR_VALUES = 500_000
_WRITTEN_ABOVE = ("f", "selectivity", "discard_survival")  # in the lines before the call of advise
WHOLE = "It needs no other file. It holds the inputs as a species file, and gives the numbers of this report."
IN_PART = (
    "Some inputs are the analyst's own code, or are too many to list, so they are not here. Put them in place of each "
    "“...”, and it gives the numbers of this report."
)


def _corners(x: Array, y: Array) -> list[int]:
    """Few points, the straight lines between which pass through all the others, within the tolerance."""
    allowed = GEAR_TOLERANCE * np.maximum(y, 1e-3 * y.max())
    kept = {0, x.size - 1}
    stretches = [(0, x.size - 1)]
    while stretches:
        start, end = stretches.pop()
        part = slice(start, end + 1)
        misses = np.abs(y[part] - np.interp(x[part], x[[start, end]], y[[start, end]])) - allowed[part]
        if misses.max() > 0:
            worst = start + int(misses.argmax())
            kept.add(worst)
            stretches += [(start, worst), (worst, end)]
    return sorted(kept)


def _gear_as_points(gear: Gear) -> list[str]:
    lengths = gear.lengths.grid
    values = gear.at_each_length
    corners = _corners(lengths, values)
    return [
        "# The analyst's gear is a function of length in cm. These points follow it to about 1 part in 10,000.",
        wrapped(f"lengths = [{', '.join(f'{length:.8g}' for length in lengths[corners])}]"),
        wrapped(f"caught = [{', '.join(f'{value:.6g}' for value in values[corners])}]"),
        "gear = functools.partial(np.interp, xp=lengths, fp=caught)",
    ]


def _is_choice_of_those_that_grow(tables: Replicates) -> bool:
    """Whether they are ``tables[tables.r > 0]``. That choice takes one line, where any other is a long list."""
    if tables.history.keep or tables.shape[0] == number_drawn(tables):
        return False
    every = replicates_of(tables.history, number_drawn(tables), tables.seed, tables.per_age)
    return np.array_equal(np.flatnonzero(np.greater(every.r, 0)), tables.replicate_numbers)


class _Script:
    """The lines so far, and whether any input had to be left for the analyst to fill in."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.imports: set[str] = set()
        self.is_whole = True

    def leave_open(self, name: str, what: str) -> None:
        self.lines.append(f"{name} = ...  # {what}")
        self.is_whole = False

    def add_shark(self, given: LifeHistory | Replicates, advice: Advice) -> None:
        """Define ``shark`` from a species file that holds today's F. Replicates that were given are drawn again."""
        only_those_that_grow = isinstance(given, Replicates) and _is_choice_of_those_that_grow(given)
        try:
            history = advice.basis.history
            if isinstance(given, Replicates) and not only_those_that_grow:
                history = history_with_choice(given)
            if advice.request.f is not history.present_f:
                history = history.replace(present_f=advice.request.f)
            text = species_text(history)
        except ValueError:
            self.leave_open("shark", "the life history or the replicates that were used, with today's F as present_f")
            return
        self.lines += [f"species_file = {long_text(text)}", "shark = sl.read_species(species_file.encode())"]
        if isinstance(given, Replicates):
            per_age = {"per_age": list(given.per_age)} if given.per_age else {}
            self.lines.append(f"shark = {call('shark.sample', str(number_drawn(given)), seed=given.seed, **per_age)}")
        if only_those_that_grow:
            self.lines.append("shark = shark[shark.r > 0]")

    def add_value(self, name: str, value: object) -> None:
        try:
            self.lines.append(wrapped(f"{name} = {literal(value)}"))
        except ValueError:
            self.leave_open(name, "the analyst's own")
        self.imports.update(imports_for(value))

    def add_gear(self, advice: Advice) -> None:
        selectivity = advice.request.selectivity
        if callable(selectivity) and not our_curve(selectivity):
            self.imports.update(["import functools", "import numpy as np"])
            self.lines += _gear_as_points(Gear(advice.basis.drawn, selectivity))
        elif not callable(selectivity) and np.size(selectivity) > MOST_GEAR_VALUES:
            self.leave_open("gear", "the selectivity at each age of each replicate")
        else:
            self.add_value("gear", selectivity)


def _settings(advice: Advice) -> dict[str, object]:
    """The arguments of ``advise`` that have no line of their own: the main ones, and any that is not at its default."""
    request = advice.request
    basis = advice.basis
    settings: dict[str, object] = dict(risk=request.risk, floor=request.floor)
    if isinstance(basis.given, LifeHistory):
        settings |= dict(estimator_error=request.estimator_error, replicates=basis.count, seed=basis.drawn.seed)
    parameters = inspect.signature(advise).parameters
    for field in dataclasses.fields(request):
        value = getattr(request, field.name)
        if field.name not in _WRITTEN_ABOVE and value != parameters[field.name].default:
            settings[field.name] = value
    return settings


def repeating_code(advice: Advice) -> tuple[str, str]:
    """The Python, which leaves the result in ``advice``, and a sentence on what it holds."""
    script = _Script()
    with checks.quietly():  # the inputs have already been warned of
        script.add_shark(advice.basis.given, advice)
        script.add_gear(advice)
    script.add_value("discard_survival", advice.request.discard_survival)
    advising = call("sl.advise", "shark", "selectivity=gear", "discard_survival=discard_survival", **_settings(advice))
    lines = [*sorted(script.imports), "", *script.lines, wrapped(f"advice = {advising}"), "print(advice)"]
    return "\n".join(lines) + "\n", WHOLE if script.is_whole else IN_PART
