import os

import pytest
from playwright.sync_api import sync_playwright

from tests.support.browser import CHROMIUM, launch, new_page


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        missing = "no Chromium on PATH or in MIMOLAB_CHROMIUM, so the browser tests cannot run"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(missing)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def page(browser):
    page = new_page(browser)
    yield page
    page.close()
