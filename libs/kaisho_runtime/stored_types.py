"""The classes and messages that stored data may name, and how a class's objects become fields and back."""

import dataclasses
from collections.abc import Callable
from functools import cache
from operator import attrgetter
from typing import Any, Final

from google.protobuf import descriptor_pool
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass

from kaisho_domain.stored import COMPILED_FIELDS, NAMINGS, STORED_TYPES
from kaisho_runtime.column_bytes import NAME, TYPE, FormatError, sized


def stored_name(kind: type) -> str:
    naming = NAMINGS.get(kind)
    if naming is None:
        raise TypeError(f"{kind.__name__} has no stored name; give it one with @stored")
    return naming.name


def stored_type(name: str) -> type:
    if name not in STORED_TYPES:
        raise FormatError(f"The stored type {name} is unknown to this version.")
    return STORED_TYPES[name]


@cache
def message_type(name: str) -> type[Message]:
    try:
        return GetMessageClass(descriptor_pool.Default().FindMessageTypeByName(name))
    except KeyError:
        raise FormatError(f"The message {name} is unknown to this version.") from None


def stored_fields(kind: type) -> dict[str, dataclasses.Field[Any]]:
    """By the names that they are stored under."""
    renamed = NAMINGS[kind].renamed
    return {renamed.get(field.name, field.name): field for field in dataclasses.fields(kind) if field.init}


class Shape:
    """One Stored class. `spread` turns its objects into a list for each field, and `gather` turns those back."""

    def __init__(self, kind: type) -> None:
        self.kind = kind
        self.name = stored_name(kind)
        self.fields = list(stored_fields(kind))
        fields = stored_fields(kind).values()
        # The names as a column has them.
        self.type_field = sized(TYPE, self.name.encode())
        self.name_fields = [sized(NAME, name.encode()) for name in self.fields]
        self.defaults: list[Any] = [field.default for field in fields]
        self.factories: list[Any] = [field.default_factory for field in fields]
        # Whether a field may be left out when it is at its default throughout.
        self.optional = [field.default in (0, "", None) for field in fields]
        self._getters = [attrgetter(field.name) for field in fields]
        spread, gather = COMPILED_FIELDS.get(kind, (self._spread, self._gather))
        self.spread: Callable[[list[Any]], list[list[Any]]] = spread
        self.gather: Callable[[list[list[Any]]], list[Any]] = gather

    def _spread(self, values: list[Any]) -> list[list[Any]]:
        return [list(map(getter, values)) for getter in self._getters]

    def _gather(self, fields: list[list[Any]]) -> list[Any]:
        return list(map(self.kind, *fields))

    def absent(self, place: int, count: int) -> list[Any]:
        """The values of a field that was not stored."""
        if self.defaults[place] is not dataclasses.MISSING:
            return [self.defaults[place]] * count
        if self.factories[place] is dataclasses.MISSING:
            raise FormatError(f"The stored {self.name} has no {self.fields[place]}.")
        return [self.factories[place]() for _ in range(count)]


_shapes: Final[dict[type, Shape]] = {}


def shape_of(kind: type) -> Shape:
    shape = _shapes.get(kind)
    if shape is None:
        shape = _shapes[kind] = Shape(kind)
    return shape
