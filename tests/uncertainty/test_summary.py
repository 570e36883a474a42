import numpy as np
import pytest
from support import silky

import sharklab as sl


@pytest.mark.parametrize("centre", ["median", "mean"])
def test_the_monte_carlo_error_is_the_spread_between_seeds(centre):
    frame = sl.summarize(np.random.default_rng(1).normal(size=(400, 1000)), centre=centre).to_frame()
    assert frame["mc_error"].mean() == pytest.approx(frame[centre].std(), rel=0.1)
    assert frame["upper"].mean() == pytest.approx(1.96, abs=0.02)


def test_infinite_values_give_no_nan():
    row = sl.summarize([0, 1, np.inf, np.inf, np.inf], level=0.8).loc["value"]
    assert row[:3].tolist() == pytest.approx([np.inf, 0.4, np.inf])
    assert not row.isna().any()


def test_scenarios_each_get_a_probability_of_decline():
    tables = silky().sample(500, 1)
    summary = tables.fished(np.array([0, 0.5])[:, None, None]).summary()
    assert summary.decline.tolist() == [np.mean(tables.r < 0), 1]


def test_drivers_find_the_input_that_matters():
    shark = silky(age_at_maturity=12, max_age=22, litter_size=10, natural_mortality=sl.Uniform(0.1, 0.2))
    found = shark.replace(temperature=sl.Normal(20, 1)).sample(5000, 1).drivers()
    assert found["share"].to_dict() == pytest.approx({"natural_mortality": 1, "temperature": 0}, abs=0.01)
    assert found.loc["natural_mortality", "rank_correlation"] == pytest.approx(-1)


def test_draw_repeats_fixed_numbers_and_refuses_contradictions():
    inputs = dict.fromkeys("abc", sl.Normal(0, 1))
    assert sl.draw(inputs | {"d": 2}, 3, 1)["d"].tolist() == [2, 2, 2]
    with pytest.raises(ValueError, match="contradict"):
        sl.draw(inputs, 3, 1, correlations={("a", "b"): 0.9, ("a", "c"): 0.9, ("b", "c"): -0.9})
