from kaisho.v1 import keys_pb2 as _keys_pb2
from kaisho.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class RegisterKeyRequest(_message.Message):
    __slots__ = ("key", "digest")
    KEY_FIELD_NUMBER: _ClassVar[int]
    DIGEST_FIELD_NUMBER: _ClassVar[int]
    key: _keys_pb2.CreateKeyRequest
    digest: bytes
    def __init__(self, key: _Optional[_Union[_keys_pb2.CreateKeyRequest, _Mapping]] = ..., digest: _Optional[bytes] = ...) -> None: ...

class LoadKeysRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class LoadedKey(_message.Message):
    __slots__ = ("key", "digest")
    KEY_FIELD_NUMBER: _ClassVar[int]
    DIGEST_FIELD_NUMBER: _ClassVar[int]
    key: _keys_pb2.ApiKey
    digest: bytes
    def __init__(self, key: _Optional[_Union[_keys_pb2.ApiKey, _Mapping]] = ..., digest: _Optional[bytes] = ...) -> None: ...

class LoadKeysResponse(_message.Message):
    __slots__ = ("keys",)
    KEYS_FIELD_NUMBER: _ClassVar[int]
    keys: _containers.RepeatedCompositeFieldContainer[LoadedKey]
    def __init__(self, keys: _Optional[_Iterable[_Union[LoadedKey, _Mapping]]] = ...) -> None: ...

class NoteActionRequest(_message.Message):
    __slots__ = ("id", "type", "payload", "refusal", "target_time_ns")
    ID_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    PAYLOAD_FIELD_NUMBER: _ClassVar[int]
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    TARGET_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    id: str
    type: str
    payload: bytes
    refusal: _types_pb2.Refusal
    target_time_ns: int
    def __init__(self, id: _Optional[str] = ..., type: _Optional[str] = ..., payload: _Optional[bytes] = ..., refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., target_time_ns: _Optional[int] = ...) -> None: ...

class NoteActionResponse(_message.Message):
    __slots__ = ("target_time_ns",)
    TARGET_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    target_time_ns: int
    def __init__(self, target_time_ns: _Optional[int] = ...) -> None: ...
