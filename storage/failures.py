"""Why the store did not do as it was asked, and what its operator can do about it."""

import logging
import math
import time
from dataclasses import dataclass

from redis import RedisError, exceptions

_LOG_PAUSE_SECONDS = 30

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Failure:
    """`advice` names no address, since anyone may read it at /readyz."""

    advice: str
    # Whether the store's settings or ours are wrong, so that waiting will not help.
    is_misconfigured: bool = False


NO_ANSWER = Failure(
    "The store for jobs and datasets does not answer. Try again shortly; estimates that carry "
    "their own `dataset` work meanwhile."
)
_WRONG_PASSWORD = Failure(
    "The store refuses the user name or the password. Correct them in FUZZLIFE_REDIS_URL.", True
)
_NOT_PERMITTED = Failure(
    "The store's user lacks a permission. Its ACL needs `~fuzzlife:* +@all -@dangerous`.", True
)
_FULL = Failure(
    "The store is out of memory, so it takes no datasets or jobs, and queued jobs wait. Delete "
    "datasets, cancel jobs, or raise its `maxmemory` to twice FUZZLIFE_MAX_STORED_BYTES."
)
_READ_ONLY = Failure("The store is a read-only replica. Point FUZZLIFE_REDIS_URL at the primary.")
_BY_CLASS = {
    exceptions.AuthenticationError: _WRONG_PASSWORD,
    exceptions.NoPermissionError: _NOT_PERMITTED,
    exceptions.OutOfMemoryError: _FULL,
    exceptions.ReadOnlyError: _READ_ONLY,
    exceptions.BusyLoadingError: Failure("The store is loading its data. Try again shortly."),
}
# redis-py has no class for these, nor for an error that a script passes on.
_BY_TEXT = {
    "without any password configured": _WRONG_PASSWORD,
    "The user executing the script": _NOT_PERMITTED,
    "ACL failure in script": _NOT_PERMITTED,
    "MISCONF": Failure("The store cannot write to its disk, which may be full. Its log says why."),
    "DB index is out of range": Failure(
        "The store has no database of that number. Correct it in FUZZLIFE_REDIS_URL.", True
    ),
    "CERTIFICATE_VERIFY_FAILED": Failure(
        "The store's certificate is not trusted for its name. For an authority of your own, add "
        "`?ssl_ca_certs=FILE` to FUZZLIFE_REDIS_URL.",
        True,
    ),
    "unexpected symbol near '#'": Failure(
        "The store is too old. It must be Redis or Valkey 7 or later.", True
    ),
}


def explain(error: RedisError) -> Failure:
    found = [failure for kind, failure in _BY_CLASS.items() if isinstance(error, kind)]
    found += [failure for text, failure in _BY_TEXT.items() if text in str(error)]
    if found:
        return found[0]
    if isinstance(error, exceptions.ConnectionError | exceptions.TimeoutError):
        return NO_ANSWER
    return Failure("The store refused a command. The log of fuzzlife has its reason.")


_logged_at: dict[Failure, float] = {}


def report(error: RedisError) -> Failure:
    """Explains the error and logs it, but not again for every request of an outage."""
    failure, now = explain(error), time.monotonic()
    if now - _logged_at.get(failure, -math.inf) > _LOG_PAUSE_SECONDS:
        _logged_at[failure] = now
        fields = {"error": f"{type(error).__name__}: {error}", "advice": failure.advice}
        log.error("store failed", extra={"fields": fields})
    return failure
