"""The API's settings. Each is read from FUZZLIFE_ and its name."""

from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, SecretStr
from pydantic_settings import NoDecode

from fuzzlife.limits import DEFAULT_LIMITS, Limits
from workers.settings import WorkerSettings


def _split_at_commas(given: Any) -> Any:
    return given.replace(",", " ").split() if isinstance(given, str) else given


_LIST = BeforeValidator(_split_at_commas)


class Settings(WorkerSettings):
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    data_dir: Path = Path("fuzzlife-data")

    api_keys: Annotated[list[SecretStr], NoDecode, _LIST] = Field(default_factory=list)
    allow_unauthenticated: bool = False
    allowed_hosts: Annotated[list[str], NoDecode, _LIST] = Field(default_factory=list)
    cors_origins: Annotated[list[str], NoDecode, _LIST] = Field(default_factory=list)

    max_body_bytes: PositiveInt = 50_000_000
    max_request_seconds: PositiveFloat = 120
    max_queued_requests: PositiveInt = 256
    max_nesting: int = Field(32, ge=6, le=500)
    max_rows: PositiveInt = DEFAULT_LIMITS.max_rows
    max_causes: PositiveInt = DEFAULT_LIMITS.max_causes
    max_covariates: PositiveInt = DEFAULT_LIMITS.max_covariates
    max_levels: PositiveInt = DEFAULT_LIMITS.max_levels
    max_times: PositiveInt = DEFAULT_LIMITS.max_times
    max_unpacked_bytes: PositiveInt = DEFAULT_LIMITS.max_unpacked_bytes
    max_request_work: PositiveInt = DEFAULT_LIMITS.max_request_work
    max_job_work: PositiveInt = DEFAULT_LIMITS.max_job_work
    max_job_values: PositiveInt = DEFAULT_LIMITS.max_job_values

    @cached_property
    def limits(self) -> Limits:
        return Limits(**{each.name: getattr(self, each.name) for each in fields(Limits)})
