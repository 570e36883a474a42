import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

import sharklab as sl

SHARES = np.linspace(0.001, 0.999, 21)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (sl.Uniform(2, 5), stats.uniform(2, 3)),
        (sl.Triangular(1, 2, 5), stats.triang(0.25, 1, 4)),
        (sl.Normal(10, cv=0.2), stats.norm(10, 2)),
        (sl.Normal(1, 2, lower=0, upper=4), stats.truncnorm(-0.5, 1.5, 1, 2)),
        (sl.LogNormal(median=3, log_sd=0.4), stats.lognorm(0.4, scale=3)),
    ],
)
def test_agreement_with_scipy(ours, theirs):
    x = theirs.ppf(SHARES)
    assert ours.ppf(SHARES) == pytest.approx(x)
    assert ours.cdf(x) == pytest.approx(SHARES)
    assert ours.pdf(x) == pytest.approx(theirs.pdf(x))


def test_a_lognormal_has_the_stated_mean_and_sd():
    draws = sl.LogNormal(7.2, 2.4).sample(200_000, seed=1)
    assert (draws.mean(), draws.std()) == pytest.approx((7.2, 2.4), rel=0.01)


def test_bounds_truncate_and_do_not_clip():
    prior = sl.LogNormal(0.22, cv=0.35, lower=0.12, upper=0.40)
    draws = prior.sample(10_000, seed=1)
    assert 0.12 < draws.min() < draws.max() < 0.40
    assert quad(prior.pdf, 0.12, 0.40)[0] == pytest.approx(1)
    assert prior.pdf([-1, 0, 0.11, 0.41]).tolist() == [0, 0, 0, 0]


def test_a_choice_follows_its_weights_in_any_order():
    choice = sl.Choice([13, 11, 12, 99], weights=[1, 1, 2, 0])
    assert choice.ppf([0, 0.2, 0.3, 0.7, 0.8, 1]).tolist() == [11, 11, 12, 12, 13, 13]
    assert choice.cdf(12) == 0.75


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sl.Normal(5), "exactly one of sd and cv"),
        (lambda: sl.Normal(5, -1), "sd is -1"),
        (lambda: sl.Normal(5, 1, lower=6), "the mean is 5"),
        (lambda: sl.LogNormal(5, log_sd=1), "median with log_sd"),
        (lambda: sl.Uniform(2, 1), "above lower"),
        (lambda: sl.Triangular(1, 9, 5), "mode is 9"),
        (lambda: sl.Choice([1, 2], [1]), "one for each"),
        (lambda: sl.Choice([]), "at least one"),
    ],
)
def test_bad_distributions(make, message):
    with pytest.raises(ValueError, match=message):
        make()
