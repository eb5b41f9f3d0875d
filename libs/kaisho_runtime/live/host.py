"""A service's life as a process: recover, stand by, lead, and stop cleanly."""

import asyncio
import gc
import logging
import time
from typing import Final

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc

import kaisho_telemetry
from kaisho.internal import link_pb2_grpc
from kaisho.routes import routes
from kaisho_runtime.column_bytes import FormatError
from kaisho_runtime.faults import LedgerBroken
from kaisho_runtime.live import bus, calls, health_port, network, pacing, recovery, upgrade
from kaisho_runtime.live.errors import DamagedLog, Deposed, Fatal
from kaisho_runtime.live.leader import Leader
from kaisho_runtime.live.lease import Lease
from kaisho_runtime.live.link import Link
from kaisho_runtime.live.log import Log, log_names
from kaisho_runtime.live.projector import Projector
from kaisho_runtime.live.settings import Settings
from kaisho_runtime.live.snapshots import Snapshots
from kaisho_runtime.live.tasks import Tasks
from kaisho_runtime.live.writer import Writer
from kaisho_runtime.machine import Machine, RecoveryError
from kaisho_runtime.service import Service

STOP_TIMEOUT_S: Final = 20

_logger: Final = logging.getLogger(__name__)


async def serve(service: Service, settings: Settings) -> None:
    """Run until cancelled. A leader then finishes its append, leaves a snapshot and gives up its lease."""
    # Loads every public message, which logs and snapshots may name.
    routes()
    host = _Host(service, settings)
    server = grpc.aio.server(options=network.LINK_SERVER_OPTIONS)
    link_pb2_grpc.add_LinkServiceServicer_to_server(host.link, server)  # type: ignore[no-untyped-call]
    health_pb2_grpc.add_HealthServicer_to_server(host.health, server)
    network.bind(server, settings)
    await host.report(ready=False, leading=False)
    await server.start()
    try:
        async with health_port.opened(host.health, settings), Tasks() as tasks:
            living = tasks.start(host.live())
            try:
                await asyncio.shield(living)
            except asyncio.CancelledError:
                if host.link.leader is not None:
                    await host.report(ready=False, leading=False)
                    host.link.leader.stop()
                    if not (await asyncio.wait([living], timeout=STOP_TIMEOUT_S))[0]:
                        raise Fatal("Stopped without a snapshot, as NATS did not answer. Nothing is lost.") from None
                    living.result()
                raise
    except LedgerBroken as error:
        _logger.exception("The ledger cannot be kept.")
        raise Fatal(f"{error} See the runbook in docs/faults.md.") from None
    except (RecoveryError, FormatError, DamagedLog) as error:
        raise Fatal(f"{error} See docs/durability.md.") from None
    finally:
        await server.stop(0.1)
        host.probe.close()


class _Host:
    def __init__(self, service: Service, settings: Settings) -> None:
        self._service = service
        self._settings = settings
        self._name = Machine(service, settings.shard).log
        self._redis_url = settings.redis_url if service.projections else ""
        self._snapshot_every_s = settings.number("snapshot_work_ms", 5_000, 1, 3_600_000) / 1000
        self._replayed_s = 0.0
        self.link = Link(self._name, settings.token)
        self.health = health.aio.HealthServicer()
        self.probe = kaisho_telemetry.start(self._name)

    async def report(self, ready: bool, leading: bool) -> None:
        status = health_pb2.HealthCheckResponse
        for name, serving in (("liveness", True), ("", ready), ("leader", leading)):
            await self.health.set(name, status.SERVING if serving else status.NOT_SERVING)

    async def live(self) -> None:
        client = await bus.connect(self._settings, self._name)
        try:
            log = Log(client, self._name)
            await recovery.check_ends(client, log.name)
            await log.create(self._settings.replicas)
            await Snapshots(client, log.name).create(self._settings.replicas)
            if self._settings.elect:
                await self._take_turns(log)
            else:
                while not await self._lead(await self._recover(log), log, None):
                    _logger.info("Recovering %s from its log, to go on without what failed.", log.name)
        finally:
            if client.is_connected:
                await client.close()

    async def _take_turns(self, log: Log) -> None:
        lease = Lease(log.client, log.name)
        await lease.create(self._settings.replicas)
        self.link.is_current = lease.fresh
        while True:
            machine = await self._recover(log)
            await self.report(ready=True, leading=False)
            _logger.info("Standing by for %s at record %d.", log.name, machine.position)
            async with Tasks() as tasks:
                tasks.start(recovery.replay(machine, log, until=None))
                await tasks.until(lease.win())
            try:
                stopped = await self._lead(machine, log, lease)
            except Deposed as error:
                # The core may hold what was never written, so it is built again from the log.
                _logger.warning("%s Going back to standing by.", error)
                await self.report(ready=False, leading=False)
            else:
                await lease.release()
                if stopped:
                    return

    async def _recover(self, log: Log) -> Machine:
        gc.unfreeze()
        machine = Machine(self._service, self._settings.shard)
        await recovery.restore(machine, log)
        started_s = time.monotonic()
        await recovery.replay(machine, log, (await log.extent())[1])
        self._replayed_s = time.monotonic() - started_s
        # What lives this long need never be scanned again.
        gc.freeze()
        return machine

    async def _lead(self, machine: Machine, log: Log, lease: Lease | None) -> bool:
        """True once it has been told to stop. False if its core failed: the log then says what was to blame."""
        async with Tasks() as tasks:
            if lease is not None:
                tasks.start(lease.keep())
            leader = await tasks.until(self._claim(machine, log))
            leader.saver.unsaved_s += self._replayed_s
            if self._redis_url:
                leader.projector = Projector(self._service, log, self._redis_url, machine.position)
                tasks.start(leader.projector.run())
            for outlet in self._service.outlets:
                tasks.start(outlet(calls.OutletHost(leader, log.client, self._settings)))
            tasks.start(self._open(leader, log, machine.after_fault))
            try:
                failed = await tasks.until(leader.run(tasks))
            finally:
                self.link.leader = None
                leader.retire()
        if failed is not None:
            _logger.error("%s. See the runbook in docs/faults.md.", failed, exc_info=failed)
            await self.report(ready=False, leading=False)
        return failed is None

    async def _claim(self, machine: Machine, log: Log) -> Leader:
        """Fence out the last leader. Its final append may land first, and is then replayed like any other."""
        while True:
            last = (await log.extent())[1]
            await recovery.replay(machine, log, last)
            machine.epoch += 1
            leader = Leader(machine, log, Writer(log, last), self.probe, self._snapshot_every_s)
            try:
                if machine.position:
                    await leader.write(machine.claim())
                break
            except Deposed:
                machine.epoch -= 1
        for name in await log_names(log.client):
            if name.partition("-")[0] in self._service.follows:
                machine.inbox.expect(name, await Log(log.client, name).head())
        return leader

    async def _open(self, leader: Leader, log: Log, after_fault: bool) -> None:
        machine = leader.machine
        held = None
        if self._service.name == "risk":
            held = await upgrade.configure(leader, log.client, self._settings, after_fault)
        self.link.leader = leader
        await leader.when(lambda: leader.has_read({}), lambda: None)
        assert machine.core is not None
        if machine.shard >= machine.core.configured.shards:
            raise Fatal(f"This venue has {machine.core.configured.shards} shard(s), so there is no {machine.log}.")
        if machine.on_wall_clock():
            pacing.give_way(machine.log)
        await self.report(ready=True, leading=True)
        _logger.info("Leading %s from record %d, in epoch %d.", machine.log, machine.position, machine.epoch)
        if held is not None:
            await upgrade.complete(leader, log.client, held)
