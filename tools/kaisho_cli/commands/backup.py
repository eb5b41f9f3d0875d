"""Write a venue's logs and snapshots to one file.

The venue may be running: the file holds one consistent moment. It has every account's history, and no secret.
"""

import argparse
import os
import tempfile
from pathlib import Path

from kaisho_domain.refusals import Malformed
from kaisho_local import store
from kaisho_runtime.live.snapshots import backups


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="the file to make, such as monday.zip")
    store.add_arguments(parser)
    parser.add_argument(
        "--trim",
        action="store_true",
        help="then remove the records that no restart needs; the file is their only copy from then on",
    )


def run(arguments: argparse.Namespace) -> int:
    path: Path = arguments.file
    if path.exists():
        raise Malformed(f"{path} already exists, and a backup never replaces one. Choose another name.")
    with store.running_nats(arguments) as url:
        try:
            manifest = _write(url, path)
        except OSError as error:
            raise Malformed(f"Cannot write {path}: {error.strerror}.") from None
        records = sum(extent.records for extent in manifest.logs.values())
        print(f"Wrote {records:,} records of {len(manifest.logs)} logs to {path} ({path.stat().st_size:,} bytes).")
        if arguments.trim:
            removed = store.run(url, lambda client: backups.trim(client, manifest))
            print(f"Trimmed {removed:,} messages from the logs. Keep {path}: it is their only copy.")
    return 0


def _write(url: str, path: Path) -> backups.Manifest:
    """The file appears whole or not at all, and is on disk before anything is trimmed."""
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=".kaisho-")
    try:
        with os.fdopen(descriptor, "wb") as draft:
            manifest = store.run(url, lambda client: backups.back_up(client, draft))
            draft.flush()
            os.fsync(descriptor)
        Path(name).rename(path)
    finally:
        Path(name).unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
    return manifest
