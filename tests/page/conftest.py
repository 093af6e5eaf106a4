import pytest
from playwright.sync_api import expect, sync_playwright

from harness.answers import system_tool

expect.set_options(timeout=60_000)


# Playwright runs an event loop, which must not stay in the way of other modules' tests.
@pytest.fixture(scope="module")
def browser():
    quiet = ["--disable-background-networking", "--disable-component-update", "--no-proxy-server"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=system_tool("chromium"), args=quiet)


@pytest.fixture
def page(browser, client):
    """Fails the test if a script throws, or if the page asks anything of another host."""
    opened, errors, hosts = browser.new_page(), [], set()
    opened.set_default_timeout(60_000)
    opened.on("pageerror", lambda error: errors.append(error))
    opened.on("request", lambda asked: hosts.add(asked.url.partition("//")[2].split(":")[0]))
    opened.goto(str(client.base_url))
    yield opened
    opened.close()
    assert errors == []
    assert hosts - {""} == {"127.0.0.1"}


@pytest.fixture
def without_plots(page):
    """Plots take the longest to make, so a test that does not look at them gets empty ones."""
    page.route("**/plots?*", lambda route: route.fulfill(content_type="image/svg+xml", body=""))
