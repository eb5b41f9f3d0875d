"""The blocking client and the asyncio one. Their calls are in `kaisho.calls`."""

import asyncio
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, Final, Self

from kaisho.batcher import MAX_WAITING, Batcher
from kaisho.calls import Calls
from kaisho.connection import Connection, Key
from kaisho.pipeline import Pipeline

_CONCURRENT_CALLS: Final = 16


class Nowait(Calls):
    """A client's calls, each returning a Future at once."""

    def __init__(self, connection: Connection, batcher: Batcher) -> None:
        self._connection = connection
        self._batcher = batcher
        self._threads = ThreadPoolExecutor(_CONCURRENT_CALLS, "kaisho-call")

    def _run(self, call: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        return self._threads.submit(call, *arguments, **keywords)

    def _wait(self, start: Callable[..., Future[Any]], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        return start(*arguments, **keywords)


class _Connected(Calls):
    def __init__(
        self,
        address: str | Sequence[str],
        key: Key,
        *,
        tls: bool | str | Path = False,
        timeout_s: float = 60,
        retry_s: float = 30,
        connect_s: float | None = None,
    ) -> None:
        """Connects on first use.

        address: HOST:PORT, or several gateways of one venue to try in turn.
        tls: True to trust the usual authorities, or the path of the certificate to trust.
        timeout_s: how long a gateway may take to answer.
        retry_s: how long to keep trying while the venue is out of reach or pushing back.
        connect_s: the same until the venue has first answered; by default, `retry_s`.
        """
        self._connection = Connection(address, key, tls=tls, timeout_s=timeout_s, retry_s=retry_s, connect_s=connect_s)
        self._batcher = Batcher(self._connection)
        self._nowait = Nowait(self._connection, self._batcher)

    def _close(self, finish: bool) -> None:
        try:
            if finish:
                self._batcher.flush()
                self._nowait._threads.shutdown()
        finally:
            self._batcher.close()
            self._connection.close()
            self._nowait._threads.shutdown(wait=False, cancel_futures=True)


class Client(_Connected):
    """Each call waits for its answer. Safe to share between threads, whose orders then share batches."""

    @property
    def nowait(self) -> Nowait:
        """The same calls, returning Futures: the way for one thread to fill batches."""
        return self._nowait

    def pipeline(self, window: int = 8) -> Pipeline:
        """A Trade stream of its own, for batches that the caller builds, with this many in flight."""
        return Pipeline(self._connection, window)

    def close(self) -> None:
        """Wait for the calls under way, then disconnect."""
        self._close(finish=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: object, *_: object) -> None:
        self._close(finish=error is None)

    def _run(self, call: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
        return call(*arguments, **keywords)

    def _wait(self, start: Callable[..., Future[Any]], /, *arguments: Any, **keywords: Any) -> Any:
        return start(*arguments, **keywords).result()


class AsyncClient(_Connected):
    """Each call is a coroutine. Orders from concurrent tasks share batches."""

    _room: asyncio.Semaphore | None = None

    async def close(self) -> None:
        """Wait for the calls under way, then disconnect."""
        await asyncio.to_thread(self._close, True)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, error: object, *_: object) -> None:
        await asyncio.to_thread(self._close, error is None)

    async def _run(self, call: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
        return await asyncio.wrap_future(self._nowait._run(call, *arguments, **keywords))

    async def _wait(self, start: Callable[..., Future[Any]], /, *arguments: Any, **keywords: Any) -> Any:
        # Tasks wait here for room, so that the batcher's own limit never blocks the event loop.
        self._room = self._room or asyncio.Semaphore(MAX_WAITING // 2)
        async with self._room:
            return await asyncio.wrap_future(start(*arguments, **keywords))
