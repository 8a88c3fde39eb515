"""The site as build.py makes it, served on loopback, in headless Chromium."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import ENVIRONMENT, ROOT

BROWSERS = ("chromium", "google-chrome", "chromium-browser")
PATIENCE_MS = 120_000  # Python starts in seconds, but other tests share the machine.
# Optimising WebAssembly costs more than it saves in runs as short as these.
CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--js-flags=--liftoff-only"]


@pytest.fixture(scope="session")
def chromium():
    found = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not (found and shutil.which("npm")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium and npm")
    return found


@pytest.fixture(scope="session")
def site_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("site")


@pytest.fixture(scope="session")
def site(chromium, site_folder):
    """The address of the site."""
    arguments = [sys.executable, ROOT / "editors/web/build.py", "-o", site_folder, "--serve", "0"]
    log = site_folder.with_suffix(".log")
    with (
        log.open("w") as errors,
        subprocess.Popen(
            arguments, stdout=subprocess.PIPE, stderr=errors, env=ENVIRONMENT, text=True
        ) as server,
    ):
        serving = (re.search(r"serving on (\S+)", line) for line in server.stdout)
        address = next(filter(None, serving), None)
        assert address, log.read_text()
        yield address[1]
        server.terminate()


@pytest.fixture(scope="module")
def browser(chromium):
    """Playwright runs an event loop, which must be gone before the asyncio tests start theirs."""
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)
        yield launched
        launched.close()


@pytest.fixture(scope="module")
def visit(browser, site):
    """Opens an address in a new profile. No page may throw, or ask anything of another host."""
    faults = []

    def note_stranger(request):
        if not request.url.startswith((site, "blob:", "data:")):
            faults.append(request.url)

    def open_page(address="", **options):
        context = browser.new_context(**{"viewport": {"width": 1440, "height": 860}} | options)
        context.set_default_timeout(PATIENCE_MS)
        context.on("request", note_stranger)
        context.on("weberror", lambda failure: faults.append(failure.error.stack))
        context.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page = context.new_page()
        page.goto(site + address.removeprefix(site))
        return page

    yield open_page
    assert faults == []
