"""The Trade stream, which is the hot path: batches go to risk as the client's bytes, and come back as risk's."""

import asyncio
from collections import Counter
from typing import Any, Final, NamedTuple

from grpc import StatusCode

from kaisho.internal.link_pb2 import Reply
from kaisho.v1.trading_pb2 import TradeRequest, TradeResponse
from kaisho_gateway.admission import Admission, Call
from kaisho_gateway.errors import CallError, payload_of
from kaisho_gateway.field_scan import scan_fields
from kaisho_gateway.limits import Limits
from kaisho_gateway.router import Router
from kaisho_gateway.service_client import CommandGroup
from kaisho_telemetry.probe import CallProbe, Probe

# Batches whose results the client has yet to be sent. Beyond this, its stream is not read, which pushes back on it.
MAX_PIPELINED: Final = 256
_CANCELS: Final = ("cancel", "cancel_all")


class _Batch(NamedTuple):
    reply: asyncio.Future[Reply]
    instructions: int
    call_probe: CallProbe


class TradeStream:
    """However it ends, the batches already passed on are answered first."""

    def __init__(self, call: Call, router: Router, admission: Admission, limits: Limits, probe: Probe) -> None:
        self._call = call
        self._router = router
        self._admission = admission
        self._limits = limits
        self._probe = probe
        self._command_group = CommandGroup()
        self._slots = asyncio.Semaphore(MAX_PIPELINED)
        self._batches: asyncio.Queue[_Batch | Exception | None] = asyncio.Queue()

    async def serve(self, context: Any) -> None:
        def end(error: CallError) -> None:
            intake.cancel()
            self._batches.put_nowait(error)

        with self._call.caller.streaming(end):
            intake = asyncio.create_task(self._read_batches(context))
            try:
                while (batch := await self._batches.get()) is not None:
                    if isinstance(batch, Exception):
                        raise batch
                    reply = await asyncio.shield(batch.reply)
                    self._router.note_written(self._router.risk)
                    if self._probe.enabled:
                        batch.call_probe.end(reply.error_code or "OK", batch.instructions, _refusals(reply))
                    await context.write(payload_of(reply))
                    self._slots.release()
            finally:
                self._command_group.open = False
                intake.cancel()

    async def _read_batches(self, context: Any) -> None:
        try:
            # Sent at once, so that a client knows its key is good before it has anything to send.
            await context.send_initial_metadata(())
            while isinstance(payload := await context.read(), bytes):
                await self._slots.acquire()
                self._batches.put_nowait(await self._forward(payload))
            self._batches.put_nowait(None)
        except Exception as error:
            self._batches.put_nowait(error)

    async def _forward(self, payload: bytes) -> _Batch:
        call, risk = self._call, self._router.risk
        self._admission.check_open()
        request: TradeRequest = await self._admission.read(call, payload)
        envelope = self._admission.envelope(call, payload, request.batch_id)
        count = len(request.instructions)
        if count > self._limits.batch_instructions:
            reason = f"A batch holds at most {self._limits.batch_instructions:,} instructions, not {count:,}."
            raise CallError(StatusCode.INVALID_ARGUMENT, reason)
        call_probe = self._probe.call("Trade", call.caller.key_id, call.metadata.get("traceparent", ""))
        if call_probe.trace:
            envelope.trace = call_probe.trace
        only_cancels = count and all(each.WhichOneof("action") in _CANCELS for each in request.instructions)
        limiter = call.caller.cancel_instructions if only_cancels else call.caller.instructions
        # Padding costs the log what instructions would, and an empty batch still costs it a record.
        weight = min(max(count, len(payload) // 512, 1), self._limits.instructions_in_flight)
        await limiter.take(weight)
        try:
            await self._router.bring_up_to_date(risk)
            if not only_cancels:
                await risk.wait_for_room()
        except BaseException:
            limiter.release(weight)
            raise
        reply = risk.submit(envelope, self._command_group, weight)
        reply.add_done_callback(lambda _: limiter.release(weight))
        return _Batch(reply, count, call_probe)


def _refusals(reply: Reply) -> Counter[str]:
    (rules,) = scan_fields(TradeResponse, reply.payload, "rule")
    return Counter(rules)
