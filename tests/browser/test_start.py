"""A newcomer with a phone: the menu, the start page, and the way to a lesson."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import click, new_page, open_lab, serving

pytestmark = pytest.mark.browser


def test_from_the_start_page_to_a_lab_and_its_lesson(browser, tmp_path):
    page = new_page(browser, 390, 760)
    with serving("mimolab", folder=tmp_path) as address:
        page.goto(address)
        expect(title := page.locator(".ml-lab h2")).to_have_text("Row reduction")
        assert title.bounding_box()["y"] < 120
        click(page, "Start here")
        click(page, "Open Root locus")
        expect(title).to_have_text("Root locus")
        for _ in range(2):  # The second time, that lab is open already.
            click(page, "☰ Labs")
            open_lab(page, "Smith form")
            expect(page.locator(".ml-menu .widget-toggle-button").first).to_be_hidden()
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        with page.expect_popup() as opened:
            page.get_by_role("link", name="Lesson 03").click()
        expect(opened.value.locator("h1")).to_contain_text("The Smith form")
        expect(opened.value.locator(".ml-lab math").first).to_be_attached()
    page.close()
