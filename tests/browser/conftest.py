import pytest
from playwright.sync_api import expect, sync_playwright

from tools import lab

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    if lab.BROWSER is None:
        pytest.skip("no Chromium or Chrome is installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=lab.BROWSER, args=lab.BROWSER_FLAGS)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lab")


@pytest.fixture(scope="module")
def address(browser, folder):
    with lab.server(folder) as found:
        yield found


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1400, "height": 1000})
    page.set_default_timeout(60_000)
    yield page
    lab.close_lesson(page)
