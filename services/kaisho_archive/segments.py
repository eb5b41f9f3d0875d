"""The archive's layout: where each file of a segment goes, and the manifest that makes a segment count."""

import re
from collections.abc import Iterator
from hashlib import sha256
from typing import Final

import pyarrow as pa

from kaisho.internal.archive_pb2 import ArchivedFile, ArchiveProgress, Segment
from kaisho_archive.storage import Storage
from kaisho_domain import times
from kaisho_runtime.live.process.errors import DamagedLog, Fatal

FORMAT: Final = 1
_HASH_BYTES: Final = 32
_PATH: Final = re.compile(r"(index|logs|history|checkpoints)(/[a-z0-9][a-z0-9_=.-]*)+")


def manifest_path(log: str, number: int) -> str:
    return f"index/{log}/{number:010d}.pb"


def records_path(segment: Segment) -> str:
    return f"logs/{segment.log}/day={day_of(segment.time_ns)}/{segment.number:010d}.parquet"


def checkpoint_path(segment: Segment) -> str:
    return f"checkpoints/{segment.log}/{segment.number:010d}.zst"


def table_path(table: str, time_ns: int, name: str) -> str:
    return f"history/{table}/day={day_of(time_ns)}/{name}.parquet"


def is_archive_path(path: str) -> bool:
    return _PATH.fullmatch(path) is not None


def day_of(time_ns: int) -> str:
    """In UTC, so that a change of the venue's zone moves nothing."""
    return f"{times.local(time_ns):%Y-%m-%d}"


def following(last: Segment) -> Segment:
    """The next segment, while it is still empty."""
    return Segment(
        format=FORMAT,
        log=last.log,
        number=last.number + 1,
        after=last.position,
        position=last.position,
        hash=last.hash,
        time_ns=last.time_ns,
        start=last.start,
        checkpoint_segment=last.checkpoint_segment,
        checkpoint_bytes=last.checkpoint_bytes,
        bytes_since_checkpoint=last.bytes_since_checkpoint,
        salvaged=last.salvaged,
        salvaging=last.salvaging,
    )


def progress_at(segment: Segment) -> ArchiveProgress:
    return ArchiveProgress(
        segments=segment.number, start=segment.start, position=segment.position, salvaging=segment.salvaging
    )


def files_of(segment: Segment) -> Iterator[ArchivedFile]:
    return (file for file in (segment.records, segment.checkpoint, *segment.tables) if file.path)


def put(storage: Storage, path: str, contents: bytes, file: ArchivedFile) -> None:
    storage.write(path, contents)
    file.path, file.sha256 = path, sha256(contents).digest()


def checked(file: ArchivedFile, contents: bytes | None) -> bytes:
    if contents is None or sha256(contents).digest() != file.sha256:
        raise DamagedLog(f"The archive's file {file.path} is {'missing' if contents is None else 'damaged'}.")
    return contents


def put_checkpoint(storage: Storage, segment: Segment, state: bytes) -> None:
    put(storage, checkpoint_path(segment), pa.compress(state, "zstd", asbytes=True), segment.checkpoint)
    segment.checkpoint_segment, segment.checkpoint_bytes, segment.bytes_since_checkpoint = segment.number, len(state), 0


def checkpoint_of(storage: Storage, segment: Segment) -> bytes:
    packed = checked(segment.checkpoint, storage.read(segment.checkpoint.path))
    return pa.decompress(packed, segment.checkpoint_bytes, "zstd", asbytes=True)


def commit(storage: Storage, segment: Segment) -> None:
    """Call it once the segment's other files are written."""
    if segment.number > 1:
        # A volume that has gone away meanwhile leaves a folder that can be written to, but is not the archive.
        require(storage, segment.log, segment.number - 1)
    storage.write(manifest_path(segment.log, segment.number), packed(segment))


def packed(segment: Segment) -> bytes:
    encoded = segment.SerializeToString(deterministic=True)
    return sha256(encoded).digest() + encoded


def unpacked(path: str, contents: bytes) -> Segment:
    if sha256(contents[_HASH_BYTES:]).digest() != contents[:_HASH_BYTES]:
        raise DamagedLog(f"The archive's file {path} is damaged.")
    segment = Segment.FromString(contents[_HASH_BYTES:])
    if segment.format != FORMAT:
        raise Fatal(f"The archive's file {path} is in format {segment.format}; this version reads format {FORMAT}.")
    return segment


def load(storage: Storage, log: str, number: int) -> Segment | None:
    path = manifest_path(log, number)
    contents = storage.read(path)
    return None if contents is None else unpacked(path, contents)


def require(storage: Storage, log: str, number: int) -> Segment:
    segment = load(storage, log, number)
    if segment is None:
        raise DamagedLog(f"The archive at {storage.location} lacks {manifest_path(log, number)}. See docs/archive.md.")
    return segment
