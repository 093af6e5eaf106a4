"""Stored datasets, and what dashboards GET from them."""

import csv
import io
from xml.etree import ElementTree

import pytest

from harness.answers import BATTERIES, ROOT, warnings
from harness.jobs import QUICK

FILES = ROOT / "examples/files"
ODD_CAUSES = ["=1+1", "<b>$x^$</b>\x07"]
WITH_CAUSES = {
    "unit": "$h</text>",
    "failures": [{"time": [t, t + 1, t + 3], "cause": ODD_CAUSES[t % 2]} for t in range(1, 9)],
}


@pytest.fixture(scope="module")
def stored(client):
    client.put("/v1/datasets/batteries", json=BATTERIES)
    client.put("/v1/datasets/causes", json=WITH_CAUSES)
    return "/v1/datasets/batteries"


def test_a_dataset_is_stored_listed_read_back_and_removed(client):
    dataset = {"unit": "h", "failures": ["about 5", [1, None], {"time": 3, "cause": "Kühler"}]}
    created = client.put("/v1/datasets/Halle 3 (Süd)", json=dataset)
    url = created.headers["location"]
    assert (created.status_code, client.put(url, json=dataset).status_code) == (201, 200)
    assert created.json()["sample"] == {"units": 3, "failures": 3, "suspensions": 0}
    assert (client.get(url).json()["dataset"], client.get(url).json()["format_version"]) == (
        dataset,
        1,
    )
    assert "Halle 3 (Süd)" in [
        each["name"] for each in client.get("/v1/datasets").json()["datasets"]
    ]
    assert [client.delete(url).status_code, client.delete(url).status_code] == [204, 404]
    assert client.get(url).json()["code"] == "not_found"


def test_the_list_is_paged(client, stored):
    everything = [each["name"] for each in client.get("/v1/datasets").json()["datasets"]]
    first = client.get("/v1/datasets?limit=1").json()
    rest = client.get("/v1/datasets", params={"cursor": first["next_cursor"]}).json()
    assert [each["name"] for each in first["datasets"] + rest["datasets"]] == everything
    assert rest["next_cursor"] is None


@pytest.mark.parametrize("name", ["a:b", ".hidden", "x" * 101, "line%0Abreak"])
def test_an_unusable_name_is_refused(client, name):
    assert client.put(f"/v1/datasets/{name}", json=BATTERIES).json()["code"] == "invalid_request"


def test_a_file_reads_the_same_raw_and_in_a_form(client):
    content = (FILES / "register.csv").read_bytes()
    raw = client.put("/v1/datasets/raw?as_of=2024-12-31", content=content).json()
    form = client.put("/v1/datasets/form", files={"file": content}, data={"as_of": "2024-12-31"})
    assert raw["reading"] == form.json()["reading"]
    assert client.get("/v1/datasets/form").json()["dataset"] == {
        "unit": "days",
        "failures": [
            {"time": [524, 525, 526], "cause": "seal"},
            {"time": [775, 866], "cause": "bearing"},
        ],
        "suspensions": [1198],
    }


@pytest.mark.parametrize(
    ("content", "place"),
    [
        ((FILES / "register.csv").read_bytes(), {"row": 4, "parameter": "as_of"}),
        (b"time,entry,status\n5,1,failed\n7,9,failed\n", {"row": 3, "column": "entry"}),
        (b'{"failures": [1, [3, 2]]}', {"pointer": "/failures/1"}),
    ],
)
def test_a_refused_upload_names_the_place_and_leaves_the_old_one(client, stored, content, place):
    [mistake] = client.put(stored, content=content).json()["errors"]
    assert place.items() <= mistake.items()
    assert client.get(stored).json()["dataset"] == BATTERIES


def test_a_files_warnings_follow_it_into_every_answer(client):
    client.put("/v1/datasets/words", content=(FILES / "words.csv").read_bytes())
    estimate = client.get("/v1/datasets/words/estimates?distribution=weibull").json()
    job = client.submit({"kind": "bootstrap", "dataset_name": "words", "distribution": "rayleigh"})
    assert "assumed_spread" in warnings(estimate) & warnings(client.outcome(job)["result"])


@pytest.mark.parametrize(
    ("route", "query", "body"),
    [
        (
            "estimates",
            "distribution=weibull&times=5,10&times=20&level=0.9&intervals=",
            {"distribution": "weibull", "times": [5, 10, 20], "level": 0.9, "intervals": []},
        ),
        (
            "estimates",
            'distribution=rayleigh&method=bayes&priors=[{"on":"rate","family":"gamma","shape":1,"rate":2}]',
            {
                "distribution": "rayleigh",
                "method": "bayes",
                "priors": [{"on": "rate", "family": "gamma", "shape": 1, "rate": 2}],
            },
        ),
        ("comparisons", "by_cause=false", {}),
        ("curves", "distribution=lognormal&points=5", {"distribution": "lognormal", "points": 5}),
        (
            "plots",
            "distribution=weibull&kind=hazard",
            {"distribution": "weibull", "kind": "hazard"},
        ),
    ],
)
def test_get_gives_what_post_gives(client, stored, route, query, body):
    by_get = client.get(f"{stored}/{route}?{query}")
    assert by_get.status_code == 200
    for source in ({"dataset": BATTERIES}, {"dataset_name": "batteries"}):
        assert client.post(f"/v1/{route}", json=body | source).content == by_get.content


@pytest.mark.parametrize(
    ("query", "advice"),
    [("time=5", "'times'"), ("times=soon", "Give a number"), ("level=0.9&level=0.8", "twice")],
)
def test_a_wrong_query_parameter_is_refused(client, stored, query, advice):
    assert advice in client.get(f"{stored}/estimates?distribution=weibull&{query}").json()["detail"]


def test_csv_holds_the_rows_and_keeps_a_formula_as_text(client, stored):
    url = "/v1/datasets/causes/estimates?distribution=exponential&by_cause=true"
    reply = client.get(url, headers={"Accept": "text/csv"})
    assert reply.text == client.get(f"{url}&format=csv").text
    rows, expected = (
        list(csv.DictReader(io.StringIO(reply.text))),
        client.get(url).json()["estimates"],
    )
    assert [float(row["upper"]) for row in rows] == [row["upper"] for row in expected]
    assert {row["cause"] for row in rows} == {"'=1+1", ODD_CAUSES[1], ""}
    assert "few_failures" in reply.headers["fuzzlife-warnings"]


def test_an_etag_holds_until_the_data_change(client):
    url = "/v1/datasets/tagged"
    query = f"{url}/estimates?distribution=weibull"
    client.put(url, json=BATTERIES)
    held = {"If-None-Match": client.get(query).headers["etag"]}
    client.put(url, json=BATTERIES)
    assert client.get(query, headers=held).status_code == 304
    assert client.get(query, headers=held | {"Accept": "text/csv"}).status_code == 200
    client.put(url, json=BATTERIES | {"scheme": None})
    assert client.get(query, headers=held).status_code == 200


@pytest.mark.parametrize("kind", ["probability", "reliability", "hazard", "density"])
def test_users_text_stays_text_in_a_plot(client, stored, kind):
    url = f"/v1/datasets/causes/plots?distribution=weibull&by_cause=true&kind={kind}"
    texts = " ".join(ElementTree.fromstring(client.get(url).content).itertext())
    assert "<b>$x^$</b>" in texts
    assert "Age ($h</text>)" in texts


def test_a_plot_comes_as_png_too(client, stored):
    url = f"{stored}/plots?distribution=lognormal"
    image = client.get(f"{url}&format=png").content
    assert image.startswith(b"\x89PNG")
    assert client.get(url, headers={"Accept": "image/png"}).content == image


def test_a_job_has_its_density_and_only_mcmc_a_trace(client):
    bootstrap = client.outcome(client.submit(QUICK | {"b_lives": [10]}))["url"]
    mcmc = {"kind": "mcmc", "dataset": BATTERIES, "distribution": "weibull", "draws": 500}
    assert "B10 life" in client.get(f"{bootstrap}/plots?quantity=b_life").text
    assert client.get(f"{bootstrap}/plots?kind=trace").json()["code"] == "method_not_applicable"
    assert "It has: shape" in client.get(f"{bootstrap}/plots?quantity=rate").json()["detail"]
    assert (
        "Trace" in client.get(f"{client.outcome(client.submit(mcmc))['url']}/plots?kind=trace").text
    )
