import os
from functools import cache

import pytest

from fuzzlife.warm_up import warm_up
from harness.jobs import LONG, undisturbed
from harness.processes import Service

# The tests start dozens of interpreters, each of which would otherwise compile the source anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@pytest.fixture(scope="session")
def compiled():
    """Fills the cache once, so that the processes that tests start need not each compile."""
    warm_up(for_jobs=True)


@pytest.fixture(scope="session")
def service(compiled, tmp_path_factory):
    """One `fuzzlife serve` for all tests that leave it as they found it."""
    with Service(tmp_path_factory.mktemp("service"), cors_origins="https://grafana.example") as one:
        yield one


@pytest.fixture(scope="session")
def client(service):
    return service.client


@pytest.fixture(scope="session")
def expected_results():
    """The result of each kind's long job, from a run in this process."""
    return cache(lambda kind: undisturbed(LONG[kind]))
