"""A service's life as a process: recover, stand by, lead, and stop cleanly."""

import asyncio
import gc
import logging
import time
from typing import Final, NamedTuple

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc

import kaisho_telemetry
from kaisho.internal import link_pb2_grpc
from kaisho.routes import routes
from kaisho_runtime.column_bytes import FormatError
from kaisho_runtime.faults import LedgerBroken
from kaisho_runtime.live.history.projector import Projector
from kaisho_runtime.live.leadership import calls, presence, upgrade
from kaisho_runtime.live.leadership.leader import Leader
from kaisho_runtime.live.leadership.lease import Lease
from kaisho_runtime.live.leadership.link_servicer import LinkServicer
from kaisho_runtime.live.log import archive_client, pacing
from kaisho_runtime.live.log.stream import Log, log_names
from kaisho_runtime.live.log.writer import LogWriter
from kaisho_runtime.live.process.errors import DamagedLog, Deposed, Fatal, Unavailable
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.process.tasks import Tasks
from kaisho_runtime.live.snapshots import recovery
from kaisho_runtime.live.snapshots.saver import SnapshotSaver
from kaisho_runtime.live.snapshots.store import SnapshotStore
from kaisho_runtime.live.transport import health_port, jetstream, network
from kaisho_runtime.machine import Machine, RecoveryError
from kaisho_runtime.service import Service

STOP_TIMEOUT_S: Final = 20

_logger: Final = logging.getLogger(__name__)


async def serve(service: Service, settings: Settings) -> None:
    """Run until cancelled. A leader then finishes its append, leaves a snapshot and gives up its lease."""
    # Loads every public message, which logs and snapshots may name.
    routes()
    host = _ServiceProcess(service, settings)
    server = grpc.aio.server(options=network.LINK_SERVER_OPTIONS)
    link_pb2_grpc.add_LinkServiceServicer_to_server(host.link, server)  # type: ignore[no-untyped-call]
    health_pb2_grpc.add_HealthServicer_to_server(host.health, server)
    network.bind(server, settings)
    await host.report(ready=False, leading=False)
    await server.start()
    try:
        async with health_port.opened(host.health, settings), Tasks() as tasks:
            running = tasks.start(host.run())
            try:
                await asyncio.shield(running)
            except asyncio.CancelledError:
                if host.leader is not None:
                    await host.report(ready=False, leading=False)
                    host.leader.stop()
                    if not (await asyncio.wait([running], timeout=STOP_TIMEOUT_S))[0]:
                        raise Fatal("Stopped without a snapshot, as NATS did not answer. Nothing is lost.") from None
                    running.result()
                raise
    except LedgerBroken as error:
        _logger.exception("The ledger cannot be kept.")
        raise Fatal(f"{error} See the runbook in docs/faults.md.") from None
    except (RecoveryError, FormatError, DamagedLog, Unavailable) as error:
        raise Fatal(f"{error} See docs/durability.md.") from None
    finally:
        await server.stop(0.1)
        host.probe.close()


class _Recovered(NamedTuple):
    machine: Machine
    # How long the replay took. It counts towards the next snapshot, since another restart would repeat it.
    replay_s: float


class _ServiceProcess:
    def __init__(self, service: Service, settings: Settings) -> None:
        self._service = service
        self._settings = settings
        self._name = Machine(service, settings.shard).log
        self._redis_url = settings.redis_url if service.projections else ""
        self._snapshot_every_s = settings.number("snapshot_work_ms", 5_000, 1, 3_600_000) / 1000
        # Set while this process leads and is open to calls.
        self.leader: Leader | None = None
        self.link = LinkServicer(self._name, settings.token, lambda: self.leader)
        self.health = health.aio.HealthServicer()
        self.probe = kaisho_telemetry.start(self._name)

    async def report(self, ready: bool, leading: bool) -> None:
        status = health_pb2.HealthCheckResponse
        for name, serving in (("liveness", True), ("", ready), ("leader", leading)):
            await self.health.set(name, status.SERVING if serving else status.NOT_SERVING)

    async def run(self) -> None:
        client = await jetstream.connect(self._settings, self._name)
        try:
            log = Log(client, self._name, archive_client.connect(self._settings))
            await recovery.check_ends(client, log.name)
            await log.create(self._settings.replicas)
            await SnapshotStore(client, log.name).create(self._settings.replicas)
            await presence.announce(client, log.name, lambda: self.leader is not None and self.leader.is_current())
            if self._settings.elect:
                await self._run_with_election(log)
            else:
                while not await self._lead(await self._recover(log), log, lease=None):
                    _logger.info("Recovering %s from its log, to go on without what failed.", log.name)
        finally:
            if client.is_connected:
                await client.close()

    async def _run_with_election(self, log: Log) -> None:
        lease = Lease(log.client, log.name, self._settings.lease_ms)
        await lease.create(self._settings.replicas)
        while True:
            recovered = await self._recover(log)
            await self.report(ready=True, leading=False)
            _logger.info("Standing by for %s at record %d.", log.name, recovered.machine.position)
            async with Tasks() as tasks:
                tasks.start(recovery.replay(recovered.machine, log, until=None))
                await tasks.until(lease.acquire())
            try:
                stopped = await self._lead(recovered, log, lease)
            except Deposed as error:
                # The core may hold what was never written, so it is built again from the log.
                _logger.warning("%s Going back to standing by.", error)
                await self.report(ready=False, leading=False)
            else:
                await lease.release()
                if stopped:
                    return

    async def _recover(self, log: Log) -> _Recovered:
        gc.unfreeze()
        machine = Machine(self._service, self._settings.shard)
        await recovery.restore(machine, log)
        started_s = time.monotonic()
        await recovery.replay(machine, log, (await log.extent())[1])
        replay_s = time.monotonic() - started_s
        # What lives this long need never be scanned again.
        gc.freeze()
        return _Recovered(machine, replay_s)

    async def _lead(self, recovered: _Recovered, log: Log, lease: Lease | None) -> bool:
        """True once it has been told to stop. False if its core failed: the log then says what was to blame."""
        async with Tasks() as tasks:
            if lease is not None:
                tasks.start(lease.keep_renewing())
            leader = await tasks.until(self._claim(recovered, log, lease))
            if leader.projector is not None:
                tasks.start(leader.projector.run())
            for background_task in self._service.outlets:
                tasks.start(background_task(calls.LeaderHost(leader, log, self._settings)))
            tasks.start(self._open(leader, log, recovered.machine.after_fault))
            try:
                failed = await tasks.until(leader.run(tasks))
            finally:
                self.leader = None
                leader.retire()
        if failed is not None:
            _logger.error("%s. See the runbook in docs/faults.md.", failed, exc_info=failed)
            await self.report(ready=False, leading=False)
        return failed is None

    async def _claim(self, recovered: _Recovered, log: Log, lease: Lease | None) -> Leader:
        """Fence out the last leader. Its final append may land first, and is then replayed like any other."""
        machine = recovered.machine
        while True:
            last = (await log.extent())[1]
            await recovery.replay(machine, log, last)
            machine.epoch += 1
            snapshots = SnapshotStore(log.client, log.name)
            leader = Leader(
                machine,
                log=log,
                writer=LogWriter(log, last),
                lease=lease,
                saver=SnapshotSaver(machine, snapshots, self._snapshot_every_s, unsaved_s=recovered.replay_s),
                projector=self._projector(log, machine.position),
                probe=self.probe,
            )
            try:
                if machine.position:
                    await leader.write(machine.claim())
                break
            except Deposed:
                machine.epoch -= 1
        for name in await log_names(log.client):
            if name.partition("-")[0] in self._service.follows:
                machine.inbox.expect(name, await log.other(name).head())
        return leader

    def _projector(self, log: Log, head: int) -> Projector | None:
        return Projector(self._service, log, self._settings, head, self.probe) if self._redis_url else None

    async def _open(self, leader: Leader, log: Log, after_fault: bool) -> None:
        machine = leader.machine
        deferred = None
        if self._service.name == "risk":
            deferred = await upgrade.configure(leader, log.client, self._settings, after_fault)
        self.leader = leader
        await leader.when(lambda: leader.has_read({}), lambda: None)
        assert machine.core is not None
        if machine.shard >= machine.core.configured.shards:
            raise Fatal(f"This venue has {machine.core.configured.shards} shard(s), so there is no {machine.log}.")
        if machine.on_wall_clock():
            pacing.lower_priority(machine.log)
        await self.report(ready=True, leading=True)
        _logger.info("Leading %s from record %d, in epoch %d.", machine.log, machine.position, machine.epoch)
        if deferred is not None:
            await upgrade.complete(leader, log.client, deferred)
