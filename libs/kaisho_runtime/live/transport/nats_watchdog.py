"""Leaving a NATS server that has frozen, or that has lost the rest of its cluster.

The library's own pings would notice the first, but it then waits for the silent server to take what is still unsent,
and to end TLS. They would never notice the second, because a server that is cut off answers them.
"""

import asyncio
import logging
from itertools import count
from typing import Final

from kaisho_runtime.live.transport.nats_client import NatsClient
from kaisho_runtime.live.transport.nats_parser import TIMED_OUT

# Every server that the request reaches answers it. Any account may ask.
_ROLL_CALL: Final = "$SYS.REQ.ACCOUNT.PING.STATZ"
_EVERY_SERVER: Final = b'{"include_unused":true}'

_logger: Final = logging.getLogger(__name__)


class Watchdog:
    """It counts its own turns and not seconds, so that a pause of this process is not held against the server."""

    MAX_MISSES: Final = 4

    def __init__(self, client: NatsClient, servers: int) -> None:
        # The library must ping this often. With nowhere else to go, there is no hurry.
        self.interval_s = 0.5 if servers > 1 else 4.0
        self._client = client
        self._needs_a_peer = servers > 2
        self._misses = 0
        # The most servers that have answered one roll call since the last turn.
        self._present = 0

    def start(self) -> None:
        if not self._client.is_closed:
            asyncio.get_running_loop().call_later(self.interval_s, self._take_turn)

    def _take_turn(self) -> None:
        client = self._client
        # A login that may not call the roll gets no answer at all, and so is never found to be alone.
        silent, alone = not client.parser.heard, self._present == 1
        client.parser.heard, self._present = False, 0
        self._misses = self._misses + 1 if client.is_connected and (silent or alone) else 0
        if self._misses >= self.MAX_MISSES:
            trouble = "is silent" if silent else "has lost its cluster"
            _logger.warning("Leaving the NATS server at %s, which %s.", client.server_address(), trouble)
            self._misses = 0
            client.abort()
        elif self._needs_a_peer and client.is_connected:
            self._call_the_roll()
        self.start()

    def _call_the_roll(self) -> None:
        answers = count(1)

        def receive(status: bytes, reply: bytes) -> bool:
            if status != TIMED_OUT and reply:
                self._present = max(self._present, next(answers))
            return True

        self._client.ask(_ROLL_CALL, _EVERY_SERVER, "", receive, self.MAX_MISSES * self.interval_s)
