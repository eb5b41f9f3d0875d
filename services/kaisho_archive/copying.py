"""Checking an archive's files, and carrying them to and from a backup."""

from collections.abc import Callable, Iterator, Mapping
from typing import Final
from zipfile import ZIP_STORED, ZipFile

from kaisho.internal.archive_pb2 import Segment
from kaisho_archive import segments
from kaisho_archive.storage import Storage
from kaisho_runtime.live.process.errors import DamagedLog

_MEMBER: Final = "archive/{}"

# Gives a file's contents by its path, or None if there is no such file.
Source = Callable[[str], bytes | None]


def checked_files(source: Source, counts: Mapping[str, int]) -> Iterator[tuple[str, bytes]]:
    """The path and contents of each file in each log's first so many segments. A manifest follows its files."""
    for log, count in counts.items():
        for segment in _chain(source, log, count):
            for file in segments.files_of(segment):
                if not segments.is_archive_path(file.path):
                    raise DamagedLog(f"Segment {segment.number} of the {log} log names a file outside the archive.")
                yield file.path, segments.checked(file, source(file.path))
            yield segments.manifest_path(log, segment.number), segments.packed(segment)


def check(source: Source, counts: Mapping[str, int]) -> int:
    """Returns how many files were found sound, or raises DamagedLog."""
    return sum(1 for _ in checked_files(source, counts))


def back_up(storage: Storage, counts: Mapping[str, int], backup: ZipFile) -> None:
    for path, contents in checked_files(storage.read, counts):
        backup.writestr(_MEMBER.format(path), contents, ZIP_STORED)


def restore(backup: ZipFile, counts: Mapping[str, int], storage: Storage) -> dict[str, Segment]:
    """Returns each log's last segment."""
    for path, contents in checked_files(members_of(backup), counts):
        storage.write(path, contents)
    return {log: segments.require(storage, log, count) for log, count in counts.items()}


def members_of(backup: ZipFile) -> Source:
    return lambda path: backup.read(_MEMBER.format(path))


def _chain(source: Source, log: str, count: int) -> Iterator[Segment]:
    position = None
    for number in range(1, count + 1):
        path = segments.manifest_path(log, number)
        contents = source(path)
        if contents is None:
            raise DamagedLog(f"The archive's file {path} is missing.")
        segment = segments.unpacked(path, contents)
        if (segment.log, segment.number) != (log, number) or position not in (None, segment.after):
            raise DamagedLog(f"The archive's file {path} does not follow the one before it.")
        position = segment.position
        yield segment
