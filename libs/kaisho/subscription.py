"""A stream from the venue that resumes by itself, with nothing missed and nothing repeated."""

import asyncio
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from typing import Any, Generic, Self, TypeVar

import grpc
from google.protobuf.message import Message

from kaisho.connection import Connection, ended
from kaisho.errors import CallFailed
from kaisho.routes import route_of

T = TypeVar("T")


class Subscription(Generic[T]):
    """Read it with `for` or `async for`, from one place at a time. It ends when it or its client is closed.

    The venue is read only as fast as this is. A gateway drops a reader that falls too far behind, and it resumes.
    """

    def __init__(self, connection: Connection, request: Message, items_of: Callable[[Any], Iterable[T]]) -> None:
        self._connection = connection
        self._request: Any = type(request)()
        self._request.CopyFrom(request)
        self._items_of = items_of
        self._closed = False
        self._stream: Any = None
        self._responses = self._follow()
        self._fetching: Future[Any] | None = None
        # The first response fixes where "now" is, so whatever the caller does next is sure to be seen.
        self._ready: deque[T] = deque()
        self._keep(next(self._responses, None))

    def next(self, timeout_s: float | None = None) -> T:
        """The next item. Raises TimeoutError if none comes in time, which loses nothing."""
        while not self._ready:
            if self._closed:
                raise StopIteration
            if not wait([self._fetch()], timeout_s).done:
                raise TimeoutError(f"Nothing came in {timeout_s} s.")
            self._collect()
        return self._ready.popleft()

    def close(self) -> None:
        self._closed = True
        if self._stream is not None:
            self._stream.cancel()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> T:
        return self.next()

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> T:
        while not self._ready:
            if self._closed:
                raise StopAsyncIteration
            await asyncio.wrap_future(self._fetch())
            self._collect()
        return self._ready.popleft()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _fetch(self) -> Future[Any]:
        """A read that outlives a waiter who gives up, so that the next waiter gets what it brings."""
        if self._fetching is None:
            fetching: Future[Any] = Future()
            self._fetching = fetching
            fetching.set_running_or_notify_cancel()

            def read() -> None:
                try:
                    fetching.set_result(next(self._responses, None))
                except Exception as error:
                    fetching.set_result(error)

            threading.Thread(target=read, name="kaisho-subscription", daemon=True).start()
        return self._fetching

    def _collect(self) -> None:
        fetched, self._fetching = self._fetch().result(), None
        self._keep(fetched)

    def _keep(self, fetched: Message | Exception | None) -> None:
        if isinstance(fetched, Message):
            self._ready.extend(self._items_of(fetched))
            return
        self.close()
        if fetched is not None:
            raise fetched

    def _follow(self) -> Iterator[Any]:
        route = route_of(self._request)
        resumable = "after_sequence" in route.method.input_type.fields_by_name
        retries = self._connection.retries()
        while not self._is_closed():
            self._stream = self._connection.open(retries.channel(), route, self._request)
            if self._closed:
                self._stream.cancel()
            failure: grpc.RpcError | CallFailed = ended()
            try:
                for response in self._stream:
                    retries.succeeded()
                    if resumable:
                        self._request.after_sequence = max(response.sequence, self._request.after_sequence)
                    yield response
                if not resumable:
                    return
            except grpc.RpcError as error:
                failure = error
            if not self._is_closed():
                retries.pause(failure)

    def _is_closed(self) -> bool:
        return self._closed or self._connection.closed.is_set()
