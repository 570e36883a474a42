import json

import pytest
from hypothesis import settings
from support import ROOT

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_folder():
    """Other software's results, which are kept beside the project and not in it."""
    folder = ROOT.parent / "shared" / "reference"
    if not folder.is_dir():
        pytest.skip("the other programs' results, in ../shared/reference, are absent")
    return folder


@pytest.fixture(scope="session")
def reference(reference_folder):
    return lambda name: json.loads((reference_folder / f"{name}.json").read_text(encoding="utf-8"))
