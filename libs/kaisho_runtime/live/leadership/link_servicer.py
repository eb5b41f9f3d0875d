"""The server of LinkService, the internal gRPC API through which the gateway calls a service."""

import asyncio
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
from kaisho_runtime.live.leadership import calls
from kaisho_runtime.live.leadership.leader import Leader, Submitter
from kaisho_runtime.live.process.errors import Unavailable
from kaisho_runtime.live.transport import network
from kaisho_runtime.stored_types import message_type

# With more than these waiting, a stream is not read, and gRPC's flow control pushes back on the gateway.
MAX_QUEUED_REQUESTS: Final = 4096
MAX_UNSENT_RESPONSES: Final = 1024
_RESPONSE_BYTES: Final = 1 << 20

Context = grpc.aio.ServicerContext[Any, Any]

_logger: Final = logging.getLogger(__name__)


class LinkServicer(link_pb2_grpc.LinkServiceServicer):
    def __init__(self, log: str, token: str, leader: Callable[[], Leader | None]) -> None:
        """`leader` returns None while this process is recovering or standing by."""
        self._leader = leader
        self._log = log
        self._token = token

    async def Submit(self, requests: AsyncIterator[SubmitRequest], context: Context) -> None:
        leader = await self._admit(context)
        await context.send_initial_metadata(())
        submitter = Submitter()
        leader.submitters.add(submitter)
        reading = asyncio.create_task(self._read(leader, submitter, context))
        reading.add_done_callback(lambda _: submitter.wakeup.set())
        try:
            while True:
                if submitter.responses:
                    await context.write(_merged(submitter.responses))
                elif leader.retired:
                    await context.abort(grpc.StatusCode.UNAVAILABLE, f"This process no longer leads {self._log}.")
                elif reading.done() and (reading.exception() or not submitter.awaited):
                    return
                else:
                    submitter.wakeup.clear()
                    await submitter.wakeup.wait()
        finally:
            reading.cancel()
            leader.submitters.discard(submitter)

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
                leader.advance_clock(time_ns)
                progress = await leader.when(
                    lambda: machine.now_ns >= time_ns and not 0 < machine.next_due() <= time_ns, machine.progress
                )
        except Unavailable as error:
            await context.abort(grpc.StatusCode.UNAVAILABLE, str(error))
        return WindResponse(progress=progress)

    async def _admit(self, context: Context) -> Leader:
        await network.check_token(context, self._token)
        leader = self._leader()
        if leader is None or not leader.is_current():
            await context.abort(grpc.StatusCode.UNAVAILABLE, f"This process is not leading {self._log}.")
        return leader

    async def _read(self, leader: Leader, submitter: Submitter, context: Context) -> None:
        while isinstance(message := await context.read(), SubmitRequest):
            readable = []
            for request in message.requests[:]:
                if reply := _unreadable(request):
                    submitter.answer([reply], {})
                else:
                    readable.append(request)
            leader.submit(submitter, readable)
            if leader.machine.queued() > MAX_QUEUED_REQUESTS:
                await leader.when(lambda: leader.machine.queued() <= MAX_QUEUED_REQUESTS, lambda: None)
            while len(submitter.responses) > MAX_UNSENT_RESPONSES:  # noqa: ASYNC110 (only a stalled gateway gets here)
                await asyncio.sleep(0.01)


def _merged(responses: list[SubmitResponse]) -> SubmitResponse:
    """Take as many as make one message, since a busy service gets to write only one or two between its batches."""
    merged = responses.pop(0)
    while responses and merged.ByteSize() < _RESPONSE_BYTES:
        merged.MergeFrom(responses.pop(0))
    return merged


def _unreadable(request: Request) -> Reply | None:
    """In an upgrade, a newer gateway may send what this version cannot read. That must not stop the core."""
    try:
        message_type(request.type).FromString(request.payload)
    except FormatError as error:
        return Reply(id=request.id, error_code="UNIMPLEMENTED", error=str(error))
    except DecodeError:
        return Reply(id=request.id, error_code="INVALID_ARGUMENT", error=f"The payload is not a {request.type}.")
    return None
