"""Make a venue's data from a backup, in a new folder or an empty NATS."""

import argparse
import json
import shlex
import shutil
import struct
import zipfile
import zlib
from pathlib import Path

from google.protobuf.message import DecodeError

from kaisho_archive import copying, segments
from kaisho_archive.storage import Storage
from kaisho_domain.refusals import Malformed
from kaisho_local import store
from kaisho_local.folder import DataFolder, location_of
from kaisho_runtime.live.log.archive_progress import ProgressNote
from kaisho_runtime.live.process.errors import Fatal
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.snapshots import backups
from kaisho_runtime.live.transport.nats_client import NatsClient


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a file that `kaisho backup` wrote")
    store.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    backup, manifest = _opened(arguments.file)
    records = sum(extent.records for extent in manifest.logs.values())
    with backup:
        if arguments.nats_url is not None:
            archive = store.archive_location(arguments)
            with store.running_nats(arguments) as url:
                store.run(url, lambda client: _restore(client, backup, manifest, archive, Settings().replicas))
            print(f"Restored {records:,} records. Start the services with the same clock and shards as before.")
        else:
            folder = store.folder_of(arguments)
            _restore_locally(folder, backup, manifest, location_of(arguments.archive or ""))
            print(f"Restored {records:,} records. Start it with: kaisho up --data {shlex.quote(str(folder.path))}")
    return 0


def _opened(path: Path) -> tuple[zipfile.ZipFile, backups.Manifest]:
    try:
        backup = zipfile.ZipFile(path)
        manifest = backups.check(backup)
        copying.check(copying.members_of(backup), manifest.segment_counts())
        return backup, manifest
    except Fatal as error:
        raise Malformed(f"{path} is not a sound backup. {error}") from None
    except OSError as error:
        raise Malformed(f"Cannot read {path}: {error.strerror}.") from None
    except (KeyError, TypeError, AttributeError):
        raise Malformed(f"{path} is not a file that `kaisho backup` wrote, or has lost a part.") from None
    except (ValueError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, struct.error, DecodeError) as error:
        raise Malformed(f"{path} is not a sound backup: {error}.") from None


async def _restore(
    client: NatsClient, backup: zipfile.ZipFile, manifest: backups.Manifest, archive: str, replicas: int
) -> None:
    await backups.check_empty(client)
    if counts := manifest.segment_counts():
        if not archive:
            raise Malformed(
                "This backup holds an archive. Name an empty folder or bucket prefix for it with --archive."
            )
        storage = Storage(archive)
        with storage.reached():
            if not storage.is_empty():
                raise Malformed(f"{archive} is not empty, and is left as it is. Name a new place with --archive.")
            last_segments = copying.restore(backup, counts, storage)
        for log, last in last_segments.items():
            note = ProgressNote(client, log)
            await note.create(replicas)
            await note.replace(segments.progress_at(last))
    await backups.restore(client, backup, manifest, replicas)


def _restore_locally(folder: DataFolder, backup: zipfile.ZipFile, manifest: backups.Manifest, archive: str) -> None:
    """With no `archive`, it is in the data folder."""
    if folder.holds_a_venue() or folder.archive.exists():
        raise Malformed(f"{folder.path} already holds a venue, and is left as it is. Give a new folder with --data.")
    with folder:
        # Filled aside and then moved into place, so that a restore cut short leaves nothing that could be started.
        draft = DataFolder(folder.path / "restoring")
        shutil.rmtree(draft.path, ignore_errors=True)
        try:
            with draft, store.nats_only(draft) as url:
                store.run(
                    url, lambda client: _restore(client, backup, manifest, archive or str(draft.archive), replicas=1)
                )
            venue = manifest.venue | ({"archive": archive} if archive else {})
            folder.write(folder.venue, json.dumps(venue, indent=2, ensure_ascii=False))
            if draft.archive.exists():
                draft.archive.rename(folder.archive)
            (draft.path / "nats").rename(folder.path / "nats")
        finally:
            shutil.rmtree(draft.path, ignore_errors=True)
