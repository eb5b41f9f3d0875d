"""A stream's messages, joined into records that match their checksums and follow one another."""

from dataclasses import dataclass
from hashlib import sha256
from typing import Final

from kaisho.internal.log_pb2 import Record
from kaisho_runtime.live.process.errors import DamagedLog

# A message holds at most 1 MiB with its headers, and is read back in base64, so a larger record is cut into parts.
PART_BYTES: Final = 750_000
PART_HEADER: Final = "Kaisho-Part"
_BEFORE_LABEL: Final = f"\n{PART_HEADER}:"
_BEFORE_SEQUENCE: Final = "\nNats-Sequence:"


@dataclass(slots=True)
class Part:
    """One message of a stream."""

    sequence: int
    # "<number> <count> <SHA-256 of the whole record>", with parts numbered from 1.
    label: str
    data: bytes

    def place(self) -> tuple[int, int, str]:
        """Its number, the count and the hash; zeros if it is not a part of a record."""
        try:
            number, count, record_hash = self.label.split()
            return int(number), int(count), record_hash
        except ValueError:
            return 0, 0, ""


@dataclass(slots=True)
class StoredRecord:
    position: int
    hash: bytes
    encoded: bytes
    record: Record


def part_of(headers: bytes, data: bytes, sequence: int = 0) -> Part | None:
    """None for a message that says only how a fetch went. Pushed and fetched messages say their own sequence."""
    text = headers.decode("latin-1")
    stated = _header(text, _BEFORE_SEQUENCE)
    sequence = sequence or (int(stated) if stated.isdecimal() else 0)
    return Part(sequence, _header(text, _BEFORE_LABEL), data) if sequence else None


def parts_from(sequence: int, position: int, encoded: bytes, record_hash: bytes) -> list[Part]:
    """A record's messages from a sequence on. Where a dying writer had left parts before it, empty ones stand in."""
    starts = range(0, len(encoded), PART_BYTES)
    first = position - len(starts) + 1
    parts = [Part(gap, "1 2 unfinished", b"") for gap in range(sequence, first)]
    for place, start in enumerate(starts):
        if first + place >= sequence:
            label = f"{place + 1} {len(starts)} {record_hash.hex()}"
            parts.append(Part(first + place, label, encoded[start : start + PART_BYTES]))
    return parts


def _header(text: str, before: str) -> str:
    start = text.find(before)
    return text[start + len(before) : text.find("\r", start)].strip() if start >= 0 else ""


class RecordChain:
    def __init__(self, log: str, after: int) -> None:
        # The next message to add is the one after this.
        self.sequence = after
        self._log = log
        self._pieces: list[bytes] = []
        self._previous = None if after else b""
        self._may_go_back = after > 0

    def add(self, part: Part) -> StoredRecord | None:
        """Returns the record that it ends, if any. Begun in the middle of one, the chain goes back to its start."""
        number, count, stated_hash = part.place()
        may_go_back, self._may_go_back, self.sequence = self._may_go_back, False, part.sequence
        if number == 1:
            # Any pieces so far belong to a record whose writer died before finishing it.
            self._pieces = []
        elif may_go_back and 1 < number <= part.sequence:
            self.sequence -= number
            return None
        elif number != len(self._pieces) + 1:
            raise DamagedLog(f"Message {part.sequence} of the {self._log} log is not the next part of a record.")
        self._pieces.append(part.data)
        if number < count:
            return None
        encoded, self._pieces = b"".join(self._pieces), []
        record_hash = sha256(encoded).digest()
        if record_hash.hex() != stated_hash:
            raise DamagedLog(f"Record {part.sequence} of the {self._log} log does not match its checksum.")
        record = Record.FromString(encoded)
        if self._previous is not None and record.previous_hash != self._previous:
            raise DamagedLog(f"Record {part.sequence} of the {self._log} log does not follow the one before it.")
        self._previous = record_hash
        return StoredRecord(part.sequence, record_hash, encoded, record)
