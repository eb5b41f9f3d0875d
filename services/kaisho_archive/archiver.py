"""Keeping every log of a venue archived and trimmed."""

import asyncio
import logging
import time
from collections.abc import Sequence
from typing import Final

from kaisho_archive.log_archiver import LogArchiver
from kaisho_archive.reader import ArchiveReader
from kaisho_runtime.live.log.archive_progress import ProgressNote
from kaisho_runtime.live.log.stream import Log, log_names
from kaisho_runtime.live.process.errors import Fatal, RedisUnavailable, Unavailable
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.snapshots import trimming
from kaisho_runtime.live.transport.nats_client import NatsClient
from kaisho_runtime.service import Service
from kaisho_telemetry import Probe

_POLL_S: Final = 1.0
# A full disk fails only once a segment has been worked out, which is too costly to repeat at every poll.
_RETRY_S: Final = 15
_REMINDER_S: Final = 60

_logger: Final = logging.getLogger(__name__)


class Archiver:
    def __init__(
        self,
        client: NatsClient,
        reader: ArchiveReader,
        services: Sequence[Service],
        settings: Settings,
        redis_url: str = "",
    ) -> None:
        """Without `redis_url`, rows that only Redis has are left for an archiver that can reach it."""
        self._client = client
        self._reader = reader
        self._services = {service.name: service for service in services}
        self._recorders = {name: each for service in services for name, each in service.recorders.items()}
        self._settings = settings
        self._redis_url = redis_url
        self._archivers: dict[str, LogArchiver] = {}
        # By log: the position that it is due to be archived up to, and what last went wrong and when that was said.
        self._due: dict[str, int] = {}
        self._failures: dict[str, tuple[str, float]] = {}
        self._retry_s: dict[str, float] = {}

    async def archive_all(self) -> int:
        """Archive what the logs hold now, and trim them. Returns how many messages were removed."""
        for archiver in await self._all():
            head = await archiver.log.head()
            while await archiver.step(head):
                pass
        return await trimming.trim(self._client, await self._trimmable(least_bytes=0))

    async def run(self, probe: Probe) -> None:
        """For ever. A log is archived whenever it has a segment's worth, and all of them at intervals."""
        interval_s, next_s = self._settings.archive_interval_s, 0.0
        while True:
            archivers = await self._all()
            if time.monotonic() >= next_s:
                next_s = time.monotonic() + interval_s
                self._due = {each.log.name: await each.log.head() for each in archivers}
            busy = [await self._attend_to(archiver, probe) for archiver in archivers]
            if not any(busy):
                await asyncio.sleep(min(_POLL_S, interval_s))

    async def _attend_to(self, archiver: LogArchiver, probe: Probe) -> bool:
        """Returns whether it got anywhere. One log's failure is reported, and does not hold up the others."""
        name, backlog, busy = archiver.log.name, await archiver.backlog_bytes(), False
        if time.monotonic() < self._retry_s.get(name, 0):
            return False
        if backlog >= self._settings.segment_bytes:
            self._due[name] = max(self._due.get(name, 0), (await archiver.log.archived()).position + 1)
        try:
            if name in self._due:
                busy = await archiver.step(self._due[name])
                await self._reader.refresh(name)
                if not busy and not (await archiver.log.archived()).salvaging:
                    del self._due[name]
                if limits := await self._trimmable(self._settings.segment_bytes, only=name):
                    await trimming.trim(self._client, limits)
        except Exception as error:
            self._report(name, error)
            busy = False
        else:
            if self._failures.pop(name, None):
                _logger.info("The %s log is being archived again.", name)
        probe.archived(name, backlog, failing=name in self._failures)
        return busy

    def _report(self, log: str, error: Exception) -> None:
        self._retry_s[log] = time.monotonic() + min(_RETRY_S, self._settings.archive_interval_s)
        said, said_s = self._failures.get(log, ("", 0.0))
        if said != type(error).__name__ or time.monotonic() > said_s + _REMINDER_S:
            self._failures[log] = (type(error).__name__, time.monotonic())
            expected = isinstance(error, Fatal | Unavailable | RedisUnavailable)
            _logger.error("The %s log cannot be archived, so it stays in NATS. %s", log, error, exc_info=not expected)

    async def _trimmable(self, least_bytes: int, only: str = "") -> dict[str, int]:
        """How far each log is safe in the archive. A small one is left whole, and so does not depend on it."""
        limits = {}
        for name, archiver in self._archivers.items():
            if only in ("", name) and await archiver.log.bytes_after(0) > least_bytes:
                progress = await archiver.log.archived()
                limits[name] = 0 if progress.salvaging else progress.position
        return limits

    async def _all(self) -> list[LogArchiver]:
        for name in await log_names(self._client):
            service = name.partition("-")[0]
            if name not in self._archivers and service in self._services:
                await ProgressNote(self._client, name).create(self._settings.replicas)
                log, recorder = Log(self._client, name, self._reader), self._recorders.get(service)
                self._archivers[name] = LogArchiver(
                    log, self._reader, self._services[service], recorder, self._settings.segment_bytes, self._redis_url
                )
        return list(self._archivers.values())
