"""The six cases of SPMpriors. It reads F off a grid with steps of 0.5%, and the shape off one with steps of 0.001."""

import numpy as np
import pytest

import sharklab as sl
from sharklab.advice.assessment import _shape


@pytest.mark.parametrize("number", range(6))
def test_msy_agrees_with_spmpriors(reference, number):
    case = reference("spmpriors_msy")["cases"][number]
    given, theirs = case["inputs"], case["outputs"]
    length = given["Loo"] * -np.expm1(-given["K"] * (np.arange(given["tmin"], given["tmax"] + 2) - given["t0"]))
    weight = given["aW"] * length ** given["bW"]
    mature, gear = (1 / (1 + np.exp((given[at] - length) / given[f"d{at}"])) for at in ("Lm", "Lc"))
    births = np.append((mature * weight)[:-1], 0)
    births[0] = 0
    table = sl.LifeTable(np.full(length.size, np.exp(-given["M"])), births)
    best = sl.msy(table, gear, weight, given["h"])
    assert best["yield"] == pytest.approx(theirs["msy"], rel=1e-4)
    assert best["F"] == pytest.approx(theirs["apical_F_at_msy"], rel=0.0026)  # half a step

    at = sl.equilibrium(table, theirs["apical_F_at_msy"], gear, weight, given["h"])
    ours = {"bmsyk": at["B/K"], "relative_recruits_at_msy": at["recruits"], "fmsy": at["yield"] / at["B"]}
    assert ours == pytest.approx({name: theirs[name] for name in ours}, rel=1e-4)
    shape = _shape(np.atleast_1d(at["B/K"]))[0]
    assert shape == pytest.approx(theirs["shape"], abs=0.001)
    assert shape * ours["fmsy"] == pytest.approx(theirs["r"], rel=0.001)
