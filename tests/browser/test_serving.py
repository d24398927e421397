"""What the `mimolab` command adds to Voila: its own page, and kernels that come and go."""

import json
import socket

import pytest
from playwright.sync_api import expect

from mimolab.serving import free_port as port_near
from tests.support.browser import expect_typeset, free_port, serving
from tests.support.processes import kernels, wait_for

pytestmark = pytest.mark.browser


def test_a_preheated_kernel_follows_a_link_and_ends_with_its_tab(page, tmp_path, monkeypatch):
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("https_proxy", f"http://127.0.0.1:{free_port()}")  # As on a campus.
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    with serving("mimolab", folder=tmp_path) as address:
        (preheated,) = wait_for(kernels)
        page.goto(f"{address}/?lab=RootLocus&plant=1/(s+17)")
        expect(page.locator(".ml-lab h2")).to_have_text("Root locus")
        expect_typeset(page.locator(".ml-reading").first, "1s+17")
        assert "Using pre-heated kernel" in (tmp_path / "server.log").read_text()
        assert page.locator("html").get_attribute("lang") == "en"
        assert [url for url in requested if not url.startswith((address, "blob:"))] == []
        page.goto("about:blank")
        wait_for(lambda: preheated not in kernels())


def test_a_settings_file_wins_and_an_abandoned_kernel_is_culled(page, tmp_path):
    settings = {
        "VoilaConfiguration": {"preheat_kernel": False},
        "MappingKernelManager": {"cull_idle_timeout": 10, "cull_interval": 1},
    }
    (tmp_path / "voila.json").write_text(json.dumps(settings))
    with serving("mimolab", folder=tmp_path) as address:
        assert page.request.get(address, timeout=0).ok  # The page is fetched, but never run.
        assert len(kernels()) == 1
        wait_for(lambda: not kernels())


def test_the_gallery_typesets_with_no_network_inside_jupyterlab_too(page, tmp_path):
    with serving("mimolab", "lessons", folder=tmp_path) as address:
        page.goto(f"{address}/voila/render/gallery.ipynb?token=test&lab=RootLocus&plant=1/(s+17)")
        expect_typeset(page.locator(".ml-reading").first, "1s+17")


def test_a_second_gallery_takes_another_port():
    with socket.create_server(("127.0.0.1", 0)) as first:
        taken = first.getsockname()[1]
        assert port_near(taken) != taken
    assert port_near(taken) == taken
