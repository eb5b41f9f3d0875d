"""Keeping the services that no order waits for out of the way of those that it does.

On a manual clock every service is waited for at each instant, so none of this applies there.
"""

import asyncio
import os
import time
from typing import Final

_ON_THE_ORDER_PATH: Final = ("risk", "matching")
# Subscribers are waiting for market data, if not for these.
_UNHURRIED: Final = ("funding", "settlement", "surveillance")
_GULP_S: Final = 0.01
_NICENESS: Final = 5


def give_way(log: str) -> None:
    """It matters where the whole venue shares a few cores."""
    if log.partition("-")[0] not in _ON_THE_ORDER_PATH:
        os.nice(max(_NICENESS - os.nice(0), 0))


def gulp_s(log: str) -> float:
    return _GULP_S if log in _UNHURRIED else 0


async def gulp(seconds: float) -> None:
    """Let records gather in the socket, and take them in together.

    Waking for a record costs far more than reading it. The whole loop sleeps, since otherwise it would still wake.
    """
    time.sleep(seconds)  # noqa: ASYNC251
    # A turn each for the socket, the NATS client, its subscription and the reader.
    for _ in range(4):
        await asyncio.sleep(0)
