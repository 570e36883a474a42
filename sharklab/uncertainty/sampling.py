"""Drawing many life tables from one life history, a block at a time."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import checks
from ..checks import Array, Seed
from .distributions import Choice, central
from .draws import draw_possible, stream
from .replicates import Replicates
from .schedules import Schedules, faults, flatten, methods_of, out_of_range

if TYPE_CHECKING:
    from .life_history import LifeHistory

BLOCK_CELLS = 400_000
PROGRESS_FROM = 200_000


def _per_age_names(per_age: bool | Iterable[str], inputs: Mapping[str, Any], history: LifeHistory) -> list[str]:
    both = ["natural_mortality", "litter_size"]
    asked = both * bool(per_age) if isinstance(per_age, bool) else [per_age] if isinstance(per_age, str) else per_age
    names = []
    for name in asked:
        checks.one_of("per_age input", name, both)
        key = "method" if name == "natural_mortality" and "method" in inputs else name
        if any(name in pair for pair in history.correlations):
            raise ValueError(f"{name} is correlated with another input, so it cannot be drawn for each age")
        if checks.is_distribution(inputs.get(key)):
            names.append(key)
        elif per_age is not True:
            raise ValueError(f"per_age names {name}, but that is not a distribution")
    return names


class _AtEachAge:
    """Successive blocks of draws, with a stream for each age so that longevity does not shift them."""

    def __init__(self, name: str, distribution: Any, seed: int, ages: int) -> None:
        self.name, self.distribution, self.redrawn = name, distribution, 0
        self._streams = [stream(seed, name, "age", age) for age in range(ages)]
        self._again = stream(seed, name, "again")

    def take(self, n: int) -> Array:
        values = self.distribution.ppf(np.stack([source.random(n) for source in self._streams], axis=1))
        if self.name == "method":
            return values
        bad = out_of_range(self.name, values)
        self.redrawn += int(bad.sum())
        while bad.any():  # this ends, because the central value is in range
            values[bad] = self.distribution.ppf(self._again.random(bad.sum()))
            bad = out_of_range(self.name, values)
        return values


def _blocks(n: int, size: int) -> Iterator[slice]:
    blocks = (slice(start, min(start + size, n)) for start in range(0, n, size))
    if n < PROGRESS_FROM:
        yield from blocks
        return
    from tqdm.auto import tqdm

    with tqdm(total=n, desc="Replicates", unit="", unit_scale=True, leave=False) as bar:
        for rows in blocks:
            yield rows
            bar.update(rows.stop - rows.start)


def sample(history: LifeHistory, n: int, seed: Seed, per_age: bool | Iterable[str]) -> Replicates:
    n, seed = checks.whole("n", n, 1), checks.seed_number(seed)
    checks.within_limit((n, int(central(history.max_age)) + 1), "replicates × ages of")
    inputs, methods = flatten(history), methods_of(history)
    if methods is not None and len(methods.values) > 1:
        inputs["method"] = Choice(range(len(methods.values)), methods.probabilities)
    by_age = _per_age_names(per_age, inputs, history)
    once = {name: value for name, value in inputs.items() if name not in by_age}
    drawn, redrawn = draw_possible(once, n, seed, history.correlations, partial(faults, history))
    ages = np.arange(int(np.max(drawn.get("max_age", history.max_age))) + 1)
    checks.within_limit((n, ages.size), "replicates × ages of")

    sources = [_AtEachAge(name, inputs[name], seed, ages.size) for name in by_age]
    survival, fecundity, barren = np.empty((n, ages.size)), np.empty((n, ages.size)), 0
    for rows in _blocks(n, BLOCK_CELLS // ages.size):
        values = once | {name: column[rows, None] for name, column in drawn.items()}
        values |= {source.name: source.take(rows.stop - rows.start) for source in sources}
        schedules = Schedules(history, values, ages)
        survival[rows], fecundity[rows] = schedules.survival(), schedules.fecundity()
        barren += int(np.sum(~fecundity[rows].any(axis=1)))

    counts = Counter(redrawn) + Counter({f"{source.name} out of range": source.redrawn for source in sources})
    impossible = {f"{fault} (drawn again)": count for fault, count in counts.items()}
    if barren:
        impossible["never gives birth (kept, with r = −inf)"] = barren
    if (sum(redrawn.values()) + barren + sum(source.redrawn for source in sources) / ages.size) / n > 0.05:
        listed = "; ".join(f"{count:,} {fault}" for fault, count in impossible.items())
        checks.warn(f"many draws of {n:,} replicates were impossible: {listed}. Check their distributions")
    named = tuple("natural_mortality" if name == "method" else name for name in by_age)
    return Replicates._made(
        survival, fecundity, history=history, seed=seed, per_age=named, impossible=impossible, drawn=drawn
    )
