"""Generated requests to every route: none gets a 500, and every answer fits its schema."""

import os
from collections import Counter, defaultdict

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import checks

from harness.answers import ROOT, as_query
from harness.generated_requests import FURTHER_MODELS, QUESTIONS, bodies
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
# For each route, and for each further model, how often each status came.
STATUSES = defaultdict(Counter)


def generated(examples, at_length):
    return settings(
        max_examples=at_length if IS_AT_LENGTH else examples,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )


@pytest.fixture(scope="module")
def target(compiled, tmp_path_factory):
    """A service of its own, with low limits. A search that goes badly can still be slow."""
    limits = {"max_request_work": 20_000_000, "max_job_work": 30_000_000}
    limits["max_request_seconds"] = 60 if IS_AT_LENGTH else 15
    with Service(tmp_path_factory.mktemp("fuzz"), **limits) as service:
        yield service
        assert not service.logged("job raised an error")
    routes = sum((STATUSES[each.label] for each in OPERATIONS), Counter())
    for name, statuses in [*STATUSES.items(), ("all routes", routes)]:
        print(f"\n{name}: {statuses.total()}, by status {dict(sorted(statuses.items()))}", end="")


def call(target, case):
    reply = case.call_and_validate(base_url=str(target.client.base_url), checks=CHECKS, timeout=100)
    STATUSES[case.operation.label][reply.status_code] += 1
    if "FUZZLIFE_MAX_REQUEST_SECONDS" in reply.content.decode(errors="replace"):
        STATUSES["stopped at the deadline"][reply.status_code] += 1
    return reply


@pytest.fixture(scope="module")
def existing(target):
    """A value for each path parameter that gets a request past the 404."""
    return {"name": "known", "id": target.client.outcome(target.client.submit(QUICK))["id"]}


@pytest.mark.parametrize(
    ("operation", "mode"),
    [
        pytest.param(operation, mode, id=f"{mode.value} {operation.label}")
        for operation in OPERATIONS
        for mode in schemathesis.GenerationMode
        if mode.is_positive or operation.query or operation.body
    ],
)
def test_requests_from_the_schema(target, existing, operation, mode):
    @generated(2, at_length=150)
    @given(operation.as_strategy(generation_mode=mode), st.booleans())
    def check(case, names_nothing):
        if case.path_parameters and not names_nothing:
            target.client.put("/v1/datasets/known", json=QUICK["dataset"])
            case.path_parameters = {name: existing[name] for name in case.path_parameters}
        call(target, case)

    check()


def by_post(target, route, body):
    operation = SPECIFICATION[f"/v1/{route}"]["POST"]
    reply = call(target, operation.Case(body=body, media_type="application/json"))
    if reply.status_code == 202:
        job = target.client.outcome(reply.json())
        assert (job["error"] or {}).get("code") != "internal_error"
        for path in ["/v1/jobs/{id}", "/v1/jobs/{id}/plots"][: 1 + IS_AT_LENGTH]:
            call(target, SPECIFICATION[path]["GET"].Case(path_parameters={"id": job["id"]}))
    return reply


def by_get(target, route, body):
    query = as_query({name: value for name, value in body.items() if name != "dataset"})
    if "dataset" not in body:
        return call(target, SPECIFICATION[f"/v1/{route}"]["GET"].Case(query=query))
    named = {"path_parameters": {"name": "generated"}}
    upload = SPECIFICATION["/v1/datasets/{name}"]["PUT"]
    reply = call(target, upload.Case(body=body["dataset"], media_type="application/json", **named))
    if reply.status_code >= 400:
        return reply
    operation = SPECIFICATION[f"/v1/datasets/{{name}}/{route}"]["GET"]
    return call(target, operation.Case(query=query, **named))


def statuses_of(target, send, question, models, examples):
    """The first example that Hypothesis makes is the simplest, and is one that has an answer."""
    route, found = question.split()[0], Counter()

    @examples
    @given(bodies(question, models))
    def check(body):
        found[send(target, route, body).status_code] += 1

    check()
    return found


def test_every_route_that_takes_a_body_has_its_questions():
    posts = {each.path for each in OPERATIONS if each.label.startswith("POST") and each.body}
    assert posts == {f"/v1/{question.split()[0]}" for question in QUESTIONS}


@pytest.mark.parametrize(
    ("question", "send"),
    [
        (question, send)
        for question in QUESTIONS
        for send in (by_post, by_get)
        if send is by_post or not question.startswith("jobs")
    ],
)
def test_valid_requests_at_every_magnitude(target, question, send):
    models = st.one_of(st.just({}), st.one_of(*FURTHER_MODELS.values()))
    if question.endswith(("plots", "reports")):  # Drawing takes far longer than fitting.
        examples = generated(1 if send is by_get else 4, at_length=100)
    else:
        examples = generated(4 if send is by_get else 15, at_length=100 if send is by_get else 1000)
    statuses = statuses_of(target, send, question, models, examples)
    assert statuses[200] + statuses[202] > 0
    assert statuses[422] > 0 or not IS_AT_LENGTH


@pytest.mark.parametrize("model", FURTHER_MODELS)
def test_each_further_model_is_both_fitted_and_refused(target, model):
    examples = generated(15, at_length=1000)
    STATUSES[model] = statuses_of(target, by_post, "estimates", FURTHER_MODELS[model], examples)
    assert set(STATUSES[model]) == {200, 422}
