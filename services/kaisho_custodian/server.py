"""The stand-in custodian's process: the contract, and the controls that make it misbehave."""

import asyncio
import hmac
import logging
import sqlite3
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from pathlib import Path
from typing import Any, Final

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc

from kaisho.custodian.v1 import custodian_pb2, custodian_pb2_grpc, stand_in_pb2, stand_in_pb2_grpc
from kaisho_custodian.store import CustodyStore
from kaisho_domain import times
from kaisho_domain.refusals import Malformed
from kaisho_runtime.live.process.errors import Fatal
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.transport import network

MAX_BATCH: Final = 500
MAX_DELAYED_CALLS: Final = 1000
REPEATED_CONFIRMATIONS: Final = 20

Context = grpc.aio.ServicerContext[Any, Any]

_logger: Final = logging.getLogger(__name__)


async def serve(settings: Settings) -> None:
    """Run until cancelled, on KAISHO_LISTEN, with its database in the folder KAISHO_CUSTODIAN_DATA."""
    folder, token = Path(settings.required("custodian_data")), settings.option("custodian_token")
    if not token and not network.is_loopback(settings.listen):
        raise Malformed(f"{settings.listen} can be reached from other machines, so set KAISHO_CUSTODIAN_TOKEN.")
    with closing(_open(folder)) as store:
        stand_in, status = StandInServicer(store, token), health.aio.HealthServicer()
        server = grpc.aio.server(options=(("grpc.so_reuseport", 0),))
        custodian_pb2_grpc.add_CustodianServiceServicer_to_server(stand_in, server)  # type: ignore[no-untyped-call]
        stand_in_pb2_grpc.add_StandInServiceServicer_to_server(stand_in, server)  # type: ignore[no-untyped-call]
        health_pb2_grpc.add_HealthServicer_to_server(status, server)
        for name in ("", "liveness", "leader"):
            await status.set(name, health_pb2.HealthCheckResponse.SERVING)
        network.bind(server, settings)
        await server.start()
        _logger.info("The stand-in custodian is listening on %s.", settings.listen)
        try:
            await asyncio.Event().wait()
        finally:
            await server.stop(0.1)
            for task in stand_in.delayed:
                task.cancel()


def _open(folder: Path) -> CustodyStore:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return CustodyStore(folder / "stand-in-custodian.sqlite")
    except (OSError, sqlite3.Error) as error:
        raise Fatal(f"Cannot open the books in {folder}: {error}.") from None


class StandInServicer:
    def __init__(self, store: CustodyStore, token: str) -> None:
        self._store = store
        self._authorization = f"Bearer {token}".encode() if token else b""
        self._behaviour = stand_in_pb2.BehaveRequest()
        self.delayed: set[asyncio.Task[custodian_pb2.InstructResponse]] = set()

    @asynccontextmanager
    async def _admitted(self, context: Context) -> AsyncIterator[None]:
        given = next((value for name, value in context.invocation_metadata() or () if name == "authorization"), "")
        if self._authorization and not hmac.compare_digest(str(given).encode(), self._authorization):
            await context.abort(grpc.StatusCode.UNAUTHENTICATED, "The custodian's token is missing or wrong.")
        try:
            yield
        except Malformed as error:
            await context.abort(grpc.StatusCode.INVALID_ARGUMENT, str(error))

    @asynccontextmanager
    async def _unreliably(self, context: Context, items: int = 0) -> AsyncIterator[None]:
        async with self._admitted(context):
            if items > MAX_BATCH:
                raise Malformed(f"A call holds at most {MAX_BATCH} items, not {items}.")
            if self._behaviour.away or len(self.delayed) >= MAX_DELAYED_CALLS:
                await context.abort(grpc.StatusCode.UNAVAILABLE, "The stand-in custodian is away.")
            yield
            if self._behaviour.lose_answers:
                await context.abort(grpc.StatusCode.UNAVAILABLE, "The stand-in custodian lost its answer.")

    async def Instruct(
        self, request: custodian_pb2.InstructRequest, context: Context
    ) -> custodian_pb2.InstructResponse:
        async with self._unreliably(context, len(request.instructions)):
            # A task of its own, since the caller's deadline cancels this one and a slow custodian acts regardless.
            task = asyncio.create_task(self._instruct(request, self._behaviour))
            self.delayed.add(task)
            task.add_done_callback(self.delayed.discard)
            return await asyncio.shield(task)

    async def _instruct(
        self, request: custodian_pb2.InstructRequest, behaviour: stand_in_pb2.BehaveRequest
    ) -> custodian_pb2.InstructResponse:
        await asyncio.sleep(behaviour.delay_ns / times.SECOND)
        response = self._store.instruct(request.venue, request.instructions, behaviour.refuse)
        if behaviour.repeat:
            response.MergeFromString(response.SerializeToString())
            response.confirmations.extend(self._store.latest(request.venue, REPEATED_CONFIRMATIONS))
        return response

    async def Acknowledge(
        self, request: custodian_pb2.AcknowledgeRequest, context: Context
    ) -> custodian_pb2.AcknowledgeResponse:
        async with self._unreliably(context, len(request.numbers)):
            self._store.acknowledge(request.venue, request.numbers)
            return custodian_pb2.AcknowledgeResponse()

    async def ListTransfers(
        self, request: custodian_pb2.ListTransfersRequest, context: Context
    ) -> custodian_pb2.ListTransfersResponse:
        async with self._unreliably(context):
            found = self._store.transfers(request.venue, request.after_reference, MAX_BATCH + 1)
            return custodian_pb2.ListTransfersResponse(transfers=found[:MAX_BATCH], more=len(found) > MAX_BATCH)

    async def Fund(self, request: stand_in_pb2.FundRequest, context: Context) -> stand_in_pb2.FundResponse:
        async with self._admitted(context):
            return stand_in_pb2.FundResponse(holding=self._store.fund(request.account, request.asset, request.amount))

    async def ListHoldings(
        self, request: stand_in_pb2.ListHoldingsRequest, context: Context
    ) -> stand_in_pb2.ListHoldingsResponse:
        async with self._admitted(context):
            return stand_in_pb2.ListHoldingsResponse(holdings=self._store.holdings())

    async def Behave(self, request: stand_in_pb2.BehaveRequest, context: Context) -> stand_in_pb2.BehaveResponse:
        async with self._admitted(context):
            if not 0 <= request.delay_ns <= times.HOUR:
                raise Malformed("The delay must be between 0 and an hour.")
            self._behaviour = request
            return stand_in_pb2.BehaveResponse()
