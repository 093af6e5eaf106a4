"""Where the store is, and what it may hold. Each is read from FUZZLIFE_ and its name."""

from pydantic import Field, PositiveFloat, PositiveInt, SecretStr, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from storage.connection import connection_options


class StoreSettings(BaseSettings):
    # An error must not quote its input, which may be a key or a password.
    model_config = SettingsConfigDict(
        env_prefix="FUZZLIFE_", env_ignore_empty=True, hide_input_in_errors=True
    )

    redis_url: SecretStr | None = None
    lease_seconds: float = Field(10, ge=1)
    max_attempts: PositiveInt = 5
    max_job_seconds: PositiveFloat = 7200
    max_queued_jobs: PositiveInt = 1000
    max_stored_bytes: PositiveInt = 1_000_000_000
    retention_seconds: PositiveFloat = 7 * 24 * 3600

    @field_validator("redis_url")
    @classmethod
    def _is_a_redis_url(cls, url: SecretStr | None) -> SecretStr | None:
        if url:
            connection_options(url.get_secret_value())
        return url

    @property
    def store_url(self) -> str:
        assert self.redis_url, "the command line checks that there is a store"
        return self.redis_url.get_secret_value()
