"""The Trade stream, which is the hot path: batches go to risk as the client's bytes, and come back as risk's."""

import asyncio
from collections import Counter
from typing import Any, Final, NamedTuple

from grpc import StatusCode

from kaisho.internal.link_pb2 import Reply
from kaisho.v1.trading_pb2 import TradeRequest, TradeResponse
from kaisho_gateway.admission import Admission, Call
from kaisho_gateway.errors import CallError, payload_of
from kaisho_gateway.limits import Limits
from kaisho_gateway.link import Lane
from kaisho_gateway.sieve import sift
from kaisho_gateway.venue import Venue
from kaisho_telemetry.probe import CallProbe, Probe

# Batches whose results the client has not yet been sent. One that does not read them is not read from either.
MAX_PIPELINED: Final = 256
_CANCELS: Final = ("cancel", "cancel_all")


class _Batch(NamedTuple):
    reply: asyncio.Future[Reply]
    instructions: int
    watched: CallProbe


class TradeStream:
    """However it ends, the batches already passed on are answered first."""

    def __init__(self, call: Call, venue: Venue, admission: Admission, limits: Limits, probe: Probe) -> None:
        self._call = call
        self._venue = venue
        self._admission = admission
        self._limits = limits
        self._probe = probe
        self._lane = Lane()
        self._slots = asyncio.Semaphore(MAX_PIPELINED)
        self._batches: asyncio.Queue[_Batch | Exception | None] = asyncio.Queue()

    async def serve(self, context: Any) -> None:
        def end(error: CallError) -> None:
            intake.cancel()
            self._batches.put_nowait(error)

        with self._call.caller.streaming(end):
            intake = asyncio.create_task(self._take_in(context))
            try:
                while (batch := await self._batches.get()) is not None:
                    if isinstance(batch, Exception):
                        raise batch
                    reply = await asyncio.shield(batch.reply)
                    self._venue.note_written(self._venue.risk)
                    if self._probe.enabled:
                        batch.watched.end(reply.error_code or "OK", batch.instructions, _refusals(reply))
                    await context.write(payload_of(reply))
                    self._slots.release()
            finally:
                self._lane.open = False
                intake.cancel()

    async def _take_in(self, context: Any) -> None:
        try:
            # Sent at once, so that a client knows its key is good before it has anything to send.
            await context.send_initial_metadata(())
            while isinstance(payload := await context.read(), bytes):
                await self._slots.acquire()
                self._batches.put_nowait(await self._pass_on(payload))
            self._batches.put_nowait(None)
        except Exception as error:
            self._batches.put_nowait(error)

    async def _pass_on(self, payload: bytes) -> _Batch:
        call, risk = self._call, self._venue.risk
        self._admission.check_open()
        request: TradeRequest = await self._admission.read(call, payload)
        envelope = self._admission.envelope(call, payload, request.batch_id)
        count = len(request.instructions)
        if count > self._limits.batch_instructions:
            reason = f"A batch holds at most {self._limits.batch_instructions:,} instructions, not {count:,}."
            raise CallError(StatusCode.INVALID_ARGUMENT, reason)
        watched = self._probe.call("Trade", call.caller.key_id, call.metadata.get("traceparent", ""))
        if watched.trace:
            envelope.trace = watched.trace
        only_cancels = count and all(each.WhichOneof("action") in _CANCELS for each in request.instructions)
        allowance = call.caller.cancel_instructions if only_cancels else call.caller.instructions
        # Padding costs the log what instructions would, and an empty batch still costs it a record.
        weight = min(max(count, len(payload) // 512, 1), self._limits.instructions_in_flight)
        await allowance.take(weight)
        try:
            await self._venue.bring_up_to_date(risk)
            if not only_cancels:
                await risk.room()
        except BaseException:
            allowance.release(weight)
            raise
        reply = risk.submit(envelope, self._lane, weight)
        reply.add_done_callback(lambda _: allowance.release(weight))
        return _Batch(reply, count, watched)


def _refusals(reply: Reply) -> Counter[str]:
    (rules,) = sift(TradeResponse, reply.payload, "rule")
    return Counter(rules)
