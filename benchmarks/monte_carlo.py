"""Life tables by the thousand and by the million."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

import sharklab as sl

from .measure import Row, baseline, faster, in_turn, silky, thirty_ages


def all_uncertain() -> sl.LifeHistory:
    """Uncertain growth, ogive, longevity and litter, and four estimators of M."""
    return silky().replace(
        growth=sl.VonBertalanffy(linf=sl.Normal(311, 10), k=sl.Normal(0.101, 0.008), l0=sl.Normal(76, 3)),
        correlations={("linf", "k"): -0.9},
        age_at_maturity=sl.Ogive(sl.Normal(12, 0.4), spread=sl.Normal(2.5, 0.3)),
        natural_mortality=["peterson_wroblewski", "chen_watanabe", "jensen_maturity", "then_longevity"],
    )


def whole_job(shark: sl.LifeHistory) -> None:
    tables = shark.sample(10_000, seed=1)
    tables.summary()
    sl.summarize(tables.elasticities())


def rows() -> Iterator[Row]:
    tables, shark = thirty_ages(10_000), silky()
    times = in_turn(lambda: sl.LifeTable(tables.survival, tables.fecundity).r, baseline(10_000), 15)
    yield faster("r for 10,000 life tables of 30 ages", *times, 150)
    times = in_turn(lambda: shark.sample(10_000, seed=1).summary(), baseline(10_000), 15)
    yield faster("From `LifeHistory` to a summary, 10,000 replicates", *times, 50)

    times = in_turn(partial(whole_job, all_uncertain()), baseline(10_000), 15)
    yield faster("SharkDemography's whole job, 10,000 replicates", *times, 60)

    few = thirty_ages(1_000)
    gears = sl.selectivity.knife_edge(few.ages, np.arange(30)[:, None, None])
    times = in_turn(lambda: sl.critical_f(few, gears), baseline(1_000), 3)
    yield faster("Critical F, 30 first ages × 1,000 replicates", *times, 1, "1,000 baseline matrices")

    tenth, whole = in_turn(
        lambda: shark.sample(100_000, seed=1).summary(), lambda: shark.sample(1_000_000, seed=1).summary(), 5
    )
    yield Row(
        "1,000,000 replicates",
        "at most 12 × the time of 100,000",
        f"{whole / tenth:.1f} × ({whole:.1f} s)",
        whole <= 12 * tenth,
    )
    tracemalloc.start()
    shark.sample(1_000_000, seed=1).summary()
    peak = tracemalloc.get_traced_memory()[1] / 1e9
    tracemalloc.stop()
    yield Row("Their peak memory, as allocated", "under 1.5 GB", f"{peak:.2f} GB", peak < 1.5)
