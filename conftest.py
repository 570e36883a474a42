"""The examples in docstrings may use ``sl`` and ``np``, as every lesson does."""

import numpy as np
import pytest

import sharklab as sl


@pytest.fixture(autouse=True)
def _names_for_examples(doctest_namespace):
    doctest_namespace.update(sl=sl, np=np)
