import pytest
from playwright.sync_api import sync_playwright

from tests.browser.chromium import launch


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def visit(browser, site):
    """Open a page from its folder with the network off. Any error or outside request fails."""
    contexts, faults = [], []

    def open_page(name, query="", *, base=None, **options):
        home = base or site.as_uri()
        contexts.append(browser.new_context(offline=base is None, **options))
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
