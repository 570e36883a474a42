"""What every benchmark shares: the clock, the shark and the baseline."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

import sharklab as sl


@dataclass(frozen=True)
class Row:
    job: str
    goal: str
    measured: str
    met: bool


def seconds(job: Callable[[], object], repeats: int = 7) -> float:
    """The median time of ``repeats`` runs, after one to warm up if there are several."""
    times = []
    for _ in range(repeats + (repeats > 1)):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return statistics.median(times[-repeats:])


def in_turn(first: Callable[[], object], second: Callable[[], object], repeats: int = 1) -> tuple[float, float]:
    """The seconds of two jobs, timed by turns so that a busy spell of the machine slows both.

    Of five rounds, it is the one with the median ratio. In each, ``first`` runs ``repeats`` times and ``second`` once.
    """
    first(), second()
    rounds = [(seconds(first, repeats), seconds(second, 1)) for _ in range(5)]
    return sorted(rounds, key=lambda times: times[0] / times[1])[2]


def faster(job: str, ours: float, theirs: float, goal: float, than: str = "the baseline") -> Row:
    measured = f"{theirs / ours:.1f} × ({1000 * ours:.0f} ms against {1000 * theirs:,.0f} ms)"
    return Row(job, f"{goal:g} × as fast as {than}", measured, theirs / ours >= goal)


def silky() -> sl.LifeHistory:
    """The stock of lesson 03: 30 ages, three estimators of M, and drawn maturity, longevity and litter."""
    to_fork = sl.LengthLength(y="fork_cm", slope=0.8388, x="total_cm", intercept=-2.651)
    return sl.LifeHistory(
        growth=sl.VonBertalanffy(linf=311, k=0.101, t0=-2.718),
        length_weight=sl.LengthWeight(a=1.5406e-5, b=2.9221, length="fork_cm", weight="kg", conversion=to_fork),
        natural_mortality=["peterson_wroblewski", "chen_watanabe", "jensen_growth_1.6"],
        age_at_maturity=sl.Choice([11, 12, 13], weights=[1, 2, 1]),
        max_age=sl.Choice(range(22, 30), weights=0.5 ** np.arange(8)),
        litter_size=sl.Normal(10.3, 2.213, lower=0),
        cycle_years=2,
        female_fraction=1.17 / 2.17,
    )


def thirty_ages(n: int) -> sl.Replicates:
    """Tables in which every replicate lives to all 30 ages."""
    return silky().replace(max_age=29).sample(n, seed=1)


@cache
def baseline(n: int) -> Callable[[], None]:
    """The job of building one Leslie matrix for each of ``n`` tables and taking its eigenvalues."""
    tables = thirty_ages(n)
    roots = np.empty(n)

    def loop() -> None:
        for i, (survival, fecundity) in enumerate(zip(tables.survival, tables.fecundity, strict=True)):
            matrix = np.diag(survival[:-1], k=-1)
            matrix[0, :-1] = survival[:-1] * fecundity[1:]
            roots[i] = np.linalg.eigvals(matrix).real.max()

    loop()
    np.testing.assert_allclose(roots, tables.lambda_, rtol=1e-10)
    return loop
