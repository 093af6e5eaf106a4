"""Every reference table, uploaded and then fitted."""

import json

import pytest

from harness.answers import ROOT

CASES = json.loads((ROOT / "tests/reference/tables.json").read_text())
URL = "/v1/datasets/reference-table"


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_table(client, case):
    reply = client.put(f"{URL}?{case.get('query', '')}", content=case["table"].encode())
    said = json.dumps([reply.json().get(part) for part in ("errors", "warnings")])
    if reply.status_code < 500 and any(word in said for word in case.get("or_names", [])):
        return
    fitted, expected = (
        client.post("/v1/estimates", json={"distribution": "weibull", "intervals": [], **source})
        for source in ({"dataset_name": "reference-table"}, {"dataset": case["same_as"]})
    )
    assert reply.is_success
    assert fitted.json()["estimates"] == expected.json()["estimates"]


def test_only_a_table_that_needs_the_new_format_is_stored_in_it(client):
    content = b"Tag,time,Supplier\na,5,A\nb,7,A\nc,9,B\n"
    formats = [
        client.put(f"{URL}?{query}", content=content).json()["format_version"]
        for query in ("", "id_column=Tag", "covariate_columns=Supplier")
    ]
    assert formats == [1, 2, 2]
    stored = client.get(URL).json()
    assert stored["dataset"]["failures"][0] == {"time": 5, "covariates": {"Supplier": "A"}}
