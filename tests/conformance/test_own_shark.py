import pytest
from support import run_cells

import sharklab as sl


def test_real_sharks_go_through_the_template(reference, reference_folder, tmp_path, monkeypatch):
    case = reference("growth")["datasets"][1]
    monkeypatch.chdir(tmp_path)
    names = run_cells("08", "sl.TablePicker()", f"sl.TablePicker({str(reference_folder / case['csv'])!r})")
    for group, sex in {"females": "F", "males": "M"}.items():
        theirs = case["fits"][sex]["von_bertalanffy"]["estimate"]["Linf"]
        assert names["growth"][group].curve.linf == pytest.approx(theirs, rel=1e-4)
    theirs = reference("maturity")["tilstoni_female"]["age"]["x50"]
    assert names["maturity"]["females"].x50 == pytest.approx(theirs, rel=1e-4)
    assert 3 < names["maturity"]["males"].x50 < theirs
    assert "tilstoni" in sl.read_species(names["saved"][0]).name
