"""What a release answered, this version answers too. The files beside this one never change.

Fields and warnings may be added. Each file was recorded by running that release's own code.
"""

import json
from pathlib import Path

import pytest

import fuzzlife

RECORDS = [json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.json"))]
CASES = [
    pytest.param(case, record["datasets"].get(case["dataset"]), id=f"{index} {case['dataset']}")
    for record in RECORDS
    for index, case in enumerate(record["cases"])
]
# The release found the ends of intervals to five digits.
TOLERANCES = {"lower": 1e-4, "upper": 1e-4, "mean_length": 1e-4, "mean_length_std_error": 1e-4}
# Rounding decides whether the two draws next to the median tie in their distance from it.
TOLERANCES["r_hat"] = 1e-4


def assert_holds(found, recorded, place=()):
    if isinstance(recorded, dict) and "rows" in recorded:
        recorded = [dict(zip(recorded["fields"], row, strict=True)) for row in recorded["rows"]]
    if isinstance(recorded, dict):
        for name, value in recorded.items():
            assert_holds(found[name], value, (*place, name))
    elif place[-1] == "warnings":
        assert set(recorded) <= {warning["code"] for warning in found}
    elif isinstance(recorded, list):
        assert len(found) == len(recorded), place
        for index, pair in enumerate(zip(found, recorded, strict=True)):
            assert_holds(*pair, (*place, index))
    elif isinstance(recorded, float):
        tolerance = TOLERANCES.get(place[-1], 1e-6)
        assert found == pytest.approx(recorded, rel=tolerance, abs=1e-9), place
    else:
        assert found == recorded, place


@pytest.mark.parametrize(("case", "dataset"), CASES)
def test_the_answer_holds(case, dataset):
    request = case["request"] | ({"dataset": dataset} if dataset else {})
    try:
        answer = getattr(fuzzlife, case["function"])(request)
    except fuzzlife.FuzzlifeError as refusal:
        answer = {"refused": refusal.code}
    assert_holds(answer, case["answer"])
