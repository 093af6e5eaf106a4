"""Requests generated from openapi/openapi.json: no 500, and every answer fits its schema."""

import os
from collections import Counter

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import checks

from harness.answers import FAMILIES, ROOT
from harness.jobs import QUICK
from harness.processes import Service

IS_AT_LENGTH = bool(os.environ.get("FUZZ_AT_LENGTH"))
SPECIFICATION = schemathesis.openapi.from_path(ROOT / "openapi/openapi.json")
OPERATIONS = [each.ok() for each in SPECIFICATION.get_all_operations()]
CHECKS = [
    checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
SEEN = Counter()


def generated(examples):
    return settings(
        max_examples=examples * (30 if IS_AT_LENGTH else 1),
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )


@pytest.fixture(scope="module")
def target(compiled, tmp_path_factory):
    """A service of its own, with limits low enough that no generated request runs long."""
    limits = {"max_request_work": 20_000_000, "max_job_work": 30_000_000}
    with Service(tmp_path_factory.mktemp("fuzz"), **limits) as service:
        yield service
        assert not service.logged("job raised an error")
    print(f"\n{SEEN.total()} requests, by status: {dict(sorted(SEEN.items()))}")


def call(target, case):
    reply = case.call_and_validate(base_url=str(target.client.base_url), checks=CHECKS, timeout=100)
    SEEN[reply.status_code] += 1
    return reply


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda each: each.label)
@pytest.mark.parametrize("mode", schemathesis.GenerationMode, ids=lambda mode: mode.value)
def test_generated_requests(target, operation, mode):
    if mode.is_negative and not (operation.query or operation.body):
        pytest.skip("this route has nothing to get wrong")
    client = target.client
    # Half of the requests name things that exist, and so get past the 404.
    existing = {"name": "known", "id": client.outcome(client.submit(QUICK))["id"]}

    @generated(8)
    @given(operation.as_strategy(generation_mode=mode), st.booleans())
    def check(case, names_what_exists):
        if names_what_exists and case.path_parameters:
            client.put("/v1/datasets/known", json=QUICK["dataset"])
            case.path_parameters = {name: existing[name] for name in case.path_parameters}
        call(target, case)

    check()


# Generated from the schema alone, few datasets make sense. These do, at every magnitude.
SIZES = st.sampled_from([0, 1e-100, 1e-9, 1e12, 1e100]) | st.floats(0.01, 100) | st.integers(1, 9)
FLANKS = st.sampled_from(["linear", "parabolic", "gaussian"])
TIMES = st.one_of(
    SIZES,
    st.lists(SIZES, min_size=2, max_size=4).map(sorted),
    SIZES.map(lambda start: [start, None]),
    st.fixed_dictionaries({"center": SIZES, "left": SIZES, "right": SIZES, "shape": FLANKS}),
)
COUNTS = st.sampled_from([1, 1, 2, 50, 10**9])
COVARIATES = st.fixed_dictionaries({"x": SIZES, "lot": st.sampled_from(["a", "b"])})
SUSPENSIONS = st.fixed_dictionaries({"time": SIZES, "count": COUNTS, "covariates": COVARIATES})
FAILURES = st.fixed_dictionaries(
    {"time": TIMES, "cause": st.sampled_from(["a", "b", None]), "covariates": COVARIATES},
    optional={"count": COUNTS, "entry": st.sampled_from([0, 0, 0, 0.005])},
)
DATASETS = st.fixed_dictionaries(
    {"failures": st.lists(FAILURES, min_size=1, max_size=7)},
    optional={"suspensions": st.lists(SUSPENSIONS, max_size=2)},
)
PRIORS = st.lists(
    st.fixed_dictionaries(
        {
            "on": st.sampled_from(["rate", "shape"]),
            "family": st.just("gamma"),
            "shape": SIZES,
            "rate": SIZES,
        }
    ),
    max_size=1,
)
REPORTED = {"times": st.lists(SIZES, max_size=2), "b_lives": st.just([1e-9, 50])}
EXTRAS = {
    "estimates": {"method": st.sampled_from(["newton", "em", "cae", "moments"]), **REPORTED},
    "estimates bayes": {
        "method": st.sampled_from(["bayes", "lindley"]),
        "priors": PRIORS,
        **REPORTED,
    },
    "estimates chi": {"intervals": st.just(["chi_square", "wald", "log_wald"]), **REPORTED},
    "estimates calibrated": {"intervals": st.just(["calibrated"]), **REPORTED},
    "forecasts": {"horizons": st.lists(SIZES, min_size=1, max_size=2), "renewal": st.booleans()},
    "replacements": {"planned_cost": SIZES, "failure_cost": st.sampled_from([200, 1e12])},
    "sensitivities": REPORTED,
    "curves": {"points": st.just(4)},
    "plots": {
        "kind": st.sampled_from(["probability", "reliability", "hazard", "density", "residuals"])
    },
    "jobs bootstrap": {"kind": st.just("bootstrap"), "resamples": st.just(50), **REPORTED},
    "jobs mcmc": {
        "kind": st.just("mcmc"),
        "draws": st.just(50),
        "burn_in": st.just(20),
        "priors": PRIORS,
        **REPORTED,
    },
}


RELATIONS = st.sampled_from(["linear", "log", "arrhenius"])
FURTHER_MODELS = st.one_of(
    st.just({"distribution": "gamma"}),
    st.just({"threshold": True}),
    st.just({"by_group": "lot"}),
    st.fixed_dictionaries({"population": st.sampled_from(["limited", "mixture"])}),
    SIZES.map(lambda shape: {"distribution": "weibull", "fixed": {"shape": shape}}),
    st.builds(
        lambda relation, use: {
            "covariates": [{"name": "x", "relation": relation}],
            "conditions": {"use": {"x": use}},
        },
        RELATIONS,
        SIZES,
    ),
)


@pytest.mark.parametrize("models", [st.just({}), FURTHER_MODELS], ids=["plain", "further"])
@pytest.mark.parametrize("analysis", EXTRAS)
def test_extreme_but_valid_datasets(target, analysis, models):
    operation = SPECIFICATION[f"/v1/{analysis.split()[0]}"]["POST"]
    required = {"dataset": DATASETS, "distribution": st.sampled_from(FAMILIES), **EXTRAS[analysis]}
    optional = {
        "by_cause": st.booleans(),
        "age": st.sampled_from([0, 0.005]),
        "sides": st.just("lower"),
    }
    if analysis in ("forecasts", "replacements"):
        del optional["age"]

    @generated(12 if analysis == "plots" else 40)
    @given(st.fixed_dictionaries(required, optional=optional), models)
    def check(body, model):
        reply = call(target, operation.Case(body=body | model, media_type="application/json"))
        if reply.status_code == 202:
            job = target.client.outcome(reply.json())
            assert (job["error"] or {}).get("code") != "internal_error"
            call(
                target,
                SPECIFICATION["/v1/jobs/{id}"]["GET"].Case(path_parameters={"id": job["id"]}),
            )

    check()
