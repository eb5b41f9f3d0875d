"""The settings that every Parquet file of the archive is written and read with."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import pyarrow as pa
from pyarrow import parquet

from kaisho_archive.storage import Storage
from kaisho_runtime.live.process.errors import DamagedLog


def encoded(schema: pa.Schema, groups: Iterable[pa.Table]) -> bytes:
    """Each table becomes one row group, which is the least that a reader can fetch."""
    sink = pa.BufferOutputStream()
    with parquet.ParquetWriter(sink, schema, compression="zstd", write_page_checksum=True) as writer:
        for group in groups:
            writer.write_table(group)
    return sink.getvalue().to_pybytes()


@contextmanager
def opened(storage: Storage, path: str) -> Iterator[parquet.ParquetFile]:
    try:
        with storage.open(path) as file:
            yield parquet.ParquetFile(file, page_checksum_verification=True)
    except FileNotFoundError:
        raise DamagedLog(f"The archive's file {path} is missing.") from None
    except (pa.ArrowInvalid, OSError):
        # pyarrow raises OSError for a bad checksum as well as for a bad connection.
        _check_contents(path, storage.read(path) or b"")
        raise


def _check_contents(path: str, contents: bytes) -> None:
    try:
        parquet.ParquetFile(pa.BufferReader(contents), page_checksum_verification=True).read(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise DamagedLog(f"The archive's file {path} is damaged: {error}") from None


def row_groups(file: parquet.ParquetFile) -> Iterator[tuple[int, range]]:
    """Each group's number, and the rows that it holds."""
    start = 0
    for number in range(file.num_row_groups):
        count = file.metadata.row_group(number).num_rows
        yield number, range(start, start + count)
        start += count
