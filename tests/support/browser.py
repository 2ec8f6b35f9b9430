"""A pytest plugin: `browser` is headless Chromium, and `page` a tab that must log no error.

Chromium is the one named by PICKWAVE_TEST_CHROMIUM, else the first on PATH. Without it the tests skip,
and under CI=true they fail.
"""

import os
import shutil

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
_PATIENCE_MS = 60_000


def _find_chromium():
    named = os.environ.get("PICKWAVE_TEST_CHROMIUM")
    found = next(filter(None, map(shutil.which, [named] if named else _NAMES)), None)
    if found is None:
        reason = "NO BROWSER TEST RAN: put Chromium on PATH, or name it in PICKWAVE_TEST_CHROMIUM"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
    return found


# Playwright keeps an event loop running in this thread, which would break asyncio.run in later modules.
@pytest.fixture(scope="module")
def browser():
    executable = _find_chromium()
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=_QUIET)
        yield chromium
        chromium.close()


@pytest.fixture
def open_page(browser):
    """Opens a tab in a context of its own; takes the options of Playwright's `new_context`.

    The test fails if a script throws or logs an error. Failed requests are left to the test to judge.
    """
    contexts, errors = [], []

    def note(message):
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            errors.append(message.text)

    def open_one(**options):
        contexts.append(browser.new_context(**options))
        contexts[-1].set_default_timeout(_PATIENCE_MS)
        tab = contexts[-1].new_page()
        tab.on("console", note)
        tab.on("pageerror", lambda error: errors.append(str(error)))
        return tab

    yield open_one
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def page(open_page):
    return open_page(viewport={"width": 1280, "height": 800})
