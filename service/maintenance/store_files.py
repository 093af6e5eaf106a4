"""The files of a store's folder: a snapshot, the changes since, and a manifest that lists them."""

from pathlib import Path

from service.startup import StartupError

MANIFEST = Path("appendonlydir/appendonly.aof.manifest")


def read_manifest(folder: Path) -> bytes:
    try:
        return (folder / MANIFEST).read_bytes()
    except OSError as error:
        raise StartupError(f"{folder} holds no store ({error}). Choose --data-dir.") from None


def listed_files(manifest: bytes) -> list[Path]:
    """Each line is `file NAME seq N type T`. Type h is a file that is about to be deleted."""
    lines = [line.split() for line in manifest.decode(errors="replace").splitlines()]
    return [
        MANIFEST.parent / words[1]
        for words in lines
        if words[4:6] in (["type", "b"], ["type", "i"])
    ]
