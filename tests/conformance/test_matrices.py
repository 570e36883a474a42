import numpy as np
import pytest

import sharklab as sl


@pytest.mark.filterwarnings("ignore:survival from stage")  # as published, some columns add to more than 1
@pytest.mark.parametrize("index", range(9))
def test_matrices_agree_with_popbio(reference, index):
    theirs = reference("matrices")["matrices"][index]
    model = sl.MatrixModel(theirs["A"], theirs["F"], theirs["stages"])
    ours = {
        "lambda": model.lambda_,
        "stable_stage": model.stable_structure,
        "reproductive_value": model.reproductive_value,
        "sensitivities": model.sensitivity,
        "elasticities": model.elasticity,
        "R0": model.R0,
        "generation_time": model.generation_time("R0"),
    }
    for name, value in ours.items():
        assert value == pytest.approx(np.array(theirs[name]), rel=1e-8, abs=1e-8), name
    # popbio skips tied moduli, and so has no damping ratio for the periodic matrix.
    largest, second = theirs["eigenvalue_moduli"][:2]
    assert model.damping_ratio == pytest.approx(theirs["damping_ratio"] or largest / second, rel=1e-4)
