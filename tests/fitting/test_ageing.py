import numpy as np
import pytest
from scipy import stats
from support import SILKY_GROWTH, vertebrae

import sharklab as sl


def test_precision_with_a_zero_and_a_missing_reading():
    found = sl.reader_precision(np.transpose([[0, 2, 4, 5], [0, 2, 5, np.nan]]))
    assert (found.n, found.left_out) == (3, 1)
    assert (found.agreement, found.ape, found.cv) == pytest.approx((66.666667, 3.703704, 5.237828))


def test_age_bias_is_a_t_interval_at_each_age():
    bias = sl.age_bias([1, 1, 1, 2], [1, 2, 3, 2])
    expected = stats.ttest_1samp([0, 1, 2], 0).confidence_interval()
    assert bias.loc[1].tolist() == pytest.approx([3, 1, *expected])


def test_dunn_for_two_months_is_kruskal_wallis():
    found = sl.marginal_increments([1] * 5 + [7] * 4, [0.1, 0.2, 0.2, 0.5, 0.3, 0.5, 0.7, 0.9, 0.6])
    assert found.dunn["z"].iloc[0] ** 2 == pytest.approx(found.h)
    assert found.dunn["adjusted_p"].iloc[0] == pytest.approx(found.p)


def test_simulated_bands_show_their_season_and_their_lengths():
    data = vertebrae(600)
    assert set(data["data"]) == {"simulated"}
    found = sl.marginal_increments(data.month, (data.radius - data.last_band) / (data.last_band - data.previous_band))
    assert found["median"].idxmin() in (7, 8, 9)
    assert found.dunn["adjusted_p"].iloc[0] == pytest.approx(66 * found.dunn["p"].iloc[0])
    grown = data.length - sl.fraser_lee(data.length, data.radius, data.last_band, 21)
    assert grown.to_numpy() == pytest.approx(
        SILKY_GROWTH.length(data.true_age) - SILKY_GROWTH.length(data.true_age // 1)
    )


def test_ancova_agrees_with_a_t_test_on_the_design_matrix():
    data = vertebrae(80)
    male = (data.sex == "M").to_numpy(dtype=float)

    def p_of_last(*columns):
        design = np.column_stack([np.ones(80), data.radius, *columns])
        beta, rss = np.linalg.lstsq(design, data.length)[:2]
        freedom = 80 - design.shape[1]
        return 2 * stats.t.sf(
            abs(beta[-1]) / np.sqrt(rss[0] / freedom * np.linalg.inv(design.T @ design)[-1, -1]), freedom
        )

    found = sl.length_on_radius(data.radius, data.length, data.sex)
    assert (found.p_slope, found.p_intercept) == pytest.approx((p_of_last(male, male * data.radius), p_of_last(male)))
