"""The Column message of values.proto, written as bytes and read in place.

A record has a few hundred columns, and protobuf's objects for them would cost more than their values do. The bytes are
those that protobuf writes, and the tests hold them to that. A field is a key, then a number, or a length and that many
bytes. A number takes a byte for each seven bits, lowest first, with the top bit set on all but the last.
"""

from typing import Final

from mypy_extensions import i64

# Each field's number times 8, plus 2 if it has a length. A column's fields are written in this order.
KIND: Final = 1 * 8
NAME: Final = 2 * 8 + 2
TYPE: Final = 3 * 8 + 2
INTS: Final = 4 * 8 + 2
TEXTS: Final = 5 * 8 + 2
BLOBS: Final = 6 * 8 + 2
CHILDREN: Final = 7 * 8 + 2
PACKED: Final = 8 * 8 + 2

_BYTE: Final = [bytes([number]) for number in range(256)]
_KINDS: Final = [bytes([KIND, kind]) for kind in range(128)]
_SHORT_HEADS: Final = [[bytes([key, length]) for length in range(128)] for key in range(2, PACKED + 1, 8)]


class FormatError(Exception):
    """Stored data is not in a form that this version reads, or names something that it does not have."""


def head(kind: int, name: bytes = b"") -> bytes:
    """`name` is a whole NAME field, or empty."""
    return _KINDS[kind] + name


def sized(key: int, data: bytes) -> bytes:
    if len(data) < 128:
        return _SHORT_HEADS[key // 8][len(data)] + data
    return _BYTE[key] + _number(len(data)) + data


def signed(values: list[int]) -> bytes:
    """What INTS holds. The sign is in the lowest bit."""
    written = b""
    for value in values:
        written += _number(value * 2 if value >= 0 else -value * 2 - 1)
    return written


def _number(value: int) -> bytes:
    written = b""
    while value >= 128:
        written += _BYTE[128 + (value & 127)]
        value >>= 7
    return written + _BYTE[value]


class ColumnView:
    """Nothing below the column itself is looked at until it is asked for."""

    def __init__(self, data: bytes, start: i64 = 0, end: i64 = -1) -> None:
        self.kind = 0
        self.name = ""
        self.type = ""
        self.packed = b""
        self._data = data
        self._ints = b""
        # Where each of the texts, blobs or children starts and ends. No column has two of those sorts.
        self._edges: list[int] = []
        self._read(start, end if end >= 0 else len(data))

    def _read(self, place: i64, end: i64) -> None:
        data = self._data
        while place + 1 < end:
            key: i64 = data[place]
            number: i64 = 0
            shift: i64 = 0
            place += 1
            while data[place] >= 128 and place + 1 < end and shift < 35:
                number += (data[place] - 128) << shift
                shift += 7
                place += 1
            number += data[place] << shift
            start = place = place + 1
            if key == KIND:
                self.kind = number
                continue
            place += number
            if key in (CHILDREN, TEXTS, BLOBS):
                self._edges.append(start)
                self._edges.append(place)
            elif key == NAME:
                self.name = data[start:place].decode()
            elif key == TYPE:
                self.type = data[start:place].decode()
            elif key == INTS:
                self._ints = data[start:place]
            elif key == PACKED:
                self.packed = data[start:place]
            else:
                raise FormatError(f"A column's field {key // 8} is unknown to this version.")
        if place != end:
            raise FormatError("A column is cut short.")

    def ints(self) -> list[int]:
        values: list[int] = []
        value = shift = 0
        for place in range(len(self._ints)):
            byte = self._ints[place]
            value += (byte & 127) << shift
            shift += 7
            if byte < 128:
                values.append(-(value >> 1) - 1 if value & 1 else value >> 1)
                value = shift = 0
        return values

    def blobs(self) -> list[bytes]:
        edges = self._edges
        return [self._data[edges[place] : edges[place + 1]] for place in range(0, len(edges), 2)]

    def texts(self) -> list[str]:
        return [blob.decode() for blob in self.blobs()]

    def children(self) -> list["ColumnView"]:
        edges = self._edges
        return [ColumnView(self._data, edges[place], edges[place + 1]) for place in range(0, len(edges), 2)]
