import numpy as np
import pytest

import sharklab as sl

EXERCISE = sl.Exercise(2.0, 0.1, hint="General.", mistakes={4.0: "You doubled it."}, meaning="Good.")


@pytest.mark.parametrize(
    ("answer", "status", "message"),
    [
        (2.05, "correct", "Good."),
        (np.array([2.0]), "correct", "Good."),
        (4.01, "wrong", "You doubled it."),
        (3, "wrong", "General."),
        (np.nan, "wrong", "General."),
        ([1, 2], "wrong", "one number"),
        ("two", "wrong", "this is a str"),
        (print, "wrong", "is a number"),
        (..., "not attempted", "Replace"),
        (None, "not attempted", "Replace"),
    ],
)
def test_any_answer_gets_feedback(answer, status, message):
    feedback = EXERCISE.check(answer)
    assert feedback.status == status
    assert message in feedback.message


def test_a_mistake_must_differ_from_the_answer():
    with pytest.raises(ValueError, match="within the tolerance"):
        sl.Exercise(2.0, 0.1, mistakes={2.05: "x"})
