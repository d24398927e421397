"""Saving, reopening, linking and downloading under Voila."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.browser import click, expect_typeset, open_lab, serving, type_in

pytestmark = pytest.mark.browser
EXAMPLES = Path(__file__).parents[1] / "classroom" / "samples" / "examples.toml"


@pytest.fixture(scope="module")
def address(browser, tmp_path_factory):
    with serving("mimolab", "--examples", EXAMPLES, folder=tmp_path_factory.mktemp("s")) as address:
        yield address


def downloaded(page, button, ending):
    click(page, button)
    with page.expect_download() as download:
        page.locator(f'.ml-offers a[download$="{ending}"]').click()
    return Path(download.value.path()).read_text("utf-8")


def upload(page, text):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Open saved work").click()
    chooser.value.set_files(
        {"name": "work.json", "mimeType": "text/plain", "buffer": text.encode()}
    )


def test_work_is_saved_reopened_and_linked(page, address):
    page.goto(f"{address}/?lab=SmithForm&plant=s,0;0,s+7")
    expect_typeset(page.locator(".ml-verdict"), "s(s+7)")
    click(page, "Your turn")
    type_in(page, "Add", "5s")
    click(page, "Make the move")
    expect_typeset(page.locator(".ml-step"), "R2←R2+5sR1")
    saved = downloaded(page, "Save", ".json")
    assert json.loads(saved)["settings"]["moves"] == [["add", 1, 0, "5s", "row"]]
    click(page, "Link")
    link = page.get_by_role("link", name="This lab").evaluate("a => a.href")

    page.goto(address)
    upload(page, saved[:-20])
    expect(page.get_by_role("alert")).to_contain_text("damaged")
    expect(page.locator(".ml-lab h2")).to_have_text("Row reduction")
    upload(page, saved)
    expect_typeset(page.locator(".ml-step"), "R2←R2+5sR1")

    page.goto(link)
    expect_typeset(page.locator(".ml-step"), "R2←R2+5sR1")


def test_a_hostile_title_stays_text_and_every_download_works(page, address):
    page.goto(f"{address}/?lab=<b>Nothing</b>")
    expect(page.get_by_role("alert")).to_contain_text("“<b>Nothing</b>” is not one of")
    open_lab(page, "Root locus")
    title = r"<img src=x onerror=alert(1)> \input{x}"
    page.get_by_label("Example").select_option(label=title)
    expect(page.locator(".ml-note").first).to_have_text("<b>Plain</b> $text$")
    assert page.locator('img[src="x"]').count() == 0
    assert r"\textbackslash{}input\{x\}" in downloaded(page, "LaTeX", ".tex")
    assert "&lt;img" in downloaded(page, "Markdown", ".md")
    assert "ml.root_locus" in downloaded(page, "Notebook", ".ipynb")
    assert "<svg" in downloaded(page, "Figures", "2.svg")
