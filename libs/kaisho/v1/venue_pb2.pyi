from kaisho.v1 import options_pb2 as _options_pb2
from kaisho.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class GetVenueRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class GetVenueResponse(_message.Message):
    __slots__ = ("name", "title", "currency", "zone", "manual_clock", "time_ns", "rulebook")
    NAME_FIELD_NUMBER: _ClassVar[int]
    TITLE_FIELD_NUMBER: _ClassVar[int]
    CURRENCY_FIELD_NUMBER: _ClassVar[int]
    ZONE_FIELD_NUMBER: _ClassVar[int]
    MANUAL_CLOCK_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    RULEBOOK_FIELD_NUMBER: _ClassVar[int]
    name: str
    title: str
    currency: str
    zone: str
    manual_clock: bool
    time_ns: int
    rulebook: str
    def __init__(self, name: _Optional[str] = ..., title: _Optional[str] = ..., currency: _Optional[str] = ..., zone: _Optional[str] = ..., manual_clock: _Optional[bool] = ..., time_ns: _Optional[int] = ..., rulebook: _Optional[str] = ...) -> None: ...

class GetStatusRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ServiceStatus(_message.Message):
    __slots__ = ("service", "serving", "position", "lag", "time_ns")
    SERVICE_FIELD_NUMBER: _ClassVar[int]
    SERVING_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    LAG_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    service: str
    serving: bool
    position: int
    lag: int
    time_ns: int
    def __init__(self, service: _Optional[str] = ..., serving: _Optional[bool] = ..., position: _Optional[int] = ..., lag: _Optional[int] = ..., time_ns: _Optional[int] = ...) -> None: ...

class GetStatusResponse(_message.Message):
    __slots__ = ("services",)
    SERVICES_FIELD_NUMBER: _ClassVar[int]
    services: _containers.RepeatedCompositeFieldContainer[ServiceStatus]
    def __init__(self, services: _Optional[_Iterable[_Union[ServiceStatus, _Mapping]]] = ...) -> None: ...

class AdvanceClockRequest(_message.Message):
    __slots__ = ("by_ns", "to_time_ns")
    BY_NS_FIELD_NUMBER: _ClassVar[int]
    TO_TIME_NS_FIELD_NUMBER: _ClassVar[int]
    by_ns: int
    to_time_ns: int
    def __init__(self, by_ns: _Optional[int] = ..., to_time_ns: _Optional[int] = ...) -> None: ...

class AdvanceClockResponse(_message.Message):
    __slots__ = ("refusal", "time_ns")
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    TIME_NS_FIELD_NUMBER: _ClassVar[int]
    refusal: _types_pb2.Refusal
    time_ns: int
    def __init__(self, refusal: _Optional[_Union[_types_pb2.Refusal, _Mapping]] = ..., time_ns: _Optional[int] = ...) -> None: ...
