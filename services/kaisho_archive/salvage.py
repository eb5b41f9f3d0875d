"""Rows that only Redis has: the first release could trim a log, and left that part's history where it was."""

from collections import defaultdict
from contextlib import aclosing
from typing import Final

from kaisho.internal.archive_pb2 import Segment
from kaisho_archive.reader import ArchiveReader
from kaisho_archive.table_files import ArchivedRow, Rows
from kaisho_runtime.history import Span, Table, after_key
from kaisho_runtime.live.history.marker import FIRST_RELEASE, decoded
from kaisho_runtime.live.history.redis_rows import RedisRows
from kaisho_runtime.service import Service

_CHUNK: Final = 2000
_MAX_ROWS: Final = 50_000


class Salvage:
    def __init__(self, reader: ArchiveReader, service: Service, redis_url: str) -> None:
        self._reader = reader
        self._service = service
        self._url = redis_url
        # What has yet to be looked through, last first.
        self._left: list[Span] | None = None

    async def next_rows(self, last: Segment, time_ns: int) -> dict[Table, Rows] | None:
        """Some that the archive lacks; empty once there are no more, and None if it is too early to tell.

        Commit them, or make a new Salvage, before asking again.
        """
        async with aclosing(RedisRows(self._url, last.log)) as redis:
            stored = await redis.marker()
            marker = decoded(stored)
            if marker is None or marker.generations[0].after != FIRST_RELEASE:
                return {}
            # The rows must have stopped changing, and the archive must have all those that the log can give.
            if stored != marker.encoded() or last.position < marker.generations[1].after:
                return None
            await self._reader.refresh(last.log)
            if self._left is None:
                tables = self._service.tables
                self._left = [Span(each, owner) for each in tables for owner in await redis.first_release_owners(each)]
            found: dict[Table, Rows] = defaultdict(dict)
            while self._left and sum(map(len, found.values())) < _MAX_ROWS:
                span = self._left.pop()
                if rows := dict(await redis.read(marker.generations[:1], span, _CHUNK)):
                    self._left.append(after_key(span, max(rows)))
                    for key in sorted(rows.keys() - await self._archived_keys(span._replace(last=max(rows)))):
                        message = span.table.message.FromString(rows[key])
                        found[span.table][span.owner, key] = ArchivedRow(last.start, time_ns, message)
            return found

    async def _archived_keys(self, span: Span) -> set[int]:
        keys: set[int] = set()
        while rows := await self._reader.in_thread(self._reader.first_rows, span, _CHUNK):
            keys.update(key for key, _ in rows)
            span = after_key(span, rows[-1][0])
        return keys
