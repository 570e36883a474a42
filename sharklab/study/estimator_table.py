"""What each estimator of M gives for one life history, and what follows for r. It helps an analyst to choose."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .. import checks
from ..biology.estimator_catalogue import METHODS, plain_name
from ..biology.mortality_at_age import MortalityEstimates
from ..results import Table
from ..stock.life_history import LifeHistory
from ..stock.rates_at_age import at_centre

NOTE = (
    "M and r are per year, with every other input at its central value. r is the rate of increase with no fishing. "
    "Where it is below 0, the stock could not replace itself, so that estimator does not suit these inputs."
)
PLAIN_NEEDS = {"length_weight": "a length–weight relation"}


def _rate(value: float) -> str:
    return f"{value:z.3f}" if np.isfinite(value) else "no births"


def _left_out(estimates: MortalityEstimates) -> list[str]:
    """A note for each reason, with the estimators that it rules out."""
    by_reason: dict[str, list[str]] = {}
    for name, reason in estimates.missing.items():
        if name in estimates.needs:
            needs = [PLAIN_NEEDS.get(need, need) for need in estimates.needs[name]]
            reason = f"needs {' and '.join(needs)}"
        by_reason.setdefault(reason, []).append(plain_name(name))
    return [f"Left out ({reason}): {', '.join(names)}." for reason, names in by_reason.items()]


def estimator_table(history: LifeHistory) -> Table:
    """A row for each estimator that can be used, under its plain name."""
    rows = {}
    with checks.quietly():  # of estimators that are only tried here
        centre = history.central()
        estimates = centre.estimate_mortality(METHODS)
        adult = min(int(at_centre(centre).maturity_age), len(estimates.m) - 1)
        for name, m in estimates.m.items():
            row = {"Name to type": name, "M of pups": _rate(m.iloc[0]), "M at maturity": _rate(m.iloc[adult])}
            if centre.litter_size is not None:
                row["r"] = _rate(float(centre.replace(natural_mortality=name).life_table().r))
            rows[plain_name(str(name))] = row
    notes = [NOTE, *_left_out(estimates)]
    return Table("What each estimator of M gives", pd.DataFrame.from_dict(rows, orient="index"), notes)
