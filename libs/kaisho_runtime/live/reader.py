"""Reading a log in order, with nothing missed, repeated or altered."""

import asyncio
from collections import deque
from collections.abc import AsyncGenerator
from contextlib import aclosing
from hashlib import sha256
from typing import Final, NamedTuple

from nats.aio.msg import Msg

from kaisho.internal.log_pb2 import Record
from kaisho_runtime.live import bus
from kaisho_runtime.live.errors import Archived, DamagedLog
from kaisho_runtime.live.log import Log, Part
from kaisho_runtime.logged import Logged

MAX_PUSHED_BYTES: Final = 8 << 20
# A push can be lost with nothing after it to show the gap, so a reader that hears nothing for this long asks.
_SILENCE_S: Final = 1.0


class Entry(NamedTuple):
    position: int
    hash: bytes
    encoded: bytes
    record: Record


async def follow(log: Log, after: int, until: int | None = None) -> AsyncGenerator[Logged, None]:
    """The records whose positions are above `after`: for ever, or up to the sequence `until`, which must exist.

    It outlasts a NATS restart and a log that is yet to be made, and holds a bounded amount however slowly it is read.
    Close it (`contextlib.aclosing`) if you leave early.
    """
    async with aclosing(entries(log, after, until)) as found:
        async for entry in found:
            yield Logged.of(log.name, entry.position, entry.record)


async def entries(log: Log, after: int, until: int | None = None) -> AsyncGenerator[Entry, None]:
    """The same, as they are stored."""
    parts = _Parts(log, after)
    pieces: list[bytes] = []
    previous = None if after else b""
    try:
        if until is None:
            await parts.listen()
        while until is None or parts.sequence < until:
            part = await parts.next()
            number, count, stated_hash = part.place()
            if number == 1:
                # Any pieces in hand are of a record that its writer did not live to finish.
                pieces = []
            elif previous is None and not pieces and part.sequence == after + 1 and 1 < number <= part.sequence:
                parts.sequence, after = part.sequence - number, -1
                continue
            elif number != len(pieces) + 1:
                raise DamagedLog(f"Message {part.sequence} of the {log.name} log is not the next part of a record.")
            pieces.append(part.data)
            if number < count:
                continue
            encoded, pieces = b"".join(pieces), []
            record_hash = sha256(encoded).digest()
            if record_hash.hex() != stated_hash:
                raise DamagedLog(f"Record {part.sequence} of the {log.name} log does not match its checksum.")
            record = Record.FromString(encoded)
            if previous is not None and record.previous_hash != previous:
                raise DamagedLog(f"Record {part.sequence} of the {log.name} log does not follow the one before it.")
            previous = record_hash
            yield Entry(part.sequence, record_hash, encoded, record)
    finally:
        await parts.close()


async def entry_at(log: Log, position: int) -> Entry | None:
    """The record at a position that is not beyond the log's head; None if none ends there."""
    found = [entry async for entry in entries(log, position - 1, position)]
    return found[0] if found else None


class _Parts:
    """A stream's messages by sequence. Pushed ones are quick but may be lost; fetched ones fill the gaps."""

    def __init__(self, log: Log, after: int) -> None:
        self.sequence = after
        self._log = log
        self._fetched: deque[Part] = deque()
        self._pushed: deque[Part] = deque()
        self._pushed_bytes = 0
        self._behind = True
        self._heard = False
        self._stirred = asyncio.Event()
        self._listening: asyncio.Task[None] | None = None

    async def listen(self) -> None:
        self._subscription = await self._log.client.subscribe(self._log.tail_subject, cb=self._push)
        self._listening = asyncio.create_task(self._notice_silence())

    async def close(self) -> None:
        if self._listening is not None:
            self._listening.cancel()
            if not self._log.client.is_closed:
                await self._subscription.unsubscribe()

    async def next(self) -> Part:
        while True:
            wanted = self.sequence + 1
            while self._pushed and self._pushed[0].sequence < wanted:
                self._take_pushed()
            if self._fetched and self._fetched[0].sequence == wanted:
                self.sequence = wanted
                return self._fetched.popleft()
            if self._pushed and self._pushed[0].sequence == wanted:
                self.sequence, self._behind = wanted, False
                return self._take_pushed()
            if self._behind or self._pushed or self._listening is None:
                await self._fetch(wanted)
            else:
                self._stirred.clear()
                await self._stirred.wait()

    async def _fetch(self, wanted: int) -> None:
        log = self._log
        known_to_exist = bool(self._pushed) or self._listening is None
        self._fetched = deque(await log.fetch(wanted))
        self._behind = bool(self._fetched)
        if self._fetched[0].sequence == wanted if self._fetched else not known_to_exist:
            return
        # A replica may be behind, so only the leader's word counts.
        trimmed, last = await log.extent()
        if part := await log.part(wanted):
            self._fetched = deque([part])
        elif wanted <= trimmed:
            raise Archived(f"The {log.name} log now begins after {trimmed}; message {wanted} is no longer in it.")
        elif wanted <= last:
            raise DamagedLog(f"Message {wanted} of the {log.name} log is missing or damaged.")
        else:
            await bus.pause(log.client)

    async def _push(self, message: Msg) -> None:
        self._pushed.append(Part.of(message))
        self._pushed_bytes += len(message.data)
        while self._pushed_bytes > MAX_PUSHED_BYTES:
            self._take_pushed()
        self._heard = True
        self._stirred.set()

    def _take_pushed(self) -> Part:
        part = self._pushed.popleft()
        self._pushed_bytes -= len(part.data)
        return part

    async def _notice_silence(self) -> None:
        while True:
            self._heard = False
            await asyncio.sleep(_SILENCE_S)
            if not self._heard:
                self._behind = True
                self._stirred.set()
