import subprocess

import pytest

from harness.answers import BATTERIES
from harness.processes import COMMAND, Api, environment

KEYS = ["first-secret-key", "second:secret"]
ESTIMATE = {"dataset": BATTERIES, "distribution": "weibull"}


@pytest.fixture(scope="module")
def guarded(service, tmp_path_factory):
    settings = {"redis_url": service.store_url, "api_keys": ", ".join(KEYS), "log_level": "debug"}
    with Api(tmp_path_factory.mktemp("guarded"), **settings) as api:
        yield api


@pytest.mark.parametrize("key", [*KEYS, "first-secret-ke", ""])
def test_a_key_is_accepted_in_three_forms(guarded, key):
    forms = [
        {"headers": {"Authorization": f"Bearer {key}".strip()}},
        {"headers": {"X-API-Key": key}},
        {"auth": ("anyone", key)},
    ]
    statuses = {guarded.client.post("/v1/estimates", json=ESTIMATE, **f).status_code for f in forms}
    assert statuses == {200 if key in KEYS else 401}


@pytest.mark.parametrize("credentials", [b"Basic !!!", b"Basic \xff", b"Bearer \xfc", b"Digest x"])
def test_garbled_credentials_are_just_wrong(guarded, credentials):
    reply = guarded.client.get("/v1/jobs", headers={"Authorization": credentials})
    assert (reply.json()["code"], "Basic" in reply.headers["www-authenticate"]) == (
        "unauthorized",
        True,
    )


def test_only_health_checks_docs_and_the_pages_files_are_open(guarded):
    client = guarded.client
    for path in ("/healthz", "/readyz", "/", "/web/main.js", "/docs", "/openapi.json"):
        assert client.get(path).status_code == 200
    for path, operations in client.get("/openapi.json").json()["paths"].items():
        for method in operations if path not in ("/healthz", "/readyz") else ():
            assert client.request(method, path.format(name="x", id="x")).status_code == 401
    assert client.get("/web/%2e%2e/v1/jobs").status_code == 404


def test_keys_never_reach_the_log(guarded):
    guarded.client.get(f"/v1/datasets/{KEYS[0]}?key={KEYS[0]}", headers={"X-API-Key": KEYS[0]})
    guarded.client.get("/healthz")
    assert guarded.logged("request")
    assert "secret" not in guarded.output


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "rebound.example"}, 403),
        ({"Host": "127.0.0.1.rebound.example"}, 403),
        ({"Host": "localhost:8000", "Origin": "http://localhost:8000"}, 200),
        ({"Host": "[::1]:8000"}, 200),
        ({"Origin": "https://foreign.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Referer": "https://grafana.example/d/1"}, 200),
        ({"Origin": "https://grafana.example"}, 200),
    ],
)
def test_without_keys_a_foreign_page_cannot_drive_the_service(client, headers, status):
    assert client.post("/v1/estimates", json=ESTIMATE, headers=headers).status_code == status


def test_cors_opens_to_the_configured_origin_only(client):
    def allowed(origin):
        asking = {"Origin": origin, "Access-Control-Request-Method": "PUT"}
        return client.options("/v1/datasets/x", headers=asking).headers.get(
            "access-control-allow-origin"
        )

    assert allowed("https://grafana.example") == "https://grafana.example"
    assert allowed("https://foreign.example") is None


@pytest.mark.parametrize(
    ("arguments", "settings", "advice"),
    [
        (["serve", "--host", "0.0.0.0"], {}, "FUZZLIFE_API_KEYS"),
        (["api", "--host", "0.0.0.0"], {"redis_url": "unix:///absent"}, "--allow-unauthenticated"),
        (["worker"], {}, "FUZZLIFE_REDIS_URL"),
        (["api"], {"redis_url": "http://:secret@store"}, "redis://"),
        (["serve"], {"max_rows": "many"}, "FUZZLIFE_MAX_ROWS"),
    ],
)
def test_an_unsafe_or_wrong_start_is_refused(tmp_path, arguments, settings, advice):
    ended = subprocess.run(
        [COMMAND, *arguments],
        env=environment(**settings),
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert (ended.returncode, advice in ended.stderr) == (1, True)
    assert "secret" not in ended.stderr
    assert "Traceback" not in ended.stderr
