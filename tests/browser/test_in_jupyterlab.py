import lab
import pytest
from playwright.sync_api import expect, sync_playwright
from support import LESSONS

from sharklab.classroom.course import read_lesson

pytestmark = pytest.mark.skipif(lab.BROWSER is None, reason="no Chromium or Chrome is installed")
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with lab.server(tmp_path_factory.mktemp("lab")) as found:
        yield found


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=lab.BROWSER, args=lab.BROWSER_FLAGS)


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1400, "height": 1000})
    yield page
    lab.close_lesson(page)


@pytest.mark.parametrize("path", LESSONS.values(), ids=LESSONS)
def test_a_lesson_shows_its_figures_runs_and_follows_a_slider(page, address, path):
    outputs = [output for cell in read_lesson(path)["cells"] for output in cell.get("outputs", [])]
    figures = sum("image/png" in output.get("data", {}) for output in outputs)
    pictures = page.locator(".jp-OutputArea-output img")
    lab.open_lesson(page, address, path.name)
    expect(pictures).to_have_count(figures)
    expect(page.get_by_text("model not found")).to_have_count(0)

    lab.run_all(page)
    explorer = page.locator(".jp-OutputArea-output", has=page.locator(".noUi-handle")).first
    explorer.scroll_into_view_if_needed()
    expect(pictures).to_have_count(figures)
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    expect(page.locator("[data-mime-type='application/vnd.jupyter.error']")).to_have_count(0)
    expect(page.locator("mjx-merror")).to_have_count(0)

    readout, picture = explorer.locator(".sharklab-readout"), explorer.locator("img")
    before, drawn = readout.inner_text(), picture.get_attribute("src")
    for _ in range(2):
        explorer.locator(".noUi-handle").first.press("ArrowRight")
    expect(readout).not_to_have_text(before)
    expect(picture).not_to_have_attribute("src", drawn)
    explorer.get_by_role("button", name="Reset").click()
    expect(readout).to_have_text(before)
