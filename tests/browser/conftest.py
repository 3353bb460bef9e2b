from functools import partial

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.chromium import launch


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def open_from(browser):
    """Open a page under an address. Any error, or any request outside that address, fails."""
    contexts, faults = [], []

    def open_page(home, name, query="", **options):
        contexts.append(browser.new_context(offline=home.startswith("file:"), **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.on("request", lambda r: r.url.startswith((home, "data:")) or faults.append(r.url))
        page.goto(f"{home}/{name}.html{query}")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def visit(open_from, site):
    """Open a page of the built site from its folder, with the network off."""
    return partial(open_from, site.as_uri())
