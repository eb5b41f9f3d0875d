"""Recovering a Machine: restore the newest intact snapshot, then replay the records after it."""

import logging
from collections.abc import AsyncGenerator, Callable
from contextlib import AsyncExitStack, aclosing
from typing import Final

from kaisho_runtime.live.log.chain import StoredRecord
from kaisho_runtime.live.log.reader import entries, entry_at, follow
from kaisho_runtime.live.log.stream import Log, log_names
from kaisho_runtime.live.process.errors import DamagedLog
from kaisho_runtime.live.snapshots.store import SnapshotStore
from kaisho_runtime.live.transport.nats_client import NatsClient
from kaisho_runtime.logged import Logged
from kaisho_runtime.machine import Machine

_logger: Final = logging.getLogger(__name__)


async def restore(machine: Machine, log: Log) -> None:
    snapshots = SnapshotStore(log.client, log.name)
    for position in await snapshots.positions():
        snapshot = await snapshots.load(position)
        if snapshot is None:
            _logger.warning("The snapshot of %s at %d is damaged; falling back to the one before.", log.name, position)
            continue
        _, last = await log.extent()
        if last < position:
            raise DamagedLog(f"The {log.name} log ends at {last}, before its snapshot at {position}: records are lost.")
        machine.restore(snapshot)
        if entry := await entry_at(log, position):
            machine.epoch = entry.record.epoch
        if entry is None or entry.hash != snapshot.hash:
            raise DamagedLog(f"Record {position} of the {log.name} log is not the one that its snapshot was taken at.")
        return


async def replay(
    machine: Machine, log: Log, until: int | None, each: Callable[[StoredRecord], None] | None = None
) -> None:
    """Apply the service's own records again, up to a sequence, or for ever as a standby does."""
    sources: dict[str, AsyncGenerator[Logged, None]] = {}
    inputs: dict[tuple[str, int], Logged] = {}
    async with AsyncExitStack() as stack:
        async for entry in await stack.enter_async_context(aclosing(entries(log, machine.position, until))):
            for read in (read for step in entry.record.steps for read in step.reads):
                if read.log not in sources:
                    other = log.other(read.log)
                    end = None if until is None else (await other.extent())[1]
                    source = follow(other, machine.inbox.read.get(read.log, 0), end)
                    sources[read.log] = await stack.enter_async_context(aclosing(source))
                logged = await anext(sources[read.log], None)
                if logged is None or logged.position != read.position:
                    raise DamagedLog(f"The {read.log} log has no record {read.position}, which {log.name} once read.")
                inputs[read.log, read.position] = logged
            machine.replay(entry.position, entry.encoded, lambda name, position: inputs.pop((name, position)))
            if each is not None:
                each(entry)


async def check_ends(client: NatsClient, own: str | None = None) -> dict[str, int]:
    """A position in each log, such that no record up to them has read one beyond them. The venue may be running.

    No log may end before a record that another has read. NATS drops a damaged tail quietly, and this shows it.
    With `own`, only that log's losses are looked for, and those of what it has read.
    """
    cut = {name: await Log(client, name).head() for name in await log_names(client)}
    unchecked = list(cut)
    while unchecked:
        name = unchecked.pop()
        try:
            entry = await entry_at(Log(client, name), cut[name]) if cut[name] else None
        except DamagedLog:
            if own in (None, name):
                raise
            continue
        for other, position in entry.record.positions.items() if entry else ():
            if position > cut.get(other, 0) and own in (None, name, other):
                _, last = await Log(client, other).extent()
                if last < position:
                    raise DamagedLog(
                        f"The {other} log ends at {last}, but {name} has read its record {position}: records are lost."
                    )
                cut[other] = position
                unchecked.append(other)
    return cut
