"""Remake the bundled samples: ``python -m tools.samples``. A test checks that they are up to date."""

import numpy as np
import pandas as pd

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


def _staged(species: str, growth: sl.GrowthCurve, count: int, oldest: int, x50: float, seed: int) -> pd.DataFrame:
    """One made-up species, with stages from A to D, and embryos in the pregnant females of stage D."""
    rng, maturity = np.random.default_rng(seed), sl.Ogive(x50, 1.1 * x50, by="length")
    sharks = sl.simulate_vertebrae(
        growth,
        count,
        seed=seed,
        max_age=oldest,
        z=0.1,
        length_sd=x50 / 25,
        reading_cv=0,
        radius_line=(10, 15),
        maturity=maturity,
    )
    length, mature, female = sharks["length"], sharks["mature"].astype(bool), sharks["sex"] == "F"
    maturing = length > x50 * np.random.default_rng(seed + 100).normal(0.75, 0.07, count)
    stage = np.where(mature, rng.choice(["C", "D"], count), np.where(maturing, "B", "A"))
    embryos = rng.poisson(np.maximum(14 * length / x50 - 8, 1)).clip(1)
    sheet = {"Species": species, "Sex": sharks["sex"], "TL (mm)": (10 * length).round().astype(int)}
    sheet |= {"Age": sharks["true_age"].round(1), "Stage": np.where(mature & ~female, "C", stage)}
    return pd.DataFrame(sheet | {"Embryos": np.where(female & (stage == "D"), embryos.astype(str), "")})


def simulated_field_sheet() -> str:
    """Two made-up species, in a sheet that is as untidy as a real one."""
    grey = _staged("grey", sl.VonBertalanffy(linf=240, k=0.12, l0=70), 320, 18, 175, seed=3)
    spotted = _staged("spotted", sl.VonBertalanffy(linf=125, k=0.24, l0=38), 200, 12, 92, seed=4)
    sheet = pd.concat([grey, spotted]).sample(frac=1, random_state=5, ignore_index=True).astype(object)
    sheet.insert(0, "Tag", [f"{number:04}" for number in range(1, len(sheet) + 1)])
    sheet.loc[::7, "Sex"] = sheet["Sex"].str.lower()
    sheet.loc[::31, "Species"] = sheet["Species"].str.title() + " "
    sheet.loc[11::90, "Sex"], sheet.loc[5::23, "Age"], sheet.loc[9::60, "Stage"] = "?", "NA", "-"
    slip = sheet.index[(sheet["Species"] == "grey") & (sheet["Sex"] == "F") & (sheet["Stage"] == "C")][2]
    sheet.loc[slip, "TL (mm)"] //= 10  # one length was typed in cm
    sheet["Data"] = "simulated"
    return "SIMULATED sharks for practice: not real animals\n\n" + str(sheet.to_csv(index=False, lineterminator="\n"))


if __name__ == "__main__":
    for make in (simulated_sharks, simulated_field_sheet):
        (DATA / "samples" / f"{make.__name__}.csv").write_bytes(make().encode())
