"""Reading a log in order, with nothing missed, repeated or altered."""

import asyncio
import logging
from collections import deque
from collections.abc import AsyncGenerator, Awaitable, Callable
from contextlib import aclosing
from typing import Final

from nats.aio.subscription import Subscription

from kaisho.internal.archive_pb2 import ReadRecordsRequest
from kaisho_runtime.live.log.archive_client import patiently
from kaisho_runtime.live.log.chain import Part, RecordChain, StoredRecord, part_of, parts_from
from kaisho_runtime.live.log.pacing import Pacer
from kaisho_runtime.live.log.stream import Log, may_be_more
from kaisho_runtime.live.process.errors import DamagedLog, Trimmed, Unavailable
from kaisho_runtime.live.transport import jetstream
from kaisho_runtime.logged import Logged

MAX_PUSHED_BYTES: Final = 8 << 20
# A push can be lost with nothing after it to show the gap, so a reader that hears nothing for this long asks.
_SILENCE_S: Final = 1.0
# A polling reader subscribes again after this many polls that find nothing.
_IDLE_ROUNDS: Final = 20

_logger: Final = logging.getLogger(__name__)


async def follow(log: Log, after: int, until: int | None = None) -> AsyncGenerator[Logged, None]:
    """The records whose positions are above `after`: for ever, or up to the sequence `until`, which must exist.

    It outlasts a NATS restart and a log that is yet to be made, and holds a bounded amount however slowly it is read.
    Close it (`contextlib.aclosing`) if you leave early.
    """
    async with aclosing(entries(log, after, until)) as found:
        async for entry in found:
            yield Logged.of(log.name, entry.position, entry.record)


async def entries(log: Log, after: int, until: int | None = None) -> AsyncGenerator[StoredRecord, None]:
    """Like `follow`, but yields the records as they are stored."""
    chain = RecordChain(log.name, after)
    async with aclosing(_Parts(log, chain, endless=until is None)) as parts:
        while until is None or chain.sequence < until:
            if entry := chain.add(await parts.next()):
                yield entry


async def relay(
    log: Log,
    after: int,
    take: Callable[[StoredRecord], bool],
    pause: Callable[[], Awaitable[None]],
    pacer: Pacer | None = None,
) -> None:
    """Pass every record to a callback. Once it has caught up, it gets each record the moment that it arrives.

    `take` returns whether it has room for another. If not, and between the records of a backlog, `pause` is awaited.
    """
    chain = RecordChain(log.name, after)

    def add(part: Part) -> bool:
        entry = chain.add(part)
        return entry is None or take(entry)

    async with aclosing(_Parts(log, chain, endless=True, pacer=pacer)) as parts:
        while True:
            if part := await parts.next_or_pass_to(add):
                add(part)
            await pause()


async def entry_at(log: Log, position: int) -> StoredRecord | None:
    """The record at a position that is not beyond the log's head; None if none ends there."""
    found = [entry async for entry in entries(log, position - 1, position)]
    return found[0] if found else None


class _Parts:
    """The messages that a chain wants. Pushed ones are quick but may be lost; fetched ones fill the gaps."""

    def __init__(self, log: Log, chain: RecordChain, endless: bool, pacer: Pacer | None = None) -> None:
        self._log = log
        self._chain = chain
        self._pacer = pacer
        self._idle_rounds = 0
        self._trimmed = 0
        self._subscription: Subscription | None = None
        self._fetched: deque[Part] = deque()
        self._pushed: deque[Part] = deque()
        self._pushed_bytes = 0
        self._behind = True
        self._heard = False
        self._wakeup = asyncio.Event()
        # Set only while there is nothing in hand and the reader is waiting.
        self._shortcut: Callable[[Part], bool] | None = None
        self._shortcut_ended: Exception | bool = False
        self._following = asyncio.create_task(self._notice_silence()) if endless else None

    async def aclose(self) -> None:
        if self._following is not None:
            self._following.cancel()
            await self._stop_listening()

    async def next(self) -> Part:
        part = await self.next_or_pass_to(None)
        assert part is not None
        return part

    async def next_or_pass_to(self, shortcut: Callable[[Part], bool] | None) -> Part | None:
        """While it waits, messages that come in turn go to the shortcut. If that returns False, this returns None."""
        while True:
            wanted = self._chain.sequence + 1
            while self._pushed and self._pushed[0].sequence < wanted:
                self._take_pushed()
            if self._fetched and self._fetched[0].sequence == wanted:
                self._idle_rounds = 0
                return self._fetched.popleft()
            if self._pushed and self._pushed[0].sequence == wanted:
                self._behind, self._idle_rounds = False, 0
                return self._take_pushed()
            if self._behind or self._pushed or self._following is None:
                await self._fetch(wanted)
                continue
            await self._wait(shortcut)
            ended, self._shortcut_ended = self._shortcut_ended, False
            if isinstance(ended, Exception):
                raise ended
            if ended:
                return None

    async def _wait(self, shortcut: Callable[[Part], bool] | None) -> None:
        """Until there may be more."""
        if self._pacer is not None and self._pacer.may_poll() and self._idle_rounds < _IDLE_ROUNDS:
            await self._stop_listening()
            await self._pacer.wait_to_poll()
            self._idle_rounds += 1
            self._behind = True
        elif self._subscription is None:
            self._subscription = await self._log.client.listen(self._log.tail_subject, self._push)
            self._behind = True
        else:
            self._wakeup.clear()
            self._shortcut = shortcut
            try:
                await self._wakeup.wait()
            finally:
                self._shortcut = None

    def _may_poll(self) -> bool:
        return self._pacer is not None and self._pacer.may_poll()

    async def _stop_listening(self) -> None:
        subscription, self._subscription = self._subscription, None
        if subscription is not None:
            await self._log.client.stop_listening(subscription)

    async def _fetch(self, wanted: int) -> None:
        log = self._log
        if wanted <= self._trimmed:
            self._fetched = await self._fetch_archived(wanted)
            return
        known_to_exist = bool(self._pushed) or self._following is None
        self._fetched = deque(await log.fetch(wanted))
        self._behind = may_be_more(self._fetched)
        if self._fetched[0].sequence == wanted if self._fetched else not known_to_exist:
            return
        # A replica may be behind, so only the stream leader's answer is trusted.
        self._trimmed, last = await log.extent()
        if part := await log.part(wanted):
            self._fetched, self._behind = deque([part]), True
        elif wanted <= self._trimmed:
            self._behind = True
        elif wanted <= last:
            raise DamagedLog(f"Message {wanted} of the {log.name} log is missing or damaged.")
        else:
            await jetstream.pause(log.client)

    async def _fetch_archived(self, wanted: int) -> deque[Part]:
        """A reader that never ends waits for the archive for as long as it takes."""
        log, archive, start = self._log, self._log.archive, await self._log.start()
        if archive is None or wanted <= start:
            raise Trimmed(f"The {log.name} log now begins after {start}; message {wanted} is no longer in it.")
        parts: deque[Part] = deque()
        try:
            found = await patiently(lambda: archive.records(ReadRecordsRequest(log=log.name, after=wanted - 1)))
        except Unavailable as error:
            if self._following is None:
                raise
            _logger.warning("Waiting for message %d of the %s log. %s", wanted, log.name, error)
            return parts
        for each in found.records:
            parts += parts_from(wanted + len(parts), each.position, each.encoded, each.hash)
        return parts

    def _push(self, headers: bytes, data: bytes) -> None:
        self._heard = True
        part = part_of(headers, data)
        if part is None:
            return
        if self._shortcut is not None and part.sequence == self._chain.sequence + 1 and not self._may_poll():
            try:
                if self._shortcut(part):
                    return
                self._shortcut_ended = True
            except Exception as error:
                self._shortcut_ended = error
        else:
            self._pushed.append(part)
            self._pushed_bytes += len(data)
            while self._pushed_bytes > MAX_PUSHED_BYTES:
                self._take_pushed()
        self._shortcut = None
        self._wakeup.set()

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
                self._wakeup.set()
