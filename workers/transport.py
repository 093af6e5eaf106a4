"""Celery's Redis transport, on our own connections and within our own keys."""

from typing import Any

from kombu.transport import redis

from storage.connection import connection_options
from storage.settings import StoreSettings

# Longer than the second for which a consumer waits on an empty queue.
_CONSUMER_TIMEOUT = 5.0


class Channel(redis.Channel):
    ack_emulation = False
    keyprefix_queue = "fuzzlife:kombu:binding:%s"
    keyprefix_binding_deadlines = "fuzzlife:kombu:binding_deadlines"
    keyprefix_binding_permanent = "fuzzlife:kombu:binding_permanent:%s"
    unacked_key = "fuzzlife:kombu:unacked"
    unacked_index_key = "fuzzlife:kombu:unacked_index"
    unacked_mutex_key = "fuzzlife:kombu:unacked_mutex"

    def _connparams(self, asynchronous: bool = False) -> dict[str, Any]:
        """kombu would read the URL by rules of its own, which differ from redis-py's."""
        given: Any = self.connection.client.transport_options  # type: ignore[union-attr]
        settings: StoreSettings = given["settings"]
        options = connection_options(settings.store_url)
        if given["is_consumer"]:
            options["socket_timeout"] = max(options["socket_timeout"], _CONSUMER_TIMEOUT)
        self.connection_class = options["connection_class"]
        # kombu wraps that class, to hear when a connection closes.
        theirs = super()._connparams(asynchronous)  # type: ignore[misc]
        kept = {name: theirs[name] for name in ("connection_class", "max_connections")}
        return {"health_check_interval": self.health_check_interval} | options | kept


class Transport(redis.Transport):
    Channel = Channel
    # With these two, Celery's log names the setting, rather than an address that is not in use.
    can_parse_url = True

    def as_uri(self, uri: str, include_password: bool = False, mask: str = "**") -> str:
        return "the store at FUZZLIFE_REDIS_URL"
