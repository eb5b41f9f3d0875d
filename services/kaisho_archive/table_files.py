"""One table's rows from one segment as a Parquet file, sorted so that each owner's rows lie together."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any, Final, NamedTuple

import pyarrow as pa
from google.protobuf.message import Message
from pyarrow import compute

from kaisho.internal.archive_pb2 import RowRange
from kaisho_archive import parquet
from kaisho_archive.message_columns import MessageColumns
from kaisho_archive.storage import Storage
from kaisho_runtime.history import LAST_KEY, Span, Table, is_wanted
from kaisho_runtime.recording import tag

_GROUP_ROWS: Final = 4096
# Rows are turned back into messages so many at a time, since a page seldom wants a whole group.
_BATCH_ROWS: Final = 128


class ArchivedRow(NamedTuple):
    # Those of the record that it was made from.
    position: int
    time_ns: int
    message: Message


# By owner and key.
Rows = dict[tuple[tuple[str, ...], int], ArchivedRow]


class TableFile(NamedTuple):
    contents: bytes
    ranges: list[RowRange]
    tags: set[int]


def filter_tag(table: Table, owner: tuple[str, ...], field: str, value: str) -> int:
    """For a segment in which some row of this owner has this value."""
    return tag(table.name, *owner, field, value)


def encoded(table: Table, rows: Mapping[tuple[tuple[str, ...], int], ArchivedRow]) -> TableFile:
    places = sorted(rows)
    ordered = [rows[place] for place in places]
    own, lossy = MessageColumns(table).columns([row.message for row in ordered])
    columns: dict[str, Any] = {
        name: pa.array([owner[index] for owner, _ in places], pa.string())
        for index, name in enumerate(table.by)
        if name not in own
    }
    columns |= own | {
        "row_key": pa.array([key for _, key in places], pa.int64()),
        "log_position": pa.array([row.position for row in ordered], pa.int64()),
        "recorded_ns": pa.array([row.time_ns for row in ordered], pa.int64()),
        "message": pa.array([row.message.SerializeToString(deterministic=True) for row in ordered], pa.binary())
        if lossy
        else pa.nulls(len(ordered), pa.binary()),
    }
    whole = pa.table(columns)
    groups = (whole.slice(start, _GROUP_ROWS) for start in range(0, len(ordered), _GROUP_ROWS))
    file = TableFile(parquet.encoded(whole.schema, groups), [], set())
    instants, values = columns[_time_column(table)].to_pylist(), {name: own[name].to_pylist() for name in table.filters}
    start = 0
    for owner, theirs in groupby(places, key=lambda place: place[0]):
        end = start + len(list(theirs))
        file.ranges.append(
            RowRange(
                owner=owner,
                start=start,
                count=end - start,
                first_key=places[start][1],
                last_key=places[end - 1][1],
                first_time_ns=min(instants[start:end]),
                last_time_ns=max(instants[start:end]),
            )
        )
        for name, column in values.items():
            file.tags.update(filter_tag(table, owner, name, str(each)) for each in _distinct(column[start:end]))
        start = end
    return file


def read(storage: Storage, path: str, rows: range, span: Span) -> Iterator[tuple[int, bytes]]:
    """The keys and messages of those among a file's rows that are in the span, in its order."""
    with parquet.opened(storage, path) as file:
        groups = [each for each in parquet.row_groups(file) if each[1].start < rows.stop and rows.start < each[1].stop]
        for number, held in reversed(groups) if span.newest_first else groups:
            start, stop = max(rows.start, held.start) - held.start, min(rows.stop, held.stop) - held.start
            searched = {"row_key", _time_column(span.table), *(name for name, _ in span.where)}
            index = file.read_row_group(number, list(searched), use_threads=False).slice(start, stop - start)
            places = [start + place for place in _places(index, span)]
            if places:
                group = file.read_row_group(number, use_threads=False)
                yield from _messages(group.take(places[::-1] if span.newest_first else places), span)


def _places(index: pa.Table, span: Span) -> list[int]:
    """A first sieve, which leaves the conditions on lists and numbers to `is_wanted`."""
    keys, instants = compute.field("row_key"), compute.field(_time_column(span.table))
    wanted = (keys >= span.first) & (keys <= span.last) & (instants >= span.since_ns)
    wanted &= instants <= (span.until_ns - 1 if span.until_ns else LAST_KEY)
    for name, value in span.where:
        if index[name].type == pa.string():
            wanted &= compute.field(name) == value
    numbered = index.append_column("place", pa.array(range(len(index)), pa.int64()))
    places: list[Any] = numbered.filter(wanted)["place"].to_pylist()
    return sorted(places)


def _messages(rows: pa.Table, span: Span) -> Iterator[tuple[int, bytes]]:
    kind, columns = span.table.message, MessageColumns(span.table)
    for start in range(0, len(rows), _BATCH_ROWS):
        batch: Any = rows.slice(start, _BATCH_ROWS)
        whole = batch["message"]
        messages = (
            columns.messages(batch) if whole.null_count else [kind.FromString(each) for each in whole.to_pylist()]
        )
        for key, message in zip(batch["row_key"].to_pylist(), messages, strict=True):
            if is_wanted(span, message):
                yield key, message.SerializeToString()


def _time_column(table: Table) -> str:
    return table.time or "recorded_ns"


def _distinct(values: list[Any]) -> set[Any]:
    return {item for each in values for item in each} if isinstance(values[0], list) else set(values)
