import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2

import sharklab as sl

NAMES = {"Linf": "linf", "k": "k", "L0": "l0"}


@pytest.mark.parametrize("index", range(3))
def test_growth_agrees_with_r(reference, reference_folder, index):
    case = reference("growth")["datasets"][index]
    data = pd.read_csv(reference_folder / case["csv"])
    for group, models in case["fits"].items():
        rows = data if group == "all" else data[data.sex == group]
        for model, theirs in models.items():
            fit = sl.fit_growth(rows.age, rows.length, model)
            assert (fit.n, fit.left_out) == (theirs["n"], len(rows) - theirs["n"])
            for name, ours in NAMES.items():
                assert getattr(fit.curve, ours) == pytest.approx(theirs["estimate"][name], rel=1e-4)
                assert fit.se[ours] == pytest.approx(theirs["se"][name], rel=1e-4)
            assert fit.correlation.to_numpy() == pytest.approx(np.array(theirs["correlation"]), rel=1e-4)
            expected = [theirs[name] for name in ("rss", "loglik", "aic", "aicc")]
            assert [fit.rss, fit.log_likelihood, fit.aic, fit.aicc] == pytest.approx(expected, rel=1e-6)
    test, theirs = sl.kimura_test(data.age, data.length, data.sex), case["kimura_lrt"]
    assert test["chi_squared"].tolist() == pytest.approx(theirs["chisq_unrounded"], rel=1e-4)
    # The p that fishmethods prints comes from its chi-squared rounded to two decimals.
    freedom = [row["df"] for row in theirs["as_printed"]]
    assert test["p"].tolist() == pytest.approx(chi2.sf(theirs["chisq_unrounded"], freedom), rel=1e-3)


def test_maturity_agrees_with_r(reference, reference_folder):
    case = reference("maturity")["tilstoni_female"]
    females = pd.read_csv(reference_folder / case["csv"]).query("sex == 'F'")
    fit, theirs = sl.fit_maturity(females.age, females.mature), case["age"]
    for name in ("n", "intercept", "slope", "x50", "x95", "aic"):
        assert getattr(fit, name) == pytest.approx(theirs[name], rel=1e-4)
    errors = [fit.se[name] for name in ("intercept", "slope", "x50", "x95")]
    assert errors == pytest.approx(theirs["se"] + theirs["se_x50_x95"], rel=1e-4)
    with pytest.raises(sl.FitError, match=r"no finite ogive.*123.*126\.5"):
        sl.fit_maturity(females.length, females.mature, by="length")


@pytest.mark.parametrize("index", range(2))
def test_catch_curves_agree_with_fsa(reference, index):
    case = reference("catchcurve")["datasets"][index]
    data = case["age"], case["catch"], case["ages_used"][0]
    for method in ("regression", "weighted_regression"):
        fit = sl.catch_curve(*data, method)
        assert {"Z": fit.z, "se": fit.se, "intercept": fit.intercept} == pytest.approx(case[method], abs=1e-6)
    theirs = case["chapman_robson"]["Hoenigetal"]
    plain = sl.catch_curve(*data, "chapman_robson", overdispersion=False)
    assert (plain.z, plain.se) == pytest.approx((theirs["Z"], theirs["se_Z"]), abs=1e-6)
    scaled = sl.catch_curve(*data, "chapman_robson").se
    assert scaled == pytest.approx(case["smithetal_se_Z_when_only_used_ages_are_passed"], abs=1e-6)


@pytest.mark.parametrize("species", ["limbatus", "tilstoni"])
def test_precision_agrees_with_fsa(reference, reference_folder, species):
    theirs = reference("ageing")["precision"][species]
    found = sl.reader_precision(pd.read_csv(reference_folder / theirs["csv"])[["reader1", "reader2"]])
    expected = [theirs[name] for name in ("validn", "PercAgree", "APE", "ACV")]
    assert [found.n, found.agreement, found.ape, found.cv] == pytest.approx(expected, abs=1e-6)


def test_back_calculation_agrees_with_rfishbc(reference, reference_folder):
    theirs = reference("ageing")["fraser_lee"]
    bands = pd.read_csv(reference_folder / theirs["csv"])
    fish = bands.drop_duplicates("fish")
    line = sl.length_on_radius(fish.radcap, fish.lencap)
    assert (line.intercept, line.slope) == pytest.approx((theirs["a"], theirs["slope"]), abs=1e-6)
    lengths = sl.fraser_lee(bands.lencap, bands.radcap, bands.radius, line.intercept)
    assert lengths == pytest.approx(bands.fraser_lee.to_numpy(), abs=1e-6)


@pytest.mark.parametrize("species", ["BTP", "ABT"])
def test_lettered_stages_in_a_field_workbook_agree_with_r(reference, reference_folder, species):
    theirs = reference("harry2019_blacktip")["raw_females_in_R"][species]
    data = pd.read_excel(reference_folder / "data" / "blacktips_harry2019.xlsx")
    females = data[(data.Species == species) & (data.Sex.str.upper() == "F")]
    for name, column, by in [("L50", "STL", "length"), ("A50", "AgeAgree", "age")]:
        fit = sl.fit_maturity(females[column], females["Uter.stage"], by=by, mature_from="C")
        assert {"n": fit.n, "value": fit.x50} == pytest.approx(theirs[name], rel=1e-4)
