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

from kaisho_domain.refusals import Malformed
from kaisho_local import store
from kaisho_local.folder import DataFolder
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.snapshots import backups


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a file that `kaisho backup` wrote")
    store.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    backup, manifest = _opened(arguments.file)
    records = sum(extent.records for extent in manifest.logs.values())
    with backup:
        if arguments.nats_url is not None:
            with store.running_nats(arguments) as url:
                store.run(url, lambda client: backups.restore(client, backup, manifest, Settings().replicas))
            print(f"Restored {records:,} records. Start the services with the same clock and shards as before.")
        else:
            folder = store.folder_of(arguments)
            _restore_locally(folder, backup, manifest)
            print(f"Restored {records:,} records. Start it with: kaisho up --data {shlex.quote(str(folder.path))}")
    return 0


def _opened(path: Path) -> tuple[zipfile.ZipFile, backups.Manifest]:
    try:
        backup = zipfile.ZipFile(path)
        return backup, backups.check(backup)
    except OSError as error:
        raise Malformed(f"Cannot read {path}: {error.strerror}.") from None
    except (KeyError, TypeError, AttributeError):
        raise Malformed(f"{path} is not a file that `kaisho backup` wrote, or has lost a part.") from None
    except (ValueError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, struct.error, DecodeError) as error:
        raise Malformed(f"{path} is not a sound backup: {error}.") from None


def _restore_locally(folder: DataFolder, backup: zipfile.ZipFile, manifest: backups.Manifest) -> None:
    if folder.holds_a_venue():
        raise Malformed(f"{folder.path} already holds a venue, and is left as it is. Give a new folder with --data.")
    with folder:
        # Filled aside and then moved into place, so that a restore cut short leaves nothing that could be started.
        draft = DataFolder(folder.path / "restoring")
        shutil.rmtree(draft.path, ignore_errors=True)
        try:
            with draft, store.nats_only(draft) as url:
                store.run(url, lambda client: backups.restore(client, backup, manifest, replicas=1))
            folder.write(folder.venue, json.dumps(manifest.venue, indent=2, ensure_ascii=False))
            (draft.path / "nats").rename(folder.path / "nats")
        finally:
            shutil.rmtree(draft.path, ignore_errors=True)
