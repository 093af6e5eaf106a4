"""The plots of decisions, and the report, over HTTP."""

import base64
import html
import json
import re

import pytest

import fuzzlife
from fuzzlife.analyses.reports import report
from fuzzlife.limits import DEFAULT_LIMITS
from fuzzlife.schemas.parsing import parse
from fuzzlife.schemas.reports import ReportRequest
from harness.plots import ODD_LABEL, suppliers, text_of, two_populations

STORED = "/v1/datasets/suppliers"
WEIBULL = {"distribution": "weibull", "dataset_name": "suppliers"}


@pytest.fixture(scope="module", autouse=True)
def stored(client):
    client.put(STORED, json=suppliers())
    yield
    client.delete(STORED)


def reading(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def query_of(body):
    fields = {name: value for name, value in body.items() if name != "dataset_name"}
    return {name: json.dumps(v) if isinstance(v, dict) else v for name, v in fields.items()}


@pytest.mark.parametrize(
    ("route", "body", "expected"),
    [
        ("forecasts", {**WEIBULL, "horizons": [100, 400]}, "95 % prediction band"),
        ("replacements", {**WEIBULL, "planned_cost": 1, "failure_cost": 9}, "calibrated band"),
        ("sensitivities", {**WEIBULL, "distribution": "exponential"}, "spread doubled"),
        (
            "demonstrations",
            {"distribution": "rayleigh", "reliability": 0.9, "mission_time": 5, "test_time": 5},
            "Run 29 units",
        ),
    ],
)
def test_a_decision_has_a_plot_by_post_and_by_get(client, route, body, expected):
    assert expected in text_of(client.post(f"/v1/{route}/plots", json=body).content)
    url = f"{STORED if 'dataset_name' in body else '/v1'}/{route}/plots"
    image = client.get(url, params=query_of(body) | {"format": "png"})
    assert image.content.startswith(b"\x89PNG")
    held = {"If-None-Match": image.headers["etag"]}
    assert client.get(image.url, headers=held).status_code == 304


def test_a_report_says_what_the_analyses_say_and_loads_nothing(client):
    costs, ahead = {"planned_cost": 1, "failure_cost": 9}, {"horizons": [400]}
    body = {"title": "<script>alert(1)</script>", "by_group": "supplier", **costs, **ahead}
    reply = client.get(f"{STORED}/reports", params=body)
    page, text = reply.text, reading(reply.text)
    assert reply.headers["content-type"] == "text/html; charset=utf-8"
    assert "group_not_fitted" in reply.headers["fuzzlife-warnings"]

    data = {"dataset": suppliers(), "by_group": "supplier"}
    comparison = fuzzlife.compare(data)
    model = data | comparison["recommended"]
    rows = fuzzlife.estimate(model | {"b_lives": [10], "intervals": ["calibrated"]})["estimates"]
    life = next(r for r in rows if (r["quantity"], r["condition"]) == ("b_life", ODD_LABEL))
    assert f"with 95 % confidence, nine in ten last beyond {life['lower']:.4g} h" in text
    assert comparison["reason"].partition(".")[0] in text
    for_the_manager = text.partition("To reproduce this report")[0]
    assert "Group 'unfailing' has no results" in for_the_manager
    assert re.findall(r"\w+_\w+|`|null", for_the_manager) == []
    count = fuzzlife.forecast(model | ahead)["estimates"][0]
    assert f"confidence, {count['lower']:g} to {count['upper']:g}." in text
    age = fuzzlife.replacement(model | costs)["estimates"][0]
    assert f"at the age of {age['value']:.4g} h costs least" in text
    assert f"fuzzlife {client.get('/healthz').json()['version']}" in text

    assert body["title"] in text
    assert re.findall(r"<script|<b>|<link|@import|url\(", page) == []
    links = re.findall(r'(?:src|href)="([^,"]*),?([^"]*)"', page)
    kinds = [kind for kind, _ in links]
    assert kinds == ["data:image/svg+xml;base64"] * 5 + ["data:application/json;base64"]
    assert json.loads(base64.b64decode(links[-1][1])) == body | {"dataset": suppliers()}


def test_a_report_without_failures_gives_its_bound_and_no_plot():
    dataset = {"unit": "h", "suspensions": [{"time": 1000, "count": 30}]}
    body = {"distribution": "exponential", "intervals": ["chi_square"], "sides": "lower"}
    text = reading(fuzzlife.report(body | {"dataset": dataset}))
    # 30,000 h · −ln 0.9 / −ln 0.05
    assert "With 95 % confidence, nine in ten last beyond 1,055 h." in text
    assert "A plot is left out." in text


def test_a_report_turns_to_wider_models_if_the_usual_ones_fit_poorly_and_its_method_allows():
    def recommended(**fields):
        request = parse(ReportRequest, {"dataset": {"failures": two_populations()}, **fields})
        found = report(request, DEFAULT_LIMITS)
        return found.asked.population, "poor_fit" in [each.code for each in found.warnings]

    assert recommended() == ("mixture", False)
    assert recommended(intervals=["calibrated"]) == ("single", True)
    assert recommended(method="em") == ("single", True)


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({"planned_cost": 1}, "/failure_cost"),
        ({"planned_cost": 9, "failure_cost": 1}, "/planned_cost"),
        ({"renewal": True}, "/horizons"),
        ({"fixed": {"shape": 2}}, "/fixed"),
    ],
)
def test_a_report_refuses_half_a_question(client, fields, pointer):
    reply = client.post("/v1/reports", json={"dataset_name": "suppliers", **fields})
    assert (reply.status_code, reply.json()["errors"][0]["pointer"]) == (422, pointer)
