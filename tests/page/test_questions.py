"""Each of the web page's questions, with its numbers checked against the API or a formula."""

import json
import math

import pytest
from playwright.sync_api import expect
from scipy import stats

from harness.answers import ROOT
from harness.page import (
    download,
    downloaded_rows,
    draw_plots,
    enter,
    expect_plots,
    expect_usable,
    paste,
    press,
    settle,
    skip_plots,
    unfold,
    visit,
)
from harness.plots import text_of, two_populations

BATTERIES = json.loads((ROOT / "examples/batteries.json").read_text())


def row_of(client, route, quantity, **fields):
    request = {"dataset": BATTERIES["dataset"], "distribution": "weibull", **fields}
    rows = client.post(f"/v1/{route}", json=request).json()["estimates"]
    return next(row for row in rows if row["quantity"] == quantity)


def lead(page):
    return page.locator("#answer .lead").first


@pytest.mark.parametrize("example", ["Battery test", "Ball bearings", "Shift log in words"])
def test_each_example_starts_from_the_recommended_model_and_says_why(page, example):
    with page.expect_request("**/v1/estimates") as asked:
        press(page, example)
    assert asked.value.post_data_json["distribution"] == "weibull"
    expect(page.locator("#choice")).to_contain_text("Weibull. It is recommended. The Weibull is")
    expect(page.locator("#choice")).to_contain_text("The Rayleigh ranks first only because")


def test_a_wider_model_is_recommended_if_the_data_reject_the_usual_ones(page):
    paste(page, "Hours\n" + "\n".join(f"{life:.1f}" for life in two_populations()))
    expect(page.locator("#choice")).to_contain_text("Weibull mixture. It is recommended.")
    expect(page.locator("#answer table")).to_contain_text("likelihood ratio")
    with page.expect_response("**/v1/reports") as report:
        press(page, "Download the report")
    assert "Weibull mixture, fitted by maximum likelihood. It was chosen" in report.value.text()


def test_life_leads_with_the_bound_that_the_table_and_the_plots_use(page, client):
    press(page, "Battery test")
    for sides in ("lower", "two"):
        page.get_by_label("Bounds").select_option(sides)
        b10 = row_of(
            client, "estimates", "b_life", b_lives=[10], intervals=["calibrated"], sides=sides
        )
        bound = f"{b10['lower']:#.4g}"
        expect(lead(page)).to_contain_text(f"95 % confidence, nine in ten last beyond {bound} ×")
        cells = page.locator("#answer tr", has_text="B10").locator("td")
        expect(cells).to_contain_text([bound, "calibrated"])

    draw_plots(page)
    page.get_by_label("Confidence").select_option("0.9")
    expect(lead(page)).to_contain_text("With 90 %")
    unfold(page, "Hazard and density")
    expect_plots(page, count=4)
    curves = download(page, "Download the curves as CSV").path().read_text("utf-8-sig")
    assert {"reliability", "hazard", "density"} < {row.split(",")[0] for row in curves.split("\n")}
    unfold(page, "Compare the models")
    unfold(page, "Other methods")
    expect_usable(page)
    saved = download(page, "Save SVG: Reliability").path().read_bytes()
    assert "90 % calibrated band" in text_of(saved)
    press(page, "Enlarge: Reliability")
    expect(page.locator("#enlarged img")).to_be_visible()
    expect_usable(page, "#plot-dialog")


def test_the_users_model_stays_and_takes_its_own_known_parameters(page):
    visit(page, example="shift-log.csv", model="lognormal")
    page.get_by_label("Fit each cause on its own").check()
    expect(page.locator("#choice")).to_contain_text("Lognormal, for each cause. It is your choice")
    expect(page.locator("#answer tr", has_text="Sigma").first).to_contain_text("bearing")
    # Only the exponential, whose shape is a guess, puts B10 much lower.
    expect(page.locator("#choice")).not_to_contain_text("plan for the lower")
    enter(page, {"Known Weibull shape": "2"})
    expect(page.locator("#answer .problem")).to_contain_text("for the Weibull only")
    unfold(page, "Other known parameters")
    enter(page, {"Known Weibull shape": "", "Known sigma": "0.5"})
    expect(page.locator("#choice")).to_contain_text("Lognormal with sigma 0.5, for each cause")
    expect(page.locator("#answer tr", has_text="Sigma").first).to_contain_text("0.5000")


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
    expect(lead(page)).to_contain_text("Life depends on Celsius")
    draw_plots(page)
    enter(page, {"Celsius in use": "55"})
    expect(lead(page)).to_have_text("Life depends on Celsius (p < 0.001).")
    expect(page.locator("#answer")).to_contain_text("Celsius=55 (in use): With 95 % confidence")
    expect_plots(page, count=3)
    energy = next(row for row in downloaded_rows(page) if row["quantity"] == "coefficient")
    assert float(energy["lower"]) < 0.6 < float(energy["upper"])  # It was simulated with 0.6 eV.
    expect_usable(page, "#questions")

    skip_plots(page)
    unfold(page, "Other known parameters")
    enter(page, {"Known activation energy of Celsius (eV)": "0.7"})
    expect(page.locator("#answer tr", has_text="Activation energy")).to_contain_text("0.7000")


def test_forecast_replacement_vagueness_and_their_report(page, client):
    visit(page, example="batteries.json", question="forecast")
    expect(page.locator("#answer .prompt")).to_be_visible()
    draw_plots(page)
    enter(page, {"Further time in service": "5", "Units in service": "30@10 20@0"})
    fleet = [{"time": 10, "count": 30}, {"time": 0, "count": 20}]
    spares = row_of(client, "forecasts", "failures", horizons=[5], fleet=fleet, sides="upper")
    expect(lead(page)).to_contain_text(f"expect {spares['value']:.3g} failures")
    expect(lead(page)).to_contain_text(f"{spares['upper']:g} spares")
    expect_plots(page, count=1)
    expect_usable(page, "#questions")

    press(page, "When to replace?")
    enter(page, {"Cost if planned": "9", "Cost of a failure": "8"})
    expect(page.locator(".problem")).to_contain_text("Cost if planned: A planned")
    enter(page, {"Cost if planned": "1"})
    age = row_of(client, "replacements", "replacement_age", planned_cost=1, failure_cost=8)
    expect(lead(page)).to_contain_text(f"Replace at {age['value']:#.4g}")
    expect_plots(page, count=1)
    expect_usable(page, "#questions")

    press(page, "Does the vagueness matter?")
    expect(lead(page)).to_contain_text("The vagueness matters")
    expect(page.locator("#answer table")).to_contain_text("Spread doubled")
    expect_plots(page, count=1)
    expect_usable(page, "#answer")

    report = download(page, "Download the report").path().read_text()
    for part in ("batteries.json", "the usual model", "How many will fail", "When to replace"):
        assert part in report


def test_a_test_is_planned_and_simulated_without_data(page):
    page.get_by_role("button", name="No data yet? Plan a test").press("Enter")
    expect(page.get_by_label("Mission time")).to_be_focused()
    enter(page, {"Mission time": "500", "Assumed shape or sigma": "2", "Units to test": "12"})
    # 500 · √(ln 0.05 / (12 · ln 0.9)) is 769.648, and a shorter test would not do.
    expect(lead(page)).to_contain_text("Test 12 units for 769.7 each")
    draw_plots(page)
    enter(page, {"Units to test": "", "Test time for each": "500"})
    units = math.ceil(math.log(0.05) / math.log(0.9))
    expect(lead(page)).to_contain_text(f"Test {units} units for 500 each. If none fails")
    expect_plots(page, count=1)

    unfold(page, "Simulate a life test")
    page.get_by_label("True model").select_option("Lognormal")
    page.locator("#simulated").get_by_label("Stress").select_option("A stress: power law")
    page.get_by_label("Scheme").select_option("Stops at a time (Type I)")
    unfold(page, "How each simulated test is analysed")
    page.get_by_label("Log-Wald", exact=True).check()
    truth = {"True mu": "5", "True sigma": "0.5", "True coefficient of stress": "-2"}
    plan = {"Levels of the stress": "2 4", "Stress in use": "1", "Units on test": "14 6 3"}
    enter(page, truth | plan | {"Time limit": "60", "Simulated tests": "20"})
    expect(page.locator("#job-start")).to_contain_text("Units on test: Give one number, or one for")
    enter(page, {"Units on test": "14 6"})
    true_b10 = stats.lognorm(0.5, scale=math.exp(5)).ppf(0.1)
    row = page.locator("#job tr", has_text="B10 life, in use")
    expect(row.locator("td")).to_contain_text(["log-Wald", f"{true_b10:.4g}"])
    expect(page.locator("#job")).to_contain_text("6 units, stopped at the time 60, at stress 4")
    expect_usable(page, "#questions, #jobs")


def test_two_causes_are_simulated_under_progressive_censoring(page):
    rates = {"sim.true.rate.cause A": 1, "sim.true.rate.cause B": 3}
    test = {"sim.scheme": "progressive", "sim.removals": "5 0 0 0 0 0 0 7", "sim.replications": 20}
    vague = {"sim.recording": "relative", "sim.size": 5, "sim.by.em": "yes"}
    model = {"sim.model": "exponential", "sim.causes": 2}
    visit(page, question="plan", **model, **rates, **test, **vague)
    unfold(page, "Simulate a life test")
    press(page, "Start simulation")
    expect(page.locator("#job tr", has_text="Expected failures")).to_contain_text("8")
    share = page.locator("#job tr", has_text="Cause probability, cause B")
    expect(share).to_contain_text("0.7500")


def test_a_forecast_from_a_known_model(page):
    visit(page, question="forecast", horizons=100, fleet="50@0", model="exponential")
    press(page, "Give the parameters")
    page.keyboard.type("0.001")
    page.keyboard.press("Tab")
    expect(lead(page)).to_contain_text(f"expect {-50 * math.expm1(-0.1):.3g} failures")


def add_prior(page, target):
    page.locator("#priors").get_by_label("A prior on").select_option(target)
    press(page, "Add the prior")


def test_a_gamma_prior_gives_the_conjugate_posterior(page):
    paste(page, "Hours\n100\n300\n600\n")
    page.locator("[name=model]").select_option("Exponential")
    unfold(page, "Other methods")
    add_prior(page, "Rate")
    page.get_by_label("Given as").select_option("Gamma")
    enter(page, {"Its shape": "2", "Its rate": "1000"})
    expect(page.locator("#answer")).to_contain_text("does not use your priors")
    page.locator("[name=method]").select_option("Exact Bayes")
    posterior_mean = (2 + 3) / (1000 + 1000)
    expect(page.locator("#answer tbody tr").first).to_contain_text(f"Rate{posterior_mean:#.4g}")


def test_mcmc_uses_the_prior_on_one_cause_and_both_jobs_end_in_plots(page):
    visit(page, example="shift-log.csv", by_cause="yes", size=200, burn_in=200, chains=2, seed=1)
    unfold(page, "Other methods")
    add_prior(page, "Shape for bearing")
    enter(page, {"From": "4", "To": "4.1"})
    expect(page.locator("#answer")).to_contain_text("does not use your priors")
    settle(page)
    draw_plots(page)
    press(page, "Start MCMC")
    expect(page.locator("#job")).to_contain_text("With a prior on the shape for bearing.")
    expect_plots(page, "#job")
    cells = page.locator("#job tr", has_text="bearingShape").locator("td").all_inner_texts()
    assert [float(each) for each in cells[4:6]] == pytest.approx([4, 4.1], abs=0.02)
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
    expect(lead(page)).to_be_visible()
    draw_plots(page)
    page.get_by_label("Fit each cause on its own").check()
    expect(page.locator("#answer table")).to_contain_text(markup)
    expect_plots(page)
    assert page.locator("main img").count() == 2
    expect_usable(page, "#reading, #answer")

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
    page.goto("about:blank")
    page.set_content(report.path().read_text())
    expect(page.locator("h1")).to_contain_text(markup)
    expect(page.locator(".warnings").first).to_contain_text("Set the imprecision to")
    assert page.locator("img[src=x]").count() == 0
