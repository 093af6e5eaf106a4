"""Things that go wrong with a running `fuzzlife serve`."""

import time
from contextlib import suppress

import psutil

from harness.processes import has_ended, wait_until


def kill(*processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    for process in processes:
        wait_until(lambda each=process: has_ended(each))


def freeze_store(service):
    store = service.part("store")
    store.suspend()
    time.sleep(3)
    store.resume()


def kill_everything(service):
    """As a power cut would: the supervisor too."""
    kill(service.process, *service.process.children(recursive=True))
    service.process.wait()
    service.start()


FAULTS = {
    "pool child": lambda service: kill(service.pool_processes()[0]),
    "worker": lambda service: kill(service.part("worker")),
    "api": lambda service: kill(service.part("api")),
    "store": lambda service: kill(service.part("store")),
    "everything": kill_everything,
    "frozen store": freeze_store,
}
