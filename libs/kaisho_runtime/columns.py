"""Events and state as protobuf columns.

A thousand orders become a dozen packed arrays rather than a thousand messages, so the loops run in C, and a reader
skips the kinds of event that it has no use for. Only Stored dataclasses and protobuf messages can come back out.
"""

import dataclasses
import sys
from collections import deque
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import chain, islice, repeat
from operator import attrgetter
from typing import Any, Final

from google.protobuf import descriptor_pool
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass

from kaisho.internal.values_pb2 import Column
from kaisho_domain.stored import Stored

_SEQUENCES: Final = {list: Column.KIND_LIST, tuple: Column.KIND_TUPLE, deque: Column.KIND_DEQUE}
_CONTAINERS: Final[dict[int, Callable[[Iterable[Any]], Any]]] = {kind: made for made, kind in _SEQUENCES.items()}


class FormatError(Exception):
    """Stored data names something that this version does not have."""


_names: dict[type, str] = {}


def stored_name(kind: type) -> str:
    if kind not in _names:
        _names[kind] = f"{kind.__module__.partition('.')[0].removeprefix('kaisho_')}.{kind.__name__}"
    return _names[kind]


def stored_types() -> dict[str, type]:
    """Every Stored class imported so far."""
    found: dict[str, type] = {}
    pending: list[Any] = Stored.__subclasses__()
    for kind in pending:
        pending.extend(kind.__subclasses__())
        # A dataclass with slots is a second class, and the one it replaced lingers until it is collected.
        if getattr(sys.modules.get(kind.__module__), kind.__name__, kind) is kind:
            if found.get(stored_name(kind), kind).__module__ != kind.__module__:
                raise TypeError(f"Two stored classes are named {stored_name(kind)}")
            found[stored_name(kind)] = kind
    return found


_types: dict[str, type] = {}


def _type_named(name: str) -> type:
    if name not in _types:
        _types.update(stored_types())
        if name not in _types:
            raise FormatError(f"The stored type {name} is unknown to this version.")
    return _types[name]


@cache
def stored_fields(kind: type) -> dict[str, dataclasses.Field[Any]]:
    return {field.name: field for field in dataclasses.fields(kind) if field.init}


@cache
def _getters(kind: type) -> list[tuple[str, Callable[[Any], Any], Any]]:
    """Each field's name, its getter, and the empty default at which it can be left out, if it has one."""
    return [
        (name, attrgetter(name), field.default if field.default in (0, "", None) else dataclasses.MISSING)
        for name, field in stored_fields(kind).items()
    ]


def encode(values: Sequence[Any], column: Column) -> None:
    """Fill an empty column."""
    kinds = set(map(type, values))
    if len(kinds) == 1:
        _encode_alike(kinds.pop(), values, column)
    else:
        encode_mixed(values, column)


def encode_mixed(values: Sequence[Any], column: Column) -> None:
    """Fill an empty column with values of any types, in a way that `decode_mixed` can read without being told more."""
    groups: dict[type, list[Any]] = {}
    kinds = list(map(type, values))
    for kind, value in zip(kinds, values, strict=True):
        if kind in groups:
            groups[kind].append(value)
        else:
            groups[kind] = [value]
    column.kind = Column.KIND_UNION
    column.ints.extend(map({kind: tag for tag, kind in enumerate(groups)}.__getitem__, kinds))
    for kind, group in groups.items():
        _encode_alike(kind, group, column.children.add())


def _encode_alike(kind: type, values: Sequence[Any], column: Column) -> None:
    if kind is int:
        column.kind = Column.KIND_INT
        try:
            column.ints.extend(values)
        except ValueError:
            del column.ints[:]
            column.texts.extend(map(str, values))
    elif kind is str:
        column.kind = Column.KIND_TEXT
        distinct = dict.fromkeys(values)
        column.texts.extend(distinct)
        if 1 < len(distinct) < len(values):
            column.ints.extend(map({text: index for index, text in enumerate(distinct)}.__getitem__, values))
    elif isinstance(values[0], Stored):
        column.kind = Column.KIND_RECORD
        column.type = stored_name(kind)
        for name, getter, empty in _getters(kind):
            field = list(map(getter, values))
            if field[0] != empty or field.count(empty) < len(field):
                encode(field, column.children.add(name=name))
    elif kind is bool:
        column.kind = Column.KIND_BOOL
        column.ints.extend(map(int, values))
    elif kind is type(None):
        column.kind = Column.KIND_NONE
    elif kind in _SEQUENCES:
        column.kind = _SEQUENCES[kind]
        column.ints.extend(map(len, values))
        encode(list(chain.from_iterable(values)), column.children.add())
    elif kind is dict:
        column.kind = Column.KIND_DICT
        column.ints.extend(map(len, values))
        encode(list(chain.from_iterable(values)), column.children.add())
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
        column.blobs.extend(value.SerializeToString(deterministic=True) for value in values)
    else:
        raise TypeError(f"A {kind.__name__} cannot be stored")


def decode(column: Column, count: int) -> list[Any]:
    kind = column.kind
    if kind == Column.KIND_INT:
        return column.ints[:] or list(map(int, column.texts))
    if kind == Column.KIND_TEXT:
        texts = column.texts[:]
        if len(texts) == count:
            return texts
        return texts * count if len(texts) == 1 else list(map(texts.__getitem__, column.ints[:]))
    if kind == Column.KIND_RECORD:
        return _decode_records(column, count)
    if kind == Column.KIND_UNION:
        return decode_mixed(column)
    if kind == Column.KIND_BOOL:
        return list(map(bool, column.ints[:]))
    if kind == Column.KIND_NONE:
        return [None] * count
    if kind in _CONTAINERS or kind == Column.KIND_DICT:
        lengths = column.ints[:]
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
    kind = _type_named(column.type)
    stored = {child.name: child for child in column.children}
    fields: list[Iterable[Any]] = []
    for name, field in stored_fields(kind).items():
        if name in stored:
            fields.append(decode(stored.pop(name), count))
        elif field.default is not dataclasses.MISSING:
            fields.append(repeat(field.default, count))
        elif field.default_factory is not dataclasses.MISSING:
            fields.append([field.default_factory() for _ in range(count)])
        else:
            raise FormatError(f"The stored {column.type} has no {name}.")
    if stored:
        raise FormatError(f"The stored {column.type} has fields unknown to this version: {', '.join(stored)}.")
    return list(map(kind, *fields)) if fields else [kind() for _ in range(count)]


def decode_mixed(column: Column, wanted: Container[str] | None = None) -> list[Any]:
    """The values in order; with `wanted`, only the records of those stored names."""
    groups, tags = _groups(column, wanted)
    return [next(groups[tag]) for tag in tags if tag in groups] if groups else []


def decode_numbered(column: Column, wanted: Container[str]) -> list[tuple[int, Any]]:
    """The same, each with its place among all the values."""
    groups, tags = _groups(column, wanted)
    return [(index, next(groups[tag])) for index, tag in enumerate(tags) if tag in groups] if groups else []


def _groups(column: Column, wanted: Container[str] | None) -> tuple[dict[int, Iterator[Any]], list[int]]:
    children = {tag: child for tag, child in enumerate(column.children) if wanted is None or child.type in wanted}
    tags = column.ints[:] if children else []
    return {tag: iter(decode(child, tags.count(tag))) for tag, child in children.items()}, tags


@cache
def message_type(name: str) -> type[Message]:
    try:
        return GetMessageClass(descriptor_pool.Default().FindMessageTypeByName(name))
    except KeyError:
        raise FormatError(f"The message {name} is unknown to this version.") from None
