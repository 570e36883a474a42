"""start.py's decisions, with the programs that it would run replaced by a recorder."""

import subprocess
import tomllib
from types import SimpleNamespace

import pytest
from support import ROOT

import start


@pytest.fixture
def machine(tmp_path, monkeypatch):
    state = SimpleNamespace(installs=[], venvs=0, pip_status=0, ran=[])
    venv = tmp_path / ".venv"
    (tmp_path / "pyproject.toml").write_text("one")
    places = dict(ROOT=tmp_path, VENV=venv, STAMP=venv / "stamp", UNFINISHED=venv / "unfinished")
    for name, path in places.items():
        monkeypatch.setattr(start, name, path)

    def record(command, **_):
        status = 0
        if "venv" in command:
            state.venvs += 1
            venv.mkdir()
        elif "install" in command:
            state.installs.append(command[5:])
            status = state.pip_status
            if status is KeyboardInterrupt:
                raise KeyboardInterrupt
        elif not venv.exists():
            raise FileNotFoundError
        return subprocess.CompletedProcess(command, status)

    monkeypatch.setattr(start.subprocess, "run", record)
    monkeypatch.setattr(start, "run", lambda arguments: state.ran.append(arguments) or 0)
    return state


def test_it_installs_only_when_something_changed(machine):
    for task in ([], [], ["test"], [], ["test"]):
        start.main(task)
    assert (machine.venvs, machine.installs) == (1, [["."], [".[test]"]])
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
    wanted = [*project["dependencies"], *project["optional-dependencies"]["test"]]
    assert found == {f"python{project['requires-python']}", *wanted}
