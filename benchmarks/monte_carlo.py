"""Life tables by the thousand and by the million."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

import sharklab as sl

from .measure import Row, baseline, faster, seconds, silky, thirty_ages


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
    taken = seconds(lambda: sl.LifeTable(tables.survival, tables.fecundity).r, 15)
    yield faster("r for 10,000 life tables of 30 ages", taken, baseline(10_000), 150)
    taken = seconds(lambda: shark.sample(10_000, seed=1).summary(), 15)
    yield faster("From `LifeHistory` to a summary, 10,000 replicates", taken, baseline(10_000), 50)

    taken = seconds(partial(whole_job, all_uncertain()), 15)
    yield faster("SharkDemography's whole job, 10,000 replicates", taken, baseline(10_000), 60)

    few = thirty_ages(1_000)
    gears = sl.selectivity.knife_edge(few.ages, np.arange(30)[:, None, None])
    taken = seconds(lambda: sl.critical_f(few, gears))
    yield faster("Critical F, 30 first ages × 1,000 replicates", taken, baseline(1_000), 1, "1,000 baseline matrices")

    tenth, whole = (seconds(lambda n=n: shark.sample(n, seed=1).summary(), 3) for n in (100_000, 1_000_000))  # type: ignore[misc]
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
