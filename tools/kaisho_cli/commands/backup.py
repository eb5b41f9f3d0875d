"""Write a venue's logs, snapshots and archive to one file.

The venue may be running: the file holds one consistent moment. It has every account's history, and no secret.
"""

import argparse
import asyncio
import os
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import IO

from kaisho_archive import copying
from kaisho_archive.archiver import Archiver
from kaisho_archive.reader import ArchiveReader
from kaisho_domain.refusals import Malformed
from kaisho_local import store
from kaisho_runtime.live.log.archive_progress import segment_counts
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.snapshots import backups, trimming
from kaisho_runtime.live.transport.nats_client import NatsClient
from kaisho_sim.assembly import all_services


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="the file to make, such as monday.zip")
    store.add_arguments(parser)
    parser.add_argument(
        "--trim",
        action="store_true",
        help="then archive the logs, and remove from NATS the records that no restart needs",
    )


def run(arguments: argparse.Namespace) -> int:
    path: Path = arguments.file
    if path.exists():
        raise Malformed(f"{path} already exists, and a backup never replaces one. Choose another name.")
    with store.running_nats(arguments) as url, store.archive_reader(store.archive_location(arguments)) as archive:
        try:
            manifest = _write(url, archive, path)
        except OSError as error:
            raise Malformed(f"Cannot write {path}: {error.strerror or error}.") from None
        records = sum(extent.records for extent in manifest.logs.values())
        archived = f" and {count:,} archived segments" if (count := sum(manifest.segment_counts().values())) else ""
        size = path.stat().st_size
        print(f"Wrote {records:,} records of {len(manifest.logs)} logs{archived} to {path} ({size:,} bytes).")
        if arguments.trim:
            print(store.run(url, lambda client: _trim(client, archive, manifest, path)))
    return 0


async def _back_up(client: NatsClient, archive: ArchiveReader | None, file: IO[bytes]) -> backups.Manifest:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as backup:
        manifest = await backups.back_up(client, archive, backup)
        if archive is not None:
            await asyncio.to_thread(copying.back_up, archive.storage, manifest.segment_counts(), backup)
        elif await segment_counts(client, manifest.logs):
            print("The venue has an archive, which is backed up only if --archive names it.", file=sys.stderr)
    return manifest


async def _trim(client: NatsClient, archive: ArchiveReader | None, manifest: backups.Manifest, path: Path) -> str:
    if archive is not None:
        removed = await Archiver(client, archive, all_services(), Settings()).archive_all()
        return f"Trimmed {removed:,} messages from the logs. They are in the archive at {archive.storage.location}."
    if await segment_counts(client, manifest.logs):
        return "Nothing was trimmed here: the venue's archive does that by itself."
    removed = await trimming.trim(client, {name: extent.position for name, extent in manifest.logs.items()})
    return f"Trimmed {removed:,} messages from the logs. Keep {path}: it is their only copy."


def _write(url: str, archive: ArchiveReader | None, path: Path) -> backups.Manifest:
    """The file appears whole or not at all, and is on disk before anything is trimmed."""
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=".kaisho-")
    try:
        with os.fdopen(descriptor, "wb") as draft:
            manifest = store.run(url, lambda client: _back_up(client, archive, draft))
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
