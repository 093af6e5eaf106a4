"""Steps that the web page's tests share."""

import csv
import io
from urllib.parse import urlencode, urljoin

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

DESKTOP, PHONE = {"width": 1280, "height": 720}, {"width": 390, "height": 800}
# Only the violations leave the browser, since the list of all that passed is long.
_AXE_VIOLATIONS = """async (part) => {
  const { violations } = await axe.run(part, { resultTypes: ["violations"] });
  return violations.flatMap(({ help, nodes }) => nodes.map(({ html }) => `${help}: ${html}`));
}"""


def visit(page, **address):
    page.goto(urljoin(page.url, f"#{urlencode(address)}"))


def paste(page, text):
    page.fill("#pasted", text)
    press(page, "Read these cells")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def unfold(page, summary):
    page.locator("summary", has_text=summary).click()


def enter(page, values):
    """Types into the controls with these labels."""
    for label, value in values.items():
        page.get_by_label(label, exact=True).filter(visible=True).fill(value)
    page.keyboard.press("Enter")


def settle(page):
    expect(page.locator("[aria-busy=true]")).to_have_count(0)


def draw_plots(page):
    """From now on, the page gets its plots from the service."""
    page.evaluate("sessionStorage.setItem('draw-plots', 'yes')")


def skip_plots(page):
    page.evaluate("sessionStorage.removeItem('draw-plots')")


def expect_plots(page, place="#answer", count=2):
    images = page.locator(f"{place} img")
    expect(images).to_have_count(count)
    settle(page)
    for image in images.all():
        expect(image).not_to_have_js_property("naturalWidth", 0)
    expect(page.locator(".problem")).to_have_count(0)


def download(page, name):
    with page.expect_download() as started:
        press(page, name)
    return started.value


def downloaded_rows(page):
    text = download(page, "Download CSV").path().read_text("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def expect_usable(page, part="html"):
    """At a phone's width, where more can go wrong: no overflow, and nothing that axe-core finds.

    axe-core is slow, so a test names the `part` that it has changed if others check the rest.
    """
    settle(page)
    page.set_viewport_size(PHONE)
    try:
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        if not page.evaluate("'axe' in globalThis"):
            page.evaluate(AXE_SCRIPT)
        assert page.evaluate(_AXE_VIOLATIONS, part) == []
        assert "`" not in page.inner_text("main")
    finally:
        page.set_viewport_size(DESKTOP)
