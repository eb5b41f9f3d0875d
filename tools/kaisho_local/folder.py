"""A local venue's data folder, which one process at a time may use."""

import fcntl
import json
import os
import secrets
import time
from pathlib import Path
from typing import Any, Final

from kaisho_local.errors import LocalError

DEFAULT_DATA: Final = Path("kaisho-data")
_SECRETS: Final = ("token", "nats", "public", "redis")


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().absolute()
        self.keys = self.path / "keys"
        self.output = self.path / "output"
        self.archive = self.path / "archive"
        self.catalog = self.path / "catalog"
        self.connection = self.path / "connection.json"
        # What the venue was last started with.
        self.venue = self.path / "venue.json"
        self.lock_descriptor = -1

    def __enter__(self) -> "DataFolder":
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.output.mkdir(mode=0o700, exist_ok=True)
            descriptor = os.open(self.path / "lock", os.O_CREAT | os.O_RDWR, 0o600)
        except OSError as error:
            raise LocalError(f"Cannot keep data in {self.path}: {error.strerror}.") from None
        # The processes of a venue that was killed take a moment to go.
        for _ in range(10):
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                time.sleep(0.05)
            else:
                self.lock_descriptor = descriptor
                return self
        os.close(descriptor)
        raise LocalError(f"A venue is already running on {self.path}. Stop it, or give another folder with --data.")

    def __exit__(self, *_: object) -> None:
        os.close(self.lock_descriptor)
        self.lock_descriptor = -1

    def is_in_use(self) -> bool:
        try:
            with (self.path / "lock").open("rb") as file:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError as error:
            return isinstance(error, BlockingIOError)
        return False

    def holds_a_venue(self) -> bool:
        return (self.path / "nats").is_dir()

    def secrets(self) -> dict[str, str]:
        """Made once, so that a subscriber's login outlasts a restart."""
        path = self.path / "secrets.json"
        found = self.read(path)
        if not found.keys() >= set(_SECRETS):
            found = {name: secrets.token_hex(20) for name in _SECRETS} | found
            self.write(path, json.dumps(found, indent=2))
        return found

    def read(self, path: Path) -> dict[str, Any]:
        """Empty if the file is absent."""
        try:
            found = json.loads(path.read_bytes())
        except FileNotFoundError:
            return {}
        except (OSError, ValueError) as error:
            raise LocalError(f"{path} cannot be read ({error}). Delete it, and it will be made again.") from None
        if not isinstance(found, dict):
            raise LocalError(f"{path} is damaged. Delete it, and it will be made again.")
        return found

    def write(self, path: Path, text: str) -> Path:
        """Write atomically. Only the owner can read the file."""
        draft = path.with_name(path.name + ".new")
        try:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with os.fdopen(os.open(draft, os.O_CREAT | os.O_WRONLY | os.O_TRUNC, 0o600), "wb") as file:
                file.write(text.encode() + b"\n")
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        except OSError as error:
            raise LocalError(f"Cannot write {path}: {error.strerror}.") from None
        return path


def location_of(archive: str) -> str:
    """An archive's folder or URL, in a form that means the same from any working folder."""
    return archive if "://" in archive or not archive else str(Path(archive).expanduser().absolute())
