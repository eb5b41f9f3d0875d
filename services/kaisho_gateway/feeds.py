"""Streams of execution reports and notices, from risk's log."""

import asyncio
from collections import deque
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import aclosing
from typing import Any, Final

from google.protobuf.message import Message
from grpc import StatusCode

from kaisho_gateway.admission import Call
from kaisho_gateway.directory import Directory
from kaisho_gateway.errors import CallError
from kaisho_gateway.limits import Limits
from kaisho_gateway.tail import Tail
from kaisho_runtime.live.log import reader
from kaisho_runtime.live.process.errors import DamagedLog, Trimmed
from kaisho_runtime.logged import SEQUENCE_BITS, Logged

# Together these keep a response under the 4 MiB that gRPC clients accept by default.
_CHUNK_ITEMS: Final = 500
_RESPONSE_BYTES: Final = 1 << 20
# A reader with nothing to read is told this often how far the log has got, so that it can resume from near the end.
_HEARTBEAT_S: Final = 5.0

# ("account", id), ("member", id), or everyone.
Audience = tuple[str, str]
_EVERYONE: Final[Audience] = ("", "")


class _Reader:
    def __init__(self, audience: Audience, context: Any, after: int) -> None:
        self.audience = audience
        self.context = context
        # The client has been sent everything up to this sequence.
        self.sent = after
        # Encoded responses with their sequences. Joined end to end they are one response, as protobuf merges them.
        self.queue: deque[tuple[int, bytes]] = deque()
        self.queued_bytes = 0
        self.overflowed = False
        self.is_owed_a_mark = False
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
        self.sent, self.is_owed_a_mark = sequence, False

    async def beat(self) -> None:
        while True:
            before = self.sent
            await asyncio.sleep(_HEARTBEAT_S)
            if self.sent == before:
                self.is_owed_a_mark = True
                self.wakeup.set()


class Feed:
    """One kind of event. A reader at the head shares the gateway's decoding; one that is behind reads for itself.

    So a slow reader costs a bounded queue, holds up nobody, and misses nothing.
    """

    def __init__(
        self,
        event: type,
        convert: Callable[[Any, int, int], Message],
        response: type[Message],
        tail: Tail,
        directory: Directory,
        limits: Limits,
    ) -> None:
        self._kinds = (event,)
        self._convert = convert
        self._response = response
        self._items_field = response.DESCRIPTOR.fields[0].name
        self._tail = tail
        self._directory = directory
        self._limits = limits
        self._at_head: dict[Audience, list[_Reader]] = {}

    def read(self, logged: Logged) -> None:
        if not self._at_head:
            return
        for audience, items in self._sorted(logged, list(self._at_head), 0).items():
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
        audience = ("account", request.account) if request.account else ("member", member) if member else _EVERYONE
        client = _Reader(audience, context, request.after_sequence)
        with call.caller.streaming(client.end):
            if member:
                await self._directory.load_accounts(member)
            await self._tail.catch_up()
            head = _end_of(self._tail.position)
            if not request.HasField("after_sequence"):
                client.sent = head
            elif client.sent > head:
                reason = f"This venue has reached sequence {head}, so {client.sent} is not one that it gave."
                raise CallError(StatusCode.OUT_OF_RANGE, reason)
            await self._send_mark(client, client.sent)
            while True:
                await self._catch_up(client)
                await self._keep_up(client)

    async def _catch_up(self, client: _Reader) -> None:
        """It returns with the client at the head, so `_keep_up` must follow with no await between."""
        try:
            while client.sent < _end_of(self._tail.position):
                after = max(((client.sent + 1) >> SEQUENCE_BITS) - 1, 0)
                if not client.sent:
                    after, _ = await self._tail.log.extent()
                until, told = self._tail.position, client.sent
                async with aclosing(reader.follow(self._tail.log, after, until)) as records:
                    async for logged in records:
                        items = self._sorted(logged, [client.audience], client.sent).get(client.audience, [])
                        for told, encoded in self._chunks(items, logged):
                            await client.send(told, encoded)
                        client.check()
                        await asyncio.sleep(0)
                client.sent = _end_of(until)
                if told < client.sent and until == self._tail.position:
                    await self._send_mark(client, client.sent)
        except Trimmed:
            reason = f"What followed sequence {client.sent} has been archived. Read the lists, and follow from now."
            raise CallError(StatusCode.OUT_OF_RANGE, reason) from None
        except DamagedLog as error:
            raise CallError(StatusCode.DATA_LOSS, str(error)) from None

    async def _keep_up(self, client: _Reader) -> None:
        """Until its queue has overflowed, and it has been sent what did fit."""
        client.overflowed = False
        readers = self._at_head.setdefault(client.audience, [])
        readers.append(client)
        beating = asyncio.create_task(client.beat())
        try:
            while client.queue or not client.overflowed:
                client.check()
                if client.queue:
                    await self._send_queued(client)
                elif client.is_owed_a_mark and client.sent < _end_of(self._tail.position):
                    await self._send_mark(client, _end_of(self._tail.position))
                else:
                    client.is_owed_a_mark = False
                    client.wakeup.clear()
                    await client.wakeup.wait()
        finally:
            beating.cancel()
            readers.remove(client)
            if not readers:
                del self._at_head[client.audience]

    async def _send_queued(self, client: _Reader) -> None:
        pieces, size, sequence = [], 0, client.sent
        while client.queue and size < _RESPONSE_BYTES:
            sequence, encoded = client.queue.popleft()
            pieces.append(encoded)
            size += len(encoded)
        client.queued_bytes -= size
        await client.send(sequence, b"".join(pieces))

    async def _send_mark(self, client: _Reader, sequence: int) -> None:
        await client.send(sequence, self._encoded([], sequence))

    def _sorted(self, logged: Logged, audiences: list[Audience], after: int) -> dict[Audience, list[Any]]:
        """A record's items for each audience that has any. Only those that someone will get are converted."""
        found: dict[Audience, list[Any]] = {}
        wanted = set(audiences)
        lists_of: dict[str, list[list[Any]]] = {}
        for sequence, event in logged.numbered(self._kinds):
            lists = lists_of.get(event.account)
            if lists is None:
                reached = self._reached(event.account, wanted) if event.account else audiences
                lists = lists_of[event.account] = [found.setdefault(audience, []) for audience in reached]
            if lists and sequence > after:
                item = self._convert(event, sequence, logged.time_ns)
                for items in lists:
                    items.append(item)
        return found

    def _reached(self, account: str, wanted: Container[Audience]) -> list[Audience]:
        member = self._directory.members.get(account, "")
        return [audience for audience in (_EVERYONE, ("member", member), ("account", account)) if audience in wanted]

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
