"""Cuts the damaged end off the embedded store's file, as a power cut can leave it."""

import os
import shutil
import subprocess
import tempfile
from datetime import UTC, datetime
from pathlib import Path

from service.maintenance.store_files import MANIFEST, listed_files, read_manifest
from service.startup import StartupError
from service.supervision.embedded_store import lock_folder, valkey_binary


def repair(data_dir: Path) -> None:
    folder = data_dir.expanduser().resolve()
    logs = [name for name in listed_files(read_manifest(folder)) if name.match("*.incr.aof")]
    lock = lock_folder(folder)
    try:
        # Only the last file is being written. The checker misreads the snapshot of Valkey 9.
        if not logs or _check(folder / logs[-1]).returncode == 0:
            print(
                "The store's file of latest changes is sound, so nothing was changed. If store.log "
                "names another file as damaged, restore a backup."
            )
            return
        changes = folder / logs[-1]
        prefix = f"before-repair-{datetime.now(UTC):%Y%m%d}-"
        kept = Path(tempfile.mkdtemp(prefix=prefix, dir=folder))
        shutil.copytree(folder / MANIFEST.parent, kept / MANIFEST.parent)
        print(f"The files as they were are kept in {kept}.")
        if (fixed := _check(changes, "--fix")).returncode:
            raise StartupError(f"This cannot be mended, so restore a backup.\n{fixed.stdout}")
        print(_describe_loss(kept / logs[-1], changes.stat().st_size))
    except OSError as error:
        raise StartupError(f"The store was not repaired: {error}") from None
    finally:
        os.close(lock)


def _check(file: Path, *options: str) -> subprocess.CompletedProcess[str]:
    """The server's binary is also its checker, when it is called by that name."""
    return subprocess.run(
        ["valkey-check-aof", *options, str(file)],
        executable=valkey_binary(),
        input="y\n",
        capture_output=True,
        text=True,
        errors="replace",
    )


def _describe_loss(original: Path, size_now: int) -> str:
    with original.open("rb") as file:
        file.seek(size_now)
        dropped = file.read()
    data = len(dropped) - dropped.count(0)
    if not data:
        return f"Repaired. The {len(dropped):,} bytes that were cut off were all zero."
    return (
        f"Repaired by cutting off {len(dropped):,} bytes, of which {data:,} were not zero. The "
        "changes in them are lost, so check the latest datasets and jobs."
    )
