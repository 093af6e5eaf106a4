"""The settings that the API and the workers share. Each is read from FUZZLIFE_ and its name."""

import os
from typing import Literal

from pydantic import PositiveInt

from storage.settings import StoreSettings


class WorkerSettings(StoreSettings):
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    concurrency: PositiveInt | None = None

    @property
    def processes(self) -> int:
        """How many compute side by side: by default, one for each core that may be used."""
        if self.concurrency:
            return self.concurrency
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
