"""Reading from the archive process, which keeps pyarrow and its threads out of the services that trade and fork."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from typing import Any, Final, Protocol, TypeVar

import grpc

from kaisho.internal import archive_pb2 as pb
from kaisho.internal.archive_pb2_grpc import ArchiveServiceStub
from kaisho_runtime.history import Span
from kaisho_runtime.live.process.errors import DamagedLog, Unavailable
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.transport import network

T = TypeVar("T")

# How each failure travels.
STATUS_CODES: Final[dict[type[Exception], grpc.StatusCode]] = {
    DamagedLog: grpc.StatusCode.DATA_LOSS,
    Unavailable: grpc.StatusCode.FAILED_PRECONDITION,
}
_CALL_TIMEOUT_S: Final = 20
_PATIENCE_S: Final = 5
_RETRY_S: Final = 0.2


class ArchiveSource(Protocol):
    """The calls of ArchiveService. Each raises Unavailable or DamagedLog when it fails."""

    async def records(self, request: pb.ReadRecordsRequest) -> pb.ReadRecordsResponse: ...

    async def rows(self, request: pb.ReadRowsRequest) -> pb.ReadRowsResponse: ...

    async def checkpoint(self, request: pb.GetCheckpointRequest) -> pb.GetCheckpointResponse: ...


class ArchiveClient:
    def __init__(self, settings: Settings) -> None:
        self._metadata = network.link_metadata(settings)
        self._stubs: list[Any] = [
            ArchiveServiceStub(network.link_channel(address, settings))  # type: ignore[no-untyped-call]
            for address in settings.addresses("archive")
        ]

    async def records(self, request: pb.ReadRecordsRequest) -> pb.ReadRecordsResponse:
        return await self._call("ReadRecords", request, pb.ReadRecordsResponse)

    async def rows(self, request: pb.ReadRowsRequest) -> pb.ReadRowsResponse:
        return await self._call("ReadRows", request, pb.ReadRowsResponse)

    async def checkpoint(self, request: pb.GetCheckpointRequest) -> pb.GetCheckpointResponse:
        return await self._call("GetCheckpoint", request, pb.GetCheckpointResponse)

    async def _call(self, method: str, request: object, _answer: type[T]) -> T:
        for stub in self._stubs:
            try:
                response: T = await getattr(stub, method)(request, metadata=self._metadata, timeout=_CALL_TIMEOUT_S)
            except grpc.aio.AioRpcError as error:
                for kind, code in STATUS_CODES.items():
                    if error.code() == code:
                        raise kind(error.details()) from None
            else:
                return response
        raise Unavailable("This is in the archive, and the archive's process does not answer.")


def connect(settings: Settings) -> ArchiveSource | None:
    """None for a venue that keeps no archive."""
    return ArchiveClient(settings) if settings.option("archive_addresses") else None


async def patiently(call: Callable[[], Awaitable[T]]) -> T:
    """Try for long enough that a restart of the archive's process goes unnoticed."""
    deadline_s = time.monotonic() + _PATIENCE_S
    while True:
        try:
            return await call()
        except Unavailable:
            if time.monotonic() > deadline_s:
                raise
        await asyncio.sleep(_RETRY_S)


async def read_rows(archive: ArchiveSource, log: str, span: Span, count: int, through: int) -> list[tuple[int, bytes]]:
    if span.last < span.first:
        return []
    request = pb.ReadRowsRequest(
        log=log,
        through=through,
        count=count,
        table=span.table.name,
        owner=span.owner,
        first=span.first,
        last=span.last,
        newest_first=span.newest_first,
        where=[pb.FieldFilter(field=name, value=value) for name, value in span.where],
        since_time_ns=span.since_ns,
        until_time_ns=span.until_ns,
        min_score=span.min_score,
    )
    return [(row.key, row.message) for row in (await patiently(lambda: archive.rows(request))).rows]
