"""Keeping the services that are off the order path from adding latency to those that are on it.

On a manual clock every service is waited for at each instant, so none of this applies there.
"""

import asyncio
import os
import time
from collections.abc import Callable
from typing import Final

_ON_THE_ORDER_PATH: Final = ("risk", "matching")
# Market data is not among these, because subscribers are waiting for it.
_BACKGROUND: Final = ("funding", "settlement", "surveillance")
_POLL_INTERVAL_S: Final = 0.05
_TOLERABLE_LAG_NS: Final = 250_000_000
_YIELD_INTERVAL_NS: Final = 200_000
_NICENESS: Final = 5


def lower_priority(log: str) -> None:
    """Make a service that is off the order path nicer. This matters where the whole venue shares a few cores."""
    if log.partition("-")[0] not in _ON_THE_ORDER_PATH:
        os.nice(max(_NICENESS - os.nice(0), 0))


class Pacer:
    """Decides when a service polls the logs that it follows, instead of waking for every record.

    Waking for a record costs far more than reading it, and comes just when the order in it needs the processor.
    """

    def __init__(self, log: str, may_lag: Callable[[], bool]) -> None:
        self._on_the_path = log.partition("-")[0] in _ON_THE_ORDER_PATH
        self._in_background = log in _BACKGROUND
        self._may_lag = may_lag
        self._yielded_ns = 0
        self._poll_due: asyncio.Event | None = None

    def yield_cpu(self, reached_ns: int) -> None:
        """Offer the processor to whoever is waiting for it, unless the service is falling behind.

        The kernel would otherwise let a nice process run on until its next tick, some milliseconds away.
        """
        if self._on_the_path:
            return
        now_ns = time.time_ns()
        if now_ns - self._yielded_ns > _YIELD_INTERVAL_NS and 0 <= now_ns - reached_ns < _TOLERABLE_LAG_NS:
            os.sched_yield()
            self._yielded_ns = time.time_ns()

    def may_poll(self) -> bool:
        return self._in_background and self._may_lag()

    async def wait_to_poll(self) -> None:
        """The readers of all the logs wake together, so that a record seldom waits a round for its cause."""
        if self._poll_due is None:
            self._poll_due = asyncio.Event()
            self._timer = asyncio.get_running_loop().call_later(_POLL_INTERVAL_S, self.poll_now)
        await self._poll_due.wait()

    def poll_now(self) -> None:
        if self._poll_due is not None:
            self._timer.cancel()
            self._poll_due.set()
            self._poll_due = None
