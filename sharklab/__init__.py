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
from .fitting.ageing import age_bias, marginal_increments, reader_precision
from .fitting.catch_ages import age_length_key, ages_from_lengths
from .fitting.catch_curve import catch_curve
from .fitting.data import FitError
from .fitting.growth import fit_growth
from .fitting.growth_comparison import akaike_weights, compare_growth, kimura_test
from .fitting.maturity import fit_maturity
from .fitting.simulation import simulate_catch, simulate_growth_fits, simulate_vertebrae
from .fitting.vertebrae import fraser_lee, length_on_radius
from .models.fishing import critical_f
from .models.life_table import LifeTable
from .models.matrix import MatrixModel
from .models.stages import Stages
from .models.two_sex import TwoSexModel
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
    "FitError",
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
    "Stages",
    "Triangular",
    "TwoSexModel",
    "Uniform",
    "VonBertalanffy",
    "__version__",
    "age_bias",
    "age_length_key",
    "ages_from_lengths",
    "akaike_weights",
    "catch_curve",
    "check",
    "compare",
    "compare_growth",
    "critical_f",
    "draw",
    "fit_growth",
    "fit_maturity",
    "fraser_lee",
    "kimura_test",
    "length_on_radius",
    "marginal_increments",
    "mortality",
    "plot",
    "published",
    "reader_precision",
    "scorecard",
    "selectivity",
    "simulate_catch",
    "simulate_growth_fits",
    "simulate_vertebrae",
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
