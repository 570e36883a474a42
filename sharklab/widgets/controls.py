"""The controls of an explorer, described without any widget until one is needed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, TypeAlias

import ipywidgets as widgets

from .. import checks
from ..results import assign
from .tick_boxes import TickBoxes


@dataclass(frozen=True)
class Slider:
    """A number from ``low`` to ``high``. It is a whole number if ``low`` and ``step`` are both ``int``."""

    label: str
    low: float
    high: float
    step: float = 1
    value: float | None = None
    unit: str = ""

    def __post_init__(self) -> None:
        checks.scalar(f"high of {self.label!r}", self.high, checks.scalar("low", self.low), above=True)
        checks.scalar(f"step of {self.label!r}", self.step, 0, above=True)
        if self.value is not None:
            self._check(self.value)

    def _check(self, value: object) -> None:
        checks.scalar(self.label, value, self.low, self.high)

    def _same(self, a: Any, b: Any) -> bool:
        """The browser moves a value to the nearest step, and sends that back."""
        return bool(abs(a - b) <= 0.501 * self.step)

    def _widget(self) -> widgets.Widget:
        whole = isinstance(self.low, Integral) and isinstance(self.step, Integral)
        decimals = max(len(f"{x:.6f}".rstrip("0").split(".")[1]) for x in (self.step, self.low))
        kind = widgets.IntSlider if whole else widgets.FloatSlider
        return kind(
            value=self.low if self.value is None else self.value,
            min=self.low,
            max=self.high,
            step=self.step,
            readout_format=f".{decimals}f",
            description=f"{self.label} ({self.unit})" if self.unit else self.label,
        )


@dataclass(frozen=True)
class Menu:
    """One of several options; by default the first."""

    label: str
    options: Sequence[object]
    value: Any = None

    def __post_init__(self) -> None:
        assign(self, options=tuple(self.options))
        if not self.options:
            raise ValueError(f"options of {self.label!r} is empty, but it needs at least one")
        if self.value is not None:
            self._check(self.value)

    def _check(self, value: object) -> None:
        checks.one_of(self.label, value, self.options)

    def _same(self, a: Any, b: Any) -> bool:
        return bool(a == (tuple(b) if isinstance(a, tuple) else b))

    def _widget(self) -> widgets.Widget:
        value = self.options[0] if self.value is None else self.value
        return widgets.Dropdown(options=self.options, value=value, description=self.label)


@dataclass(frozen=True)
class MultiMenu(Menu):
    """Any of several options, passed on as a tuple; by default all."""

    def _check(self, value: Any) -> None:
        for item in value:
            checks.one_of(self.label, item, self.options)

    def _widget(self) -> widgets.Widget:
        value = self.options if self.value is None else tuple(self.value)
        return TickBoxes([(str(option), option) for option in self.options], value, self.label)


Control: TypeAlias = Slider | Menu | tuple[float, ...] | list[Any]


def as_control(name: str, given: Control) -> Slider | Menu:
    """Shorthand: (low, high) or (low, high, step) is a slider, and a list is a menu."""
    if isinstance(given, Slider | Menu):
        return given
    label = name.replace("_", " ")
    if isinstance(given, tuple) and len(given) in (2, 3) and all(isinstance(x, Real) for x in given):
        low, high, *step = given
        whole = high - low > 1 and isinstance(low, Integral) and isinstance(high, Integral)
        usual_step = 1 if whole else (high - low) / 100
        return Slider(label, low, high, step[0] if step else usual_step)
    if isinstance(given, list):
        return Menu(label, given)
    raise ValueError(f"{name} is {given!r}, but a control is a Slider, a Menu, (low, high, step) or a list")
