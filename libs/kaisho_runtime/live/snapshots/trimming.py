"""Removing from NATS the records that are safe elsewhere and that no restart needs."""

from collections.abc import Mapping

from kaisho_runtime.live.log.reader import entry_at
from kaisho_runtime.live.log.stream import Log, log_names
from kaisho_runtime.live.process.errors import Trimmed
from kaisho_runtime.live.snapshots.store import SnapshotStore
from kaisho_runtime.live.transport.nats_client import NatsClient


async def trim(client: NatsClient, safe: Mapping[str, int]) -> int:
    """`safe` is the position up to which each log has a copy. Returns how many messages were removed.

    What is left lets every service restart from its oldest snapshot, or from nothing if it has none.
    """
    first_needed = dict(safe)
    for name in await log_names(client):
        for other, position in (await _needs(Log(client, name))).items():
            first_needed[other] = min(first_needed.get(other, 0), position)
    removed = 0
    for name, sequence in first_needed.items():
        log = Log(client, name)
        before, _ = await log.extent()
        part = await log.part(sequence) if sequence > before else None
        if part is not None and (first := sequence - part.place()[0] + 1) > before + 1:
            await log.trim(first)
            removed += first - 1 - before
    return removed


async def _needs(log: Log) -> dict[str, int]:
    """The first record that the log's service would read at a restart, in its own log and in each that it follows."""
    oldest = min(await SnapshotStore(log.client, log.name).positions(), default=0)
    # Without a snapshot, the last record at least says which logs the service follows.
    position = oldest or await log.head()
    try:
        entry = await entry_at(log, position) if position else None
    except Trimmed:
        # Another process has just trimmed for a newer snapshot, so this is no time to go further.
        return dict.fromkeys(await log_names(log.client), 0)
    read = entry.record.positions if entry else {}
    return {other: read[other] + 1 if oldest else 0 for other in read} | {log.name: oldest}
