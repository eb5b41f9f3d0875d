"""LinkService: the gateway's way in to a service."""

import asyncio
import hmac
import logging
import time
from collections.abc import AsyncIterator, Callable
from typing import Any, Final

import grpc
from google.protobuf.message import DecodeError

from kaisho.internal import link_pb2_grpc
from kaisho.internal.link_pb2 import (
    AskRequest,
    AskResponse,
    Reply,
    SubmitRequest,
    SubmitResponse,
    WindRequest,
    WindResponse,
)
from kaisho.internal.log_pb2 import Request
from kaisho_runtime.column_bytes import FormatError
from kaisho_runtime.live import calls
from kaisho_runtime.live.errors import Unavailable
from kaisho_runtime.live.leader import Caller, Leader
from kaisho_runtime.stored_types import message_type

# With more than these waiting, a stream is not read, and gRPC's flow control pushes back on the gateway.
MAX_QUEUED_REQUESTS: Final = 4096
MAX_UNSENT_RESPONSES: Final = 1024
_RESPONSE_BYTES: Final = 1 << 20

Context = grpc.aio.ServicerContext[Any, Any]

_logger: Final = logging.getLogger(__name__)


class Link(link_pb2_grpc.LinkServiceServicer):
    def __init__(self, log: str, token: str) -> None:
        self.leader: Leader | None = None
        self.is_current: Callable[[], bool] = lambda: True
        self._log = log
        self._authorization = f"Bearer {token}".encode()

    async def Submit(self, requests: AsyncIterator[SubmitRequest], context: Context) -> None:
        leader = await self._admit(context)
        await context.send_initial_metadata(())
        caller = Caller()
        leader.callers.add(caller)
        reading = asyncio.create_task(self._read(leader, caller, context))
        reading.add_done_callback(lambda _: caller.stirred.set())
        try:
            while True:
                if caller.responses:
                    await context.write(_gathered(caller.responses))
                elif leader.retired:
                    await context.abort(grpc.StatusCode.UNAVAILABLE, f"This process no longer leads {self._log}.")
                elif reading.done() and (reading.exception() or not caller.awaited):
                    return
                else:
                    caller.stirred.clear()
                    await caller.stirred.wait()
        finally:
            reading.cancel()
            leader.callers.discard(caller)

    async def Ask(self, request: AskRequest, context: Context) -> AskResponse:
        leader = await self._admit(context)
        try:
            reply = _unreadable(request.request) or await calls.ask(leader, request.request, request.after)
        except Unavailable as error:
            if leader.retired:
                await context.abort(grpc.StatusCode.UNAVAILABLE, str(error))
            reply = Reply(id=request.request.id, error_code="UNAVAILABLE", error=str(error))
        except Exception:
            # A query changes nothing, so a fault in one is no reason to stop trading.
            _logger.exception("A query of type %s failed.", request.request.type)
            reply = Reply(id=request.request.id, error_code="INTERNAL", error=f"{self._log} failed; see its log.")
        return AskResponse(reply=reply)

    async def Wind(self, request: WindRequest, context: Context) -> WindResponse:
        leader = await self._admit(context)
        machine = leader.machine
        try:
            progress = await leader.when(lambda: leader.has_read(request.after), machine.progress)
            if not progress.manual_clock:
                progress.time_ns = max(progress.time_ns, time.time_ns())
            elif time_ns := request.time_ns:
                leader.wind(time_ns)
                progress = await leader.when(
                    lambda: machine.now_ns >= time_ns and not 0 < machine.next_due() <= time_ns, machine.progress
                )
        except Unavailable as error:
            await context.abort(grpc.StatusCode.UNAVAILABLE, str(error))
        return WindResponse(progress=progress)

    async def _admit(self, context: Context) -> Leader:
        shown = next((value for key, value in context.invocation_metadata() or () if key == "authorization"), "")
        if not hmac.compare_digest(str(shown).encode(), self._authorization):
            await context.abort(grpc.StatusCode.UNAUTHENTICATED, "Only the venue's own processes may call this.")
        if self.leader is None or self.leader.retired or not self.is_current():
            await context.abort(grpc.StatusCode.UNAVAILABLE, f"This process is not leading {self._log}.")
        return self.leader

    async def _read(self, leader: Leader, caller: Caller, context: Context) -> None:
        while isinstance(message := await context.read(), SubmitRequest):
            readable = []
            for request in message.requests[:]:
                if reply := _unreadable(request):
                    caller.answer([reply], {})
                else:
                    readable.append(request)
            leader.submit(caller, readable)
            if leader.machine.queued() > MAX_QUEUED_REQUESTS:
                await leader.when(lambda: leader.machine.queued() <= MAX_QUEUED_REQUESTS, lambda: None)
            while len(caller.responses) > MAX_UNSENT_RESPONSES:  # noqa: ASYNC110 (only a stalled gateway gets here)
                await asyncio.sleep(0.01)


def _gathered(responses: list[SubmitResponse]) -> SubmitResponse:
    """Take as many as make one message, since a busy service gets to write only one or two between its batches."""
    gathered = responses.pop(0)
    while responses and gathered.ByteSize() < _RESPONSE_BYTES:
        gathered.MergeFrom(responses.pop(0))
    return gathered


def _unreadable(request: Request) -> Reply | None:
    """In an upgrade, a newer gateway may send what this version cannot read. That must not stop the core."""
    try:
        message_type(request.type).FromString(request.payload)
    except FormatError as error:
        return Reply(id=request.id, error_code="UNIMPLEMENTED", error=str(error))
    except DecodeError:
        return Reply(id=request.id, error_code="INVALID_ARGUMENT", error=f"The payload is not a {request.type}.")
    return None
