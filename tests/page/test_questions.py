"""Each of the web page's questions, with its numbers checked against the API or a formula."""

import json
import math

import pytest
from playwright.sync_api import expect

from harness.answers import ROOT
from harness.page import (
    download,
    downloaded_rows,
    enter,
    expect_plots,
    expect_usable,
    paste,
    press,
    settle,
    visit,
)

BATTERIES = json.loads((ROOT / "examples/batteries.json").read_text())


def row_of(client, route, quantity, **fields):
    request = {"dataset": BATTERIES["dataset"], "distribution": "weibull", **fields}
    rows = client.post(f"/v1/{route}", json=request).json()["estimates"]
    return next(row for row in rows if row["quantity"] == quantity)


def lead(page):
    return page.locator("#answer .lead").first


def test_life_leads_with_the_bound_that_the_table_and_the_plots_use(page, client):
    with page.expect_request("**/v1/plots*") as plotted:
        press(page, "Battery test")
    expect(page.locator("#choice")).to_contain_text("Weibull. It is recommended. The Weibull is")
    for sides in ("two", "lower"):
        page.get_by_label("Bounds").select_option(sides)
        b10 = row_of(
            client, "estimates", "b_life", b_lives=[10], intervals=["calibrated"], sides=sides
        )
        bound = f"{b10['lower']:#.4g}"
        expect(lead(page)).to_contain_text(f"95 % confidence, nine in ten last beyond {bound} ×")
        cells = page.locator("#answer tr", has_text="B10").locator("td")
        expect(cells).to_contain_text([bound, "calibrated"])
    assert plotted.value.post_data_json["intervals"] == ["calibrated"]

    page.click("text=Hazard and density")
    expect_plots(page, count=4)
    page.click("text=Compare the models")
    page.click("text=Other methods")
    expect_usable(page)
    assert b"<svg" in download(page, "Save SVG: Reliability").path().read_bytes()
    press(page, "Enlarge: Reliability")
    expect(page.locator("#enlarged img")).to_be_visible()
    expect_usable(page)


def test_the_users_model_stays_and_a_mixture_gets_the_interval_that_applies(page, without_plots):
    visit(page, example="shift-log.csv", model="lognormal")
    page.get_by_label("Fit each cause on its own").check()
    expect(page.locator("#choice")).to_contain_text("Lognormal, for each cause. It is your choice")
    expect(page.locator("#answer tr", has_text="Sigma").first).to_contain_text("bearing")
    # Only the exponential, whose shape is a guess, puts B10 much lower.
    expect(page.locator("#choice")).not_to_contain_text("plan for the lower")
    enter(page, {"Known Weibull shape": "2"})
    expect(page.locator("#answer .problem")).to_contain_text("for the Weibull only")
    visit(page, example="shift-log.csv", model="weibull-limited")
    expect(page.locator("#answer table")).to_contain_text("likelihood ratio")


def test_no_failures_leads_to_a_lower_bound(page):
    paste(page, "Hours\tStatus\tCount\n1000\trunning\t20\n")
    press(page, "Give a known shape")
    page.keyboard.type("2")
    page.keyboard.press("Enter")
    b10 = 1000 * math.sqrt(20 * math.log(0.9) / math.log(0.05))
    expect(lead(page)).to_contain_text(f"nine in ten last beyond {b10:.4g} h")
    assert b"<html" in download(page, "Download the report").path().read_bytes()


def test_groups_and_stresses(page):
    visit(page, example="oven-test.csv", question="groups")
    page.get_by_label("Treat Supplier as").select_option("Separate groups")
    expect(lead(page)).to_contain_text("do not show that life depends on Supplier")
    page.get_by_label("Treat Supplier as").select_option("Not used")
    page.get_by_label("Treat Celsius as").select_option("Arrhenius, in °C")
    enter(page, {"Celsius in use": "55"})
    expect(lead(page)).to_have_text("Life depends on Celsius (p < 0.001).")
    expect(page.locator("#answer")).to_contain_text("Celsius=55 (in use): With 95 % confidence")
    expect_plots(page, count=3)
    energy = next(row for row in downloaded_rows(page) if row["quantity"] == "coefficient")
    assert float(energy["lower"]) < 0.6 < float(energy["upper"])  # It was simulated with 0.6 eV.
    expect_usable(page)


def test_forecast_replacement_vagueness_and_their_report(page, client):
    visit(page, example="batteries.json", question="forecast")
    enter(page, {"Further time in service": "5", "Units in service": "30@10 20@0"})
    fleet = [{"time": 10, "count": 30}, {"time": 0, "count": 20}]
    spares = row_of(client, "forecasts", "failures", horizons=[5], fleet=fleet, sides="upper")
    expect(lead(page)).to_contain_text(f"expect {spares['value']:.3g} failures")
    expect(lead(page)).to_contain_text(f"{spares['upper']:g} spares")
    expect_plots(page, count=1)
    expect_usable(page)

    press(page, "When to replace?")
    enter(page, {"Cost if planned": "9", "Cost of a failure": "8"})
    expect(page.locator(".problem")).to_contain_text("Cost if planned: A planned")
    enter(page, {"Cost if planned": "1"})
    age = row_of(client, "replacements", "replacement_age", planned_cost=1, failure_cost=8)
    expect(lead(page)).to_contain_text(f"Replace at {age['value']:#.4g}")
    expect_plots(page, count=1)
    expect_usable(page)

    press(page, "Does the vagueness matter?")
    expect(lead(page)).to_contain_text("The vagueness matters")
    expect(page.locator("#answer table")).to_contain_text("Spread doubled")
    expect_plots(page, count=1)
    expect_usable(page)

    report = download(page, "Download the report").path().read_text()
    for part in ("batteries.json", "the usual model", "How many will fail", "When to replace"):
        assert part in report


def test_a_test_is_planned_and_simulated_without_data(page):
    page.get_by_role("button", name="No data yet? Plan a test").press("Enter")
    expect(page.get_by_label("Mission time")).to_be_focused()
    enter(page, {"Mission time": "500", "Assumed shape or sigma": "2", "Test time for each": "500"})
    units = math.ceil(math.log(0.05) / math.log(0.9))
    expect(lead(page)).to_contain_text(f"Test {units} units for 500 each. If none fails")
    expect_plots(page, count=1)

    page.click("text=Simulate a life test")
    enter(
        page, {"True shape": "2", "True scale": "1", "Units on test": "20", "Simulated tests": "20"}
    )
    true_b10 = math.sqrt(-math.log(0.9))
    expect(page.locator("#job tr", has_text="B10")).to_contain_text(f"{true_b10:.4g}")
    expect_usable(page)


def test_a_forecast_from_a_known_weibull(page, without_plots):
    visit(page, question="forecast", horizons=100, fleet="50@0")
    enter(page, {"Known Weibull shape": "1", "Known Weibull scale": "1000"})
    expect(lead(page)).to_contain_text(f"expect {-50 * math.expm1(-0.1):.3g} failures")


def test_mcmc_uses_the_typed_prior_and_both_jobs_end_in_plots(page):
    visit(page, example="batteries.json", size=200, seed=1)
    page.click("text=Other methods")
    enter(page, {"Shape lies within": "4 to 4.1"})
    expect(page.locator("#answer")).to_contain_text("does not use your priors")
    press(page, "Start MCMC")
    expect(page.locator("#job h3")).to_contain_text("with a prior on shape")
    cells = page.locator("#job tr", has_text="Shape").locator("td")
    ends = [float(cells.nth(index).inner_text()) for index in (3, 4)]
    assert ends == pytest.approx([4, 4.1], abs=0.02)
    expect_plots(page, "#job")
    page.click("#job >> text=Copy as curl")
    expect(page.locator("#job pre")).to_contain_text('"seed":1')
    press(page, "Start bootstrap")
    expect(page.locator("#job")).to_contain_text("of 200 resamples")
    expect_plots(page, "#job")


def test_labels_stay_text_in_the_page_the_csv_and_the_report(page):
    markup, formula, unknown = "<img src=x onerror=alert(1)>", "=1+1", "轴承\U00013000"
    causes = [markup, formula, unknown]
    rows = "".join(f"about {10 * t}\t{causes[t % 3]}\n" for t in range(1, 13))
    file = {
        "name": f"{markup}.csv",
        "mimeType": "text/csv",
        "buffer": f"time\tcause\n{rows}".encode(),
    }
    page.set_input_files("#file", file)
    page.get_by_label("Fit each cause on its own").check()
    expect(page.locator("#answer table")).to_contain_text(markup)
    expect_plots(page)
    assert page.locator("main img").count() == 2
    expect_usable(page)

    saved = downloaded_rows(page)
    assert {row["cause"] for row in saved} == {"", markup, f"'{formula}", unknown}
    assert {(row["model"], row["data"]) for row in saved} == {
        ("Weibull, for each cause", f"{markup}.csv")
    }
    assert download(page, "Save PNG: Probability plot").path().read_bytes()[1:4] == b"PNG"
    expect(page.locator("figure .warning")).to_contain_text("boxes")

    report = download(page, "Download the report")
    assert "<" not in report.suggested_filename
    settle(page)
    page.set_content(report.path().read_text())
    expect(page.locator("h1")).to_contain_text(markup)
    expect(page.locator(".warnings").first).to_contain_text("spread of 5 %")
    assert page.locator("img[src=x]").count() == 0
