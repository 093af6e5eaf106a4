"""The web page, in headless Chromium."""

import subprocess
from urllib.parse import urljoin

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright

from harness.answers import ROOT, system_tool
from harness.jobs import QUICK
from harness.processes import Api
from harness.proxy import behind_nginx

FILES = ROOT / "examples/files"
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    quiet = ["--disable-background-networking", "--disable-component-update", "--no-proxy-server"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=system_tool("chromium"), args=quiet)


@pytest.fixture
def page(browser, client):
    opened, errors = browser.new_page(), []
    opened.on("pageerror", lambda error: errors.append(error))
    opened.goto(str(client.base_url))
    yield opened
    opened.close()
    assert errors == []


def expect_plots(page, place):
    images = page.locator(f"{place} img")
    expect(images).to_have_count(2)
    for image in images.all():
        expect(image).not_to_have_js_property("naturalWidth", 0)
    expect(page.locator(".problem")).to_have_count(0)


def paste(page, text):
    page.fill("#pasted", text)
    page.click("text=Read these cells")


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("clean.csv", "4 failed and 6 still running"),
        ("german-excel.csv", "4 failed and 6 still running"),
        ("unicode-text.txt", "4 failed and 6 still running"),
        ("start-end.csv", "11 failed and 14 still running"),
        ("words.csv", "4 failed and 1 still running"),
    ],
)
def test_a_file_becomes_a_plotted_answer(page, client, name, counts):
    page.set_input_files("#file", FILES / name)
    expect(page.locator("#reading h3")).to_contain_text(counts)
    expect_plots(page, "#answer")
    assert "page-" not in client.get("/v1/datasets").text


def test_a_refusal_shows_at_its_row_and_asks_for_what_settles_it(page):
    dropped = page.evaluate_handle(
        "t => { const d = new DataTransfer(); d.items.add(new File([t], 'r.csv')); return d }",
        (FILES / "register.csv").read_text(),
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    expect(page.locator(".problem")).to_contain_text("Row 4")
    expect(page.locator(".problem pre")).to_have_text("000419;20.09.2021;;;")
    page.get_by_label("Still running on").fill("2024-12-31")
    page.click("text=Read again")
    expect_plots(page, "#answer")


def test_a_warning_offers_what_settles_it(page):
    paste(page, "Pump\tHours\nA\t300\nA\t710\nB\t450\nB\t820\n")
    page.get_by_label("Each row is").select_option("renewals")
    page.click("text=Read again")
    expect(page.locator("#reading")).to_contain_text("410")
    expect_plots(page, "#answer")


def test_pasted_text_stays_text_and_fits_a_phone(page):
    page.set_viewport_size({"width": 390, "height": 800})
    causes = ["<img src=x onerror=alert(1)>", "it's"]
    paste(page, "time\tcause\n" + "".join(f"{10 * t}\t{causes[t % 2]}\n" for t in range(1, 9)))
    page.check("#by-cause")
    expect(page.locator("#answer table")).to_contain_text(causes[0])
    expect_plots(page, "#answer")
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_the_answer_can_be_downloaded_and_repeated_with_curl(page):
    page.click("text=Battery test")
    page.get_by_label("Weibull").check()
    expect(page.locator("#answer table")).to_contain_text("2.316")
    with page.expect_download() as download:
        page.click("#answer >> text=Download CSV")
    assert "shape,,,2.31573" in download.value.path().read_text()
    page.click("#answer >> text=Copy as curl")
    system_tool("curl")
    printed = subprocess.check_output(["sh", "-c", page.inner_text("#answer pre")], text=True)
    assert '"value":2.31573' in printed


def test_jobs_show_progress_can_be_cancelled_and_end_in_plots(page, client):
    page.click("text=Ball bearings")
    page.fill("[name=size]", "3000000")
    page.click("text=Start bootstrap")
    expect(page.locator("#job progress")).not_to_have_js_property("value", 0)
    page.click("text=Cancel")
    expect(page.locator("#job")).to_have_text("Cancelled.")
    assert client.get("/v1/jobs").json()["jobs"][0]["status"] == "cancelled"
    page.fill("[name=size]", "2000")
    page.click("text=Start MCMC")
    expect_plots(page, "#job")


def test_a_dataset_can_be_kept_for_a_dashboard(page, client):
    page.click("text=Shift log in words")
    page.get_by_label("Dataset name").fill("shift log")
    page.click("#keep button")
    assert client.get(page.inner_text("#kept pre")).text.startswith("quantity,")


def test_the_page_asks_for_a_key(page, service, tmp_path):
    with Api(tmp_path, redis_url=service.store_url, api_keys="open-sesame") as api:
        page.goto(str(api.client.base_url))
        page.click("text=Battery test")
        for key, note in (("wrong", "kept only"), ("open-sesame", "not accepted")):
            expect(page.locator("#key-note")).to_contain_text(note)
            page.fill("#key", key)
            page.click("text=Continue")
        expect_plots(page, "#answer")


def test_the_page_the_docs_and_location_work_under_a_proxys_path(page, service, tmp_path):
    with behind_nginx(tmp_path, service.port) as address, httpx.Client(trust_env=False) as outside:
        page.goto(address)
        page.set_input_files("#file", FILES / "clean.csv")
        expect_plots(page, "#answer")

        page.goto(f"{address}docs")
        page.click(".opblock-summary-path[data-path='/healthz']")
        page.click("text=Try it out")
        with page.expect_response(f"{address}healthz") as tried:
            page.click("button.execute")
        assert tried.value.ok

        reply = outside.post(f"{address}v1/jobs", json=QUICK)
        polled = outside.get(urljoin(str(reply.url), reply.headers["location"]))
        assert polled.json()["id"] == reply.json()["id"]
