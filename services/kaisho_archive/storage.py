"""Where the archive's files are: a folder, or a bucket that speaks S3. Failures are raised as OSError."""

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Final
from urllib.parse import parse_qsl, urlsplit

import pyarrow as pa
from pyarrow import fs

from kaisho_domain.refusals import Malformed, shown
from kaisho_runtime.live.process.errors import Unavailable

_BUCKET_OPTIONS: Final = ("endpoint_override", "scheme", "region")
_CONNECT_TIMEOUT_S: Final = 3
_REQUEST_TIMEOUT_S: Final = 10
# Query engines pass over a folder whose name begins with an underscore.
_DRAFTS: Final = "_drafts"
_ABANDONED_S: Final = 3600


class Storage:
    """Paths are from the archive's root. A file appears whole or not at all, and is durable once `write` returns."""

    def __init__(self, location: str) -> None:
        self.location = location
        self._folder = None if "://" in location else Path(location).expanduser().absolute()
        self._files, self._root = (fs.LocalFileSystem(), str(self._folder)) if self._folder else _bucket(location)

    def open(self, path: str) -> pa.NativeFile:
        return self._files.open_input_file(f"{self._root}/{path}")

    def read(self, path: str) -> bytes | None:
        """None if there is no such file."""
        try:
            with self.open(path) as file:
                return file.read()
        except FileNotFoundError:
            return None

    def write(self, path: str, contents: bytes) -> None:
        if self._folder is not None:
            _write_durably(self._folder, path, contents)
            return
        with self._files.open_output_stream(f"{self._root}/{path}", compression=None) as file:
            file.write(contents)

    def is_empty(self) -> bool:
        found = self._files.get_file_info(fs.FileSelector(self._root, allow_not_found=True))
        return all(each.base_name == _DRAFTS for each in found)

    @contextmanager
    def reached(self) -> Iterator[None]:
        """Turns a failure of the disk or the network into one that tells a caller to try again."""
        try:
            yield
        except OSError as error:
            raise Unavailable(f"The archive at {self.location} cannot be used: {error.strerror or error}") from None


def _bucket(location: str) -> tuple[fs.FileSystem, str]:
    """The login comes from the usual AWS settings, so that it is in no message or command line."""
    url = urlsplit(location)
    options: dict[str, Any] = dict(parse_qsl(url.query))
    if url.scheme != "s3" or not url.netloc or "@" in url.netloc:
        raise Malformed("An archive is a folder or s3://BUCKET/PREFIX, with any login in the AWS_* variables.")
    if unknown := options.keys() - set(_BUCKET_OPTIONS):
        raise Malformed(f"An archive's URL can set {', '.join(_BUCKET_OPTIONS)}, but not {shown(min(unknown))}.")
    if options.get("scheme", "https") not in ("http", "https"):
        raise Malformed(f"An archive's scheme is http or https, not {shown(options['scheme'])}.")
    files = fs.S3FileSystem(
        connect_timeout=_CONNECT_TIMEOUT_S,
        request_timeout=_REQUEST_TIMEOUT_S,
        retry_strategy=fs.AwsStandardS3RetryStrategy(max_attempts=2),
        # Otherwise a write could return before the bucket has the file.
        background_writes=False,
        **options,
    )
    return files, url.netloc + url.path.rstrip("/")


def _write_durably(root: Path, path: str, contents: bytes) -> None:
    target = root / path
    for folder in (root / _DRAFTS, target.parent):
        _make_folder(folder)
    for left in (root / _DRAFTS).iterdir():
        with suppress(FileNotFoundError):
            if left.stat().st_mtime < time.time() - _ABANDONED_S:
                left.unlink()
    descriptor, draft = tempfile.mkstemp(dir=root / _DRAFTS)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(contents)
            file.flush()
            os.fsync(descriptor)
        Path(draft).replace(target)
    finally:
        Path(draft).unlink(missing_ok=True)
    _sync(target.parent)


def _make_folder(folder: Path) -> None:
    for missing in [each for each in (*reversed(folder.parents), folder) if not each.is_dir()]:
        with suppress(FileExistsError):
            missing.mkdir(mode=0o700)
        _sync(missing.parent)


def _sync(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
