"""What strict nbval cannot see: solutions, callbacks, stored form, and that the comparisons can fail."""

import contextlib
import re
import shutil
from types import SimpleNamespace

import pytest
from support import HOSTILE, LESSONS, cells, python_blocks, run, run_cells

import sharklab as sl
from sharklab.course.exercises import answer_key
from sharklab.course.lessons import read_lesson, scorecards
from sharklab.course.scorecard import Comparison
from sharklab.files import bundled


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module", params=LESSONS)
def lesson(request, tmp_path_factory):
    explorers, build = [], sl.Explorer.__init__

    def record(self, *args, **kwargs):
        build(self, *args, **kwargs)
        explorers.append(self)

    with contextlib.chdir(tmp_path_factory.mktemp("lesson")), pytest.MonkeyPatch.context() as patch:
        patch.setattr(sl.Explorer, "__init__", record)
        names = run_cells(request.param)
    return SimpleNamespace(number=request.param, names=names, explorers=explorers)


def test_solutions_are_right_and_each_mistake_gets_its_hint(lesson):
    solutions = [source for source, tags in cells(lesson.number, "markdown") if "solution" in tags]
    assert len(solutions) == sum("exercise" in tags for _, tags in cells(lesson.number, "markdown")) >= 3
    unchecked = {key for key in answer_key() if key.startswith(f"{int(lesson.number)}.")}
    for solution in solutions:
        key = re.match(r"<details>\n<summary>Solution to (\d\.\d)</summary>", solution)[1]
        names = dict(lesson.names)
        (code,) = python_blocks(solution)
        run(code, names)
        if key in unchecked:
            unchecked.remove(key)
            assert sl.check(key, names["answer"]).status == "correct"
            assert answer_key()[key]["mistakes"]
            for mistake in answer_key()[key]["mistakes"]:
                assert sl.check(key, eval(mistake["made_by"], names)).message == mistake["hint"]
    assert not unchecked


def positions(control):
    if isinstance(control, sl.Slider):
        return [control.low, control.high]
    if isinstance(control, sl.MultiMenu):
        return [(), *((option,) for option in control.options), control.options]
    return control.options


def test_every_control_goes_to_both_ends_and_through_every_option(lesson):
    assert lesson.explorers
    for explorer in lesson.explorers:
        assert explorer.error is None
        start = explorer.values

        def shown(explorer=explorer):
            assert explorer.error is None or type(explorer.error) is ValueError, explorer.readout
            assert explorer.readout
            assert not re.search(r"\bnan\b", explorer.readout), explorer.readout
            return explorer.readout, explorer.png

        for name, control in explorer.controls.items():
            seen = set()
            # A control may need fishing to act on, so if nothing changes, try again with the rest mid-way.
            midway = {n: (c.low + c.high) / 2 for n, c in explorer.controls.items() if isinstance(c, sl.Slider)}
            for others in (start, start | midway):
                if len(seen) < 2:
                    seen.clear()
                    for position in positions(control):
                        explorer.set(**others | {name: position})
                        seen.add(shown())
            assert len(seen) > 1, f"{name} changes nothing"
        for end in (0, -1):
            explorer.set(**{name: positions(control)[end] for name, control in explorer.controls.items()})
            shown()
        for preset in explorer.presets:
            explorer._preset.value = preset
            assert explorer.error is None, explorer.readout


@pytest.mark.parametrize("number", LESSONS)
def test_a_lesson_is_stored_run_and_without_live_widgets(number):
    advice = f"run `python3 start.py refresh {number}`"
    notebook = read_lesson(LESSONS[number])
    code = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    outputs = [output for cell in code for output in cell["outputs"]]
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1)), advice
    assert "widgets" not in notebook["metadata"], advice
    assert not any("widget" in kind for output in outputs for kind in output.get("data", {})), advice
    assert not any(output["output_type"] == "error" or output.get("name") == "stderr" for output in outputs)
    figures = [output for output in outputs if "image/png" in output.get("data", {})]
    assert figures
    assert all(figure["metadata"]["image/png"]["alt"] for figure in figures)
    for cell in code:
        if re.search(r"sl\.plot\.", "".join(cell["source"]).split("def ")[0]):
            assert any(output in figures for output in cell["outputs"]), f"cell {cell['id']} draws but shows nothing"
    for source, _ in cells(number, "markdown"):
        for link in re.findall(r"\]\((\w+\.ipynb)", source):
            assert (LESSONS[number].parent / link).exists()


def test_every_printed_table_of_results_is_on_a_scorecard():
    scored = {table["name"]: table["counts"] for path in LESSONS.values() for table in scorecards(read_lesson(path))}
    printed = {f"{path.parent.name} {path.stem}" for path in (bundled.DATA / "published").glob("*/*.csv")}
    # These list inputs, or the findings of other studies.
    assert printed - set(scored) == {"santander-neto-2021 table3", "tsai-2019 table1", "tsai-2019 table6"}
    assert not any(counts["differ"] for counts in scored.values())


@pytest.mark.parametrize(
    ("number", "old", "new"),
    [
        ("01", "k=0.359", "k=0.369"),
        ("01", "F = 0.428", "F = 0.438"),
        ("02", "k=0.16,", "k=0.17,"),
        ("03", "sl.Normal(10.3,", "sl.Normal(11.3,"),
        ("04", "k=0.0987", "k=0.1087"),
        ("05", "Z = 0.387", "Z = 0.397"),
        ("06", "sl.LogNormal(7.2,", "sl.LogNormal(8.2,"),
    ],
)
def test_changing_one_constant_fails_the_lesson(number, old, new):
    with pytest.raises(sl.DifferenceError):
        run_cells(number, old, new)


@pytest.mark.parametrize("seed", [2, 3, 4])
@pytest.mark.parametrize("number", ["03", "05"])
def test_monte_carlo_scorecards_hold_for_other_seeds(number, seed):
    names = run_cells(number, "SEED = 1", f"SEED = {seed}")
    tables = [value for value in names.values() if isinstance(value, Comparison)]
    assert any(cell.tolerance for table in tables for cell in table.cells)
    assert not any(table.counts["differ"] for table in tables)


def test_changing_one_printed_value_fails_the_lesson(tmp_path, monkeypatch):
    shutil.copytree(bundled.DATA, tmp_path / "data")
    path = tmp_path / "data/published/cortes-1995/table4.csv"
    path.write_text(path.read_text(encoding="utf-8").replace("1.17,", "1.19,"), encoding="utf-8")
    monkeypatch.setattr(bundled, "DATA", tmp_path / "data")
    with pytest.raises(sl.DifferenceError, match=r"printed 1\.19"):
        run_cells("01")


def test_the_template_runs_on_typed_values_alone():
    typed = f"name={HOSTILE!r}, age_at_maturity='3 to 4', max_age=12, litter_size='6 ± 1', cycle_years=1"
    names = run_cells("08", "sl.SpeciesForm()", f"sl.SpeciesForm({typed}, natural_mortality=0.3)")
    saved = sl.read_species(names["saved"][0])
    assert (saved.name, saved.growth, saved.natural_mortality) == (HOSTILE, None, 0.3)
    assert not any("simulated" in source for source in saved.sources.values())
