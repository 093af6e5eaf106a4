"""The settings that the API and the workers share. Each is read from FUZZLIFE_ and its name."""

from typing import Literal

from pydantic import PositiveInt

from storage.settings import StoreSettings


class WorkerSettings(StoreSettings):
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    # Processes in one worker; by default one for each core.
    concurrency: PositiveInt | None = None
