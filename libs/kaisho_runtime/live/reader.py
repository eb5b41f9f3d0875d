"""Reading a log in order, with nothing missed, repeated or altered."""

import asyncio
from collections import deque
from collections.abc import AsyncGenerator
from contextlib import aclosing
from hashlib import sha256
from typing import Final, NamedTuple

from nats.aio.subscription import Subscription

from kaisho.internal.log_pb2 import Record
from kaisho_runtime.live import bus
from kaisho_runtime.live.errors import Archived, DamagedLog
from kaisho_runtime.live.log import Log, Part, may_be_more
from kaisho_runtime.live.pacing import Pace
from kaisho_runtime.logged import Logged

MAX_PUSHED_BYTES: Final = 8 << 20
# A push can be lost with nothing after it to show the gap, so a reader that hears nothing for this long asks.
_SILENCE_S: Final = 1.0
# A reader that may rest goes back to listening after this many rounds that bring nothing.
_IDLE_ROUNDS: Final = 20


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


async def entries(
    log: Log, after: int, until: int | None = None, pace: Pace | None = None
) -> AsyncGenerator[Entry, None]:
    """The same, as they are stored."""
    parts = _Parts(log, after, pace)
    pieces: list[bytes] = []
    previous = None if after else b""
    try:
        if until is None:
            parts.follow()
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

    def __init__(self, log: Log, after: int, pace: Pace | None) -> None:
        self.sequence = after
        self._log = log
        self._pace = pace
        self._idle_rounds = 0
        self._subscription: Subscription | None = None
        self._fetched: deque[Part] = deque()
        self._pushed: deque[Part] = deque()
        self._pushed_bytes = 0
        self._behind = True
        self._heard = False
        self._stirred = asyncio.Event()
        self._following: asyncio.Task[None] | None = None

    def follow(self) -> None:
        """Wait for more at the log's end."""
        self._following = asyncio.create_task(self._notice_silence())

    async def close(self) -> None:
        if self._following is not None:
            self._following.cancel()
            await self._stop_listening()

    async def next(self) -> Part:
        while True:
            wanted = self.sequence + 1
            while self._pushed and self._pushed[0].sequence < wanted:
                self._take_pushed()
            if self._fetched and self._fetched[0].sequence == wanted:
                self.sequence, self._idle_rounds = wanted, 0
                return self._fetched.popleft()
            if self._pushed and self._pushed[0].sequence == wanted:
                self.sequence, self._behind, self._idle_rounds = wanted, False, 0
                return self._take_pushed()
            if self._behind or self._pushed or self._following is None:
                await self._fetch(wanted)
            else:
                await self._wait()

    async def _wait(self) -> None:
        """Until there may be more."""
        if self._pace is not None and self._pace.may_rest() and self._idle_rounds < _IDLE_ROUNDS:
            await self._stop_listening()
            await self._pace.rest()
            self._idle_rounds += 1
            self._behind = True
        elif self._subscription is None:
            self._subscription = await self._log.client.listen(self._log.tail_subject, self._push)
            self._behind = True
        else:
            self._stirred.clear()
            await self._stirred.wait()

    async def _stop_listening(self) -> None:
        subscription, self._subscription = self._subscription, None
        if subscription is not None:
            await self._log.client.stop_listening(subscription)

    async def _fetch(self, wanted: int) -> None:
        log = self._log
        known_to_exist = bool(self._pushed) or self._following is None
        self._fetched = deque(await log.fetch(wanted))
        self._behind = may_be_more(self._fetched)
        if self._fetched[0].sequence == wanted if self._fetched else not known_to_exist:
            return
        # A replica may be behind, so only the leader's word counts.
        trimmed, last = await log.extent()
        if part := await log.part(wanted):
            self._fetched, self._behind = deque([part]), True
        elif wanted <= trimmed:
            raise Archived(f"The {log.name} log now begins after {trimmed}; message {wanted} is no longer in it.")
        elif wanted <= last:
            raise DamagedLog(f"Message {wanted} of the {log.name} log is missing or damaged.")
        else:
            await bus.pause(log.client)

    def _push(self, _: bytes, headers: bytes, data: bytes) -> None:
        if part := Part.of(headers, data):
            self._pushed.append(part)
            self._pushed_bytes += len(data)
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
