"""An index of the archive's manifests in SQLite, so that a question opens only the files that hold its answer.

It is made from the manifests alone, and can be deleted whenever the archive's process is stopped.
"""

import json
import sqlite3
import threading
from collections.abc import Collection, Generator, Iterator
from contextlib import closing
from hashlib import sha256
from pathlib import Path
from typing import Final, NamedTuple

from kaisho.internal.archive_pb2 import Segment
from kaisho_archive import segments
from kaisho_archive.storage import Storage
from kaisho_archive.table_files import filter_tag
from kaisho_runtime.history import LAST_KEY, Span

# Tags are indexed apart for each era of so many segments, so that adding a segment costs the same at any age.
_ERA: Final = 32
_FILE: Final = "catalog-1.sqlite"
_SCHEMA: Final = """
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
CREATE TABLE IF NOT EXISTS segments (
  log TEXT, number INTEGER, position INTEGER, time_ns INTEGER, records TEXT, has_checkpoint INTEGER, digest BLOB,
  PRIMARY KEY (log, number)) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS segments_by_position ON segments (log, position);
CREATE INDEX IF NOT EXISTS checkpoints ON segments (log, time_ns, number) WHERE has_checkpoint;
CREATE TABLE IF NOT EXISTS ranges (
  log TEXT, list TEXT, first_key INTEGER, last_key INTEGER, first_ns INTEGER, last_ns INTEGER, segment INTEGER,
  path TEXT, start INTEGER, count INTEGER,
  PRIMARY KEY (list, first_key, segment)) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS ranges_by_last_key ON ranges (list, last_key, first_ns, last_ns);
CREATE TABLE IF NOT EXISTS tags (
  log TEXT, era INTEGER, tag INTEGER, segment INTEGER, PRIMARY KEY (log, era, tag, segment)) WITHOUT ROWID;
"""
_HAS_TAG: Final = (
    " AND EXISTS (SELECT 1 FROM tags WHERE tags.log = ranges.log"
    f" AND era = ranges.segment / {_ERA} AND tag = ? AND tags.segment = ranges.segment)"
)


class RecordFile(NamedTuple):
    segment: int
    position: int
    path: str


class FoundRange(NamedTuple):
    first_key: int
    last_key: int
    segment: int
    path: str
    start: int
    rows: int


class Catalog:
    """Any thread may use it."""

    def __init__(self, storage: Storage, folder: Path) -> None:
        self._storage = storage
        self._path = folder / _FILE
        self._local = threading.local()
        self._refreshing = threading.Lock()
        self._checked: set[str] = set()

    def refresh(self, log: str) -> None:
        """Take in the log's new manifests. The first time, start afresh if the catalog is of some other archive."""
        with self._refreshing:
            last = "SELECT number, digest FROM segments WHERE log = ? ORDER BY number DESC LIMIT 1"
            number, digest = self._database.execute(last, (log,)).fetchone() or (0, b"")
            if number and log not in self._checked:
                stored = self._storage.read(segments.manifest_path(log, number))
                if stored is None or sha256(stored).digest() != digest:
                    self._forget(log)
                    number = 0
            self._checked.add(log)
            while segment := segments.load(self._storage, log, number := number + 1):
                self._add(segment)

    def position(self, log: str) -> int:
        found = self._database.execute("SELECT max(position) FROM segments WHERE log = ?", (log,)).fetchone()[0]
        return int(found or 0) if log in self._checked else 0

    def record_files(self, log: str, after: int, tags: Collection[int]) -> Iterator[RecordFile]:
        """Those with records after a position, in order; with tags, only those that have one of them."""
        database = self._database
        later = "SELECT number, position, records FROM segments WHERE log = ? AND position > ? AND records != ''"
        first = database.execute(f"{later} ORDER BY position LIMIT 1", (log, after)).fetchone()
        if first is None:
            return
        (last,) = database.execute("SELECT max(number) FROM segments WHERE log = ?", (log,)).fetchone()
        tagged = "SELECT segment FROM tags WHERE log = ? AND era = ? AND tag IN (SELECT value FROM json_each(?))"
        one = "SELECT number, position, records FROM segments WHERE log = ? AND number = ? AND records != ''"
        for era in range(first[0] // _ERA, last // _ERA + 1):
            numbers = set(range(max(era * _ERA, first[0]), min((era + 1) * _ERA, last + 1)))
            if tags:
                numbers &= {number for (number,) in database.execute(tagged, (log, era, json.dumps(list(tags))))}
            for number in sorted(numbers):
                yield from map(RecordFile._make, database.execute(one, (log, number)).fetchall())

    def ranges(self, span: Span) -> Generator[FoundRange, None, None]:
        """The ranges that may hold rows of the span, in order of the key at which the span would enter each."""
        query = (
            "SELECT first_key, last_key, segment, path, start, count FROM ranges"
            " WHERE list = ? AND last_key >= ? AND first_key <= ? AND last_ns >= ? AND first_ns <= ?"
            f"{_HAS_TAG * len(span.where)} ORDER BY {'last_key DESC' if span.newest_first else 'first_key'}"
        )
        bounds = (span.first, span.last, span.since_ns, span.until_ns - 1 if span.until_ns else LAST_KEY)
        tags = [filter_tag(span.table, span.owner, field, value) for field, value in span.where]
        with closing(self._database.execute(query, (_list(span.table.name, span.owner), *bounds, *tags))) as found:
            yield from map(FoundRange._make, found)

    def checkpoint(self, log: str, before_ns: int) -> int:
        """The number of the last segment that has a checkpoint and ends before an instant; 0 if there is none."""
        query = (
            "SELECT number FROM segments WHERE log = ? AND has_checkpoint AND time_ns <= ?"
            " ORDER BY time_ns DESC, number DESC LIMIT 1"
        )
        found = self._database.execute(query, (log, before_ns - 1 if before_ns else LAST_KEY)).fetchone()
        return int(found[0]) if found else 0

    @property
    def _database(self) -> sqlite3.Connection:
        if not hasattr(self._local, "database"):
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            database = sqlite3.connect(self._path, timeout=30)
            database.executescript(_SCHEMA)
            self._local.database = database
        connection: sqlite3.Connection = self._local.database
        return connection

    def _add(self, segment: Segment) -> None:
        log, number, digest = segment.log, segment.number, sha256(segments.packed(segment)).digest()
        summary = (segment.position, segment.time_ns, segment.records.path, segment.HasField("checkpoint"), digest)
        ranges = [
            (
                *(log, _list(file.table, each.owner), each.first_key, each.last_key),
                *(each.first_time_ns, each.last_time_ns, number, file.path, each.start, each.count),
            )
            for file in segment.tables
            for each in file.ranges
        ]
        with self._database as database:
            database.execute("INSERT OR IGNORE INTO segments VALUES (?, ?, ?, ?, ?, ?, ?)", (log, number, *summary))
            database.executemany("INSERT OR IGNORE INTO ranges VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", ranges)
            database.execute(
                "INSERT OR IGNORE INTO tags SELECT ?, ?, value, ? FROM json_each(?)",
                (log, number // _ERA, number, json.dumps(segment.tags[:])),
            )

    def _forget(self, log: str) -> None:
        with self._database as database:
            for table in ("segments", "ranges", "tags"):
                database.execute(f"DELETE FROM {table} WHERE log = ?", (log,))


def _list(table: str, owner: Collection[str]) -> str:
    return "\t".join([table, *owner])
