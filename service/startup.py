"""The checks before a start. Each refusal says what to do."""

import socket
from ipaddress import ip_address

from redis import RedisError

from service.settings import Settings
from storage.connection import connect
from storage.failures import explain
from storage.scripts import require_writable


class StartupError(Exception):
    pass


def require_store(settings: Settings) -> None:
    """Refuses a store that is set up wrongly. One that is only down or full may yet recover."""
    if settings.redis_url is None:
        raise StartupError(
            "Set FUZZLIFE_REDIS_URL, such as redis://localhost:6379/0. To run everything on this "
            "machine with an embedded store, use `fuzzlife serve`."
        )
    client = connect(settings.store_url)
    try:
        require_writable(client)
    except RedisError as error:
        failure = explain(error)
        if failure.is_misconfigured:
            raise StartupError(f"{failure.advice} It said: {error}") from None
    finally:
        client.connection_pool.disconnect()


def bind(settings: Settings) -> socket.socket:
    """Opens the API's socket. Without keys it must be on loopback, unless that is waived."""
    try:
        family, kind, protocol, _, address = socket.getaddrinfo(
            settings.host, settings.port, type=socket.SOCK_STREAM
        )[0]
        _require_keys_beyond_loopback(settings, str(address[0]))
        listener = socket.socket(family, kind, protocol)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
        listener.listen()  # Callers then wait for the API, rather than being refused.
    except (OSError, UnicodeError) as error:
        raise StartupError(
            f"Cannot listen on {settings.host}, port {settings.port} ({error}). Choose another "
            "with --host or --port."
        ) from None
    return listener


def _require_keys_beyond_loopback(settings: Settings, address: str) -> None:
    is_protected = settings.api_keys or ip_address(address).is_loopback
    if not is_protected and not settings.allow_unauthenticated:
        raise StartupError(
            f"On {settings.host}, anyone on the network could use the service and read its data. "
            "Set FUZZLIFE_API_KEYS; or, if something else guards it, pass --allow-unauthenticated."
        )
