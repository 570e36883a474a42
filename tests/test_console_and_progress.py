import contextlib
import io

import pytest
from support import silky

import sharklab as sl


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_results_print_on_a_console_that_lacks_greek_letters(encoding):
    shark = silky()
    tables = shark.sample(100, seed=1)
    shown = [shark, shark.growth, shark.life_table(), tables, tables.elasticities(), sl.projection(tables, 5)]
    shown += [shark.life_table().leslie(), sl.size_limit(tables, 0.01, risk=0.9), sl.StudentShark("a", 1)]
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)) as console:
        print(*shown)
    assert b"Elasticities of lambda" in console.buffer.getvalue()


def test_a_file_picker_prints_on_such_a_console(tmp_path):
    (path := tmp_path / "sharks.csv").write_text("age,L∞\n1,80\n2,90\n", encoding="utf-8")
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)) as console:
        print(sl.TablePicker(path))
    assert b"age, linf" in console.buffer.getvalue()


@pytest.mark.filterwarnings("ignore:IProgress")
def test_only_a_slow_job_shows_its_progress(monkeypatch, capsys):
    table = silky().life_table()
    quick = table.project(20)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr("sharklab.progress.PATIENCE_SECONDS", -1)
    assert table.project(20).tolist() == quick.tolist()
    assert "Years:" in capsys.readouterr().err
