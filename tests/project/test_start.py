"""start.py's decisions, with the programs that it would run replaced by a recorder."""

import shutil
import subprocess
import sys
import tomllib
from types import SimpleNamespace

import pytest
from support import ROOT

import start


@pytest.fixture
def machine(tmp_path, monkeypatch):
    state = SimpleNamespace(installs=[], venvs=0, pip_status=0, ran=[], programs=[], broken=False, uv=None)
    venv = tmp_path / ".venv"
    (tmp_path / "pyproject.toml").write_text("one")
    places = dict(ROOT=tmp_path, VENV=venv, STAMP=venv / "stamp", UNFINISHED=venv / "unfinished", OURS=venv / "ours")
    for name, path in places.items():
        monkeypatch.setattr(start, name, path)

    def record(command, **_):
        status = 0
        if "venv" in command:
            state.venvs += 1
            state.broken = False
            venv.mkdir(exist_ok=True)
        elif "install" in command:
            state.programs.append(command[0])
            state.installs.append([command[-1], *(flag for flag in command if flag.startswith("--i"))])
            status = state.pip_status
            if status is KeyboardInterrupt:
                raise KeyboardInterrupt
        elif state.broken or not venv.exists():
            raise FileNotFoundError
        return subprocess.CompletedProcess(command, status)

    monkeypatch.setattr(start.subprocess, "run", record)
    monkeypatch.setattr(start.shutil, "which", lambda _: state.uv)
    monkeypatch.setattr(start, "run", lambda arguments: state.ran.append(arguments) or 0)
    return state


def test_it_installs_only_when_something_changed(machine):
    for task in ([], [], ["test"], [], ["test"]):
        start.main(task)
    assert (machine.venvs, machine.installs) == (1, [["."], [".[teach,test]"]])
    (start.ROOT / "pyproject.toml").write_text("two")
    start.main([])
    assert len(machine.installs) == 3


def test_an_interrupted_install_is_done_again(machine):
    machine.pip_status = KeyboardInterrupt
    with pytest.raises(SystemExit, match="interrupted"):
        start.main([])
    assert not machine.ran
    machine.pip_status = 0
    start.main([])
    start.main([])
    assert machine.installs == [["."], [".", "--ignore-installed"]]


def test_a_failed_extra_leaves_the_lessons_working(machine):
    start.main([])
    machine.pip_status = 1
    with pytest.raises(SystemExit, match="install failed"):
        start.main(["test"])
    assert start.main([]) == 0


def test_it_deletes_only_an_environment_that_it_made(machine):
    start.VENV.mkdir()
    (start.VENV / "pyvenv.cfg").write_text("uv = 0.9")
    start.main([])
    machine.broken = True
    with pytest.raises(SystemExit, match="left as it is"):
        start.main([])
    assert machine.venvs == 0
    shutil.rmtree(start.VENV)
    start.main([])
    machine.broken = True
    start.main([])
    assert machine.venvs == 2


def test_it_uses_uv_if_there_is_one(machine):
    start.main([])
    machine.uv = "uv"
    start.main(["site"])
    assert machine.programs == [str(start.PYTHON), "uv"]


def test_the_pointer_to_a_folder_with_an_accent_reads_alike_in_any_code_page(machine, monkeypatch):
    monkeypatch.setattr(start, "ROOT", start.ROOT / "tubarão Á")
    (pointer := start.VENV / "Lib/site-packages/_sharklab.pth").parent.mkdir(parents=True)
    pointer.write_text(str(start.ROOT), encoding="utf-8")
    start.spell_path_in_ascii()
    monkeypatch.setattr(sys, "path", [])
    exec(pointer.read_text(encoding="cp1252"))
    assert sys.path == [str(start.ROOT)]


def test_arguments_are_passed_on(machine):
    start.main(["test", "-k", "growth"])
    start.main(["--port", "9999"])
    test, lab = machine.ran
    assert test[:2] + test[-2:] == ["-m", "pytest", "-k", "growth"]
    assert lab == ["-m", "sharklab", "lab", "notebooks", "--port", "9999"]
    with pytest.raises(SystemExit, match="no task 'tset'"):
        start.main(["tset"])


def test_the_conda_environment_is_in_step_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    listed = (ROOT / "environment.yml").read_text(encoding="utf-8").split("dependencies:")[1]
    found = {line.strip().removeprefix("- ") for line in listed.splitlines()} - {"", "pip", "pip:", "-e ."}
    wanted = [
        *project["dependencies"],
        *(p for extra in ("teach", "test") for p in project["optional-dependencies"][extra]),
    ]
    assert found == {"python=3.12", *wanted}  # Binder reads only a version that is given with =
