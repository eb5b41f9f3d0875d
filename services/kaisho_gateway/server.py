"""The venue's one public address. It keeps nothing durable, so any number of replicas can run."""

import asyncio
import logging
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Final

import grpc
from google.protobuf.message import Message
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

import kaisho_telemetry
from kaisho.v1.accounts_pb2 import StreamNoticesRequest, StreamNoticesResponse
from kaisho.v1.keys_pb2 import CreateKeyRequest
from kaisho.v1.trading_pb2 import StreamExecutionReportsRequest, StreamExecutionReportsResponse
from kaisho.v1.venue_pb2 import AdvanceClockRequest, GetStatusRequest, ServiceStatus
from kaisho_domain import wire
from kaisho_domain.events.risk import Notice, Report
from kaisho_gateway import first_keys, keys
from kaisho_gateway.admission import Admission
from kaisho_gateway.directory import Directory
from kaisho_gateway.errors import CallError
from kaisho_gateway.feeds import Feed
from kaisho_gateway.handlers import Handlers
from kaisho_gateway.limits import MAX_MESSAGE_BYTES, Limits
from kaisho_gateway.status import status_of
from kaisho_gateway.tail import Tail, out_of_touch
from kaisho_gateway.trade import TradeStream
from kaisho_gateway.unary import OwnHandler, Unary
from kaisho_gateway.venue import Venue
from kaisho_gateway.winding import Winder
from kaisho_runtime.live.log.stream import Log
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.transport import health_port, jetstream, network

_DRAIN_S: Final = 3.0
# A gateway that starts while, say, surveillance is down must not keep trading shut for longer than this.
_STRAGGLERS_S: Final = 15.0
_WATCH_INTERVAL_S: Final = 1.0
_STATUS_INTERVAL_S: Final = 2.0
_OPTIONS: Final = (
    # Otherwise a second server binds a taken port, and the two share its calls.
    ("grpc.so_reuseport", 0),
    ("grpc.max_receive_message_length", MAX_MESSAGE_BYTES),
    ("grpc.max_concurrent_streams", 2_000),
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.keepalive_timeout_ms", 20_000),
    ("grpc.keepalive_permit_without_calls", 1),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.http2.min_ping_interval_without_data_ms", 1_000),
)

_logger: Final = logging.getLogger(__name__)


async def serve(settings: Settings) -> None:
    """Run until cancelled, and then let the calls in hand finish."""
    kaisho_telemetry.configure_logging("gateway")
    limits = Limits.of(settings)
    secrets = first_keys.read(Path(settings.required("keys_dir")))
    server = grpc.aio.server(options=_OPTIONS)
    network.bind(server, settings)
    nats = await jetstream.connect(settings, "gateway")
    probe = kaisho_telemetry.start("gateway")
    try:
        gateway = Gateway(server, Venue(settings, limits), Tail(Log(nats, "risk")), limits, probe)
        async with health_port.opened(gateway.health, settings):
            await gateway.run(secrets)
    finally:
        probe.close()
        with suppress(Exception):
            await asyncio.wait_for(nats.close(), 1)


class Gateway:
    def __init__(
        self, server: grpc.aio.Server, venue: Venue, tail: Tail, limits: Limits, probe: kaisho_telemetry.Probe
    ) -> None:
        self._server = server
        self._venue = venue
        self._tail = tail
        self._probe = probe
        self._ready: bool | None = None
        self._stopping = False
        self._directory = directory = Directory(venue, tail, limits)
        self._admission = admission = Admission(directory, venue)
        self._feeds: dict[type[Message], Feed] = {
            StreamExecutionReportsRequest: Feed(
                Report, wire.report_message, StreamExecutionReportsResponse, tail, directory, limits
            ),
            StreamNoticesRequest: Feed(Notice, wire.notice_message, StreamNoticesResponse, tail, directory, limits),
        }
        own: dict[type[Message], OwnHandler] = {
            AdvanceClockRequest: Winder(venue).advance,
            CreateKeyRequest: partial(keys.create, venue),
            GetStatusRequest: lambda _request, _call: status_of(venue),
        }
        unary = Unary(venue, admission, tail, own, limits, probe)
        trade = partial(TradeStream, venue=venue, admission=admission, limits=limits, probe=probe)
        services = Handlers(admission, unary, self._feeds, trade, probe).add_to(server)
        self.health = health.aio.HealthServicer()
        health_pb2_grpc.add_HealthServicer_to_server(self.health, server)
        reflection.enable_server_reflection([*services, health.SERVICE_NAME, reflection.SERVICE_NAME], server)

    async def run(self, secrets: dict[str, str]) -> None:
        await self.health.set("liveness", health_pb2.HealthCheckResponse.SERVING)
        await self._set_ready(False)
        await self._server.start()
        # A task of its own, so that the links outlive this one's cancellation for as long as calls are draining.
        work = asyncio.create_task(self._work(secrets))
        try:
            await asyncio.shield(work)
        except ExceptionGroup as group:
            cause: Exception = group
            while isinstance(cause, ExceptionGroup):
                cause = cause.exceptions[0]
            raise cause from None
        finally:
            await self._close(CallError(grpc.StatusCode.UNAVAILABLE, "This gateway is stopping."), for_good=True)
            await self._server.stop(_DRAIN_S)
            work.cancel()
            await asyncio.wait([work])

    async def _work(self, secrets: dict[str, str]) -> None:
        venue, tail = self._venue, self._tail
        async with asyncio.TaskGroup() as group:
            for link in venue.links.values():
                group.create_task(link.run())
            if self._probe.enabled:
                group.create_task(self._report_status())
            await self._load(secrets)
            group.create_task(tail.run([self._directory.read, *(feed.read for feed in self._feeds.values())]))
            await self._watch()

    async def _load(self, secrets: dict[str, str]) -> None:
        while True:
            try:
                await keys.register_first(self._venue, secrets)
                self._tail.position = self._venue.risk.positions["risk"]
                await self._directory.load()
                break
            except CallError as error:
                if error.code != grpc.StatusCode.UNAVAILABLE:
                    raise
                _logger.warning("Still waiting for risk, which holds the keys.")
                await asyncio.sleep(_WATCH_INTERVAL_S)
        for name, secret in secrets.items():
            if not self._directory.knows(secret):
                _logger.warning("The key in %s.key was revoked. Replace the file and restart to have a new one.", name)

    async def _watch(self) -> None:
        """A gateway that cannot read risk's log would miss a revocation, so it serves nobody until it can."""
        ready, impatient_s = False, time.monotonic() + _STRAGGLERS_S
        while True:
            try:
                await self._tail.catch_up()
            except CallError:
                await self._close(out_of_touch())
                continue
            if not self._stopping:
                self._admission.closed = None
                # Once ready it stays so through a service's absence, which every replica would share.
                whole = all(link.connected for link in self._venue.links.values())
                ready = ready or whole or time.monotonic() > impatient_s
                await self._set_ready(ready)
            await asyncio.sleep(_WATCH_INTERVAL_S if ready else 0.02)

    async def _close(self, error: CallError, for_good: bool = False) -> None:
        if self._admission.closed is None:
            _logger.log(logging.INFO if for_good else logging.WARNING, "%s", error)
        self._stopping |= for_good
        self._admission.closed = error
        self._directory.end_streams(error)
        await self._set_ready(False)

    async def _set_ready(self, ready: bool) -> None:
        if ready != self._ready:
            self._ready, statuses = ready, health_pb2.HealthCheckResponse
            await self.health.set("", statuses.SERVING if ready else statuses.NOT_SERVING)

    async def _report_status(self) -> None:
        latest: Sequence[ServiceStatus] = ()
        self._probe.watch(lambda: latest)
        while True:
            await asyncio.sleep(_STATUS_INTERVAL_S)
            latest = list((await status_of(self._venue)).services)
