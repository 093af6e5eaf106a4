"""What the store's records and limits do not allow."""

from fuzzlife.errors import FuzzlifeError, LimitExceededError
from storage.settings import StoreSettings


class NewerFormatError(FuzzlifeError):
    code = "conflict"


class QueueFullError(FuzzlifeError):
    code = "queue_full"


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
