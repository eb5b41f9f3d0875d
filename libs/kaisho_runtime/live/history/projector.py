"""Keeping Redis's history in step with a service's log, without ever holding up an order."""

import asyncio
import logging
from collections import deque
from contextlib import aclosing, suppress
from importlib import import_module
from typing import TYPE_CHECKING, Final, NamedTuple

from kaisho_runtime.history import Span
from kaisho_runtime.live.history.packed_rows import pack
from kaisho_runtime.live.log.reader import entries, entry_at
from kaisho_runtime.live.log.stream import Log
from kaisho_runtime.live.process.errors import RedisUnavailable, Unavailable
from kaisho_runtime.logged import Logged
from kaisho_runtime.service import Service
from kaisho_telemetry import Probe

if TYPE_CHECKING:
    from kaisho_runtime.live.history.redis_rows import RedisRows

# Rows are gathered for this long, unless a query is waiting.
_GATHER_S: Final = 0.25
_WRITE_BYTES: Final = 256 << 10
# While Redis is down, rows beyond this are dropped, and made again from the log.
_MAX_UNWRITTEN_BYTES: Final = 16 << 20
_RECORD_BYTES: Final = 200
_MANY_EVENTS: Final = 400
_QUERY_WAIT_S: Final = 20

_logger: Final = logging.getLogger(__name__)


class _RecordRows(NamedTuple):
    """One record's packed rows. `after` is the position of the record before it."""

    after: int
    position: int
    hash: bytes
    packed: bytes

    @property
    def size(self) -> int:
        return len(self.packed) + _RECORD_BYTES


class Projector:
    def __init__(self, service: Service, log: Log, redis_url: str, head: int, probe: Probe) -> None:
        self._service = service
        self._log = log
        self._url = redis_url
        self._probe = probe
        self._last_failure: type[Exception] | None = None
        self._rows: RedisRows | None = None
        self._head = head
        self._unprojected: list[tuple[int, Logged, bytes]] = []
        self._unprojected_events = 0
        self._unwritten: deque[_RecordRows] = deque()
        self._unwritten_bytes = 0
        # What Redis is believed to hold: "<position> <hash>". None until that has been checked.
        self._marker: bytes | None = None
        self._position = 0
        self._redis_error = ""
        self._queries = 0
        self._written = asyncio.Event()
        self._asked = asyncio.Event()
        self._advanced = asyncio.Event()

    def committed(self, logged: Logged, record_hash: bytes, events: int) -> None:
        self._unprojected.append((self._head, logged, record_hash))
        self._unprojected_events += events + 1
        self._head = logged.position
        self._written.set()

    def has_many(self) -> bool:
        """Whether enough events are waiting that `make_rows` should run now, while they are in the CPU's cache."""
        return self._unprojected_events >= _MANY_EVENTS

    def make_rows(self) -> None:
        for after, logged, record_hash in self._unprojected:
            self._unwritten.append(_RecordRows(after, logged.position, record_hash, self._project(logged)))
            self._unwritten_bytes += self._unwritten[-1].size
        self._unprojected, self._unprojected_events = [], 0
        while self._unwritten_bytes > _MAX_UNWRITTEN_BYTES:
            self._take_unwritten()

    async def read(self, span: Span, count: int) -> list[tuple[int, bytes]]:
        """Rows that reflect at least every record committed so far."""
        head = self._head
        self._queries += 1
        try:
            async with asyncio.timeout(_QUERY_WAIT_S):
                while True:
                    if self._rows is not None and self._marker is not None and self._position >= head:
                        with suppress(RedisUnavailable):
                            marker, found = await self._rows.read(span, count)
                            if _position_of(marker) >= head:
                                return found
                        self._marker = None
                    self._written.set()
                    self._asked.set()
                    self._advanced.clear()
                    await self._advanced.wait()
        except TimeoutError:
            why = f"Redis is out of reach ({self._redis_error})" if self._redis_error else "it is still being rebuilt"
            raise Unavailable(f"History cannot be read just now: {why}.") from None
        finally:
            self._queries -= 1

    async def run(self) -> None:
        await self._gather()
        # The Redis client is slow to import, and nothing on the order path needs it.
        module = await asyncio.to_thread(import_module, "kaisho_runtime.live.history.redis_rows")
        rows = self._rows = module.RedisRows(self._url, self._log.name)
        try:
            while True:
                self._written.clear()
                try:
                    await self._catch_up(rows)
                except RedisUnavailable as error:
                    if not self._redis_error:
                        _logger.warning("Redis is out of reach, so history waits: %s", error)
                    self._marker, self._redis_error = None, str(error)
                    await asyncio.sleep(_GATHER_S)
                    continue
                self._redis_error = ""
                await self._written.wait()
                await self._gather()
        finally:
            await rows.close()

    async def _catch_up(self, rows: "RedisRows") -> None:
        head = self._head
        while self._marker is None or self._position < head:
            if self._marker is None:
                await self._find_position(rows)
            else:
                some = self._next_unwritten() or await self._project_from_log()
                marker = _marker_at(some[-1].position, some[-1].hash)
                if self._marker and await rows.write(b"".join(each.packed for each in some), self._marker, marker):
                    self._marker, self._position = marker, some[-1].position
                else:
                    self._marker = None
            self._advanced.set()

    def _project(self, logged: Logged) -> bytes:
        """A record's packed rows, or none if a projection fails.

        The record is durable already, so raising would stop the service now and again at every restart. Nothing is
        decided from history, so trading can go on without these rows.
        """
        try:
            return pack(self._service.projections, logged)
        except Exception as error:
            self._probe.projection_failed()
            # One bug may fail on every record, and a traceback for each would slow the order path.
            is_new, self._last_failure = type(error) is not self._last_failure, type(error)
            _logger.error(
                "A projection failed, so history lacks the rows of record %d of the %s log: %r. See docs/faults.md.",
                logged.position,
                logged.log,
                error,
                exc_info=is_new,
            )
            return b""

    def _next_unwritten(self) -> list[_RecordRows]:
        """As many as make one write; none if there is a gap between Redis and them."""
        self.make_rows()
        unwritten = self._unwritten
        while unwritten and unwritten[0].position <= self._position:
            self._take_unwritten()
        some: list[_RecordRows] = []
        if unwritten and unwritten[0].after <= self._position:
            enough = self._unwritten_bytes - _WRITE_BYTES
            while unwritten and self._unwritten_bytes > enough:
                some.append(self._take_unwritten())
        return some

    def _take_unwritten(self) -> _RecordRows:
        self._unwritten_bytes -= self._unwritten[0].size
        return self._unwritten.popleft()

    async def _find_position(self, rows: "RedisRows") -> None:
        marker = await rows.marker()
        position = _position_of(marker)
        trimmed, last = await self._log.extent()
        entry = await entry_at(self._log, position) if trimmed < position <= last else None
        # Rows of another venue, or of a future that a restored backup never had, must not be shown.
        if marker is None or entry is None or marker != _marker_at(position, entry.hash):
            position, marker = trimmed, _marker_at(trimmed, b"")
            await rows.reset(marker)
        self._marker, self._position = marker, position

    async def _project_from_log(self) -> list[_RecordRows]:
        some: list[_RecordRows] = []
        size = 0
        async with aclosing(entries(self._log, self._position, self._head)) as stored:
            async for entry in stored:
                logged = Logged.of(self._log.name, entry.position, entry.record)
                some.append(_RecordRows(0, entry.position, entry.hash, self._project(logged)))
                size += len(entry.encoded)
                if len(some) >= 512 or size > 3 << 20:
                    break
                # Orders go first.
                await asyncio.sleep(0)
        return some

    async def _gather(self) -> None:
        if not self._queries:
            self._asked.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout(_GATHER_S):
                    await self._asked.wait()


def _marker_at(position: int, record_hash: bytes) -> bytes:
    return f"{position} {record_hash.hex()}".encode()


def _position_of(marker: bytes | None) -> int:
    digits = (marker or b"").partition(b" ")[0]
    return int(digits) if digits.isdigit() else -1
