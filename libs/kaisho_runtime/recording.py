"""What a service can have the archive work out from a log, so that a later question need not read the log's start."""

from collections.abc import Iterable
from typing import Final, NamedTuple, Protocol
from zlib import crc32

from kaisho_domain.stored import Stored
from kaisho_runtime.history import Row
from kaisho_runtime.logged import Logged
from kaisho_runtime.stored_types import stored_name

# Whom an event is for: ("account", id), ("member", id), or whoever may see every account.
Audience = tuple[str, str]
EVERYONE: Final[Audience] = ("", "")


class Checkpoint(NamedTuple):
    """A recorder's state after the record at a position. The empty one stands before the first record."""

    position: int = 0
    state: bytes = b""


class Recorded(NamedTuple):
    rows: list[Row]
    # The record can be found again by any of these.
    tags: set[int]


class Recorder(Protocol):
    """Unlike a projection, it remembers earlier records. It is made from a checkpoint's state."""

    def record(self, logged: Logged) -> Recorded: ...

    def state(self) -> bytes: ...

    def seed(self, position: int, time_ns: int, events: Iterable[tuple[int, Stored]]) -> None:
        """The log's start was trimmed away. These events, each with its time, give the state at a later position."""


def tag(*words: str) -> int:
    """Different words may share a tag, so whoever finds a record by one must still look at what it holds."""
    return crc32("\t".join(words).encode())


def audience_tag(kind: type, audience: Audience) -> int:
    """For a record of risk's log that has an event of this kind for this audience."""
    return tag(stored_name(kind), *audience)
