"""A report opened in headless Chromium, with a record of all that it logs and asks for."""

import shutil
from contextlib import contextmanager

import pytest

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}
_OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def chromium():
    """Yield the browser on PATH, or skip the test."""
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("The report's browser tests need Chromium on PATH")
    api = pytest.importorskip("playwright.sync_api", reason="The report's browser tests need Playwright")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_OFFLINE)
        yield browser
        browser.close()


@contextmanager
def opened(browser, path, viewport=LAPTOP, **options):
    """Yield the page of a local file. It must log nothing, open no alert and ask for nothing but itself."""
    page, complaints, requests = browser.new_page(viewport=viewport, **options), [], []
    page.set_default_timeout(20_000)
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: requests.append(request.url))
    try:
        page.goto(path.as_uri())
        yield page
    finally:
        page.close()
    assert complaints == []
    assert requests == [path.as_uri()]
