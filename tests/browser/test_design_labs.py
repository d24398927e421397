"""Poles and Rosenbrock's boxes are dragged in Chromium, and judged by the mathematics."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support.browser import serving
from tests.support.gestures import drag, middle

pytestmark = pytest.mark.browser


def script_result(page, text):
    """The result of the script on the page, once that has this text in it."""
    expect(script := page.locator(".ml-report pre")).to_contain_text(text)
    names = {}
    exec(script.inner_text(), names)  # noqa: S102
    return names["result"]


def test_a_pair_is_dragged_parted_by_keys_and_a_box_is_moved(page, tmp_path):
    with serving("mimolab", folder=tmp_path) as address:
        page.goto(address + "?lab=StateFeedback")
        field = page.get_by_label("Poles", exact=True)
        expect(field).to_have_value("-1 ± j, -2, -2")
        upper, real = (page.get_by_role("slider", name=f"Closed-loop pole {k}") for k in (1, 3))
        (x, y), (left, axis) = middle(upper), middle(real)
        half_way = (x + left) / 2
        drag(page, upper, (half_way, (y + axis) / 2))
        expect(field).to_have_value("-1.5 ± 0.5j, -2, -2")
        loop = script_result(page, "-1.5 ± 0.5j").closed_loop_system
        assert np.poly(loop.A.to_numpy()) == pytest.approx(np.polymul([1, 3, 2.5], [1, 4, 4]))

        upper.press("Shift+ArrowDown")
        expect(field).to_have_value("-1.5, -1.5, -2, -2")
        upper.press("ArrowRight")
        expect(field).to_have_value("-1.45, -1.5, -2, -2")
        expect(upper).to_be_focused()

        page.get_by_label("Example").select_option("The right poles, the wrong Jordan form")
        first, second = (page.get_by_role("slider", name=f"Last box of row {k}") for k in (1, 2))
        expect(page.locator(".ml-verdict")).to_have_class(re.compile("ml-refused"))
        drag(page, second, middle(first))
        A = script_result(page, "(s+2)^3").closed_loop_system.A
        shifted = A.to_numpy() + 2 * np.eye(4)
        ranks = [np.linalg.matrix_rank(np.linalg.matrix_power(shifted, k)) for k in (1, 2, 3)]
        assert ranks == [2, 1, 0]  # Jordan blocks of sizes 3 and 1.


def test_a_transfer_matrix_too_wide_for_the_steps_is_listed_by_entry(page, tmp_path):
    page.set_viewport_size({"width": 1366, "height": 768})
    with serving("mimolab", folder=tmp_path) as address:
        page.goto(address + "?lab=Decoupling")
        page.get_by_label("Example").select_option("An aircraft in the vertical plane")
        expect(lines := page.locator(".ml-listed mtr")).to_have_count(9)
        expect(lines.nth(5)).to_contain_text(re.compile(r"\(2, 3\)−0\.005161"))
        box = page.locator(".ml-step .ml-values > div").first
        assert box.evaluate("box => box.scrollWidth <= box.clientWidth")
