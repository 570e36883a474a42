"""Agreement with other software, whose results are kept beside the project and not in it."""

import json

import pytest
from support import ROOT


@pytest.fixture(scope="session")
def reference_folder():
    folder = ROOT.parent / "shared" / "reference"
    if not folder.is_dir():
        pytest.skip("the other programs' results, in ../shared/reference, are absent")
    return folder


@pytest.fixture(scope="session")
def reference(reference_folder):
    return lambda name: json.loads((reference_folder / f"{name}.json").read_text(encoding="utf-8"))
