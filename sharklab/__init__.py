"""Shark demography for the classroom and for research. Everything public is in ``__all__``."""

import importlib
from typing import TYPE_CHECKING, Any

from . import mortality, selectivity
from .biology.growth import Gompertz, GrowthCurve, Logistic, VonBertalanffy
from .biology.reproduction import LitterByLength, Ogive
from .biology.size import LengthLength, LengthWeight
from .checks import SharklabWarning
from .classroom.comparison import Cells, DifferenceError, Explained, compare
from .classroom.exercises import Exercise, check
from .classroom.scorecard import scorecard
from .files.bundled import published
from .fitting.catch_curve import catch_curve
from .models.fishing import critical_f
from .models.life_table import LifeTable
from .models.matrix import MatrixModel
from .uncertainty.distributions import Choice, LogNormal, Normal, Triangular, Uniform
from .uncertainty.draws import draw
from .uncertainty.life_history import LifeHistory
from .uncertainty.replicates import Replicates
from .uncertainty.summary import summarize
from .version import __version__

if TYPE_CHECKING:
    from . import plot
    from .classroom.controls import Menu, MultiMenu, Slider
    from .classroom.explorer import Explorer

# These need matplotlib or ipywidgets, which are loaded only when first used.
_ON_DEMAND = {
    "Menu": "classroom.controls",
    "MultiMenu": "classroom.controls",
    "Slider": "classroom.controls",
    "Explorer": "classroom.explorer",
}

__all__ = [
    "Cells",
    "Choice",
    "DifferenceError",
    "Exercise",
    "Explained",
    "Explorer",
    "Gompertz",
    "GrowthCurve",
    "LengthLength",
    "LengthWeight",
    "LifeHistory",
    "LifeTable",
    "LitterByLength",
    "LogNormal",
    "Logistic",
    "MatrixModel",
    "Menu",
    "MultiMenu",
    "Normal",
    "Ogive",
    "Replicates",
    "SharklabWarning",
    "Slider",
    "Triangular",
    "Uniform",
    "VonBertalanffy",
    "__version__",
    "catch_curve",
    "check",
    "compare",
    "critical_f",
    "draw",
    "mortality",
    "plot",
    "published",
    "scorecard",
    "selectivity",
    "summarize",
]


def __getattr__(name: str) -> Any:
    if name == "plot":
        return importlib.import_module(".plot", __name__)
    if name in _ON_DEMAND:
        return getattr(importlib.import_module(f".{_ON_DEMAND[name]}", __name__), name)
    raise AttributeError(f"module 'sharklab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
