"""Appending to a log, one message at a time, each on condition that nobody else has written since."""

from typing import Final

from kaisho_runtime.live import bus
from kaisho_runtime.live.errors import DamagedLog, Deposed, Fatal
from kaisho_runtime.live.log import PART_BYTES, PART_HEADER, Log, Part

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
            self._sequence += 1
        return self._sequence

    async def append_at(self, position: int, encoded: bytes, record_hash: bytes) -> None:
        """Put a record back where it was. Where a dying writer had left parts before it, empty ones stand in."""
        while self._sequence + len(range(0, len(encoded), PART_BYTES)) < position:
            await self._put(Part(self._sequence + 1, "1 2 unfinished", b""))
            self._sequence += 1
        if await self.append(encoded, record_hash) != position:
            raise DamagedLog(f"Record {position} of the {self._log.name} log does not fit in its place.")

    async def _put(self, part: Part) -> None:
        log = self._log
        headers = {"Nats-Expected-Last-Sequence": str(self._sequence), PART_HEADER: part.label}
        silences = 0
        while error := await bus.store(log.client, log.subject, part.data, headers):
            if error is bus.SILENT:
                silences += 1
                failed = silences >= await self._patience()
            else:
                failed = error.get("err_code") not in _WRONG_LAST_SEQUENCE and not bus.is_passing(error)
            if await self._landed(part):
                return
            if failed:
                why = error.get("description")
                raise Fatal(f"NATS could not store a record of the {log.name} log: {why}. {bus.DISK_ADVICE}")
            await bus.pause(log.client)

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
