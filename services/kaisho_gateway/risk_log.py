"""The gateway's one reader of risk's log."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Final

from grpc import StatusCode

from kaisho_gateway.errors import CallError
from kaisho_runtime.live.log import reader
from kaisho_runtime.live.log.chain import StoredRecord
from kaisho_runtime.live.log.stream import Log
from kaisho_runtime.logged import Logged

WAIT_S: Final = 5
# However many calls come with keys that do not exist, NATS is asked for its head no more often than this.
_CHECK_INTERVAL_S: Final = 0.02


class RiskLogReader:
    def __init__(self, log: Log) -> None:
        self.log = log
        # Every listener has heard the records up to here.
        self.position = 0
        self._moved = asyncio.Event()
        self._wanted = asyncio.Event()
        self._next_head: asyncio.Future[int] = asyncio.get_running_loop().create_future()

    async def run(self, after: int, listeners: Sequence[Callable[[Logged], None]]) -> None:
        self.position = after

        def take(entry: StoredRecord) -> bool:
            logged = Logged.of(self.log.name, entry.position, entry.record)
            for listener in listeners:
                listener(logged)
            self.position = logged.position
            self._moved.set()
            return True

        async with asyncio.TaskGroup() as group:
            group.create_task(self._check_heads())
            # A backlog is read without a pause otherwise, and no call would be served meanwhile.
            await reader.relay(self.log, self.position, take, lambda: asyncio.sleep(0))

    async def reach(self, position: int) -> None:
        try:
            async with asyncio.timeout(WAIT_S):
                while self.position < position:
                    self._moved.clear()
                    await self._moved.wait()
        except TimeoutError:
            raise log_unavailable() from None

    async def catch_up(self) -> None:
        """Wait to have read all that risk had written when this was called."""
        self._wanted.set()
        try:
            async with asyncio.timeout(WAIT_S):
                await self.reach(await asyncio.shield(self._next_head))
        except TimeoutError:
            raise log_unavailable() from None

    async def _check_heads(self) -> None:
        while True:
            await self._wanted.wait()
            self._wanted.clear()
            head, self._next_head = self._next_head, asyncio.get_running_loop().create_future()
            head.set_result(await self.log.head())
            await asyncio.sleep(_CHECK_INTERVAL_S)


def log_unavailable() -> CallError:
    return CallError(StatusCode.UNAVAILABLE, "This gateway cannot read the venue's log at present.")
