"""Streams of execution reports and notices, from risk's log."""

import asyncio
from collections import deque
from collections.abc import Callable, Collection, Container, Iterable, Iterator
from contextlib import aclosing
from typing import Any, Final

from google.protobuf.message import Message
from grpc import StatusCode

from kaisho_gateway.access_cache import AccessCache
from kaisho_gateway.admission import Call
from kaisho_gateway.errors import CallError
from kaisho_gateway.limits import Limits
from kaisho_gateway.risk_log import RiskLogReader
from kaisho_runtime.live.log import past
from kaisho_runtime.live.process.errors import DamagedLog, Trimmed, Unavailable
from kaisho_runtime.logged import SEQUENCE_BITS, Logged
from kaisho_runtime.recording import EVERYONE, Audience, audience_tag

# Together these keep a response under the 4 MiB that gRPC clients accept by default.
_CHUNK_ITEMS: Final = 500
_RESPONSE_BYTES: Final = 1 << 20
# An idle subscriber is sent the log's position this often, so that it can resume from near the end.
_HEARTBEAT_S: Final = 5.0


class _Subscriber:
    def __init__(self, audience: Audience, context: Any, after: int) -> None:
        self.audience = audience
        self.context = context
        # The client has been sent everything up to this sequence.
        self.sent = after
        # Encoded responses with their sequences. Joined end to end they are one response, as protobuf merges them.
        self.queue: deque[tuple[int, bytes]] = deque()
        self.queued_bytes = 0
        self.overflowed = False
        self.heartbeat_due = False
        self.wakeup = asyncio.Event()
        self._error: CallError | None = None

    def end(self, error: CallError) -> None:
        self._error = error
        self.wakeup.set()

    def check(self) -> None:
        if self._error is not None:
            raise self._error

    async def send(self, sequence: int, encoded: bytes) -> None:
        self.check()
        await self.context.write(encoded)
        self.sent, self.heartbeat_due = sequence, False

    async def run_heartbeat(self) -> None:
        while True:
            before = self.sent
            await asyncio.sleep(_HEARTBEAT_S)
            if self.sent == before:
                self.heartbeat_due = True
                self.wakeup.set()


class EventStream:
    """Streams one kind of event. A subscriber at the head shares the gateway's decoding; one behind reads the log.

    So a slow subscriber costs a bounded queue, holds up nobody, and misses nothing.
    """

    def __init__(
        self,
        event: type,
        convert: Callable[[Any, int, int], Message],
        response: type[Message],
        risk_log: RiskLogReader,
        access: AccessCache,
        limits: Limits,
    ) -> None:
        self._kinds = (event,)
        self._convert = convert
        self._response = response
        self._items_field = response.DESCRIPTOR.fields[0].name
        self._risk_log = risk_log
        self._access = access
        self._limits = limits
        self._at_head: dict[Audience, list[_Subscriber]] = {}

    def read(self, logged: Logged) -> None:
        if not self._at_head:
            return
        for audience, items in self._by_audience(logged, self._at_head, 0).items():
            chunks = list(self._chunks(items, logged))
            size = sum(len(encoded) for _, encoded in chunks)
            for each in self._at_head[audience]:
                each.overflowed |= each.queued_bytes + size > self._limits.reader_bytes
                if not each.overflowed:
                    each.queue.extend(chunks)
                    each.queued_bytes += size
                each.wakeup.set()

    async def serve(self, call: Call, request: Any, context: Any) -> None:
        member = call.caller.member
        audience = ("account", request.account) if request.account else ("member", member) if member else EVERYONE
        subscriber = _Subscriber(audience, context, request.after_sequence)
        with call.caller.streaming(subscriber.end):
            if member:
                await self._access.load_accounts(member)
            await self._risk_log.catch_up()
            head = _end_of(self._risk_log.position)
            if not request.HasField("after_sequence"):
                subscriber.sent = head
            elif subscriber.sent > head:
                reason = f"This venue has reached sequence {head}, so {subscriber.sent} is not one that it gave."
                raise CallError(StatusCode.OUT_OF_RANGE, reason)
            await self._send_position(subscriber, subscriber.sent)
            while True:
                await self._catch_up(subscriber)
                await self._keep_up(subscriber)

    async def _catch_up(self, subscriber: _Subscriber) -> None:
        """It returns with the subscriber at the head, so `_keep_up` must follow with no await between."""
        # An event that names no account is for every audience.
        tags = [audience_tag(self._kinds[0], audience) for audience in (subscriber.audience, ("account", ""))]
        try:
            while subscriber.sent < _end_of(self._risk_log.position):
                after = max(((subscriber.sent + 1) >> SEQUENCE_BITS) - 1, 0)
                if not subscriber.sent:
                    after = await self._risk_log.log.start()
                until, told = self._risk_log.position, subscriber.sent
                async with aclosing(past.tagged(self._risk_log.log, after, until, tags)) as records:
                    async for logged in records:
                        items = self._by_audience(logged, [subscriber.audience], subscriber.sent).get(
                            subscriber.audience, []
                        )
                        for told, encoded in self._chunks(items, logged):
                            await subscriber.send(told, encoded)
                        subscriber.check()
                        await asyncio.sleep(0)
                subscriber.sent = _end_of(until)
                if told < subscriber.sent and until == self._risk_log.position:
                    await self._send_position(subscriber, subscriber.sent)
        except Trimmed:
            reason = f"What followed sequence {subscriber.sent} has been trimmed. Read the lists, and follow from now."
            raise CallError(StatusCode.OUT_OF_RANGE, reason) from None
        except Unavailable as error:
            raise CallError(StatusCode.UNAVAILABLE, str(error)) from None
        except DamagedLog as error:
            raise CallError(StatusCode.DATA_LOSS, str(error)) from None

    async def _keep_up(self, subscriber: _Subscriber) -> None:
        """Send live events. Returns once the subscriber's queue has overflowed and what did fit has been sent."""
        subscriber.overflowed = False
        subscribers = self._at_head.setdefault(subscriber.audience, [])
        subscribers.append(subscriber)
        heartbeat = asyncio.create_task(subscriber.run_heartbeat())
        try:
            while subscriber.queue or not subscriber.overflowed:
                subscriber.check()
                if subscriber.queue:
                    await self._send_queued(subscriber)
                elif subscriber.heartbeat_due and subscriber.sent < _end_of(self._risk_log.position):
                    await self._send_position(subscriber, _end_of(self._risk_log.position))
                else:
                    subscriber.heartbeat_due = False
                    subscriber.wakeup.clear()
                    await subscriber.wakeup.wait()
        finally:
            heartbeat.cancel()
            subscribers.remove(subscriber)
            if not subscribers:
                del self._at_head[subscriber.audience]

    async def _send_queued(self, subscriber: _Subscriber) -> None:
        pieces, size, sequence = [], 0, subscriber.sent
        while subscriber.queue and size < _RESPONSE_BYTES:
            sequence, encoded = subscriber.queue.popleft()
            pieces.append(encoded)
            size += len(encoded)
        subscriber.queued_bytes -= size
        await subscriber.send(sequence, b"".join(pieces))

    async def _send_position(self, subscriber: _Subscriber, sequence: int) -> None:
        await subscriber.send(sequence, self._encoded([], sequence))

    def _by_audience(self, logged: Logged, audiences: Collection[Audience], after: int) -> dict[Audience, list[Any]]:
        """A record's items for each audience that has any. Only those that someone will get are converted."""
        found: dict[Audience, list[Any]] = {}
        lists_of: dict[str, list[list[Any]]] = {}
        for sequence, event in logged.numbered(self._kinds):
            lists = lists_of.get(event.account)
            if lists is None:
                reached = self._reached(event.account, audiences) if event.account else audiences
                lists = lists_of[event.account] = [found.setdefault(audience, []) for audience in reached]
            if lists and sequence > after:
                item = self._convert(event, sequence, logged.time_ns)
                for items in lists:
                    items.append(item)
        return found

    def _reached(self, account: str, wanted: Container[Audience]) -> list[Audience]:
        member = self._access.members.get(account, "")
        return [audience for audience in (EVERYONE, ("member", member), ("account", account)) if audience in wanted]

    def _chunks(self, items: list[Any], logged: Logged) -> Iterator[tuple[int, bytes]]:
        for start in range(0, len(items), _CHUNK_ITEMS):
            chunk = items[start : start + _CHUNK_ITEMS]
            sequence = chunk[-1].sequence if start + _CHUNK_ITEMS < len(items) else _end_of(logged.position)
            yield sequence, self._encoded(chunk, sequence)

    def _encoded(self, items: Iterable[Message], sequence: int) -> bytes:
        fields: dict[str, Any] = {self._items_field: items, "sequence": sequence}
        return self._response(**fields).SerializeToString()


def _end_of(position: int) -> int:
    """A sequence above every event of this record, and below every later one's."""
    return ((position + 1) << SEQUENCE_BITS) - 1
