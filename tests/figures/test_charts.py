import numpy as np
import pytest
from support import HOSTILE, small_table

import sharklab as sl

# matplotlib raises on this if it takes it for a formula.
NAME = f"{HOSTILE} ^ $"


@pytest.mark.parametrize(
    "draw",
    [
        lambda **s: sl.plot.lines([0, 1], {NAME: [1, 2]}, **s),
        lambda **s: sl.plot.bars([NAME], {NAME: [1], "b": [2]}, **s),
        lambda **s: sl.plot.histogram({NAME: [1, 2, -np.inf], "b": [2]}, **s),
        lambda **s: sl.plot.intervals({NAME: 1}, [0], [2], **s),
        lambda **s: sl.plot.boxes({NAME: {NAME: [1, 2]}, "b": {NAME: [1]}}, **s),
        lambda **s: sl.plot.life_cycle(sl.MatrixModel([[0.5]], stages=["$^$"]), **s),
    ],
)
def test_users_text_is_drawn_as_text(draw):
    figure = draw(title=NAME, xlabel=NAME)
    assert figure.png().startswith(b"\x89PNG")
    assert figure.axes[0].get_title().replace("\\$", "$") == NAME


def test_the_life_cycle_has_an_arrow_for_each_entry():
    model = small_table().leslie("post")
    ax = sl.plot.life_cycle(model).axes[0]
    assert len(ax.patches) == len(model.stages) + np.count_nonzero(model.matrix)
    assert sum(patch.get_linestyle() == "--" for patch in ax.patches) == np.count_nonzero(model.fertility)
