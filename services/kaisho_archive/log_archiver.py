"""Moving one log into the archive, a segment at a time.

The order of a step is what makes it safe to kill, or to run twice at once:

1. The note in NATS is given the segment's end, so that whoever makes this segment makes the same files.
2. The files are written, under names that follow from the segment's number.
3. The manifest is written. From here on the segment is archived.
4. The note moves on. Only now may NATS and Redis let go of what the segment holds.
"""

from collections.abc import Callable
from contextlib import aclosing
from itertools import count

from kaisho.internal.archive_pb2 import Segment
from kaisho_archive import segments
from kaisho_archive.reader import ArchiveReader
from kaisho_archive.salvage import Salvage
from kaisho_archive.segment_writer import SegmentWriter
from kaisho_runtime.live.log.archive_progress import ProgressNote
from kaisho_runtime.live.log.chain import StoredRecord
from kaisho_runtime.live.log.reader import entries, entry_at
from kaisho_runtime.live.log.stream import Log
from kaisho_runtime.live.process.errors import DamagedLog
from kaisho_runtime.live.snapshots.store import SnapshotStore
from kaisho_runtime.machine import Machine
from kaisho_runtime.recording import Recorder
from kaisho_runtime.service import Service


class LogArchiver:
    def __init__(
        self,
        log: Log,
        reader: ArchiveReader,
        service: Service,
        new_recorder: Callable[[bytes], Recorder] | None,
        segment_bytes: int,
        redis_url: str,
    ) -> None:
        self.log = log
        self._reader = reader
        self._service = service
        self._segment_bytes = segment_bytes
        self._redis_url = redis_url
        self._note = ProgressNote(log.client, log.name)
        self._writer = SegmentWriter(reader.storage, service, new_recorder)
        self._salvage: Salvage | None = None

    async def backlog_bytes(self) -> int:
        return await self.log.bytes_after((await self.log.archived()).position)

    async def step(self, until: int) -> bool:
        """Archive one segment, unless the archive reaches `until` already. Returns whether there may be more to do."""
        progress = await self._note.read()
        last = await self._last_segment(progress.segments)
        if last.number == progress.segments:
            if not last.number and (await self.log.extent())[0]:
                last = await self._seed()
            elif last.position < until:
                records = await self._next_records(last, progress.cut)
                progress.cut = records[-1].position
                if not await self._note.replace(progress):
                    return True
                last = await self._reader.in_thread(self._writer.write_records, last, records)
            elif last.salvaging and not progress.cut and (salvaged := await self._salvage_some(last)):
                last = salvaged
            else:
                return False
        await self._note.replace(segments.progress_at(last))
        return True

    async def _last_segment(self, noted: int) -> Segment:
        """It is later than the note says if an archiver died just after writing a manifest."""
        storage, log = self._reader.storage, self.log
        last = await self._reader.in_thread(segments.require, storage, log.name, noted) if noted else Segment()
        last.log = log.name
        for number in count(noted + 1):
            if (later := await self._reader.in_thread(segments.load, storage, log.name, number)) is None:
                break
            last = later
        trimmed, end = await log.extent()
        if last.number and last.position < trimmed:
            raise DamagedLog(f"The {log.name} log begins after {trimmed}, but its archive ends at {last.position}.")
        if last.position > trimmed:
            entry = await entry_at(log, last.position) if last.position <= end else None
            if entry is None or entry.hash != last.hash:
                raise self._not_this_log()
        return last

    async def _next_records(self, last: Segment, cut: int) -> list[StoredRecord]:
        """Up to the cut if one has been noted, and otherwise until the segment is full or the day or the log ends."""
        records: list[StoredRecord] = []
        size, day = 0, ""
        async with aclosing(entries(self.log, last.position, cut or await self.log.head())) as stored:
            async for entry in stored:
                own_day = segments.day_of(entry.record.steps[-1].time_ns)
                if not cut and records and (size >= self._segment_bytes or own_day != day):
                    break
                records.append(entry)
                size, day = size + len(entry.encoded), own_day
        if last.hash and records[0].record.previous_hash != last.hash:
            raise self._not_this_log()
        return records

    async def _seed(self) -> Segment:
        """The oldest snapshot stands in for the records that were trimmed away."""
        log, (trimmed, end) = self.log, await self.log.extent()
        machine = Machine(self._service, int(log.name.partition("-")[2] or 0))
        store = SnapshotStore(log.client, log.name)
        for position in reversed(await store.positions()):
            if snapshot := await store.load(position):
                await self._reader.in_thread(machine.restore, snapshot)
                break
        if machine.core is None:
            raise DamagedLog(f"The {log.name} log has been trimmed, and has no sound snapshot.")
        async with aclosing(entries(log, trimmed, end)) as stored:
            time_ns = (await anext(stored)).record.steps[-1].time_ns
        first = segments.following(Segment(log=log.name, start=trimmed, position=trimmed, time_ns=time_ns))
        first.salvaging = bool(self._service.projections)
        events = [(0, machine.core.configured), *self._service.restate(machine.core)]
        return await self._reader.in_thread(self._writer.write_seed, first, machine.position, machine.now_ns, events)

    async def _salvage_some(self, last: Segment) -> Segment | None:
        if not self._redis_url:
            return None
        salvage, self._salvage = self._salvage or Salvage(self._reader, self._service, self._redis_url), None
        time_ns = (await self._reader.in_thread(segments.require, self._reader.storage, last.log, 1)).time_ns
        rows = await salvage.next_rows(last, time_ns)
        if rows is None:
            return None
        segment = await self._reader.in_thread(self._writer.write_salvage, last, rows, time_ns)
        self._salvage = salvage
        return segment

    def _not_this_log(self) -> DamagedLog:
        return DamagedLog(
            f"The archive at {self._reader.storage.location} holds another {self.log.name} log than this venue's, "
            "as after a restore. See docs/archive.md."
        )
