"""The archive as a process: it archives in the background, and serves ArchiveService to the other processes."""

import asyncio
import tempfile
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final, TypeVar

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc

import kaisho_telemetry
from kaisho.internal import archive_pb2 as pb
from kaisho.internal import archive_pb2_grpc
from kaisho.routes import routes
from kaisho_runtime.live.log import pacing
from kaisho_runtime.live.log.archive_client import STATUS_CODES
from kaisho_runtime.live.process.errors import DamagedLog, Unavailable
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.process.tasks import Tasks
from kaisho_runtime.live.transport import health_port, jetstream, network
from kaisho_runtime.service import Service

if TYPE_CHECKING:
    from kaisho_archive.reader import ArchiveReader

T = TypeVar("T")
Context = grpc.aio.ServicerContext[Any, Any]

# Loading pyarrow and every service takes a second, which a venue that is starting has better uses for.
_START_DELAY_S: Final = 3.0


async def serve(settings: Settings, load_services: Callable[[], Sequence[Service]]) -> None:
    """Run until cancelled."""
    kaisho_telemetry.configure_logging("archive")
    location, delay_s = settings.required("archive"), min(_START_DELAY_S, settings.archive_interval_s)
    servicer, healthy = _Servicer(settings.token), health.aio.HealthServicer()
    server = grpc.aio.server(options=network.LINK_SERVER_OPTIONS)
    archive_pb2_grpc.add_ArchiveServiceServicer_to_server(servicer, server)  # type: ignore[no-untyped-call]
    health_pb2_grpc.add_HealthServicer_to_server(healthy, server)
    network.bind(server, settings)
    for aspect in ("liveness", ""):
        await healthy.set(aspect, health_pb2.HealthCheckResponse.SERVING)
    await server.start()
    probe = kaisho_telemetry.start("archive")
    try:
        async with health_port.opened(healthy, settings):
            with suppress(TimeoutError):
                await asyncio.wait_for(servicer.asked.wait(), delay_s)
            await _archive(settings, location, await asyncio.to_thread(_load, load_services), servicer, probe)
    finally:
        await server.stop(0.1)
        probe.close()


def _load(load_services: Callable[[], Sequence[Service]]) -> Sequence[Service]:
    import_module("kaisho_archive.archiver")
    # Loads every public message, which logs and snapshots may name.
    routes()
    return load_services()


async def _archive(
    settings: Settings, location: str, services: Sequence[Service], servicer: "_Servicer", probe: kaisho_telemetry.Probe
) -> None:
    from kaisho_archive.archiver import Archiver
    from kaisho_archive.reader import ArchiveReader
    from kaisho_archive.storage import Storage

    pacing.lower_priority("archive")
    with tempfile.TemporaryDirectory(prefix="kaisho-", ignore_cleanup_errors=True) as spare:
        reader = ArchiveReader(Storage(location), Path(settings.option("archive_catalog", spare)), services)
        servicer.reader.set_result(reader)
        client = await jetstream.connect(settings, "archive")
        try:
            async with Tasks() as tasks:
                await tasks.until(Archiver(client, reader, services, settings, settings.option("redis_url")).run(probe))
        finally:
            with suppress(Exception):
                await asyncio.wait_for(client.close(), 1)


class _Servicer(archive_pb2_grpc.ArchiveServiceServicer):
    def __init__(self, token: str) -> None:
        self.asked = asyncio.Event()
        self.reader: asyncio.Future[ArchiveReader] = asyncio.get_running_loop().create_future()
        self._token = token

    async def ReadRecords(self, request: pb.ReadRecordsRequest, context: Context) -> pb.ReadRecordsResponse:
        return await self._answer(context, lambda reader: reader.records(request))

    async def ReadRows(self, request: pb.ReadRowsRequest, context: Context) -> pb.ReadRowsResponse:
        return await self._answer(context, lambda reader: reader.rows(request))

    async def GetCheckpoint(self, request: pb.GetCheckpointRequest, context: Context) -> pb.GetCheckpointResponse:
        return await self._answer(context, lambda reader: reader.checkpoint(request))

    async def _answer(self, context: Context, call: "Callable[[ArchiveReader], Awaitable[T]]") -> T:
        await network.check_token(context, self._token)
        self.asked.set()
        try:
            return await call(await asyncio.shield(self.reader))
        except (Unavailable, DamagedLog) as error:
            await context.abort(STATUS_CODES[type(error)], str(error))
