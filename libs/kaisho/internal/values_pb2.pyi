from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Column(_message.Message):
    __slots__ = ("kind", "name", "type", "ints", "texts", "blobs", "children", "packed")
    class Kind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = ()
        KIND_UNSPECIFIED: _ClassVar[Column.Kind]
        KIND_NONE: _ClassVar[Column.Kind]
        KIND_INT: _ClassVar[Column.Kind]
        KIND_BOOL: _ClassVar[Column.Kind]
        KIND_TEXT: _ClassVar[Column.Kind]
        KIND_BYTES: _ClassVar[Column.Kind]
        KIND_FRACTION: _ClassVar[Column.Kind]
        KIND_LIST: _ClassVar[Column.Kind]
        KIND_TUPLE: _ClassVar[Column.Kind]
        KIND_DEQUE: _ClassVar[Column.Kind]
        KIND_DICT: _ClassVar[Column.Kind]
        KIND_RECORD: _ClassVar[Column.Kind]
        KIND_MESSAGE: _ClassVar[Column.Kind]
        KIND_UNION: _ClassVar[Column.Kind]
    KIND_UNSPECIFIED: Column.Kind
    KIND_NONE: Column.Kind
    KIND_INT: Column.Kind
    KIND_BOOL: Column.Kind
    KIND_TEXT: Column.Kind
    KIND_BYTES: Column.Kind
    KIND_FRACTION: Column.Kind
    KIND_LIST: Column.Kind
    KIND_TUPLE: Column.Kind
    KIND_DEQUE: Column.Kind
    KIND_DICT: Column.Kind
    KIND_RECORD: Column.Kind
    KIND_MESSAGE: Column.Kind
    KIND_UNION: Column.Kind
    KIND_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    INTS_FIELD_NUMBER: _ClassVar[int]
    TEXTS_FIELD_NUMBER: _ClassVar[int]
    BLOBS_FIELD_NUMBER: _ClassVar[int]
    CHILDREN_FIELD_NUMBER: _ClassVar[int]
    PACKED_FIELD_NUMBER: _ClassVar[int]
    kind: Column.Kind
    name: str
    type: str
    ints: _containers.RepeatedScalarFieldContainer[int]
    texts: _containers.RepeatedScalarFieldContainer[str]
    blobs: _containers.RepeatedScalarFieldContainer[bytes]
    children: _containers.RepeatedCompositeFieldContainer[Column]
    packed: bytes
    def __init__(self, kind: _Optional[_Union[Column.Kind, str]] = ..., name: _Optional[str] = ..., type: _Optional[str] = ..., ints: _Optional[_Iterable[int]] = ..., texts: _Optional[_Iterable[str]] = ..., blobs: _Optional[_Iterable[bytes]] = ..., children: _Optional[_Iterable[_Union[Column, _Mapping]]] = ..., packed: _Optional[bytes] = ...) -> None: ...
