import os
import shutil
from urllib.parse import urlsplit

import pytest
from browsing import free_port, serving
from playwright.sync_api import sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="session")
def browser():
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
    if path is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("Chromium is not on PATH, and CHROMIUM is not set")
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-gpu"]
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def page(browser):
    """A projector-sized page. Any outside request is blocked, and fails the test."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    outside, errors = [], []

    def is_outside(url):
        return url.startswith("http") and urlsplit(url).hostname not in ("localhost", "127.0.0.1")

    context.route(is_outside, lambda route: (outside.append(route.request.url), route.abort()))
    page = context.new_page()
    # Notebook 7 has an error of its own as it loads, in any notebook.
    page.on("pageerror", lambda e: "reading 'schema'" in str(e) or errors.append(str(e)))
    yield page
    context.close()
    assert outside == [], sorted(set(outside))
    assert errors == []


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    port, log = free_port(), tmp_path_factory.mktemp("server") / "log"
    with serving(
        ["wl_explorer", "serve", "--no-browser", "--port", str(port)], port, log
    ) as process:
        process.url = f"http://localhost:{port}/"
        yield process
    assert "wl_explorer" not in log.read_text()  # no traceback passed through the package
