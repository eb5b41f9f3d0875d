from google.protobuf import descriptor_pb2 as _descriptor_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Scope(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SCOPE_UNSPECIFIED: _ClassVar[Scope]
    SCOPE_TRADE: _ClassVar[Scope]
    SCOPE_READ: _ClassVar[Scope]
    SCOPE_PRICE_FEED: _ClassVar[Scope]
    SCOPE_OPERATOR: _ClassVar[Scope]
    SCOPE_COMPLIANCE: _ClassVar[Scope]
SCOPE_UNSPECIFIED: Scope
SCOPE_TRADE: Scope
SCOPE_READ: Scope
SCOPE_PRICE_FEED: Scope
SCOPE_OPERATOR: Scope
SCOPE_COMPLIANCE: Scope
CALL_FIELD_NUMBER: _ClassVar[int]
call: _descriptor.FieldDescriptor

class Call(_message.Message):
    __slots__ = ("scopes", "command", "arguments", "owner", "then")
    SCOPES_FIELD_NUMBER: _ClassVar[int]
    COMMAND_FIELD_NUMBER: _ClassVar[int]
    ARGUMENTS_FIELD_NUMBER: _ClassVar[int]
    OWNER_FIELD_NUMBER: _ClassVar[int]
    THEN_FIELD_NUMBER: _ClassVar[int]
    scopes: _containers.RepeatedScalarFieldContainer[Scope]
    command: str
    arguments: _containers.RepeatedScalarFieldContainer[str]
    owner: str
    then: str
    def __init__(self, scopes: _Optional[_Iterable[_Union[Scope, str]]] = ..., command: _Optional[str] = ..., arguments: _Optional[_Iterable[str]] = ..., owner: _Optional[str] = ..., then: _Optional[str] = ...) -> None: ...
