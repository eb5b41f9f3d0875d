"""Checking a venue's stored data from end to end, without writing to it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from kaisho.internal.log_pb2 import Snapshot
from kaisho.v1.ledger_pb2 import AuditRequest, AuditResponse
from kaisho_runtime.column_bytes import FormatError
from kaisho_runtime.faults import CoreFailed, LedgerBroken
from kaisho_runtime.live.log.archive_client import ArchiveSource
from kaisho_runtime.live.log.chain import StoredRecord
from kaisho_runtime.live.log.reader import entries, follow
from kaisho_runtime.live.log.stream import Log, log_names
from kaisho_runtime.live.process.errors import DamagedLog, Trimmed, Unavailable
from kaisho_runtime.live.snapshots import recovery
from kaisho_runtime.live.snapshots.store import SnapshotStore
from kaisho_runtime.live.transport.envelopes import envelope
from kaisho_runtime.live.transport.nats_client import NatsClient
from kaisho_runtime.logged import Logged
from kaisho_runtime.machine import Machine, RecoveryError
from kaisho_runtime.service import Service


@dataclass
class LogReport:
    log: str
    records: int = 0
    replayed: int = 0
    snapshots: int = 0
    # The last record's position, and the sequence up to which records have left NATS.
    position: int = 0
    archived: int = 0


@dataclass
class VerificationReport:
    logs: list[LogReport] = field(default_factory=list)
    # None if the logs were not sound enough to tell.
    balanced: bool | None = None
    problems: list[str] = field(default_factory=list)
    # How many of the archive's files were found sound, and whether there is an archive that was not read through.
    archive_files: int = 0
    archive_unchecked: bool = False


async def verify(
    client: NatsClient, service_named: Callable[[str], Service], archive: ArchiveSource | None, recent: bool = False
) -> VerificationReport:
    """With `recent`, replay only from each service's newest snapshot, as a restart would, and check only NATS."""
    findings = VerificationReport()
    # Listed first, so that on a running venue none is later than the cut.
    stored = {name: await SnapshotStore(client, name).positions() for name in await log_names(client)}
    try:
        cut = await recovery.check_ends(client)
    except DamagedLog as error:
        return VerificationReport(problems=[str(error)])
    if not cut.get("risk"):
        return VerificationReport(problems=["There is no risk log here, so no venue."])
    logs = {name: Log(client, name, archive) for name in cut}
    starts = {name: await log.start() for name, log in logs.items()}
    machines: dict[str, Machine] = {}
    for name, head in cut.items():
        service, _, shard = name.partition("-")
        machine, log = Machine(service_named(service), int(shard or 0)), logs[name]
        found = LogReport(name, position=head, archived=min((await log.extent())[0], head))
        findings.logs.append(found)
        try:
            snapshots = await _intact_snapshots(log, stored.get(name, []), head, findings.problems)
            await _check_chain(log, found.archived if recent else starts[name], found, snapshots)
            if snapshots and (recent or any(starts.values())):
                machine.restore(snapshots[max(snapshots) if recent else min(snapshots)])
            await _replay(machine, log, found, snapshots)
            machines[name] = machine
        except (DamagedLog, Trimmed, Unavailable, RecoveryError, FormatError) as error:
            if str(error) not in findings.problems:
                findings.problems.append(str(error))
    if len(machines) == len(cut):
        try:
            breaks = await _reconcile(logs, machines)
            findings.balanced = not breaks
        except (CoreFailed, LedgerBroken) as error:
            breaks = [f"The books cannot be audited until the venue has run and dealt with this. {error}"]
        findings.problems += breaks
    return findings


async def _intact_snapshots(log: Log, positions: list[int], head: int, problems: list[str]) -> dict[int, Snapshot]:
    store = SnapshotStore(log.client, log.name)
    sound = {}
    for position in positions:
        if position > head:
            raise DamagedLog(f"The {log.name} log ends at {head}, before its snapshot at {position}: records are lost.")
        if snapshot := await store.load(position):
            sound[position] = snapshot
        elif position in await store.positions():
            problems.append(f"The snapshot of {log.name} at {position} is damaged; a restart would use the one before.")
    return sound


async def _check_chain(log: Log, after: int, found: LogReport, snapshots: Mapping[int, Snapshot]) -> None:
    async for entry in entries(log, after, found.position):
        found.records += 1
        if entry.position in snapshots:
            found.snapshots += 1
            if snapshots[entry.position].hash != entry.hash:
                raise DamagedLog(f"Record {entry.position} of the {log.name} log is not the one its snapshot follows.")


async def _replay(machine: Machine, log: Log, found: LogReport, snapshots: Mapping[int, Snapshot]) -> None:
    def compare(entry: StoredRecord) -> None:
        found.replayed += 1
        snapshot = snapshots.get(entry.position)
        if snapshot is not None and (difference := machine.difference_from(snapshot)):
            where = f"The snapshot of {log.name} at {entry.position}"
            raise RecoveryError(f"{where} is not what replaying the log gives: {difference}.")

    await recovery.replay(machine, log, found.position, compare)


async def _reconcile(logs: Mapping[str, Log], machines: Mapping[str, Machine]) -> list[str]:
    """Run the services on in memory, through what they had yet to read and then an audit."""
    if "settlement" not in machines:
        return ["There is no settlement log, so no ledger to reconcile with."]
    for machine in machines.values():
        for name, other in machines.items():
            if other.service.name in machine.service.follows:
                machine.inbox.follow([name])
                async for logged in follow(logs[name], machine.inbox.read[name], other.position):
                    machine.inbox.offer(logged)
    _settle(machines)
    audit = envelope(AuditRequest(), "@verify")
    machines["risk"].submit(audit)
    _settle(machines)
    reply = machines["settlement"].ask(audit)
    return [reply.error] if reply.error_code else list(AuditResponse.FromString(reply.payload).breaks)


def _settle(machines: Mapping[str, Machine]) -> None:
    busy = True
    while busy:
        busy = False
        for writer in machines.values():
            while batch := writer.work(0):
                busy = True
                writer.commit(writer.position + 1, b"")
                logged = Logged(writer.log, writer.position, batch.steps, batch.positions, batch.events)
                for reader in machines.values():
                    if writer.service.name in reader.service.follows:
                        reader.inbox.offer(logged)
