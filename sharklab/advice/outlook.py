"""The numbers behind the advice's figures: the long run at each F, and the years ahead."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from .. import checks
from ..typedefs import Array, Number
from ..uncertainty.summary import quantiles
from .fishery import Fishery
from .projection import Projection, projection
from .request import Request

YEARS = 100
REPLICATES_TO_PROJECT = 2_000


def curves(fishery: Fishery, rates: Array) -> pd.DataFrame:
    """At each F of ``rates``: the stock that is left, with its 80% interval, and the catch as a share of the MSY."""
    some = fishery.some(fishery.spread_rows(REPLICATES_TO_PROJECT))
    rows = []
    for f in rates:
        settled = some.settled(f)
        left = quantiles(np.asarray(settled["depletion"]), [0.5, 0.1, 0.9])
        rows.append([*left, float(some.share_of_msy(settled["yield"]))])
    return pd.DataFrame(rows, pd.Index(rates, name="F"), ["stock left", "lower", "upper", "catch"])


def projections(
    fishery: Fishery, request: Request, rates: Mapping[str, Number], start: float, seed: int
) -> dict[str, Projection]:
    """The stock in each year under each of ``rates``, from the share ``start`` of the unfished births."""
    rows = fishery.spread_rows(REPLICATES_TO_PROJECT)
    gear = fishery.some(rows).gear
    found = {}
    for option, f in rates.items():
        own = np.broadcast_to(np.minimum(f, 1e6), (fishery.gear.tables.shape[0], 1))[rows]
        with checks.quietly():  # the gear and F were checked when they were given
            fished = gear.tables.fished(own, selectivity=gear.caught)
        found[option] = projection(
            fished, YEARS, depletion=start, year_sd=request.year_sd, autocorrelation=request.autocorrelation, seed=seed
        )
    return found
