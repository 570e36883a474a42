"""A map of slot limits, and the maximum sustainable yield."""

from collections.abc import Iterator

import numpy as np

import sharklab as sl

from .measure import Row, baseline, faster, in_turn, thirty_ages


def rows() -> Iterator[Row]:
    tables, first, last = thirty_ages(1_000), np.linspace(75, 200, 30), np.linspace(205, 295, 10)
    times = in_turn(
        lambda: sl.fishing_limits(tables, first, last, by="length", discard_survival=0.8).grid(), baseline(10_000)
    )
    yield faster("30 × 10 slot limits, 1,000 replicates", *times, 1, "10,000 baseline matrices")

    many = thirty_ages(10_000)
    weight = (many.lengths / 100) ** 3
    yield faster("MSY for 10,000 replicates", *in_turn(lambda: sl.msy(many, weight=weight), baseline(10_000), 5), 10)
