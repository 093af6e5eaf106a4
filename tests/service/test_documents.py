"""What the README and the docs show must work as shown."""

import csv
import json
import re
import subprocess
import sys

import pytest

from harness.answers import ROOT, row, system_tool, warnings
from service.settings import Settings

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ADDRESS = "http://127.0.0.1:8000"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def run(client, script):
    system_tool("curl")
    script = script.replace(ADDRESS, str(client.base_url))
    strict = f'set -e; curl() {{ command curl --fail-with-body --noproxy "*" "$@"; }}\n{script}'
    return subprocess.check_output(["sh", "-c", strict], cwd=ROOT, text=True)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        *(
            f"docs/{name}.md"
            for name in ("api", "importing", "integration", "models", "decisions", "plots")
        ),
    ],
)
def test_the_curl_calls_work(client, page):
    calls = [block for block in blocks(ROOT / page, "sh") if "curl" in block and ADDRESS in block]
    assert calls
    earlier = client.get("/v1/jobs?limit=1").json()["jobs"]
    assert all(run(client, call) for call in calls)
    for job in client.get("/v1/jobs").json()["jobs"]:
        if earlier and job["id"] == earlier[0]["id"]:
            break
        assert client.outcome(job)["status"] == "succeeded"


def test_the_readme_shows_the_answers_that_its_calls_get(client):
    calls = next(block for block in blocks(PAGES[0], "sh") if "curl" in block)
    _, *answers = json.loads("[" + run(client, calls).replace("}{", "},{") + "]")
    for answer, quantity in zip(answers, ("b_life", "replacement_age"), strict=True):
        found = row(answer, quantity)
        cells = [
            f" {found[key]:.0f} " if found[key] else " " for key in ("value", "lower", "upper")
        ]
        assert f"| `{quantity}` |{'|'.join(cells)}|" in PAGES[0].read_text()
    assert {"assumed_spread", "replacement_in_doubt"} <= set(warnings(answers[1]))


def test_the_readmes_python_runs(capsys):
    exec(blocks(PAGES[0], "python")[0], {})
    assert float(capsys.readouterr().out) > 0


def test_the_nightly_script_uploads_submits_and_saves(client, tmp_path):
    script, export = ROOT / "examples/nightly_export.py", ROOT / "examples/files/register.csv"
    command = [
        sys.executable,
        script,
        str(client.base_url),
        "nightly",
        export,
        tmp_path / "out.csv",
    ]
    refused = subprocess.run(command, capture_output=True, text=True)
    assert (refused.returncode, "as_of" in refused.stderr) == (1, True)
    subprocess.run(
        [*command, "--option", "as_of=2024-12-31", "--distribution", "rayleigh"], check=True
    )
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert [row["interval"] for row in rows if row["quantity"] == "b_life"] == [
        "percentile",
        "bca",
        "studentized",
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_setting_is_documented():
    documented = set(re.findall(r"FUZZLIFE_(\w+)", (ROOT / "docs/operations.md").read_text()))
    assert documented == {name.upper() for name in Settings.model_fields}
