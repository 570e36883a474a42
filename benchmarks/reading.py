"""Reading a clean CSV file."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import sharklab as sl

from .measure import Row, in_turn

# Linux's own count of the most memory that a process has held, in kB.
PEAK = "import sys, sharklab; sharklab.read_table(sys.argv[1]); print(open('/proc/self/status').read())"


def specimens(n: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "tag": [f"SH{number:07}" for number in range(n)],
            "species": rng.choice(["Carcharhinus falciformis", "Prionace glauca"], n),
            "sex": rng.choice(["F", "M"], n),
            "age": rng.uniform(0, 25, n).round(1),
            "length": rng.uniform(70, 300, n).round(2),
            "weight": np.where(rng.random(n) < 0.1, np.nan, rng.uniform(2, 200, n).round(4)),
            "mature": rng.integers(2, size=n),
        }
    )


def measurements(n: int) -> pd.DataFrame:
    """Hardly any two cells are alike."""
    return pd.DataFrame(np.random.default_rng(1).uniform(0, 300, (n, 8)).round(6), columns=list("abcdefgh"))


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "clean.csv"
        for make in (specimens, measurements):
            make(100_000).to_csv(path, index=False)
            pd.testing.assert_frame_equal(sl.read_table(path), pd.read_csv(path))
            ours, theirs = in_turn(partial(sl.read_table, path), partial(pd.read_csv, path))
            measured = f"{ours / theirs:.1f} × ({1000 * ours:.0f} ms against {1000 * theirs:.0f} ms)"
            job = f"`read_table`, 100,000 rows of {make.__name__}"
            yield Row(job, "at most 8 × the time of `pandas.read_csv`", measured, ours <= 8 * theirs)
            if sys.platform == "linux":
                table = make(min(int(48e6 / path.stat().st_size * 100_000), 700_000))
                table.to_csv(path, index=False)
                status = subprocess.run([sys.executable, "-c", PEAK, path], capture_output=True, text=True, check=True)
                peak = int(status.stdout.split("VmHWM:")[1].split()[0]) * 1024 / 1e9
                job = f"The whole process's peak memory for {path.stat().st_size / 1e6:.0f} MB of them"
                yield Row(job, "under 0.6 GB", f"{peak:.2f} GB", peak < 0.6)
