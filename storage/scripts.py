"""The Lua scripts, through which every change to the store is made atomically."""

from importlib.resources import files
from typing import Any

from redis import Redis


class Commands:
    """The functions that the named Lua files put in their table `commands`."""

    def __init__(self, client: Redis, *names: str) -> None:
        parts = [
            (files("storage") / "lua" / f"{name}.lua").read_text() for name in ("store", *names)
        ]
        source = "\n".join([*parts, "return commands[ARGV[1]](unpack(ARGV, 2))"])
        self._script = client.register_script(source)
        self._script_when_full = client.register_script(f"#!lua flags=allow-oom\n{source}")

    def __call__(self, command: str, *arguments: str | bytes | float) -> Any:
        return self._script(args=[command, *arguments])

    def even_when_full(self, command: str, *arguments: str | bytes | float) -> Any:
        """For a command that frees memory, or that uses only what was set aside for it."""
        return self._script_when_full(args=[command, *arguments])


def require_writable(client: Redis) -> None:
    """Raises what a write would raise now, though it writes nothing."""
    # Redis refuses a script with this first line at once if it is full, read-only or out of disk.
    client.eval("#!lua\nreturn redis.call('DEL', 'fuzzlife:nothing')", 0)
