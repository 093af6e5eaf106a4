"""Every reference case, over HTTP and on real workers."""

import pytest

from harness.answers import REFERENCE_CASES, warnings

KEYS = ("quantity", "hypothesis", "cause", "at", "condition", "covariate", "component", "interval")


@pytest.mark.parametrize("case", REFERENCE_CASES, ids=lambda case: case["name"])
def test_reference_case(client, case):
    expect, reply = case["expect"], client.post(case["path"], json=case["request"])
    answer = reply.json()
    if "code" in expect:
        assert (reply.status_code, answer["code"]) == (expect["status"], expect["code"])
        if "pointer" in expect:
            assert [each["pointer"] for each in answer["errors"]] == [expect["pointer"]]
        return
    if reply.status_code == 202:
        answer = client.outcome(answer)["result"]
    if "log_likelihood" in expect:
        assert answer["log_likelihood"] == pytest.approx(
            expect["log_likelihood"], rel=1e-8, abs=1e-6
        )
    if "warns" in expect:
        assert expect["warns"] in warnings(answer)
    for table, wanted in [(t, row) for t in ("estimates", "tests") for row in expect.get(t, [])]:
        key = {name: wanted.get(name) for name in KEYS if name in wanted or name != "interval"}
        found = next(row for row in answer[table] if all(row.get(k) == v for k, v in key.items()))
        for field in wanted.keys() - set(KEYS):
            tolerance = expect["rtol" if field == "value" else "rtol_interval"]
            close = wanted[field] and pytest.approx(wanted[field], rel=tolerance, abs=0)
            assert found[field] == close, (key, field)
