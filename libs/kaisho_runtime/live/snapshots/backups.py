"""Backups: every log and snapshot in one ZIP file, as of one consistent moment."""

import json
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import IO, Any, Final

from kaisho.internal.log_pb2 import Record, Snapshot
from kaisho_domain.events.risk import Configured
from kaisho_domain.refusals import Malformed
from kaisho_runtime import columns
from kaisho_runtime.column_bytes import ColumnView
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


@dataclass
class Manifest:
    format: int
    # The fields of the Configured in force.
    venue: dict[str, Any]
    logs: dict[str, Extent]


async def back_up(client: NatsClient, file: IO[bytes]) -> Manifest:
    """The venue may be running. Every record is checked as it is read."""
    manifest = Manifest(FORMATS[-1], {}, {})
    rules_position = 0
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as backup:
        saved: dict[str, list[int]] = {}
        for name in await log_names(client):
            for snapshot in await _snapshots(client, name):
                backup.writestr(f"snapshots/{name}/{snapshot.position}", pack(snapshot))
                saved.setdefault(name, []).append(snapshot.position)
                if name == "risk":
                    rules_position = snapshot.position
                    _record_rulebook(manifest, snapshot.state)
        # The cut comes after the snapshots, so that it reaches them all.
        for name, position in (await recovery.check_ends(client)).items():
            log = Log(client, name)
            extent = manifest.logs[name] = Extent((await log.extent())[0], position, snapshots=saved.get(name, []))
            if position < max(extent.snapshots, default=0):
                raise Fatal(f"The {name} log ends at {position}, before its last snapshot: records are lost.")
            with backup.open(f"logs/{name}", "w", force_zip64=True) as member:
                async for entry in entries(log, extent.after, position):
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


async def restore(client: NatsClient, backup: zipfile.ZipFile, manifest: Manifest, replicas: int) -> None:
    """Only into a JetStream that holds no venue, and with no service running on it."""
    if names := await log_names(client):
        raise Malformed(f"This NATS already holds logs ({', '.join(names)}). Restore into an empty one.")
    for name, extent in manifest.logs.items():
        log, snapshots = Log(client, name), SnapshotStore(client, name)
        await log.create(replicas, extent.after)
        writer = LogWriter(log, extent.after)
        for position, encoded in _records(backup, name):
            await writer.append_at(position, encoded, digest(encoded))
        await snapshots.create(replicas)
        for position in extent.snapshots:
            await snapshots.save(_snapshot_in(backup, name, position))


async def trim(client: NatsClient, manifest: Manifest) -> int:
    """Remove the backed-up records that no restart needs, even from the oldest snapshot. Returns how many."""
    first_needed = {name: extent.position for name, extent in manifest.logs.items()}
    for name in await log_names(client):
        snapshots = await _snapshots(client, name)
        if not snapshots:
            raise Malformed(f"Nothing was trimmed: {name} has no snapshot yet. It takes one when it is stopped.")
        needs = {other: position + 1 for other, position in snapshots[0].positions.items()}
        for other, position in (needs | {name: snapshots[0].position}).items():
            first_needed[other] = min(first_needed.get(other, 0), position)
    removed = 0
    for name, sequence in first_needed.items():
        log = Log(client, name)
        before, _ = await log.extent()
        part = await log.part(sequence) if sequence else None
        if part is not None and (first := sequence - part.place()[0] + 1) > before + 1:
            await log.trim(first)
            removed += first - 1 - before
    return removed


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
