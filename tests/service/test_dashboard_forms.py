"""Each new model and decision has a GET form that answers as its POST does, in JSON and CSV."""

import csv

import pytest

from harness.answers import BATTERIES, as_query

STRESSED = {
    "failures": [
        {"time": [0.9 * time, time, 1.1 * time], "covariates": {"volts": volts, "lot": lot}}
        for volts, lot, times in ((10, "=1+1", (90, 130, 170, 60)), (20, "b", (20, 35, 28, 51)))
        for time in times
    ]
}
WEIBULL = {"distribution": "weibull"}
POWER_LAW = {
    "covariates": [{"name": "volts", "relation": "log"}],
    "conditions": {"use": {"volts": 5}},
}


def table(client, dataset, route, request):
    client.put("/v1/datasets/forms", json=dataset).raise_for_status()
    reply = client.get(f"/v1/datasets/forms/{route}", params=as_query(request) | {"format": "csv"})
    reply.raise_for_status()
    return list(csv.DictReader(reply.text.removeprefix("\ufeff").splitlines()))


@pytest.mark.parametrize(
    ("route", "dataset", "request_"),
    [
        ("estimates", BATTERIES, WEIBULL | {"fixed": {"shape": 2}, "intervals": ["calibrated"]}),
        ("estimates", BATTERIES, {"distribution": "lognormal", "threshold": True}),
        ("estimates", STRESSED, WEIBULL | POWER_LAW),
        ("estimates", STRESSED, WEIBULL | {"by_group": "lot"}),
        ("comparisons", BATTERIES, {"models": [WEIBULL, {"distribution": "gamma"}]}),
        ("forecasts", BATTERIES, WEIBULL | {"horizons": [2, 5], "renewal": True}),
        ("replacements", BATTERIES, WEIBULL | {"planned_cost": 1, "failure_cost": 9}),
        ("sensitivities", BATTERIES, WEIBULL),
    ],
)
def test_a_get_answers_as_the_post_does(client, route, dataset, request_):
    rows = table(client, dataset, route, request_)
    posted = client.post(f"/v1/{route}", json=request_ | {"dataset_name": "forms"}).json()
    assert client.get(f"/v1/datasets/forms/{route}", params=as_query(request_)).json() == posted
    name, column = ("models", "aicc") if route == "comparisons" else ("estimates", "value")
    assert [float(row[column]) for row in rows] == [row[column] for row in posted[name]]


def test_a_demonstration_needs_no_dataset(client):
    request = WEIBULL | {"fixed": {"shape": 2}, "reliability": 0.9, "level": 0.9}
    request |= {"mission_time": 100, "test_time": 100}
    answer = client.get("/v1/demonstrations", params=as_query(request)).json()
    assert answer == client.post("/v1/demonstrations", json=request).json()
    assert answer["estimates"][0]["value"] == 22


def test_a_column_appears_only_where_it_is_used_and_labels_stay_text(client):
    assert "condition" not in table(client, STRESSED, "estimates", WEIBULL)[0]
    grouped = table(client, STRESSED, "estimates", WEIBULL | {"by_group": "lot"})
    assert {row["condition"] for row in grouped} == {"'=1+1", "b"}
