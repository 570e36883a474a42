import lab
import pytest
from playwright.sync_api import expect, sync_playwright
from support import HOSTILE, LESSONS

import sharklab as sl
from sharklab.course.lessons import read_lesson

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

    presets = explorer.get_by_label("Preset")
    if presets.count():
        (last,) = presets.select_option(index=presets.locator("option").count() - 1)
        expect(readout).not_to_have_text(before)
        page.wait_for_timeout(1000)  # for the sliders to send their new values back
        expect(presets).to_have_value(last, timeout=1000)


def test_the_course_opens_with_a_slider_on_the_first_screen(page, address):
    page.set_viewport_size({"width": 1366, "height": 700})
    page.goto("{}/?token={}".format(*address))
    lab.wait_for_kernel(page)
    expect(page.locator("h1")).to_contain_text("Start here")
    page.locator(".jp-CodeCell .cm-content").first.click()
    page.keyboard.press("Control+Enter")
    expect(page.locator(".noUi-handle")).to_be_in_viewport()
    assert page.locator(".jp-WindowedPanel-outer").first.evaluate("panel => panel.scrollTop") < 50


def test_an_uploaded_european_file_gives_the_clean_files_result(page, address, tmp_path):
    # Only some of the sample, so that the stored outputs cannot pass for the result.
    clean = sl.read_table(sl.sample_path()).iloc[40:].rename(columns=str.title)
    upload = tmp_path / "tubarões.csv"
    upload.write_text("Tubarões;;\n\n" + clean.to_csv(sep=";", decimal=",", index=False), encoding="utf-8-sig")
    females = clean[clean["Sex"] == "F"]
    fit = sl.fit_growth(females["Age"], females["Length"])

    lab.open_lesson(page, address, LESSONS["08"].name)
    sources = ["".join(cell["source"]) for cell in read_lesson(LESSONS["08"])["cells"]]
    first = next(i for i, source in enumerate(sources) if source.startswith("COLUMNS"))
    lab.run_from(page, first, "above")
    with page.expect_file_chooser() as chooser:
        page.locator("button.widget-upload").click()
    chooser.value.set_files(upload)
    expect(page.locator(".sharklab-readout").first).to_contain_text("tubarões.csv: 200 rows")
    page.get_by_label("Name of the stock").fill(HOSTILE)
    page.keyboard.press("Enter")
    expect(page.locator(".sharklab-readout").nth(1)).to_have_text(f"Name of the stock: {HOSTILE}")

    lab.run_from(page, first, "below")
    outputs = page.locator(".jp-OutputArea-output")
    line = f"tubarões.csv, females: L∞ = {fit.curve.linf:.1f} ± {fit.se['linf']:.1f} cm, K = {fit.curve.k:.4f}"
    expect(outputs.filter(has_text=line)).to_have_count(1)
    expect(page.locator(".sharklab-readout").last).to_contain_text(f"{HOSTILE}: keeping sharks")
    expect(outputs.locator("b", has_text=HOSTILE)).to_have_count(1)
    expect(outputs.locator("b").get_by_text("x", exact=True)).to_have_count(0)
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
