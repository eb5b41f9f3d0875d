"""Events and state as protobuf columns.

A thousand orders become a dozen packed arrays rather than a thousand messages, so the loops run in C, and a reader
skips the kinds of event that it has no use for. Only Stored dataclasses and protobuf messages can come back out.
"""

from collections import deque
from collections.abc import Callable, Container, Iterable
from fractions import Fraction
from itertools import chain, islice
from typing import Any, Final

from google.protobuf.message import Message

from kaisho.internal.values_pb2 import Column
from kaisho_domain.stored import Stored
from kaisho_runtime.column_bytes import BLOBS, CHILDREN, PACKED, TYPE, ColumnView, FormatError, head, sized
from kaisho_runtime.packing import all_equal, pack_ints, pack_texts, unpack_ints, unpack_texts
from kaisho_runtime.stored_types import message_type, shape_of, stored_type

_NONE: Final = Column.KIND_NONE
_INT: Final = Column.KIND_INT
_BOOL: Final = Column.KIND_BOOL
_TEXT: Final = Column.KIND_TEXT
_RECORD: Final = Column.KIND_RECORD
_UNION: Final = Column.KIND_UNION
_SEQUENCES: Final = {list: Column.KIND_LIST, tuple: Column.KIND_TUPLE, deque: Column.KIND_DEQUE}
_CONTAINERS: Final[dict[int, Callable[[Iterable[Any]], Any]]] = {kind: made for made, kind in _SEQUENCES.items()}


def encode(values: list[Any], name: bytes = b"") -> bytes:
    kind = type(values[0]) if values else None
    for value in values:
        if type(value) is not kind:
            kind = None
            break
    return encode_mixed(values, name) if kind is None else _encode_alike(kind, values, name)


def encode_mixed(values: list[Any], name: bytes = b"") -> bytes:
    """A column of values of any types, which `decode_mixed` can read without being told more."""
    known: dict[type, int] = {}
    groups: list[list[Any]] = []
    tags: list[int] = []
    for value in values:
        tag = known.get(type(value), -1)
        if tag < 0:
            tag = known[type(value)] = len(groups)
            groups.append([])
        groups[tag].append(value)
        tags.append(tag)
    parts = [head(_UNION, name)]
    for group in groups:
        parts.append(sized(CHILDREN, _encode_alike(type(group[0]), group, b"")))
    if tags:
        parts.append(sized(PACKED, bytes(tags)))
    return b"".join(parts)


def _encode_alike(kind: type, values: list[Any], name: bytes) -> bytes:
    if kind is int:
        return head(_INT, name) + pack_ints(values)
    if kind is str:
        return head(_TEXT, name) + pack_texts(values)
    if isinstance(values[0], Stored):
        return _encode_records(kind, values, name)
    if kind is bool:
        return head(_BOOL, name) + pack_ints(list(map(int, values)))
    if values[0] is None:
        return head(_NONE, name)
    if kind in _SEQUENCES or kind is dict:
        lengths, items = pack_ints(list(map(len, values))), _child(chain.from_iterable(values))
        if kind is dict:
            items += _child(chain.from_iterable(map(dict.values, values)))
        body = items + lengths if lengths[0] == PACKED else lengths + items
        return head(_SEQUENCES.get(kind, Column.KIND_DICT), name) + body
    if kind is Fraction:
        parts = _child([value.numerator for value in values]) + _child([value.denominator for value in values])
        return head(Column.KIND_FRACTION, name) + parts
    if kind is bytes:
        return head(Column.KIND_BYTES, name) + _blobs(values)
    if issubclass(kind, Message):
        blobs = _blobs([value.SerializeToString(deterministic=True) for value in values])
        return head(Column.KIND_MESSAGE, name) + sized(TYPE, values[0].DESCRIPTOR.full_name.encode()) + blobs
    raise TypeError(f"A {kind.__name__} cannot be stored")


def _child(values: Iterable[Any]) -> bytes:
    return sized(CHILDREN, encode(list(values)))


def _blobs(values: list[bytes]) -> bytes:
    return b"".join([sized(BLOBS, value) for value in values])


def _encode_records(kind: type, values: list[Any], name: bytes) -> bytes:
    shape = shape_of(kind)
    parts = [head(_RECORD, name), shape.type_field]
    for place, field in enumerate(shape.spread(values)):
        if not (shape.optional[place] and all_equal(field, shape.defaults[place])):
            parts.append(sized(CHILDREN, encode(field, shape.name_fields[place])))
    return b"".join(parts)


def decode(column: ColumnView, count: int) -> list[Any]:
    kind = column.kind
    if kind == _INT:
        return unpack_ints(column, count)
    if kind == _TEXT:
        return unpack_texts(column, count)
    if kind == _RECORD:
        return _decode_records(column, count)
    if kind == _UNION:
        return decode_mixed(column)
    if kind == _BOOL:
        return list(map(bool, unpack_ints(column, count)))
    if kind == _NONE:
        return [None] * count
    if kind in _CONTAINERS or kind == Column.KIND_DICT:
        lengths = unpack_ints(column, count)
        parts = [decode(child, sum(lengths)) for child in column.children()]
        items = zip(*parts, strict=True) if kind == Column.KIND_DICT else iter(parts[0])
        container = _CONTAINERS.get(kind, dict)
        return [container(islice(items, length)) for length in lengths]
    if kind == Column.KIND_FRACTION:
        return list(map(Fraction, *(decode(child, count) for child in column.children())))
    if kind == Column.KIND_BYTES:
        return column.blobs()
    if kind == Column.KIND_MESSAGE:
        return list(map(message_type(column.type).FromString, column.blobs()))
    raise FormatError(f"The column kind {kind} is unknown to this version.")


def _decode_records(column: ColumnView, count: int) -> list[Any]:
    shape = shape_of(stored_type(column.type))
    stored = {child.name: child for child in column.children()}
    fields = [
        decode(stored.pop(name), count) if name in stored else shape.absent(place, count)
        for place, name in enumerate(shape.fields)
    ]
    if stored:
        raise FormatError(f"The stored {shape.name} has fields unknown to this version: {', '.join(stored)}.")
    return shape.gather(fields) if fields else [shape.kind() for _ in range(count)]


def decode_mixed(column: ColumnView, wanted: Container[str] | None = None) -> list[Any]:
    """The values in order; with `wanted`, only the records of those stored names."""
    return Mixed(column).values(wanted)


class Mixed:
    """A column of mixed types, from which several readers may each take the kinds that they want."""

    def __init__(self, column: ColumnView) -> None:
        self.tags = column.packed
        self.groups = column.children()

    def values(self, wanted: Container[str] | None) -> list[Any]:
        tags, groups = self._decoded(wanted)
        values: list[Any] = []
        for place in range(len(tags)):
            group = groups[tags[place]]
            if group is not None:
                values.append(group.pop())
        return values

    def numbered(self, wanted: Container[str]) -> list[tuple[int, Any]]:
        """Each value with its place among them all."""
        tags, groups = self._decoded(wanted)
        values: list[tuple[int, Any]] = []
        for place in range(len(tags)):
            group = groups[tags[place]]
            if group is not None:
                values.append((place, group.pop()))
        return values

    def _decoded(self, wanted: Container[str] | None) -> tuple[bytes, list[list[Any] | None]]:
        """The tags, unless no group is wanted; and each wanted group, last value first."""
        tags = b""
        groups: list[list[Any] | None] = []
        for tag, child in enumerate(self.groups):
            if wanted is None or child.type in wanted:
                tags = self.tags
                group = decode(child, tags.count(tag))
                group.reverse()
                groups.append(group)
            else:
                groups.append(None)
        return tags, groups
