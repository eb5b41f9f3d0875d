"""A segment's records as a Parquet file, byte for byte as they were in NATS, so that their chain can be checked."""

from collections.abc import Collection, Iterator, Sequence
from typing import Final

import pyarrow as pa
from pyarrow import compute

from kaisho.internal.archive_pb2 import ArchivedRecord
from kaisho_archive import parquet
from kaisho_archive.storage import Storage
from kaisho_runtime.live.log.chain import StoredRecord

_GROUP_BYTES: Final = 256 << 10
_COLUMNS: Final[dict[str, pa.DataType]] = {
    "position": pa.int64(),
    "time_ns": pa.int64(),
    "hash": pa.binary(),
    "previous_hash": pa.binary(),
    "record": pa.binary(),
    "tags": pa.list_(pa.int64()),
}
_SCHEMA: Final = pa.schema(_COLUMNS)


def encoded(records: Sequence[StoredRecord], tags: Sequence[Collection[int]]) -> bytes:
    """`tags` has an item for each record."""
    columns = {
        "position": [each.position for each in records],
        "time_ns": [each.record.steps[-1].time_ns for each in records],
        "hash": [each.hash for each in records],
        "previous_hash": [each.record.previous_hash for each in records],
        "record": [each.encoded for each in records],
        "tags": [sorted(each) for each in tags],
    }
    table, groups, start, size = pa.table(columns, schema=_SCHEMA), [], 0, 0
    for end, each in enumerate(records, 1):
        size += len(each.encoded)
        if size >= _GROUP_BYTES or end == len(records):
            groups.append(table.slice(start, end - start))
            start, size = end, 0
    return parquet.encoded(_SCHEMA, groups)


def read(storage: Storage, path: str, after: int, tags: Collection[int] = ()) -> Iterator[ArchivedRecord]:
    """The records after a position; with tags, only those that have one of them."""
    wanted = pa.array(tags, pa.int64())
    with parquet.opened(storage, path) as file:
        index = file.read(["position", "tags"] if tags else ["position"], use_threads=False)
        places = set(compute.indices_nonzero(compute.greater(index["position"], pa.scalar(after))).to_pylist())
        if tags:
            lists = index["tags"].combine_chunks()
            has_tag = compute.is_in(compute.list_flatten(lists), wanted)
            places &= set(compute.list_parent_indices(lists).filter(has_tag).to_pylist())
        for number, rows in parquet.row_groups(file):
            if chosen := [row - rows.start for row in rows if row in places]:
                group = file.read_row_group(number, ["position", "hash", "record"], use_threads=False).take(chosen)
                for each in group.to_pylist():
                    yield ArchivedRecord(position=each["position"], hash=each["hash"], encoded=each["record"])
