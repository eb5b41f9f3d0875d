"""Appending to a log, one message at a time, each on condition that nobody else has written since."""

from collections.abc import Callable
from typing import Final

from kaisho_runtime.live.log.chain import PART_BYTES, PART_HEADER, Part, parts_from
from kaisho_runtime.live.log.stream import Log
from kaisho_runtime.live.process.errors import DamagedLog, Deposed, Fatal
from kaisho_runtime.live.process.tasks import Tasks
from kaisho_runtime.live.transport import jetstream

_WRONG_LAST_SEQUENCE: Final = (10071, 10164)
_MAX_SILENCES: Final = 3
# A cluster is also silent while it finds out that a node has gone.
_MAX_CLUSTER_SILENCES: Final = 30


class LogWriter:
    def __init__(self, log: Log, last_sequence: int) -> None:
        self._log = log
        self._sequence = last_sequence

    async def append(self, encoded: bytes, record_hash: bytes) -> int:
        """Return the record's position once it is durable. Raises Deposed if another writer got there first."""
        starts = range(0, len(encoded), PART_BYTES)
        for number, start in enumerate(starts, 1):
            label = f"{number} {len(starts)} {record_hash.hex()}"
            await self._put(Part(self._sequence + 1, label, encoded[start : start + PART_BYTES]))
        return self._sequence

    def append_then(self, encoded: bytes, record_hash: bytes, done: Callable[[int], None], tasks: Tasks) -> None:
        """Like `append`, with a callback. Only a large record or a retry starts a task, and errors are raised there."""
        if len(encoded) > PART_BYTES:
            tasks.start(self._append_large(encoded, record_hash, done))
            return
        part = Part(self._sequence + 1, f"1 1 {record_hash.hex()}", encoded)

        def tried(error: jetstream.Error) -> None:
            if error:
                tasks.start(self._retry(part, error, done))
            else:
                self._sequence = part.sequence
                done(part.sequence)

        jetstream.store_then(self._log.client, self._log.subject, encoded, _headers(part), tried)

    async def append_at(self, position: int, encoded: bytes, record_hash: bytes) -> None:
        """Put a record back where it was."""
        parts = parts_from(self._sequence + 1, position, encoded, record_hash)
        if not parts or parts[0].place()[0] != 1:
            raise DamagedLog(f"Record {position} of the {self._log.name} log does not fit in its place.")
        for part in parts:
            await self._put(part)

    async def _append_large(self, encoded: bytes, record_hash: bytes, done: Callable[[int], None]) -> None:
        done(await self.append(encoded, record_hash))

    async def _retry(self, part: Part, error: jetstream.Error, done: Callable[[int], None]) -> None:
        await self._put(part, error)
        done(part.sequence)

    async def _put(self, part: Part, error: jetstream.Error | None = None) -> None:
        """`error` is that of a try already made."""
        log = self._log
        silences = 0
        while error := error or await jetstream.store(log.client, log.subject, part.data, _headers(part)):
            if error is jetstream.SILENT:
                silences += 1
                failed = silences >= await self._max_silences()
            else:
                failed = error.get("err_code") not in _WRONG_LAST_SEQUENCE and not jetstream.is_transient(error)
            if await self._is_stored(part):
                break
            if failed:
                why = error.get("description")
                raise Fatal(f"NATS could not store a record of the {log.name} log: {why}. {jetstream.DISK_ADVICE}")
            await jetstream.pause(log.client)
            error = None
        self._sequence = part.sequence

    async def _max_silences(self) -> int:
        info = await jetstream.stream_info(self._log.client, self._log.stream)
        return _MAX_CLUSTER_SILENCES if info and info["config"]["num_replicas"] > 1 else _MAX_SILENCES

    async def _is_stored(self, part: Part) -> bool:
        """An append that was refused or not answered may be there all the same, from an earlier try."""
        log = self._log
        stored = await log.part(part.sequence)
        if stored is not None and stored != part:
            raise Deposed(f"Another process has written to the {log.name} log.")
        if stored is None:
            trimmed, last = await log.extent()
            if last < self._sequence:
                raise DamagedLog(f"The {log.name} log now ends at {last}, but {self._sequence} was written to it.")
            if trimmed >= part.sequence:
                raise Deposed(f"Another process has written to the {log.name} log.")
        return stored is not None


def _headers(part: Part) -> str:
    return f"Nats-Expected-Last-Sequence: {part.sequence - 1}\r\n{PART_HEADER}: {part.label}\r\n"
