"""The public feed on NATS: its messages, and live local books.

async with Feed(nats_url, client) as feed:
    book = await feed.book("ABC/USD")
    while True:
        print(book.bids(1), book.asks(1))
        await book.changed()
"""

import asyncio
import inspect
import threading
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from typing import Any, Final, Protocol, Self, TypeVar
from urllib.parse import urlsplit

import nats.errors
from google.protobuf.message import Message
from nats.aio.client import Client as Nats
from nats.aio.msg import Msg

from kaisho.errors import KaishoError
from kaisho.live_book import LiveBook
from kaisho.local_book import BookLevel, BookOrder, LocalBook
from kaisho.subjects import CHANNELS, parts, subject
from kaisho.v1.feed_pb2 import Heartbeat

__all__ = ["CHANNELS", "BlockingBook", "BookLevel", "BookOrder", "Feed", "LiveBook", "LocalBook", "parts", "subject"]

CONNECT_TIMEOUT_S: Final = 5

T = TypeVar("T")


class Caller(Protocol):
    """A blocking client or an asyncio one."""

    def call(self, request: Message, /) -> Any: ...


class Feed:
    """One connection to NATS, which is made again whenever it drops. Books need a client too, for their snapshots."""

    def __init__(self, nats_url: str, client: Caller | None = None) -> None:
        self._url = nats_url
        self._client = client
        self._nats = Nats()
        self._books: list[LiveBook] = []
        self._cleanup = AsyncExitStack()

    @property
    def connected(self) -> bool:
        return self._nats.is_connected

    async def __aenter__(self) -> Self:
        await self._connect()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._cleanup.aclose()
        with suppress(OSError):
            await self._nats.close()

    @asynccontextmanager
    async def subscribe(self, channel: str = "", symbol: str = "") -> AsyncIterator[AsyncIterator[tuple[str, Any]]]:
        """Each message from now on, decoded, with its subject: of a channel and an instrument, or by default of all.

        Unlike a book, it does not recover from gaps. A message's `sequence` shows one.
        """
        subscription = await self._nats.subscribe(subject(channel, symbol))
        try:
            await self._flush()
            yield _decoded(subscription.messages)
        finally:
            with suppress(nats.errors.Error):
                await subscription.unsubscribe()

    async def messages(self, channel: str, symbol: str = "") -> AsyncIterator[Any]:
        """A channel's messages, from the first time that one is asked for."""
        async with self.subscribe(channel, symbol) as subscription:
            async for _, message in subscription:
                yield message

    async def book(self, symbol: str, by_order: bool = False) -> LiveBook:
        """An instrument's book, by level or order by order, which is kept up to date until the feed is closed."""
        if self._client is None:
            raise ValueError("A book needs snapshots: give the Feed a client.")
        book = LiveBook(symbol, by_order, _asynchronous(self._client))

        async def receive(message: Msg) -> None:
            book.receive(message.data)

        subscription = await self._nats.subscribe(book.subject, cb=receive)
        self._books.append(book)
        try:
            await self._flush()
            await book.load()
        except BaseException:
            self._books.remove(book)
            await subscription.unsubscribe()
            raise
        self._cleanup.push_async_callback(_cancel, asyncio.create_task(book.follow()))
        return book

    async def _connect(self) -> None:
        failed: asyncio.Future[Exception] = asyncio.get_running_loop().create_future()

        async def on_error(error: Exception) -> None:
            if not failed.done():
                failed.set_result(error)

        connecting = asyncio.create_task(
            self._nats.connect(
                self._url,
                error_cb=on_error,
                disconnected_cb=self._disconnected,
                reconnected_cb=self._reconnected,
                max_reconnect_attempts=-1,
                reconnect_time_wait=1,
                ping_interval=10,
                connect_timeout=CONNECT_TIMEOUT_S,
            )
        )
        # Told never to give up reconnecting, the library would never give up on the first connection either.
        first: list[asyncio.Future[Any]] = [connecting, failed]
        try:
            await asyncio.wait(first, return_when=asyncio.FIRST_COMPLETED)
            error = connecting.exception() if connecting.done() else failed.result()
        finally:
            await _cancel(connecting)
        if error is not None:
            raise KaishoError(
                f"Could not reach the feed at {_without_password(self._url)}: {str(error) or 'no answer'}"
            )
        await self._nats.subscribe(subject("heartbeat"), cb=self._heartbeat)

    async def _flush(self) -> None:
        """Once this returns, the server has the subscriptions made so far."""
        try:
            # nats-py writes its ping ahead of what it has queued, so only a second one is sure to follow that.
            for _ in range(2):
                await self._nats.flush(CONNECT_TIMEOUT_S)
        except nats.errors.Error as error:
            raise KaishoError(f"The feed at {_without_password(self._url)} does not answer: {error}") from None

    async def _heartbeat(self, message: Msg) -> None:
        if self._books:
            sequences = {each.subject: each.sequence for each in Heartbeat.FromString(message.data).sequences}
            for book in self._books:
                book.expect(sequences.get(book.subject, 0))

    async def _disconnected(self) -> None:
        for book in self._books:
            book.stale = True

    async def _reconnected(self) -> None:
        for book in self._books:
            book.reconnected()


class BlockingBook:
    """A live book for code without asyncio. It is kept on a thread of its own, inside a `with` block."""

    def __init__(self, nats_url: str, client: Caller, symbol: str, by_order: bool = False) -> None:
        self._feed = Feed(nats_url, client)
        self._symbol = symbol
        self._by_order = by_order
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, name="kaisho-book", daemon=True)
        self._open = AsyncExitStack()

    def __enter__(self) -> Self:
        self._thread.start()
        try:
            self._run(self._open.enter_async_context(self._feed))
            self._book = self._run(self._feed.book(self._symbol, self._by_order))
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._run(self._open.aclose())
        self._run(self._loop.shutdown_default_executor())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    @property
    def stale(self) -> bool:
        return self._book.stale

    def bids(self, depth: int | None = None) -> list[BookLevel]:
        return self._read(lambda: self._book.bids(depth))

    def asks(self, depth: int | None = None) -> list[BookLevel]:
        return self._read(lambda: self._book.asks(depth))

    def sides(self, depth: int | None = None) -> tuple[list[BookLevel], list[BookLevel]]:
        """Bids and asks of one instant."""
        return self._read(lambda: (self._book.bids(depth), self._book.asks(depth)))

    def orders(self) -> list[BookOrder]:
        return self._read(self._book.orders)

    def changed(self, timeout_s: float | None = None) -> None:
        """Wait for the next change, or raise TimeoutError."""
        self._run(asyncio.wait_for(self._book.changed(), timeout_s))

    def caught_up(self, timeout_s: float | None = 30) -> None:
        """Wait until it has everything that the venue has published so far, or raise TimeoutError."""
        self._run(asyncio.wait_for(self._book.caught_up(), timeout_s))

    def _read(self, reader: Callable[[], T]) -> T:
        async def read() -> T:
            return reader()

        return self._run(read())

    def _run(self, work: Coroutine[Any, Any, T]) -> T:
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()


async def _decoded(messages: AsyncIterator[Msg]) -> AsyncIterator[tuple[str, Any]]:
    async for message in messages:
        # A newer venue may have channels that this client does not know.
        if kind := CHANNELS.get(parts(message.subject)[0]):
            yield message.subject, kind.FromString(message.data)


def _asynchronous(client: Caller) -> Callable[[Message], Awaitable[Any]]:
    if inspect.iscoroutinefunction(client.call):
        return client.call
    return lambda request: asyncio.to_thread(client.call, request)


async def _cancel(task: asyncio.Task[Any]) -> None:
    task.cancel()
    await asyncio.gather(task, return_exceptions=True)


def _without_password(url: str) -> str:
    """The URL without its password."""
    return urlsplit(url).netloc.rpartition("@")[2] or url.rpartition("@")[2]
