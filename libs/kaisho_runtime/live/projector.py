"""Keeping Redis's history in step with a service's log, without ever holding up an order."""

import asyncio
import logging
import time
from collections import defaultdict, deque
from contextlib import aclosing, suppress
from importlib import import_module
from typing import TYPE_CHECKING, Final, NamedTuple

from kaisho_runtime.history import Span
from kaisho_runtime.live.errors import RowsOutOfReach, Unavailable
from kaisho_runtime.live.log import Log
from kaisho_runtime.live.reader import entries, entry_at
from kaisho_runtime.logged import Logged
from kaisho_runtime.service import Service

if TYPE_CHECKING:
    from kaisho_runtime.live.rows import Rows

# Records are gathered for this long, unless a query is waiting.
_GATHER_S: Final = 0.25
# Through a burst of orders, history keeps to this share of the time, unless a query waits or the burst goes on.
_SHARE: Final = 0.03
_BURST_S: Final = 10
_QUIET_S: Final = 0.1
_SLICE_S: Final = 0.005
_MAX_RECENT: Final = 64
_QUERY_WAIT_S: Final = 20

_logger: Final = logging.getLogger(__name__)


class _Recent(NamedTuple):
    after: int
    logged: Logged
    hash: bytes


class Projector:
    def __init__(self, service: Service, log: Log, redis_url: str, head: int) -> None:
        self._service = service
        self._log = log
        self._url = redis_url
        self._rows: Rows | None = None
        self._head = head
        # Saves reading back from NATS what has only just been written.
        self._recent: deque[_Recent] = deque(maxlen=_MAX_RECENT)
        # What Redis is believed to hold: "<position> <hash>". None until that has been checked.
        self._marker: bytes | None = None
        self._position = 0
        self._trouble = ""
        self._queries = 0
        self._committed_s = self._began_s = 0.0
        self._written = asyncio.Event()
        self._asked = asyncio.Event()
        self._advanced = asyncio.Event()

    def committed(self, logged: Logged, record_hash: bytes) -> None:
        self._recent.append(_Recent(self._head, logged, record_hash))
        self._head, self._committed_s = logged.position, time.monotonic()
        self._written.set()

    async def read(self, span: Span, count: int) -> list[tuple[int, bytes]]:
        """Rows that reflect at least every record committed so far."""
        head = self._head
        self._queries += 1
        try:
            async with asyncio.timeout(_QUERY_WAIT_S):
                while True:
                    if self._rows is not None and self._marker is not None and self._position >= head:
                        with suppress(RowsOutOfReach):
                            marker, found = await self._rows.read(span, count)
                            if _position_of(marker) >= head and all(row is not None for _, row in found):
                                return found
                        self._marker = None
                    self._written.set()
                    self._asked.set()
                    self._advanced.clear()
                    await self._advanced.wait()
        except TimeoutError:
            why = f"Redis is out of reach ({self._trouble})" if self._trouble else "it is still being rebuilt"
            raise Unavailable(f"History cannot be read just now: {why}.") from None
        finally:
            self._queries -= 1

    async def run(self) -> None:
        await self._rest(_GATHER_S)
        # The Redis client is slow to import, and nothing on the order path needs it.
        module = await asyncio.to_thread(import_module, "kaisho_runtime.live.rows")
        rows = self._rows = module.Rows(self._url, self._log.name)
        try:
            while True:
                self._written.clear()
                try:
                    await self._catch_up(rows)
                except RowsOutOfReach as error:
                    if not self._trouble:
                        _logger.warning("Redis is out of reach, so history waits: %s", error)
                    self._marker, self._trouble = None, str(error)
                    await asyncio.sleep(_GATHER_S)
                    continue
                self._trouble = ""
                await self._written.wait()
                await self._rest(_GATHER_S)
        finally:
            await rows.close()

    async def _catch_up(self, rows: "Rows") -> None:
        head, self._began_s = self._head, time.monotonic()
        while self._marker is None or self._position < head:
            if self._marker is None:
                await self._find_place(rows)
                self._advanced.set()
            elif self._recent and self._recent[0].after <= self._position:
                pending = [each for each in self._recent if each.logged.position > self._position]
                self._recent.clear()
                await self._project(rows, pending)
            else:
                await self._project(rows, await self._read_back())

    async def _find_place(self, rows: "Rows") -> None:
        marker = await rows.marker()
        position = _position_of(marker)
        trimmed, last = await self._log.extent()
        entry = await entry_at(self._log, position) if trimmed < position <= last else None
        # Rows of another venue, or of a future that a restored backup never had, must not be shown.
        if marker is None or entry is None or marker != _marker_at(position, entry.hash):
            position, marker = trimmed, _marker_at(trimmed, b"")
            await rows.reset(marker)
        self._marker, self._position = marker, position

    async def _read_back(self) -> list[_Recent]:
        found: list[_Recent] = []
        size = 0
        async with aclosing(entries(self._log, self._position, self._head)) as stored:
            async for entry in stored:
                found.append(_Recent(0, Logged.of(self._log.name, entry.position, entry.record), entry.hash))
                size += len(entry.encoded)
                if len(found) >= 512 or size > 3 << 20:
                    break
        return found

    async def _project(self, rows: "Rows", records: list[_Recent]) -> None:
        found: dict[tuple[str, ...], dict[int, bytes]] = defaultdict(dict)
        started_s = time.perf_counter()
        for each in records:
            for projection in self._service.projections:
                for collection, key, message in projection(each.logged):
                    found[collection][key] = message.SerializeToString()
            spent_s = time.perf_counter() - started_s
            if spent_s < _SLICE_S and each is not records[-1]:
                continue
            before, marker = self._marker, _marker_at(each.logged.position, each.hash)
            if before is None or not await rows.write(found, before, marker):
                self._marker = None
                return
            self._marker, self._position = marker, each.logged.position
            self._advanced.set()
            found.clear()
            now_s = time.monotonic()
            if now_s - self._committed_s < _QUIET_S and now_s - self._began_s < _BURST_S:
                await self._rest(min(spent_s / _SHARE, 1))
            started_s = time.perf_counter()

    async def _rest(self, seconds: float) -> None:
        if not self._queries:
            self._asked.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout(seconds):
                    await self._asked.wait()


def _marker_at(position: int, record_hash: bytes) -> bytes:
    return f"{position} {record_hash.hex()}".encode()


def _position_of(marker: bytes | None) -> int:
    digits = (marker or b"").partition(b" ")[0]
    return int(digits) if digits.isdigit() else -1
