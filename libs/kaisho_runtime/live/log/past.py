"""Questions about the past, answered from NATS and the archive together."""

import asyncio
from collections.abc import AsyncGenerator, Collection
from contextlib import aclosing
from functools import partial
from hashlib import sha256

from kaisho.internal.archive_pb2 import GetCheckpointRequest, ReadRecordsRequest
from kaisho.internal.log_pb2 import Record
from kaisho_runtime.history import Span
from kaisho_runtime.live.log.archive_client import patiently, read_rows
from kaisho_runtime.live.log.reader import follow
from kaisho_runtime.live.log.stream import Log
from kaisho_runtime.live.process.errors import DamagedLog, Unavailable
from kaisho_runtime.logged import Logged
from kaisho_runtime.recording import Checkpoint


async def tagged(log: Log, after: int, until: int, tags: Collection[int]) -> AsyncGenerator[Logged, None]:
    """Like `follow`, but it passes over the archived records that have none of the tags."""
    archived = min((await log.archived()).position, until) if tags else 0
    while log.archive is not None and after < archived:
        ask = partial(log.archive.records, ReadRecordsRequest(log=log.name, after=after, tags=tags))
        try:
            found = await ask()
        except Unavailable:
            if after >= (await log.extent())[0]:
                break
            found = await patiently(ask)
        for each in found.records:
            if sha256(each.encoded).digest() != each.hash:
                raise DamagedLog(f"Record {each.position} of the {log.name} log does not match its checksum.")
            if each.position <= until:
                yield Logged.of(log.name, each.position, Record.FromString(each.encoded))
        after = found.reached
    async with aclosing(follow(log, after, until)) as records:
        async for logged in records:
            yield logged


class StoredPast:
    """A live venue's, as `kaisho_runtime.service.Past` describes it."""

    def __init__(self, any_log: Log) -> None:
        self._log = any_log.other
        self._archive = any_log.archive

    async def records(self, log: str, after: int | None, tags: Collection[int] = ()) -> AsyncGenerator[Logged, None]:
        source = self._log(log)
        after = await source.start() if after is None else after
        async with aclosing(tagged(source, after, await source.head(), tags)) as records:
            async for logged in records:
                yield logged
                # The service's other work gets a turn between records.
                await asyncio.sleep(0)

    async def checkpoint(self, log: str, before_ns: int) -> Checkpoint:
        source = self._log(log)
        if self._archive is None or not (await source.archived()).segments:
            return Checkpoint()
        request = GetCheckpointRequest(log=log, before_time_ns=before_ns)
        found = await patiently(partial(self._archive.checkpoint, request))
        return Checkpoint(found.position, found.state)

    async def archived_rows(self, log: str, span: Span, count: int, through: int) -> list[tuple[int, bytes]]:
        return await read_rows(self._archive, log, span, count, through) if self._archive else []
