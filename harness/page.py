"""Steps that the web page's tests share."""

import csv
import io
from urllib.parse import urlencode, urljoin

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PHONE = {"width": 390, "height": 800}


def visit(page, **address):
    page.goto(urljoin(page.url, f"#{urlencode(address)}"))


def paste(page, text):
    page.fill("#pasted", text)
    press(page, "Read these cells")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def enter(page, values):
    """Types into the controls with these labels."""
    for label, value in values.items():
        page.get_by_label(label, exact=True).fill(value)
    page.keyboard.press("Enter")


def settle(page):
    expect(page.locator("[aria-busy=true]")).to_have_count(0)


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


def expect_usable(page):
    """At a phone's width, where more can go wrong: no overflow, and nothing that axe-core finds."""
    settle(page)
    before = page.viewport_size
    page.set_viewport_size(PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    found = Axe().run(page)
    assert not found.violations_count, found.generate_report()
    assert "`" not in page.inner_text("main")
    page.set_viewport_size(before)
