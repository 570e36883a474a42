"""Where each prior goes in a stock assessment, and when to doubt it.

The names are those in JABBA's ``build_jabba`` and in Stock Synthesis's control file, from each program's source.
"""

from __future__ import annotations

import numpy as np
import pandas as pd
import scipy

from ..typedefs import Mask

R, SHAPE, STEEPNESS = "production r", "shape m", "steepness"
USES = {
    R: "JABBA: r.prior = c(value, sd), with r.dist = 'lnorm'",
    SHAPE: "JABBA: shape.CV = sd, with model.type = 'Pella_m'",
    "B_MSY / K": "JABBA: BmsyK = value",
    "Euler–Lotka r": "For comparison. It is not JABBA's r",
    STEEPNESS: "Stock Synthesis: PRIOR and PR_SD of SR_BH_steep, with PR_type 6 (normal)",
}
JABBA_SHAPES = 0.1, 10
M_USE = "Stock Synthesis: M at age, with natM_type 3"


def misfit_note(r: pd.Series, value: float, log_sd: float) -> str:
    """Replicates with an r near 0 widen the SD of the logarithm, and a lognormal spreads that width to both tails."""
    theirs = value * np.exp(scipy.special.ndtri(0.975) * log_sd)
    ours = r.quantile(0.975)
    if log_sd < 1e-9 or abs(np.log(theirs / ours)) < np.log(1.1):
        return ""
    variance = np.log1p(r.var(ddof=0) / r.mean() ** 2)
    return (
        f"The usual lognormal for {R}, which is given here, fits the replicates poorly: its 97.5% point is "
        f"{theirs:.3g}, and theirs is {ours:.3g}. The lognormal with their mean and SD has the value "
        f"{r.mean() * np.exp(-variance / 2):.3g} and the sd {np.sqrt(variance):.3g}."
    )


def shape_note(shapes: pd.Series, value: float) -> str:
    lowest, highest = JABBA_SHAPES
    allowed = f"outside the {lowest:g} to {highest:g} that JABBA allows"
    if not lowest <= value <= highest:
        return f"The {SHAPE} is {value:.3g}, which is {allowed}. Its production curve cannot describe this fishery."
    outside = int((~shapes.between(lowest, highest)).sum())
    return f"In {outside:,} of {shapes.size:,} replicates, the {SHAPE} is {allowed}." if outside else ""


def rising_note(rising: Mask, highest_f: float) -> str:
    if not rising.any():
        return ""
    return f"In {rising.sum():,} of the replicates the yield still rises at F = {highest_f:g}, so MSY is taken there."


def no_catch_note(no_catch: Mask) -> str:
    if not no_catch.any():
        return ""
    return f"{no_catch.sum():,} of {no_catch.size:,} replicates give no catch with this gear, and are left out."


def how_to_use(oldest: int) -> list[str]:
    """``oldest`` is the last age that has an M."""
    return [
        f"For {R} and {SHAPE}, sd and the correlations are those of the logarithm.",
        f"The whole table, as to_frame() or export gives it, has M at every age to {oldest}. Repeat the "
        "last M for older ages.",
        "This M is the females'. Stock Synthesis wants M for each sex, so give the males their own, or repeat it.",
    ]
