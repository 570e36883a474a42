import re

import pytest
from support import LESSONS, ROOT, python_blocks, run

import sharklab as sl
from sharklab.course.lessons import read_lesson, scorecards
from tools import pages

README = (ROOT / "README.md").read_text(encoding="utf-8")


def test_the_readmes_example_prints_what_it_says():
    (code,) = python_blocks(README)
    assert run(code, {}).split() == re.search(r"# (.*)\n$", code)[1].split()


def test_the_readmes_headline_is_the_scorecards_total():
    counts = [table["counts"] for path in LESSONS.values() for table in scorecards(read_lesson(path))]
    total = {key: sum(count[key] for count in counts) for key in counts[0]}
    for figure in (total["values"], total["match"] + total["rounding"], total["unstated"], total["explained"]):
        assert f" {figure:,} " in README.replace("\n", " ").replace("*", "")


@pytest.mark.parametrize("path", pages.GENERATED, ids=lambda path: path.name)
def test_generated_pages_are_current(path):
    assert path.read_text(encoding="utf-8") == pages.GENERATED[path](), "run `python3 start.py refresh 00`"


def test_the_manuals_species_file_opens():
    (text,) = re.findall(r"```toml\n(.*?)```", (pages.DOCS / "files.md").read_text(encoding="utf-8"), flags=re.S)
    shark = sl.read_species(text.encode())
    assert (shark.central().growth.linf, shark.cycle_years) == (280, 2)


def test_names_in_the_docs_exist():
    for path in [ROOT / "README.md", *pages.DOCS.glob("*.md")]:
        for name in re.findall(r"\bsl\.(\w+)", path.read_text(encoding="utf-8")):
            assert name in sl.__all__, f"{path.name} names sl.{name}"


def test_the_citation_has_this_version():
    assert f"\nversion: {sl.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
