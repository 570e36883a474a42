"""Remake the bundled sample: ``python -m tools.samples``. A test checks that it is up to date."""

import sharklab as sl
from sharklab.files.bundled import DATA


def simulated_sharks() -> str:
    """Sharks that grow and mature like the silky sharks of Santander-Neto et al. 2021, as CSV."""
    sharks = sl.simulate_vertebrae(
        sl.VonBertalanffy(linf=283.05, k=0.0987, t0=-3.47),
        240,
        seed=8,
        max_age=21,
        z=0.1,
        length_sd=10,
        reading_cv=0.05,
        radius_line=(21.026, 15.402),
        maturity=sl.Ogive(207.5, 230, by="length"),
    )
    sharks["age"] = sharks["reader1"] + sharks["true_age"] % 1  # bands, and the part of a year since the last
    return str(sharks[["data", "sex", "age", "length", "mature"]].round(1).to_csv(index=False, lineterminator="\n"))


if __name__ == "__main__":
    (DATA / "samples" / "simulated_sharks.csv").write_bytes(simulated_sharks().encode())
