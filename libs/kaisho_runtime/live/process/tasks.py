"""Background tasks whose failure is never lost."""

import asyncio
from collections.abc import Awaitable
from typing import Any, TypeVar

T = TypeVar("T")


class Tasks:
    """Unlike a TaskGroup, it raises the first failure unwrapped, and repeats a cancellation that nats-py swallows."""

    def __init__(self) -> None:
        self._running: set[asyncio.Future[Any]] = set()
        self._failure: asyncio.Future[BaseException] = asyncio.get_running_loop().create_future()
        self._over = False

    async def __aenter__(self) -> "Tasks":
        return self

    async def __aexit__(self, *_: object) -> None:
        self._over = True
        while self._running:
            for task in self._running:
                task.cancel()
            await asyncio.wait(self._running, timeout=1)

    def start(self, work: Awaitable[T]) -> "asyncio.Future[T]":
        """Work that a late callback starts after the block has ended is cancelled at once."""
        task = asyncio.ensure_future(work)
        if self._over:
            task.cancel()
        self._running.add(task)
        task.add_done_callback(self._ended)
        return task

    async def until(self, work: Awaitable[T]) -> T:
        """Wait for this, unless another task fails first."""
        task = self.start(work)
        either: list[asyncio.Future[Any]] = [task, self._failure]
        await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
        if self._failure.done():
            raise self._failure.result()
        return task.result()

    def _ended(self, task: "asyncio.Future[Any]") -> None:
        self._running.discard(task)
        error = None if task.cancelled() else task.exception()
        if error is not None and not self._failure.done():
            self._failure.set_result(error)
