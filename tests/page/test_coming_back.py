"""The web page's address, its stored datasets and jobs, and what it lets one take away."""

import csv
import random
import subprocess

from playwright.sync_api import expect

from harness.answers import system_tool
from harness.page import downloaded_rows, enter, expect_usable, paste, press, settle, unfold, visit


def test_back_reloading_and_a_link_restore_the_analysis(page):
    lead = page.locator("#answer .lead")
    paste(page, "Hours\n120\n340\n410\n520\n800\n")
    expect(lead).to_contain_text("nine in ten")
    enter(page, {"B-lives (% failed)": "50"})
    expect(lead).to_contain_text("half last")
    sentence = lead.inner_text()
    page.go_back()
    expect(lead).to_contain_text("nine in ten")
    expect(page.get_by_label("B-lives (% failed)")).to_have_value("10")
    page.go_forward()
    expect(lead).to_have_text(sentence)

    press(page, "Copy a link")
    link = page.inner_text("#kept pre")
    assert link == page.url
    page.evaluate("sessionStorage.clear()")  # Whoever gets the link has nothing else.
    page.reload()
    expect(lead).to_have_text(sentence)
    page.goto(link.partition("&b_lives")[0][:-12])
    expect(page.locator("#reading .problem")).to_contain_text("cut short")


def test_a_file_too_large_for_a_link_survives_reloading_and_says_so(page):
    generator = random.Random(1)
    notes = "".join(f"{t}\t{generator.randbytes(400).hex()}\n" for t in range(100, 140))
    paste(page, f"Hours\tNotes\n{notes}")
    expect(page.locator("#reading h3")).to_contain_text("40 failed")
    page.reload()
    press(page, "Copy a link")
    expect(page.locator("#kept")).to_contain_text("too large for a link")


def test_the_answer_can_be_downloaded_and_repeated_with_curl(page):
    press(page, "Battery test")
    shape = downloaded_rows(page)[0]
    assert shape["value"].startswith("2.31573")
    assert (shape["model"], shape["unit"], shape["data"]) == ("Weibull", "100 h", "batteries.json")
    press(page, "Copy as curl")
    system_tool("curl")
    printed = subprocess.check_output(["sh", "-c", page.inner_text("#answer pre")], text=True)
    assert '"value":2.31573' in printed


def test_a_dashboard_gets_the_pages_answer_and_the_dataset_can_be_reopened_and_deleted(
    page, client
):
    visit(page, example="shift-log.csv", by_cause="yes", level="0.8", times="900 2000")
    shown = downloaded_rows(page)
    enter(page, {"Dataset name": "shift log"})
    fetched = csv.DictReader(client.get(page.inner_text("#kept pre")).text.splitlines())

    def essence(rows):
        return [(row["cause"], float(row["level"]), float(row["lower"])) for row in rows]

    assert essence(fetched) == essence(shown)
    visit(page)
    unfold(page, "Stored datasets and jobs")
    expect(page.get_by_role("button", name="shift log", exact=True)).to_be_visible()
    expect_usable(page, "#stored")
    press(page, "shift log")
    expect(page.locator("#reading h3")).to_contain_text("shift log: 10 failed and 5 still")

    unfold(page, "Stored datasets and jobs")
    page.once("dialog", lambda question: question.accept())
    press(page, "Delete shift log")
    expect(page.get_by_role("button", name="shift log", exact=True)).to_have_count(0)
    assert client.get("/v1/datasets/shift log").status_code == 404


def test_a_job_outlasts_an_update_and_can_be_reopened_and_cancelled(page, client):
    visit(page, example="ball-bearings.json", size=2_000_000, seed=1)
    settle(page)
    unfold(page, "Other methods")
    press(page, "Start bootstrap")
    expect(page.locator("#job progress")).to_be_visible()
    job = client.get("/v1/jobs").json()["jobs"][0]
    try:
        # The job keeps the workers busy, so these steps are as few as can be.
        page.get_by_label("Confidence").select_option("0.9")
        expect(page.locator("#answer .lead")).to_contain_text("With 90 %")
        visit(page)
        unfold(page, "Stored datasets and jobs")
        press(page, f"Bootstrap {job['id'][:8]}")
        expect(page.locator("#job")).to_contain_text("Weibull. Fitted to ball-bearings.json.")
        expect(page.locator("#job progress")).not_to_have_js_property("value", 0)
        assert client.poll(job)["status"] == "running"
        press(page, "Cancel")
        expect(page.locator("#job")).to_contain_text("Cancelled.")
        assert client.poll(job)["status"] == "cancelled"
    finally:
        client.post(f"{job['url']}/cancel")
