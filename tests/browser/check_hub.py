"""deploy/jupyterhub_config.py under a real JupyterHub, with two learners. Run by `make test-hub`.

Only the ports, the login and the spawner are replaced, so that no Unix accounts are needed.
"""

import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect

from tests.support.browser import PATIENCE, click, expect_typeset, free_port, new_page, type_in
from tests.support.processes import descendants, kernels, megabytes, wait_for

CONFIGURATION = Path(__file__).parents[2] / "deploy" / "jupyterhub_config.py"
GALLERY = "voila/render/lessons/gallery.ipynb"
LESSON = "lessons/03-smith-form.ipynb"


@pytest.fixture(scope="module")
def homes(tmp_path_factory):
    return tmp_path_factory.mktemp("hub")


@pytest.fixture(scope="module")
def hub(homes):
    address, inner, api = (f"http://127.0.0.1:{free_port()}" for _ in range(3))
    (homes / "jupyterhub_config.py").write_text(
        f"load_subconfig({str(CONFIGURATION)!r})\nc.Spawner.args.append('--allow-root')\n"
    )
    options = {
        "JupyterHub.bind_url": address,
        "JupyterHub.hub_bind_url": inner,
        "ConfigurableHTTPProxy.api_url": api,
        "JupyterHub.authenticator_class": "dummy",
        "JupyterHub.spawner_class": "simple",
        "SimpleLocalProcessSpawner.home_dir_template": homes / "{username}",
    }
    command = [sys.executable, "-m", "jupyterhub", *(f"--{k}={v}" for k, v in options.items())]
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    log = homes / "hub.log"
    with log.open("w") as out:
        server = subprocess.Popen(command, cwd=homes, env=os.environ | path, stdout=out, stderr=out)
    try:
        wait_for(lambda: server.poll() is not None or "now running at" in log.read_text())
        assert server.poll() is None, log.read_text()
        yield address
    finally:
        server.terminate()
        server.wait(PATIENCE)


@pytest.fixture(scope="module")
def pages(browser, hub):
    """Two learners who have logged in."""
    pages = {name: new_page(browser) for name in ("ada", "ben")}
    for name, page in pages.items():
        page.goto(hub)
        page.get_by_label("Username").fill(name)
        page.get_by_label("Password").press("Enter")
    for name, page in pages.items():
        page.wait_for_url(f"{hub}/user/{name}/**")
    return pages


def test_each_learner_lands_on_their_own_tour(hub, pages):
    for name, page in pages.items():
        expect(page.get_by_role("heading", name="A tour of mimolab")).to_be_visible()
        assert page.url.startswith(f"{hub}/user/{name}/lab")


@pytest.mark.usefixtures("pages")
def test_everything_listens_on_loopback_and_the_culler_has_its_rights(homes):
    sockets = [one for process in descendants() for one in process.net_connections("tcp")]
    assert {one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    requests = (homes / "hub.log").read_text().splitlines()
    assert any("200 GET /hub/api/users" in line and "idle-culler@" in line for line in requests)


def test_two_galleries_keep_separate_state(hub, pages):
    ada, ben = pages.values()
    for (name, page), pole in zip(pages.items(), (7, 8), strict=True):
        page.goto(f"{hub}/hub/user-redirect/{GALLERY}?lab=SmithForm&plant=s,0;0,s%2B{pole}")
        expect_typeset(page.locator(".ml-verdict"), f"s(s+{pole})")
        assert page.url.startswith(f"{hub}/user/{name}/{GALLERY}")
        assert "cdn.jsdelivr" not in page.content()
    type_in(ada, "G, row 1, column 1", "s + 3")
    expect_typeset(ada.locator(".ml-verdict"), "(s+3)(s+7)")
    click(ben, "Next")
    expect(ben.locator(".ml-count")).to_contain_text("Step 1 of")
    expect_typeset(ben.locator(".ml-verdict"), "s(s+8)")
    expect(ada.locator(".ml-count")).to_contain_text("Step 0 of")

    click(ada, "Link")
    link = ada.get_by_role("link", name="This lab").evaluate("a => a.href")
    assert link.startswith(f"{hub}/user/ada/{GALLERY}?")
    ben.goto(link.replace("/user/ada/", "/hub/user-redirect/"))
    expect_typeset(ben.locator(".ml-verdict"), "(s+3)(s+7)")
    print(f"\nA learner's server: {megabytes(descendants('bin/jupyterhub-singleuser')) / 2:.0f} MB")


def test_a_closed_gallery_ends_its_kernel(hub, pages):
    page, before = pages["ada"], set(kernels())
    page.goto(f"{hub}/user/ada/{GALLERY}")
    expect(page.locator(".ml-lab h2")).to_have_text("Row reduction")
    (kernel,) = set(kernels()) - before
    page.goto("about:blank")
    wait_for(lambda: kernel not in kernels())


def test_a_lesson_runs_and_is_saved_for_one_learner_only(hub, pages, homes):
    ada, ben = pages.values()
    ada.set_viewport_size({"width": 1280, "height": 4000})
    ada.goto(f"{hub}/user/ada/lab/tree/{LESSON}?reset")
    expect(ada.locator(".jp-Notebook-ExecutionIndicator")).to_have_attribute("data-status", "idle")
    ada.locator(".jp-CodeCell .cm-content").first.click()
    ada.get_by_role("menuitem", name="Run", exact=True).click()
    ada.get_by_text("Run All Cells", exact=True).click()
    lab = ada.locator(".ml-lab").first
    type_in(lab, "G, row 1, column 1", "s + 17")
    expect_typeset(lab.locator(".ml-reading").first, "s+17")
    ada.locator(".jp-CodeCell .cm-content").first.fill("# Ada was here")
    ada.keyboard.press("Control+s")
    wait_for(lambda: "Ada was here" in (homes / "ada" / LESSON).read_text())
    assert "Ada was here" not in (homes / "ben" / LESSON).read_text()

    ben.goto(f"{hub}/user/ben/voila/render/{LESSON}")
    expect(ben.locator(".ml-lab .ml-count").first).to_contain_text("Step 0 of")


def test_one_learner_cannot_open_the_others_server(hub, pages):
    assert pages["ben"].goto(f"{hub}/user/ada/{GALLERY}").status in (403, 404)
