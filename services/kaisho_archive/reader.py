"""Answering from the archive's files. The work is done in threads, since each read may wait for a bucket."""

import asyncio
from collections.abc import Callable, Iterable
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any, Final, TypeVar

from kaisho.internal import archive_pb2 as pb
from kaisho_archive import record_files, segments, table_files
from kaisho_archive.catalog import Catalog
from kaisho_archive.storage import Storage
from kaisho_runtime.history import Span
from kaisho_runtime.live.process.errors import Unavailable
from kaisho_runtime.service import Service

T = TypeVar("T")

_RESPONSE_BYTES: Final = 2 << 20
# A search among tagged records answers with what it has after so many files, so that no call runs out of time.
_FILES_PER_CALL: Final = 32


class ArchiveReader:
    """An `ArchiveSource` for the archive's own process, and for the commands that work on stored data."""

    def __init__(self, storage: Storage, catalog_folder: Path, services: Iterable[Service]) -> None:
        self.storage = storage
        self.catalog = Catalog(storage, catalog_folder)
        self._tables = {table.name: table for service in services for table in service.tables}

    async def records(self, request: pb.ReadRecordsRequest) -> pb.ReadRecordsResponse:
        return await self.in_thread(self._records, request)

    async def rows(self, request: pb.ReadRowsRequest) -> pb.ReadRowsResponse:
        return await self.in_thread(self._rows, request)

    async def checkpoint(self, request: pb.GetCheckpointRequest) -> pb.GetCheckpointResponse:
        return await self.in_thread(self._checkpoint, request)

    async def refresh(self, log: str) -> None:
        await self.in_thread(self.catalog.refresh, log)

    async def in_thread(self, work: Callable[..., T], *arguments: Any) -> T:
        with self.storage.reached():
            return await asyncio.to_thread(work, *arguments)

    def _reach(self, log: str, position: int) -> int:
        """The archive's position, which must not be short of this one."""
        if self.catalog.position(log) < max(position, 1):
            self.catalog.refresh(log)
        reached = self.catalog.position(log)
        if reached < position:
            where = f"The archive at {self.storage.location}"
            raise Unavailable(f"{where} has the {log} log up to {reached}, and should have it up to {position}.")
        return reached

    def _records(self, request: pb.ReadRecordsRequest) -> pb.ReadRecordsResponse:
        response, size = pb.ReadRecordsResponse(reached=self._reach(request.log, request.after + 1)), 0
        files = self.catalog.record_files(request.log, request.after, request.tags)
        for count, file in enumerate(files, 1):
            for record in record_files.read(self.storage, file.path, request.after, request.tags[:]):
                response.records.append(record)
                size += len(record.encoded)
                if size >= _RESPONSE_BYTES:
                    response.reached = record.position
                    return response
            if count == _FILES_PER_CALL:
                response.reached = file.position
                return response
            # The catalog may have grown since the call began.
            response.reached = max(response.reached, file.position)
        return response

    def _rows(self, request: pb.ReadRowsRequest) -> pb.ReadRowsResponse:
        self._reach(request.log, request.through)
        if request.table not in self._tables:
            raise Unavailable(f"This version of the archive has no table {request.table}.")
        span = Span(
            self._tables[request.table],
            tuple(request.owner),
            request.first,
            request.last,
            request.newest_first,
            tuple((each.field, each.value) for each in request.where),
            request.since_time_ns,
            request.until_time_ns,
            request.min_score,
        )
        found = self.first_rows(span, request.count)
        return pb.ReadRowsResponse(rows=[pb.ArchivedRow(key=key, message=message) for key, message in found])

    def first_rows(self, span: Span, count: int) -> list[tuple[int, bytes]]:
        """Where several segments have a row with one key, the latest segment's is taken. It blocks."""
        found: dict[int, tuple[int, bytes]] = {}
        with closing(self.catalog.ranges(span)) as ranges:
            for each in ranges:
                if each.first_key > span.last or each.last_key < span.first:
                    break
                rows = table_files.read(self.storage, each.path, range(each.start, each.start + each.rows), span)
                for key, message in islice(rows, count):
                    found[key] = max(found.get(key, (0, b"")), (each.segment, message))
                if len(found) >= count:
                    # Nothing beyond the last key of a full page is wanted any more.
                    keys = sorted(found, reverse=span.newest_first)[:count]
                    found = {key: found[key] for key in keys}
                    span = span._replace(first=keys[-1]) if span.newest_first else span._replace(last=keys[-1])
        return [(key, found[key][1]) for key in sorted(found, reverse=span.newest_first)]

    def _checkpoint(self, request: pb.GetCheckpointRequest) -> pb.GetCheckpointResponse:
        self.catalog.refresh(request.log)
        number = self.catalog.checkpoint(request.log, request.before_time_ns)
        if not number:
            return pb.GetCheckpointResponse()
        segment = segments.require(self.storage, request.log, number)
        return pb.GetCheckpointResponse(position=segment.position, state=segments.checkpoint_of(self.storage, segment))
