"""Two-sex models with a 2-year breeding cycle."""

from collections.abc import Iterator

import numpy as np

import sharklab as sl

from .measure import Row, faster, seconds


def rows() -> Iterator[Row]:
    n = 10_000
    survival = np.exp(-sl.LogNormal(0.13, 0.02).sample(9 * n, seed=1)).reshape(n, 9)
    litter = sl.LogNormal(7.2, 2.4).sample(n, seed=2)

    def model() -> sl.TwoSexModel:
        names = ["pup", "juvenile", "subadult"]
        females = sl.Stages([*names, "pregnant", "parturient"], survival[:, :5], [1, 9, 5, 1, 1], back_to="pregnant")
        males = sl.Stages([*names, "adult"], survival[:, 5:], [1, 9, 4, np.inf])
        return sl.TwoSexModel(females, males, litter, gamma_at=1)

    ours = model()
    transitions, roots = ours._transitions(), np.empty(n)

    def loop() -> None:
        for i, matrix in enumerate(transitions):
            numbers, pups = np.full(9, 1 / 9), litter[i] * (survival[i, 4] + survival[i, 8]) / 2
            for _ in range(5_000):
                later = matrix @ numbers
                later[0] = later[5] = pups * numbers[4] * numbers[8] / (numbers[4] + numbers[8])
                roots[i] = later.sum()
                later /= roots[i]
                if np.abs(later - numbers).max() < 1e-8:
                    break
                numbers = later

    theirs = seconds(loop, 1)
    np.testing.assert_allclose(roots, ours.lambda_, atol=1e-5)
    yield faster("10,000 two-sex replicates", seconds(lambda: model().lambda_), theirs, 30, "projecting each to 1e-8")
