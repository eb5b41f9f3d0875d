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
from kaisho_gateway import bootstrap_keys, keys
from kaisho_gateway.access_cache import AccessCache
from kaisho_gateway.admission import Admission
from kaisho_gateway.errors import CallError
from kaisho_gateway.event_streams import EventStream
from kaisho_gateway.handlers import Handlers
from kaisho_gateway.limits import MAX_MESSAGE_BYTES, Limits
from kaisho_gateway.manual_clock import ManualClock
from kaisho_gateway.risk_log import RiskLogReader, log_unavailable
from kaisho_gateway.router import Router
from kaisho_gateway.status import status_of
from kaisho_gateway.trade_stream import TradeStream
from kaisho_gateway.unary import OwnHandler, UnaryCalls
from kaisho_runtime.live.leadership import presence
from kaisho_runtime.live.log import archive_client
from kaisho_runtime.live.log.stream import Log
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.transport import health_port, jetstream, network

_DRAIN_S: Final = 3.0
# A gateway that starts while, say, surveillance is down must not keep trading shut for longer than this.
_STARTUP_WAIT_S: Final = 15.0
_READINESS_INTERVAL_S: Final = 1.0
_STATUS_INTERVAL_S: Final = 2.0
_OPTIONS: Final = (
    # Otherwise a second server binds a taken port, and the two share its calls.
    ("grpc.so_reuseport", 0),
    ("grpc.max_receive_message_length", MAX_MESSAGE_BYTES),
    ("grpc.max_concurrent_streams", 2_000),
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.keepalive_timeout_ms", 20_000),
    ("grpc.http2.ping_timeout_ms", 20_000),
    ("grpc.keepalive_permit_without_calls", 1),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.http2.min_ping_interval_without_data_ms", 1_000),
)

_logger: Final = logging.getLogger(__name__)


async def serve(settings: Settings) -> None:
    """Run until cancelled, and then let the calls in hand finish."""
    kaisho_telemetry.configure_logging("gateway")
    limits = Limits.of(settings)
    secrets = bootstrap_keys.read(Path(settings.required("keys_dir")))
    server = grpc.aio.server(options=_OPTIONS)
    network.bind(server, settings)
    nats = await jetstream.connect(settings, "gateway")
    probe = kaisho_telemetry.start("gateway")
    try:
        risk_log = RiskLogReader(Log(nats, "risk", archive_client.connect(settings)))
        gateway = Gateway(server, Router(settings, limits), risk_log, limits, probe)
        async with health_port.opened(gateway.health, settings):
            await gateway.run(secrets)
    finally:
        probe.close()
        with suppress(Exception):
            await asyncio.wait_for(nats.close(), 1)


class Gateway:
    def __init__(
        self,
        server: grpc.aio.Server,
        router: Router,
        risk_log: RiskLogReader,
        limits: Limits,
        probe: kaisho_telemetry.Probe,
    ) -> None:
        self._server = server
        self._router = router
        self._risk_log = risk_log
        self._probe = probe
        self._ready: bool | None = None
        self._stopping = False
        self._access = access = AccessCache(router, risk_log, limits)
        self._admission = admission = Admission(access, router)
        self._streams: dict[type[Message], EventStream] = {
            StreamExecutionReportsRequest: EventStream(
                Report, wire.report_message, StreamExecutionReportsResponse, risk_log, access, limits
            ),
            StreamNoticesRequest: EventStream(
                Notice, wire.notice_message, StreamNoticesResponse, risk_log, access, limits
            ),
        }
        own: dict[type[Message], OwnHandler] = {
            AdvanceClockRequest: ManualClock(router).advance,
            CreateKeyRequest: partial(keys.create, router),
            GetStatusRequest: lambda _request, _call: status_of(router),
        }
        unary = UnaryCalls(router, admission, risk_log, own, limits, probe)
        trade = partial(TradeStream, router=router, admission=admission, limits=limits, probe=probe)
        services = Handlers(admission, unary, self._streams, trade, probe).add_to(server)
        self.health = health.aio.HealthServicer()
        health_pb2_grpc.add_HealthServicer_to_server(self.health, server)
        reflection.enable_server_reflection([*services, health.SERVICE_NAME, reflection.SERVICE_NAME], server)

    async def run(self, secrets: dict[str, str]) -> None:
        await self.health.set("liveness", health_pb2.HealthCheckResponse.SERVING)
        await self._set_ready(False)
        await self._server.start()
        # A task of its own, so that the service clients outlive this one's cancellation while calls are draining.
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
        router, risk_log = self._router, self._risk_log
        async with asyncio.TaskGroup() as group:
            for client in router.clients.values():
                group.create_task(client.run())
                group.create_task(client.notice_cuts(partial(presence.is_led, risk_log.log.client, client.log)))
            if self._probe.enabled:
                group.create_task(self._report_status())
            position = await self._load(secrets)
            group.create_task(
                risk_log.run(position, [self._access.read, *(stream.read for stream in self._streams.values())])
            )
            await self._track_readiness()

    async def _load(self, secrets: dict[str, str]) -> int:
        """Fill the access cache, and return the position after which risk's log must be read to keep it current."""
        while True:
            try:
                await keys.register_bootstrap_keys(self._router, secrets)
                position = self._router.risk.positions["risk"]
                await self._access.load()
                break
            except CallError as error:
                if error.code != grpc.StatusCode.UNAVAILABLE:
                    raise
                _logger.warning("Still waiting for risk, which holds the keys.")
                await asyncio.sleep(_READINESS_INTERVAL_S)
        for name, secret in secrets.items():
            if not self._access.knows(secret):
                _logger.warning("The key in %s.key was revoked. Replace the file and restart to have a new one.", name)
        return position

    async def _track_readiness(self) -> None:
        """A gateway that cannot read risk's log would miss a revocation, so it serves nobody until it can.

        Nor does one that is cut off from risk, so that its callers go to another.
        """
        ready, deadline_s = False, time.monotonic() + _STARTUP_WAIT_S
        while True:
            try:
                await self._risk_log.catch_up()
            except CallError:
                await self._close(log_unavailable())
                continue
            if self._router.risk.cut_off:
                await self._close(self._router.risk.cut_off_error())
            elif not self._stopping:
                self._admission.closed = None
                # Once ready it stays so through a service's absence, which every replica would share.
                whole = all(client.connected for client in self._router.clients.values())
                ready = ready or whole or time.monotonic() > deadline_s
                await self._set_ready(ready)
            await asyncio.sleep(_READINESS_INTERVAL_S if ready else 0.02)

    async def _close(self, error: CallError, for_good: bool = False) -> None:
        if self._admission.closed is None:
            _logger.log(logging.INFO if for_good else logging.WARNING, "%s", error)
        self._stopping |= for_good
        self._admission.closed = error
        self._access.end_streams(error)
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
            latest = list((await status_of(self._router)).services)
