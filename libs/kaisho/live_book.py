"""A local book that keeps itself up to date, and goes back to a snapshot whenever it has missed something."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, Final

from google.protobuf.message import Message
from grpc import StatusCode

from kaisho import subjects
from kaisho.errors import CallFailed, KaishoError
from kaisho.local_book import LocalBook
from kaisho.paging import MAX_PAGE_SIZE
from kaisho.v1.feed_pb2 import LevelChanges, OrderChanges
from kaisho.v1.market_data_pb2 import GetBookRequest, ListFeedSequencesRequest, ListRestingOrdersRequest

# Beyond this many messages the oldest are dropped, which is a gap like any other.
MAX_WAITING: Final = 20_000
# How long a message that is known to exist may take to arrive before it counts as lost.
PATIENCE_S: Final = 0.5
RETRY_S: Final = 0.5
_FOR_GOOD: Final = (StatusCode.UNAUTHENTICATED, StatusCode.PERMISSION_DENIED, StatusCode.INVALID_ARGUMENT)


class LiveBook(LocalBook):
    """Made by `Feed.book`. Between two awaits it is the venue's book as it stood at some one instant."""

    def __init__(self, symbol: str, by_order: bool, call: Callable[[Message], Awaitable[Any]]) -> None:
        super().__init__(by_order)
        self.symbol = symbol
        self.subject = subjects.subject("orders" if by_order else "levels", symbol)
        # It is known to be behind, and is waiting for NATS or a snapshot.
        self.stale = False
        # How many snapshots it has needed since the first.
        self.recoveries = 0
        self._call = call
        self._waiting: deque[bytes] = deque(maxlen=MAX_WAITING)
        self._expected = 0
        self._reconnected = False
        self._wakeup = asyncio.Event()
        self._changed = asyncio.Event()
        self._failure: Exception | None = None

    async def changed(self) -> None:
        """Wait for the next change. Several may have happened by the time this returns."""
        if self._failure is None:
            await self._changed.wait()
        if self._failure is not None:
            raise self._failure

    async def caught_up(self) -> None:
        """Wait until it has everything that the venue had published when this was called."""
        page = await self._call(ListFeedSequencesRequest(prefix=self.subject, page_size=1))
        sequence = sum(each.sequence for each in page.sequences if each.subject == self.subject)
        self.expect(sequence)
        while self.sequence < sequence:
            await self.changed()

    # The rest is for the Feed.

    def receive(self, payload: bytes) -> None:
        self._waiting.append(payload)
        self._wakeup.set()

    def expect(self, sequence: int) -> None:
        if sequence > max(self._expected, self.sequence):
            self._expected = sequence
            self._wakeup.set()

    def reconnected(self) -> None:
        self._reconnected = True
        self._wakeup.set()

    async def load(self) -> None:
        """Take a snapshot. The subscription must have begun, so that nothing falls between the two."""
        if not self.by_order:
            snapshot = await self._call(GetBookRequest(symbol=self.symbol))
            if not snapshot.truncated:
                self.load_levels(snapshot)
                return
        request = ListRestingOrdersRequest(symbol=self.symbol, page_size=MAX_PAGE_SIZE)
        pages = [await self._call(request)]
        while token := pages[-1].next_page_token:
            request.page_token = token
            try:
                pages.append(await self._call(request))
            except CallFailed as error:
                if error.code != StatusCode.NOT_FOUND:
                    raise
                request.page_token = ""
                pages = [await self._call(request)]
        sequence = pages[0].orders_sequence if self.by_order else pages[0].levels_sequence
        self.load_orders((order for page in pages for order in page.orders), sequence)

    async def follow(self) -> None:
        try:
            while True:
                await self._until_gap()
                await self._recover()
        except Exception as error:
            self._failure = error
        finally:
            self._failure = self._failure or KaishoError(f"The book of {self.symbol} is no longer being followed.")
            self.stale = True
            self._changed.set()

    async def _until_gap(self) -> None:
        decode = OrderChanges.FromString if self.by_order else LevelChanges.FromString
        while not self._reconnected:
            self._wakeup.clear()
            before = self.sequence
            while self._waiting:
                if not self.apply(decode(self._waiting.popleft())):
                    return
            if self.sequence != before:
                self._announce()
            with suppress(TimeoutError):
                async with asyncio.timeout(PATIENCE_S if self._expected > self.sequence else None):
                    await self._wakeup.wait()
            if not self._wakeup.is_set():
                return

    async def _recover(self) -> None:
        self.stale = True
        while True:
            self._reconnected = False
            try:
                await self.load()
                break
            except CallFailed as error:
                if error.code in _FOR_GOOD:
                    raise
                await asyncio.sleep(RETRY_S)
        self.stale = False
        self._expected = self.sequence
        self.recoveries += 1
        self._announce()

    def _announce(self) -> None:
        self._changed.set()
        self._changed = asyncio.Event()
