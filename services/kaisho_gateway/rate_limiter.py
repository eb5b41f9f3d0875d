"""Rate limits: how much one key may send each second, and how much it may have in flight."""

import asyncio
import math
import time
from collections.abc import Callable

from grpc import StatusCode

from kaisho_gateway.errors import CallError


class RateLimiter:
    """A token bucket that holds one second's worth, and a count of what is still unanswered."""

    def __init__(self, what: str, per_second: int, at_once: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._what = what
        self._per_second = per_second
        self._at_once = at_once
        self._clock = clock
        self._tokens = float(per_second)
        self._filled_s = clock()
        self._in_flight = 0
        self._released = asyncio.Event()
        self._turn = asyncio.Lock()

    def take_one(self) -> None:
        """Refuse if there is none to take."""
        if self._in_flight >= self._at_once:
            reason = f"This key has {self._at_once:,} {self._what} unanswered, which is the limit."
            raise CallError(StatusCode.RESOURCE_EXHAUSTED, reason, retry_ms=50)
        if wait_s := self._shortfall_s(1):
            reason = f"This key may make {self._per_second:,} {self._what} a second."
            raise CallError(StatusCode.RESOURCE_EXHAUSTED, reason, retry_ms=math.ceil(wait_s * 1000))
        self._tokens -= 1
        self._in_flight += 1

    async def take(self, count: int) -> None:
        """Wait until there is enough. A key's streams take turns, so small batches cannot starve a large one."""
        async with self._turn:
            while self._in_flight + count > self._at_once:
                self._released.clear()
                await self._released.wait()
            # A batch of more than a second's worth waits for a full bucket and leaves it in debt.
            if wait_s := self._shortfall_s(min(count, self._per_second)):
                await asyncio.sleep(wait_s)
                self._shortfall_s(0)
            self._tokens -= count
            self._in_flight += count

    def release(self, count: int) -> None:
        self._in_flight -= count
        self._released.set()

    def _shortfall_s(self, count: int) -> float:
        now_s = self._clock()
        self._tokens = min(self._per_second, self._tokens + (now_s - self._filled_s) * self._per_second)
        self._filled_s = now_s
        return max(0.0, (count - self._tokens) / self._per_second)
