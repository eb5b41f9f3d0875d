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
from kaisho_runtime.packing import all_equal, pack_ints, pack_texts, unpack_ints, unpack_texts
from kaisho_runtime.stored_types import FormatError, message_type, shape_of, stored_type

_NONE: Final = Column.KIND_NONE
_INT: Final = Column.KIND_INT
_BOOL: Final = Column.KIND_BOOL
_TEXT: Final = Column.KIND_TEXT
_RECORD: Final = Column.KIND_RECORD
_UNION: Final = Column.KIND_UNION
_SEQUENCES: Final = {list: Column.KIND_LIST, tuple: Column.KIND_TUPLE, deque: Column.KIND_DEQUE}
_CONTAINERS: Final[dict[int, Callable[[Iterable[Any]], Any]]] = {kind: made for made, kind in _SEQUENCES.items()}


def encode(values: list[Any], column: Column) -> None:
    """Fill an empty column."""
    kind = type(values[0]) if values else None
    for value in values:
        if type(value) is not kind:
            kind = None
            break
    if kind is None:
        encode_mixed(values, column)
    else:
        _encode_alike(kind, values, column)


def encode_mixed(values: list[Any], column: Column) -> None:
    """Fill an empty column with values of any types, in a way that `decode_mixed` can read without being told more."""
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
    column.kind, column.packed = _UNION, bytes(tags)
    add = column.children.add
    for group in groups:
        _encode_alike(type(group[0]), group, add())


def _encode_alike(kind: type, values: list[Any], column: Column) -> None:
    if kind is int:
        column.kind = _INT
        pack_ints(values, column)
    elif kind is str:
        column.kind = _TEXT
        pack_texts(values, column)
    elif isinstance(values[0], Stored):
        _encode_records(kind, values, column)
    elif kind is bool:
        column.kind = _BOOL
        pack_ints(list(map(int, values)), column)
    elif values[0] is None:
        column.kind = _NONE
    elif kind in _SEQUENCES or kind is dict:
        column.kind = _SEQUENCES.get(kind, Column.KIND_DICT)
        pack_ints(list(map(len, values)), column)
        encode(list(chain.from_iterable(values)), column.children.add())
        if kind is dict:
            encode(list(chain.from_iterable(map(dict.values, values))), column.children.add())
    elif kind is Fraction:
        column.kind = Column.KIND_FRACTION
        encode([value.numerator for value in values], column.children.add())
        encode([value.denominator for value in values], column.children.add())
    elif kind is bytes:
        column.kind = Column.KIND_BYTES
        column.blobs.extend(values)
    elif issubclass(kind, Message):
        column.kind = Column.KIND_MESSAGE
        column.type = values[0].DESCRIPTOR.full_name
        column.blobs.extend([value.SerializeToString(deterministic=True) for value in values])
    else:
        raise TypeError(f"A {kind.__name__} cannot be stored")


def _encode_records(kind: type, values: list[Any], column: Column) -> None:
    shape, add = shape_of(kind), column.children.add
    column.kind, column.type = _RECORD, shape.name
    for place, field in enumerate(shape.spread(values)):
        if not (shape.optional[place] and all_equal(field, shape.defaults[place])):
            child = add()
            child.name = shape.fields[place]
            encode(field, child)


def decode(column: Column, count: int) -> list[Any]:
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
        parts = [decode(child, sum(lengths)) for child in column.children]
        items = zip(*parts, strict=True) if kind == Column.KIND_DICT else iter(parts[0])
        container = _CONTAINERS.get(kind, dict)
        return [container(islice(items, length)) for length in lengths]
    if kind == Column.KIND_FRACTION:
        return list(map(Fraction, *(decode(child, count) for child in column.children)))
    if kind == Column.KIND_BYTES:
        return column.blobs[:]
    if kind == Column.KIND_MESSAGE:
        return list(map(message_type(column.type).FromString, column.blobs))
    raise FormatError(f"The column kind {kind} is unknown to this version.")


def _decode_records(column: Column, count: int) -> list[Any]:
    shape = shape_of(stored_type(column.type))
    stored = {child.name: child for child in column.children[:]}
    fields = [
        decode(stored.pop(name), count) if name in stored else shape.absent(place, count)
        for place, name in enumerate(shape.fields)
    ]
    if stored:
        raise FormatError(f"The stored {shape.name} has fields unknown to this version: {', '.join(stored)}.")
    return shape.gather(fields) if fields else [shape.kind() for _ in range(count)]


def decode_mixed(column: Column, wanted: Container[str] | None = None) -> list[Any]:
    """The values in order; with `wanted`, only the records of those stored names."""
    tags, groups = _groups(column, wanted)
    values: list[Any] = []
    for place in range(len(tags)):
        group = groups[tags[place]]
        if group is not None:
            values.append(group.pop())
    return values


def decode_numbered(column: Column, wanted: Container[str]) -> list[tuple[int, Any]]:
    """The same, each with its place among all the values."""
    tags, groups = _groups(column, wanted)
    values: list[tuple[int, Any]] = []
    for place in range(len(tags)):
        group = groups[tags[place]]
        if group is not None:
            values.append((place, group.pop()))
    return values


def _groups(column: Column, wanted: Container[str] | None) -> tuple[bytes, list[list[Any] | None]]:
    """The tags, unless no group is wanted; and each wanted group, last value first."""
    tags = column.packed
    groups: list[list[Any] | None] = []
    for tag, child in enumerate(column.children[:]):
        if wanted is None or child.type in wanted:
            group = decode(child, tags.count(tag))
            group.reverse()
            groups.append(group)
        else:
            groups.append(None)
    return tags if any(groups) else b"", groups
