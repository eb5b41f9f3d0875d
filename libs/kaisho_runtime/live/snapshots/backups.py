"""Backups: every log and snapshot in one ZIP file, as of one consistent moment."""

import json
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any, Final

from kaisho.internal.log_pb2 import Record, Snapshot
from kaisho_domain.events.risk import Configured
from kaisho_domain.refusals import Malformed
from kaisho_runtime import columns
from kaisho_runtime.column_bytes import ColumnView
from kaisho_runtime.live.log.archive_client import ArchiveSource
from kaisho_runtime.live.log.reader import entries
from kaisho_runtime.live.log.stream import Log, log_names
from kaisho_runtime.live.log.writer import LogWriter
from kaisho_runtime.live.process.errors import Fatal
from kaisho_runtime.live.snapshots import recovery
from kaisho_runtime.live.snapshots.store import SnapshotStore, pack, unpack
from kaisho_runtime.live.transport.nats_client import NatsClient
from kaisho_runtime.machine import FORMATS, digest
from kaisho_runtime.stored_types import stored_name

_MANIFEST: Final = "manifest.json"
# Before each record: its position and its length.
_FRAME: Final = struct.Struct(">QI")


@dataclass
class Extent:
    # Records up to this sequence had been trimmed already.
    after: int
    position: int
    records: int = 0
    snapshots: list[int] = field(default_factory=list)
    # How many of the archive's segments are in the backup.
    segments: int = 0


@dataclass
class Manifest:
    format: int
    # The fields of the Configured in force.
    venue: dict[str, Any]
    logs: dict[str, Extent]

    def segment_counts(self) -> dict[str, int]:
        return {name: extent.segments for name, extent in self.logs.items() if extent.segments}


async def back_up(client: NatsClient, archive: ArchiveSource | None, backup: zipfile.ZipFile) -> Manifest:
    """The venue may be running. Every record is checked as it is read. The caller adds the archive's segments."""
    manifest = Manifest(FORMATS[-1], {}, {})
    rules_position = 0
    for name in await log_names(client):
        extent = manifest.logs[name] = Extent(0, 0)
        for snapshot in await _snapshots(client, name):
            backup.writestr(f"snapshots/{name}/{snapshot.position}", pack(snapshot))
            extent.snapshots.append(snapshot.position)
            if name == "risk":
                rules_position = snapshot.position
                _record_rulebook(manifest, snapshot.state)
        # In this order, the archive reaches what has been trimmed, and the cut reaches the archive and the snapshots.
        extent.after, _ = await Log(client, name).extent()
        extent.segments = (await Log(client, name, archive).archived()).segments
    for name, position in (await recovery.check_ends(client)).items():
        extent = manifest.logs.setdefault(name, Extent(0, 0))
        extent.position = position
        if position < max(extent.snapshots, default=0):
            raise Fatal(f"The {name} log ends at {position}, before its last snapshot: records are lost.")
        with backup.open(f"logs/{name}", "w", force_zip64=True) as member:
            async for entry in entries(Log(client, name, archive), extent.after, position):
                member.write(_FRAME.pack(entry.position, len(entry.encoded)) + entry.encoded)
                extent.records += 1
                if name == "risk" and entry.position > rules_position:
                    _record_rulebook(manifest, entry.record.events)
    if not manifest.venue:
        raise Malformed("There is no venue here to back up.")
    backup.writestr(_MANIFEST, json.dumps(asdict(manifest), indent=2))
    return manifest


def check(backup: zipfile.ZipFile) -> Manifest:
    """Read a backup through, so that a restore does not begin what it cannot finish. Raises ValueError or the like."""
    found = json.loads(backup.read(_MANIFEST))
    if found["format"] not in FORMATS:
        raise ValueError(
            f"it is in format {found['format']}, and this version reads formats {FORMATS[0]} to {FORMATS[-1]}"
        )
    manifest = Manifest(
        found["format"], found["venue"], {name: Extent(**extent) for name, extent in found["logs"].items()}
    )
    for name, extent in manifest.logs.items():
        if not (name.isascii() and name.replace("-", "").isalnum()):
            raise ValueError(f"it names a log {name!r}")
        previous, last = None if extent.after else b"", extent.after
        for position, encoded in _records(backup, name):
            if position <= last or previous not in (None, Record.FromString(encoded).previous_hash):
                raise ValueError(f"record {position} of the {name} log does not follow the one before it")
            previous, last = digest(encoded), position
        if last != extent.position:
            raise ValueError(f"the {name} log ends at {last}, not {extent.position}")
        for position in extent.snapshots:
            _snapshot_in(backup, name, position)
    return manifest


async def check_empty(client: NatsClient) -> None:
    if names := await log_names(client):
        raise Malformed(f"This NATS already holds logs ({', '.join(names)}). Restore into an empty one.")


async def restore(client: NatsClient, backup: zipfile.ZipFile, manifest: Manifest, replicas: int) -> None:
    """Only into a JetStream that holds no venue, and with no service running on it."""
    for name, extent in manifest.logs.items():
        log, snapshots = Log(client, name), SnapshotStore(client, name)
        await log.create(replicas, extent.after)
        writer = LogWriter(log, extent.after)
        for position, encoded in _records(backup, name):
            await writer.append_at(position, encoded, digest(encoded))
        await snapshots.create(replicas)
        for position in extent.snapshots:
            await snapshots.save(_snapshot_in(backup, name, position))


async def _snapshots(client: NatsClient, name: str) -> list[Snapshot]:
    """The undamaged snapshots, oldest first."""
    store = SnapshotStore(client, name)
    return [found for position in reversed(await store.positions()) if (found := await store.load(position))]


def _record_rulebook(manifest: Manifest, column: bytes) -> None:
    for configured in columns.decode_mixed(ColumnView(column), {stored_name(Configured)}):
        manifest.venue = asdict(configured)


def _records(backup: zipfile.ZipFile, name: str) -> Iterator[tuple[int, bytes]]:
    with backup.open(f"logs/{name}") as member:
        while frame := member.read(_FRAME.size):
            position, length = _FRAME.unpack(frame)
            yield position, member.read(length)


def _snapshot_in(backup: zipfile.ZipFile, name: str, position: int) -> Snapshot:
    snapshot = unpack(backup.read(f"snapshots/{name}/{position}"))
    if snapshot is None:
        raise ValueError(f"the snapshot of {name} at {position} does not match its checksum")
    return snapshot
