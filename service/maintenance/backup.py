"""Copies a running store, as it was at one moment, into a new data folder."""

import os
import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO

from redis import ConnectionPool, RedisError

from service.maintenance.store_files import MANIFEST, listed_files, read_manifest
from service.settings import Settings
from service.startup import StartupError
from storage.connection import connection_options

_SNAPSHOT = "appendonly.aof.1.base.rdb"
_SNAPSHOT_TIMEOUT = 60
_PIECE_BYTES = 1 << 20


def back_up(settings: Settings, target: Path) -> None:
    """The copy is made under a temporary name, so a folder called `target` is always complete."""
    if target.exists():
        raise StartupError(f"{target} exists already. Name a new folder for the backup.")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".backup-", dir=target.parent) as temporary:
            copy = Path(temporary, "copy")
            copy.mkdir(mode=0o700)
            (copy / MANIFEST).parent.mkdir()
            if settings.redis_url:
                _fetch_snapshot(settings.store_url, copy)
            else:
                _copy_files(settings.data_dir.expanduser(), copy)
            for path in (copy / MANIFEST).parent.iterdir():
                with path.open("rb") as written:
                    os.fsync(written)
            copy.rename(target)
    except (OSError, RedisError) as error:
        raise StartupError(f"No backup was made: {error}") from None
    source = "the store at FUZZLIFE_REDIS_URL" if settings.redis_url else settings.data_dir
    print(f"Copied {source} to {target}. To restore it, use a copy of that as the data folder.")


def _copy_files(folder: Path, copy: Path) -> None:
    """The store only appends to its files, and on loading drops a change that was cut short."""
    while True:
        manifest = read_manifest(folder)
        try:
            with ExitStack() as stack:
                # An open file stays readable even if the store compacts its files meanwhile.
                names = listed_files(manifest)
                files = [stack.enter_context((folder / name).open("rb")) for name in names]
                for name, file in zip(names, files, strict=True):
                    with (copy / name).open("wb") as written:
                        shutil.copyfileobj(file, written)
        except FileNotFoundError:
            if read_manifest(folder) == manifest:
                raise
        else:
            (copy / MANIFEST).write_bytes(manifest)
            return


def _fetch_snapshot(url: str, copy: Path) -> None:
    """Asks for a snapshot as a replica does, and as `redis-cli --rdb` does."""
    options = connection_options(url)
    options["socket_timeout"] = _SNAPSHOT_TIMEOUT
    connection: Any = ConnectionPool(**options).make_connection()
    try:
        connection.send_command("SYNC")
        # redis-py cannot parse this reply, which does not end in a line break.
        with connection._sock.makefile("rb") as reply:
            _save_snapshot(reply, copy / MANIFEST.parent / _SNAPSHOT)
    finally:
        connection.disconnect()
    # A store with `appendonly yes` would ignore a bare dump.rdb, and start empty.
    (copy / MANIFEST).write_text(f"file {_SNAPSHOT} seq 1 type b\n")


def _save_snapshot(reply: BinaryIO, path: Path) -> None:
    while (header := reply.readline()) == b"\n":  # These come while the snapshot is being made.
        pass
    if not header.startswith(b"$"):
        said = header.decode(errors="replace").strip()
        raise RedisError(f"the store gave no snapshot ({said}). Its user needs `+sync`.")
    left = int(header[1:])
    with path.open("wb") as written:
        while left:
            piece = reply.read(min(left, _PIECE_BYTES))
            if not piece:
                raise RedisError("the snapshot broke off. Try again.")
            left -= written.write(piece)
