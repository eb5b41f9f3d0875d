"""Appending to a log, one message at a time, each on condition that nobody else has written since."""

from collections.abc import Callable
from typing import Final

from kaisho_runtime.live import bus
from kaisho_runtime.live.chain import PART_BYTES, PART_HEADER, Part
from kaisho_runtime.live.errors import DamagedLog, Deposed, Fatal
from kaisho_runtime.live.log import Log
from kaisho_runtime.live.tasks import Tasks

_WRONG_LAST_SEQUENCE: Final = (10071, 10164)
_MAX_SILENCES: Final = 3
# A cluster is also silent while it finds out that a node has gone.
_MAX_CLUSTER_SILENCES: Final = 30


class Writer:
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
        """The same, calling back. Only a large record or a failed try takes a task, and that is what raises."""
        if len(encoded) > PART_BYTES:
            tasks.start(self._append_large(encoded, record_hash, done))
            return
        part = Part(self._sequence + 1, f"1 1 {record_hash.hex()}", encoded)

        def tried(error: bus.Error) -> None:
            if error:
                tasks.start(self._insist(part, error, done))
            else:
                self._sequence = part.sequence
                done(part.sequence)

        bus.store_then(self._log.client, self._log.subject, encoded, _headers(part), tried)

    async def append_at(self, position: int, encoded: bytes, record_hash: bytes) -> None:
        """Put a record back where it was. Where a dying writer had left parts before it, empty ones stand in."""
        while self._sequence + len(range(0, len(encoded), PART_BYTES)) < position:
            await self._put(Part(self._sequence + 1, "1 2 unfinished", b""))
        if await self.append(encoded, record_hash) != position:
            raise DamagedLog(f"Record {position} of the {self._log.name} log does not fit in its place.")

    async def _append_large(self, encoded: bytes, record_hash: bytes, done: Callable[[int], None]) -> None:
        done(await self.append(encoded, record_hash))

    async def _insist(self, part: Part, error: bus.Error, done: Callable[[int], None]) -> None:
        await self._put(part, error)
        done(part.sequence)

    async def _put(self, part: Part, error: bus.Error | None = None) -> None:
        """`error` is that of a try already made."""
        log = self._log
        silences = 0
        while error := error or await bus.store(log.client, log.subject, part.data, _headers(part)):
            if error is bus.SILENT:
                silences += 1
                failed = silences >= await self._patience()
            else:
                failed = error.get("err_code") not in _WRONG_LAST_SEQUENCE and not bus.is_passing(error)
            if await self._landed(part):
                break
            if failed:
                why = error.get("description")
                raise Fatal(f"NATS could not store a record of the {log.name} log: {why}. {bus.DISK_ADVICE}")
            await bus.pause(log.client)
            error = None
        self._sequence = part.sequence

    async def _patience(self) -> int:
        info = await bus.stream_info(self._log.client, self._log.stream)
        return _MAX_CLUSTER_SILENCES if info and info["config"]["num_replicas"] > 1 else _MAX_SILENCES

    async def _landed(self, part: Part) -> bool:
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
