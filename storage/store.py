"""The connection to Redis, and the scripts through which every change is made atomically."""

from importlib.resources import files
from typing import Any

from redis import Redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from fuzzlife.errors import FuzzlifeError, LimitExceededError
from storage.settings import StoreSettings

# A frozen server must not hold up its callers. After a timeout, a command may still have run.
TIMEOUT_SECONDS = 1.5


class NewerFormatError(FuzzlifeError):
    code = "conflict"


def connect(settings: StoreSettings) -> Redis:
    return Redis.from_url(
        settings.store_url,
        protocol=2,
        socket_timeout=TIMEOUT_SECONDS,
        socket_connect_timeout=TIMEOUT_SECONDS,
        retry=Retry(NoBackoff(), 0),
    )


class Commands:
    """The functions that the named Lua files put in their table `commands`."""

    def __init__(self, client: Redis, *names: str) -> None:
        parts = [
            (files("storage") / "lua" / f"{name}.lua").read_text() for name in ("store", *names)
        ]
        dispatch = "return commands[ARGV[1]](unpack(ARGV, 2))"
        self._script = client.register_script("\n".join([*parts, dispatch]))

    def __call__(self, command: str, *arguments: str | bytes | float) -> Any:
        return self._script(args=[command, *arguments])


def require_format(found: bytes | str | int, known: int, what: str) -> None:
    """A later release that changes a format migrates the older ones here."""
    if int(found) > known:
        raise NewerFormatError(
            f"This {what} was stored in format {int(found)} by a later release of fuzzlife, and "
            f"this one reads up to format {known}. Upgrade it."
        )


def store_is_full(settings: StoreSettings) -> LimitExceededError:
    return LimitExceededError(
        f"The store would hold more than its limit of {settings.max_stored_bytes:,} bytes (setting "
        "FUZZLIFE_MAX_STORED_BYTES). Delete datasets, or wait for jobs to end and expire."
    )
