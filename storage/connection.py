"""The connection to Redis. The URL is read here alone, for the API, the workers and Celery."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlsplit

from redis import ConnectionPool, Redis, RedisError
from redis.backoff import NoBackoff
from redis.connection import (
    AbstractConnection,
    Connection,
    SSLConnection,
    UnixDomainSocketConnection,
    parse_url,
)
from redis.retry import Retry

# A frozen server must not hold up its callers. After a timeout, a command may still have run.
_TIMEOUT_SECONDS = 1.5
_PIECE_BYTES = 1 << 16
# The last pieces of a command wait in buffers, and then the store writes it all to disk. Its reply
# is given the extra time that these take at this rate.
_SLOWEST_BYTES_PER_SECOND = 1_000_000


class _SteadyConnection(AbstractConnection):
    """Times out on silence only. A socket's own timeout covers all of a `sendall`, however long."""

    _sock: Any

    def send_packed_command(self, command: Sequence[bytes], check_health: bool = True) -> None:
        pieces = [
            memoryview(part)[start : start + _PIECE_BYTES]
            for part in command
            for start in range(0, len(part), _PIECE_BYTES)
        ]
        if self._sock:
            self._sock.settimeout(self.socket_timeout)
        super().send_packed_command(pieces, check_health)  # type: ignore[no-untyped-call]
        if self.socket_timeout and len(pieces) > 1:
            extra = sum(map(len, command)) / _SLOWEST_BYTES_PER_SECOND
            self._sock.settimeout(self.socket_timeout + extra)


class _Tcp(_SteadyConnection, Connection):
    pass


class _Tls(_SteadyConnection, SSLConnection):
    pass


class _Unix(_SteadyConnection, UnixDomainSocketConnection):
    pass


_CONNECTIONS = {"redis": _Tcp, "rediss": _Tls, "unix": _Unix}


def connection_options(url: str) -> dict[str, Any]:
    """The arguments of a connection pool. Raises `ValueError`, which never quotes the URL."""
    scheme = url.partition("://")[0]
    if scheme not in _CONNECTIONS:
        raise ValueError("it must start with redis://, rediss:// or unix://")
    try:
        parts = urlsplit(url)
        _ = parts.port
    except ValueError:
        raise ValueError(
            "its host or port cannot be read. In a password, write / ? # @ as %2F %3F %23 %40"
        ) from None
    if scheme != "unix" and not (parts.path.strip("/") or "0").isdecimal():
        raise ValueError("what follows the host must be the number of a database, such as /0")
    options = {
        "db": 0,
        "socket_timeout": _TIMEOUT_SECONDS,
        "socket_connect_timeout": _TIMEOUT_SECONDS,
        **parse_url(url),  # type: ignore[no-untyped-call]
        # The code relies on these, whatever the URL says.
        "connection_class": _CONNECTIONS[scheme],
        "protocol": 2,
        "decode_responses": False,
        "retry": Retry(NoBackoff(), 0),
    }
    if scheme == "rediss" and "ssl_cert_reqs" not in options:
        options.setdefault("ssl_check_hostname", True)  # redis-py 5 would take any host's name.
    try:
        ConnectionPool(**options).make_connection()  # This does not connect yet.
    except (TypeError, RedisError) as error:
        raise ValueError(f"an option after the ? is wrong ({error})") from None
    return options


def connect(url: str) -> Redis:
    return Redis(connection_pool=ConnectionPool(**connection_options(url)))
