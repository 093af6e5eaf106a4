import pytest
from playwright.sync_api import expect, sync_playwright

from harness.answers import system_tool
from harness.page import DESKTOP

expect.set_options(timeout=15_000)

_CHROMIUM_OPTIONS = [
    *("--disable-background-networking", "--disable-component-update", "--no-proxy-server"),
    # Without a graphics card, Chromium would emulate one.
    *("--disable-gpu", "--disable-software-rasterizer"),
    # Even without a window, it would load the pages that make up its address bar.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup",
]
# Plots take the longest to make, so they come back empty until a test calls `draw_plots`.
_SKIP_PLOTS = """
const fetchInEarnest = fetch;
globalThis.fetch = (path, options) =>
  path.includes("/plots?") && !sessionStorage.getItem("draw-plots")
    ? Promise.resolve(new Response())
    : fetchInEarnest(path, options);
"""
# All else that the page shows follows from its address.
_RESET = """() => {
  sessionStorage.clear();
  location.hash = "";
  for (const each of document.querySelectorAll("details")) each.open = false;
  for (const each of document.querySelectorAll("dialog")) each.close();
}"""


# Playwright runs an event loop, which must not stay in the way of the other tests.
@pytest.fixture(scope="package")
def tab():
    """Opening a tab costs more than most tests do, so they share one."""
    with sync_playwright() as playwright:
        chromium = system_tool("chromium")
        browser = playwright.chromium.launch(executable_path=chromium, args=_CHROMIUM_OPTIONS)
        opened = browser.new_page(viewport=DESKTOP, reduced_motion="reduce")
        opened.set_default_timeout(15_000)
        opened.add_init_script(_SKIP_PLOTS)
        yield opened


@pytest.fixture
def page(tab, client):
    """The first screen. The test fails if a script throws or another host is asked."""
    errors, hosts = [], set()
    listeners = {
        "pageerror": lambda error: errors.append(error),
        "request": lambda asked: hosts.add(asked.url.partition("//")[2].split(":")[0]),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    address = str(client.base_url.join("/"))
    if tab.url.partition("#")[0] != address:
        tab.goto(address)
    tab.evaluate(_RESET)
    expect(tab.locator("#questions")).to_be_hidden()
    yield tab
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert errors == []
    assert hosts <= {"", "127.0.0.1"}
