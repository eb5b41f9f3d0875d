"""Keeping the services that no order waits for out of the way of those that it does.

On a manual clock every service is waited for at each instant, so none of this applies there.
"""

import asyncio
import os
import time
from collections.abc import Callable
from typing import Final

_ON_THE_ORDER_PATH: Final = ("risk", "matching")
# Subscribers are waiting for market data, if not for these.
_UNHURRIED: Final = ("funding", "settlement", "surveillance")
_REST_S: Final = 0.05
_TOLERABLE_LAG_NS: Final = 250_000_000
_SPELL_NS: Final = 200_000
_NICENESS: Final = 5


def give_way(log: str) -> None:
    """It matters where the whole venue shares a few cores."""
    if log.partition("-")[0] not in _ON_THE_ORDER_PATH:
        os.nice(max(_NICENESS - os.nice(0), 0))


class Pace:
    """When a service may leave the logs alone for a while, and then fetch what has gathered.

    Waking for a record costs far more than reading it, and comes just when the order in it needs the processor.
    """

    def __init__(self, log: str, is_at_leisure: Callable[[], bool]) -> None:
        self._on_the_path = log.partition("-")[0] in _ON_THE_ORDER_PATH
        self._unhurried = log in _UNHURRIED
        self._is_at_leisure = is_at_leisure
        self._stood_aside_ns = 0
        self._rested: asyncio.Event | None = None

    def stand_aside(self, reached_ns: int) -> None:
        """Offer the processor to whoever is waiting for it, unless the service is falling behind.

        The kernel would otherwise let a nice process run on until its next tick, some milliseconds away.
        """
        if self._on_the_path:
            return
        now_ns = time.time_ns()
        if now_ns - self._stood_aside_ns > _SPELL_NS and 0 <= now_ns - reached_ns < _TOLERABLE_LAG_NS:
            os.sched_yield()
            self._stood_aside_ns = time.time_ns()

    def may_rest(self) -> bool:
        return self._unhurried and self._is_at_leisure()

    async def rest(self) -> None:
        """The readers of all the logs wake together, so that a record seldom waits a round for its cause."""
        if self._rested is None:
            self._rested = asyncio.Event()
            self._timer = asyncio.get_running_loop().call_later(_REST_S, self.hurry)
        await self._rested.wait()

    def hurry(self) -> None:
        if self._rested is not None:
            self._timer.cancel()
            self._rested.set()
            self._rested = None
