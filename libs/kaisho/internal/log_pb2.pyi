from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Request(_message.Message):
    __slots__ = ("id", "type", "payload", "actor", "member", "trace")
    ID_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    PAYLOAD_FIELD_NUMBER: _ClassVar[int]
    ACTOR_FIELD_NUMBER: _ClassVar[int]
    MEMBER_FIELD_NUMBER: _ClassVar[int]
    TRACE_FIELD_NUMBER: _ClassVar[int]
    id: str
    type: str
    payload: bytes
    actor: str
    member: str
    trace: str
    def __init__(self, id: _Optional[str] = ..., type: _Optional[str] = ..., payload: _Optional[bytes] = ..., actor: _Optional[str] = ..., member: _Optional[str] = ..., trace: _Optional[str] = ...) -> None: ...

class ConfigureRequest(_message.Message):
    __slots__ = ("rulebook", "manual_clock", "start_time_ns", "shards", "revision")
    RULEBOOK_FIELD_NUMBER: _ClassVar[int]
    MANUAL_CLOCK_FIELD_NUMBER: _ClassVar[int]
    START_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    SHARDS_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    rulebook: str
    manual_clock: bool
    start_time_ns: int
    shards: int
    revision: int
    def __init__(self, rulebook: _Optional[str] = ..., manual_clock: _Optional[bool] = ..., start_time_ns: _Optional[int] = ..., shards: _Optional[int] = ..., revision: _Optional[int] = ...) -> None: ...

class Read(_message.Message):
    __slots__ = ("log", "position")
    LOG_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    log: str
    position: int
    def __init__(self, log: _Optional[str] = ..., position: _Optional[int] = ...) -> None: ...

class Fault(_message.Message):
    __slots__ = ("kind", "subject", "error")
    KIND_FIELD_NUMBER: _ClassVar[int]
    SUBJECT_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    kind: str
    subject: str
    error: str
    def __init__(self, kind: _Optional[str] = ..., subject: _Optional[str] = ..., error: _Optional[str] = ...) -> None: ...

class Step(_message.Message):
    __slots__ = ("time_ns", "tick", "reads", "requests", "fault")
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    TICK_FIELD_NUMBER: _ClassVar[int]
    READS_FIELD_NUMBER: _ClassVar[int]
    REQUESTS_FIELD_NUMBER: _ClassVar[int]
    FAULT_FIELD_NUMBER: _ClassVar[int]
    time_ns: int
    tick: bool
    reads: _containers.RepeatedCompositeFieldContainer[Read]
    requests: _containers.RepeatedCompositeFieldContainer[Request]
    fault: Fault
    def __init__(self, time_ns: _Optional[int] = ..., tick: _Optional[bool] = ..., reads: _Optional[_Iterable[_Union[Read, _Mapping]]] = ..., requests: _Optional[_Iterable[_Union[Request, _Mapping]]] = ..., fault: _Optional[_Union[Fault, _Mapping]] = ...) -> None: ...

class Record(_message.Message):
    __slots__ = ("format", "epoch", "previous_hash", "steps", "positions", "events", "traces", "known_revision")
    class PositionsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: int
        def __init__(self, key: _Optional[str] = ..., value: _Optional[int] = ...) -> None: ...
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    EPOCH_FIELD_NUMBER: _ClassVar[int]
    PREVIOUS_HASH_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    POSITIONS_FIELD_NUMBER: _ClassVar[int]
    EVENTS_FIELD_NUMBER: _ClassVar[int]
    TRACES_FIELD_NUMBER: _ClassVar[int]
    KNOWN_REVISION_FIELD_NUMBER: _ClassVar[int]
    format: int
    epoch: int
    previous_hash: bytes
    steps: _containers.RepeatedCompositeFieldContainer[Step]
    positions: _containers.ScalarMap[str, int]
    events: bytes
    traces: _containers.RepeatedScalarFieldContainer[str]
    known_revision: int
    def __init__(self, format: _Optional[int] = ..., epoch: _Optional[int] = ..., previous_hash: _Optional[bytes] = ..., steps: _Optional[_Iterable[_Union[Step, _Mapping]]] = ..., positions: _Optional[_Mapping[str, int]] = ..., events: _Optional[bytes] = ..., traces: _Optional[_Iterable[str]] = ..., known_revision: _Optional[int] = ...) -> None: ...

class Snapshot(_message.Message):
    __slots__ = ("format", "log", "position", "hash", "positions", "state")
    class PositionsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: int
        def __init__(self, key: _Optional[str] = ..., value: _Optional[int] = ...) -> None: ...
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    LOG_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    HASH_FIELD_NUMBER: _ClassVar[int]
    POSITIONS_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    format: int
    log: str
    position: int
    hash: bytes
    positions: _containers.ScalarMap[str, int]
    state: bytes
    def __init__(self, format: _Optional[int] = ..., log: _Optional[str] = ..., position: _Optional[int] = ..., hash: _Optional[bytes] = ..., positions: _Optional[_Mapping[str, int]] = ..., state: _Optional[bytes] = ...) -> None: ...
