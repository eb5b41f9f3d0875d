"""Making the files of one log's segments. All of it blocks, so it belongs in a thread."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

from kaisho.internal.archive_pb2 import Segment
from kaisho.internal.log_pb2 import Record
from kaisho_archive import record_files, segments, table_files
from kaisho_archive.storage import Storage
from kaisho_archive.table_files import ArchivedRow, Rows
from kaisho_domain.stored import Stored
from kaisho_runtime.history import Table
from kaisho_runtime.live.log.chain import StoredRecord
from kaisho_runtime.logged import Logged
from kaisho_runtime.recording import Recorded, Recorder
from kaisho_runtime.service import Service


class SegmentWriter:
    """Each method takes the last segment, and commits and returns the next. Doing so again gives the same files."""

    def __init__(self, storage: Storage, service: Service, new_recorder: Callable[[bytes], Recorder] | None) -> None:
        self._storage = storage
        self._service = service
        self._new_recorder = new_recorder
        # A recorder that has read up to this position, and no further.
        self._recorder: tuple[int, Recorder] | None = None

    def write_records(self, last: Segment, records: Sequence[StoredRecord]) -> Segment:
        segment, recorder = segments.following(last), self._take_recorder(last)
        tables: dict[Table, Rows] = defaultdict(dict)
        tags = []
        for each in records:
            logged = Logged.of(segment.log, each.position, each.record)
            recorded = recorder.record(logged) if recorder else Recorded([], set())
            for rows in (recorded.rows, *(projection(logged) for projection in self._service.projections)):
                for row in rows:
                    tables[row.table][row.owner, row.key] = ArchivedRow(each.position, logged.time_ns, row.message)
            tags.append(recorded.tags)
        segment.position, segment.hash, segment.time_ns = each.position, each.hash, logged.time_ns
        segments.put(
            self._storage, segments.records_path(segment), record_files.encoded(records, tags), segment.records
        )
        row_tags = self._put_tables(segment, tables, segment.time_ns, f"{segment.number:010d}")
        segment.tags.extend(sorted(row_tags.union(*tags)))
        segment.bytes_since_checkpoint += sum(len(each.encoded) for each in records)
        # Spaced like this, a large state's checkpoints never take more room than the log.
        if recorder and segment.bytes_since_checkpoint >= segment.checkpoint_bytes:
            segments.put_checkpoint(self._storage, segment, recorder.state())
        segments.commit(self._storage, segment)
        self._recorder = (segment.position, recorder) if recorder else None
        return segment

    def write_seed(self, first: Segment, position: int, time_ns: int, events: Iterable[tuple[int, Stored]]) -> Segment:
        """Begin the archive of a log that was trimmed without one. The other arguments are a `Recorder`'s seed."""
        if self._new_recorder is not None:
            recorder = self._new_recorder(b"")
            recorder.seed(position, time_ns, events)
            segments.put_checkpoint(self._storage, first, recorder.state())
        segments.commit(self._storage, first)
        return first

    def write_salvage(self, last: Segment, tables: Mapping[Table, Rows], time_ns: int) -> Segment:
        """Rows whose records are gone. With no rows, the segment says that there are no more such."""
        segment = segments.following(last)
        segment.salvaged, segment.salvaging = last.salvaged + 1, bool(tables)
        segment.tags.extend(sorted(self._put_tables(segment, tables, time_ns, f"salvaged-{segment.salvaged}")))
        segments.commit(self._storage, segment)
        return segment

    def _put_tables(self, segment: Segment, tables: Mapping[Table, Rows], time_ns: int, name: str) -> set[int]:
        tags: set[int] = set()
        for table, rows in tables.items():
            made = table_files.encoded(table, rows)
            file = segment.tables.add(table=table.name, ranges=made.ranges)
            segments.put(self._storage, segments.table_path(table.name, time_ns, name), made.contents, file)
            tags |= made.tags
        return tags

    def _take_recorder(self, last: Segment) -> Recorder | None:
        """It is given up until the segment is committed, since a failure would leave it part of the way through."""
        kept, self._recorder = self._recorder, None
        if kept is not None and kept[0] == last.position:
            return kept[1]
        if self._new_recorder is None:
            return None
        storage, log, number = self._storage, last.log, last.checkpoint_segment
        state = segments.checkpoint_of(storage, segments.require(storage, log, number)) if number else b""
        recorder = self._new_recorder(state)
        for later in range(number + 1, last.number + 1):
            path = segments.require(storage, log, later).records.path
            for each in record_files.read(storage, path, after=0) if path else ():
                recorder.record(Logged.of(log, each.position, Record.FromString(each.encoded)))
        return recorder
