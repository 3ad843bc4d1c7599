import os
import warnings

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from scripts.get_browser import installed_browser
from tests.support.serving import served

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=installed_browser())
        except Error as error:
            message = (
                f"BROWSER TESTS DID NOT RUN: install Chromium or set VARPRISM_BROWSER. {error}"
            )
            if os.environ.get("CI"):
                pytest.fail(message)
            warnings.warn(message, stacklevel=1)
            pytest.skip(message)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def address(browser):
    with served() as found:
        yield found


@pytest.fixture
def problems():
    """Console errors and requests to other hosts. A test fails unless this ends empty."""
    found = []
    yield found
    assert found == []


@pytest.fixture
def page(browser, problems):
    def watch(request):
        if not request.url.startswith(("http://127.0.0.1:", "data:", "blob:", "file:")):
            problems.append(request.url)

    context = browser.new_context(
        viewport={"width": 1280, "height": 900},
        timezone_id="America/Los_Angeles",
        # Without a graphics card, the pulse of a loading block takes a whole core.
        reduced_motion="reduce",
    )
    context.on("console", lambda message: message.type == "error" and problems.append(message.text))
    context.on("weberror", lambda error: problems.append(str(error.error)))
    context.on("request", watch)
    yield context.new_page()
    context.close()
