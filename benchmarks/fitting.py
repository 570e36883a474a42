"""Bootstrap fits of a growth curve."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import curve_fit

import sharklab as sl
from sharklab.typedefs import Array

from .measure import Row, faster, seconds


def rows() -> Iterator[Row]:
    truth = sl.VonBertalanffy(linf=283, k=0.1, l0=82)
    sample = sl.simulate_catch(truth, 100, seed=1, max_age=21, z=0.1, length_sd=10)
    age, length = sample["true_age"].to_numpy(), sample["length"].to_numpy()

    def curve(x: Array, linf: float, k: float, l0: float) -> Array:
        return linf - (linf - l0) * np.exp(-k * x)

    def loop() -> None:
        for chosen in np.random.default_rng(1).integers(100, size=(1_000, 100)):
            curve_fit(curve, age[chosen], length[chosen], p0=list(truth.parameters.values()))

    ours = seconds(lambda: sl.fit_growth(age, length).bootstrap(1_000, seed=1))
    yield faster("1,000 bootstrap fits of 100 animals", ours, seconds(loop, 3), 1, "`curve_fit` started at the truth")
