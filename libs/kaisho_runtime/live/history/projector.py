"""Keeping Redis's history in step with a service's log, without ever holding up an order."""

import asyncio
import logging
import time
from collections import deque
from contextlib import aclosing, suppress
from importlib import import_module
from typing import TYPE_CHECKING, Final, NamedTuple

from kaisho_runtime.history import Span, first_rows
from kaisho_runtime.live.history.marker import Marker, decoded, empty_at
from kaisho_runtime.live.history.packed_rows import pack
from kaisho_runtime.live.log.archive_client import read_rows
from kaisho_runtime.live.log.reader import entries, entry_at
from kaisho_runtime.live.log.stream import Log
from kaisho_runtime.live.process.errors import RedisUnavailable, Trimmed, Unavailable
from kaisho_runtime.live.process.settings import Settings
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
_DROP_INTERVAL_S: Final = 1.0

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
    def __init__(self, service: Service, log: Log, settings: Settings, head: int, probe: Probe) -> None:
        self._service = service
        self._log = log
        self._url = settings.redis_url
        # At this size, Redis lets go of rows about as often as the archive takes them.
        self._generation_bytes = settings.segment_bytes // 4
        self._next_drop_s = 0.0
        self._probe = probe
        self._last_failure: type[Exception] | None = None
        self._rows: RedisRows | None = None
        self._head = head
        self._unprojected: list[tuple[int, Logged, bytes]] = []
        self._unprojected_events = 0
        self._unwritten: deque[_RecordRows] = deque()
        self._unwritten_bytes = 0
        # What Redis is believed to hold. None until that has been checked.
        self._marker: Marker | None = None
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
        floor, recent = await self._read_recent(span, count)
        if not floor or (span.newest_first and len(recent) == count and not span.table.rewritten):
            return recent
        if self._log.archive is None:
            raise Unavailable(f"Older history is in the archive, and {self._log.name} has no KAISHO_ARCHIVE_ADDRESSES.")
        older = await read_rows(self._log.archive, self._log.name, span, count, through=floor)
        return first_rows(span, dict(older + recent), count)

    async def _read_recent(self, span: Span, count: int) -> tuple[int, list[tuple[int, bytes]]]:
        """The floor, and the rows that Redis has above it."""
        head = self._head
        self._queries += 1
        try:
            async with asyncio.timeout(_QUERY_WAIT_S):
                while True:
                    before = self._marker
                    if self._rows is not None and before is not None and before.position >= head:
                        with suppress(RedisUnavailable):
                            found = await self._rows.read(before.readable(), span, count)
                            after = decoded(await self._rows.marker())
                            if after is not None and after.position >= head:
                                if after.floor == before.floor:
                                    return before.floor, found
                                if self._marker is not before:
                                    continue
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
                    await self._drop_archived(rows)
                except RedisUnavailable as error:
                    if not self._redis_error:
                        _logger.warning("Redis is out of reach, so history waits: %s", error)
                    self._marker, self._redis_error = None, str(error)
                    await asyncio.sleep(_GATHER_S)
                    continue
                self._redis_error = ""
                with suppress(TimeoutError):
                    async with asyncio.timeout(_DROP_INTERVAL_S if self._could_drop() else None):
                        await self._written.wait()
                await self._gather()
        finally:
            await rows.aclose()

    async def _catch_up(self, rows: "RedisRows") -> None:
        head, full = self._head, self._generation_bytes if self._log.archive else None
        while (before := self._marker) is None or before.position < head:
            if before is None:
                self._marker = await self._find_marker(rows)
                # A full Redis refuses rows until this has made room.
                await self._drop_archived(rows)
            elif some := self._next_unwritten(before.position) or await self._project_from_log(before.position):
                packed = b"".join(each.packed for each in some)
                after = before.after_writing(some[-1].position, some[-1].hash, len(packed), full)
                await self._move(rows, before, after, packed)
                await self._drop_archived(rows)
            else:
                self._marker = None
            self._advanced.set()

    async def _move(self, rows: "RedisRows", before: Marker, after: Marker, packed: bytes = b"") -> bool:
        moved = self._marker is not None and await rows.write(packed, before.encoded(), after)
        self._marker = after if moved else None
        return moved

    def _could_drop(self) -> bool:
        """Whether Redis holds more than it would if the archive had everything."""
        marker = self._marker
        if marker is None or self._log.archive is None:
            return False
        return marker.with_floor_raised(marker.position, self._generation_bytes).readable() != marker.generations

    async def _drop_archived(self, rows: "RedisRows") -> None:
        """The floor rises before anything is deleted, and the marker lists a generation until it is all gone."""
        if not self._could_drop() or time.monotonic() < self._next_drop_s:
            return
        self._next_drop_s = time.monotonic() + _DROP_INTERVAL_S
        archived, before = await self._log.archived(), self._marker
        if before is None or archived.salvaging:
            return
        raised = before.with_floor_raised(archived.position, self._generation_bytes)
        if raised.readable() != raised.generations and await self._move(rows, before, raised):
            for generation in set(raised.generations) - set(raised.readable()):
                await rows.delete(generation)
            await self._move(rows, raised, raised._replace(generations=raised.readable()))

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

    def _next_unwritten(self, written: int) -> list[_RecordRows]:
        """As many as make one write; none if there is a gap between Redis and them."""
        self.make_rows()
        unwritten = self._unwritten
        while unwritten and unwritten[0].position <= written:
            self._take_unwritten()
        some: list[_RecordRows] = []
        if unwritten and unwritten[0].after <= written:
            enough = self._unwritten_bytes - _WRITE_BYTES
            while unwritten and self._unwritten_bytes > enough:
                some.append(self._take_unwritten())
        return some

    def _take_unwritten(self) -> _RecordRows:
        self._unwritten_bytes -= self._unwritten[0].size
        return self._unwritten.popleft()

    async def _find_marker(self, rows: "RedisRows") -> Marker | None:
        """Keep Redis's rows if they are this log's and the log can still bring them up to date, or else begin again."""
        stored = await rows.marker()
        marker, (trimmed, last), archived = decoded(stored), await self._log.extent(), await self._log.archived()
        if marker is not None and marker.position < archived.position and not archived.salvaging:
            # The archive has all these rows and more, and a full Redis takes no write until they are gone.
            marker = None
        elif marker is not None and marker.position > trimmed:
            entry = await entry_at(self._log, marker.position) if marker.position <= last else None
            # Rows of another venue, or of a future that a restored backup never had, must not be shown.
            marker = marker if entry is not None and entry.hash == marker.hash else None
        elif marker is not None and trimmed and (archived.salvaging or not archived.segments):
            # The log was trimmed with no archive, so Redis has the only copy of these rows.
            marker = marker._replace(position=trimmed, hash=b"")
        else:
            marker = None
        if stored is not None and marker is not None:
            return marker if await rows.write(b"", stored, marker) else None
        marker = empty_at(max(trimmed, archived.position), floor=archived.position)
        await rows.reset(marker)
        return marker

    async def _project_from_log(self, after: int) -> list[_RecordRows]:
        some: list[_RecordRows] = []
        size = 0
        try:
            async with aclosing(entries(self._log, after, self._head)) as stored:
                async for entry in stored:
                    logged = Logged.of(self._log.name, entry.position, entry.record)
                    some.append(_RecordRows(0, entry.position, entry.hash, self._project(logged)))
                    size += len(entry.encoded)
                    if len(some) >= 512 or size > 3 << 20:
                        break
                    # Orders go first.
                    await asyncio.sleep(0)
        except (Trimmed, Unavailable):
            # The archive has taken these records meanwhile, and so has their rows too.
            pass
        return some

    async def _gather(self) -> None:
        if not self._queries:
            self._asked.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout(_GATHER_S):
                    await self._asked.wait()
