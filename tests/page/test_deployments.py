"""The web page behind API keys and behind a proxy."""

from urllib.parse import urljoin

import httpx
from playwright.sync_api import expect

from harness.answers import ROOT
from harness.jobs import QUICK
from harness.page import draw_plots, expect_plots
from harness.processes import Api
from harness.proxy import behind_nginx


def test_the_page_asks_for_a_key(page, service, tmp_path):
    with Api(tmp_path, redis_url=service.store_url, api_keys="open-sesame") as api:
        page.goto(str(api.client.base_url))
        page.click("text=Battery test")
        for key, note in (("wrong", "kept only"), ("open-sesame", "not accepted")):
            expect(page.locator("#key-note")).to_contain_text(note)
            page.fill("#key", key)
            page.click("text=Continue")
        expect(page.locator("#answer .lead")).to_contain_text("nine in ten")


def only_the_health_check(route):
    """The served specification with one path, since Swagger UI takes seconds to list them all."""
    served = route.fetch().json()
    paths = {"/healthz": served["paths"]["/healthz"]}
    schemas = {"Health": served["components"]["schemas"]["Health"]}
    route.fulfill(json=served | {"paths": paths, "components": {"schemas": schemas}})


def test_the_page_the_docs_and_location_work_under_a_proxys_path(page, service, tmp_path):
    with behind_nginx(tmp_path, service.port) as address, httpx.Client(trust_env=False) as outside:
        page.goto(address)
        draw_plots(page)
        page.set_input_files("#file", ROOT / "examples/files/clean.csv")
        expect_plots(page)

        page.route("**/openapi.json", only_the_health_check, times=1)
        page.goto(f"{address}docs")
        page.click(".opblock-summary-path[data-path='/healthz']")
        page.click("text=Try it out")
        with page.expect_response(f"{address}healthz") as tried:
            page.click("button.execute")
        assert tried.value.ok

        reply = outside.post(f"{address}v1/jobs", json=QUICK)
        polled = outside.get(urljoin(str(reply.url), reply.headers["location"]))
        assert polled.json()["id"] == reply.json()["id"]
